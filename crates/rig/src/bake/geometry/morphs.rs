//! Sparse morph targets.

use glam::{IVec3, Vec3};

use super::bounds::Aabb;
use super::streams::{align, row};
use super::surface::{MIN_NORMAL_LENGTH, Vertex};
use crate::VertexFormat;
use crate::baked::BakedMorphTarget;
use crate::model::{Mesh, MorphDelta, MorphTarget};

/// The vertices that one pair of table words covers.
const BLOCK: u32 = 32;
/// The packed fields that stand for a whole `position_scale` and a whole `direction_scale`.
const POSITION_ONE: f32 = 32767.0;
const DIRECTION_ONE: f32 = 511.0;

/// Turns one mesh's morph targets into words.
pub(super) struct MorphEncoder<'a> {
    mesh: &'a Mesh,
    format: VertexFormat,
    /// By authored vertex: the copies that were made of it.
    copies: Vec<Vec<u32>>,
    /// Of the box around the vertices and everywhere that a target takes them.
    diagonal: f64,
    /// By vertex: its largest delta so far, over the reach of that delta's target.
    pub morph_scales: Vec<f32>,
}

impl<'a> MorphEncoder<'a> {
    pub fn new(mesh: &'a Mesh, vertices: &[Vertex], format: VertexFormat) -> Self {
        let mut copies = vec![Vec::new(); mesh.positions.len()];
        for (index, vertex) in (0..).zip(vertices).skip(mesh.positions.len()) {
            copies[vertex.source as usize].push(index);
        }
        let deltas = mesh.morph_targets.iter().flat_map(|target| &target.deltas);
        let morphed = deltas.map(|delta| mesh.positions[delta.vertex as usize] + delta.position);
        let diagonal = Aabb::around(morphed.chain(mesh.positions.iter().copied())).diagonal();
        Self { mesh, format, copies, diagonal, morph_scales: vec![0.0; vertices.len()] }
    }

    pub fn target(&mut self, target: &MorphTarget, words: &mut Vec<u32>) -> BakedMorphTarget {
        let deltas = self.deltas(target);
        let largest = |part: fn(&MorphDelta) -> Vec3| {
            deltas.iter().map(|delta| part(delta).abs().max_element()).fold(0.0, f32::max)
        };
        let position_scale = largest(|delta| delta.position);
        let direction_scale = largest(|delta| delta.normal).max(largest(|delta| delta.tangent));
        let vertices = match (deltas.first(), deltas.last()) {
            (Some(first), Some(last)) => first.vertex / BLOCK * BLOCK..last.vertex + 1,
            _ => 0..0,
        };

        let table_address = align(words, 2);
        words.resize(words.len() + 2 * vertices.len().div_ceil(BLOCK as usize), 0);
        align(words, 4);
        let mut lengths = Vec::with_capacity(deltas.len());
        for delta in &deltas {
            let block = (table_address + (delta.vertex - vertices.start) / BLOCK * 2) as usize;
            if words[block] == 0 {
                words[block + 1] = words.len() as u32;
            }
            words[block] |= 1 << (delta.vertex % BLOCK);
            let decoded = self.write(delta, position_scale, direction_scale, words);
            lengths.push(decoded.as_dvec3().length());
        }

        let longest = lengths.iter().copied().fold(0.0, f64::max);
        let mut reach = 0.0;
        if longest > 0.0 {
            // Rounding can lose a tiny delta from the box, or the ratio from an `f32`.
            reach = ((longest / self.diagonal.max(longest)) as f32).max(f32::MIN_POSITIVE);
            for (delta, length) in deltas.iter().zip(lengths) {
                let scale = &mut self.morph_scales[delta.vertex as usize];
                *scale = scale.max(((length / f64::from(reach)) as f32).next_up());
            }
        }
        let name = target.name.clone();
        BakedMorphTarget { name, vertices, table_address, position_scale, direction_scale, reach }
    }

    /// The deltas that change something, by baked vertex, in order.
    fn deltas(&self, target: &MorphTarget) -> Vec<MorphDelta> {
        let mut deltas = Vec::with_capacity(target.deltas.len());
        for delta in &target.deltas {
            if [delta.position, delta.normal, delta.tangent] == [Vec3::ZERO; 3] {
                continue;
            }
            // Baking brought the normal and tangent to unit length, so their deltas follow.
            let source = delta.vertex as usize;
            let length = |authored: Option<Vec3>| {
                authored
                    .map(Vec3::length)
                    .filter(|&length| length >= MIN_NORMAL_LENGTH)
                    .unwrap_or(1.0)
            };
            let delta = MorphDelta {
                normal: delta.normal / length(self.mesh.normals.get(source).copied()),
                tangent: delta.tangent
                    / length(self.mesh.tangents.get(source).map(|t| t.truncate())),
                ..*delta
            };
            deltas.push(delta);
            deltas.extend(self.copies[source].iter().map(|&vertex| MorphDelta { vertex, ..delta }));
        }
        deltas.sort_by_key(|delta| delta.vertex);
        deltas
    }

    /// Returns the position delta that the shader will read back.
    fn write(
        &self,
        delta: &MorphDelta,
        position_scale: f32,
        direction_scale: f32,
        words: &mut Vec<u32>,
    ) -> Vec3 {
        if self.format == VertexFormat::Full {
            words.extend(
                [delta.position, delta.normal, delta.tangent].iter().flat_map(|&v| row(v, 0)),
            );
            return delta.position;
        }
        let direction = |vector: Vec3| {
            let [x, y, z] =
                fields(vector, direction_scale, DIRECTION_ONE).map(|f| f & 0x3ff).into();
            (x | y << 10 | z << 20) as u32
        };
        let position = fields(delta.position, position_scale, POSITION_ONE);
        let [x, y, z] = position.to_array().map(|field| field as u32 & 0xffff);
        words.extend([x | y << 16, z, direction(delta.normal), direction(delta.tangent)]);
        position.as_vec3() / POSITION_ONE * position_scale
    }
}

fn fields(vector: Vec3, scale: f32, one: f32) -> IVec3 {
    if scale > 0.0 { (vector / scale * one).round().as_ivec3() } else { IVec3::ZERO }
}
