//! Timing the compute passes, by the host's clock and by the GPU's.

use std::time::{Duration, Instant};

use throng::wgpu::{self, BufferUsages};
use throng::{Crowd, GpuCrowd, GpuOptions, Pass};
use throng_render::Gpu;

use super::{Figures, STEP, WARM_UP, median};
use crate::Result;
use crate::terminal::counting;

const TIMED: [Pass; 2] = [Pass::Sample, Pass::Hierarchy];
/// A beginning and an end for each.
const STAMPS: u32 = 2 * TIMED.len() as u32;

/// A device with timestamp queries, if the adapter has them.
pub struct Bench {
    pub name: String,
    adapter: wgpu::Adapter,
    device: wgpu::Device,
    queue: wgpu::Queue,
}

impl Bench {
    pub fn open() -> Result<Self> {
        let gpu = Gpu::open()?;
        let adapter = gpu.adapter().clone();
        let required_features = adapter.features() & wgpu::Features::TIMESTAMP_QUERY;
        let descriptor = wgpu::DeviceDescriptor { required_features, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        let is_software = adapter.get_info().device_type == wgpu::DeviceType::Cpu;
        let name = gpu.name() + if is_software { ", a software driver" } else { "" };
        Ok(Self { name, adapter, device, queue })
    }

    pub fn time(&self, crowd: &mut Crowd, options: &GpuOptions, frames: usize) -> Result<Figures> {
        let mut gpu = GpuCrowd::new(&self.adapter, &self.device, options)?;
        let has_clock = self.device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        let clock = has_clock.then(|| Clock::new(&self.device));
        let (mut timings, mut passes) = (Vec::new(), Vec::new());
        for frame in counting("timing", WARM_UP + frames) {
            let start = Instant::now();
            let mut encoder = self.device.create_command_encoder(&Default::default());
            let host_start = Instant::now();
            crowd.advance(STEP);
            gpu.prepare(crowd, &self.queue, &mut encoder)?;
            match &clock {
                Some(clock) => clock.record(&gpu, &mut encoder),
                None => gpu.record(&mut encoder),
            }
            let host = host_start.elapsed();
            if let Some(clock) = &clock {
                clock.resolve(&mut encoder);
            }
            self.queue.submit([encoder.finish()]);
            self.device.poll(wgpu::PollType::wait_indefinitely())?;
            let timing = (start.elapsed(), host, gpu.stats().upload_bytes);

            let stamps = clock.as_ref().map(|clock| clock.read(&self.queue)).transpose()?;
            if frame >= WARM_UP {
                timings.push(timing);
                passes.extend(stamps);
            }
        }
        Ok(Figures {
            frame: median(timings.iter().map(|timing| timing.0)),
            host: median(timings.iter().map(|timing| timing.1)),
            upload_bytes: median(timings.iter().map(|timing| timing.2)),
            buffer_bytes: gpu.stats().buffer_bytes,
            passes: has_clock
                .then(|| [0, 1].map(|pass| median(passes.iter().map(|times| times[pass])))),
        })
    }
}

struct Clock {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
}

impl Clock {
    fn new(device: &wgpu::Device) -> Self {
        let (label, size) = (Some("timestamps"), u64::from(STAMPS * wgpu::QUERY_SIZE));
        let buffer = |usage| {
            device.create_buffer(&wgpu::BufferDescriptor {
                label,
                size,
                usage,
                mapped_at_creation: false,
            })
        };
        let ty = wgpu::QueryType::Timestamp;
        Self {
            queries: device.create_query_set(&wgpu::QuerySetDescriptor {
                label,
                ty,
                count: STAMPS,
            }),
            resolved: buffer(BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC),
            readable: buffer(BufferUsages::COPY_DST | BufferUsages::MAP_READ),
        }
    }

    /// With no view there is nothing to do after these two passes.
    fn record(&self, gpu: &GpuCrowd, encoder: &mut wgpu::CommandEncoder) {
        for (which, stamp) in TIMED.into_iter().zip((0..).step_by(2)) {
            let timestamp_writes = Some(wgpu::ComputePassTimestampWrites {
                query_set: &self.queries,
                beginning_of_pass_write_index: Some(stamp),
                end_of_pass_write_index: Some(stamp + 1),
            });
            let descriptor = wgpu::ComputePassDescriptor { label: None, timestamp_writes };
            gpu.record_pass(which, &mut encoder.begin_compute_pass(&descriptor));
        }
    }

    fn resolve(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.resolve_query_set(&self.queries, 0..STAMPS, &self.resolved, 0);
        encoder.copy_buffer_to_buffer(&self.resolved, 0, &self.readable, 0, None);
        // A failure shows when the buffer is read.
        encoder.map_buffer_on_submit(&self.readable, wgpu::MapMode::Read, .., drop);
    }

    fn read(&self, queue: &wgpu::Queue) -> Result<[Duration; 2]> {
        let bytes = self.readable.get_mapped_range(..)?.to_vec();
        self.readable.unmap();
        let stamp = |index: usize| u64::from_le_bytes(bytes.as_chunks().0[index]);
        let period = f64::from(queue.get_timestamp_period());
        Ok([0, 2].map(|first| {
            let ticks = stamp(first + 1).saturating_sub(stamp(first));
            Duration::from_nanos((ticks as f64 * period) as u64)
        }))
    }
}
