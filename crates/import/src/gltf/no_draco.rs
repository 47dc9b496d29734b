//! What takes the place of the Draco decoder when its feature is off.

use super::buffers::Buffers;
use super::document::{self, Accessor};
use crate::common::{Context, Fault, Result};

/// No value of this type can be made.
pub(super) struct Draco<'a>(&'a std::convert::Infallible);

impl Draco<'_> {
    pub fn decode(
        _: &document::Draco,
        _: Option<usize>,
        _: &Buffers,
        _: &mut Context,
    ) -> Result<Self> {
        Err(Fault::unsupported(
            "KHR_draco_mesh_compression, in this build,",
            "turn on the `draco` feature of throng-import, or export without Draco compression",
        ))
    }

    pub fn vertex_count(&self) -> usize {
        match *self.0 {}
    }

    pub fn indices(&self) -> Vec<u32> {
        match *self.0 {}
    }

    pub fn attribute<T: From<[f32; N]>, const N: usize>(
        &self,
        _: &str,
        _: &Accessor,
        _: &mut Context,
    ) -> Result<Option<Vec<T>>> {
        match *self.0 {}
    }
}
