//! Lays keys out as a [`ClipData`].

use glam::Vec3;

use super::channel::{self, Channel, Kind};
use super::formats::Keys;
use super::keys::to_point;
use super::moment::{self, Moment};
use super::source::Source;
use crate::baked::{
    ClipData, KeyFormat, MorphSpan, PackedTrack, Phase, RigData, RigIdentity, Skeleton, Timeline,
};
use crate::model::Clip;
use crate::{BakeError, ModelPart, Tolerance, Transform};

/// The most bytes in a clip. It then fits a storage binding of the default size, with room to spare.
pub(super) const MAX_BYTES: usize = 96 << 20;

/// Exporters leave a scale of 1 off by up to about this. Unless the bake is exact it is stored as
/// 1, since a rig whose scales are all 1 runs kernels that have no scale.
const SCALE_NOISE: f32 = 4e-6;

/// The clip that holds the rest pose.
pub(in crate::bake) fn rest_clip(
    rig: RigIdentity,
    skeleton: &Skeleton,
    morph_weights: impl Iterator<Item = f32>,
    tolerance: Tolerance,
) -> ClipData {
    let slot_count = skeleton.slot_count();
    let stored = |&rest: &Transform| {
        let is_unit =
            tolerance != Tolerance::Exact && rest.scale.abs_diff_eq(Vec3::ONE, SCALE_NOISE);
        if is_unit { rest.with_scale(Vec3::ONE) } else { rest }
    };
    let pose = channel::flatten(skeleton.rest.iter().map(stored), morph_weights);
    let point = |(index, value)| to_point(Channel::at(index, slot_count).kind, value);
    constant_clip(rig, slot_count, &pose.into_iter().enumerate().map(point).collect::<Vec<_>>())
}

/// All of a baked clip but its markers and its error.
pub(super) fn clip(
    clip: &Clip,
    rig: &RigData,
    source: &Source,
    rows: &[Moment],
    keys: &Keys,
) -> Result<ClipData, BakeError> {
    let mut data = ClipData {
        name: clip.name.clone(),
        duration: clip.duration,
        timeline: moment::timeline(rows),
        root_path: source.travel.as_ref().map(|travel| travel.path()),
        additive: source.reference.is_some(),
        ..constant_clip(rig.identity, source.slot_count, &keys.constants)
    };
    let (joints, morphs) =
        keys.columns.split_at(keys.columns.partition_point(|c| c.channel.kind != Kind::Weight));
    for column in joints {
        let (slot, mut track) = (column.channel.slot(), column.track);
        if track.format() != KeyFormat::Constant {
            track = PackedTrack::keyed(
                track.origin.into(),
                track.step(),
                track.format(),
                data.stride as u32,
            );
            data.stride += track.format() as usize;
        }
        match column.channel.kind {
            Kind::Scale => data.scale_tracks[slot] = track,
            kind => data.tracks[slot][kind as usize] = track,
        }
    }
    let unscaled = |(&track, &rest): (&PackedTrack, &PackedTrack)| {
        track == if data.additive { PackedTrack::constant(Vec3::ONE) } else { rest }
    };
    if data.scale_tracks.iter().zip(&rig.rest.data().scale_tracks).all(unscaled) {
        data.scale_tracks = Vec::new();
    }
    for column in morphs {
        let target = column.channel.index - 3 * source.slot_count;
        add_weights(&mut data, target, &column.points);
    }

    let bytes = data.bytes() + rows.len() * data.stride * size_of::<u32>();
    if bytes > MAX_BYTES {
        let part = ModelPart::Clip(data.name);
        return Err(BakeError::TooMany {
            part,
            what: "bytes of keys",
            count: bytes,
            limit: MAX_BYTES,
        });
    }
    data.rows.reserve_exact(rows.len() * data.stride);
    for row in 0..rows.len() {
        joints.iter().for_each(|column| data.rows.extend(column.key(row)));
    }
    Ok(data)
}

/// A clip of no length that holds one point for each channel.
fn constant_clip(rig: RigIdentity, slot_count: usize, points: &[Vec3]) -> ClipData {
    let (joints, weights) = points.split_at(3 * slot_count);
    let joints = || joints.as_chunks::<3>().0.iter().map(|slot| slot.map(PackedTrack::constant));
    let held = |start| MorphSpan { first_row: 0, last_row: 0, start };
    ClipData {
        rig,
        name: String::new(),
        duration: 0.0,
        timeline: Timeline(vec![0, Phase::MAX]),
        tracks: joints().map(|[rotation, translation, _]| [rotation, translation]).collect(),
        scale_tracks: joints().map(|[.., scale]| scale).collect(),
        stride: 0,
        rows: Vec::new(),
        morph_spans: (0..weights.len() as u32).map(held).collect(),
        morph_weights: weights.iter().map(|weight| weight.x).collect(),
        markers: Vec::new(),
        root_path: None,
        additive: false,
        max_error: 0.0,
    }
}

/// Stores the rows over which a morph weight changes, if there are any.
fn add_weights(data: &mut ClipData, target: usize, weights: &[Vec3]) {
    let changes = |pair: &[Vec3]| pair[0] != pair[1];
    let pairs = || weights.windows(2);
    if let (Some(first), Some(last)) = (pairs().position(changes), pairs().rposition(changes)) {
        let start = data.morph_weights.len() as u32;
        data.morph_spans[target] =
            MorphSpan { first_row: first as u32, last_row: last as u32 + 1, start };
        data.morph_weights.extend(weights[first..=last + 1].iter().map(|weight| weight.x));
    }
}
