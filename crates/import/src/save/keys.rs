//! Tracks restated for formats that have fewer kinds of key.

use std::collections::BTreeMap;

use glam::{Quat, Vec3, Vec4};
use throng_rig::JointId;
use throng_rig::model::{Clip, Interpolation, KeyValue, Track};

/// How far straight lines may stray from a spline, as a share of the track's largest value.
const TOLERANCE: f32 = 5e-5;
/// A spline's segment becomes at most 2 to this power of lines.
const MOST_HALVINGS: u32 = 10;

/// A value that can be written as a key.
pub(super) trait Key: KeyValue + Default {
    /// How many of [`Self::numbers`] count.
    const WIDTH: usize;

    fn numbers(self) -> Vec4;

    /// The value as it is meant, which for a rotation is at unit length.
    fn normalized(self) -> Self {
        self
    }

    /// How far `self` is from a linear track's value at `share` of the way between two keys.
    fn strays(self, from: Self, to: Self, share: f32) -> f32 {
        self.numbers().distance(from.numbers().lerp(to.numbers(), share))
    }
}

impl Key for f32 {
    const WIDTH: usize = 1;

    fn numbers(self) -> Vec4 {
        Vec4::X * self
    }
}

impl Key for Vec3 {
    const WIDTH: usize = 3;

    fn numbers(self) -> Vec4 {
        self.extend(0.0)
    }
}

impl Key for Quat {
    const WIDTH: usize = 4;

    fn numbers(self) -> Vec4 {
        self.into()
    }

    fn normalized(self) -> Self {
        Self::from_vec4(self.numbers().as_dvec4().normalize_or(Vec4::W.as_dvec4()).as_vec4())
    }

    fn strays(self, from: Self, to: Self, share: f32) -> f32 {
        let between = from.slerp(to, share);
        (self - between).length().min((self + between).length())
    }
}

/// The tracks that count for one joint in one clip. Each has a key.
#[derive(Clone, Copy, Default)]
pub(super) struct Channels<'a> {
    pub translation: Option<&'a Track<Vec3>>,
    pub rotation: Option<&'a Track<Quat>>,
    pub scale: Option<&'a Track<Vec3>>,
}

pub(super) fn channels(clip: &Clip) -> BTreeMap<JointId, Channels<'_>> {
    fn keyed<T>(track: &Option<Track<T>>) -> Option<&Track<T>> {
        track.as_ref().filter(|track| !track.times.is_empty())
    }

    let mut joints = BTreeMap::<_, Channels>::new();
    for tracks in &clip.joints {
        let channels = joints.entry(tracks.joint).or_default();
        channels.translation = keyed(&tracks.translation).or(channels.translation);
        channels.rotation = keyed(&tracks.rotation).or(channels.rotation);
        channels.scale = keyed(&tracks.scale).or(channels.scale);
    }
    joints
}

/// Times at which to sample some tracks, so that linear keys play as the tracks do.
pub(super) struct Timeline {
    duration: f32,
    /// Unsorted, and strictly between 0 and the duration.
    inner: Vec<f32>,
}

impl Timeline {
    pub fn new(duration: f32) -> Self {
        Self { duration, inner: Vec::new() }
    }

    /// Adds the times that `track` needs.
    pub fn cover<T: Key>(&mut self, track: &Track<T>) {
        let is_step = track.interpolation == Interpolation::Step;
        track.times.iter().for_each(|&time| self.add(time));
        // A jump becomes a ramp that is too short for any `f32` to fall on.
        for pair in track.times.windows(2).filter(|pair| is_step || pair[0] == pair[1]) {
            self.add(pair[1].next_down());
        }
        if track.interpolation == Interpolation::Cubic {
            let spans = track.times.windows(2).map(|pair| {
                [pair[0], pair[1].next_down()].map(|time| time.clamp(0.0, self.duration))
            });
            let spans: Vec<_> = spans.collect();
            let probes = spans.iter().flat_map(|&[from, to]| [from, from.midpoint(to), to]);
            let sizes = probes.map(|time| value(track, time).numbers().length());
            let tolerance = TOLERANCE * sizes.fold(0.0, f32::max);
            spans.into_iter().for_each(|span| self.follow(track, span, tolerance, MOST_HALVINGS));
        }
    }

    /// From 0 to the duration, each later than the last.
    pub fn into_times(mut self) -> Vec<f32> {
        self.inner.extend([0.0, self.duration]);
        self.inner.sort_by(f32::total_cmp);
        self.inner.dedup();
        self.inner
    }

    fn add(&mut self, time: f32) {
        if 0.0 < time && time < self.duration {
            self.inner.push(time);
        }
    }

    fn follow<T: Key>(&mut self, track: &Track<T>, span: [f32; 2], tolerance: f32, halvings: u32) {
        let [start, end] = span;
        let middle = start.midpoint(end);
        if halvings == 0 || middle <= start || middle >= end {
            return;
        }
        let [from, to] = span.map(|time| value(track, time));
        // The middle alone would miss an S-curve, which crosses its chord there.
        let strays =
            [start.midpoint(middle), middle, middle.midpoint(end)].into_iter().any(|time| {
                value(track, time).strays(from, to, (time - start) / (end - start)) > tolerance
            });
        if strays {
            self.add(middle);
            self.follow(track, [start, middle], tolerance, halvings - 1);
            self.follow(track, [middle, end], tolerance, halvings - 1);
        }
    }
}

/// The value of a track that has keys.
pub(super) fn value<T: Key>(track: &Track<T>, time: f32) -> T {
    track.sample(time).unwrap_or_default()
}
