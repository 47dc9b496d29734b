//! What the rest pose does to the meshes: where it puts them, and how it scales or mirrors them.

use glam::{DAffine3, DVec3, Vec3};

use super::bounds::Aabb;
use super::weights::{Pull, Weights};
use crate::bake::skeleton::{rest_pose, unhidden_rest_pose};
use crate::bake::validate::MAX_VALUE;
use crate::baked::Skeleton;
use crate::model::Mesh;

/// The palette at rest.
pub(super) struct RestPalette {
    entries: Vec<RestEntry>,
    joint_bounds: Aabb,
}

struct RestEntry {
    bind_to_model: DAffine3,
    mirrors: bool,
    /// The length of the longest axis, as if no joint were scaled to zero.
    stretch: f64,
}

impl RestPalette {
    pub fn new(skeleton: &Skeleton) -> Self {
        let (pose, unhidden) = (rest_pose(skeleton), unhidden_rest_pose(skeleton));
        let entries = skeleton.entries().map(|(slot, bind_to_joint)| {
            let bind_to_joint = bind_to_joint.as_daffine3();
            let shape = unhidden[slot as usize].matrix3 * bind_to_joint.matrix3;
            let axes = [shape.x_axis, shape.y_axis, shape.z_axis].map(DVec3::length);
            RestEntry {
                bind_to_model: pose[slot as usize] * bind_to_joint,
                mirrors: shape.determinant() < 0.0,
                stretch: axes.into_iter().fold(0.0, f64::max),
            }
        });
        let joints = skeleton.slots.iter().map(|&slot| pose[slot as usize].translation.as_vec3());
        Self { entries: entries.collect(), joint_bounds: Aabb::around(joints) }
    }

    /// Whether a vertex is mirrored, going by its heaviest influence.
    pub fn mirrors(&self, pulls: &[Pull]) -> bool {
        self.entries[pulls[0].entry as usize].mirrors
    }

    /// The most that a mesh is stretched on its way to model space.
    pub fn stretch(&self, weights: &Weights) -> f32 {
        let each = weights.entries().into_iter().map(|entry| self.entries[entry as usize].stretch);
        each.fold(0.0, f64::max).min(MAX_VALUE.into()) as f32
    }

    /// The box around the morphed and skinned vertices, or around the joints if there are none.
    pub fn bounds(&self, meshes: &[Mesh], weights: &[Weights]) -> [Vec3; 2] {
        let points = meshes.iter().zip(weights).flat_map(|(mesh, weights)| {
            (0..).zip(morphed_positions(mesh)).map(|(vertex, position)| {
                let pulled = weights.of(vertex).iter().map(|pull| {
                    let bind_to_model = &self.entries[pull.entry as usize].bind_to_model;
                    bind_to_model.transform_point3(position.as_dvec3()) * pull.weight
                });
                pulled.sum::<DVec3>().as_vec3()
            })
        });
        Aabb::around(points).corners().or(self.joint_bounds.corners()).unwrap_or_default()
    }
}

fn morphed_positions(mesh: &Mesh) -> Vec<Vec3> {
    let mut positions = mesh.positions.clone();
    for target in mesh.morph_targets.iter().filter(|target| target.rest_weight != 0.0) {
        for delta in &target.deltas {
            positions[delta.vertex as usize] += delta.position * target.rest_weight;
        }
    }
    positions
}
