//! Sorts joints by depth, and gives each (joint, inverse bind matrix) pair a palette entry.

use std::collections::HashMap;

use glam::{Affine3A, DAffine3, DMat3, DQuat, Quat, Vec3};

use super::validate::MAX_VALUE;
use super::{BakeError, ModelPart};
use crate::Transform;
use crate::baked::{MAX_ENTRIES, Skeleton, Slot};
use crate::model::{JointId, Mesh, Model, Skin, SkinId};

/// The worst condition number of a slot's own inverse bind matrix. Undoing the matrix multiplies
/// rounding errors by about this.
const MAX_CONDITION: f64 = 50.0;
/// A scale factor smaller than this counts as zero where a matrix has to be inverted.
pub(super) const MIN_SCALE: f32 = 1e-8;

/// The hierarchy of a model whose indices are in range, with identity inverse bind matrices.
pub(super) fn sort(model: &Model) -> Result<Skeleton, BakeError> {
    let mut children = vec![Vec::new(); model.joints.len()];
    let mut joints = Vec::new();
    for (index, joint) in model.joints.iter().enumerate() {
        let siblings = joint.parent.map_or(&mut joints, |parent| &mut children[parent.index()]);
        siblings.push(Some(JointId::new(index)));
    }
    if model.joints.is_empty() || model.meshes.iter().any(needs_still_root) {
        joints.push(None);
    }

    let mut slots = vec![Slot::MAX; model.joints.len()];
    let mut level_ends = Vec::new();
    let mut start = 0;
    while start < joints.len() {
        let end = joints.len();
        for slot in start..end {
            if let Some(joint) = joints[slot] {
                slots[joint.index()] = slot as Slot;
                joints.append(&mut children[joint.index()]);
            }
        }
        level_ends.push(end as Slot);
        start = end;
    }
    if let Some(unreached) = slots.iter().position(|&slot| slot == Slot::MAX) {
        return Err(cycle_above(unreached, model));
    }

    let authored = || joints.iter().map(|joint| joint.map(|joint| &model.joints[joint.index()]));
    Ok(Skeleton {
        names: model.joints.iter().map(|joint| joint.name.clone()).collect(),
        parents: authored().map(|joint| Some(slots[joint?.parent?.index()])).collect(),
        rest: authored().map(|joint| joint.map_or(Transform::IDENTITY, |j| unit(j.rest))).collect(),
        bind_to_joint: vec![Affine3A::IDENTITY; joints.len()],
        extra_entries: Vec::new(),
        slots,
        joints,
        level_ends,
    })
}

/// Whether a mesh in model space has a vertex or a morph target that no joint answers for.
fn needs_still_root(mesh: &Mesh) -> bool {
    let unweighted = match &mesh.skinning {
        Some(weights) if weights.per_vertex > 0 => (weights.influences.chunks(weights.per_vertex))
            .any(|vertex| vertex.iter().all(|influence| influence.weight == 0.0)),
        _ => !mesh.positions.is_empty(),
    };
    mesh.joint.is_none() && (unweighted || !mesh.morph_targets.is_empty())
}

/// A joint that no root leads to is on or below a loop, so enough steps upwards end on it.
fn cycle_above(joint: usize, model: &Model) -> BakeError {
    let parent = |joint: usize| model.joints[joint].parent.map_or(joint, JointId::index);
    let joint = model.joints.iter().fold(joint, |joint, _| parent(joint));
    BakeError::Cycle { part: ModelPart::Joint(joint, model.joints[joint].name.clone()) }
}

fn unit(transform: Transform) -> Transform {
    let rotation = glam::Vec4::from(transform.rotation).as_dvec4().try_normalize();
    transform
        .with_rotation(rotation.map_or(Quat::IDENTITY, |unit| DQuat::from_vec4(unit).as_quat()))
}

/// By slot: joint to model at rest.
pub(super) fn rest_pose(skeleton: &Skeleton) -> Vec<DAffine3> {
    pose_with_scales(skeleton, |scale| scale)
}

/// The rest pose with every scale factor of zero taken as one: the shape of a part that is hidden
/// until a clip scales it up.
pub(super) fn unhidden_rest_pose(skeleton: &Skeleton) -> Vec<DAffine3> {
    pose_with_scales(skeleton, |scale| scale.map(|s| if s.abs() < MIN_SCALE { 1.0 } else { s }))
}

fn pose_with_scales(skeleton: &Skeleton, scale: impl Fn(Vec3) -> Vec3) -> Vec<DAffine3> {
    let mut joint_to_model: Vec<DAffine3> = Vec::with_capacity(skeleton.slot_count());
    for (rest, parent) in skeleton.rest.iter().zip(&skeleton.parents) {
        let local = DAffine3::from_scale_rotation_translation(
            scale(rest.scale).as_dvec3(),
            rest.rotation.as_dquat().normalize(),
            rest.translation.as_dvec3(),
        );
        joint_to_model.push(parent.map_or(local, |parent| joint_to_model[parent as usize] * local));
    }
    joint_to_model
}

/// The inverse bind matrices of skins, given or derived from the rest pose.
pub(super) struct InverseBinds {
    /// By slot.
    derived: Vec<Affine3A>,
}

