//! Writing deformed vertices to a buffer, for a vertex shader that cannot change.

use std::collections::BTreeMap;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use throng_rig::internal::Stamp;
use throng_rig::{CharacterId, MaterialId, MeshId};
use throng_shaders::Stage;
use wgpu::BufferUsages;

use crate::device::{Buffer, Kernel};
use crate::records::WORKGROUP;
use crate::{GpuCrowd, GpuError, Posing};

/// A morphed and skinned vertex, in model space.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
#[non_exhaustive]
pub struct DeformedVertex {
    /// Where it is.
    pub position: [f32; 3],
    /// Of unit length.
    pub normal: [f32; 3],
    /// Of unit length, and then `w`: the bitangent is `w * normal × tangent`.
    pub tangent: [f32; 4],
    /// Texture coordinates.
    pub uv: [f32; 2],
    /// Linear RGBA; white if the mesh has no colours.
    pub color: [f32; 4],
}

/// Ordinary vertex and index buffers for some characters, which [`GpuCrowd::deform`] fills.
#[derive(Debug)]
pub struct DeformTarget {
    maker: Stamp,
    /// Each with the vertex at which it starts.
    characters: Vec<(CharacterId, u32)>,
    vertices: Buffer,
    indices: Buffer,
    parts: Vec<DeformedPart>,
    /// By page.
    dispatches: BTreeMap<u32, Dispatch>,
}

/// One subset of one mesh of one character in a [`DeformTarget`], at full detail.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeformedPart {
    /// Whose it is.
    pub character: CharacterId,
    /// The mesh.
    pub mesh: MeshId,
    /// One of the rig's, or `None` for the default material.
    pub material: Option<MaterialId>,
    /// For `draw_indexed`.
    pub indices: Range<u32>,
    /// For `draw_indexed`: where the mesh's vertices start.
    pub base_vertex: i32,
}

#[derive(Debug)]
struct Dispatch {
    /// A slot and a first vertex for each character.
    orders: Vec<[u32; 2]>,
    palettes: wgpu::Buffer,
    bound: (wgpu::ComputePipeline, wgpu::BindGroup),
    vertex_count: u32,
}

impl DeformTarget {
    /// [`DeformedVertex`]es: each mesh of each character, in order. It can be a vertex buffer, a
    /// storage buffer or the source of a copy.
    pub fn vertices(&self) -> &wgpu::Buffer {
        self.vertices.raw()
    }

    /// 32-bit indices.
    pub fn indices(&self) -> &wgpu::Buffer {
        self.indices.raw()
    }

    /// What to draw.
    pub fn parts(&self) -> &[DeformedPart] {
        &self.parts
    }
}

/// # Deforming into a buffer
impl GpuCrowd {
    /// Makes buffers for the vertices of `characters`.
    ///
    /// # Errors
    /// If a character was not in the frame last prepared, or their vertices do not fit one binding.
    /// Always with [`Posing::Cpu`].
    pub fn deform_target(&mut self, characters: &[CharacterId]) -> Result<DeformTarget, GpuError> {
        if self.options.posing == Posing::Cpu {
            return Err(GpuError::NeedsCompute);
        }
        let size = size_of::<DeformedVertex>() as u64;
        // An invocation for each vertex has to fit one dispatch too.
        let limit = self.gpu.max_binding.min(u64::from(u16::MAX) * u64::from(WORKGROUP) * size);
        let (mut starts, mut parts, mut indices) = (Vec::new(), Vec::new(), Vec::new());
        let mut first_indices = BTreeMap::new();
        let mut end = 0;
        for &character in characters {
            let rig = self.mirror.pages[&self.mirror.seat_of(character)?.page].rig;
            let geometry = &self.mirror.libraries[&rig].rig.data().geometry;
            let first = *first_indices.entry(rig).or_insert_with(|| {
                indices.push(&geometry.indices[..]);
                indices.iter().rev().skip(1).map(|earlier| earlier.len() as u32).sum::<u32>()
            });
            starts.push((character, end as u32));
            for (index, mesh) in geometry.meshes.iter().enumerate() {
                parts.extend(mesh.lods[0].iter().map(|subset| DeformedPart {
                    character,
                    mesh: MeshId::new(index),
                    material: subset.material,
                    indices: first + subset.indices.start..first + subset.indices.end,
                    base_vertex: end as i32,
                }));
                end += u64::from(mesh.vertex_count);
            }
        }
        let what = "deformed vertices of one target";
        if end * size > limit {
            return Err(GpuError::TooLarge { what, needed: end * size, limit });
        }
        let usage = BufferUsages::STORAGE | BufferUsages::VERTEX;
        Ok(DeformTarget {
            maker: self.stamp,
            characters: starts,
            vertices: Buffer::zeroed(what, end * size, usage, &mut self.gpu)?,
            indices: Buffer::filled(
                "target indices",
                &indices,
                BufferUsages::INDEX,
                &mut self.gpu,
            )?,
            parts,
            dispatches: BTreeMap::new(),
        })
    }

