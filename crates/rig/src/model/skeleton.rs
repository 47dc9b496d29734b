//! Joints, and the skins that bind vertices to them.

use glam::Affine3A;

use super::JointId;
use crate::Transform;

/// A node of the hierarchy.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Joint {
    /// May be empty or repeated.
    pub name: String,
    /// `None` for a root. A model may have several.
    pub parent: Option<JointId>,
    /// Joint to parent, wherever a clip has no track.
    pub rest: Transform,
}

impl Joint {
    /// A joint that sits at `rest` in the space of `parent`.
    pub fn new(name: impl Into<String>, parent: Option<JointId>, rest: Transform) -> Self {
        Self { name: name.into(), parent, rest }
    }
}

/// The joints that a mesh's [`Influence`](super::Influence)s index.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Skin {
    /// A joint may appear in several skins, or twice in one.
    pub joints: Vec<JointId>,
    /// The inverse bind matrix of each of `joints`. `None` derives them from the rest pose.
    pub bind_to_joint: Option<Vec<Affine3A>>,
}

impl Skin {
    /// A skin with its inverse bind matrices given.
    pub fn new(joints: Vec<JointId>, bind_to_joint: Vec<Affine3A>) -> Self {
        Self { joints, bind_to_joint: Some(bind_to_joint) }
    }

    /// A skin for vertices that were modelled around the rest pose.
    pub fn at_rest(joints: Vec<JointId>) -> Self {
        Self { joints, bind_to_joint: None }
    }
}
