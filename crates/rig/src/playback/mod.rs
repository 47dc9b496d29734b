//! What a character plays. Each piece is a pure function of the clock, so it changes only when
//! the host changes it.

mod blend;
pub(crate) mod control;
pub(crate) mod layer;
mod mask;
pub(crate) mod planar;
pub(crate) mod play;
pub(crate) mod playhead;
mod space;
pub(crate) mod travel;

pub use blend::Blend;
pub use control::{Control, JointOverride, LookAt, Target, TwoBoneIk};
pub use mask::Mask;
pub use play::{LoopMode, Play};
pub use space::{BlendSpace1d, BlendSpace2d};
