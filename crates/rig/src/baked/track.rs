//! How one channel of one joint is stored. `shaders/wgsl/tracks.wgsl` reads the same bits.
//!
//! Every channel is three numbers. A rotation is stored as its stereographic projection,
//! `xyz / (1 + w)`, which needs no square root to undo and has no component to choose.

use bytemuck::{Pod, Zeroable};
use glam::{Quat, UVec3, Vec3};

/// How a track's keys are stored. The value is also the number of words in a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum KeyFormat {
    /// No keys: the value is the track's origin.
    Constant = 0,
    /// Steps from the origin, in 11, 11 and 10 bits from the lowest.
    Coarse = 1,
    /// That word, and a second laid out alike that counts 1024ths of a step.
    Fine = 2,
    /// The three numbers themselves.
    Float = 3,
}

/// The parts of a step that the second word of a [`KeyFormat::Fine`] key counts.
pub const FINE_STEPS: f32 = 1024.0;

/// Where a track's keys are in each row, and how to turn them into values.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct PackedTrack {
    /// The value of a key of zero.
    pub origin: [f32; 3],
    /// From the top: the 8 exponent and 4 leading mantissa bits of the step, 2 bits of format,
    /// and 18 bits of offset in words from the start of a row. A constant's bits are all zero.
    pub bits: u32,
}

impl PackedTrack {
    pub fn constant(value: Vec3) -> Self {
        Self { origin: value.into(), bits: 0 }
    }

    /// A track with keys. `step` is rounded up to one that can be stored.
    pub fn keyed(origin: Vec3, step: f32, format: KeyFormat, offset: u32) -> Self {
        let step = step.to_bits().div_ceil(1 << 19);
        Self { origin: origin.into(), bits: step << 20 | (format as u32) << 18 | offset }
    }

    pub fn step(self) -> f32 {
        f32::from_bits(self.bits >> 20 << 19)
    }

    pub fn format(self) -> KeyFormat {
        use KeyFormat::*;
        [Constant, Coarse, Fine, Float][(self.bits >> 18 & 3) as usize]
    }

    pub fn offset(self) -> usize {
        (self.bits & 0x3_ffff) as usize
    }

    /// This track's value in `row`.
    pub fn decode(self, row: &[u32]) -> Vec3 {
        let word = |index: usize| row[self.offset() + index];
        let fields = |word: u32| UVec3::new(word & 0x7ff, word >> 11 & 0x7ff, word >> 22).as_vec3();
        let steps = match self.format() {
            KeyFormat::Constant => Vec3::ZERO,
            KeyFormat::Coarse => fields(word(0)),
            KeyFormat::Fine => fields(word(0)) + fields(word(1)) / FINE_STEPS,
            KeyFormat::Float => return [0, 1, 2].map(|axis| f32::from_bits(word(axis))).into(),
        };
        Vec3::from(self.origin) + steps * self.step()
    }
}

/// The three numbers that stand for a unit quaternion. They grow without bound as `w` nears -1.
pub fn project_rotation(rotation: Quat) -> Vec3 {
    rotation.xyz() / (1.0 + rotation.w)
}

/// The inverse of [`project_rotation`].
pub fn unproject_rotation(point: Vec3) -> Quat {
    let square = point.length_squared();
    Quat::from_vec4((2.0 * point).extend(1.0 - square) / (1.0 + square))
}
