//! Quaternion arithmetic with a joint in each lane.

use fearless_simd::prelude::*;

use super::lanes::Wide;
use crate::RotationInterpolation;

/// Taylor series in the square of the argument, from the highest power. Each is as good as an
/// `f32` over the range that [`slerp`] gives it.
const ARCTANGENT: [f32; 8] = [-1. / 15., 1. / 13., -1. / 11., 1. / 9., -1. / 7., 0.2, -1. / 3., 1.];
const SINE: [f32; 7] =
    [1. / 6227020800., -1. / 39916800., 1. / 362880., -1. / 5040., 1. / 120., -1. / 6., 1.];
const COSINE: [f32; 7] =
    [1. / 479001600., -1. / 3628800., 1. / 40320., -1. / 720., 1. / 24., -0.5, 1.];

/// Along the arc that the signs choose, which may be the longer. Nlerp leaves the length to the
/// caller.
#[inline(always)]
pub(super) fn turn<S: Simd>(
    from: Wide<S, 4>,
    to: Wide<S, 4>,
    t: S::f32s,
    how: RotationInterpolation,
) -> Wide<S, 4> {
    match how {
        RotationInterpolation::Nlerp => from.lerp(to, t),
        RotationInterpolation::Slerp => slerp(from, to, t),
    }
}

/// The sum and the difference of two unit quaternions are square to each other, so they are axes
/// for the circle through both. The two must not be opposite.
#[inline(always)]
fn slerp<S: Simd>(from: Wide<S, 4>, to: Wide<S, 4>, t: S::f32s) -> Wide<S, 4> {
    let (middle, chord) = (to + from, to - from);
    let (along, across) = (middle.length(), chord.length().max(1e-18));
    // The tangents of a quarter and an eighth of the arc.
    let quarter = across / (along + 2.0);
    let eighth = quarter / (quarter.mul_add(quarter, 1.0).sqrt() + 1.0);
    let angle = eighth * series::<S>(&ARCTANGENT, eighth) * t.mul_add(8.0, -4.0);
    let (sine, cosine) = (angle * series::<S>(&SINE, angle), series::<S>(&COSINE, angle));
    chord.mul_add(sine / across, middle.times(cosine / along))
}

#[inline(always)]
fn series<S: Simd>(coefficients: &[f32], x: S::f32s) -> S::f32s {
    let mut sum = S::f32s::splat(x.token(), coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum.mul_add(x * x, coefficient);
    }
    sum
}

/// The quaternion product: `second` turns first.
#[inline(always)]
pub(super) fn product<S: Simd>(first: Wide<S, 4>, second: Wide<S, 4>) -> Wide<S, 4> {
    let ([x, y, z, w], [a, b, c, d]) = (first.0, second.0);
    let sum = Wide([d, -c, b, -a]).mul_add(x, second.times(w));
    Wide([-b, a, d, -c]).mul_add(z, Wide([c, d, -a, -b]).mul_add(y, sum))
}

/// Where a unit quaternion takes the x, y and z axes.
#[inline(always)]
pub(super) fn axes<S: Simd>(Wide([x, y, z, w]): Wide<S, 4>) -> [Wide<S, 3>; 3] {
    let (x2, y2, z2) = (x + x, y + y, z + z);
    let (wx, wy, wz) = (w * x2, w * y2, w * z2);
    let (not_x, not_y) = (x.mul_add(-x2, 1.0), y.mul_add(-y2, 1.0));
    [
        Wide([z.mul_add(-z2, not_y), x.mul_add(y2, wz), x.mul_sub(z2, wy)]),
        Wide([x.mul_sub(y2, wz), z.mul_add(-z2, not_x), y.mul_add(z2, wx)]),
        Wide([x.mul_add(z2, wy), y.mul_sub(z2, wx), y.mul_add(-y2, not_x)]),
    ]
}
