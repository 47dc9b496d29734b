//! The hierarchy, sorted by depth.

use glam::Affine3A;

use crate::{JointId, Transform};

/// A joint's position in depth order, and also the palette entry that it writes.
pub type Slot = u32;

/// Joints sorted by depth, so that each level is one run and parents come first.
///
/// There is a slot for every joint. Where vertices stand still in model space there is one more,
/// a root that has no [`JointId`] and moves only against a clip's root path.
///
/// The palette has an entry for each slot, followed by one for each of `extra_entries`.
#[derive(Debug, Default)]
pub struct Skeleton {
    /// By joint.
    pub names: Vec<String>,
    /// By joint.
    pub slots: Vec<Slot>,
    /// By slot.
    pub joints: Vec<Option<JointId>>,
    /// By slot. Siblings are neighbours, in their parents' order.
    pub parents: Vec<Option<Slot>>,
    /// By slot: joint to parent, as authored, with unit rotations.
    pub rest: Vec<Transform>,
    /// By slot. Always well conditioned, since the GPU gets a parent's joint-to-model matrix
    /// back from its palette entry. The identity for a joint that no skin uses.
    pub bind_to_joint: Vec<Affine3A>,
    /// The slot at which each level ends.
    pub level_ends: Vec<Slot>,
    /// A joint's further inverse bind matrices, and any that is badly conditioned.
    pub extra_entries: Vec<(Slot, Affine3A)>,
}

impl Skeleton {
    pub fn slot_count(&self) -> usize {
        self.parents.len()
    }

    pub fn entry_count(&self) -> usize {
        self.slot_count() + self.extra_entries.len()
    }

    /// The slot and inverse bind matrix of each palette entry.
    pub fn entries(&self) -> impl Iterator<Item = (Slot, Affine3A)> {
        (0..).zip(self.bind_to_joint.iter().copied()).chain(self.extra_entries.iter().copied())
    }

    /// `slot`, its parent, and so on up to a root.
    pub fn chain(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        std::iter::successors(Some(slot), |&slot| self.parents[slot as usize])
    }
}
