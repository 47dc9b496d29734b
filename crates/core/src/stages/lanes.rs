//! How many invocations share a character.

use throng_rig::internal::Skeleton;

use crate::GpuOptions;
use crate::device::Gpu;
use crate::records::WORKGROUP;

/// About as many invocations as keep a large desktop GPU busy.
const BUSY_INVOCATIONS: u32 = 32_768;
/// The most joints for one sample lane on a software driver, whose loops give up after 65,535
/// rounds in all.
const SOFTWARE_JOINTS_PER_LANE: u32 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lanes {
    pub sample: u32,
    pub hierarchy: u32,
}

impl Lanes {
    pub fn choose(options: &GpuOptions, gpu: &Gpu, skeleton: &Skeleton, characters: u32) -> Self {
        let joints = skeleton.slot_count() as u32;
        let chosen = if gpu.is_software {
            // A barrier switches coroutines there, and nothing is gained by spreading a character.
            Self { sample: joints.div_ceil(SOFTWARE_JOINTS_PER_LANE), hierarchy: 1 }
        } else {
            Self { sample: joints, hierarchy: hierarchy_lanes(&skeleton.level_ends, characters) }
        };
        Self {
            sample: options.sample_lanes.unwrap_or(chosen.sample).min(joints),
            hierarchy: options.hierarchy_lanes.unwrap_or(chosen.hierarchy),
        }
    }
}

/// More lanes write longer runs of the palette and finish in fewer turns, but idle on the narrow
/// levels. This takes the most that stay busy half of the time, and more while the crowd is too
/// small to fill the GPU and they still save turns.
fn hierarchy_lanes(level_ends: &[u32], characters: u32) -> u32 {
    let joints = level_ends.last().copied().unwrap_or(0);
    let widths =
        || level_ends.iter().scan(0, |start, &end| Some(end - std::mem::replace(start, end)));
    let turns = |lanes: u32| widths().map(|width| width.div_ceil(lanes)).sum::<u32>();
    let mut lanes = 1;
    while lanes < WORKGROUP && turns(2 * lanes) < turns(lanes) {
        let stays_busy = 2 * lanes * turns(2 * lanes) <= 2 * joints;
        if !stays_busy && characters * lanes >= BUSY_INVOCATIONS {
            break;
        }
        lanes *= 2;
    }
    lanes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lanes_follow_the_skeleton_and_the_crowd() {
        assert_eq!(hierarchy_lanes(&[1, 2, 3, 4], 10), 1, "a chain has work for one");
        // Levels of 1, 1, 4, 4 and 10: four lanes take 7 turns, eight 6, and sixteen 5.
        let humanoid = [1, 2, 6, 10, 20];
        assert_eq!(hierarchy_lanes(&humanoid, 60_000), 4);
        assert_eq!(hierarchy_lanes(&humanoid, 5_000), 8);
        assert_eq!(hierarchy_lanes(&humanoid, 100), 16);
        assert_eq!(hierarchy_lanes(&[1, 1000], 60_000), 64);
    }
}
