//! Reading one character's pose.

use std::fmt;

use glam::{Affine3A, DAffine3};

use super::hierarchy::{Rows, from_rows};
use super::skin::{SkinnedMesh, skin};
use crate::baked::{BakedMesh, RigData, Slot};
use crate::crowd::error::slot_of;
use crate::{CrowdError, JointId, MeshId};

/// One character as a [`CpuPoser`](crate::CpuPoser) posed it.
#[derive(Clone, Copy)]
pub struct CpuPose<'a> {
    pub(super) rig: &'a RigData,
    pub(super) palette: &'a [Rows],
    pub(super) morph_weights: &'a [f32],
    pub(super) model_to_world: &'a DAffine3,
}

impl<'a> CpuPose<'a> {
    /// A joint's skinning matrix, with the inverse bind matrix of the first skin that uses it.
    pub fn bind_to_model(self, joint: JointId) -> Result<Affine3A, CrowdError> {
        Ok(from_rows(&self.palette[slot_of(&self.rig.skeleton, joint)? as usize]))
    }

    /// The transform of one joint in the character's model space.
    pub fn joint_to_model(self, joint: JointId) -> Result<Affine3A, CrowdError> {
        Ok(self.joint(slot_of(&self.rig.skeleton, joint)?).as_affine3a())
    }

    /// The transform of one joint in the world.
    pub fn joint_to_world(self, joint: JointId) -> Result<Affine3A, CrowdError> {
        let joint_to_model = self.joint(slot_of(&self.rig.skeleton, joint)?);
        Ok((*self.model_to_world * joint_to_model).as_affine3a())
    }

    /// The transform of the character's model space in the world, with root motion and
    /// attachments.
    pub fn model_to_world(self) -> Affine3A {
        self.model_to_world.as_affine3a()
    }

    /// The weight of each of a mesh's morph targets.
    pub fn morph_weights(self, mesh: MeshId) -> Result<&'a [f32], CrowdError> {
        let targets = &self.mesh(mesh)?.morph_targets;
        Ok(&self.morph_weights[targets.start as usize..targets.end as usize])
    }

    /// A mesh at full detail, morphed and skinned as the vertex shader does it.
    pub fn skin(self, mesh: MeshId) -> Result<SkinnedMesh, CrowdError> {
        Ok(skin(self.rig, self.mesh(mesh)?, self.palette, self.morph_weights))
    }

    /// Joint to model, recovered from the joint's palette entry.
    pub(super) fn joint(self, slot: Slot) -> DAffine3 {
        let bind_to_joint = self.rig.skeleton.bind_to_joint[slot as usize].as_daffine3();
        from_rows(&self.palette[slot as usize]).as_daffine3() * bind_to_joint.inverse()
    }

    fn mesh(self, mesh: MeshId) -> Result<&'a BakedMesh, CrowdError> {
        let meshes = &self.rig.geometry.meshes;
        meshes.get(mesh.index()).ok_or(CrowdError::NoSuchMesh { mesh, count: meshes.len() })
    }
}

impl fmt::Debug for CpuPose<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CpuPose({} entries, at {})", self.palette.len(), self.model_to_world.translation)
    }
}
