//! The stages that lead from the clock to the palette.

use std::mem::offset_of;

use throng_rig::RotationInterpolation;
use throng_shaders::Stage;

use super::Stages;
use crate::Pass;
use crate::device::{Kernel, Size};
use crate::mirror::{Library, Page};
use crate::records::Tally;

impl<'a> Stages<'a> {
    pub(super) fn place(&mut self, page: &Page) {
        let bindings = [
            self.frame,
            page.facts.raw(),
            self.library(page).quads.raw(),
            page.characters.raw(),
            page.travels.raw(),
            page.knots.raw(),
            self.mirror.placements.raw(),
            self.mirror.instances.raw(),
            self.mirror.links.raw(),
        ];
        let kernel = Kernel::new(Stage::Place).with("TRAVELS", page.travels.is_used());
        self.add(Pass::Sample, kernel, &bindings, Size::Invocations(page.slot_count()));
    }

    pub(super) fn advance(&mut self, page: &Page) {
        let bindings = [
            self.frame,
            page.facts.raw(),
            self.library(page).quads.raw(),
            page.characters.raw(),
            page.steps.raw(),
            page.jobs.raw(),
            page.counts.raw(),
            page.paces.raw(),
        ];
        let kernel = Kernel::new(Stage::Advance)
            .with("BLENDS", page.steps.is_used())
            .with("PACED", self.animation_lod().is_some());
        self.add(Pass::Sample, kernel, &bindings, Size::Invocations(page.slot_count()));
    }

    pub(super) fn tally(&mut self, page: &Page) {
        let bindings = [page.facts.raw(), page.counts.raw(), page.tally.raw()];
        self.add(Pass::Sample, Kernel::new(Stage::Tally), &bindings, Size::Invocations(1));
    }

    pub(super) fn sample(&mut self, page: &Page) {
        let (kernel, bindings) = self.decoder(Stage::Sample, page);
        self.add(Pass::Sample, kernel, &bindings, tallied(page, offset_of!(Tally, sample)));
    }

    pub(super) fn blend(&mut self, page: &Page) {
        if page.steps.is_used() {
            let (kernel, mut bindings) = self.decoder(Stage::Blend, page);
            bindings.push(page.steps.raw());
            self.add(Pass::Sample, kernel, &bindings, tallied(page, offset_of!(Tally, blend)));
        }
    }

    pub(super) fn constrain(&mut self, page: &Page, round: u32) {
        if page.rounds.contains_key(&round) {
            let bindings = [
                page.facts.raw(),
                page.tally.raw(),
                self.mirror.rounds[&round].raw(),
                page.jobs.raw(),
                page.characters.raw(),
                page.controls.raw(),
                self.library(page).joints.raw(),
                self.mirror.instances.raw(),
                page.palettes.raw(),
            ];
            let kernel = self.on_locals(Stage::Constrain, page);
            self.add(Pass::Sample, kernel, &bindings, tallied(page, offset_of!(Tally, each)));
        }
    }

    pub(super) fn socket(&mut self, page: &Page) {
        let links = &self.mirror.links;
        let bindings =
            [page.facts.raw(), self.library(page).joints.raw(), page.palettes.raw(), links.raw()];
        let kernel = self.on_locals(Stage::Socket, page);
        self.add(Pass::Sample, kernel, &bindings, Size::Invocations(links.end()));
    }

    pub(super) fn attach(&mut self) {
        let links = &self.mirror.links;
        let bindings = [links.raw(), self.mirror.instances.raw()];
        self.add(
            Pass::Sample,
            Kernel::new(Stage::Attach),
            &bindings,
            Size::Invocations(links.end()),
        );
    }

    pub(super) fn hierarchy(&mut self, page: &Page) {
        let library = self.library(page);
        let bindings = [
            page.facts.raw(),
            page.tally.raw(),
            page.jobs.raw(),
            library.quads.raw(),
            library.joints.raw(),
            page.palettes.raw(),
        ];
        let kernel = self
            .on_locals(Stage::Hierarchy, page)
            .looking_up(library.joints.raw())
            .with("LANES", page.lanes.hierarchy);
        self.add(Pass::Hierarchy, kernel, &bindings, tallied(page, offset_of!(Tally, hierarchy)));
    }

    pub(super) fn library(&self, page: &Page) -> &'a Library {
        &self.mirror.libraries[&page.rig]
    }

    /// A stage that reads or writes local poses.
    fn on_locals(&self, stage: Stage, page: &Page) -> Kernel {
        Kernel::new(stage).with("SCALED", self.library(page).is_scaled)
    }

    /// A stage that decodes clips, and the bindings that it starts with.
    fn decoder<'p>(&self, stage: Stage, page: &'p Page) -> (Kernel, Vec<&'p wgpu::Buffer>)
    where
        'a: 'p,
    {
        let library = self.library(page);
        let slerps = library.rig.data().options.rotation == RotationInterpolation::Slerp;
        let clips = library.quads.raw();
        let kernel = self
            .on_locals(stage, page)
            .looking_up(clips)
            .with("SLERP", slerps)
            .with("KEY_WORDS", library.key_words);
        (
            kernel,
            vec![
                page.facts.raw(),
                page.tally.raw(),
                page.jobs.raw(),
                clips,
                clips,
                page.palettes.raw(),
            ],
        )
    }
}

/// The size that the tally stage wrote at `offset`.
pub(super) fn tallied(page: &Page, offset: usize) -> Size {
    Size::Indirect(page.tally.raw().clone(), offset)
}
