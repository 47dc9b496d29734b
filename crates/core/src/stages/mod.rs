//! What runs in a frame, and in what order. Each stage is a method named as its WGSL file is,
//! which lists that file's bindings.

mod lanes;
mod pose;
mod sight;
mod tail;

pub(crate) use lanes::Lanes;

use std::collections::BTreeSet;

use crate::device::{Gpu, Kernel, Program, Size};
use crate::draw::Views;
use crate::mirror::Mirror;
use crate::{GpuOptions, Pass};

/// Writes a frame's program.
pub(crate) struct Stages<'a> {
    pub gpu: &'a mut Gpu,
    pub program: &'a mut Program,
    pub mirror: &'a Mirror,
    pub frame: &'a wgpu::Buffer,
    pub views: &'a Views,
    pub options: &'a GpuOptions,
}

impl Stages<'_> {
    /// Stage by stage over all pages, so that neighbouring dispatches seldom wait for each other.
    pub fn write(mut self) {
        let pages = || self.mirror.pages.values();
        pages().for_each(|page| self.remember(page));
        pages().for_each(|page| self.place(page));
        for (_, view) in self.views.buffers() {
            pages().for_each(|page| self.notice(page, view));
        }
        pages().for_each(|page| self.advance(page));
        pages().for_each(|page| self.tally(page));
        pages().for_each(|page| self.sample(page));
        pages().for_each(|page| self.blend(page));
        pages().for_each(|page| self.morph(page));

        // A rider who looks at a point in the world has to wait until the horse is posed, and
        // whatever the rider holds has to wait for that. Without such a rider there is one round.
        let rounds = pages().flat_map(|page| page.rounds.keys().copied());
        for round in rounds.chain([0]).collect::<BTreeSet<_>>() {
            pages().for_each(|page| self.constrain(page, round));
            if self.mirror.links.count() > 0 {
                pages().for_each(|page| self.socket(page));
                self.attach();
            }
        }

        pages().for_each(|page| self.hierarchy(page));
        pages().for_each(|page| self.orient(page));
        pages().for_each(|page| self.forget(page));

        for (id, view) in self.views.buffers() {
            pages().for_each(|page| self.cull(page, view));
            pages().for_each(|page| self.rank(page));
            pages().for_each(|page| self.gather(page, id));
        }
    }

    fn add(&mut self, pass: Pass, kernel: Kernel, buffers: &[&wgpu::Buffer], size: Size) {
        self.program.add(self.gpu, pass, kernel, buffers, size);
    }
}
