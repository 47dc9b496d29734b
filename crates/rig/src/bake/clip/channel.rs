//! A pose as one flat list of values, so that every kind of track takes the same path.

use glam::{DAffine3, DQuat, DVec3, DVec4, Vec4};

use crate::bake::skeleton::MIN_SCALE;
use crate::baked::Slot;
use crate::model::{slerp, unit_rotation};
use crate::{RotationInterpolation, Transform};

/// What a channel holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Rotation,
    Translation,
    Scale,
    Weight,
}

/// One value of a pose. Channels sort as they lie in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Channel {
    /// Its position in a pose: three for each slot, then one for each morph target.
    pub index: usize,
    pub kind: Kind,
}

impl Channel {
    pub fn of_slot(slot: Slot) -> [Self; 3] {
        [Kind::Rotation, Kind::Translation, Kind::Scale]
            .map(|kind| Self { index: 3 * slot as usize + kind as usize, kind })
    }

    pub fn of_morph_target(target: usize, slot_count: usize) -> Self {
        Self { index: 3 * slot_count + target, kind: Kind::Weight }
    }

    /// The channel at `index` in a pose.
    pub fn at(index: usize, slot_count: usize) -> Self {
        match index.checked_sub(3 * slot_count) {
            Some(target) => Self::of_morph_target(target, slot_count),
            None => Self::of_slot((index / 3) as Slot)[index % 3],
        }
    }

    /// The slot of a channel that is not a morph weight.
    pub fn slot(self) -> usize {
        self.index / 3
    }
}

impl Kind {
    /// The value between two rows, as playback computes it.
    pub fn mix(self, from: DVec4, to: DVec4, fraction: f64, how: RotationInterpolation) -> DVec4 {
        match (self, how) {
            (Self::Rotation, RotationInterpolation::Slerp) => slerp(from, to, fraction),
            (Self::Rotation, RotationInterpolation::Nlerp) => {
                from.lerp(if from.dot(to) < 0.0 { -to } else { to }, fraction).normalize()
            }
            _ => from + (to - from) * fraction,
        }
    }

    /// What an additive clip stores to get from `reference` to `value`.
    pub fn difference(self, value: DVec4, reference: DVec4) -> DVec4 {
        match self {
            Self::Rotation => (quat(reference).conjugate() * quat(value)).into(),
            Self::Translation | Self::Weight => value - reference,
            Self::Scale => {
                let is_zero = reference.abs().cmplt(DVec4::splat(MIN_SCALE.into()));
                DVec4::select(is_zero, DVec4::ONE, value / reference).with_w(0.0)
            }
        }
    }

    /// Lays such a difference on `base`.
    pub fn apply(self, difference: DVec4, base: DVec4) -> DVec4 {
        match self {
            Self::Rotation => (quat(base) * quat(difference)).into(),
            Self::Translation | Self::Weight => base + difference,
            Self::Scale => base * difference,
        }
    }
}

pub(super) fn quat(value: DVec4) -> DQuat {
    DQuat::from_vec4(value)
}

/// The pose with these transforms, by slot, and these morph weights.
pub(super) fn flatten(
    transforms: impl Iterator<Item = Transform>,
    weights: impl Iterator<Item = f32>,
) -> Vec<DVec4> {
    let joints = transforms.flat_map(|Transform { translation, rotation, scale }| {
        let [translation, scale] = [translation, scale].map(|v| v.as_dvec3().extend(0.0));
        [unit_rotation(Vec4::from(rotation).as_dvec4()), translation, scale]
    });
    joints.chain(weights.map(|weight| DVec4::X * f64::from(weight))).collect()
}

/// The three values of one slot of a pose.
pub(super) fn of_slot(pose: &[DVec4], slot: usize) -> [DVec4; 3] {
    pose.as_chunks().0[slot]
}

pub(super) fn joint_to_parent([rotation, translation, scale]: [DVec4; 3]) -> DAffine3 {
    let [translation, scale]: [DVec3; 2] = [translation, scale].map(DVec4::truncate);
    DAffine3::from_scale_rotation_translation(scale, quat(rotation), translation)
}
