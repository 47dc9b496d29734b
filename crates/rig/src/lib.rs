//! Skeletons, clips, baking, playback and CPU posing for throng. No GPU and no files.
//!
//! A [`Model`] is editable and in the author's terms. [`Model::bake`] checks it and turns it
//! into a [`Rig`].

mod bake;
mod baked;
pub mod model;
pub mod reference;
mod rig;
#[cfg(feature = "testing")]
#[doc(hidden)]
pub mod testing;
mod transform;

pub use bake::*;
pub use glam;
pub use model::{JointId, MaterialId, MeshId, Model};
pub use rig::*;
pub use transform::Transform;

/// What the `throng` crate needs to mirror this one on the GPU. Not public API.
#[doc(hidden)]
pub mod internal {
    pub use crate::baked::*;
}
