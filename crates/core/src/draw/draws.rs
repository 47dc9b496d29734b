//! Recording a view's characters into the host's render pass.

use std::fmt;
use std::ops::Range;

use throng_rig::model::Sides;
use throng_rig::{MaterialId, MeshId, RigId};

use super::body::Part;
use super::records::IndirectDraw;
use super::sights::Sight;
use super::{Body, Counts, ViewId};
use crate::{GpuCrowd, GpuError};

/// # Drawing
///
/// Draw after [`record`](Self::record), with a pipeline made from [`wgsl`](crate::wgsl) that has no
/// vertex buffers, a triangle list and counter-clockwise front faces. Each method fails only if the
/// view is stale.
impl GpuCrowd {
    /// The layout of the group that [`wgsl`](crate::wgsl) declares. It takes four storage buffers
    /// and two uniform buffers of the vertex stage, one of them with a dynamic offset.
    pub fn bind_group_layout(&self) -> &wgpu::BindGroupLayout {
        &self.views.layout
    }

    /// Records all of [`draws`](Self::draws) with the pipeline that is set.
    pub fn draw(
        &self,
        view: ViewId,
        pass: &mut wgpu::RenderPass<'_>,
        group: u32,
    ) -> Result<(), GpuError> {
        self.draws(view).map(|draws| draws.for_each(|draw| draw.record(pass, group)))
    }

    /// The view's draws, for a host that sets a pipeline or a material for each.
    pub fn draws(&self, view: ViewId) -> Result<impl Iterator<Item = Draw<'_>> + Clone, GpuError> {
        let has_lod = self.views.has_lod(view)?;
        Ok(self.batches(view)?.flat_map(move |batch| {
            let parts = batch.body.parts.iter().take_while(move |part| has_lod || part.lod == 0);
            (0..).zip(parts).map(move |(number, part)| Draw { batch, part, number })
        }))
    }

    /// The view's characters, for drawing geometry of your own on their joints.
    pub fn batches(
        &self,
        view: ViewId,
    ) -> Result<impl Iterator<Item = Batch<'_>> + Clone, GpuError> {
        self.views.has_lod(view)?;
        Ok(self.mirror.pages.values().filter_map(move |page| {
            let sight = page.sights.by_view.get(&view)?;
            let body = self.mirror.libraries[&page.rig].figure.body();
            Some(Batch { rig: page.rig, slots: page.slot_count(), body, sight })
        }))
    }
}

/// One subset of one mesh at one level of detail, for all the characters of a [`Batch`] that need
/// it. Only the GPU knows how many they are.
#[derive(Clone, Copy)]
pub struct Draw<'a> {
    batch: Batch<'a>,
    part: &'a Part,
    number: u64,
}

impl Draw<'_> {
    /// Whose mesh it is.
    pub fn rig(&self) -> RigId {
        self.batch.rig
    }

    /// The mesh.
    pub fn mesh(&self) -> MeshId {
        self.part.mesh
    }

    /// One of [`Rig::materials`](crate::Rig::materials), or `None` for the default material.
    pub fn material(&self) -> Option<MaterialId> {
        self.part.material
    }

    /// Which faces the material shows.
    pub fn sides(&self) -> Sides {
        self.part.sides
    }

    /// The level of detail: 0 for the full mesh.
    pub fn lod(&self) -> usize {
        self.part.lod
    }

    /// Sets the index buffer and the bind group at `group`, and draws.
    ///
    /// Mirrored characters get their triangles turned over, so the front is counter-clockwise for
    /// them too.
    pub fn record(&self, pass: &mut wgpu::RenderPass<'_>, group: u32) {
        let Batch { body, sight, .. } = self.batch;
        pass.set_index_buffer(body.indices.raw().slice(..), wgpu::IndexFormat::Uint32);
        for (number, offset) in (2 * self.number..).zip(self.part.offsets) {
            pass.set_bind_group(group, &sight.bound.1, &[offset]);
            match &sight.counts {
                Counts::Indirect(draws) => {
                    let at = number * size_of::<IndirectDraw>() as u64;
                    pass.draw_indexed_indirect(draws.raw(), at);
                }
                Counts::Direct(counts) => {
                    let draw = body.indirect_draws[number as usize];
                    let indices = draw.first_index..draw.first_index + draw.index_count;
                    pass.draw_indexed(indices, 0, 0..counts[draw.bin as usize]);
                }
            }
        }
    }
}

impl fmt::Debug for Draw<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Draw")
            .field("rig", &self.rig())
            .field("mesh", &self.mesh())
            .field("material", &self.material())
            .field("lod", &self.lod())
            .finish_non_exhaustive()
    }
}

/// As many characters of one rig as one binding holds, in one view.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    rig: RigId,
    slots: u32,
    body: &'a Body,
    sight: &'a Sight,
}

impl Batch<'_> {
    /// The characters' rig.
    pub fn rig(&self) -> RigId {
        self.rig
    }

    /// Sets the bind group at `group`, and returns the instances to draw.
    ///
    /// Only the first of them are characters in view: the shader has to drop the ones for which
    /// `throng_is_visible` is false. It cannot call the functions that take a vertex.
    pub fn bind(&self, pass: &mut wgpu::RenderPass<'_>, group: u32) -> Range<u32> {
        pass.set_bind_group(group, &self.sight.bound.1, &[0]);
        0..self.slots
    }
}

impl fmt::Debug for Batch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch").field("rig", &self.rig).finish_non_exhaustive()
    }
}
