//! Procedural changes to a pose, made after the layers are blended.

use std::f32::consts::PI;

use glam::{Quat, Vec3, Vec4};

use crate::baked::{Skeleton, Slot};
use crate::crowd::error::{check, check_coordinates, check_finite, check_weight, slot_of};
use crate::{CrowdError, JointId};

/// A [`JointOverride`], a [`LookAt`] or a [`TwoBoneIk`], each of which converts into it.
///
/// A joint has at most one of each. Whatever the order of the calls, overrides come first and then
/// the others, parents before children.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Control {
    joint: JointId,
    weight: f32,
    kind: ControlKind<JointId>,
}

/// What a control does, with its further joints named by `J`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "hidden from users; the builders explain each field")]
pub enum ControlKind<J = Slot> {
    Override { translation: Option<Vec3>, rotation: Option<Quat>, scale: Option<Vec3> },
    LookAt { forward: Vec3, target: Target, max_angle: f32 },
    TwoBoneIk { middle: J, end: J, target: Target, pole: Target },
}

/// A point that a control aims for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// In the character's model space, so that it moves with the character.
    Model(Vec3),
    /// In the world.
    World(Vec3),
}

/// Replaces parts of a joint's transform, in its parent's space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct JointOverride {
    joint: JointId,
    weight: f32,
    translation: Option<Vec3>,
    rotation: Option<Quat>,
    scale: Option<Vec3>,
}

impl JointOverride {
    /// Replaces nothing yet.
    pub fn new(joint: JointId) -> Self {
        Self { joint, weight: 1.0, translation: None, rotation: None, scale: None }
    }

    /// Replaces the translation.
    pub fn with_translation(self, translation: Vec3) -> Self {
        Self { translation: Some(translation), ..self }
    }

    /// Replaces the rotation. It is normalised, and zero is the identity.
    pub fn with_rotation(self, rotation: Quat) -> Self {
        Self { rotation: Some(rotation), ..self }
    }

    /// Replaces the scale.
    pub fn with_scale(self, scale: Vec3) -> Self {
        Self { scale: Some(scale), ..self }
    }

    /// From 0, the animated pose, to 1, the default.
    pub fn with_weight(self, weight: f32) -> Self {
        Self { weight, ..self }
    }
}

/// Turns a joint along the shortest arc until one of its axes points at a target. A target on the
/// joint itself changes nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct LookAt {
    joint: JointId,
    weight: f32,
    forward: Vec3,
    target: Target,
    max_angle: f32,
}

impl LookAt {
    /// Points `forward`, a direction in the joint's own space, at `target`.
    pub fn new(joint: JointId, forward: Vec3, target: Target) -> Self {
        Self { joint, weight: 1.0, forward, target, max_angle: PI }
    }

    /// Turns at most this many radians from the animated pose, before the weight applies.
    pub fn with_max_angle(self, max_angle: f32) -> Self {
        Self { max_angle, ..self }
    }

    /// From 0, the animated pose, to 1, the default.
    pub fn with_weight(self, weight: f32) -> Self {
        Self { weight, ..self }
    }
}

/// Turns the upper and middle joints of a limb so that its end lands on a target.
///
/// Bones keep their lengths: for a target out of reach, the end gets as near as it can.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct TwoBoneIk {
    joints: [JointId; 3],
    weight: f32,
    target: Target,
    pole: Target,
}

impl TwoBoneIk {
    /// `joints` are such as shoulder, elbow and wrist: each below the last, with any number
    /// between. The middle one bends towards `pole`. The control belongs to the first.
    pub fn new(joints: [JointId; 3], target: Target, pole: Target) -> Self {
        Self { joints, weight: 1.0, target, pole }
    }

    /// From 0, the animated pose, to 1, the default.
    pub fn with_weight(self, weight: f32) -> Self {
        Self { weight, ..self }
    }
}

