//! The pose that a baked clip should hold at any moment.

use std::collections::BTreeMap;

use glam::{DVec4, Quat, Vec3};

use super::channel::{self, Channel};
use super::moment::{self, Moment};
use super::root::Travel;
use crate::Transform;
use crate::bake::validate::peak;
use crate::baked::{PackedTrack, RigData};
use crate::model::{AdditiveReference, Clip, Interpolation, KeyValue, Side, Track};

/// An authored track that has keys, whatever they hold.
#[derive(Clone, Copy)]
enum Curve<'a> {
    Rotation(&'a Track<Quat>),
    Vector(&'a Track<Vec3>),
    Weight(&'a Track<f32>),
}

macro_rules! with_track {
    ($curve:expr, $track:ident => $body:expr) => {
        match $curve {
            Curve::Rotation($track) => $body,
            Curve::Vector($track) => $body,
            Curve::Weight($track) => $body,
        }
    };
}

impl Curve<'_> {
    fn sample(self, moment: Moment) -> DVec4 {
        with_track!(self, track => track.sample_wide(moment.time, moment.side))
    }
}

pub(super) struct Source<'a> {
    duration: f64,
    pub slot_count: usize,
    /// By slot: the scales of the rig's rest clip, which serve a clip that has none.
    pub rest_scales: &'a [PackedTrack],
    /// The authored pose at time 0.
    pub start: Vec<DVec4>,
    /// The authored tracks that change, in channel order.
    curves: Vec<(Channel, Curve<'a>)>,
    /// The channels that [`sample`](Self::sample) writes, in order.
    pub moving: Vec<Channel>,
    /// The pose that an additive clip is the difference from.
    pub reference: Option<Vec<DVec4>>,
    pub travel: Option<Travel>,
}

impl<'a> Source<'a> {
    pub fn new(clip: &'a Clip, rig: &'a RigData) -> Self {
        let skeleton = &rig.skeleton;
        let rest_weights = rig.rest.data().morph_weights.iter().copied();
        let rest = channel::flatten(skeleton.rest.iter().copied(), rest_weights);
        let mut curves = curves(clip, rig);
        let mut start = rest.clone();
        for (channel, curve) in &curves {
            start[channel.index] = curve.sample(Moment::at(0.0));
        }
        curves.retain(|&(_, curve)| clip.duration > 0.0 && with_track!(curve, t => changes(t)));

        let reference = clip.additive.as_ref().map(|reference| match reference {
            AdditiveReference::Rest => rest,
            AdditiveReference::FirstFrame => start.clone(),
            AdditiveReference::Pose(pose) => channel::flatten(
                skeleton.joints.iter().map(|joint| {
                    joint.map_or(Transform::IDENTITY, |joint| pose.joint_to_parent[joint.index()])
                }),
                pose.morph_weights.iter().flatten().copied(),
            ),
        });
        Self {
            duration: f64::from(clip.duration).abs(),
            slot_count: skeleton.slot_count(),
            moving: curves.iter().map(|&(channel, _)| channel).collect(),
            rest_scales: &rig.rest.data().scale_tracks,
            start,
            curves,
            reference,
            travel: None,
        }
    }

    /// The whole pose to be stored at time 0.
    pub fn first_pose(&self) -> Vec<DVec4> {
        let mut pose = self.start.clone();
        for (index, &reference) in self.reference.iter().flatten().enumerate() {
            pose[index] =
                Channel::at(index, self.slot_count).kind.difference(pose[index], reference);
        }
        pose
    }

    /// Brings the moving channels of `pose` to `moment`.
    pub fn sample(&self, moment: Moment, pose: &mut [DVec4]) {
        if self.travel.is_some() {
            self.moving.iter().for_each(|channel| pose[channel.index] = self.start[channel.index]);
        }
        for &(Channel { index, kind }, curve) in &self.curves {
            let value = curve.sample(moment);
            pose[index] =
                self.reference.as_ref().map_or(value, |r| kind.difference(value, r[index]));
        }
        if let Some(travel) = &self.travel {
            travel.remove(moment, pose);
        }
    }

    /// The authored value of one channel.
    pub fn authored(&self, channel: Channel, moment: Moment) -> DVec4 {
        self.curve(channel).map_or(self.start[channel.index], |curve| curve.sample(moment))
    }

    /// Whether the authored value of a channel changes.
    pub fn is_animated(&self, channel: Channel) -> bool {
        self.curve(channel).is_some()
    }

    /// A bound on `magnitude` over the authored values of a translation or scale.
    pub fn peak(&self, channel: Channel, magnitude: fn(Vec3) -> f32) -> f64 {
        match self.curve(channel) {
            Some(Curve::Vector(track)) => peak(track, magnitude),
            _ => magnitude(self.start[channel.index].truncate().as_vec3()).into(),
        }
    }

    /// Whether some track is a cubic.
    pub fn has_cubics(&self) -> bool {
        let interpolation = |curve| with_track!(curve, track => track.interpolation);
        self.curves.iter().any(|&(_, curve)| interpolation(curve) == Interpolation::Cubic)
    }

    /// The clip's two ends, and each key of the `wanted` channels between them, in order.
    pub fn key_moments(&self, wanted: impl Fn(Channel) -> bool) -> Vec<Moment> {
        let mut moments = vec![Moment::at(0.0), Moment::at(self.duration)];
        let mut settled = moments.len();
        for &(_, curve) in self.curves.iter().filter(|&&(channel, _)| wanted(channel)) {
            with_track!(curve, track => add_keys(track, self.duration, &mut moments));
            // Tracks mostly share their times, so this keeps the list near its final length.
            if moments.len() > 2 * settled {
                moment::settle(&mut moments);
                settled = moments.len();
            }
        }
        moment::settle(&mut moments);
        moments
    }

    fn curve(&self, channel: Channel) -> Option<Curve<'a>> {
        let found = self.curves.binary_search_by_key(&channel, |&(channel, _)| channel);
        found.ok().map(|index| self.curves[index].1)
    }
}

