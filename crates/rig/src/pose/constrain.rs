//! Overrides, look-at and two-bone IK. The twin of `shaders/wgsl/constrain.wgsl`.
//!
//! Each solves in the space of its joint's parent, so whatever scales or mirrors lie above make
//! no difference.

use glam::{Affine3A, DAffine3, Quat, Vec3};

use super::locals::Locals;
use crate::baked::{Skeleton, Slot, mix_rotations};
use crate::playback::control::{Constraint, ControlKind};
use crate::{RotationInterpolation, Target, Transform};

/// The sine of the angle within which two directions count as lying along one line.
const STRAIGHT: f32 = 1e-3;
/// A vector with a smaller or larger squared length has no usable direction.
const USABLE: std::ops::Range<f32> = 1e-24..1e30;

/// A character's local pose, being changed.
pub(super) struct Solver<'a> {
    pub skeleton: &'a Skeleton,
    /// Only the chains of the constrained joints are read.
    pub joint_to_parent: &'a mut Locals,
    pub model_to_world: DAffine3,
}

impl Solver<'_> {
    pub fn apply(&mut self, &Constraint { slot, weight, kind }: &Constraint) {
        match kind {
            ControlKind::Override { translation, rotation, scale } => {
                let old = self.joint_to_parent.get(slot);
                let mix = |from: Vec3, to: Vec3| from.lerp(to, weight);
                let new = Transform {
                    translation: translation.map_or(old.translation, |to| mix(old.translation, to)),
                    rotation: rotation.map_or(old.rotation, |to| slerp(old.rotation, to, weight)),
                    scale: scale.map_or(old.scale, |to| mix(old.scale, to)),
                };
                self.joint_to_parent.set(slot, new);
            }
            ControlKind::LookAt { forward, target, max_angle } => {
                if let Some(turn) = self.look_at(slot, forward, target, max_angle) {
                    self.turn(slot, turn, weight);
                }
            }
            ControlKind::TwoBoneIk { middle, end, target, pole } => {
                if let Some([upper, lower]) = self.reach([slot, middle, end], target, pole) {
                    self.turn(slot, upper, weight);
                    self.turn(middle, lower, weight);
                }
            }
        }
    }

    fn look_at(&self, slot: Slot, forward: Vec3, target: Target, max_angle: f32) -> Option<Quat> {
        let joint = self.joint_to_parent.get(slot);
        let from = direction(joint.rotation * (joint.scale * forward))?;
        let to = direction(self.beside(slot)?(target)?)?;
        let turn = arc(from, to, perpendicular(from));
        let (sine, cosine) = (max_angle / 2.0).sin_cos();
        let limited = || Some(Quat::from_vec4((direction(turn.xyz())? * sine).extend(cosine)));
        if turn.w < cosine { limited() } else { Some(turn) }
    }

    /// How to turn the upper and the middle joint, each in its parent's space.
    fn reach(
        &self,
        [upper, middle, end]: [Slot; 3],
        target: Target,
        pole: Target,
    ) -> Option<[Quat; 2]> {
        let parents = &self.skeleton.parents;
        let above = parents[upper as usize];
        let shoulder = self.joint_to_parent.get(upper).translation;
        let elbow = Vec3::from(self.chain(Some(middle), above).translation);
        let wrist = Vec3::from(self.chain(Some(end), above).translation);
        let (arm, forearm) = (direction(elbow - shoulder)?, direction(wrist - elbow)?);
        let beside = self.beside(upper)?;
        let (goal, pole) = (beside(target)?, beside(pole)?);

        // The triangle, in units of the whole limb. `along` leads to the goal, `out` to the elbow.
        let length = elbow.distance(shoulder) + wrist.distance(elbow);
        let a = elbow.distance(shoulder) / length;
        let span = (goal.length() / length).clamp((2.0 * a - 1.0).abs().max(1e-6), 1.0);
        let x = if span < 1.0 { ((span + (2.0 * a - 1.0) / span) / 2.0).clamp(-a, a) } else { a };
        let y = ((a - x) * (a + x)).sqrt();
        let along = direction(goal).or(direction(wrist - shoulder)).unwrap_or(arm);
        let out = across(pole, along).or(across(arm, along)).unwrap_or(perpendicular(along));
        let (new_arm, new_forearm) =
            (direction(along * x + out * y)?, direction(along * (span - x) - out * y)?);
        let new_hinge = out.cross(along);

        // Swing the arm into place, then twist it so that the elbow bends about its old hinge.
        let swing = arc(arm, new_arm, perpendicular(arm));
        let twist = across(forearm, arm)
            .map_or(Quat::IDENTITY, |bend| arc(swing * arm.cross(bend), new_hinge, new_arm));
        let first = twist * swing;

        let (to_lower, _) = invert(self.chain(parents[middle as usize], above))?;
        let in_lower = |vector| direction(to_lower * vector);
        let (from, to) = (in_lower(forearm)?, in_lower(first.conjugate() * new_forearm)?);
        Some([first, arc(from, to, perpendicular(from))])
    }

    fn turn(&mut self, slot: Slot, turn: Quat, weight: f32) {
        let joint = self.joint_to_parent.get(slot);
        let turn = if weight < 1.0 { slerp(Quat::IDENTITY, turn, weight) } else { turn };
        let rotation = (turn * joint.rotation).normalize();
        self.joint_to_parent.set(slot, joint.with_rotation(rotation));
    }

    /// Gives the way from the joint to any target, in the space of the joint's parent.
    fn beside(&self, slot: Slot) -> Option<impl Fn(Target) -> Option<Vec3>> {
        let (to_parent, origin) = invert(self.chain(self.skeleton.parents[slot as usize], None))?;
        let joint = self.joint_to_parent.get(slot).translation;
        Some(move |target| Some(to_parent * (self.in_model(target)? - origin) - joint))
    }

    fn in_model(&self, target: Target) -> Option<Vec3> {
        Some(match target {
            Target::Model(point) => point,
            Target::World(point) => {
                let offset = (point.as_dvec3() - self.model_to_world.translation).as_vec3();
                invert(self.model_to_world.as_affine3a())?.0 * offset
            }
        })
    }

    /// From the space of `slot` to that of its ancestor `top`. `None` is model space.
    fn chain(&self, slot: Option<Slot>, top: Option<Slot>) -> Affine3A {
        let slots = slot.into_iter().flat_map(|slot| self.skeleton.chain(slot));
        (slots.take_while(|&slot| Some(slot) != top)).fold(Affine3A::IDENTITY, |below, slot| {
            self.joint_to_parent.get(slot).to_affine() * below
        })
    }
}

