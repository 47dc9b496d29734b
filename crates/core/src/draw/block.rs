//! Where things are in a character's block of the palette buffer.

use throng_rig::Skinning;
use throng_rig::internal::RigData;

use super::records::Tail;

/// The rows of a `ThrongInstance`.
const INSTANCE_ROWS: u32 = 4;

/// Offsets in rows of 16 bytes. The palette comes first, and a part that the rig does not need
/// takes no room.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// A unit quaternion for each palette entry, for dual-quaternion skinning.
    pub rotations: Option<u32>,
    /// The largest sum of `|weight| * reach` over one mesh's morph targets.
    pub swell: Option<u32>,
    /// By mesh: a count, then the morph targets that have a weight, two to a row.
    pub active_targets: Vec<Option<u32>>,
    /// A copy of all of the above from the last frame.
    pub past_pose: Option<u32>,
    /// The last frame's instance.
    pub past_instance: Option<u32>,
    pub size: u32,
}

impl Block {
    pub fn new(rig: &RigData, keeps_past: bool) -> Self {
        let geometry = &rig.geometry;
        let entries = rig.skeleton.entry_count() as u32;
        let mut size = 3 * entries;
        let mut take = |wanted: bool, rows: u32| {
            wanted.then(|| {
                size += rows;
                size - rows
            })
        };
        let blends = geometry.meshes.iter().any(|mesh| mesh.influence_count > 1);
        let rotations = take(blends && rig.options.skinning == Skinning::DualQuaternion, entries);
        let swell = take(!geometry.morph_targets.is_empty(), 1);
        let targets = geometry.meshes.iter().map(|mesh| mesh.morph_targets.len() as u32);
        let active_targets = targets.map(|count| take(count > 0, 1 + count.div_ceil(2))).collect();

        let past_pose = keeps_past.then_some(size);
        let past_instance = keeps_past.then_some(2 * size);
        let size = past_instance.map_or(size, |start| start + INSTANCE_ROWS);
        Self { rotations, swell, active_targets, past_pose, past_instance, size }
    }

    /// With 0 for each part that is absent.
    pub fn tail(&self) -> Tail {
        Tail {
            rotations: self.rotations.unwrap_or(0),
            swell: self.swell.unwrap_or(0),
            past_pose: self.past_pose.unwrap_or(0),
            past_instance: self.past_instance.unwrap_or(0),
        }
    }
}