impl InverseBinds {
    pub fn new(skeleton: &Skeleton) -> Self {
        let invert = |joint_to_model: DAffine3| {
            let matrix = inverse(joint_to_model.matrix3)?;
            let translation = -(matrix * joint_to_model.translation);
            let elements = DAffine3::from_mat3_translation(matrix, translation).to_cols_array();
            let in_range = elements.iter().all(|element| element.abs() <= MAX_VALUE.into());
            in_range.then(|| Affine3A::from_cols_array(&elements.map(|element| element as f32)))
        };
        let derived = unhidden_rest_pose(skeleton).into_iter().map(invert);
        Self { derived: derived.map(Option::unwrap_or_default).collect() }
    }

    /// The slot and matrix of each of the skin's joints.
    pub fn of(&self, skin: &Skin, skeleton: &Skeleton) -> Vec<(Slot, Affine3A)> {
        let pair = |(index, joint): (usize, &JointId)| {
            let slot = skeleton.slots[joint.index()];
            let given = skin.bind_to_joint.as_ref().map(|matrices| matrices[index]);
            (slot, given.unwrap_or(self.derived[slot as usize]))
        };
        skin.joints.iter().enumerate().map(pair).collect()
    }
}

fn inverse(matrix: DMat3) -> Option<DMat3> {
    matrix.determinant().is_normal().then(|| matrix.inverse())
}

fn is_well_conditioned(bind_to_joint: Affine3A) -> bool {
    // Frobenius norms, whose product is never below the true condition number.
    let norm = |matrix: DMat3| matrix.to_cols_array().iter().map(|x| x * x).sum::<f64>().sqrt();
    let matrix = bind_to_joint.as_daffine3().matrix3;
    inverse(matrix).is_some_and(|inverse| {
        norm(matrix) * norm(inverse) < MAX_CONDITION && (1e-6..1e6).contains(&norm(matrix))
    })
}

/// Hands out palette entries. A pair that is not its slot's own gets one only when a vertex needs
/// it, since every entry is written for every character in every frame.
pub(super) struct Palette {
    skeleton: Skeleton,
    /// By skin and position in it: the pair, and its entry once known.
    skins: Vec<Vec<(Slot, Affine3A, Option<u32>)>>,
    entries: HashMap<(Slot, [u32; 12]), u32>,
    /// The slot that stands for model space, where a mesh needs one.
    still_root: Slot,
}

impl Palette {
    pub fn new(model: &Model, mut skeleton: Skeleton) -> Self {
        let binds = InverseBinds::new(&skeleton);
        let skins: Vec<_> = model.skins.iter().map(|skin| binds.of(skin, &skeleton)).collect();
        // Backwards, so that each joint ends up with its first.
        for &(slot, matrix) in skins.iter().flatten().rev() {
            if is_well_conditioned(matrix) {
                skeleton.bind_to_joint[slot as usize] = matrix;
            }
        }
        let unassigned = |(slot, matrix)| (slot, matrix, None);
        Self {
            skins: skins
                .into_iter()
                .map(|skin| skin.into_iter().map(unassigned).collect())
                .collect(),
            entries: skeleton.entries().map(|(slot, matrix)| (key(slot, matrix), slot)).collect(),
            still_root: skeleton.joints.iter().position(Option::is_none).unwrap_or(0) as Slot,
            skeleton,
        }
    }

    /// The slot that `mesh` hangs on.
    pub fn slot_of(&self, mesh: &Mesh) -> Slot {
        mesh.joint.map_or(self.still_root, |joint| self.skeleton.slots[joint.index()])
    }

    /// The entry for the vertices of `mesh` that have no weight.
    pub fn rigid_entry(&mut self, mesh: &Mesh) -> u32 {
        self.entry(self.slot_of(mesh), Affine3A::IDENTITY)
    }

    /// The entry for the joint at `index` in `skin`.
    pub fn skin_entry(&mut self, skin: SkinId, index: u32) -> u32 {
        let (slot, matrix, known) = self.skins[skin.index()][index as usize];
        let entry = known.unwrap_or_else(|| self.entry(slot, matrix));
        self.skins[skin.index()][index as usize].2 = Some(entry);
        entry
    }

    pub fn finish(self) -> Result<Skeleton, BakeError> {
        let count = self.skeleton.entry_count();
        if count > MAX_ENTRIES {
            let what = "pairs of a joint and an inverse bind matrix";
            return Err(BakeError::TooMany {
                part: ModelPart::Model,
                what,
                count,
                limit: MAX_ENTRIES,
            });
        }
        Ok(self.skeleton)
    }

    fn entry(&mut self, slot: Slot, bind_to_joint: Affine3A) -> u32 {
        *self.entries.entry(key(slot, bind_to_joint)).or_insert_with(|| {
            self.skeleton.extra_entries.push((slot, bind_to_joint));
            self.skeleton.entry_count() as u32 - 1
        })
    }
}

fn key(slot: Slot, matrix: Affine3A) -> (Slot, [u32; 12]) {
    // Adding zero turns -0 into 0.
    (slot, matrix.to_cols_array().map(|element| (element + 0.0).to_bits()))
}
