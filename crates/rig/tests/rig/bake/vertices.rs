//! Reads baked vertices back, going by the documented layout alone.

use throng_rig::VertexFormat;
use throng_rig::glam::{UVec3, Vec2, Vec2Swizzles, Vec4};
use throng_rig::internal::{BakedMorphTarget, LEFT_HANDED};

use super::*;

#[derive(Debug)]
pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub tangent: Vec4,
    pub uv: Vec2,
    pub flags: u32,
    /// Palette entries and their weights.
    pub pulls: Vec<(u32, f32)>,
}

fn floats(words: &[u32]) -> Vec3 {
    [0, 1, 2].map(|axis| f32::from_bits(words[axis])).into()
}

pub fn read_vertex(rig: &Rig, mesh: usize, index: usize) -> Vertex {
    let (words, mesh) = (&rig.data().geometry.words, &rig.data().geometry.meshes[mesh]);
    let others = mesh.influence_count as usize - 1;
    let (vertices, influences) =
        (&words[mesh.vertex_address as usize..], &words[mesh.influence_address as usize..]);
    let (position, entry, [normal, tangent], flags, uv, mut pulls): (_, _, _, _, _, Vec<_>);
    if rig.data().options.vertices == VertexFormat::Packed {
        let [xy, z, frame, st] = vertices.as_chunks().0[index];
        let steps = UVec3::new(xy & 0xffff, xy >> 16, z & 0xffff).as_vec3();
        position = mesh.position_origin + steps * mesh.position_step;
        uv = mesh.uv_origin + Vec2::new((st & 0xffff) as f32, (st >> 16) as f32) * mesh.uv_step;
        (entry, flags, [normal, tangent]) = (z >> 16, frame >> 30, unpack_frame(frame));
        let own = influences[index * others..][..others].iter();
        pulls = own.map(|word| (word & 0xffff, (word >> 16) as f32 / 65535.0)).collect();
    } else {
        let own = &vertices[16 * index..];
        [position, normal, tangent] = [0, 4, 8].map(|at| floats(&own[at..]));
        (entry, flags, uv) = (own[3], own[7], floats(&own[12..]).truncate());
        let own = influences[2 * index * others..][..2 * others].chunks(2);
        pulls = own.map(|pair| (pair[0], f32::from_bits(pair[1]))).collect();
    }
    pulls.insert(0, (entry, 1.0 - pulls.iter().map(|pull| pull.1).sum::<f32>()));
    let tangent = tangent.extend(if flags & LEFT_HANDED == 0 { 1.0 } else { -1.0 });
    Vertex { position, normal, tangent, uv, flags, pulls }
}

fn unpack_frame(word: u32) -> [Vec3; 2] {
    let e = Vec2::new((word & 1023) as f32, (word >> 10 & 1023) as f32) - 511.0;
    let z = 511.0 - e.abs().element_sum();
    let normal =
        if z >= 0.0 { e } else { (511.0 - e.yx().abs()) * e.signum() }.extend(z).normalize();
    // glam builds the same basis.
    let (a, b) = normal.any_orthonormal_pair();
    let d = (word >> 20 & 1023) as f32 / 256.0;
    let y = if d < 3.0 { 1.0 - (d - 1.0).abs() } else { d - 4.0 };
    [normal, (((d - 2.0).abs() - 1.0) * a + y * b).normalize()]
}

/// What `target` adds to the position and the normal of a vertex.
pub fn read_delta(rig: &Rig, target: &BakedMorphTarget, vertex: u32) -> [Vec3; 2] {
    if !target.vertices.contains(&vertex) {
        return [Vec3::ZERO; 2];
    }
    let words = &rig.data().geometry.words;
    let block = (target.table_address + (vertex - target.vertices.start) / 32 * 2) as usize;
    let (moved, bit) = (words[block], 1 << (vertex % 32));
    let (first, rank) = (words[block + 1] as usize, (moved & (bit - 1)).count_ones() as usize);
    if moved & bit == 0 {
        [Vec3::ZERO; 2]
    } else if rig.data().options.vertices == VertexFormat::Packed {
        let [xy, z, normal, _] = words[first..].as_chunks().0[rank];
        let position = Vec3::from([xy, xy >> 16, z].map(|field| f32::from(field as i16)));
        let normal = Vec3::from([22, 12, 2].map(|shift| ((normal << shift) as i32 >> 22) as f32));
        [position / 32767.0 * target.position_scale, normal / 511.0 * target.direction_scale]
    } else {
        [0, 4].map(|at| floats(&words[first + 12 * rank + at..]))
    }
}

/// The triangles of one level of detail.
pub fn read_triangles(rig: &Rig, mesh: usize, level: usize) -> Vec<[u32; 3]> {
    let geometry = &rig.data().geometry;
    let runs = geometry.meshes[mesh].lods[level].iter().map(|subset| &subset.indices);
    let runs = runs.map(|run| &geometry.indices[run.start as usize..run.end as usize]);
    runs.flat_map(|indices| indices.as_chunks().0).copied().collect()
}
