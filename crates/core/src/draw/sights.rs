//! What each view sees of one page.

use std::collections::BTreeMap;

use encase::ShaderType;
use throng_rig::Crowd;
use wgpu::BufferUsages;

use super::records::{LIST_HEADER_WORDS, MAX_BINS, Run, ThrongDraw};
use super::{Body, ViewId, Views};
use crate::device::{Buffer, Gpu, Uploader};
use crate::mirror::Mirror;
use crate::{GpuError, Posing};

const LABEL: Option<&str> = Some("throng draw");

/// Empty without a view.
#[derive(Debug)]
pub(crate) struct Sights {
    /// Scratch space, which the views use in turn.
    pub runs: Buffer,
    pub totals: Buffer,
    pub by_view: BTreeMap<ViewId, Sight>,
}

impl Default for Sights {
    fn default() -> Self {
        Self {
            runs: Buffer::storage("culling marks"),
            totals: Buffer::storage("culling totals"),
            by_view: BTreeMap::new(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Sight {
    pub list: Buffer,
    pub counts: Counts,
    /// The group that `shaders/wgsl/api/vertex.wgsl` declares, and the buffers in it.
    pub bound: ([wgpu::Buffer; 6], wgpu::BindGroup),
}

/// How many characters each draw has.
#[derive(Debug)]
pub(crate) enum Counts {
    /// The `IndirectDraw`s that the gather stage fills in.
    Indirect(Buffer),
    /// By bin, as the host counted them.
    Direct([u32; MAX_BINS as usize]),
}

impl Counts {
    fn new(body: &Body, posing: Posing, gpu: &mut Gpu) -> Result<Self, GpuError> {
        if posing == Posing::Cpu {
            return Ok(Self::Direct(Default::default()));
        }
        let words = bytemuck::cast_slice(&body.indirect_draws);
        let usage = BufferUsages::STORAGE | BufferUsages::INDIRECT;
        Buffer::filled("indirect draws", &[words], usage, gpu).map(Self::Indirect)
    }
}

impl Mirror {
    /// Gives each page a sight for each view, and no other.
    pub fn sync_sights(
        &mut self,
        crowd: &Crowd,
        views: &Views,
        posing: Posing,
        to: &mut Uploader,
    ) -> Result<(), GpuError> {
        for page in self.pages.values_mut() {
            let mut old = std::mem::take(&mut page.sights.by_view);
            let Some(library) = self.libraries.get_mut(&page.rig).filter(|_| !views.is_empty())
            else {
                page.sights = Sights::default();
                continue;
            };
            let (slots, bins) = (page.slot_count(), 2 * library.figure.lod_count());
            let body = library.figure.show(&crowd.assets().rigs[page.rig], crowd.assets(), to)?;
            if posing == Posing::Gpu {
                page.sights.runs.reserve::<Run>(bins * slots.div_ceil(32), to)?;
                page.sights.totals.reserve::<u32>(MAX_BINS, to)?;
            }

            for (id, view) in views.buffers() {
                let (mut list, counts, bound) = match old.remove(&id) {
                    Some(sight) => (sight.list, sight.counts, Some(sight.bound)),
                    None => {
                        let counts = Counts::new(body, posing, to.gpu)?;
                        (Buffer::storage("visible characters"), counts, None)
                    }
                };
                list.make_room::<u32>(LIST_HEADER_WORDS + 2 * slots, to.gpu)?;
                let buffers = [
                    body.draws.raw(),
                    body.geometry.raw(),
                    page.palettes.raw(),
                    self.instances.raw(),
                    view,
                    list.raw(),
                ]
                .map(Clone::clone);
                let bound = bound.filter(|bound| bound.0 == buffers);
                let bound = bound.unwrap_or_else(|| bind(buffers, &views.layout, to.gpu));
                page.sights.by_view.insert(id, Sight { list, counts, bound });
            }
        }
        Ok(())
    }
}

pub(super) fn layout(device: &wgpu::Device) -> wgpu::BindGroupLayout {
    let uniform = wgpu::BufferBindingType::Uniform;
    let storage = wgpu::BufferBindingType::Storage { read_only: true };
    let entry = |(binding, ty)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::VERTEX,
        ty: wgpu::BindingType::Buffer {
            ty,
            has_dynamic_offset: binding == 0,
            min_binding_size: None,
        },
        count: None,
    };
    let types = [uniform, storage, storage, storage, uniform, storage];
    let entries: Vec<_> = (0..).zip(types).map(entry).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: LABEL,
        entries: &entries,
    })
}

fn bind(
    buffers: [wgpu::Buffer; 6],
    layout: &wgpu::BindGroupLayout,
    gpu: &mut Gpu,
) -> ([wgpu::Buffer; 6], wgpu::BindGroup) {
    let entry = |(binding, buffer)| {
        let size = (binding == 0).then(ThrongDraw::min_size);
        let resource =
            wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset: 0, size });
        wgpu::BindGroupEntry { binding, resource }
    };
    let entries: Vec<_> = (0..).zip(&buffers).map(entry).collect();
    let descriptor = wgpu::BindGroupDescriptor { label: LABEL, layout, entries: &entries };
    let group = gpu.device.create_bind_group(&descriptor);
    gpu.created += 1;
    (buffers, group)
}