/// The track that counts for each channel that has one, in channel order.
fn curves<'a>(clip: &'a Clip, rig: &RigData) -> Vec<(Channel, Curve<'a>)> {
    let joints = clip.joints.iter().flat_map(|tracks| {
        let channels = Channel::of_slot(rig.skeleton.slots[tracks.joint.index()]);
        channels.into_iter().zip([
            tracks.rotation.as_ref().map(Curve::Rotation),
            tracks.translation.as_ref().map(Curve::Vector),
            tracks.scale.as_ref().map(Curve::Vector),
        ])
    });
    let morphs = clip.morphs.iter().map(|track| {
        let first = rig.geometry.meshes[track.mesh.index()].morph_targets.start as usize;
        let channel = Channel::of_morph_target(first + track.target, rig.skeleton.slot_count());
        (channel, Some(Curve::Weight(&track.weight)))
    });
    let mut latest = BTreeMap::new();
    latest.extend(joints.chain(morphs).filter_map(|(channel, curve)| {
        Some((channel, curve.filter(|&curve| with_track!(curve, track => track.has_keys()))?))
    }));
    latest.into_iter().collect()
}

fn changes<T: KeyValue>(track: &Track<T>) -> bool {
    let (keys, first) = (track.times.len(), track.key(0));
    let has_slope =
        |key: &[T; 3]| [key[0], key[2]].iter().any(|slope| slope.widen() != DVec4::ZERO);
    let bends = track.interpolation == Interpolation::Cubic
        && track.values.as_chunks().0.iter().any(has_slope);
    keys > 1 && (bends || (1..keys).any(|key| track.key(key) != first))
}

fn add_keys<T: KeyValue>(track: &Track<T>, duration: f64, moments: &mut Vec<Moment>) {
    for (key, &time) in track.times.iter().enumerate() {
        let jumps = key > 0
            && (track.interpolation == Interpolation::Step || track.times[key - 1] == time)
            && track.key(key - 1) != track.key(key);
        let time = f64::from(time);
        if time > 0.0 && time <= duration {
            moments.extend(jumps.then_some(Moment { time, side: Side::Before }));
            moments.push(Moment::at(time));
        }
    }
}
