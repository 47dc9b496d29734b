//! The vertex, influence and colour streams.

use glam::{Vec3, Vec4};

use super::bounds::Aabb;
use super::frame;
use super::surface::Vertex;
use super::weights::{PACKED_ONE, Pull};
use crate::VertexFormat;

/// Pads `words` to a multiple of `multiple`, and returns the address of whatever comes next.
pub(super) fn align(words: &mut Vec<u32>, multiple: usize) -> u32 {
    words.resize(words.len().next_multiple_of(multiple), 0);
    words.len() as u32
}

/// The points that three 16-bit fields can stand for.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub origin: Vec3,
    pub step: Vec3,
}

impl Grid {
    fn around(points: impl Iterator<Item = Vec3>) -> Self {
        let [low, high] = Aabb::around(points).corners().unwrap_or_default();
        Self { origin: low, step: (high - low) / f32::from(u16::MAX) }
    }

    fn fields(self, point: Vec3) -> [u32; 3] {
        // A flat axis divides zero by zero, which the cast turns into zero.
        let steps = (point.as_dvec3() - self.origin.as_dvec3()) / self.step.as_dvec3();
        steps.to_array().map(|steps| (steps.round() as u16).into())
    }

    fn snap(self, point: Vec3) -> Vec3 {
        self.origin + Vec3::from(self.fields(point).map(|field| field as f32)) * self.step
    }
}

/// Turns one mesh's attributes into words.
pub(super) struct Encoder {
    format: VertexFormat,
    pub positions: Grid,
    pub uvs: Grid,
}

impl Encoder {
    pub fn new(vertices: &[Vertex], format: VertexFormat) -> Self {
        Self {
            format,
            positions: Grid::around(vertices.iter().map(|vertex| vertex.position)),
            uvs: Grid::around(vertices.iter().map(|vertex| vertex.uv.extend(0.0))),
        }
    }

    /// The position that the shader will read back.
    pub fn decoded(&self, position: Vec3) -> Vec3 {
        match self.format {
            VertexFormat::Packed => self.positions.snap(position),
            VertexFormat::Full => position,
        }
    }

    pub fn vertex(&self, vertex: &Vertex, entry: u32, flags: u32, words: &mut Vec<u32>) {
        let (tangent, uv) = (vertex.tangent.truncate(), vertex.uv.extend(0.0));
        match self.format {
            VertexFormat::Packed => {
                let [x, y, z] = self.positions.fields(vertex.position);
                let [u, v, _] = self.uvs.fields(uv);
                let frame = frame::pack(vertex.normal, tangent) | flags << 30;
                words.extend([x | y << 16, z | entry << 16, frame, u | v << 16]);
            }
            VertexFormat::Full => {
                let rows =
                    [(vertex.position, entry), (vertex.normal, flags), (tangent, 0), (uv, 0)];
                words.extend(rows.into_iter().flat_map(|(vector, last)| row(vector, last)));
            }
        }
    }

    /// All but the first of `pulls`, padded as if there were `width` of them.
    pub fn influences(&self, pulls: &[Pull], width: usize, words: &mut Vec<u32>) {
        let padding = Pull { weight: 0.0, ..pulls[0] };
        for Pull { entry, weight } in (1..width).map(|rank| *pulls.get(rank).unwrap_or(&padding)) {
            match self.format {
                VertexFormat::Packed => {
                    words.push(entry | ((weight * PACKED_ONE).round() as u32) << 16)
                }
                VertexFormat::Full => words.extend([entry, (weight as f32).to_bits()]),
            }
        }
    }

    pub fn color(&self, color: Vec4, words: &mut Vec<u32>) {
        match self.format {
            VertexFormat::Packed => {
                let [r, g, b, a] = color.clamp(Vec4::ZERO, Vec4::ONE).to_array();
                let bytes =
                    [r.sqrt(), g.sqrt(), b.sqrt(), a].map(|unit| (unit * 255.0).round() as u8);
                words.push(u32::from_le_bytes(bytes));
            }
            VertexFormat::Full => words.extend(color.to_array().map(f32::to_bits)),
        }
    }
}

/// Three floats and a word.
pub(super) fn row(vector: Vec3, last: u32) -> [u32; 4] {
    [vector.x.to_bits(), vector.y.to_bits(), vector.z.to_bits(), last]
}
