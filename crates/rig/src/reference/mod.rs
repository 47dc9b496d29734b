//! A plain, slow evaluator of a [`Model`]'s authored keys, to test faster ones against.
//!
//! It works in double precision, with true slerp and every influence, and reads nothing baked.
//! Root motion stays in the pose, and an additive clip gives its whole pose, as they were authored.
//!
//! ```
//! use throng_rig::glam::Vec3;
//! use throng_rig::model::{Clip, Joint, JointTracks, Track};
//! use throng_rig::{Model, Transform, reference::Pose};
//!
//! let mut model = Model::new();
//! let lift = model.add_joint(Joint::new("lift", None, Transform::IDENTITY));
//! let mut clip = Clip::new("rise", 2.0);
//! let keys = Track::linear([(0.0, Vec3::ZERO), (2.0, Vec3::Y)]);
//! clip.joints.push(JointTracks::new(lift).with_translation(keys));
//!
//! let pose = Pose::sample(&model, &clip, 0.5)?;
//! assert_eq!(pose.joint_to_model(&model)[lift.index()].translation.y, 0.25);
//! # Ok::<(), throng_rig::BakeError>(())
//! ```

mod deform;

pub use deform::Vertex;

use glam::{Affine3A, DAffine3, DQuat, Vec4};

use crate::bake::validate_with_clips;
use crate::model::{Clip, KeyValue, Track};
use crate::{BakeError, Model, Transform};

/// Where every joint of a model is, and how far each mesh is morphed.
///
/// Its methods take the model that it was made from. Given another, they leave at rest whatever
/// the pose has no value for, and ignore references that lead nowhere.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pose {
    /// By [`JointId`](crate::JointId).
    pub joint_to_parent: Vec<Transform>,
    /// By [`MeshId`](crate::MeshId), then by morph target.
    pub morph_weights: Vec<Vec<f32>>,
}

impl Pose {
    /// The rest pose.
    ///
    /// # Errors
    /// If the model has a fault outside its clips.
    pub fn rest(model: &Model) -> Result<Self, BakeError> {
        validate_with_clips(model, &[])?;
        Ok(Self::unchecked_rest(model))
    }

    /// The pose of `clip` at `time` seconds, clamped to its duration. NaN counts as 0. The clip
    /// need not be one of the model's own.
    ///
    /// # Errors
    /// If this clip has a fault, or the model has one outside its clips.
    pub fn sample(model: &Model, clip: &Clip, time: f32) -> Result<Self, BakeError> {
        validate_with_clips(model, std::slice::from_ref(clip))?;
        let mut pose = Self::unchecked_rest(model);
        let time = time.max(0.0).min(clip.duration);
        for tracks in &clip.joints {
            let Some(joint) = pose.joint_to_parent.get_mut(tracks.joint.index()) else { continue };
            overwrite(&mut joint.translation, tracks.translation.as_ref(), time);
            overwrite(&mut joint.rotation, tracks.rotation.as_ref(), time);
            overwrite(&mut joint.scale, tracks.scale.as_ref(), time);
        }
        for track in &clip.morphs {
            let weights = pose.morph_weights.get_mut(track.mesh.index());
            let Some(weight) = weights.and_then(|w| w.get_mut(track.target)) else { continue };
            overwrite(weight, Some(&track.weight), time);
        }
        Ok(pose)
    }

    /// The matrix of each joint, by [`JointId`](crate::JointId).
    pub fn joint_to_model(&self, model: &Model) -> Vec<Affine3A> {
        walk(model, &self.joint_to_parent).iter().map(DAffine3::as_affine3a).collect()
    }

    pub(crate) fn unchecked_rest(model: &Model) -> Self {
        let rests = model.joints.iter().map(|joint| joint.rest);
        let targets = model.meshes.iter().map(|mesh| mesh.morph_targets.iter());
        Self {
            joint_to_parent: rests.map(|rest| rest.with_rotation(unit(rest).as_quat())).collect(),
            morph_weights: targets.map(|mesh| mesh.map(|t| t.rest_weight).collect()).collect(),
        }
    }
}

fn overwrite<T: KeyValue>(value: &mut T, track: Option<&Track<T>>, time: f32) {
    *value = track.and_then(|track| track.sample(time)).unwrap_or(*value);
}

fn unit(transform: Transform) -> DQuat {
    let rotation = Vec4::from(transform.rotation).as_dvec4();
    rotation.try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4)
}

/// Joint to model for every joint. Those past the end of `joint_to_parent` are at rest.
fn walk(model: &Model, joint_to_parent: &[Transform]) -> Vec<DAffine3> {
    let count = model.joints.len();
    let mut joint_to_model = vec![DAffine3::IDENTITY; count];
    let mut seen = vec![false; count];
    let mut unplaced = Vec::new();
    for joint in 0..count {
        // Climb to a joint that is already placed, then place the ones passed on the way down.
        let mut above = Some(joint);
        while let Some(joint) = above.filter(|&joint| !seen[joint]) {
            seen[joint] = true;
            unplaced.push(joint);
            above = model.joints[joint].parent.map(|id| id.index()).filter(|&index| index < count);
        }
        let mut matrix = above.map_or(DAffine3::IDENTITY, |joint| joint_to_model[joint]);
        while let Some(joint) = unplaced.pop() {
            let local = *joint_to_parent.get(joint).unwrap_or(&model.joints[joint].rest);
            matrix *= DAffine3::from_scale_rotation_translation(
                local.scale.as_dvec3(),
                unit(local),
                local.translation.as_dvec3(),
            );
            joint_to_model[joint] = matrix;
        }
    }
    joint_to_model
}
