//! Reading one character's deformed meshes back, for tools and tests.

use throng_rig::internal::{BakedMesh, LEFT_HANDED, MIRRORED_AT_REST, RigData};
use throng_rig::{CharacterId, MeshId, VertexFormat};

use super::DeformedVertex;
use crate::{GpuCrowd, GpuError, Readback};

/// One mesh of one character as the GPU deformed it, at full detail and in model space.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DeformedMesh {
    /// Which of the rig's it is.
    pub mesh: MeshId,
    /// The authored vertices in order, then the copies of those that need a second tangent.
    pub vertices: Vec<DeformedVertex>,
    /// Counter-clockwise from the front, in this pose.
    pub triangles: Vec<[u32; 3]>,
}

/// # Reading meshes back
impl GpuCrowd {
    /// Deforms one character's meshes and copies them out, after [`record`](Self::record).
    ///
    /// # Errors
    /// If the character was not in the frame last prepared, or its vertices do not fit one binding.
    /// Always with [`Posing::Cpu`](crate::Posing::Cpu).
    pub fn read_meshes(
        &mut self,
        character: CharacterId,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<Readback<Vec<DeformedMesh>>, GpuError> {
        let mut target = self.deform_target(&[character])?;
        self.deform(&mut target, encoder)?;
        let page = &self.mirror.pages[&self.mirror.seat_of(character)?.page];
        let rig = self.mirror.libraries[&page.rig].rig.clone();
        let all = [(target.vertices(), 0, target.vertices().size())];
        Readback::start(&mut self.gpu, encoder, &all, move |bytes| {
            let records = bytes.chunks_exact(size_of::<DeformedVertex>());
            let mut vertices = records.map(bytemuck::pod_read_unaligned);
            let meshes = rig.data().geometry.meshes.iter().enumerate().map(|(index, mesh)| {
                let vertices: Vec<_> = vertices.by_ref().take(mesh.vertex_count as usize).collect();
                let triangles = triangles(rig.data(), mesh, &vertices);
                DeformedMesh { mesh: MeshId::new(index), vertices, triangles }
            });
            meshes.collect()
        })
    }
}

/// Baking wound them for the rest pose. Those that this pose mirrors anew are turned over.
fn triangles(rig: &RigData, mesh: &BakedMesh, vertices: &[DeformedVertex]) -> Vec<[u32; 3]> {
    let words = &rig.geometry.words[mesh.vertex_address as usize..];
    let has_flipped = |&vertex: &u32| {
        let flags = match rig.options.vertices {
            VertexFormat::Full => words[16 * vertex as usize + 7],
            _ => words[4 * vertex as usize + 2] >> 30,
        };
        let left_handed_at_rest = (flags & LEFT_HANDED != 0) != (flags & MIRRORED_AT_REST != 0);
        left_handed_at_rest != (vertices[vertex as usize].tangent[3] < 0.0)
    };
    let runs = mesh.lods[0]
        .iter()
        .map(|subset| subset.indices.start as usize..subset.indices.end as usize);
    let baked = runs.flat_map(|run| rig.geometry.indices[run].as_chunks::<3>().0);
    let wind = |&[a, b, c]: &[u32; 3]| {
        if [a, b, c].into_iter().filter(has_flipped).count() >= 2 { [a, c, b] } else { [a, b, c] }
    };
    baked.map(wind).collect()
}
