//! Skeletons, clips, baking, playback and CPU posing for throng. No GPU and no files.
//!
//! A [`Model`] is editable and in the author's terms. [`Model::bake`] checks it and turns it
//! into a [`Rig`].

mod bake;
mod baked;
mod crowd;
pub mod model;
mod playback;
mod pose;
pub mod reference;
mod rig;
#[cfg(feature = "testing")]
#[doc(hidden)]
pub mod testing;
mod transform;

pub use bake::*;
pub use crowd::{
    CharacterId, ClipId, Crowd, CrowdError, Event, EventKind, LayerId, MaskId, Movement, Parent,
    PlaybackInfo, RigId,
};
pub use glam;
pub use model::{JointId, MaterialId, MeshId, Model};
pub use playback::{
    Blend, BlendSpace1d, BlendSpace2d, Control, JointOverride, LookAt, LoopMode, Mask, Play,
    Target, TwoBoneIk,
};
pub use pose::{CpuPose, CpuPoser, SkinnedMesh};
pub use rig::*;
pub use transform::Transform;

/// What the `throng` crate needs to mirror this one on the GPU. Not public API.
#[doc(hidden)]
pub mod internal {
    pub use crate::baked::*;
    pub use crate::crowd::assets::{Assets, ClipEntry, RigEntry};
    pub use crate::crowd::character::Character;
    pub use crate::crowd::handle::{Stamp, unique_stamp};
    pub use crate::crowd::journal::Change;
    pub use crate::playback::control::{Constraint, ControlKind};
    pub use crate::playback::layer::{Compositing, Fade, Layer};
    pub use crate::playback::planar::Planar;
    pub use crate::playback::playhead::{Playhead, Ticks};
    pub use crate::pose::{entry_rotation, model_to_world, write_morph_weights, write_palettes};
}
