//! Morphing and linear skinning, one vertex at a time.

use glam::{DAffine3, DMat3, DMat4, DVec3, Vec3};

use super::{Pose, walk};
use crate::model::{Influence, Mesh, Skin};
use crate::{MeshId, Model};

/// A posed vertex, in model space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// Where it is.
    pub position: Vec3,
    /// Of unit length, or zero where the surface has collapsed and has no normal.
    pub normal: Vec3,
}

impl Pose {
    /// The vertices of `mesh`, morphed and then skinned linearly with all of their influences.
    /// Empty if the model has no such mesh.
    pub fn deform(&self, model: &Model, mesh: MeshId) -> Vec<Vertex> {
        let weights = self.morph_weights.get(mesh.index()).map_or(&[][..], Vec::as_slice);
        let Some(mesh) = model.meshes.get(mesh.index()) else { return Vec::new() };
        let joint_to_model = walk(model, &self.joint_to_parent);
        let rigid = mesh.joint.and_then(|joint| joint_to_model.get(joint.index()));
        let rigid = DMat4::from(rigid.copied().unwrap_or(DAffine3::IDENTITY));
        let skin = mesh.skinning.as_ref().and_then(|weights| model.skins.get(weights.skin.index()));
        let palette = skin.map_or_else(Vec::new, |skin| palette(model, skin, &joint_to_model));

        let skin_vertex = |(vertex, (position, normal)): (usize, (DVec3, DVec3))| {
            let matrix = blend(influences(mesh, vertex), &palette).unwrap_or(rigid);
            Vertex {
                position: matrix.transform_point3(position).as_vec3(),
                normal: (normal_matrix(matrix) * normal).normalize_or_zero().as_vec3(),
            }
        };
        morph(mesh, weights).into_iter().enumerate().map(skin_vertex).collect()
    }
}

/// The position and normal of each vertex, before skinning.
fn morph(mesh: &Mesh, weights: &[f32]) -> Vec<(DVec3, DVec3)> {
    let positions = mesh.positions.iter().map(|position| position.as_dvec3());
    let mut vertices: Vec<_> = positions.zip(normals(mesh)).collect();
    for (index, target) in mesh.morph_targets.iter().enumerate() {
        let weight = f64::from(*weights.get(index).unwrap_or(&target.rest_weight));
        for delta in &target.deltas {
            if let Some((position, normal)) = vertices.get_mut(delta.vertex as usize) {
                *position += delta.position.as_dvec3() * weight;
                *normal += delta.normal.as_dvec3() * weight;
            }
        }
    }
    vertices
}

/// The mesh's own normals, or else the mean by area of the faces around each vertex.
fn normals(mesh: &Mesh) -> Vec<DVec3> {
    let count = mesh.positions.len();
    let mut normals: Vec<_> = mesh.normals.iter().map(|normal| normal.as_dvec3()).collect();
    if normals.len() != count {
        normals = vec![DVec3::ZERO; count];
        let triangles = mesh.indices.as_chunks::<3>().0.iter().map(|t| t.map(|i| i as usize));
        for corners in triangles.filter(|corners| corners.iter().all(|&corner| corner < count)) {
            let [a, b, c] = corners.map(|corner| mesh.positions[corner].as_dvec3());
            for corner in corners {
                normals[corner] += (b - a).cross(c - a);
            }
        }
    }
    normals.into_iter().map(DVec3::normalize_or_zero).collect()
}

/// Bind to model, for each joint of `skin`.
fn palette(model: &Model, skin: &Skin, joint_to_model: &[DAffine3]) -> Vec<Option<DMat4>> {
    let at_rest = walk(model, &[]);
    let entry = |(index, joint): (usize, &crate::JointId)| {
        let bind_to_joint = match &skin.bind_to_joint {
            Some(given) => given.get(index)?.as_daffine3(),
            None => Some(at_rest.get(joint.index())?.inverse()).filter(DAffine3::is_finite)?,
        };
        Some((*joint_to_model.get(joint.index())? * bind_to_joint).into())
    };
    skin.joints.iter().enumerate().map(entry).collect()
}

fn influences(mesh: &Mesh, vertex: usize) -> &[Influence] {
    let weights = mesh.skinning.as_ref().filter(|weights| weights.per_vertex > 0);
    weights.and_then(|w| w.influences.chunks(w.per_vertex).nth(vertex)).unwrap_or_default()
}

/// The weighted mean of a vertex's matrices, if it has any weight.
fn blend(influences: &[Influence], palette: &[Option<DMat4>]) -> Option<DMat4> {
    let (mut sum, mut total) = (DMat4::ZERO, 0.0);
    for influence in influences {
        if let Some(Some(matrix)) = palette.get(influence.index as usize) {
            sum += *matrix * f64::from(influence.weight);
            total += f64::from(influence.weight);
        }
    }
    (total > 0.0).then(|| sum / total)
}

/// A positive multiple of the inverse transpose, which also exists for a flattened joint.
fn normal_matrix(matrix: DMat4) -> DMat3 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = DMat3::from_mat4(matrix);
    let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    if x.dot(y.cross(z)) < 0.0 { -cofactors } else { cofactors }
}
