//! Why a crowd refuses a call, and the checks that find out.

use std::ops::RangeInclusive;

use glam::{Affine3A, Vec2};

use super::attach::MAX_DEPTH;
use crate::baked::{Skeleton, Slot};
use crate::{JointId, LayerId, MeshId};

/// A call that a [`Crowd`](crate::Crowd) refused. The crowd is as it was before the call.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CrowdError {
    /// The character is gone.
    #[error("the character was despawned, or is from another crowd; ask `Crowd::contains` first")]
    StaleCharacter,
    /// A [`CpuPoser`](crate::CpuPoser) holds no pose of the character.
    #[error("the character was not in the crowd that was last posed; call `CpuPoser::pose` first")]
    NotPosed,
    /// The rig is gone.
    #[error("the rig was removed, or is from another crowd; add it with `Crowd::add_rig`")]
    StaleRig,
    /// The clip is gone.
    #[error("the clip was removed, or is from another crowd; add it with `Crowd::add_clip`")]
    StaleClip,
    /// The mask is gone.
    #[error("the mask was removed, or is from another crowd; add it with `Crowd::add_mask`")]
    StaleMask,
    /// A clip was made for another rig.
    #[error(
        "clip {clip:?} belongs to another rig; use one of this rig's, or share it with \
         `Model::add_clips_from`"
    )]
    ForeignClip {
        /// Its name.
        clip: String,
    },
    /// A mask was made for another rig.
    #[error("the mask belongs to another rig; add one for this rig with `Crowd::add_mask`")]
    ForeignMask,
    /// A rig, clip or mask cannot be removed yet.
    #[error("the {what} is in use by {characters} characters; {remedy} first")]
    #[non_exhaustive]
    InUse {
        /// What kind of thing it is.
        what: &'static str,
        /// How many use it.
        characters: usize,
        /// How to free it.
        remedy: &'static str,
    },
    /// A number is NaN or out of range.
    #[error("{what} is {value:?}; give {expected}")]
    #[non_exhaustive]
    BadValue {
        /// What the number is for.
        what: &'static str,
        /// The number.
        value: f32,
        /// What would be accepted.
        expected: &'static str,
    },
    /// A layer's index is too high.
    #[error("there is no layer {index}; use one below {}", LayerId::COUNT)]
    NoSuchLayer {
        /// The index.
        index: usize,
    },
    /// The rig has no such clip.
    #[error("the rig has no clip named {name:?}; it has {known:?}")]
    NoSuchClip {
        /// The name that was asked for.
        name: String,
        /// The names that it has.
        known: Vec<String>,
    },
    /// The rig has no such joint.
    #[error("the rig has no joint {}; use one of its {count}, from `Rig::find_joint`", .joint.index())]
    NoSuchJoint {
        /// The joint that was asked for.
        joint: JointId,
        /// How many it has.
        count: usize,
    },
    /// The rig has no such mesh.
    #[error("the rig has no mesh {}; use one of its {count}, from `Rig::meshes`", .mesh.index())]
    NoSuchMesh {
        /// The mesh that was asked for.
        mesh: MeshId,
        /// How many it has.
        count: usize,
    },
    /// The rig has no such morph target.
    #[error("mesh {} has no morph target {target}; `Rig::meshes` lists them", .mesh.index())]
    NoSuchMorphTarget {
        /// The mesh that was asked for.
        mesh: MeshId,
        /// The target that was asked for.
        target: usize,
    },
    /// The call changes what a layer plays, and it plays nothing.
    #[error("layer {index} plays nothing; start it with `Crowd::play`")]
    NothingPlaying {
        /// The layer's index.
        index: usize,
    },
    /// Additive and ordinary clips would have to be mixed with each other.
    #[error(
        "additive and ordinary clips cannot be blended or faded together; give each kind its own \
         layer"
    )]
    MixedAdditive,
    /// A blend has too few clips or too many.
    #[error("a blend has {clips} clips with weight; give it from 1 to 4")]
    BlendSize {
        /// How many it has.
        clips: usize,
    },
    /// Two clips are at one place in a blend space.
    #[error("two clips are at {position} in a blend space; move one or leave it out")]
    RepeatedPosition {
        /// The place. In a space of one dimension, y is 0.
        position: Vec2,
    },
    /// The joints of a limb do not lie one below another.
    #[error("joint {joint:?} is not below {above:?}; list a limb's joints from the body outwards")]
    NotAChain {
        /// The name of the joint that should be the lower.
        joint: String,
        /// The name of the joint that should be the higher.
        above: String,
    },
    /// A character would follow itself.
    #[error("the character would be attached to itself, directly or through others; detach one")]
    AttachmentCycle,
    /// A chain of attachments would be too long.
    #[error("a chain of attachments would be over {MAX_DEPTH} long; attach nearer to its root")]
    AttachmentTooDeep,
    /// No transform under the new parent gives the present world pose.
    #[error(
        "the parent is scaled to nothing, so the world pose cannot be kept; use `Crowd::attach_at`"
    )]
    CollapsedParent,
}

/// The largest coordinate or scale factor. Products of a few stay well within an `f32`.
pub(crate) const MAX_COORDINATE: f32 = 1e9;

pub(crate) fn check(
    what: &'static str,
    value: f32,
    range: RangeInclusive<f32>,
    expected: &'static str,
) -> Result<(), CrowdError> {
    range.contains(&value).then_some(()).ok_or(CrowdError::BadValue { what, value, expected })
}

pub(crate) fn check_finite(
    what: &'static str,
    values: impl IntoIterator<Item = f32>,
) -> Result<(), CrowdError> {
    let range = f32::MIN..=f32::MAX;
    values.into_iter().try_for_each(|value| check(what, value, range.clone(), "a finite number"))
}

pub(crate) fn check_coordinates(
    what: &'static str,
    values: impl IntoIterator<Item = f32>,
) -> Result<(), CrowdError> {
    let (range, expected) = (-MAX_COORDINATE..=MAX_COORDINATE, "a number from -1e9 to 1e9");
    values.into_iter().try_for_each(|value| check(what, value, range.clone(), expected))
}

pub(crate) fn check_weight(what: &'static str, weight: f32) -> Result<(), CrowdError> {
    check(what, weight, 0.0..=1.0, "a weight from 0 to 1")
}

pub(crate) fn checked_transform(transform: impl Into<Affine3A>) -> Result<Affine3A, CrowdError> {
    let transform = transform.into();
    check_coordinates("a part of a transform", transform.to_cols_array()).map(|()| transform)
}

pub(crate) fn slot_of(skeleton: &Skeleton, joint: JointId) -> Result<Slot, CrowdError> {
    let count = skeleton.slots.len();
    skeleton.slots.get(joint.index()).copied().ok_or(CrowdError::NoSuchJoint { joint, count })
}
