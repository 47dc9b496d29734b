//! A mesh's submeshes and buffers.

use glam::Vec4;
use throng_rig::model::{Influence, MaterialId, Mesh, Subset};

use crate::Limit;
use crate::common::binary::Reader;
use crate::common::direct3d::linear_rgba;
use crate::common::direct3d::reuse::Allowance;
use crate::common::geometry::wind_with_normals;
use crate::common::{Context, Result};

const SUBMESH_BYTES: usize = 20;
const INDEX_BYTES: usize = 2;
const VERTEX_BYTES: usize = 52;
const SKINNING_BYTES: usize = 32;

/// Items that lie within the file and are yet to be read.
struct Buffer<'a> {
    start: Reader<'a>,
    count: usize,
}

impl<'a> Buffer<'a> {
    fn read(reader: &mut Reader<'a>, item_bytes: usize, items: &str) -> Result<Self> {
        let count = reader.count(item_bytes, items)?;
        let start = reader.clone();
        reader.bytes(count * item_bytes, items)?;
        Ok(Self { start, count })
    }

    fn read_list(reader: &mut Reader<'a>, item_bytes: usize, items: &str) -> Result<Vec<Self>> {
        (0..reader.count(4, "buffers")?).map(|_| Self::read(reader, item_bytes, items)).collect()
    }
}

pub(super) struct Buffers<'a> {
    submeshes: Buffer<'a>,
    indices: Vec<Buffer<'a>>,
    vertices: Vec<Buffer<'a>>,
    /// Empty, or one to match each of `vertices`.
    skinning: Vec<Buffer<'a>>,
}

impl<'a> Buffers<'a> {
    pub(super) fn read(reader: &mut Reader<'a>, cx: &mut Context) -> Result<Self> {
        let submeshes = Buffer::read(reader, SUBMESH_BYTES, "submeshes")?;
        let indices = Buffer::read_list(reader, INDEX_BYTES, "indices")?;
        let vertices = Buffer::read_list(reader, VERTEX_BYTES, "vertices")?;
        cx.claim(Limit::Vertices, vertices.iter().map(|buffer| buffer.count).sum())?;

        let start = reader.clone();
        let skinning = Buffer::read_list(reader, SKINNING_BYTES, "skinning vertices")?;
        if !skinning.is_empty() && skinning.len() != vertices.len() {
            let expected = format!("0 or {} skinning buffers", vertices.len());
            return Err(start.malformed(expected, skinning.len()));
        }
        if let Some((skin, plain)) =
            skinning.iter().zip(&vertices).find(|(a, b)| a.count != b.count)
        {
            let expected = format!("{} skinning vertices", plain.count);
            return Err(skin.start.malformed(expected, skin.count));
        }
        Ok(Self { submeshes, indices, vertices, skinning })
    }

    /// One mesh, with the vertex buffers end to end and a subset for each submesh.
    pub(super) fn to_mesh(
        &self,
        name: String,
        materials: &[MaterialId],
        allowance: &mut Allowance,
        cx: &mut Context,
    ) -> Result<Mesh> {
        let mut mesh = Mesh::new(name, Vec::new(), Vec::new());
        let mut bases = Vec::with_capacity(self.vertices.len());
        for Buffer { start, count } in &self.vertices {
            bases.push(mesh.positions.len() as u32);
            let reader = &mut start.clone();
            (0..*count).try_for_each(|_| read_vertex(reader, &mut mesh))?;
        }
        if mesh.colors.iter().all(|&color| color == Vec4::ONE) {
            mesh.colors = Vec::new();
        }

        let reader = &mut self.submeshes.start.clone();
        for _ in 0..self.submeshes.count {
            let material = reader.index(materials.len().max(1), "a material index")?;
            let indices = &self.indices[reader.index(self.indices.len(), "an index buffer")?];
            let buffer = reader.index(self.vertices.len(), "a vertex buffer")?;
            let first = reader.index(indices.count + 1, "a first index")?;
            let triangles = reader.index((indices.count - first) / 3 + 1, "a triangle count")?;
            allowance.spend(3 * triangles * INDEX_BYTES)?;
            cx.claim(Limit::Triangles, triangles)?;

            let (start, vertices) = (mesh.indices.len() as u32, self.vertices[buffer].count);
            let indices = &mut indices.start.clone();
            indices.bytes(first * INDEX_BYTES, "indices")?;
            for _ in 0..3 * triangles {
                let place = indices.clone();
                let index = indices.u16("a vertex index")?;
                place.below(index.into(), vertices, "a vertex index")?;
                mesh.indices.push(bases[buffer] + u32::from(index));
            }
            let end = mesh.indices.len() as u32;
            mesh.subsets.push(Subset::new(start..end, materials.get(material).copied()));
        }
        wind_with_normals(&mut mesh);
        Ok(mesh)
    }

    /// Four for each vertex, if the mesh has skinning buffers.
    pub(super) fn influences(&self, bones: usize) -> Result<Option<Vec<Influence>>> {
        let mut influences = Vec::new();
        for Buffer { start, count } in &self.skinning {
            let indices = &mut start.clone();
            for _ in 0..*count {
                let mut weights = indices.clone();
                weights.bytes(16, "bone indices")?;
                for _ in 0..4 {
                    let weight = weights.f32("a weight")?.max(0.0);
                    // An unused slot may hold anything.
                    let index = match weight > 0.0 {
                        true => indices.index(bones, "a bone index")? as u32,
                        false => indices.u32("a bone index").map(|_| 0)?,
                    };
                    influences.push(Influence { index, weight });
                }
                *indices = weights;
            }
        }
        Ok((!self.skinning.is_empty()).then_some(influences))
    }
}

fn read_vertex(reader: &mut Reader, mesh: &mut Mesh) -> Result<()> {
    mesh.positions.push(reader.f32s("a position")?.into());
    mesh.normals.push(reader.f32s("a normal")?.into());
    // A tangent is NaN where its triangle has no area in the texture. Baking mends a zero one.
    let bits: [u8; 16] = reader.array("a tangent")?;
    let tangent =
        Vec4::from_array(std::array::from_fn(|i| f32::from_le_bytes(bits.as_chunks().0[i])));
    let hand = if tangent.w < 0.0 { -1.0 } else { 1.0 };
    mesh.tangents.push(tangent.truncate().normalize_or_zero().extend(hand));
    let color: [u8; 4] = reader.array("a colour")?;
    mesh.colors.push(match color {
        [255, 255, 255, 255] => Vec4::ONE,
        _ => linear_rgba(Vec4::from(color.map(f32::from)) / 255.0),
    });
    mesh.uvs.push(reader.f32s("a texture coordinate")?.into());
    Ok(())
}
