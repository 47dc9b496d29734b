//! Declared vertex data, as the attributes of a mesh.

use glam::{Vec2, Vec3, Vec4, Vec4Swizzles};
use throng_rig::model::{Material, Mesh};

use super::element::{Element, Encoding, Usage};
use super::linear_rgba;
use crate::common::geometry::wind_with_normals;
use crate::common::{Fault, Result};

/// Interleaved vertices, and what is in each.
pub(crate) struct Stream<'a> {
    bytes: &'a [u8],
    stride: usize,
    elements: Vec<Element>,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(bytes: &'a [u8], stride: usize, elements: Vec<Element>) -> Result<Self> {
        let ends = elements.iter().map(|element| element.offset + element.encoding.bytes());
        let least = ends.max().unwrap_or(1);
        if stride < least {
            return Err(Fault::malformed(
                format_args!("vertices of at least {least} bytes"),
                stride,
            ));
        }
        Ok(Self { bytes, stride, elements })
    }

    pub(crate) fn encoding(&self, usage: Usage) -> Option<Encoding> {
        self.element(usage).map(|element| element.encoding)
    }

    fn element(&self, usage: Usage) -> Option<Element> {
        self.elements.iter().copied().find(|element| element.usage == usage)
    }

    /// The element's value in each vertex. Empty if there is no such element.
    pub(crate) fn values(&self, usage: Usage) -> impl Iterator<Item = Vec4> {
        self.element(usage).into_iter().flat_map(move |Element { offset, encoding, .. }| {
            let encoding =
                if usage == Usage::BlendIndices { encoding.unnormalised() } else { encoding };
            let vertices = self.bytes.chunks_exact(self.stride);
            vertices.map(move |vertex| encoding.decode(&vertex[offset..]))
        })
    }

    fn finite_values<T>(&self, usage: Usage, what: &str, keep: fn(Vec4) -> T) -> Result<Vec<T>> {
        let checked = |(vertex, value): (usize, Vec4)| match value.is_finite() {
            true => Ok(keep(value)),
            false => Err(Fault::malformed(format_args!("{what} for vertex {vertex}"), value)),
        };
        self.values(usage).enumerate().map(checked).collect()
    }

    /// Exporters write NaN where a triangle has no area. That becomes zero, which baking mends.
    fn directions(&self, usage: Usage) -> Vec<Vec3> {
        let is_biased = self.encoding(usage).is_some_and(Encoding::is_biased);
        let unbias = |value: Vec4| if is_biased { 2.0 * value - 1.0 } else { value };
        self.values(usage).map(|value| unbias(value).xyz().normalize_or_zero()).collect()
    }
}

/// Each list is empty, or has an item for every vertex.
#[derive(Clone, Default)]
pub(crate) struct Attributes {
    pub(crate) positions: Vec<Vec3>,
    pub(crate) normals: Vec<Vec3>,
    pub(crate) tangents: Vec<Vec3>,
    pub(crate) binormals: Vec<Vec3>,
    pub(crate) uvs: Vec<Vec2>,
    pub(crate) colors: Vec<Vec4>,
}

impl Attributes {
    /// Takes from the stream whichever attributes are still missing.
    pub(crate) fn fill_from(&mut self, stream: &Stream) -> Result<()> {
        if self.positions.is_empty() {
            self.positions = stream.finite_values(Usage::Position, "a position", Vec4::truncate)?;
        }
        if self.uvs.is_empty() {
            self.uvs = stream.finite_values(Usage::TexCoord, "texture coordinates", Vec4::xy)?;
        }
        if self.colors.is_empty() {
            self.colors = stream.finite_values(Usage::Color, "a colour", linear_rgba)?;
        }
        for (list, usage) in [
            (&mut self.normals, Usage::Normal),
            (&mut self.tangents, Usage::Tangent),
            (&mut self.binormals, Usage::Binormal),
        ] {
            if list.is_empty() {
                *list = stream.directions(usage);
            }
        }
        Ok(())
    }

    /// Moves the attributes into a mesh that has its indices and subsets.
    pub(crate) fn complete(self, mesh: &mut Mesh, materials: &[Material]) {
        let Self { positions, normals, mut tangents, mut binormals, uvs, colors } = self;
        (mesh.positions, mesh.normals, mesh.uvs, mesh.colors) = (positions, normals, uvs, colors);
        wind_with_normals(mesh);

        // Direct3D's normal maps have green along v, down the image. Baking would point it up.
        let mut used = mesh.subsets.iter().filter_map(|subset| subset.material);
        let has_normal_map = used.any(|id| materials[id.index()].normal_texture.is_some());
        if mesh.normals.is_empty() || mesh.uvs.is_empty() || tangents.is_empty() && !has_normal_map
        {
            return;
        }
        let (along_u, along_v) = texture_axes(mesh);
        if tangents.is_empty() || !mostly_agree(&tangents, &along_u) {
            (tangents, binormals) = (along_u, along_v);
        } else if binormals.is_empty() {
            binormals = along_v;
        }
        mesh.tangents = (mesh.normals.iter().zip(tangents).zip(binormals))
            .map(|((normal, tangent), binormal)| {
                let hand = if normal.cross(tangent).dot(binormal) < 0.0 { -1.0 } else { 1.0 };
                tangent.normalize_or_zero().extend(hand)
            })
            .collect();
    }
}

/// DirectXTK never reads stored tangents, so some files have ones that point anywhere.
fn mostly_agree(tangents: &[Vec3], along_u: &[Vec3]) -> bool {
    let against = tangents.iter().zip(along_u).filter(|(stored, u)| stored.dot(**u) < 0.0);
    against.count() <= tangents.len() / 10
}

/// The directions in which u and v grow at each vertex, summed over its triangles.
fn texture_axes(mesh: &Mesh) -> (Vec<Vec3>, Vec<Vec3>) {
    let mut along_u = vec![Vec3::ZERO; mesh.positions.len()];
    let mut along_v = along_u.clone();
    for triangle in mesh.indices.as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|index| index as usize);
        let [edge_b, edge_c] = [b, c].map(|end| mesh.positions[end] - mesh.positions[a]);
        let [uv_b, uv_c] = [b, c].map(|end| mesh.uvs[end] - mesh.uvs[a]);
        let area = uv_b.perp_dot(uv_c);
        let u = ((edge_b * uv_c.y - edge_c * uv_b.y) / area).normalize_or_zero();
        let v = ((edge_c * uv_b.x - edge_b * uv_c.x) / area).normalize_or_zero();
        for corner in [a, b, c] {
            along_u[corner] += u;
            along_v[corner] += v;
        }
    }
    (along_u, along_v)
}
