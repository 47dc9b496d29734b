//! Posing on the CPU, in the same stages as on the GPU.

mod blend;
mod constrain;
pub(crate) mod guide;
mod plan;

use glam::{Affine3A, DAffine3};

use self::constrain::Solver;
use self::plan::Step;
use crate::baked::{RigData, Slot};
use crate::crowd::assets::Assets;
use crate::crowd::character::Character;
use crate::playback::playhead::Ticks;
use crate::{MeshId, Transform};

/// One character at one time.
pub(crate) struct Poser<'a> {
    character: &'a Character,
    rig: &'a RigData,
    steps: Vec<Step<'a>>,
    model_to_world: DAffine3,
}

impl<'a> Poser<'a> {
    pub fn new(
        character: &'a Character,
        assets: &'a Assets,
        now: Ticks,
        model_to_world: DAffine3,
    ) -> Self {
        let mut steps = Vec::new();
        plan::plan(character, assets, now, &mut steps);
        Self { character, rig: assets.rigs[character.rig].rig.data(), steps, model_to_world }
    }

    pub fn joint_to_model(&self, slot: Slot) -> Affine3A {
        self.joints_to_model()[slot as usize]
    }

    /// By slot.
    pub fn joints_to_model(&self) -> Vec<Affine3A> {
        let skeleton = &self.rig.skeleton;
        let slots = 0..skeleton.slot_count() as Slot;
        let mut locals: Vec<Transform> =
            slots.map(|slot| blend::blend_joint(&self.steps, self.rig, slot)).collect();
        let model_to_world = self.model_to_world;
        let mut solver = Solver { skeleton, joint_to_parent: &mut locals, model_to_world };
        self.character.constraints.iter().for_each(|constraint| solver.apply(constraint));

        let mut joints: Vec<Affine3A> = Vec::with_capacity(locals.len());
        for (local, parent) in locals.iter().zip(&skeleton.parents) {
            let local = local.to_affine();
            joints.push(parent.map_or(local, |parent| joints[parent as usize] * local));
        }
        joints
    }

    /// The weight of the rig's morph target number `target`, which is one of `mesh`.
    pub fn morph_weight(&self, mesh: MeshId, target: u32) -> f32 {
        let set = &self.character.morph_weights;
        let slot = self.rig.geometry.meshes[mesh.index()].slot;
        match set.binary_search_by_key(&target, |&(target, _)| target) {
            Ok(index) => set[index].1,
            Err(_) => blend::blend_morph_weight(&self.steps, slot, target),
        }
    }
}
