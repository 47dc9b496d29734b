//! A crowd on a device, a frame at a time.

pub mod straightforward;

use std::time::{Duration, Instant};

use throng::{Crowd, GpuCrowd, GpuOptions, Pass, wgpu};
use throng_render::Gpu;

use crate::support::FRAME;

/// Submits, and waits for the GPU to finish.
pub fn finish(gpu: &Gpu, encoder: wgpu::CommandEncoder) {
    gpu.queue().submit([encoder.finish()]);
    gpu.wait().unwrap();
}

pub struct Running {
    gpu: Gpu,
    crowd: Crowd,
    pub posing: GpuCrowd,
}

impl Running {
    /// Runs the first frame, which uploads the crowd and compiles the pipelines.
    pub fn new(gpu: &Gpu, crowd: Crowd) -> Self {
        let posing = GpuCrowd::new(gpu.adapter(), gpu.device(), &GpuOptions::default()).unwrap();
        let mut running = Self { gpu: gpu.clone(), crowd, posing };
        running.frame();
        running
    }

    /// Runs a whole frame, and returns the part of it that the library took on the host.
    pub fn frame(&mut self) -> Duration {
        let mut encoder = self.encoder();
        let start = Instant::now();
        self.prepare(&mut encoder);
        self.posing.record(&mut encoder);
        let host = start.elapsed();
        finish(&self.gpu, encoder);
        host
    }

    /// Runs a frame with a submission for each pass, and returns the time of one of them.
    pub fn pass(&mut self, timed: Pass) -> Duration {
        let mut encoder = self.encoder();
        self.prepare(&mut encoder);
        finish(&self.gpu, encoder);
        let mut time = Duration::ZERO;
        for &pass in Pass::ALL {
            let (start, mut encoder) = (Instant::now(), self.encoder());
            self.posing.record_pass(pass, &mut encoder.begin_compute_pass(&Default::default()));
            finish(&self.gpu, encoder);
            if pass == timed {
                time = start.elapsed();
            }
        }
        time
    }

    fn prepare(&mut self, encoder: &mut wgpu::CommandEncoder) {
        self.crowd.advance(FRAME);
        self.posing.prepare(&mut self.crowd, self.gpu.queue(), encoder).unwrap();
    }

    fn encoder(&self) -> wgpu::CommandEncoder {
        self.gpu.device().create_command_encoder(&Default::default())
    }
}
