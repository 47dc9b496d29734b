//! The stages that decide who is seen.

use throng_shaders::Stage;

use super::Stages;
use crate::device::{Kernel, Size};
use crate::draw::{Counts, ViewId};
use crate::mirror::Page;
use crate::records::WORKGROUP;
use crate::{AnimationLod, Pass};

impl Stages<'_> {
    /// With no view to go by, everyone is posed.
    pub(super) fn animation_lod(&self) -> Option<AnimationLod> {
        self.options.animation_lod.filter(|_| !self.views.is_empty())
    }

    pub(super) fn notice(&mut self, page: &Page, view: &wgpu::Buffer) {
        if let Some(lod) = self.animation_lod() {
            let bindings = [
                self.frame,
                page.facts.raw(),
                self.library(page).figure.extent.raw(),
                view,
                page.characters.raw(),
                self.mirror.instances.raw(),
                page.paces.raw(),
            ];
            let kernel = Kernel::new(Stage::Notice)
                .with("FULL_RATE_PIXELS", lod.full_rate_pixels)
                .with("LONGEST_INTERVAL", lod.longest_interval);
            self.add(Pass::Sample, kernel, &bindings, Size::Invocations(page.slot_count()));
        }
    }

    pub(super) fn cull(&mut self, page: &Page, view: &wgpu::Buffer) {
        let figure = &self.library(page).figure;
        let bindings = [
            page.facts.raw(),
            figure.extent.raw(),
            view,
            figure.body().whole.raw(),
            figure.body().geometry.raw(),
            page.palettes.raw(),
            page.characters.raw(),
            self.mirror.instances.raw(),
            page.sights.runs.raw(),
        ];
        let size = Size::Invocations(page.slot_count());
        self.add(Pass::Cull, Kernel::new(Stage::Cull), &bindings, size);
    }

    pub(super) fn rank(&mut self, page: &Page) {
        let bindings = [page.facts.raw(), page.sights.runs.raw(), page.sights.totals.raw()];
        let size = Size::Invocations(self.bin_count(page) * WORKGROUP);
        self.add(Pass::Cull, Kernel::new(Stage::Rank), &bindings, size);
    }

    pub(super) fn gather(&mut self, page: &Page, view: ViewId) {
        let sight = &page.sights.by_view[&view];
        let Counts::Indirect(draws) = &sight.counts else { return };
        let bindings = [
            page.facts.raw(),
            self.library(page).figure.extent.raw(),
            page.characters.raw(),
            page.sights.runs.raw(),
            page.sights.totals.raw(),
            sight.list.raw(),
            draws.raw(),
        ];
        let size = Size::Invocations(self.bin_count(page) * page.slot_count().div_ceil(32));
        self.add(Pass::Cull, Kernel::new(Stage::Gather), &bindings, size);
    }

    fn bin_count(&self, page: &Page) -> u32 {
        2 * self.library(page).figure.lod_count()
    }
}
