//! All meshes as one, with a subset for each material.

use std::collections::BTreeMap;

use glam::{Affine2, Vec2, Vec3, Vec4};
use throng_rig::model::{Influence, Mesh};
use throng_rig::reference::{self, Pose};
use throng_rig::{MaterialId, MeshId, Model};

use super::bones::{Binding, Bones, Part};
use super::materials::uv_to_image;
use super::text::{Numbers, Text};
use crate::common::geometry::turn_triangles;
use crate::printable::quoted;
use crate::save::{Output, SaveError, surface};

/// Vertices further than this share of a mesh's size from their rest pose are worth a warning.
const SAME_POSE: f32 = 2e-4;

#[derive(Clone, Copy)]
struct Vertex {
    position: Vec3,
    tangent: Vec4,
    normal: Vec3,
    uv: Vec2,
    influences: [Influence; 4],
    /// Whether the way into the file's space was a reflection.
    is_mirrored: bool,
}

/// The triangles of one material, over vertices of their own.
#[derive(Default)]
pub(super) struct Subset {
    pub material: Option<MaterialId>,
    vertices: Vec<Vertex>,
    indices: Vec<u32>,
}

pub(super) struct Geometry {
    pub subsets: Vec<Subset>,
}

impl Geometry {
    pub fn new(
        model: &Model,
        rest: &Pose,
        bindings: &[Binding],
        output: &mut Output,
    ) -> Result<Self, SaveError> {
        let mut subsets = BTreeMap::<_, Subset>::new();
        for (index, (mesh, binding)) in model.meshes.iter().zip(bindings).enumerate() {
            let mut by_material = BTreeMap::<_, Vec<u32>>::new();
            for (indices, material) in surface::runs(mesh) {
                by_material.entry(material).or_default().extend(indices);
            }
            let vertices = vertices(mesh, binding, output)?;
            let points = vertices.iter().map(|vertex| vertex.position);
            if !is_at_rest(points, &rest.deform(model, MeshId::new(index))) {
                output.lose("the rest pose becomes the bind pose, since m3d has only that");
            }
            for (material, mut indices) in by_material {
                for triangle in indices.chunks_mut(3) {
                    if vertices[triangle[0] as usize].is_mirrored {
                        turn_triangles(triangle);
                    }
                }
                let subset = subsets.entry(material).or_default();
                subset.material = material;
                subset.append(&indices, &vertices, uv_to_image(model, material));
            }
        }
        Ok(Self { subsets: subsets.into_values().collect() })
    }

    pub fn vertex_count(&self) -> usize {
        self.subsets.iter().map(|subset| subset.vertices.len()).sum()
    }

    pub fn triangle_count(&self) -> usize {
        self.subsets.iter().map(|subset| subset.indices.len() / 3).sum()
    }

    pub fn write(&self, bones: &Bones, text: &mut Text) {
        text.banner("SubsetTable");
        let (mut first_vertex, mut first_face) = (0, 0);
        for (id, subset) in self.subsets.iter().enumerate() {
            let (vertices, faces) = (subset.vertices.len(), subset.indices.len() / 3);
            text.line(format_args!(
                "SubsetID: {id} VertexStart: {first_vertex} VertexCount: {vertices} \
                 FaceStart: {first_face} FaceCount: {faces}"
            ));
            (first_vertex, first_face) = (first_vertex + vertices, first_face + faces);
        }

        text.banner("Vertices");
        for vertex in self.subsets.iter().flat_map(|subset| &subset.vertices) {
            text.line(format_args!("Position: {}", Numbers(vertex.position.to_array())));
            text.line(format_args!("Tangent: {}", Numbers(vertex.tangent.to_array())));
            text.line(format_args!("Normal: {}", Numbers(vertex.normal.to_array())));
            text.line(format_args!("Tex-Coords: {}", Numbers(vertex.uv.to_array())));
            if !bones.is_empty() {
                let weights = Numbers(vertex.influences.map(|influence| influence.weight));
                let [a, b, c, d] = vertex.influences.map(|influence| influence.index);
                text.line(format_args!("BlendWeights: {weights}\nBlendIndices: {a} {b} {c} {d}"));
            }
            text.line("");
        }

        text.banner("Triangles");
        let mut first_vertex = 0;
        for subset in &self.subsets {
            for triangle in subset.indices.as_chunks().0 {
                let [a, b, c] = triangle.map(|index| first_vertex + index as usize);
                text.line(format_args!("{a} {b} {c}"));
            }
            first_vertex += subset.vertices.len();
        }
    }
}

impl Subset {
    /// Adds some triangles of a mesh, and the vertices that they use.
    fn append(&mut self, indices: &[u32], vertices: &[Vertex], uv_to_image: Affine2) {
        let mut used = indices.to_vec();
        used.sort_unstable();
        used.dedup();
        let start = self.vertices.len();
        let renumber = |index: &u32| (start + used.partition_point(|other| other < index)) as u32;
        self.indices.extend(indices.iter().map(renumber));
        let copies = used.iter().map(|&index| vertices[index as usize]);
        self.vertices.extend(
            copies.map(|vertex| Vertex { uv: uv_to_image.transform_point2(vertex.uv), ..vertex }),
        );
    }
}

