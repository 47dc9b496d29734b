//! [`Posing::Cpu`](crate::Posing::Cpu): the host fills the buffers that the stages otherwise do.
//!
//! Characters are seated in pages as ever, but no clip or playback record is uploaded. In each
//! frame, all that the vertex shader reads of them is written whole, through the queue.

mod blocks;
mod cull;

pub(crate) use blocks::Blocks;

use throng_rig::internal::{Change, model_to_world};
use throng_rig::{CharacterId, Crowd};

use self::cull::{Culler, List};
use crate::GpuError;
use crate::device::Gpu;
use crate::draw::{Counts, Views};
use crate::mirror::{Mirror, is_pinned};
use crate::records::{Instance, to_rows};

/// What is kept from one frame to the next, beside each page's [`Blocks`].
#[derive(Debug, Default)]
pub(crate) struct Host {
    /// By character index, as is `has_past`.
    instances: Vec<Instance>,
    /// It has been posed since it was spawned or teleported.
    has_past: Vec<bool>,
    list: List,
}

impl Mirror {
    /// Makes room for the characters, once they have been seated.
    pub fn admit(
        &mut self,
        crowd: &Crowd,
        changes: &[(u32, Change)],
        gpu: &mut Gpu,
    ) -> Result<(), GpuError> {
        let end = crowd.characters().map(|character| character.index() + 1).max().unwrap_or(0);
        self.instances.make_room::<Instance>(end, gpu)?;
        self.host.instances.resize(end as usize, Instance::default());
        self.host.has_past.resize(end as usize, false);
        for &(index, change) in changes.iter().filter(|&&(index, _)| index < end) {
            self.host.has_past[index as usize] &= change != Change::Appeared;
        }

        self.links.skip_flush();
        for page in self.pages.values_mut() {
            let slots = page.slot_count();
            page.characters.skip_flush();
            page.palettes.make_room::<[f32; 4]>(slots * page.block_size, gpu)?;
            page.blocks.vacate(slots, page.block_size);
        }
        for character in crowd.characters() {
            let (page, slot) = self.seat_of(character).map(|seat| (seat.page, seat.slot))?;
            self.pages.entry(page).and_modify(|page| page.blocks.seat(slot, character));
        }
        Ok(())
    }

    /// Poses and places every character, and uploads the result.
    pub fn pose(&mut self, crowd: &Crowd, queue: &wgpu::Queue, gpu: &mut Gpu) {
        let Host { instances, has_past, .. } = &mut self.host;
        for page in self.pages.values_mut() {
            let library = &self.libraries[&page.rig];
            page.blocks.pose(crowd, page.rig, library, |character| {
                let (index, instance) = (character.index() as usize, instance(crowd, character));
                let past = std::mem::replace(&mut instances[index], instance);
                (instance, std::mem::replace(&mut has_past[index], true).then_some(past))
            });
            page.palettes.write(page.blocks.rows(), queue, gpu);
        }
        self.instances.write(instances, queue, gpu);
    }

    /// Lists the posed characters that each view sees, and uploads the lists.
    pub fn cull(&mut self, crowd: &Crowd, views: &Views, queue: &wgpu::Queue, gpu: &mut Gpu) {
        let Host { instances, list, .. } = &mut self.host;
        for page in self.pages.values_mut() {
            for (&id, sight) in &mut page.sights.by_view {
                let culler = Culler::new(views.sent(id), &self.libraries[&page.rig]);
                for (slot, character, block) in page.blocks.iter() {
                    let instance = &instances[character.index() as usize];
                    let is_pinned = is_pinned(&crowd.records()[character]);
                    if let Some(bin) = culler.bin(instance, block, is_pinned) {
                        list.push(bin, slot, character);
                    }
                }
                let (counts, words) = list.finish();
                sight.list.write(words, queue, gpu);
                sight.counts = Counts::Direct(counts);
            }
        }
    }
}

/// What rounding takes from the origin stays in the matrix, so a prop holds still in its hand.
fn instance(crowd: &Crowd, character: CharacterId) -> Instance {
    let mut transform = model_to_world(crowd, character);
    let origin = transform.translation.as_vec3();
    transform.translation -= origin.as_dvec3();
    Instance {
        model_to_origin: to_rows(transform.as_affine3a()),
        origin: origin.into(),
        user_data: crowd.records()[character].user_data,
    }
}
