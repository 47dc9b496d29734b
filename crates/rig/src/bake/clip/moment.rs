//! Times within a clip, told apart on the two sides of a step.

use crate::baked::{Phase, Timeline};
use crate::model::Side;

/// Where a stretch between two moments is measured. A curve strays furthest from its chord in the
/// middle; nlerp from slerp, and an S from its chord, at (1 ± 1/√3) / 2.
const INTERIOR: [f64; 3] = [0.2113, 0.5, 0.7887];

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Moment {
    /// Seconds.
    pub time: f64,
    pub side: Side,
}

impl Moment {
    pub fn at(time: f64) -> Self {
        Self { time, side: Side::At }
    }

    /// The moment that lies `fraction` of the way to `end`.
    pub fn towards(self, end: Self, fraction: f64) -> Self {
        Self::at(self.time + (end.time - self.time) * fraction)
    }

    /// The moments to measure between this one and `end`. A step has none.
    pub fn interior(self, end: Self) -> impl Iterator<Item = Self> {
        let moments = INTERIOR.into_iter().map(move |fraction| self.towards(end, fraction));
        moments.filter(move |&moment| self < moment && moment < end)
    }

    /// How far this moment is from `start` to `end`.
    pub fn fraction(self, [start, end]: [Self; 2]) -> f64 {
        match end.time - start.time {
            0.0 => f64::from(self >= end),
            length => (self.time - start.time) / length,
        }
    }

    /// The row that this moment is interpolated from. Never the last.
    pub fn row_in(self, rows: &[Self]) -> usize {
        rows[1..rows.len() - 1].partition_point(|&row| row <= self)
    }
}

/// Sorts moments and removes repeats.
pub(super) fn settle(moments: &mut Vec<Moment>) {
    moments.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.side.cmp(&b.side)));
    moments.dedup();
    // A clip of no length starts and ends at one moment, and still has two rows.
    if let [only] = moments[..] {
        moments.push(only);
    }
}

pub(super) fn merge(some: &[Moment], others: &[Moment]) -> Vec<Moment> {
    let mut moments = [some, others].concat();
    settle(&mut moments);
    moments
}

/// The phases of rows that run from the start of a clip to its end, rounded as
/// [`phase_at`](crate::baked::phase_at) rounds them.
pub(super) fn timeline(rows: &[Moment]) -> Timeline {
    match rows[rows.len() - 1].time {
        0.0 => Timeline(vec![0, Phase::MAX]),
        end => Timeline(rows.iter().map(|row| (row.time / end * 2f64.powi(32)) as Phase).collect()),
    }
}
