//! Blend spaces: from a point on a line or a plane to a [`Blend`].

use glam::{DVec2, Vec2};

use super::Blend;
use crate::crowd::error::check_finite;
use crate::{ClipId, Crowd, CrowdError};

/// A sample lies on an edge if it is nearer to it than this share of its length.
const IN_LINE: f64 = 1e-4;

/// A clip's place in a space.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Sample {
    point: DVec2,
    clip: ClipId,
    /// Multiplies the clip's share before the shares are normalised.
    emphasis: f64,
}

/// Clips along a line. Between two it mixes them, and beyond the ends it holds the nearest.
#[derive(Clone, Debug, PartialEq)]
pub struct BlendSpace1d(BlendSpace2d);

impl BlendSpace1d {
    /// A space of `(position, clip)` pairs, in any order.
    ///
    /// # Errors
    /// If there are none, or a position is repeated or not finite.
    pub fn new(samples: impl IntoIterator<Item = (f32, ClipId)>) -> Result<Self, CrowdError> {
        BlendSpace2d::new(samples.into_iter().map(|(x, clip)| (Vec2::new(x, 0.0), clip))).map(Self)
    }

    /// A space whose position is ground speed, in model units a second, as measured from each
    /// clip's root motion. The blend at a speed travels at just that speed, so feet do not slide.
    ///
    /// # Errors
    /// If there are no clips, one is stale, or two have the same speed.
    pub fn by_speed(
        crowd: &Crowd,
        clips: impl IntoIterator<Item = ClipId>,
    ) -> Result<Self, CrowdError> {
        let sample = |clip| {
            let data = crowd.clip(clip)?.data();
            let points = data.root_path.iter().filter_map(|path| path.points.last());
            let distance: f32 = points.map(|end| end.truncate().length()).sum();
            // A blend covers its mean distance in its mean duration. Weighting each clip by its
            // frequency makes that quotient the mean of the speeds.
            let frequency =
                if data.duration > 0.0 { f64::from(data.duration).recip() } else { 0.0 };
            let point = DVec2::new(f64::from(distance) * frequency, 0.0);
            Ok(Sample { point, clip, emphasis: frequency })
        };
        let mut space =
            BlendSpace2d::connect(clips.into_iter().map(sample).collect::<Result<_, _>>()?)?;
        // A still pose is the slowest, and keeps the time of the clip that it is mixed with.
        if space.samples[0].emphasis == 0.0 {
            space.samples[0].emphasis = space.samples.get(1).map_or(1.0, |next| next.emphasis);
        }
        Ok(Self(space))
    }

    /// The mix at `position`.
    ///
    /// # Errors
    /// If it is not finite.
    pub fn blend(&self, position: f32) -> Result<Blend, CrowdError> {
        self.0.blend(Vec2::new(position, 0.0))
    }
}

/// Clips on a plane, joined into triangles. Within one it mixes the corners, and outside them all
/// it goes by the nearest point on an edge.
#[derive(Clone, Debug, PartialEq)]
pub struct BlendSpace2d {
    samples: Vec<Sample>,
    triangles: Vec<[usize; 3]>,
    edges: Vec<[usize; 2]>,
}

impl BlendSpace2d {
    /// A space of `(position, clip)` pairs, in any order.
    ///
    /// # Errors
    /// If there are none, or a position is repeated or not finite.
    pub fn new(samples: impl IntoIterator<Item = (Vec2, ClipId)>) -> Result<Self, CrowdError> {
        let sample = |(point, clip)| Ok(Sample { point: checked(point)?, clip, emphasis: 1.0 });
        Self::connect(samples.into_iter().map(sample).collect::<Result<_, _>>()?)
    }

    /// The mix at `position`.
    ///
    /// # Errors
    /// If it is not finite.
    pub fn blend(&self, position: Vec2) -> Result<Blend, CrowdError> {
        let position = checked(position)?;
        let offset = |index: usize| self.samples[index].point - position;
        let part = |index: usize, share: f64| {
            (self.samples[index].clip, share * self.samples[index].emphasis)
        };

        for &corners in &self.triangles {
            let [a, b, c] = corners.map(offset);
            let areas = [b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)];
            let total: f64 = areas.iter().sum();
            if total != 0.0 && areas.iter().all(|area| area / total >= -1e-12) {
                let parts = [0, 1, 2].map(|i| part(corners[i], (areas[i] / total).max(0.0)));
                return Ok(Blend::normalised(&parts));
            }
        }

        let mut nearest = (f64::INFINITY, [part(0, 1.0), part(0, 0.0)]);
        let middle = self.samples[0].point;
        for &[from, to] in &self.edges {
            let [start, end] = [from, to].map(|index| self.samples[index].point);
            let t = (position - start).dot(end - start) / start.distance_squared(end);
            let t = t.clamp(0.0, 1.0);
            // The squared distance, less a constant that would swamp it for a far-off position.
            let point = start.lerp(end, t) - middle;
            let distance = point.dot(point - 2.0 * (position - middle));
            if distance < nearest.0 {
                nearest = (distance, [part(from, 1.0 - t), part(to, t)]);
            }
        }
        Ok(Blend::normalised(&nearest.1))
    }

    fn connect(mut samples: Vec<Sample>) -> Result<Self, CrowdError> {
        if samples.is_empty() {
            return Err(CrowdError::BlendSize { clips: 0 });
        }
        samples
            .sort_by(|a, b| a.point.x.total_cmp(&b.point.x).then(a.point.y.total_cmp(&b.point.y)));
        if let Some([same, _]) = samples.array_windows().find(|[a, b]| a.point == b.point) {
            return Err(CrowdError::RepeatedPosition { position: same.point.as_vec2() });
        }

        let points = samples.iter().map(|s| delaunator::Point { x: s.point.x, y: s.point.y });
        let mesh = delaunator::triangulate(&points.collect::<Vec<_>>());
        let mut triangles = mesh.triangles.as_chunks().0.to_vec();
        let sides = |&[a, b, c]: &[usize; 3]| [[a, b], [b, c], [c, a]];
        let mut edges: Vec<_> = match triangles.is_empty() {
            true => (1..samples.len()).map(|index| [index - 1, index]).collect(),
            false => triangles.iter().flat_map(sides).collect(),
        };
        let is_direct = |edge: &[usize; 2]| !passes_a_sample(*edge, &samples);
        edges.retain(is_direct);
        triangles.retain(|triangle| sides(triangle).iter().all(is_direct));
        Ok(Self { samples, triangles, edges })
    }
}

/// Rounding makes slivers of samples that were meant to lie in line. The long side of one would
/// leave out the sample in the middle.
fn passes_a_sample(edge: [usize; 2], samples: &[Sample]) -> bool {
    let [start, end] = edge.map(|index| samples[index].point);
    samples.iter().any(|sample| {
        let (to_start, to_end) = (start - sample.point, end - sample.point);
        let is_in_line = to_start.perp_dot(to_end).abs() < IN_LINE * start.distance_squared(end);
        is_in_line && to_start.dot(to_end) < 0.0
    })
}

fn checked(position: Vec2) -> Result<DVec2, CrowdError> {
    check_finite("a position in a blend space", position.to_array())?;
    // Adding zero turns -0 into 0, so that the two sort as one.
    Ok(position.as_dvec2() + 0.0)
}
