//! From [`Model`](crate::Model) to [`Rig`](crate::Rig). All checking happens here.

mod options;

pub use options::*;

/// Something that baking had to drop or could not reach.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum BakeWarning {}
