//! Crowds of skinned characters, animated on the GPU with wgpu.
//!
//! One whole frame, in a renderer that owns the device, the encoder and the pass:
//!
//! ```no_run
//! use std::time::Duration;
//! use throng::{BakeOptions, Crowd, GpuCrowd, GpuOptions, Model, Play, Transform, View};
//! use throng::{glam::Mat4, wgpu};
//!
//! # fn my_pipeline(_: String, _: &wgpu::BindGroupLayout) -> wgpu::RenderPipeline { unreachable!() }
//! # fn frame(
//! #     adapter: wgpu::Adapter, device: wgpu::Device, queue: wgpu::Queue, model: Model,
//! #     world_to_clip: Mat4, my_wgsl: &str, my_pass: wgpu::RenderPassDescriptor,
//! # ) -> Result<(), Box<dyn std::error::Error>> {
//! // The characters, and what they play. No GPU is needed for this.
//! let mut crowd = Crowd::new();
//! let rig = crowd.add_rig(&model.bake(&BakeOptions::default())?);
//! let hero = crowd.spawn(rig, Transform::IDENTITY)?;
//! crowd.play(hero, Play::new(crowd.find_clip(rig, "walk")?).at_phase(0.25))?;
//!
//! // Their copy on your device. Your vertex shader calls `throng_vertex`, bound in group 1.
//! let mut gpu = GpuCrowd::new(&adapter, &device, &GpuOptions::default())?;
//! let camera = gpu.add_view(&View::new(world_to_clip))?;
//! let pipeline = my_pipeline(throng::wgsl(1) + my_wgsl, gpu.bind_group_layout());
//!
//! // In each frame.
//! crowd.advance(Duration::from_millis(16));
//! gpu.set_view(camera, &View::new(world_to_clip))?;
//! let mut encoder = device.create_command_encoder(&Default::default());
//! gpu.prepare(&mut crowd, &queue, &mut encoder)?;
//! gpu.record(&mut encoder);
//! let mut pass = encoder.begin_render_pass(&my_pass);
//! pass.set_pipeline(&pipeline);
//! gpu.draw(camera, &mut pass, 1)?;
//! drop(pass);
//! queue.submit([encoder.finish()]);
//! # Ok(()) }
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | Build a character in code | [`Model`]; the `throng-import` crate reads files |
//! | Check and compress it | [`Model::bake`] |
//! | Spawn, fade, layer, attach, aim and ask | [`Crowd`] |
//! | Pose, cull and draw | [`GpuCrowd`], [`View`] and [`wgsl`] |
//! | Place characters from your own shader | [`placement_wgsl`] |
//! | Pose with no GPU | [`CpuPoser`] |
//!
//! Space is right-handed with Y up, front faces are counter-clockwise, and time is in seconds.
//!
//! This crate turns on none of wgpu's backends: your own dependency on wgpu does that.
//!
//! | Feature | Adds |
//! |---|---|
//! | `simplify` | Generated mesh LODs. It builds the C++ library meshoptimizer. |
//! | `parallel` | Threads for the CPU path. Without it nothing spawns a thread. |

mod device;
mod draw;
mod error;
mod gpu_crowd;
mod host;
mod mirror;
mod options;
mod placement;
mod readback;
mod records;
mod stages;

pub use draw::{
    Batch, Culling, DeformTarget, DeformedMesh, DeformedPart, DeformedVertex, Draw, View, ViewId,
    wgsl,
};
pub use error::GpuError;
pub use gpu_crowd::{GpuCrowd, Pass, Stats};
pub use options::{AnimationLod, GpuOptions, Posing};
pub use placement::placement_wgsl;
pub use readback::{GpuPose, Readback};
pub use throng_rig::*;
pub use wgpu;
