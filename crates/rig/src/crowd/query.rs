//! Asking where things are.

use glam::Affine3A;

use super::error::slot_of;
use crate::pose::Evaluator;
use crate::{CharacterId, Crowd, CrowdError, JointId, MeshId};

/// # Queries
///
/// Each is worked out on the CPU, now, with every layer, fade, control and attachment applied. It
/// is what the GPU gets for the same clock, with no read-back.
impl Crowd {
    /// The transform of one joint in the character's model space.
    pub fn joint_to_model(
        &self,
        character: CharacterId,
        joint: JointId,
    ) -> Result<Affine3A, CrowdError> {
        let slot = slot_of(&self.rig(self.rig_of(character)?)?.data().skeleton, joint)?;
        Ok(Evaluator::new(self).character(character).joint_to_model(slot))
    }

    /// The transform of one joint in the world.
    pub fn joint_to_world(
        &self,
        character: CharacterId,
        joint: JointId,
    ) -> Result<Affine3A, CrowdError> {
        let joint_to_model = self.joint_to_model(character, joint)?.as_daffine3();
        Ok((self.world(character) * joint_to_model).as_affine3a())
    }

    /// The transform of the character's model space in the world.
    pub fn model_to_world(&self, character: CharacterId) -> Result<Affine3A, CrowdError> {
        self.characters.get(character)?;
        Ok(self.world(character).as_affine3a())
    }

    /// Joint to model for all of a character's joints, by [`JointId`].
    pub fn pose(&self, character: CharacterId) -> Result<Vec<Affine3A>, CrowdError> {
        self.characters.get(character)?;
        Ok(Evaluator::new(self).character(character).joints_to_model())
    }

    /// The weight of one of a mesh's morph targets.
    pub fn morph_weight(
        &self,
        character: CharacterId,
        mesh: MeshId,
        target: usize,
    ) -> Result<f32, CrowdError> {
        let number = self.morph_target(character, mesh, target)?;
        Ok(Evaluator::new(self).character(character).morph_weight(mesh, number))
    }
}
