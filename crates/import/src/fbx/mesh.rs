//! Polygons as indexed triangles.

use std::collections::{BTreeMap, HashMap};

use glam::{Affine3A, Mat3A, Vec2, Vec3, Vec4};
use throng_rig::model::{Mesh, Subset};

use super::materials::{self, Materials};
use super::skeleton;
use super::values::{affine, finite, vec3, vec4};
use crate::common::direct3d::linear_rgba;
use crate::common::geometry::turn_triangles;
use crate::common::{Context, Fault, Result};
use crate::{Limit, Warning};

/// How a mesh's vertices came from the file's control points, which skins and shapes refer to.
pub(super) struct Layout {
    /// The control point of each vertex.
    pub(super) points: Vec<u32>,
    /// The node's geometric transform. It moves no child, and so is applied to the vertices.
    pub(super) geometry_to_node: Affine3A,
    /// The same for normals, which then need normalising.
    pub(super) normal_to_node: Mat3A,
}

/// One appearance of a mesh, without its deformers.
pub(super) fn read(
    node: &ufbx::Node,
    source: &ufbx::Mesh,
    materials: &mut Materials,
    cx: &mut Context,
) -> Result<(Mesh, Layout)> {
    // Points and lines draw nothing, but are work for each appearance all the same.
    cx.claim(Limit::Triangles, source.num_triangles.max(source.num_faces))?;
    let mut builder = Builder::new(node, source);
    let mut by_material = BTreeMap::<u32, Vec<u32>>::new();
    let mut corners = Vec::new();
    for (index, &face) in source.faces.iter().enumerate() {
        let triangles = ufbx::triangulate_face_vec(&mut corners, source, face) as usize;
        let slot = source.face_material.get(index).copied().unwrap_or(0);
        for &corner in &corners[..3 * triangles] {
            by_material.entry(slot).or_default().push(builder.vertex(corner as usize, cx)?);
        }
    }

    let Builder { mut mesh, layout, .. } = builder;
    cx.claim(Limit::Vertices, mesh.positions.len().max(source.num_vertices))?;
    for (slot, indices) in by_material {
        let material = node.materials.get(slot as usize).map(|source| materials.id(source, cx));
        let start = mesh.indices.len() as u32;
        mesh.indices.extend(indices);
        mesh.subsets.push(Subset::new(start..mesh.indices.len() as u32, material));
    }
    if layout.geometry_to_node.matrix3.determinant() < 0.0 {
        turn_triangles(&mut mesh.indices);
    }
    Ok((mesh, layout))
}

/// Gives polygon corners that agree in every attribute the same vertex.
struct Builder<'a> {
    source: &'a ufbx::Mesh,
    uvs: &'a ufbx::VertexVec2,
    has_colors: bool,
    vertices: HashMap<(u32, [u32; 9]), u32>,
    mesh: Mesh,
    layout: Layout,
}

impl<'a> Builder<'a> {
    fn new(node: &ufbx::Node, source: &'a ufbx::Mesh) -> Self {
        let texture = (&node.materials).into_iter().find_map(materials::base_color_texture);
        let named = texture.and_then(|texture| {
            source.uv_sets.iter().find(|set| *set.name == *texture.uv_set && !set.name.is_empty())
        });
        let mut mesh = Mesh::new(&*node.element.name, Vec::new(), Vec::new());
        mesh.joint = skeleton::joint(node);
        Self {
            source,
            uvs: named.map_or(&source.vertex_uv, |set| &set.vertex_uv),
            // On a textured mesh they are usually masks for some game's shader.
            has_colors: source.vertex_color.exists && texture.is_none(),
            vertices: HashMap::new(),
            mesh,
            layout: Layout {
                points: Vec::new(),
                geometry_to_node: affine(&node.geometry_to_node),
                normal_to_node: affine(&ufbx::matrix_for_normals(&node.geometry_to_node)).matrix3,
            },
        }
    }

    fn vertex(&mut self, corner: usize, cx: &mut Context) -> Result<u32> {
        let Self { source, mesh, layout, .. } = self;
        let (normals, colors) = (&source.vertex_normal, &source.vertex_color);
        let normal = look_up(&normals.values, &normals.indices, corner);
        let normal = normal.map_or(Vec3::ZERO, |normal| vec3(normal).normalize_or_zero().as_vec3());
        let uv = look_up(&self.uvs.values, &self.uvs.indices, corner);
        let mut uv = uv.map_or(Vec2::ZERO, |uv| Vec2::new(uv.x as f32, 1.0 - uv.y as f32));
        if !uv.is_finite() {
            cx.warn(Warning::repaired("texture coordinates that are not numbers were set to 0"));
            uv = Vec2::ZERO;
        }
        let color = look_up(&colors.values, &colors.indices, corner).filter(|_| self.has_colors);
        let color = color.map_or(Vec4::ONE, |color| vec4(color).as_vec4());
        let color = if color.is_finite() { color } else { Vec4::ONE };

        let point = source.vertex_indices.get(corner).copied().unwrap_or(u32::MAX);
        let key = [normal.x, normal.y, normal.z, uv.x, uv.y, color.x, color.y, color.z, color.w];
        let next = mesh.positions.len() as u32;
        let vertex = *self.vertices.entry((point, key.map(f32::to_bits))).or_insert(next);
        if vertex == next {
            let Some(&position) = source.vertices.get(point as usize) else {
                let expected = format!("a vertex index below {}", source.vertices.len());
                return Err(Fault::malformed(expected, "a larger one"));
            };
            let position = layout.geometry_to_node.transform_point3(vec3(position).as_vec3());
            layout.points.push(point);
            mesh.positions.push(finite(position, "a position")?);
            mesh.normals.push((layout.normal_to_node * normal).normalize_or_zero());
            mesh.uvs.extend(self.uvs.exists.then_some(uv));
            mesh.colors.extend(self.has_colors.then(|| linear_rgba(color)));
        }
        Ok(vertex)
    }
}

/// An attribute at one corner. Indexing it through the binding would panic where it has a gap.
fn look_up<T: Copy>(values: &[T], indices: &[u32], corner: usize) -> Option<T> {
    values.get(*indices.get(corner)? as usize).copied()
}
