//! Mixing and layering one joint. The twin of `shaders/wgsl/blend.wgsl`.

use glam::{Quat, Vec3, Vec4};

use super::plan::Step;
use crate::baked::{RigData, Slot};
use crate::model::slerp;
use crate::playback::layer::Compositing;
use crate::{RotationInterpolation, Transform};

/// Two rotations blend the way that their guides say until their dot product is below minus this,
/// which is 286° apart.
const GUIDE_BIAS: f32 = 0.8;

/// A joint's transform part of the way through a blend.
#[derive(Clone, Copy)]
struct Mix {
    translation: Vec3,
    /// Not of unit length until its layer is finished.
    rotation: Vec4,
    scale: Vec3,
    /// Of the last clip mixed in, with the sign that its rotation had.
    guide: Vec4,
}

impl Mix {
    const IDENTITY: Self =
        Self { translation: Vec3::ZERO, rotation: Vec4::W, scale: Vec3::ONE, guide: Vec4::W };

    fn towards(self, to: Self, t: f32, how: RotationInterpolation) -> Self {
        let agreement = self.guide.dot(to.guide);
        let bias = if agreement == 0.0 { 0.0 } else { GUIDE_BIAS.copysign(agreement) };
        let alignment = self.rotation.dot(to.rotation) + bias * self.rotation.length();
        let sign = if alignment < 0.0 { -1.0 } else { 1.0 };
        Self {
            translation: self.translation.lerp(to.translation, t),
            rotation: turn(self.rotation, to.rotation * sign, t, how),
            scale: self.scale.lerp(to.scale, t),
            guide: to.guide * sign,
        }
    }

    fn normalised(self) -> Self {
        Self { rotation: self.rotation.normalize(), ..self }
    }

    fn plus(self, delta: Self) -> Self {
        Self {
            translation: self.translation + delta.translation,
            rotation: (Quat::from_vec4(self.rotation) * Quat::from_vec4(delta.rotation)).into(),
            scale: self.scale * delta.scale,
            guide: self.guide,
        }
    }
}

/// Along the arc that the signs choose, which may be the longer.
fn turn(from: Vec4, to: Vec4, t: f32, how: RotationInterpolation) -> Vec4 {
    match how {
        RotationInterpolation::Nlerp => from.lerp(to, t),
        RotationInterpolation::Slerp => {
            slerp(from.as_dvec4(), (from + to).normalize().as_dvec4(), 2.0 * f64::from(t)).as_vec4()
        }
    }
}

/// Joint to parent, after every layer.
pub(super) fn blend_joint(steps: &[Step], rig: &RigData, slot: Slot) -> Transform {
    let how = rig.options.rotation;
    let mut pose: Option<Mix> = None;
    let mut layer: Option<Mix> = None;
    for step in steps {
        let Transform { translation, rotation, scale } =
            step.clip.baked.data().sample(rig.rest.data(), slot, step.cursor, how);
        let rotation = Vec4::from(rotation);
        let guide = Vec4::from(step.clip.guides[slot as usize].map(f32::from));
        let guide = if guide.dot(rotation) < 0.0 { -guide } else { guide };
        let sampled = Mix { translation, rotation, scale, guide };
        let mixed = layer.take().map_or(sampled, |layer| layer.towards(sampled, step.share, how));

        let Some(finish) = step.finish else {
            layer = Some(mixed);
            continue;
        };
        let (mixed, weight) = (mixed.normalised(), finish.weight_at(slot as usize));
        pose = Some(match (pose, finish.compositing) {
            (None, _) => mixed,
            (Some(below), _) if weight == 0.0 => below,
            (Some(below), Compositing::Override) => below.towards(mixed, weight, how).normalised(),
            (Some(below), Compositing::Additive) => {
                below.plus(Mix::IDENTITY.towards(mixed, weight, how).normalised())
            }
        });
    }
    let Mix { translation, rotation, scale, .. } = pose.unwrap_or(Mix::IDENTITY);
    Transform { translation, rotation: Quat::from_vec4(rotation), scale }
}

/// The weight of the rig's morph target number `target`, whose mesh hangs on `slot`. The twin of
/// `shaders/wgsl/morph.wgsl`.
pub(super) fn blend_morph_weight(steps: &[Step], slot: Slot, target: u32) -> f32 {
    let (mut weight, mut layer) = (0.0, 0.0);
    for step in steps {
        let sampled = step.clip.baked.data().morph_weight(target as usize, step.cursor);
        layer = layer * (1.0 - step.share) + sampled * step.share;
        if let Some(finish) = step.finish {
            let t = finish.weight_at(slot as usize);
            let kept = if finish.compositing == Compositing::Additive { 1.0 } else { 1.0 - t };
            weight = weight * kept + layer * t;
        }
    }
    weight
}
