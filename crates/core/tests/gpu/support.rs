//! A device, and one frame on it.

use std::sync::LazyLock;

use throng::glam::Affine3A;
use throng::{CharacterId, Crowd, GpuCrowd, GpuOptions, GpuPose, Readback, wgpu};

pub static ADAPTER: LazyLock<wgpu::Adapter> = LazyLock::new(|| {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    pollster::block_on(instance.request_adapter(&Default::default()))
        .expect("no GPU adapter: on Linux without a GPU, install mesa-vulkan-drivers")
});

/// A [`GpuCrowd`] on a device of its own. Any wgpu validation error panics.
pub struct Harness {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub gpu: GpuCrowd,
}

impl Harness {
    pub fn new() -> Self {
        Self::with(&GpuOptions::default(), wgpu::Limits::default())
    }

    pub fn with(options: &GpuOptions, required_limits: wgpu::Limits) -> Self {
        let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
        let (device, queue) = pollster::block_on(ADAPTER.request_device(&descriptor)).unwrap();
        let gpu = GpuCrowd::new(&ADAPTER, &device, options).unwrap();
        Self { device, queue, gpu }
    }

    /// An encoder with a frame of `crowd` in it.
    pub fn begin(&mut self, crowd: &mut Crowd) -> wgpu::CommandEncoder {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        self.gpu.prepare(crowd, &self.queue, &mut encoder).unwrap();
        self.gpu.record(&mut encoder);
        encoder
    }

    /// Submits, and waits.
    pub fn finish(&self, encoder: wgpu::CommandEncoder) {
        self.queue.submit([encoder.finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    }

    /// Runs a frame, and reads some characters back.
    pub fn poses(&mut self, crowd: &mut Crowd, characters: &[CharacterId]) -> Vec<GpuPose> {
        let mut encoder = self.begin(crowd);
        let reads: Vec<_> =
            characters.iter().map(|&id| self.gpu.read_pose(id, &mut encoder).unwrap()).collect();
        self.finish(encoder);
        reads.into_iter().map(arrived).collect()
    }
}

pub fn arrived<T>(mut read: Readback<T>) -> T {
    read.try_take().expect("the device was polled").unwrap()
}

/// The largest difference between any two elements, or NaN if there is one.
pub fn difference(a: &[Affine3A], b: &[Affine3A]) -> f32 {
    assert_eq!(a.len(), b.len());
    let elements = |matrices: &[Affine3A]| {
        matrices.iter().flat_map(Affine3A::to_cols_array).collect::<Vec<_>>()
    };
    let gaps = elements(a).into_iter().zip(elements(b)).map(|(a, b)| (a - b).abs());
    gaps.max_by(f32::total_cmp).unwrap_or(0.0)
}
