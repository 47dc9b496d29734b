//! Reading a mesh back from its baked words. `baked/geometry.rs` gives the layout.

use glam::{IVec2, IVec3, UVec3, Vec2Swizzles, Vec3};

use crate::VertexFormat;
use crate::baked::{BakedMesh, BakedMorphTarget, MIRRORED_AT_REST};

/// A vertex in bind space.
pub(super) struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    /// The palette entry of its heaviest influence.
    pub entry: usize,
    pub is_mirrored_at_rest: bool,
}

/// One mesh's words.
#[derive(Clone, Copy)]
pub(super) struct Streams<'a> {
    pub words: &'a [u32],
    pub mesh: &'a BakedMesh,
    pub format: VertexFormat,
}

impl Streams<'_> {
    pub fn vertex(self, index: usize) -> Vertex {
        let words = &self.words[self.mesh.vertex_address as usize..];
        let (position, normal, entry, flags) = match self.format {
            VertexFormat::Packed => {
                let [xy, z_entry, frame, _] = words.as_chunks().0[index];
                let steps = UVec3::new(xy & 0xffff, xy >> 16, z_entry & 0xffff).as_vec3();
                let position = self.mesh.position_origin + steps * self.mesh.position_step;
                (position, octahedral(frame), z_entry >> 16, frame >> 30)
            }
            VertexFormat::Full => {
                let words = &words[16 * index..];
                (floats(words), floats(&words[4..]), words[3], words[7])
            }
        };
        let is_mirrored_at_rest = flags & MIRRORED_AT_REST != 0;
        Vertex { position, normal, entry: entry as usize, is_mirrored_at_rest }
    }

    /// The palette entry and the weight of each influence after the heaviest.
    pub fn lesser_influences(self, index: usize) -> impl Iterator<Item = (usize, f32)> {
        let count = self.mesh.influence_count as usize - 1;
        let words = &self.words[self.mesh.influence_address as usize..];
        (index * count..(index + 1) * count).map(move |at| match self.format {
            VertexFormat::Packed => {
                (words[at] as usize & 0xffff, (words[at] >> 16) as f32 / 65535.)
            }
            VertexFormat::Full => (words[2 * at] as usize, f32::from_bits(words[2 * at + 1])),
        })
    }

    pub fn morph(self, target: &BakedMorphTarget, weight: f32, vertices: &mut [Vertex]) {
        let table = self.words[target.table_address as usize..].as_chunks().0;
        let span = &mut vertices[target.vertices.start as usize..target.vertices.end as usize];
        for (block, &[moved, address]) in span.chunks_mut(32).zip(table) {
            let block = block.iter_mut().enumerate().filter(|(bit, _)| moved >> bit & 1 != 0);
            for (rank, (_, vertex)) in block.enumerate() {
                let [position, normal] = self.delta(target, &self.words[address as usize..], rank);
                vertex.position += position * weight;
                vertex.normal += normal * weight;
            }
        }
    }

    /// The change of position and of normal in delta number `index` of `words`.
    fn delta(self, target: &BakedMorphTarget, words: &[u32], index: usize) -> [Vec3; 2] {
        match self.format {
            VertexFormat::Packed => {
                let [xy, z, normal, _] = words.as_chunks().0[index].map(u32::cast_signed);
                let position: IVec3 = IVec3::new(xy << 16, xy, z << 16) >> 16;
                let normal: IVec3 = IVec3::new(normal << 22, normal << 12, normal << 2) >> 22;
                [
                    position.as_vec3() / 32767.0 * target.position_scale,
                    normal.as_vec3() / 511.0 * target.direction_scale,
                ]
            }
            VertexFormat::Full => [0, 4].map(|offset| floats(&words[12 * index + offset..])),
        }
    }
}

fn floats(words: &[u32]) -> Vec3 {
    [0, 1, 2].map(|axis| f32::from_bits(words[axis])).into()
}

/// The unit normal in a frame word.
fn octahedral(frame: u32) -> Vec3 {
    let point = IVec2::new(frame as i32 & 1023, (frame >> 10) as i32 & 1023) - 511;
    let z = 511 - point.abs().element_sum();
    let folded = (511 - point.yx().abs()) * (point.signum() | 1);
    (if z >= 0 { point } else { folded }).extend(z).as_vec3().normalize()
}
