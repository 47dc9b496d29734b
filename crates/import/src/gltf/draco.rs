//! `KHR_draco_mesh_compression`: a primitive whose triangles and vertices are one packed stream.

use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};

use super::accessor::Layout;
use super::buffers::Buffers;
use super::document::{self, Accessor, Attributes};
use crate::Limit;
use crate::common::{Context, Fault, Result};

/// A decoded stream.
pub(super) struct Draco<'a> {
    mesh: draco_core::Mesh,
    /// The stream's own number for each attribute that it holds.
    ids: &'a Attributes,
}

impl<'a> Draco<'a> {
    /// `corners` is the length that the primitive gives for its indices, if it gives one.
    pub fn decode(
        source: &'a document::Draco,
        corners: Option<usize>,
        buffers: &Buffers,
        cx: &mut Context,
    ) -> Result<Self> {
        let bytes = buffers.view(source.buffer_view, cx)?;
        let limits = DecodeLimits::default()
            .with_max_points(cx.limits().vertices as u64)
            .with_max_faces(cx.limits().triangles.min(corners.unwrap_or(usize::MAX)) as u64)
            .with_max_decoded_bytes(cx.limits().bytes as u64);
        let mut mesh = draco_core::Mesh::new();
        MeshDecoder::new()
            .decode(&mut DecoderBuffer::new(bytes).with_limits(limits), &mut mesh)
            .map_err(|error| Fault::malformed("a Draco mesh within the limits", error))?;
        cx.check(Limit::Vertices, mesh.num_points())?;
        // Many primitives could name one stream, and each would cost this much again.
        let lengths = (0..mesh.num_attributes()).map(|id| mesh.attribute(id).buffer().data().len());
        cx.claim(Limit::Bytes, bytes.len() + lengths.sum::<usize>())?;
        Ok(Self { mesh, ids: &source.attributes })
    }

    pub fn vertex_count(&self) -> usize {
        self.mesh.num_points()
    }

    pub fn indices(&self) -> Vec<u32> {
        self.mesh.faces().as_flattened().iter().map(|point| point.0).collect()
    }

    /// `None` if the attribute is not in the stream. `accessor` says how to take its numbers.
    pub fn attribute<T: From<[f32; N]>, const N: usize>(
        &self,
        name: &str,
        accessor: &Accessor,
        cx: &mut Context,
    ) -> Result<Option<Vec<T>>> {
        let Some(id) = self.ids.get(name) else { return Ok(None) };
        let layout = Layout::of(accessor, N)?;
        let expected = format!("{name} as attribute {} of the Draco mesh, of {N} numbers", id.0);
        let attribute = (self.mesh.attribute_by_unique_id(id.0 as u32))
            .filter(|attribute| usize::from(attribute.num_components()) == N)
            .ok_or_else(|| Fault::malformed(&expected, "no such attribute"))?;
        cx.claim(Limit::Bytes, self.vertex_count().saturating_mul(size_of::<T>()))?;
        let stored = attribute.read_f32s(self.vertex_count(), N);
        if let Some(number) = stored.iter().find(|number| !number.is_finite()) {
            return Err(Fault::malformed(expected, number));
        }
        let convert = |element: &[f32; N]| element.map(|x| layout.meaning(x.into()) as f32).into();
        Ok(Some(stored.as_chunks().0.iter().map(convert).collect()))
    }
}
