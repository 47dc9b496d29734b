//! Joints that a skeleton needs only while some clip plays.
//!
//! To keep a stretched bone from stretching its children, an importer puts a joint between them
//! that does nothing but scale. A character saved at rest has none, and its animation file has.

use super::names::bind_joints;
use crate::Transform;
use crate::model::{AdditiveReference, Joint, JointId, Model};

/// Gives `target` each joint of `source` that only scales, between two joints that both have.
/// It is the identity at rest, so no pose changes.
pub(super) fn splice_scaling_joints(source: &Model, target: &mut Model) {
    let bound = bind_joints(source, target);
    let (mut scales, mut moves) = (vec![false; bound.len()], vec![false; bound.len()]);
    for tracks in source.clips.iter().flat_map(|clip| &clip.joints) {
        scales[tracks.joint.index()] |= tracks.scale.is_some();
        moves[tracks.joint.index()] |= tracks.translation.is_some() || tracks.rotation.is_some();
    }
    let mut spliced = vec![None; bound.len()];
    for (joint, &child) in source.joints.iter().zip(&bound) {
        let (Some(child), Some(at)) = (child, joint.parent.map(JointId::index)) else { continue };
        let between = &source.joints[at];
        let parent = between.parent.and_then(|parent| bound[parent.index()]);
        let is_in_place = between.rest.with_scale(glam::Vec3::ONE) == Transform::IDENTITY;
        let fits = parent.is_some() && target.joints[child.index()].parent == parent;
        if bound[at].is_none() && scales[at] && !moves[at] && is_in_place && fits {
            let new = Joint::new(&between.name, parent, Transform::IDENTITY);
            let new = *spliced[at].get_or_insert_with(|| target.add_joint(new));
            target.joints[child.index()].parent = Some(new);
        }
    }
    let added = spliced.iter().flatten().count();
    for clip in &mut target.clips {
        if let Some(AdditiveReference::Pose(pose)) = &mut clip.additive {
            pose.joint_to_parent.extend(vec![Transform::IDENTITY; added]);
        }
    }
}
