//! Flat normals, which glTF calls for where a primitive has none.

use glam::Vec3;
use throng_rig::model::{Mesh, MorphDelta, MorphTarget, SkinWeights};

use crate::Limit;
use crate::common::{Context, Result};

/// A vertex for each corner of `indices`, with its triangle's normal. `indices` is renumbered.
pub(super) fn facet(shared: &Mesh, indices: &mut [u32], cx: &mut Context) -> Result<Mesh> {
    cx.claim(Limit::Vertices, indices.len())?;
    let mut mesh = Mesh::default();
    mesh.positions = by_corner(&shared.positions, 1, indices);
    mesh.normals =
        mesh.positions.as_chunks().0.iter().flat_map(|&face| [normal(face); 3]).collect();
    mesh.uvs = by_corner(&shared.uvs, 1, indices);
    mesh.colors = by_corner(&shared.colors, 1, indices);
    if let Some(SkinWeights { skin, per_vertex, influences, .. }) = &shared.skinning {
        let vertex_bytes = size_of_val(&influences[..*per_vertex]);
        cx.claim(Limit::Bytes, indices.len().saturating_mul(vertex_bytes))?;
        let influences = by_corner(influences, *per_vertex, indices);
        mesh.skinning = Some(SkinWeights::new(*skin, *per_vertex, influences));
    }
    for target in &shared.morph_targets {
        let mut deltas = Vec::new();
        if !target.deltas.is_empty() {
            cx.claim(Limit::Bytes, indices.len().saturating_mul(size_of::<MorphDelta>()))?;
            deltas = morph_faces(target, &mesh, indices);
        }
        mesh.morph_targets.push(MorphTarget::new("", deltas));
    }
    indices.iter_mut().zip(0..).for_each(|(index, corner)| *index = corner);
    Ok(mesh)
}

/// `width` values for each corner, from `width` for each vertex. An empty list stays empty.
fn by_corner<T: Copy>(values: &[T], width: usize, indices: &[u32]) -> Vec<T> {
    let of_vertex = |&vertex: &u32| values.get(vertex as usize * width..)?.get(..width);
    indices.iter().filter_map(of_vertex).flatten().copied().collect()
}

/// A target's deltas by corner, with normals that are flat again at weight 1.
fn morph_faces(target: &MorphTarget, faceted: &Mesh, indices: &[u32]) -> Vec<MorphDelta> {
    let movement = |corner: usize| {
        let found = target.deltas.binary_search_by_key(&indices[corner], |delta| delta.vertex);
        found.map_or(Vec3::ZERO, |at| target.deltas[at].position)
    };
    let mut deltas = Vec::new();
    for first in (0..indices.len()).step_by(3) {
        let moves = [first, first + 1, first + 2].map(movement);
        if moves != [Vec3::ZERO; 3] {
            let moved = [0, 1, 2].map(|corner| faceted.positions[first + corner] + moves[corner]);
            let normal = normal(moved) - faceted.normals[first];
            deltas.extend((first as u32..).zip(moves).map(|(vertex, position)| MorphDelta {
                vertex,
                position,
                normal,
                tangent: Vec3::ZERO,
            }));
        }
    }
    deltas
}

fn normal(corners: [Vec3; 3]) -> Vec3 {
    let [a, b, c] = corners.map(|corner| corner.as_dvec3());
    (b - a).cross(c - a).try_normalize().map_or(Vec3::Y, |normal| normal.as_vec3())
}
