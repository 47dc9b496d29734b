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

    pub(crate) fn check(&self) -> Result<(), GpuError> {
        let refuse = |what, lanes: u32, expected| {
            Err(GpuError::BadValue { what, value: lanes.into(), expected })
        };
        match (self.sample_lanes, self.hierarchy_lanes) {
            (Some(0), _) => refuse("the number of sample lanes", 0, "1 or more"),
            (_, Some(lanes)) if !lanes.is_power_of_two() || lanes > WORKGROUP => {
                refuse("the number of hierarchy lanes", lanes, "1, 2, 4, 8, 16, 32 or 64")
            }
            _ => Ok(()),
        }
    }
}