    /// Fills `target` with this frame's vertices, after [`record`](Self::record). It runs the WGSL
    /// that [`wgsl`](crate::wgsl) gives a vertex shader.
    ///
    /// # Errors
    /// If one of its characters has been despawned, or another `GpuCrowd` made it.
    pub fn deform(
        &mut self,
        target: &mut DeformTarget,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), GpuError> {
        if target.maker != self.stamp {
            return Err(GpuError::ForeignTarget);
        }
        let mut by_page = BTreeMap::<_, Vec<_>>::new();
        for &(character, start) in &target.characters {
            let seat = self.mirror.seat_of(character)?;
            by_page.entry(seat.page).or_default().push([seat.slot, start]);
        }
        let mut old = std::mem::take(&mut target.dispatches);
        for (id, orders) in by_page {
            let palettes = self.mirror.pages[&id].palettes.raw();
            let kept =
                old.remove(&id).filter(|old| old.orders == orders && old.palettes == *palettes);
            let dispatch = match kept {
                Some(dispatch) => Some(dispatch),
                None => self.dispatch(id, orders, target.vertices())?,
            };
            target.dispatches.extend(dispatch.map(|dispatch| (id, dispatch)));
        }

        let descriptor =
            wgpu::ComputePassDescriptor { label: Some("throng deform"), timestamp_writes: None };
        let mut pass = encoder.begin_compute_pass(&descriptor);
        for Dispatch { orders, bound, vertex_count, .. } in target.dispatches.values() {
            pass.set_pipeline(&bound.0);
            pass.set_bind_group(0, &bound.1, &[]);
            pass.dispatch_workgroups(
                (orders.len() as u32 * vertex_count).div_ceil(WORKGROUP),
                1,
                1,
            );
        }
        Ok(())
    }

    /// `None` for a rig with no vertices.
    fn dispatch(
        &mut self,
        page: u32,
        orders: Vec<[u32; 2]>,
        output: &wgpu::Buffer,
    ) -> Result<Option<Dispatch>, GpuError> {
        let (gpu, page) = (&mut self.gpu, &self.mirror.pages[&page]);
        let library = self.mirror.libraries.get_mut(&page.rig).ok_or(GpuError::NotPrepared)?;
        let vertex_count = library.rig.meshes().map(|mesh| mesh.vertex_count() as u32).sum();
        if vertex_count == 0 {
            return Ok(None);
        }
        let body = library.figure.embody(gpu)?;
        let list = gpu.upload("orders", &[orders.as_flattened()], BufferUsages::STORAGE)?;
        let palettes = page.palettes.raw();
        let buffers = [body.meshes.raw(), body.geometry.raw(), palettes, &list, output];
        let bound = gpu.bind(&Kernel::new(Stage::Deform), &buffers.map(Clone::clone));
        Ok(Some(Dispatch { orders, palettes: palettes.clone(), bound, vertex_count }))
    }
}
