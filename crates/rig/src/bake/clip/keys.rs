//! One channel's keys, in each of the formats.

use glam::{DVec3, DVec4, Quat, UVec3, Vec3};

use super::channel::{Channel, Kind};
use crate::baked::{FINE_STEPS, KeyFormat, PackedTrack, unproject_rotation};

/// The largest value of each field of a word.
const FIELD_LIMITS: DVec3 = DVec3::new(2047.0, 2047.0, 1023.0);
/// A 1024th of a smaller step would be subnormal, which GPUs may take as zero.
const LEAST_STEP: f32 = f32::MIN_POSITIVE * FINE_STEPS;

/// The three numbers that are stored for a value. Of a rotation's two signs it takes the one that
/// projects into the unit ball, far from the singularity.
pub(super) fn to_point(kind: Kind, value: DVec4) -> Vec3 {
    match kind {
        Kind::Rotation => (value.truncate() / (value.w.signum() + value.w)).as_vec3(),
        _ => value.truncate().as_vec3(),
    }
}

/// The inverse of [`to_point`].
pub(super) fn from_point(kind: Kind, point: Vec3) -> DVec4 {
    let point = point.as_dvec3();
    match kind {
        Kind::Rotation => {
            let square = point.length_squared();
            (2.0 * point).extend(1.0 - square) * (1.0 + square).recip()
        }
        _ => point.extend(0.0),
    }
}

/// A moving channel's value at each row.
pub(super) struct Column {
    pub channel: Channel,
    pub points: Vec<Vec3>,
    /// The box around the points.
    corners: [Vec3; 2],
    /// The track, as if it started the row.
    pub track: PackedTrack,
    /// The keys in the track's format, row after row.
    words: Vec<u32>,
    /// The furthest that this format takes a key from its value; radians for a rotation.
    pub error: f64,
}

impl Column {
    /// A constant track in the middle of `points`.
    pub fn new(channel: Channel, mut points: Vec<Vec3>) -> Self {
        if channel.kind == Kind::Rotation {
            let smaller = |other: &Vec<Vec3>| step(corners(other)) < step(corners(&points));
            points = unbroken(&points).filter(smaller).unwrap_or(points);
        }
        let corners = corners(&points);
        let track = PackedTrack::constant(corners[0].midpoint(corners[1]));
        let mut column = Self { channel, points, corners, track, words: Vec::new(), error: 0.0 };
        column.encode(track);
        column
    }

    /// Moves to the next larger format. A float track has no error, and so no need of one.
    pub fn refine(&mut self) {
        let format = match self.track.format() {
            KeyFormat::Constant => KeyFormat::Coarse,
            KeyFormat::Coarse => KeyFormat::Fine,
            KeyFormat::Fine | KeyFormat::Float => KeyFormat::Float,
        };
        self.set_format(format);
    }

    /// Stores keys in `format`, which is not the constant one.
    pub fn set_format(&mut self, format: KeyFormat) {
        self.encode(PackedTrack::keyed(self.corners[0], step(self.corners), format, 0));
    }

    /// Stores the keys as `track` says.
    pub fn encode(&mut self, track: PackedTrack) {
        let (origin, step) = (Vec3::from(track.origin).as_dvec3(), f64::from(track.step()));
        let steps = |point: Vec3| (point.as_dvec3() - origin) / step;
        self.track = track;
        self.words.clear();
        for &point in &self.points {
            match track.format() {
                KeyFormat::Constant => break,
                KeyFormat::Coarse => self.words.push(word(steps(point) + 0.5)),
                KeyFormat::Fine => {
                    let parts = f64::from(FINE_STEPS);
                    let steps = steps(point) + 0.5 / parts;
                    let whole = steps.as_uvec3().as_dvec3();
                    self.words.extend([word(whole), word((steps - whole) * parts)]);
                }
                KeyFormat::Float => self.words.extend(point.to_array().map(f32::to_bits)),
            }
        }
        let errors = self.points.iter().enumerate().map(|(row, point)| {
            let (point, stored) = (point.as_dvec3(), track.decode(self.key(row)).as_dvec3());
            let turns = self.channel.kind == Kind::Rotation;
            let gain = if turns { 4.0 / (1.0 + point.length_squared()) } else { 1.0 };
            point.distance_squared(stored) * gain * gain
        });
        self.error = errors.fold(0.0, f64::max).sqrt();
    }

    /// The words of the key at `row`.
    pub fn key(&self, row: usize) -> &[u32] {
        let length = self.track.format() as usize;
        &self.words[row * length..][..length]
    }

    /// What playback reads at `row`.
    pub fn value(&self, row: usize) -> DVec4 {
        from_point(self.channel.kind, self.track.decode(self.key(row)))
    }
}

/// Packs the whole parts of three numbers.
fn word(fields: DVec3) -> u32 {
    let UVec3 { x, y, z } = fields.min(FIELD_LIMITS).as_uvec3();
    x | y << 11 | z << 22
}

fn corners(points: &[Vec3]) -> [Vec3; 2] {
    points.iter().fold([points[0]; 2], |[low, high], &point| [low.min(point), high.max(point)])
}

/// The smallest step with which the fields span a box.
fn step([low, high]: [Vec3; 2]) -> f32 {
    let step = ((high.as_dvec3() - low.as_dvec3()) / FIELD_LIMITS).max_element();
    (step as f32).next_up().max(LEAST_STEP)
}

/// Projected rotations with their signs chosen so that none jumps across the ball, which makes
/// the box of a track that wavers around half a turn small. `None` if none jumps as it is, or if
/// the track would then come near the singularity.
fn unbroken(points: &[Vec3]) -> Option<Vec<Vec3>> {
    let mut last = unproject_rotation(points[0]);
    let follow = |&point: &Vec3| {
        let rotation: Quat = unproject_rotation(point);
        let flips = rotation.dot(last) < 0.0;
        last = if flips { -rotation } else { rotation };
        flips
    };
    let flips: Vec<bool> = points.iter().map(follow).collect();
    if !flips.contains(&true) {
        return None;
    }
    // Negating a quaternion inverts its projection in the unit sphere.
    let flipping = |which: bool| {
        let place = |(&point, &flip): (&Vec3, &bool)| match point.length_squared() {
            _ if flip != which => Some(point),
            square => (square > 0.1).then(|| -point / square),
        };
        points.iter().zip(&flips).map(place).collect::<Option<Vec<_>>>()
    };
    let choices = [true, false].into_iter().filter_map(flipping);
    choices.min_by(|a, b| step(corners(a)).total_cmp(&step(corners(b))))
}
