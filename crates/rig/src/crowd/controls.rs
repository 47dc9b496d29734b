//! Setting joints and morph weights from the host.

use super::error::{check_coordinates, slot_of};
use crate::playback::control::Constraint;
use crate::{CharacterId, Control, Crowd, CrowdError, JointId, MeshId};

/// # Procedural control
impl Crowd {
    /// Adds a [`JointOverride`](crate::JointOverride), a [`LookAt`](crate::LookAt) or a
    /// [`TwoBoneIk`](crate::TwoBoneIk), in place of the joint's last one of that kind.
    pub fn set_control(
        &mut self,
        character: CharacterId,
        control: impl Into<Control>,
    ) -> Result<(), CrowdError> {
        let rig = self.rig(self.rig_of(character)?)?;
        let constraint = Constraint::new(control.into(), &rig.data().skeleton)?;
        self.edit(character, |character, _| {
            let list = &mut character.constraints;
            match list.binary_search_by_key(&constraint.rank(), Constraint::rank) {
                Ok(index) => list[index] = constraint,
                Err(index) => list.insert(index, constraint),
            }
        });
        Ok(())
    }

    /// Takes away every control that belongs to `joint`.
    pub fn clear_controls(
        &mut self,
        character: CharacterId,
        joint: JointId,
    ) -> Result<(), CrowdError> {
        let slot = slot_of(&self.rig(self.rig_of(character)?)?.data().skeleton, joint)?;
        self.edit(character, |character, _| character.constraints.retain(|c| c.slot != slot));
        Ok(())
    }

    /// Sets the weight of one of a mesh's morph targets, whatever the clips say. `None` hands it
    /// back to them.
    pub fn set_morph_weight(
        &mut self,
        character: CharacterId,
        mesh: MeshId,
        target: usize,
        weight: impl Into<Option<f32>>,
    ) -> Result<(), CrowdError> {
        let (number, weight) = (self.morph_target(character, mesh, target)?, weight.into());
        check_coordinates("a morph weight", weight)?;
        self.edit(character, |character, _| {
            let list = &mut character.morph_weights;
            list.retain(|&(other, _)| other != number);
            let index = list.partition_point(|&(other, _)| other < number);
            list.splice(index..index, weight.map(|weight| (number, weight)));
        });
        Ok(())
    }

    /// The rig's number for one of a mesh's morph targets.
    pub(super) fn morph_target(
        &self,
        character: CharacterId,
        mesh: MeshId,
        target: usize,
    ) -> Result<u32, CrowdError> {
        let meshes = &self.rig(self.rig_of(character)?)?.data().geometry.meshes;
        let number =
            meshes.get(mesh.index()).and_then(|mesh| mesh.morph_targets.clone().nth(target));
        number.ok_or(CrowdError::NoSuchMorphTarget { mesh, target })
    }
}