impl From<JointOverride> for Control {
    fn from(JointOverride { joint, weight, translation, rotation, scale }: JointOverride) -> Self {
        Self { joint, weight, kind: ControlKind::Override { translation, rotation, scale } }
    }
}

impl From<LookAt> for Control {
    fn from(LookAt { joint, weight, forward, target, max_angle }: LookAt) -> Self {
        Self { joint, weight, kind: ControlKind::LookAt { forward, target, max_angle } }
    }
}

impl From<TwoBoneIk> for Control {
    fn from(TwoBoneIk { joints: [joint, middle, end], weight, target, pole }: TwoBoneIk) -> Self {
        Self { joint, weight, kind: ControlKind::TwoBoneIk { middle, end, target, pole } }
    }
}

/// A [`Control`] that has been checked against a skeleton.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub struct Constraint {
    pub slot: Slot,
    pub weight: f32,
    pub kind: ControlKind,
}

impl Constraint {
    pub(crate) fn new(control: Control, skeleton: &Skeleton) -> Result<Self, CrowdError> {
        check_weight("a control's weight", control.weight)?;
        let slot = slot_of(skeleton, control.joint)?;
        let kind = match control.kind {
            ControlKind::Override { translation, rotation, scale } => {
                let vectors = translation.iter().chain(&scale).flat_map(Vec3::to_array);
                check_coordinates("a joint override", vectors)?;
                check_finite("a joint override", rotation.iter().flat_map(|q| q.to_array()))?;
                let unit = |rotation| Quat::from_vec4(Vec4::from(rotation).normalize_or(Vec4::W));
                ControlKind::Override { translation, rotation: rotation.map(unit), scale }
            }
            ControlKind::LookAt { forward, target, max_angle } => {
                let what = "the length of a look-at's forward axis";
                check(what, forward.length(), 1e-9..=1e9, "a direction such as `Vec3::Z`")?;
                check("a look-at's angle", max_angle, 0.0..=f32::MAX, "0 radians or more")?;
                let (forward, max_angle) = (forward.normalize(), max_angle.min(PI));
                ControlKind::LookAt { forward, target: target.checked()?, max_angle }
            }
            ControlKind::TwoBoneIk { middle, end, target, pole } => {
                let below = |above: JointId, joint: JointId| {
                    let (top, slot) = (slot_of(skeleton, above)?, slot_of(skeleton, joint)?);
                    let name = |joint: JointId| skeleton.names[joint.index()].clone();
                    let found = skeleton.chain(slot).skip(1).any(|ancestor| ancestor == top);
                    let error = || CrowdError::NotAChain { joint: name(joint), above: name(above) };
                    found.then_some(slot).ok_or_else(error)
                };
                let (middle, end) = (below(control.joint, middle)?, below(middle, end)?);
                ControlKind::TwoBoneIk {
                    middle,
                    end,
                    target: target.checked()?,
                    pole: pole.checked()?,
                }
            }
        };
        Ok(Self { slot, weight: control.weight, kind })
    }

    /// Sorts into the order of evaluation. A character has at most one constraint for each.
    pub(crate) fn rank(&self) -> (u8, Slot, u8) {
        match self.kind {
            ControlKind::Override { .. } => (0, self.slot, 0),
            ControlKind::TwoBoneIk { .. } => (1, self.slot, 0),
            ControlKind::LookAt { .. } => (1, self.slot, 1),
        }
    }

    /// Whether it has to know where the character is.
    pub fn needs_world(&self) -> bool {
        use {ControlKind::*, Target::World};
        matches!(
            self.kind,
            LookAt { target: World(_), .. }
                | TwoBoneIk { target: World(_), .. }
                | TwoBoneIk { pole: World(_), .. }
        )
    }
}

impl Target {
    #[doc(hidden)]
    pub fn point(self) -> Vec3 {
        let (Self::Model(point) | Self::World(point)) = self;
        point
    }

    fn checked(self) -> Result<Self, CrowdError> {
        check_coordinates("a target", self.point().to_array()).map(|()| self)
    }
}
