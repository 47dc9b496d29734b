//! A crowd's presence on one device.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use throng_rig::Crowd;
use throng_rig::internal::{Stamp, unique_stamp};
use wgpu::BufferUsages;

use crate::device::{Gpu, Program, Uploader, uniform_words};
use crate::draw::Views;
use crate::mirror::{Mirror, Synced};
use crate::placement::PlacementBinding;
use crate::records::{Frame, split};
use crate::stages::Stages;
use crate::{GpuError, GpuOptions, Posing};

/// Poses a [`Crowd`] on one device.
///
/// The host owns the device, the encoder and the submission: this never submits, polls or blocks.
/// It holds nothing that the crowd cannot give again, so after a lost device, make a new one and
/// every character carries on where it was.
pub struct GpuCrowd {
    pub(crate) gpu: Gpu,
    pub(crate) options: GpuOptions,
    pub(crate) mirror: Mirror,
    pub(crate) placement: PlacementBinding,
    pub(crate) views: Views,
    /// Tells it from every other.
    pub(crate) stamp: Stamp,
    program: Program,
    frame: wgpu::Buffer,
    frame_number: u32,
    /// Set when an encoder with uploads in it is dropped.
    uploads_lost: Arc<AtomicBool>,
}

/// One part of a frame's compute work, for [`GpuCrowd::record_pass`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pass {
    /// From the clock to each joint's local pose, with layers, controls and attachments.
    Sample,
    /// From local poses to the palette.
    Hierarchy,
    /// From the palette to each view's draws. It is empty without a view.
    Cull,
}

impl Pass {
    /// Every pass, in the order of a frame.
    pub const ALL: &[Self] = &[Self::Sample, Self::Hierarchy, Self::Cull];
}

/// What a [`GpuCrowd`] costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Sent to the GPU since the last [`prepare`](GpuCrowd::prepare) began.
    pub upload_bytes: u64,
    /// Buffers, bind groups and pipelines made since then.
    pub resources_created: u32,
    /// The size of all the buffers that it keeps.
    pub buffer_bytes: u64,
}

impl GpuCrowd {
    /// Needs no optional feature, and no more than the default limits.
    ///
    /// # Errors
    /// If the adapter or the device cannot do the job; the error says what it lacks.
    pub fn new(
        adapter: &wgpu::Adapter,
        device: &wgpu::Device,
        options: &GpuOptions,
    ) -> Result<Self, GpuError> {
        options.check()?;
        let mut gpu = Gpu::new(adapter, device, options.posing)?;
        let size = size_of_val(&*uniform_words(&Frame::default())) as u64;
        let frame =
            gpu.create_buffer("clock", size, BufferUsages::UNIFORM | BufferUsages::COPY_DST)?;
        Ok(Self {
            placement: PlacementBinding::new(device),
            views: Views::new(device),
            stamp: unique_stamp(),
            gpu,
            options: options.clone(),
            mirror: Mirror::default(),
            program: Program::default(),
            frame,
            frame_number: 0,
            uploads_lost: Arc::default(),
        })
    }

    /// Starts a frame: uploads the clock, and whatever has changed in `crowd` since the last one.
    /// With [`Posing::Cpu`] it poses and culls the crowd, and uploads the result.
    ///
    /// Submit `encoder` before preparing another frame. If it is dropped, nothing of the crowd's
    /// is lost: the next frame uploads everything.
    ///
    /// # Errors
    /// If the crowd does not fit the device's memory or limits. The crowd is then as it was, and
    /// nothing is posed or drawn until a call succeeds.
    pub fn prepare(
        &mut self,
        crowd: &mut Crowd,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<(), GpuError> {
        (self.gpu.uploaded_bytes, self.gpu.created) = (0, 0);
        self.frame_number = self.frame_number.wrapping_add(1);
        if self.uploads_lost.swap(false, Ordering::Relaxed) {
            self.mirror = Mirror::default();
        }

        let result = self.upload(crowd, encoder);
        if result.is_err() {
            self.mirror = Mirror::default();
        }
        if result != Ok(Synced::Unchanged) && self.options.posing == Posing::Gpu {
            let (gpu, mirror, frame) = (&mut self.gpu, &self.mirror, &self.frame);
            let (views, options) = (&self.views, &self.options);
            self.program
                .rewrite(|program| Stages { gpu, program, mirror, frame, views, options }.write());
            self.placement.rebind(&mut self.gpu, &self.mirror);
        }
        if self.gpu.created > 0 {
            let receipt = Receipt(Some(self.uploads_lost.clone()));
            encoder.on_submitted_work_done(move || receipt.sign());
        }

        let frame =
            uniform_words(&Frame { now: split(crowd.now()).into(), number: self.frame_number });
        queue.write_buffer(&self.frame, 0, bytemuck::cast_slice(&frame));
        self.gpu.uploaded_bytes += size_of_val(&*frame) as u64;
        self.views.upload(queue, &mut self.gpu);
        if result.is_ok() && self.options.posing == Posing::Cpu {
            self.mirror.pose(crowd, queue, &mut self.gpu);
            self.mirror.cull(crowd, &self.views, queue, &mut self.gpu);
        }
        result.map(drop)
    }

    /// Records the frame's compute work, after [`prepare`](Self::prepare) and before drawing.
    /// With [`Posing::Cpu`] there is none.
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        if self.options.posing == Posing::Cpu {
            return;
        }
        let descriptor =
            wgpu::ComputePassDescriptor { label: Some("throng"), timestamp_writes: None };
        let mut pass = encoder.begin_compute_pass(&descriptor);
        Pass::ALL.iter().for_each(|&which| self.record_pass(which, &mut pass));
    }

    /// Records one part of [`record`](Self::record) into a compute pass of yours, to time it. A
    /// frame needs each of [`Pass::ALL`] once, in order.
    pub fn record_pass(&self, which: Pass, pass: &mut wgpu::ComputePass) {
        self.program.record(which, pass);
    }

    /// What this frame has cost so far, and the memory held.
    pub fn stats(&self) -> Stats {
        Stats {
            upload_bytes: self.gpu.uploaded_bytes,
            resources_created: self.gpu.created,
            buffer_bytes: self.gpu.held_bytes.load(Ordering::Relaxed),
        }
    }

    fn upload(
        &mut self,
        crowd: &mut Crowd,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<Synced, GpuError> {
        let to = &mut Uploader { gpu: &mut self.gpu, encoder };
        let synced = self.mirror.sync(crowd, self.frame_number, &self.options, to)?;
        if !std::mem::take(&mut self.views.have_changed) && synced == Synced::Unchanged {
            return Ok(synced);
        }
        self.mirror
            .sync_sights(crowd, &self.views, self.options.posing, to)
            .map(|()| Synced::Changed)
    }
}

impl fmt::Debug for GpuCrowd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GpuCrowd")
            .field("options", &self.options)
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}

/// Travels with an encoder, and raises its flag if it is dropped unsigned.
struct Receipt(Option<Arc<AtomicBool>>);

impl Receipt {
    fn sign(mut self) {
        self.0 = None;
    }
}

impl Drop for Receipt {
    fn drop(&mut self) {
        if let Some(lost) = &self.0 {
            lost.store(true, Ordering::Relaxed);
        }
    }
}
