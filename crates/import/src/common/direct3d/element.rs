//! The elements of a Direct3D 9 vertex declaration.

use glam::Vec4;
use half::f16;

use crate::common::{Fault, Result};

/// One attribute of a vertex.
#[derive(Clone, Copy)]
pub(crate) struct Element {
    /// In bytes from the start of the vertex.
    pub(crate) offset: usize,
    pub(crate) encoding: Encoding,
    pub(crate) usage: Usage,
}

/// What an element is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Usage {
    Position,
    BlendWeights,
    BlendIndices,
    Normal,
    TexCoord,
    Tangent,
    Binormal,
    Color,
    Other,
}

impl Usage {
    /// From a `D3DDECLUSAGE`, and the number of the set. A mesh has room for the first set only.
    pub(crate) fn from_code(code: u32, set: u32) -> Self {
        match (code, set) {
            (0, 0) => Self::Position,
            (1, 0) => Self::BlendWeights,
            (2, 0) => Self::BlendIndices,
            (3, 0) => Self::Normal,
            (5, 0) => Self::TexCoord,
            (6, 0) => Self::Tangent,
            (7, 0) => Self::Binormal,
            (10, 0) => Self::Color,
            _ => Self::Other,
        }
    }
}

/// How an element is stored: the width in bits of each component, from the lowest bit up.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Encoding(Number, &'static [u32]);

#[derive(Clone, Copy, PartialEq)]
enum Number {
    Float,
    Unsigned,
    Signed,
    /// From 0 to 1.
    Unorm,
    /// From -1 to 1.
    Snorm,
    /// As `Unorm`, with blue first.
    Bgra,
}

impl Encoding {
    pub(crate) const COLOR: Self = Self(Number::Bgra, &[8; 4]);

    /// From one to four 32-bit floats.
    pub(crate) fn floats(count: usize) -> Self {
        Self(Number::Float, &[32; 4][..count])
    }

    /// From a `D3DDECLTYPE`, or 32 plus one of the `DXGI_FORMAT`s that SDKMESH adds.
    pub(crate) fn from_code(code: u32) -> Result<Self> {
        Ok(match code {
            0..=3 => Self::floats(code as usize + 1),
            4 => Self::COLOR,
            5 => Self(Number::Unsigned, &[8; 4]),
            6 => Self(Number::Signed, &[16; 2]),
            7 => Self(Number::Signed, &[16; 4]),
            8 => Self(Number::Unorm, &[8; 4]),
            9 => Self(Number::Snorm, &[16; 2]),
            10 => Self(Number::Snorm, &[16; 4]),
            11 => Self(Number::Unorm, &[16; 2]),
            12 => Self(Number::Unorm, &[16; 4]),
            13 => Self(Number::Unsigned, &[10; 3]),
            14 | 221 => Self(Number::Snorm, &[10; 3]),
            15 => Self(Number::Float, &[16; 2]),
            16 => Self(Number::Float, &[16; 4]),
            56 => Self(Number::Unorm, &[10, 10, 10, 2]),
            58 => Self(Number::Float, &[11, 11, 10]),
            63 => Self(Number::Snorm, &[8; 4]),
            _ => return Err(Fault::malformed("the type of a vertex element", code)),
        })
    }

    pub(crate) fn components(self) -> usize {
        self.1.len()
    }

    pub(crate) fn bytes(self) -> usize {
        self.1.iter().sum::<u32>().div_ceil(8) as usize
    }

    /// Whether it has no sign, so that a direction is stored with 0 at one half.
    pub(crate) fn is_biased(self) -> bool {
        matches!(self, Self(Number::Unorm | Number::Bgra, _) | Self(Number::Float, [11, ..]))
    }

    /// The same bits as whole numbers in the order stored, which is how bone indices are meant.
    pub(crate) fn unnormalised(self) -> Self {
        match self.0 {
            Number::Unorm | Number::Bgra => Self(Number::Unsigned, self.1),
            _ => self,
        }
    }

    /// The value at the start of `bytes`. Absent components are those of (0, 0, 0, 1).
    pub(crate) fn decode(self, bytes: &[u8]) -> Vec4 {
        let mut padded = [0; 16];
        padded[..self.bytes()].copy_from_slice(&bytes[..self.bytes()]);
        let mut bits = u128::from_le_bytes(padded);
        let mut value = [0.0, 0.0, 0.0, 1.0];
        for (component, &width) in value.iter_mut().zip(self.1) {
            let largest = u32::MAX >> (32 - width);
            let unsigned = bits as u32 & largest;
            let signed = (unsigned << (32 - width)).cast_signed() >> (32 - width);
            *component = match (self.0, width) {
                (Number::Float, 32) => f32::from_bits(unsigned),
                (Number::Float, 16) => f16::from_bits(unsigned as u16).into(),
                // A half without its sign and the end of its mantissa.
                (Number::Float, _) => f16::from_bits((unsigned << (15 - width)) as u16).into(),
                (Number::Unsigned, _) => unsigned as f32,
                (Number::Signed, _) => signed as f32,
                (Number::Unorm | Number::Bgra, _) => unsigned as f32 / largest as f32,
                (Number::Snorm, _) => (signed as f32 / (largest / 2) as f32).max(-1.0),
            };
            bits >>= width;
        }
        if self.0 == Number::Bgra {
            value.swap(0, 2);
        }
        value.into()
    }
}
