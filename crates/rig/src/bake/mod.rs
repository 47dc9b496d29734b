//! From [`Model`](crate::Model) to [`Rig`](crate::Rig). All checking happens here.

mod error;
mod options;

pub use error::*;
pub use options::*;
