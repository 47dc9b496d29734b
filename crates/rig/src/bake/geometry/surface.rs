//! A mesh on its way to being packed: every attribute present, and its triangles in groups.

use glam::{DVec3, Vec2, Vec3, Vec4};

use crate::model::{MaterialId, Mesh, Subset};

/// An authored normal shorter than this has no direction worth keeping.
pub(super) const MIN_NORMAL_LENGTH: f32 = 1e-6;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    /// The authored vertex that this is, or is a copy of.
    pub source: u32,
    pub position: Vec3,
    /// Of unit length.
    pub normal: Vec3,
    /// Of unit length and not along the normal, with ±1 in `w`.
    pub tangent: Vec4,
    pub uv: Vec2,
}

/// Triangles that share a material.
pub(super) struct Group {
    pub triangles: Vec<[u32; 3]>,
    pub material: Option<MaterialId>,
}

/// One level of detail.
pub(super) struct Level {
    pub groups: Vec<Group>,
    /// In model units.
    pub error: f32,
}

pub(super) struct Surface {
    /// The authored vertices in their order, then any copies.
    pub vertices: Vec<Vertex>,
    /// Finest first; never empty.
    pub levels: Vec<Level>,
    /// Model units in one unit of the positions, at rest.
    #[cfg(feature = "simplify")]
    pub scale: f32,
}

impl Surface {
    pub fn new(mesh: &Mesh, scale: f32) -> Self {
        let vertices = normals(mesh).into_iter().enumerate().map(|(index, normal)| Vertex {
            source: index as u32,
            position: mesh.positions[index],
            normal,
            tangent: usable_tangent(mesh.tangents.get(index).copied().unwrap_or(Vec4::W), normal),
            uv: mesh.uvs.get(index).copied().unwrap_or_default(),
        });
        let coarser =
            mesh.lods.iter().map(|lod| level(&lod.indices, &lod.subsets, lod.error * scale));
        let full = level(&mesh.indices, &mesh.subsets, 0.0);
        Self {
            vertices: vertices.collect(),
            levels: std::iter::once(full).chain(coarser).collect(),
            #[cfg(feature = "simplify")]
            scale,
        }
    }
}

impl Level {
    pub fn triangles_mut(&mut self) -> impl Iterator<Item = &mut [u32; 3]> {
        self.groups.iter_mut().flat_map(|group| &mut group.triangles)
    }
}

fn level(indices: &[u32], subsets: &[Subset], error: f32) -> Level {
    let group =
        |indices: &[u32], material| Group { triangles: indices.as_chunks().0.into(), material };
    let run =
        |subset: &Subset| &indices[subset.indices.start as usize..subset.indices.end as usize];
    let groups = match subsets {
        [] => vec![group(indices, None)],
        _ => subsets.iter().map(|subset| group(run(subset), subset.material)).collect(),
    };
    Level { groups, error }
}

/// `tangent` at unit length, or any perpendicular of `normal` if it has no direction of its own.
pub(super) fn usable_tangent(tangent: Vec4, normal: Vec3) -> Vec4 {
    let direction = tangent.truncate().as_dvec3().normalize_or_zero().as_vec3();
    let usable = direction.cross(normal).length() > 1e-3;
    let direction = if usable { direction } else { normal.any_orthonormal_vector() };
    direction.extend(if tangent.w < 0.0 { -1.0 } else { 1.0 })
}

/// The authored normals at unit length, with those of the faces for any that are missing or zero.
fn normals(mesh: &Mesh) -> Vec<Vec3> {
    let mut of_faces = None;
    let normal = |vertex: usize| match mesh.normals.get(vertex) {
        Some(normal) if normal.length() >= MIN_NORMAL_LENGTH => normal.normalize(),
        _ => {
            let sum = of_faces.get_or_insert_with(|| face_normal_sums(mesh))[vertex];
            sum.normalize_or(DVec3::Y).as_vec3()
        }
    };
    (0..mesh.positions.len()).map(normal).collect()
}

/// Each face counts by its angle at the vertex, so that how a polygon was cut up does not matter.
fn face_normal_sums(mesh: &Mesh) -> Vec<DVec3> {
    let mut sums = vec![DVec3::ZERO; mesh.positions.len()];
    for &[a, b, c] in mesh.indices.as_chunks().0 {
        for corner in [[a, b, c], [b, c, a], [c, a, b]] {
            let [at, next, last] = corner.map(|index| mesh.positions[index as usize].as_dvec3());
            let cross = (next - at).cross(last - at);
            let angle = cross.length().atan2((next - at).dot(last - at));
            sums[corner[0] as usize] += cross.normalize_or_zero() * angle;
        }
    }
    sums
}
