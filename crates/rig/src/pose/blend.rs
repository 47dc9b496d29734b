//! Sampling, mixing and layering, with a joint in each lane. The twin of
//! `shaders/wgsl/blend.wgsl`.

use fearless_simd::prelude::*;

use super::keys::Keys;
use super::lanes::{BLOCK, Wide};
use super::locals::LocalBlock;
use super::plan::{Finish, Step};
use super::rotation::{product, turn};
use crate::RotationInterpolation;
use crate::playback::layer::Compositing;

/// Two rotations blend the way that their guides say until their dot product is below minus this,
/// which is 286° apart.
const GUIDE_BIAS: f32 = 0.8;

/// The slots that one vector holds.
#[derive(Clone, Copy)]
struct Joints {
    block: usize,
    first: usize,
}

/// Joint transforms part of the way through a blend.
#[derive(Clone, Copy)]
struct Mix<S: Simd> {
    translation: Wide<S, 3>,
    /// Not of unit length until its layer is finished.
    rotation: Wide<S, 4>,
    scale: Wide<S, 3>,
    /// Of the last clip mixed in, with the sign that its rotation had.
    guide: Wide<S, 4>,
}

impl<S: Simd> Mix<S> {
    #[inline(always)]
    fn identity(simd: S) -> Self {
        let rotation = Wide::splat(simd, [0.0, 0.0, 0.0, 1.0]);
        let (translation, scale) = (Wide::splat(simd, [0.0; 3]), Wide::splat(simd, [1.0; 3]));
        Self { translation, rotation, scale, guide: rotation }
    }

    #[inline(always)]
    fn sample(simd: S, step: &Step, joints: Joints, how: RotationInterpolation) -> Self {
        let (keys, cursor, first) = (&step.keys[joints.block], step.cursor, joints.first);
        let fraction = S::f32s::splat(simd, cursor.fraction);
        Self {
            translation: keys.translation.sample(simd, cursor, first),
            rotation: match keys.rotation.around(simd, cursor, first) {
                Keys::Constant(rotation) => rotation,
                Keys::Between(from, to) => turn(from, to, fraction, how).normalize(),
            },
            scale: keys.scale.sample(simd, cursor, first),
            guide: Wide::load(simd, &keys.guide, first),
        }
    }

    #[inline(always)]
    fn towards(self, to: Self, t: S::f32s, how: RotationInterpolation) -> Self {
        let (zero, one) = (S::f32s::splat(t.token(), 0.0), S::f32s::splat(t.token(), 1.0));
        let agreement = self.guide.dot(to.guide);
        let bias = agreement.simd_eq(zero).select(zero, (one * GUIDE_BIAS).copysign(agreement));
        let alignment = bias.mul_add(self.rotation.length(), self.rotation.dot(to.rotation));
        let sign = alignment.simd_lt(zero).select(-one, one);
        Self {
            translation: self.translation.lerp(to.translation, t),
            rotation: turn(self.rotation, to.rotation.times(sign), t, how),
            scale: self.scale.lerp(to.scale, t),
            guide: to.guide.times(sign),
        }
    }

    #[inline(always)]
    fn normalised(self) -> Self {
        Self { rotation: self.rotation.normalize(), ..self }
    }

    #[inline(always)]
    fn plus(self, delta: Self) -> Self {
        Self {
            translation: self.translation + delta.translation,
            rotation: product(self.rotation, delta.rotation),
            scale: self.scale * delta.scale,
            guide: self.guide,
        }
    }

    /// Lays a finished layer on this pose.
    #[inline(always)]
    fn under(self, layer: Self, finish: &Finish, at: Joints, how: RotationInterpolation) -> Self {
        let simd = self.rotation.simd();
        let weight = match finish.mask {
            Some(mask) => mask[at.block].load(simd, at.first) * finish.weight,
            None => S::f32s::splat(simd, finish.weight),
        };
        match finish.compositing {
            Compositing::Override => {
                let mixed = self.towards(layer, weight, how).normalised();
                Self { guide: self.guide.only_where(weight.simd_eq(0.0), mixed.guide), ..mixed }
            }
            Compositing::Additive => {
                self.plus(Self::identity(simd).towards(layer, weight, how).normalised())
            }
        }
    }

    #[inline(always)]
    fn store(self, out: &mut LocalBlock, first: usize) {
        self.translation.store(&mut out.translation, first);
        self.rotation.store(&mut out.rotation, first);
        self.scale.store(&mut out.scale, first);
    }
}

/// Joint to parent for one block of slots, after every layer.
#[inline(always)]
pub(super) fn blend_block<S: Simd>(
    simd: S,
    steps: &[Step],
    how: RotationInterpolation,
    block: usize,
    out: &mut LocalBlock,
) {
    for vector in 0..BLOCK / S::f32s::LEN {
        let joints = Joints { block, first: vector * S::f32s::LEN };
        let mut steps = steps.iter();
        let Some((mut pose, _)) = mix_layer(simd, &mut steps, joints, how) else { return };
        while let Some((layer, finish)) = mix_layer(simd, &mut steps, joints, how) {
            pose = pose.under(layer, finish, joints, how);
        }
        pose.store(out, joints.first);
    }
}

/// Mixes the clips of the next layer in `steps`.
#[inline(always)]
fn mix_layer<'a, S: Simd>(
    simd: S,
    steps: &mut std::slice::Iter<'a, Step>,
    joints: Joints,
    how: RotationInterpolation,
) -> Option<(Mix<S>, &'a Finish<'a>)> {
    let first = steps.next()?;
    let mut mix = Mix::sample(simd, first, joints, how);
    if let Some(finish) = &first.finish {
        return Some((mix, finish));
    }
    loop {
        let step = steps.next()?;
        let share = S::f32s::splat(simd, step.share);
        mix = mix.towards(Mix::sample(simd, step, joints, how), share, how);
        if let Some(finish) = &step.finish {
            return Some((mix.normalised(), finish));
        }
    }
}
