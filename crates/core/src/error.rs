//! Why the GPU side refuses a call.

use throng_rig::CrowdError;

/// A call that a [`GpuCrowd`](crate::GpuCrowd) refused. The [`Crowd`](crate::Crowd) is as it was.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GpuError {
    /// The adapter cannot do the job at all.
    #[error("adapter {adapter:?} lacks {lacks}; use another adapter or backend{}", or_cpu(*.cpu_posing_works))]
    #[non_exhaustive]
    Unsupported {
        /// Its name.
        adapter: String,
        /// What it would need.
        lacks: &'static str,
        /// [`Posing::Cpu`](crate::Posing::Cpu) would work on it.
        cpu_posing_works: bool,
    },
    /// The device was opened with too low a limit.
    #[error(
        "the device's `{limit}` is {found}, and throng needs {needed}; open it with \
         `wgpu::Limits::default()`{}",
        or_cpu(*.cpu_posing_works)
    )]
    #[non_exhaustive]
    LimitTooLow {
        /// A field of [`wgpu::Limits`].
        limit: &'static str,
        /// Its value.
        found: u64,
        /// The least that works.
        needed: u64,
        /// [`Posing::Cpu`](crate::Posing::Cpu) would work on it.
        cpu_posing_works: bool,
    },
    /// The call runs a compute shader, which [`Posing::Cpu`](crate::Posing::Cpu) never does.
    #[error(
        "deforming into a buffer takes a compute shader; use `Posing::Gpu`, or `CpuPose::skin` \
         for posed triangles"
    )]
    NeedsCompute,
    /// Something that cannot be split is larger than a binding.
    #[error(
        "the {what} need {needed} bytes, and one binding holds {limit}; use fewer, or raise the \
         device's `max_storage_buffer_binding_size` and `max_buffer_size`"
    )]
    #[non_exhaustive]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// Bytes.
        needed: u64,
        /// Bytes.
        limit: u64,
    },
    /// The device could not allocate a buffer.
    #[error(
        "the device has no memory for {bytes} bytes of {what}; free some, or despawn characters"
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// What the buffer was for.
        what: &'static str,
        /// Its size.
        bytes: u64,
    },
    /// The device no longer works.
    #[error("the device is lost; make a new `GpuCrowd` on a new device and keep the `Crowd`")]
    DeviceLost,
    /// A setting is out of range.
    #[error("{what} is {value}; give {expected}")]
    #[non_exhaustive]
    BadValue {
        /// The setting.
        what: &'static str,
        /// Its value.
        value: f64,
        /// What would be accepted.
        expected: &'static str,
    },
    /// The character has not reached the GPU.
    #[error("the character is not on the GPU; call `GpuCrowd::prepare` after spawning it")]
    NotPrepared,
    /// The view is not one of this `GpuCrowd`'s.
    #[error("the view was removed, or belongs to another `GpuCrowd`; add it again")]
    StaleView,
    /// A view's numbers are not those of a view.
    #[error("the view is unusable: {problem}")]
    #[non_exhaustive]
    BadView {
        /// What is wrong, and what to do.
        problem: &'static str,
    },
    /// The target is not one of this `GpuCrowd`'s.
    #[error("another `GpuCrowd` made the `DeformTarget`; make a new one")]
    ForeignTarget,
    /// A read-back will never arrive.
    #[error("the read-back is gone: its encoder was dropped, or its result was already taken")]
    ReadbackGone,
    /// The crowd refused a handle.
    #[error(transparent)]
    Crowd(#[from] CrowdError),
}

fn or_cpu(works: bool) -> &'static str {
    if works { ", or pose on the CPU with `GpuOptions::with_posing(Posing::Cpu)`" } else { "" }
}
