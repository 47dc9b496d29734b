//! What runs in a frame, and in what order. Each stage is a method named as its WGSL file is,
//! which lists that file's bindings.

mod lanes;
mod pose;

pub(crate) use lanes::Lanes;

use std::collections::BTreeSet;

use crate::Pass;
use crate::device::{Gpu, Kernel, Program, Size};
use crate::mirror::Mirror;

/// Writes a frame's program.
pub(crate) struct Stages<'a> {
    pub gpu: &'a mut Gpu,
    pub program: &'a mut Program,
    pub mirror: &'a Mirror,
    pub frame: &'a wgpu::Buffer,
}

impl Stages<'_> {
    /// Stage by stage over all pages, so that neighbouring dispatches seldom wait for each other.
    pub fn write(mut self) {
        let pages = || self.mirror.pages.values();
        pages().for_each(|page| self.place(page));
        pages().for_each(|page| self.advance(page));
        pages().for_each(|page| self.tally(page));
        pages().for_each(|page| self.sample(page));
        pages().for_each(|page| self.blend(page));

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
    }

    fn add(&mut self, pass: Pass, kernel: Kernel, buffers: &[&wgpu::Buffer], size: Size) {
        self.program.add(self.gpu, pass, kernel, buffers, size);
    }
}
