//! Crowds of skinned characters, animated on the GPU with wgpu.

mod device;
mod error;
mod gpu_crowd;
mod mirror;
mod options;
mod placement;
mod readback;
mod records;
mod stages;

pub use error::GpuError;
pub use gpu_crowd::{GpuCrowd, Pass, Stats};
pub use options::GpuOptions;
pub use placement::placement_wgsl;
pub use readback::{GpuPose, Readback};
pub use throng_rig::*;
pub use wgpu;
