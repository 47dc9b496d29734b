//! The stages that fill what follows the palette in a block.

use std::mem::offset_of;

use throng_shaders::Stage;

use super::Stages;
use super::pose::tallied;
use crate::Pass;
use crate::device::{Kernel, Size};
use crate::mirror::Page;
use crate::records::{Tally, WORKGROUP};

impl Stages<'_> {
    pub(super) fn morph(&mut self, page: &Page) {
        let library = self.library(page);
        if let Some(targets) = &library.figure.morph_targets {
            let bindings = [
                page.facts.raw(),
                library.figure.tail.raw(),
                page.tally.raw(),
                page.jobs.raw(),
                library.quads.raw(),
                page.steps.raw(),
                page.characters.raw(),
                page.morph_weights.raw(),
                targets.raw(),
                page.palettes.raw(),
            ];
            let size = tallied(page, offset_of!(Tally, each));
            self.add(Pass::Sample, Kernel::new(Stage::Morph), &bindings, size);
        }
    }

    pub(super) fn orient(&mut self, page: &Page) {
        let figure = &self.library(page).figure;
        if figure.block.rotations.is_some() {
            let bindings = [
                page.facts.raw(),
                figure.tail.raw(),
                page.tally.raw(),
                page.jobs.raw(),
                page.palettes.raw(),
            ];
            let size = tallied(page, offset_of!(Tally, hierarchy));
            self.add(Pass::Hierarchy, Kernel::new(Stage::Orient), &bindings, size);
        }
    }

    pub(super) fn remember(&mut self, page: &Page) {
        self.on_past(Pass::Sample, Stage::Remember, page, WORKGROUP);
    }

    pub(super) fn forget(&mut self, page: &Page) {
        self.on_past(Pass::Hierarchy, Stage::Forget, page, 1);
    }

    /// A stage that writes what motion vectors read, with `lanes` invocations for each slot.
    fn on_past(&mut self, pass: Pass, stage: Stage, page: &Page, lanes: u32) {
        let figure = &self.library(page).figure;
        if figure.block.past_pose.is_some() {
            let bindings = [
                self.frame,
                page.facts.raw(),
                figure.tail.raw(),
                page.characters.raw(),
                self.mirror.instances.raw(),
                page.paces.raw(),
                page.palettes.raw(),
            ];
            let kernel = Kernel::new(stage).with("PACED", self.animation_lod().is_some());
            self.add(pass, kernel, &bindings, Size::Invocations(page.slot_count() * lanes));
        }
    }
}