fn slerp(from: Quat, to: Quat, t: f32) -> Quat {
    mix_rotations(from, to, t, RotationInterpolation::Slerp)
}

/// The inverse of the linear part, and the translation, unless it flattens space.
fn invert(transform: Affine3A) -> Option<(glam::Mat3A, Vec3)> {
    let invertible = USABLE.contains(&transform.matrix3.determinant().abs());
    invertible.then(|| (transform.matrix3.inverse(), transform.translation.into()))
}

fn direction(vector: Vec3) -> Option<Vec3> {
    USABLE.contains(&vector.length_squared()).then(|| vector.normalize())
}

/// The direction of the part of `vector` that is square to the unit vector `axis`.
fn across(vector: Vec3, axis: Vec3) -> Option<Vec3> {
    let part = direction(vector)?.reject_from_normalized(axis);
    (part.length() > STRAIGHT).then(|| part.normalize())
}

/// A unit vector square to a unit vector, as near to +y as is safe.
fn perpendicular(axis: Vec3) -> Vec3 {
    let hint = if axis.y.abs() < 0.9 { Vec3::Y } else { Vec3::X };
    hint.reject_from_normalized(axis).normalize()
}

/// The shortest turn from one unit vector to another. Opposites turn about `axis`.
fn arc(from: Vec3, to: Vec3, axis: Vec3) -> Quat {
    let sum = from + to;
    if sum.length() < 1e-4 {
        return Quat::from_vec4(axis.extend(0.0));
    }
    // Going by the sum keeps the precision that `1 + from · to` loses near a half turn.
    Quat::from_vec4(from.cross(sum).extend(sum.length_squared() / 2.0).normalize())
}
