//! Crowds of skinned characters, animated on the GPU with wgpu.

mod device;
mod draw;
mod error;
mod gpu_crowd;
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
pub use options::{AnimationLod, GpuOptions};
pub use placement::placement_wgsl;
pub use readback::{GpuPose, Readback};
pub use throng_rig::*;
pub use wgpu;
