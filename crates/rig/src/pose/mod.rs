//! Posing on the CPU, in the same stages as on the GPU: [`plan`], [`blend`], [`constrain`] and
//! [`hierarchy`].
//!
//! The lanes of a vector hold joints of one character. So characters that play different things
//! cost no more than ones that play the same, and a query runs the same code as a whole crowd.

mod blend;
mod constrain;
mod evaluator;
pub(crate) mod guide;
mod hierarchy;
mod keys;
mod lanes;
mod locals;
mod mirror;
mod morph;
mod plan;
mod poser;
mod prefetch;
mod rotation;
mod skin;
mod snapshot;
#[cfg(test)]
mod tests;
mod threads;

pub(crate) use self::evaluator::Evaluator;
pub(crate) use self::hierarchy::Links;
pub(crate) use self::keys::KeyBlock;
pub(crate) use self::lanes::Lanes;
pub use self::mirror::{model_to_world, write_morph_weights, write_palettes};
pub use self::poser::CpuPoser;
pub use self::skin::{SkinnedMesh, entry_rotation};
pub use self::snapshot::CpuPose;
