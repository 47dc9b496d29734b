//! Where characters are, and how root motion moves them.

use glam::Affine3A;

use super::error::checked_transform;
use super::journal::Change;
use crate::{CharacterId, Crowd, CrowdError, Transform};

/// What the root motion of a character's base layer does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Movement {
    /// Nothing: the character plays on the spot until you move it, perhaps by
    /// [`Crowd::take_displacement`].
    #[default]
    Manual,
    /// It carries the character on from its last transform, with nothing to upload.
    RootMotion,
}

/// # Placement
impl Crowd {
    /// Moves a character. `transform` is model to world, or to its [parent](Self::attach).
    pub fn set_transform(
        &mut self,
        character: CharacterId,
        transform: impl Into<Affine3A>,
    ) -> Result<(), CrowdError> {
        self.characters.get(character)?;
        self.place(character, checked_transform(transform)?);
        Ok(())
    }

    /// As [`set_transform`](Self::set_transform), but for a jump: neither the character nor what
    /// is attached to it has any motion in this frame's motion vectors.
    pub fn teleport(
        &mut self,
        character: CharacterId,
        transform: impl Into<Affine3A>,
    ) -> Result<(), CrowdError> {
        self.set_transform(character, transform)?;
        for moved in self.family(character) {
            self.journal.note(moved.index(), Change::Appeared);
        }
        Ok(())
    }

    /// Model to world, or to its parent, now, with any root motion. What a shader has written
    /// over it is not known here.
    pub fn transform(&self, character: CharacterId) -> Result<Affine3A, CrowdError> {
        Ok(self.characters.get(character)?.transform(self.now, &self.assets).as_affine3a())
    }

    /// Chooses whether root motion moves the character. It stays where it is now.
    pub fn set_movement(
        &mut self,
        character: CharacterId,
        movement: Movement,
    ) -> Result<(), CrowdError> {
        if self.characters.get(character)?.placed_at.is_some() {
            self.place(character, self.transform(character)?);
        }
        let now = self.now;
        self.edit(character, |character, assets| {
            let here = character.odometer(now, assets);
            character.placed_at = (movement == Movement::RootMotion).then_some(here);
        });
        Ok(())
    }

    /// The root motion since the last call, or since the character was spawned, whatever its
    /// [`Movement`]. It is in the model space of that time, so it multiplies the character's
    /// transform on the right.
    pub fn take_displacement(&mut self, character: CharacterId) -> Result<Transform, CrowdError> {
        let character = self.characters.get_mut(character)?;
        let here = character.odometer(self.now, &self.assets);
        Ok(std::mem::replace(&mut character.taken_at, here).to(here).to_transform())
    }

    pub(super) fn place(&mut self, id: CharacterId, placement: Affine3A) {
        let now = self.now;
        self.edit(id, |character, assets| {
            character.placement = placement;
            character.placed_at = character.placed_at.map(|_| character.odometer(now, assets));
        });
        self.journal.note(id.index(), Change::Moved);
    }
}
