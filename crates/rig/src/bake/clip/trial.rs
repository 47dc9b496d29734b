//! Plays the stretch between two rows against the source.

use glam::DVec4;

use super::channel::{Channel, Kind};
use super::gauge::{Gauge, Miss};
use super::moment::Moment;
use super::rows::{Fit, Shape};
use super::source::Source;
use crate::RotationInterpolation;

/// Quaternions with a smaller dot product are so near half a turn apart that rounding could send
/// playback the other way round.
const LEAST_DOT: f64 = 0.02;

pub(super) struct Trial<'a> {
    pub source: &'a Source<'a>,
    pub gauge: Gauge<'a>,
    interpolation: RotationInterpolation,
    /// The poses at the two rows. Only their moving channels are read.
    pub ends: [Vec<DVec4>; 2],
    /// The pose that playback gives. Only its moving channels are written.
    pub played: Vec<DVec4>,
    wanted: Vec<DVec4>,
    has_cubics: bool,
}

impl<'a> Trial<'a> {
    pub fn new(source: &'a Source, gauge: Gauge<'a>, interpolation: RotationInterpolation) -> Self {
        let wanted = source.first_pose();
        let (ends, played) = ([wanted.clone(), wanted.clone()], wanted.clone());
        Self { source, gauge, interpolation, ends, played, wanted, has_cubics: source.has_cubics() }
    }

    /// How far the pose at `fraction` of the way between the ends is from the source at `moment`.
    pub fn compare(&mut self, moment: Moment, fraction: f64) -> Miss {
        let [from, to] = &self.ends;
        for &Channel { index, kind } in &self.source.moving {
            self.played[index] = kind.mix(from[index], to[index], fraction, self.interpolation);
        }
        self.source.sample(moment, &mut self.wanted);
        self.gauge.compare([&self.wanted, &self.played])
    }
}

impl Fit for Trial<'_> {
    fn shape(&self) -> Shape {
        match self.interpolation {
            _ if self.has_cubics || self.source.travel.is_some() => Shape::Curved,
            RotationInterpolation::Nlerp => Shape::Uneven,
            RotationInterpolation::Slerp => Shape::Straight,
        }
    }

    fn start_at(&mut self, moment: Moment) {
        self.source.sample(moment, &mut self.ends[0]);
    }

    fn end_at(&mut self, moment: Moment) -> bool {
        let [from, to] = &mut self.ends;
        self.source.sample(moment, to);
        let mut rotations =
            self.source.moving.iter().filter(|channel| channel.kind == Kind::Rotation);
        rotations.all(|channel| from[channel.index].dot(to[channel.index]).abs() >= LEAST_DOT)
    }

    fn distance(&mut self, moment: Moment, fraction: f64) -> f64 {
        self.compare(moment, fraction).distance
    }
}
