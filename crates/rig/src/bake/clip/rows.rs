//! Picks the moments to store.
//!
//! From each row, the next goes as far as interpolation stays close enough: past authored keys
//! that are not needed, or short of the next key where the way there is not straight.

use super::moment::Moment;

/// The most rows between two neighbouring keys. It follows a full swing of a cubic to about 1e-7.
pub(super) const MAX_PARTS: usize = 4096;
/// How often the search for the furthest key is halved after it overshoots. A fixed number keeps
/// the work linear in the keys.
const HALVINGS: usize = 3;

/// Something that is to be stored as rows.
pub(super) trait Fit {
    fn shape(&self) -> Shape;
    /// Puts the earlier of two rows at `moment`.
    fn start_at(&mut self, moment: Moment);
    /// Puts the later one there, and tells whether the way between them is beyond doubt.
    fn end_at(&mut self, moment: Moment) -> bool;
    /// How far `fraction` of the way between the two rows is from the truth at `moment`.
    fn distance(&mut self, moment: Moment, fraction: f64) -> f64;
}

/// How the truth between two neighbouring keys differs from interpolating them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// Not at all.
    Straight,
    /// In its pace, as slerp does from nlerp. The error grows as the cube of the gap.
    Uneven,
    /// In its path. The error grows as the square of the gap.
    Curved,
}

#[derive(Clone, Copy)]
pub(super) struct Demand {
    /// How far interpolation may stray.
    pub distance: f64,
    pub keep_every_key: bool,
    /// The most rows that may be added between keys.
    pub spare_rows: usize,
}

/// The rows for `keys`, and the largest distance that they leave between neighbouring keys. That
/// is more than demanded only where the spare rows ran out.
pub(super) fn choose(keys: &[Moment], demand: Demand, fit: &mut impl Fit) -> (Vec<Moment>, f64) {
    let mut search = Search { fit, allowed: demand.distance, rows: Vec::new(), worst: 0.0 };
    search.add_row(keys[0]);
    let (mut ahead, mut spare_rows) = (&keys[1..], demand.spare_rows);
    while let Some(&key) = ahead.first() {
        // What one gap leaves unused goes to the later ones.
        let before = search.rows.len();
        search.approach(key, (1 + spare_rows / ahead.len()).min(MAX_PARTS));
        spare_rows -= search.rows.len() - before;

        let furthest = if demand.keep_every_key { 0 } else { search.furthest(ahead) };
        search.add_row(ahead[furthest]);
        ahead = &ahead[furthest + 1..];
    }
    (search.rows, search.worst)
}

struct Search<'a, F> {
    fit: &'a mut F,
    allowed: f64,
    rows: Vec<Moment>,
    worst: f64,
}

impl<F: Fit> Search<'_, F> {
    fn last_row(&self) -> Moment {
        self.rows[self.rows.len() - 1]
    }

    fn add_row(&mut self, moment: Moment) {
        self.rows.push(moment);
        self.fit.start_at(moment);
    }

    /// Adds rows until `key` can be the next, cutting the way there into at most `most_parts`.
    fn approach(&mut self, key: Moment, mut most_parts: usize) {
        let power = if self.fit.shape() == Shape::Curved { 1.0 / 2.0 } else { 1.0 / 3.0 };
        let mut parts = 1;
        loop {
            let start = self.last_row();
            let end = if parts == 1 { key } else { start.towards(key, 1.0 / parts as f64) };
            let (distance, certain) = self.measure_gap(end);
            let excess = distance / self.allowed;
            let can_split = parts < most_parts && start.interior(end).count() == 3;
            if can_split && (excess > 1.0 || !certain) {
                let needed = (parts as f64 * excess.powf(power)).ceil() as usize;
                // The estimate is poor for a wide gap, so close in on it.
                parts = needed.clamp(parts + 1, 8 * parts).min(most_parts);
                continue;
            }
            self.worst = self.worst.max(distance);
            if parts == 1 {
                return;
            }
            self.add_row(end);
            (parts, most_parts) = (parts - 1, most_parts - 1);
            // Where the curve has straightened, take longer strides.
            if excess < 0.5 && parts > 2 {
                parts = (parts * 3).div_ceil(4);
            }
        }
    }

    /// The largest distance from the last row to `end`, with no key between them, and whether the
    /// way there is beyond doubt.
    fn measure_gap(&mut self, end: Moment) -> (f64, bool) {
        let span = [self.last_row(), end];
        let certain = self.fit.end_at(end);
        let shape = self.fit.shape();
        // Nlerp meets slerp in the middle.
        let moments = span[0].interior(end).step_by(if shape == Shape::Uneven { 2 } else { 1 });
        let moments = moments.filter(|_| shape != Shape::Straight);
        let distances = moments.map(|moment| self.fit.distance(moment, moment.fraction(span)));
        (distances.fold(0.0, f64::max), certain)
    }

    /// The position of a far key in `ahead` that can be the next row. The first always can.
    fn furthest(&mut self, ahead: &[Moment]) -> usize {
        let mut good = 0;
        let mut bad = loop {
            let next = (2 * good + 1).min(ahead.len() - 1);
            if next == good || !self.can_skip_to(&ahead[..=next]) {
                break next;
            }
            good = next;
        };
        for _ in 0..HALVINGS {
            match good.midpoint(bad) {
                middle if middle == good => break,
                middle if self.can_skip_to(&ahead[..=middle]) => good = middle,
                middle => bad = middle,
            }
        }
        good
    }

    /// Whether the last of `keys` can be the next row.
    fn can_skip_to(&mut self, keys: &[Moment]) -> bool {
        let span = [self.last_row(), keys[keys.len() - 1]];
        // A curve can bulge between any two keys; anything else only over the span as a whole.
        let ends = if self.fit.shape() == Shape::Curved { keys } else { &span[1..] };
        let starts = std::iter::once(&span[0]).chain(ends);
        let between = starts.zip(ends).flat_map(|(start, &end)| start.interior(end));
        let mut moments = keys[..keys.len() - 1].iter().copied().chain(between);
        self.fit.end_at(span[1])
            && moments
                .all(|moment| self.fit.distance(moment, moment.fraction(span)) <= self.allowed)
    }
}
