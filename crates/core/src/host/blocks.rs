//! The host's copy of one page's palette buffer, laid out as [`Block`] says.

use throng_rig::internal::{Geometry, entry_rotation, write_morph_weights, write_palettes};
use throng_rig::{CharacterId, Crowd, RigId};

use crate::draw::Block;
use crate::mirror::Library;
use crate::records::Instance;

pub(super) type Row = [f32; 4];

/// Empty while the GPU does the posing.
#[derive(Debug, Default)]
pub(crate) struct Blocks {
    /// By slot.
    members: Vec<Option<CharacterId>>,
    rows: Vec<Row>,
    block_size: usize,
}

impl Blocks {
    /// Leaves `slots` empty slots. Their blocks keep the last frame's poses.
    pub(super) fn vacate(&mut self, slots: u32, block_size: u32) {
        self.block_size = block_size as usize;
        self.members.clear();
        self.members.resize(slots as usize, None);
        self.rows.resize(slots as usize * self.block_size, Row::default());
    }

    pub(super) fn seat(&mut self, slot: u32, character: CharacterId) {
        self.members[slot as usize] = Some(character);
    }

    pub(super) fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// Each character with its slot and its block.
    pub(super) fn iter(&self) -> impl Iterator<Item = (u32, CharacterId, &[Row])> {
        let slots = (0..).zip(&self.members).zip(self.rows.chunks_exact(self.block_size));
        slots.filter_map(|((slot, &member), block)| Some((slot, member?, block)))
    }

    /// Fills every character's block. `place` gives its instance, and the last frame's if it has a
    /// past.
    pub(super) fn pose(
        &mut self,
        crowd: &Crowd,
        rig: RigId,
        library: &Library,
        mut place: impl FnMut(CharacterId) -> (Instance, Option<Instance>),
    ) {
        let (layout, data) = (&library.figure.block, library.rig.data());
        self.rows.chunks_exact_mut(self.block_size).for_each(|block| keep_pose(layout, block));
        write_palettes(crowd, rig, &self.members, self.block_size, &mut self.rows);

        let mut weights = vec![0.0; data.geometry.morph_targets.len()];
        for (&member, block) in self.members.iter().zip(self.rows.chunks_exact_mut(self.block_size))
        {
            let Some(character) = member else { continue };
            if let Some(start) = layout.rotations {
                let (palette, tail) = block.split_at_mut(start as usize);
                for (entry, rotation) in palette.as_chunks().0.iter().zip(tail) {
                    *rotation = entry_rotation(entry).into();
                }
            }
            if let Some(swell) = layout.swell {
                write_morph_weights(crowd, character, &mut weights);
                block[swell as usize] = [list_targets(layout, &data.geometry, &weights, block); 4];
            }

            let (instance, past) = place(character);
            if past.is_none() {
                keep_pose(layout, block);
            }
            if let Some(start) = layout.past_instance {
                let rows: [Row; 4] = bytemuck::cast(past.unwrap_or(instance));
                block[start as usize..].copy_from_slice(&rows);
            }
        }
    }
}

/// Makes the pose in `block` its past pose too, if it keeps one.
fn keep_pose(layout: &Block, block: &mut [Row]) {
    if let Some(start) = layout.past_pose {
        block.copy_within(..start as usize, start as usize);
    }
}

/// Lists each mesh's morph targets that have a weight, and returns the swell.
fn list_targets(layout: &Block, geometry: &Geometry, weights: &[f32], block: &mut [Row]) -> f32 {
    let mut most_swell: f32 = 0.0;
    for (mesh, &start) in geometry.meshes.iter().zip(&layout.active_targets) {
        let Some(start) = start else { continue };
        let (head, list) = block[start as usize..].split_at_mut(1);
        let targets = mesh.morph_targets.clone().map(|target| target as usize);
        let active = targets.filter(|&target| weights[target] != 0.0);
        let (mut count, mut swell) = (0.0, 0.0);
        for (target, pair) in active.zip(list.as_flattened_mut().as_chunks_mut().0) {
            *pair = [target as f32, weights[target]];
            swell += weights[target].abs() * geometry.morph_targets[target].reach;
            count += 1.0;
        }
        head[0] = [count; 4];
        most_swell = most_swell.max(swell);
    }
    most_swell
}