/// The vertices of a mesh in the file's space, with its morph targets at their rest weights.
fn vertices(mesh: &Mesh, binding: &Binding, output: &mut Output) -> Result<Vec<Vertex>, SaveError> {
    let (mut positions, mut normals) = (mesh.positions.clone(), surface::normals(mesh)?);
    let mut tangents =
        if mesh.tangents.is_empty() { tangents(mesh, &normals) } else { mesh.tangents.clone() };
    for target in &mesh.morph_targets {
        for delta in &target.deltas {
            positions[delta.vertex as usize] += delta.position * target.rest_weight;
            normals[delta.vertex as usize] += delta.normal * target.rest_weight;
            tangents[delta.vertex as usize] += delta.tangent.extend(0.0) * target.rest_weight;
        }
    }

    let mut most_dropped = 0.0_f32;
    let vertex = |index: usize| {
        let (part, influences) = match Vec::from_iter(surface::influences(mesh, index).copied()) {
            own if own.is_empty() => (&binding.rigid, vec![Influence { index: 0, weight: 1.0 }]),
            own => (&binding.skinned, own),
        };
        let to_file = part.mesh_to_file.as_daffine3();
        let normal_to_file = to_file.matrix3.inverse().transpose();
        let handedness = to_file.matrix3.determinant().signum() as f32;
        let normal = (normal_to_file * normals[index].as_dvec3()).normalize().as_vec3();
        let normal = normal.normalize_or(Vec3::Y);
        let tangent = (to_file.matrix3 * tangents[index].truncate().as_dvec3()).normalize_or_zero();
        let tangent = tangent.as_vec3().extend(tangents[index].w * handedness);
        let (influences, dropped) = four_influences(&influences, part);
        most_dropped = most_dropped.max(dropped);
        Vertex {
            position: to_file.transform_point3(positions[index].as_dvec3()).as_vec3(),
            tangent: surface::unit_tangent(tangent, normal),
            normal,
            uv: mesh.uvs.get(index).copied().unwrap_or_default(),
            influences,
            is_mirrored: handedness < 0.0,
        }
    };
    let vertices = (0..positions.len()).map(vertex).collect();
    if most_dropped > 0.0 {
        output.lose(format!(
            "mesh {} keeps four influences a vertex, which drops up to {:.2}% of the weight",
            quoted(&mesh.name),
            100.0 * most_dropped
        ));
    }
    Ok(vertices)
}

/// The heaviest influences on a vertex, by bone, and the share of its weight that the rest had.
fn four_influences(own: &[Influence], part: &Part) -> ([Influence; 4], f32) {
    let on_bone = |own: &Influence| Some(Influence { index: *part.bones.get(&own.index)?, ..*own });
    let mut influences: Vec<_> = own.iter().filter_map(on_bone).collect();
    surface::tidy(&mut influences);
    let dropped = influences.iter().skip(4).map(|influence| influence.weight).sum();
    influences.truncate(4);
    surface::tidy(&mut influences);
    // The book's shader gives the fourth bone whatever rounding leaves over, so it repeats the first.
    let padding = Influence { weight: 0.0, ..influences.first().copied().unwrap_or_default() };
    ([0, 1, 2, 3].map(|rank| influences.get(rank).copied().unwrap_or(padding)), dropped)
}

/// The way that u grows at each vertex, summed over its triangles.
fn tangents(mesh: &Mesh, normals: &[Vec3]) -> Vec<Vec4> {
    let mut sums = vec![[Vec3::ZERO; 2]; normals.len()];
    for triangle in mesh.indices.as_chunks::<3>().0.iter().filter(|_| !mesh.uvs.is_empty()) {
        let [a, b, c] = triangle.map(|index| index as usize);
        let [first, second] = [b, c].map(|to| mesh.positions[to] - mesh.positions[a]);
        let [first_uv, second_uv] = [b, c].map(|to| mesh.uvs[to] - mesh.uvs[a]);
        let turn = first_uv.perp_dot(second_uv).signum();
        for corner in [a, b, c] {
            sums[corner][0] +=
                ((first * second_uv.y - second * first_uv.y) * turn).normalize_or_zero();
            sums[corner][1] +=
                ((second * first_uv.x - first * second_uv.x) * turn).normalize_or_zero();
        }
    }
    // The bitangent points up the image, which is against v.
    let tangent = |([along_u, along_v], &normal): ([Vec3; 2], &Vec3)| {
        along_u.reject_from_normalized(normal).extend(-normal.cross(along_u).dot(along_v))
    };
    sums.into_iter().zip(normals).map(tangent).collect()
}

/// Whether `points` are where the rest pose puts their vertices.
pub(super) fn is_at_rest(
    points: impl Iterator<Item = Vec3> + Clone,
    at_rest: &[reference::Vertex],
) -> bool {
    let [min, max] = surface::extent(points.clone());
    let allowed = SAME_POSE * min.distance(max);
    points.zip(at_rest).all(|(point, rest)| point.distance(rest.position) <= allowed)
}
