//! What baking produces. Everything here has been checked, and nothing downstream checks again.
#![allow(missing_docs, reason = "hidden from users; only what a name leaves open is explained")]

mod clip;
mod geometry;
mod skeleton;
mod track;

pub use clip::*;
pub use geometry::*;
pub use skeleton::*;
pub use track::*;

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::model::{Image, Material};
use crate::{BakeOptions, BakeWarning, BakedClip};

/// The most joints in a rig. It keeps a key's offset within its 18 bits of a [`PackedTrack`].
pub const MAX_JOINTS: usize = 16_384;
/// The most palette entries in a rig.
pub const MAX_ENTRIES: usize = 32_768;
/// The most morph targets in a rig, over all its meshes.
pub const MAX_MORPH_TARGETS: usize = 8_192;
/// The most influences on a vertex.
pub const MAX_INFLUENCES: usize = 8;
/// The most levels of detail, counting the full mesh.
pub const MAX_LODS: usize = 5;

/// Tells one bake from every other, so that a clip cannot be played on the wrong skeleton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RigIdentity(usize);

impl RigIdentity {
    pub fn unique() -> Self {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// The contents of a [`Rig`](crate::Rig).
#[derive(Debug)]
pub struct RigData {
    pub identity: RigIdentity,
    pub skeleton: Skeleton,
    /// One row that holds the rest pose and the rest morph weights. It always has scale tracks.
    pub rest: BakedClip,
    pub clips: Vec<BakedClip>,
    pub geometry: Geometry,
    pub materials: Vec<Material>,
    pub images: Vec<Image>,
    pub options: BakeOptions,
    pub warnings: Vec<BakeWarning>,
    /// The corners of the box around the meshes at rest, or around the joints if there are none.
    pub rest_bounds: [glam::Vec3; 2],
}
