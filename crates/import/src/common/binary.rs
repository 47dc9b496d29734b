//! Little-endian values from a file that may lie about its own size.

use std::fmt::Display;

use super::{Fault, Result};
use crate::Location;

/// A position in a file. Each read says `what` it expects, such as "a vertex count", for the
/// error that it gives when the file has something else.
#[derive(Clone)]
pub(crate) struct Reader<'a> {
    file: &'a [u8],
    offset: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(file: &'a [u8]) -> Self {
        Self { file, offset: 0 }
    }

    pub(crate) fn offset(&self) -> usize {
        self.offset
    }

    pub(crate) fn remaining(&self) -> usize {
        self.file.len() - self.offset
    }

    /// An error at the current offset.
    pub(crate) fn malformed(&self, expected: impl Display, found: impl Display) -> Fault {
        Fault::malformed(expected, found).at(Location::Offset(self.offset))
    }

    /// Another reader of the same file, `offset` bytes from its start.
    pub(crate) fn at(&self, offset: u64, what: &str) -> Result<Self> {
        match usize::try_from(offset) {
            Ok(offset) if offset <= self.file.len() => Ok(Self { file: self.file, offset }),
            _ => Err(self.malformed(
                format_args!("{what} within the file's {} bytes", self.file.len()),
                format_args!("offset {offset}"),
            )),
        }
    }

    pub(crate) fn bytes(&mut self, length: usize, what: &str) -> Result<&'a [u8]> {
        let Some(bytes) = self.file[self.offset..].get(..length) else {
            return Err(self.malformed(
                format_args!("{what} ({length} bytes)"),
                format_args!("the end of the file after {}", self.remaining()),
            ));
        };
        self.offset += length;
        Ok(bytes)
    }

    pub(crate) fn array<const N: usize>(&mut self, what: &str) -> Result<[u8; N]> {
        let mut array = [0; N];
        array.copy_from_slice(self.bytes(N, what)?);
        Ok(array)
    }

    pub(crate) fn u8(&mut self, what: &str) -> Result<u8> {
        self.array(what).map(u8::from_le_bytes)
    }

    pub(crate) fn u16(&mut self, what: &str) -> Result<u16> {
        self.array(what).map(u16::from_le_bytes)
    }

    pub(crate) fn u32(&mut self, what: &str) -> Result<u32> {
        self.array(what).map(u32::from_le_bytes)
    }

    pub(crate) fn i32(&mut self, what: &str) -> Result<i32> {
        self.array(what).map(i32::from_le_bytes)
    }

    pub(crate) fn u64(&mut self, what: &str) -> Result<u64> {
        self.array(what).map(u64::from_le_bytes)
    }

    /// A finite number.
    pub(crate) fn f32(&mut self, what: &str) -> Result<f32> {
        let start = self.clone();
        let value = f32::from_le_bytes(self.array(what)?);
        if value.is_finite() { Ok(value) } else { Err(start.malformed(what, value)) }
    }

    /// `N` finite numbers.
    pub(crate) fn f32s<const N: usize>(&mut self, what: &str) -> Result<[f32; N]> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = self.f32(what)?;
        }
        Ok(values)
    }

    /// Reads a `u32`, and checks it with [`Self::below`].
    pub(crate) fn index(&mut self, count: usize, what: &str) -> Result<usize> {
        self.clone().below(self.u32(what)?.into(), count, what)
    }

    /// Checks that `value`, which is stored at the current offset, is less than `bound`.
    pub(crate) fn below(&self, value: u64, bound: usize, what: &str) -> Result<usize> {
        let checked = usize::try_from(value).ok().filter(|&value| value < bound);
        checked.ok_or_else(|| self.malformed(format_args!("{what} below {bound}"), value))
    }

    /// The bytes from an earlier position to this one.
    pub(crate) fn since(&self, start: &Self) -> &'a [u8] {
        &self.file[start.offset..self.offset]
    }

    /// Reads a `u32` count of `items`, and checks it with [`Self::fits`].
    pub(crate) fn count(&mut self, item_bytes: usize, items: &str) -> Result<usize> {
        let count = self.u32(items)?;
        self.fits(count.into(), item_bytes, items)
    }

    /// Checks that the rest of the file can hold `count` `items` of at least `item_bytes` each,
    /// which makes the count safe to allocate for.
    pub(crate) fn fits(&self, count: u64, item_bytes: usize, items: &str) -> Result<usize> {
        let room = self.remaining() / item_bytes.max(1);
        usize::try_from(count).ok().filter(|&count| count <= room).ok_or_else(|| {
            self.malformed(format_args!("{count} {items}"), format_args!("room for only {room}"))
        })
    }
}
