//! Characters that follow other characters.

use glam::{Affine3A, DAffine3};

use super::error::{checked_transform, slot_of};
use super::journal::Change;
use crate::baked::Slot;
use crate::pose::Evaluator;
use crate::{CharacterId, Crowd, CrowdError, JointId};

/// The most characters that one can hang below. The GPU walks the whole chain for each.
pub(super) const MAX_DEPTH: u32 = 256;

/// What a character can be attached to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Parent {
    /// Another character's model space.
    Character(CharacterId),
    /// One of another character's joints.
    Joint(CharacterId, JointId),
}

impl Parent {
    /// The character that is followed.
    pub fn character(self) -> CharacterId {
        let (Self::Character(character) | Self::Joint(character, _)) = self;
        character
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Attachment {
    pub parent: Parent,
    /// The joint's.
    pub slot: Option<Slot>,
    /// 1 below a character that is attached to nothing.
    pub depth: u32,
}

/// # Attachments
///
/// A prop is a character too: a rig needs neither joints nor clips.
impl Crowd {
    /// Makes `child` follow `parent` from where it is now, as a passenger who boards a train.
    pub fn attach(&mut self, child: CharacterId, parent: Parent) -> Result<(), CrowdError> {
        let attachment = self.attachment(child, parent)?;
        let child_to_parent = self.parent_to_world(attachment).inverse() * self.world(child);
        let placement = checked_transform(child_to_parent.as_affine3a());
        self.place(child, placement.map_err(|_| CrowdError::CollapsedParent)?);
        self.set_attachment(child, Some(attachment));
        Ok(())
    }

    /// Makes `child` follow `parent` at `transform` in the parent's space, as a sword in a hand.
    pub fn attach_at(
        &mut self,
        child: CharacterId,
        parent: Parent,
        transform: impl Into<Affine3A>,
    ) -> Result<(), CrowdError> {
        let attachment = self.attachment(child, parent)?;
        self.teleport(child, transform)?;
        self.set_attachment(child, Some(attachment));
        Ok(())
    }

    /// Lets go of the parent, if there is one, and stays where it is in the world.
    pub fn detach(&mut self, child: CharacterId) -> Result<(), CrowdError> {
        if self.characters.get(child)?.attachment.is_some() {
            // A chain of scales can overflow, and then there is no world pose to keep.
            let world = Some(self.world(child).as_affine3a()).filter(Affine3A::is_finite);
            self.place(child, world.unwrap_or(self.characters[child].placement));
            self.set_attachment(child, None);
        }
        Ok(())
    }

    /// What the character is attached to.
    pub fn parent(&self, character: CharacterId) -> Result<Option<Parent>, CrowdError> {
        Ok(self.characters.get(character)?.attachment.map(|attachment| attachment.parent))
    }

    /// A character and all that hang below it, parents first.
    pub(super) fn family(&self, head: CharacterId) -> Vec<CharacterId> {
        let mut family = vec![head];
        let mut visited = 0;
        while let Some(&member) = family.get(visited) {
            family.extend(&self.characters[member].children);
            visited += 1;
        }
        family
    }

    pub(super) fn set_attachment(&mut self, child: CharacterId, attachment: Option<Attachment>) {
        let old_depth = self.characters[child].depth();
        let old = self.edit(child, |child, _| std::mem::replace(&mut child.attachment, attachment));
        if let Some(old) = old {
            self.edit(old.parent.character(), |parent, _| parent.children.remove(&child));
        }
        if let Some(new) = attachment {
            self.edit(new.parent.character(), |parent, _| parent.children.insert(child));
        }
        let new_depth = self.characters[child].depth();
        for member in self.family(child).into_iter().skip(1) {
            if let Some(attachment) = &mut self.characters[member].attachment {
                attachment.depth = attachment.depth - old_depth + new_depth;
            }
            self.journal.note(member.index(), Change::Record);
        }
    }

    fn attachment(&self, child: CharacterId, parent: Parent) -> Result<Attachment, CrowdError> {
        let old_depth = self.characters.get(child)?.depth();
        let holder = self.characters.get(parent.character())?;
        let slot = match parent {
            Parent::Character(_) => None,
            Parent::Joint(_, joint) => {
                Some(slot_of(&self.rig(holder.rig)?.data().skeleton, joint)?)
            }
        };
        let family = self.family(child);
        if family.contains(&parent.character()) {
            return Err(CrowdError::AttachmentCycle);
        }
        let depth = holder.depth() + 1;
        let deepest = family.last().map_or(old_depth, |&last| self.characters[last].depth());
        if deepest - old_depth + depth > MAX_DEPTH {
            return Err(CrowdError::AttachmentTooDeep);
        }
        Ok(Attachment { parent, slot, depth })
    }

    /// Model to world for a live character, in double precision so that it holds far from the
    /// origin.
    pub(crate) fn world(&self, id: CharacterId) -> DAffine3 {
        let character = &self.characters[id];
        let local = character.transform(self.now, &self.assets);
        character.attachment.map_or(local, |attachment| self.parent_to_world(attachment) * local)
    }

    fn parent_to_world(&self, attachment: Attachment) -> DAffine3 {
        let parent = attachment.parent.character();
        let world = self.world(parent);
        let joint = |slot| Evaluator::new(self).character(parent).at(world).joint_to_model(slot);
        attachment.slot.map_or(world, |slot| world * joint(slot).as_daffine3())
    }
}
