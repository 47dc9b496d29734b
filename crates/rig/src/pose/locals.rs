//! A character's joint-to-parent transforms, between blending and the hierarchy.

use bytemuck::{Pod, Zeroable};
use glam::Quat;

use super::lanes::{BLOCK, Lanes};
use crate::Transform;
use crate::baked::Slot;

/// Joint to parent for one block of slots.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct LocalBlock {
    pub translation: [Lanes; 3],
    pub rotation: [Lanes; 4],
    pub scale: [Lanes; 3],
}

/// Joint to parent, by block.
#[derive(Default)]
pub(super) struct Locals(pub Vec<LocalBlock>);

impl Locals {
    #[inline]
    pub fn get(&self, slot: Slot) -> Transform {
        let (block, lane) = (&self.0[slot as usize / BLOCK], slot as usize % BLOCK);
        Transform {
            translation: read(&block.translation, lane).into(),
            rotation: Quat::from_array(read(&block.rotation, lane)),
            scale: read(&block.scale, lane).into(),
        }
    }

    pub fn set(&mut self, slot: Slot, transform: Transform) {
        let (block, lane) = (&mut self.0[slot as usize / BLOCK], slot as usize % BLOCK);
        write(&mut block.translation, lane, transform.translation.into());
        write(&mut block.rotation, lane, transform.rotation.into());
        write(&mut block.scale, lane, transform.scale.into());
    }
}

fn read<const N: usize>(parts: &[Lanes; N], lane: usize) -> [f32; N] {
    parts.each_ref().map(|part| part.0[lane])
}

fn write<const N: usize>(parts: &mut [Lanes; N], lane: usize, value: [f32; N]) {
    parts.iter_mut().zip(value).for_each(|(part, value)| part.0[lane] = value);
}
