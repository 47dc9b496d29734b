//! Running the stages for one character after another.

use std::cell::Cell;

use bytemuck::Zeroable;
use fearless_simd::{Level, dispatch};
use glam::{Affine3A, DAffine3};

use super::blend::blend_block;
use super::constrain::Solver;
use super::hierarchy::{Joints, Rows};
use super::lanes::BLOCK;
use super::locals::{LocalBlock, Locals};
use super::morph::blend_morph_weight;
use super::plan::{Step, plan};
use crate::baked::Slot;
use crate::crowd::assets::RigEntry;
use crate::crowd::character::Character;
use crate::playback::control::{Constraint, ControlKind};
use crate::{CharacterId, Crowd, MeshId};

/// The working memory for posing the characters of one crowd.
pub(crate) struct Evaluator<'a> {
    crowd: &'a Crowd,
    level: Level,
    steps: Vec<Step<'a>>,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    /// The blocks of slots to work out, in order.
    blocks: Vec<usize>,
    locals: Locals,
    joints: Joints,
}

thread_local! {
    /// What this thread's last evaluator left. Allocating it anew would cost as much as a query.
    static SPARE: Cell<Scratch> = Cell::default();
}

impl Drop for Evaluator<'_> {
    fn drop(&mut self) {
        // It fails only in a thread that is ending.
        SPARE.try_with(|spare| spare.set(std::mem::take(&mut self.scratch))).ok();
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(crowd: &'a Crowd) -> Self {
        Self::with_level(crowd, Level::new())
    }

    pub(super) fn with_level(crowd: &'a Crowd, level: Level) -> Self {
        let scratch = SPARE.try_with(Cell::take).unwrap_or_default();
        Self { crowd, level, steps: Vec::new(), scratch }
    }

    /// Starts on a live character.
    pub fn character(&mut self, id: CharacterId) -> Planned<'_, 'a> {
        let crowd = self.crowd;
        let character = &crowd.characters[id];
        let rig = &crowd.assets.rigs[character.rig];
        plan(character, rig, &crowd.assets, crowd.now, &mut self.steps);
        Planned { work: self, id, character, rig, model_to_world: None }
    }
}

/// A character whose clips have been found.
pub(crate) struct Planned<'w, 'a> {
    work: &'w mut Evaluator<'a>,
    id: CharacterId,
    character: &'a Character,
    rig: &'a RigEntry,
    model_to_world: Option<DAffine3>,
}

impl Planned<'_, '_> {
    /// Saves working out model to world again, for a caller that has it.
    pub fn at(self, model_to_world: DAffine3) -> Self {
        Self { model_to_world: Some(model_to_world), ..self }
    }

    /// Works out only the blocks that this joint and the constraints hang on.
    pub fn joint_to_model(&mut self, slot: Slot) -> Affine3A {
        let lowest = self.character.constraints.iter().map(|constraint| match constraint.kind {
            ControlKind::TwoBoneIk { end, .. } => end,
            _ => constraint.slot,
        });
        let skeleton = &self.rig.rig.data().skeleton;
        let needed = lowest.chain([slot]).flat_map(|slot| skeleton.chain(slot));
        let blocks = &mut self.work.scratch.blocks;
        blocks.clear();
        for block in needed.map(|slot| slot as usize / BLOCK) {
            if let Err(index) = blocks.binary_search(&block) {
                blocks.insert(index, block);
            }
        }
        self.evaluate(&mut []);
        self.work.scratch.joints.get(slot)
    }

    /// By [`JointId`](crate::JointId).
    pub fn joints_to_model(&mut self) -> Vec<Affine3A> {
        self.write_palette(&mut []);
        let slots = &self.rig.rig.data().skeleton.slots;
        slots.iter().map(|&slot| self.work.scratch.joints.get(slot)).collect()
    }

    /// Works out every joint, and writes as many palette entries as there is room for.
    pub fn write_palette(&mut self, palette: &mut [Rows]) {
        self.work.scratch.blocks.clear();
        self.work
            .scratch
            .blocks
            .extend(0..self.rig.rig.data().skeleton.slot_count().div_ceil(BLOCK));
        self.evaluate(palette);
    }

    /// The weight of the rig's morph target number `target`, which is one of `mesh`.
    pub fn morph_weight(&self, mesh: MeshId, target: u32) -> f32 {
        let set = &self.character.morph_weights;
        let slot = self.rig.rig.data().geometry.meshes[mesh.index()].slot;
        match set.binary_search_by_key(&target, |&(target, _)| target) {
            Ok(index) => set[index].1,
            Err(_) => blend_morph_weight(&self.work.steps, slot, target),
        }
    }

    /// One for each morph target of the rig.
    pub fn write_morph_weights(&self, weights: &mut [f32]) {
        if weights.is_empty() {
            return;
        }
        for (index, mesh) in self.rig.rig.data().geometry.meshes.iter().enumerate() {
            for target in mesh.morph_targets.clone() {
                weights[target as usize] = self.morph_weight(MeshId::new(index), target);
            }
        }
    }

    /// A joint comes out right if its whole chain is in `blocks`.
    fn evaluate(&mut self, palette: &mut [Rows]) {
        let Evaluator { crowd, level, steps, scratch } = &mut *self.work;
        let Scratch { blocks, locals, joints } = scratch;
        let (rig, links) = (self.rig.rig.data(), &self.rig.links);
        let end = blocks.last().map_or(0, |last| last + 1);
        if locals.0.len() < end {
            locals.0.resize(end, LocalBlock::zeroed());
        }
        joints.make_room(end);

        dispatch!(*level, simd => for &block in &*blocks {
            blend_block(simd, steps, rig.options.rotation, block, &mut locals.0[block]);
        });

        let constraints = &self.character.constraints;
        if !constraints.is_empty() {
            let needs_world = constraints.iter().any(Constraint::needs_world);
            let world = self.model_to_world.or_else(|| needs_world.then(|| crowd.world(self.id)));
            let (skeleton, model_to_world) = (&rig.skeleton, world.unwrap_or_default());
            let mut solver = Solver { skeleton, joint_to_parent: locals, model_to_world };
            constraints.iter().for_each(|constraint| solver.apply(constraint));
        }

        dispatch!(*level, simd => {
            for &block in &*blocks {
                joints.place(simd, links, block, &locals.0[block], palette);
            }
            joints.write_extras(simd, links, palette);
        });
    }
}
