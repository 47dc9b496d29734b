//! Vectors and quaternions with a joint in each lane.
//!
//! Whatever takes a [`Simd`] token is `#[inline(always)]`, since only code that is inlined into
//! `dispatch!` is compiled for the instructions that it chose. That is also why there are plain
//! loops here, and no `array::map`.

use std::ops::{Add, Mul, Sub};

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;

/// The slots in a *block*: as many as the widest vector has lanes.
pub(crate) const BLOCK: usize = 16;

/// One number for each slot of a block. It fills a cache line.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub [f32; BLOCK]);

impl Lanes {
    /// The `N` components of up to a block of values. Spare lanes repeat the last value.
    pub fn transpose<const N: usize>(values: &[[f32; N]]) -> [Self; N] {
        let value = |lane: usize| values[lane.min(values.len() - 1)];
        std::array::from_fn(|part| Self(std::array::from_fn(|lane| value(lane)[part])))
    }

    /// Numbers by slot, as blocks.
    pub fn blocks(values: &[f32]) -> Vec<Self> {
        values.chunks(BLOCK).flat_map(|block| Self::transpose::<1>(block.as_chunks().0)).collect()
    }

    /// As many lanes as a vector has, from `first`.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, first: usize) -> S::f32s {
        S::f32s::from_slice(simd, &self.0[first..][..S::f32s::LEN])
    }
}

/// `N` components, each with a joint in every lane.
#[derive(Clone, Copy)]
pub(super) struct Wide<S: Simd, const N: usize>(pub [S::f32s; N]);

/// Works out `$value` for each `$part` of a [`Wide`].
macro_rules! by_part {
    ($simd:expr, $part:ident => $value:expr) => {{
        let mut parts = [S::f32s::splat($simd, 0.0); N];
        let mut $part = 0;
        while $part < N {
            parts[$part] = $value;
            $part += 1;
        }
        Wide(parts)
    }};
}

impl<S: Simd, const N: usize> Wide<S, N> {
    #[inline(always)]
    pub fn splat(simd: S, value: [f32; N]) -> Self {
        by_part!(simd, i => S::f32s::splat(simd, value[i]))
    }

    #[inline(always)]
    pub fn load(simd: S, block: &[Lanes; N], first: usize) -> Self {
        by_part!(simd, i => block[i].load(simd, first))
    }

    #[inline(always)]
    pub fn store(self, block: &mut [Lanes; N], first: usize) {
        for (part, lanes) in self.0.iter().zip(block) {
            part.store_slice(&mut lanes.0[first..][..S::f32s::LEN]);
        }
    }

    #[inline(always)]
    pub fn simd(self) -> S {
        self.0[0].token()
    }

    /// `self * factor + addend`.
    #[inline(always)]
    pub fn mul_add(self, factor: S::f32s, addend: Self) -> Self {
        by_part!(self.simd(), i => self.0[i].mul_add(factor, addend.0[i]))
    }

    #[inline(always)]
    pub fn times(self, factor: S::f32s) -> Self {
        by_part!(self.simd(), i => self.0[i] * factor)
    }

    /// Exact at both ends.
    #[inline(always)]
    pub fn lerp(self, to: Self, t: S::f32s) -> Self {
        to.mul_add(t, self.times(-t + 1.0))
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> S::f32s {
        let mut sum = self.0[0] * other.0[0];
        for i in 1..N {
            sum = self.0[i].mul_add(other.0[i], sum);
        }
        sum
    }

    #[inline(always)]
    pub fn length(self) -> S::f32s {
        self.dot(self).sqrt()
    }

    #[inline(always)]
    pub fn normalize(self) -> Self {
        self.times(self.length().recip())
    }

    /// `self` in the lanes that `mask` has, and `other` in the rest.
    #[inline(always)]
    pub fn only_where(self, mask: S::mask32s, other: Self) -> Self {
        by_part!(self.simd(), i => mask.select(self.0[i], other.0[i]))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl<S: Simd, const N: usize> $name for Wide<S, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                by_part!(self.simd(), i => self.0[i].$method(other.0[i]))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
