//! A device, and one frame on it.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use throng::glam::Affine3A;
use throng::{
    BakeOptions, CharacterId, ClipId, Crowd, GpuCrowd, GpuError, GpuOptions, GpuPose, Model, Play,
    Readback, RigId, wgpu,
};

use crate::validation;

pub static ADAPTER: LazyLock<wgpu::Adapter> = LazyLock::new(validation::watched_adapter);

/// The most bytes in a binding of [`Harness::cramped`].
pub const SMALL_BINDING: u64 = 1 << 18;

/// A [`GpuCrowd`] on a device of its own. Any validation error panics, wgpu's or the driver's.
pub struct Harness {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub gpu: GpuCrowd,
}

impl Harness {
    pub fn new() -> Self {
        Self::with(&GpuOptions::default(), wgpu::Limits::default())
    }

    /// One that tests take turns with, so that each pipeline is compiled once.
    pub fn shared() -> MutexGuard<'static, Self> {
        static SHARED: LazyLock<Mutex<Harness>> =
            LazyLock::new(|| Mutex::new(Harness::with(&GpuOptions::default(), storage_lookups())));
        SHARED.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Another shared one, whose bindings a small crowd fills.
    pub fn cramped() -> MutexGuard<'static, Self> {
        static SHARED: LazyLock<Mutex<Harness>> = LazyLock::new(|| {
            let limits = wgpu::Limits {
                max_storage_buffer_binding_size: SMALL_BINDING,
                ..Default::default()
            };
            Mutex::new(Harness::with(&GpuOptions::default(), limits))
        });
        SHARED.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn with(options: &GpuOptions, required_limits: wgpu::Limits) -> Self {
        let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
        // On GL the devices of one instance share a context, and dropping one breaks the others' draws.
        let is_gl = ADAPTER.get_info().backend == wgpu::Backend::Gl;
        let adapter = if is_gl { validation::new_adapter() } else { ADAPTER.clone() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
        let gpu = GpuCrowd::new(&adapter, &device, options).unwrap();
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
        validation::assert_silent();
    }

    /// Runs a whole frame, whether or not it can be prepared.
    pub fn frame(&mut self, crowd: &mut Crowd) -> Result<(), GpuError> {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let prepared = self.gpu.prepare(crowd, &self.queue, &mut encoder);
        self.gpu.record(&mut encoder);
        self.finish(encoder);
        prepared
    }

    /// Runs a frame, and compares some characters with what the crowd's queries say.
    #[track_caller]
    pub fn assert_agrees(&mut self, crowd: &mut Crowd, characters: &[CharacterId], tolerance: f32) {
        for (pose, &id) in self.poses(crowd, characters).iter().zip(characters) {
            let joints = difference(&pose.joint_to_model, &crowd.pose(id).unwrap());
            let world = difference(&[pose.model_to_world], &[crowd.model_to_world(id).unwrap()]);
            assert!(
                joints <= tolerance && world <= tolerance,
                "at {:?}, {id:?} is off by {joints} in its joints and {world} in its place",
                crowd.clock()
            );
        }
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

/// Limits under which a software driver too reads clips and joints from storage, as a GPU does.
pub fn storage_lookups() -> wgpu::Limits {
    wgpu::Limits { max_uniform_buffer_binding_size: 1 << 14, ..Default::default() }
}

/// Bakes a model into a crowd.
pub fn add_model(crowd: &mut Crowd, model: &Model, options: &BakeOptions) -> (RigId, Vec<ClipId>) {
    let rig = crowd.add_rig(&model.bake(options).unwrap());
    (rig, crowd.clips(rig).unwrap().to_vec())
}

/// Spawns characters along a line, each at a phase of its own in one of the rig's clips.
pub fn populate(crowd: &mut Crowd, rig: RigId, count: usize) -> Vec<CharacterId> {
    let clips = crowd.clips(rig).unwrap().to_vec();
    let spawn = |index: usize| {
        let place = Affine3A::from_translation([(index % 100) as f32, 0.0, 0.0].into());
        let character = crowd.spawn(rig, place).unwrap();
        let play = Play::new(clips[index % clips.len()]);
        crowd.play(character, play.at_phase(index as f32 * 0.0137)).unwrap();
        character
    };
    (0..count).map(spawn).collect()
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
