//! The caller's choices for a [`GpuCrowd`](crate::GpuCrowd).

use crate::GpuError;
use crate::records::WORKGROUP;

/// How to run on a device. The default suits any adapter.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GpuOptions {
    /// The invocations that share a character in the sample pass: 1 or more, and never more than
    /// its joints. `None` chooses from the adapter and the rig. It changes only the speed.
    pub sample_lanes: Option<u32>,
    /// The invocations that share a character in the hierarchy pass: a power of two up to 64.
    /// `None` chooses from the adapter, the rig and the crowd's size. It changes only the speed.
    pub hierarchy_lanes: Option<u32>,
    /// Keeps the last frame's pose and place for `throng_previous_position`, which doubles the
    /// memory of the palettes. A character that was just spawned or teleported shows no motion.
    pub motion_vectors: bool,
    /// Poses only what the views need. `None` poses every character in every frame.
    pub animation_lod: Option<AnimationLod>,
    /// Where characters are posed and culled.
    pub posing: Posing,
}

/// Where a [`GpuCrowd`](crate::GpuCrowd) poses and culls. Your calls and your vertex shader are the
/// same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Posing {
    /// In compute passes. A frame uploads only what has changed.
    #[default]
    Gpu,
    /// In [`prepare`](crate::GpuCrowd::prepare), which then uploads every pose in every frame. It
    /// needs no compute shaders and no indirect draws.
    ///
    /// [`deform_target`](crate::GpuCrowd::deform_target) and
    /// [`read_meshes`](crate::GpuCrowd::read_meshes) fail with [`GpuError::NeedsCompute`], and
    /// there is no [`placement_bind_group`](crate::GpuCrowd::placement_bind_group). Animation LOD
    /// and the numbers of lanes have no effect.
    Cpu,
}

/// Characters that no view can see are not posed, and small ones are posed less often.
///
/// A character is right in the first frame in which it comes into view. Its transform, root motion,
/// events and queries are never affected. Everyone is posed while there is no view, and so is a
/// character with attachments, controls or morph weights of the host's. For the rest, read-backs
/// and [`deform`](crate::GpuCrowd::deform) give the last pose that a view needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AnimationLod {
    /// A character this many pixels across is posed in every frame. A smaller one is posed in every
    /// second, one under half of this in every fourth, and so on. A view without
    /// [`with_lod`](crate::View::with_lod) counts all that it sees as large. The default is 64.
    pub full_rate_pixels: u32,
    /// The most frames from one pose to the next: a power of two up to 256. The default is 4.
    pub longest_interval: u32,
}

impl Default for AnimationLod {
    fn default() -> Self {
        Self { full_rate_pixels: 64, longest_interval: 4 }
    }
}

impl AnimationLod {
    /// Sets [`full_rate_pixels`](Self::full_rate_pixels).
    #[must_use]
    pub fn with_full_rate_pixels(self, pixels: u32) -> Self {
        Self { full_rate_pixels: pixels, ..self }
    }

    /// Sets [`longest_interval`](Self::longest_interval).
    #[must_use]
    pub fn with_longest_interval(self, frames: u32) -> Self {
        Self { longest_interval: frames, ..self }
    }
}

impl GpuOptions {
    /// Sets [`sample_lanes`](Self::sample_lanes).
    #[must_use]
    pub fn with_sample_lanes(self, lanes: u32) -> Self {
        Self { sample_lanes: Some(lanes), ..self }
    }

    /// Sets [`hierarchy_lanes`](Self::hierarchy_lanes).
    #[must_use]
    pub fn with_hierarchy_lanes(self, lanes: u32) -> Self {
        Self { hierarchy_lanes: Some(lanes), ..self }
    }

    /// Sets [`motion_vectors`](Self::motion_vectors).
    #[must_use]
    pub fn with_motion_vectors(self, motion_vectors: bool) -> Self {
        Self { motion_vectors, ..self }
    }

    /// Sets [`animation_lod`](Self::animation_lod).
    #[must_use]
    pub fn with_animation_lod(self, lod: AnimationLod) -> Self {
        Self { animation_lod: Some(lod), ..self }
    }

    /// Sets [`posing`](Self::posing).
    #[must_use]
    pub fn with_posing(self, posing: Posing) -> Self {
        Self { posing, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), GpuError> {
        let refuse = |what, value: u32, expected| {
            Err(GpuError::BadValue { what, value: value.into(), expected })
        };
        let frames = self.animation_lod.unwrap_or_default().longest_interval;
        if !frames.is_power_of_two() || frames > 256 {
            return refuse(
                "the longest interval between poses",
                frames,
                "a power of two up to 256",
            );
        }
        match (self.sample_lanes, self.hierarchy_lanes) {
            (Some(0), _) => refuse("the number of sample lanes", 0, "1 or more"),
            (_, Some(lanes)) if !lanes.is_power_of_two() || lanes > WORKGROUP => {
                refuse("the number of hierarchy lanes", lanes, "1, 2, 4, 8, 16, 32 or 64")
            }
            _ => Ok(()),
        }
    }
}
