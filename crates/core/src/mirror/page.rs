//! As many characters of one rig as fit in one binding, with all that is theirs alone.

use std::collections::BTreeMap;

use throng_rig::RigId;
use wgpu::BufferUsages;

use super::Library;
use super::encode::Encoder;
use crate::device::{Buffer, Heap, Pool, Span, Uniform, Uploader};
use crate::draw::Sights;
use crate::host::Blocks;
use crate::records::{self, Character, Control, Job, MorphWeight, NONE, Step, Tally, Travel};
use crate::stages::Lanes;
use crate::{GpuError, GpuOptions};

/// The most slots. A workgroup for each then fits one dispatch.
const MAX_SLOTS: u64 = u16::MAX as u64;
/// The most bytes of palettes. An invocation for each entry then fits one dispatch.
const MAX_PALETTE_BYTES: u64 = 128 << 20;
/// Bytes for each slot that the page's other buffers may need, so that a rig of few joints does
/// not fill a small binding with those first.
const RECORD_BYTES: u64 = 1024;

#[derive(Debug)]
pub(crate) struct Page {
    pub id: u32,
    pub rig: RigId,
    capacity: u32,
    /// The `vec4f`s of `palettes` that each slot has.
    pub block_size: u32,
    pub lanes: Lanes,
    /// How many characters have their controls in each round.
    pub rounds: BTreeMap<u32, u32>,

    pub facts: Uniform<records::Page>,
    pub characters: Pool<Character>,
    pub steps: Heap<Step>,
    pub controls: Heap<Control>,
    pub morph_weights: Heap<MorphWeight>,
    pub travels: Heap<Travel>,
    pub knots: Heap<[f32; 4]>,

    // Only shaders write these.
    pub palettes: Buffer,
    pub jobs: Buffer,
    pub counts: Buffer,
    pub tally: Buffer,
    /// By slot, with animation LOD: see `lib/pace.wgsl`.
    pub paces: Buffer,
    pub sights: Sights,

    /// What the host uploads to `palettes` in their place, if it does the posing.
    pub blocks: Blocks,
}

/// What one character holds of a page beyond its slot. Most hold nothing.
#[derive(Debug, Default)]
pub(super) struct Holdings {
    steps: Span,
    controls: Span,
    morph_weights: Span,
    travel: Span,
    knots: Span,
    round: Option<u32>,
}

impl Page {
    pub fn new(id: u32, rig: RigId, library: &Library, max_binding: u64) -> Self {
        let block_size = library.figure.block.size;
        let fit =
            max_binding.min(MAX_PALETTE_BYTES) / (u64::from(block_size) * 16).max(RECORD_BYTES);
        let tally_usage = BufferUsages::STORAGE | BufferUsages::UNIFORM | BufferUsages::INDIRECT;
        Self {
            id,
            rig,
            capacity: fit.clamp(1, MAX_SLOTS) as u32,
            block_size,
            lanes: Lanes { sample: 1, hierarchy: 1 },
            rounds: BTreeMap::new(),
            facts: Uniform::new("page"),
            characters: Pool::new("characters", Character { index: NONE, ..Character::default() }),
            steps: Heap::new("layers and fades"),
            controls: Heap::new("controls"),
            morph_weights: Heap::new("morph weights"),
            travels: Heap::new("root motions"),
            knots: Heap::new("root motions of fades"),
            palettes: Buffer::storage("palettes"),
            jobs: Buffer::storage("jobs"),
            counts: Buffer::storage("job counts"),
            tally: Buffer::new("tallies", tally_usage),
            paces: Buffer::storage("paces"),
            sights: Sights::default(),
            blocks: Blocks::default(),
        }
    }

    pub fn has_room(&self) -> bool {
        self.characters.count() < self.capacity
    }

    pub fn slot_count(&self) -> u32 {
        self.characters.end()
    }

    /// Writes a character, whose `record` is complete but for what it plays.
    pub(super) fn write(
        &mut self,
        slot: u32,
        held: &mut Holdings,
        record: Character,
        from: &Encoder,
    ) {
        let (travel, knots) = from.travel().unzip();
        let knots = self.knots.store(&mut held.knots, &knots.unwrap_or_default());
        let travel = travel.map(|travel| Travel { knots, ..travel });
        let record = Character {
            playback: from.playback(),
            steps: self.steps.store(&mut held.steps, &from.steps()),
            controls: self.controls.store(&mut held.controls, &from.controls()),
            morph_weights: self.morph_weights.store(&mut held.morph_weights, &from.morph_weights()),
            travel: self.travels.store(&mut held.travel, travel.as_slice()),
            ..record
        };
        self.characters.write(slot, record);
        self.set_round(held, from.round());
    }

    pub(super) fn release(&mut self, slot: u32, held: &mut Holdings) {
        self.characters.release(slot);
        self.steps.release(&mut held.steps);
        self.controls.release(&mut held.controls);
        self.morph_weights.release(&mut held.morph_weights);
        self.travels.release(&mut held.travel);
        self.knots.release(&mut held.knots);
        self.set_round(held, None);
    }

    pub(super) fn flush(
        &mut self,
        library: &Library,
        options: &GpuOptions,
        to: &mut Uploader,
    ) -> Result<(), GpuError> {
        let skeleton = &library.rig.data().skeleton;
        let slot_count = self.slot_count();
        self.lanes = Lanes::choose(options, to.gpu, skeleton, slot_count);
        let facts = records::Page {
            id: self.id,
            slot_count,
            joint_count: skeleton.slot_count() as u32,
            entry_count: skeleton.entry_count() as u32,
            level_count: skeleton.level_ends.len() as u32,
            level_ends: library.level_ends,
            branch_starts: library.branch_starts.start,
            branch_count: library.branch_starts.len() as u32,
            block_size: self.block_size,
            sample_lanes: self.lanes.sample,
            hierarchy_lanes: self.lanes.hierarchy,
        };
        self.facts.set(facts, to)?;
        self.palettes.reserve::<[f32; 4]>(slot_count * self.block_size, to)?;
        self.jobs.reserve::<Job>(slot_count, to)?;
        self.counts.reserve::<u32>(2, to)?;
        self.tally.reserve::<Tally>(1, to)?;
        self.paces.reserve::<u32>(options.animation_lod.map_or(0, |_| slot_count), to)?;
        self.characters.flush(to)?;
        self.steps.flush(to)?;
        self.controls.flush(to)?;
        self.morph_weights.flush(to)?;
        self.travels.flush(to)?;
        self.knots.flush(to)
    }

    fn set_round(&mut self, held: &mut Holdings, round: Option<u32>) {
        if let Some(new) = round {
            *self.rounds.entry(new).or_default() += 1;
        }
        if let Some(old) = std::mem::replace(&mut held.round, round) {
            self.rounds.entry(old).and_modify(|count| *count -= 1);
            self.rounds.retain(|_, count| *count > 0);
        }
    }
}
