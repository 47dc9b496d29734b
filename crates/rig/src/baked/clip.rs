//! A clip as rows on one timeline.

use std::sync::Arc;

use glam::{Quat, Vec3};

use super::{PackedTrack, RigIdentity, Slot, unproject_rotation};
use crate::model::slerp;
use crate::{RotationInterpolation, Transform};

/// A time within a clip, from 0 at its start to `u32::MAX` at its end.
pub type Phase = u32;

/// The phase of `time` in a clip of `duration` seconds. A clip of no length is always at its end.
pub fn phase_at(time: f32, duration: f32) -> Phase {
    if duration > 0.0 {
        (f64::from(time) / f64::from(duration) * 2f64.powi(32)) as Phase
    } else {
        Phase::MAX
    }
}

/// The phases of a list of rows: at least two, never decreasing, from 0 to `Phase::MAX`.
/// Two rows at one phase are a step.
#[derive(Clone, Debug, PartialEq)]
pub struct Timeline(pub Vec<Phase>);

/// A place between one row and the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cursor {
    /// Never the last row.
    pub row: u32,
    /// From 0 at `row` to 1 at the next.
    pub fraction: f32,
}

impl Timeline {
    /// Where `phase` falls. At a step it is on the later row.
    pub fn locate(&self, phase: Phase) -> Cursor {
        let phases = &self.0;
        let row = phases[1..phases.len() - 1].partition_point(|&start| start <= phase);
        let (start, end) = (phases[row], phases[row + 1]);
        let fraction =
            if phase >= end { 1.0 } else { (phase - start) as f32 / (end - start) as f32 };
        Cursor { row: row as u32, fraction }
    }
}

/// The contents of a [`BakedClip`](crate::BakedClip).
#[derive(Debug)]
pub struct ClipData {
    pub rig: RigIdentity,
    pub name: String,
    pub duration: f32,
    pub timeline: Timeline,
    /// By slot: rotation, then translation.
    pub tracks: Vec<[PackedTrack; 2]>,
    /// By slot, or empty where every scale stays at rest: the rig's rest clip then has them.
    pub scale_tracks: Vec<PackedTrack>,
    /// Words in a row. Zero if every track is constant.
    pub stride: usize,
    /// The keys, row after row, in slot order within a row. Neighbouring rotation keys may have
    /// opposite signs, so readers take the shorter arc.
    pub rows: Vec<u32>,
    /// One for each morph target of the rig.
    pub morph_spans: Vec<MorphSpan>,
    pub morph_weights: Vec<f32>,
    /// Sorted by phase.
    pub markers: Vec<(Phase, Arc<str>)>,
    pub root_path: Option<RootPath>,
    /// The tracks and morph weights are changes to lay on another pose: its rotation is multiplied
    /// by this one on the right, scales are multiplied, and the rest is added. Empty
    /// `scale_tracks` then mean a scale of 1, and there is no root path.
    pub additive: bool,
    /// The largest distance on the skin between this and the authored clip, in model units.
    pub max_error: f32,
}

impl ClipData {
    /// As [`BakedClip::bytes`](crate::BakedClip::bytes).
    pub fn bytes(&self) -> usize {
        let path_rows = self.root_path.as_ref().map_or(0, |path| path.points.len());
        size_of_val(&*self.timeline.0)
            + size_of_val(&*self.tracks)
            + size_of_val(&*self.scale_tracks)
            + size_of_val(&*self.rows)
            + size_of_val(&*self.morph_spans)
            + size_of_val(&*self.morph_weights)
            + path_rows * size_of::<[f32; 4]>()
    }

    pub fn row(&self, row: u32) -> &[u32] {
        &self.rows[row as usize * self.stride..][..self.stride]
    }

    /// Joint to parent for `slot`, decoded the plain way. `rest` is the rig's rest clip.
    pub fn sample(
        &self,
        rest: &ClipData,
        slot: Slot,
        cursor: Cursor,
        interpolation: RotationInterpolation,
    ) -> Transform {
        let keys =
            |track: PackedTrack| [0, 1].map(|next| track.decode(self.row(cursor.row + next)));
        let mix = |[from, to]: [Vec3; 2]| from + (to - from) * cursor.fraction;
        let [rotation, translation] = self.tracks[slot as usize];
        let [from, to] = keys(rotation).map(unproject_rotation);
        Transform {
            translation: mix(keys(translation)),
            rotation: mix_rotations(from, to, cursor.fraction, interpolation),
            scale: match self.scale_tracks.get(slot as usize) {
                Some(&track) => mix(keys(track)),
                None if self.additive => Vec3::ONE,
                None => rest.scale_tracks[slot as usize].origin.into(),
            },
        }
    }

    /// The weight of the rig's morph target number `target`.
    pub fn morph_weight(&self, target: usize, cursor: Cursor) -> f32 {
        let span = self.morph_spans[target];
        let [from, to] = [cursor.row, cursor.row + 1].map(|row| {
            let row = row.clamp(span.first_row, span.last_row);
            self.morph_weights[(span.start + row - span.first_row) as usize]
        });
        from + (to - from) * cursor.fraction
    }
}

/// The rotation at `fraction` of the way along the shorter arc between two rows.
pub fn mix_rotations(from: Quat, to: Quat, fraction: f32, how: RotationInterpolation) -> Quat {
    match how {
        RotationInterpolation::Nlerp => {
            let to = if from.dot(to) < 0.0 { -to } else { to };
            (from + (to - from) * fraction).normalize()
        }
        RotationInterpolation::Slerp => {
            let [from, to] = [from, to].map(|key| glam::Vec4::from(key).as_dvec4());
            Quat::from_vec4(slerp(from, to, fraction.into()).as_vec4())
        }
    }
}

/// The rows over which a morph weight changes. It holds before and after them, so each frame of
/// a tweened model stores three weights however long the clip is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MorphSpan {
    pub first_row: u32,
    pub last_row: u32,
    /// Where the weight at `first_row` is in [`ClipData::morph_weights`].
    pub start: u32,
}

/// The travel that was taken out of a clip.
#[derive(Clone, Debug, PartialEq)]
pub struct RootPath {
    pub timeline: Timeline,
    /// For each row: x, z, and radians about +y, not wrapped. The first is zero. Turning the baked
    /// pose by that angle and then moving it by x and z gives the authored pose.
    pub points: Vec<Vec3>,
}
