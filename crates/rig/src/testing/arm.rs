//! A model and clips that are simple enough to work out on paper.

use glam::{Affine3A, DAffine3, DQuat, DVec3, Quat, Vec3};

use crate::model::{Clip, Joint, JointTracks, RootMotion, Track};
use crate::{JointId, Model, Transform};

/// The root of [`arm`], at the origin.
pub const SHOULDER: JointId = JointId::new(0);
/// 3 along x from the shoulder.
pub const ELBOW: JointId = JointId::new(1);
/// 4 along x from the elbow.
pub const WRIST: JointId = JointId::new(2);

/// Three joints in a chain, with no mesh.
pub fn arm(clips: impl IntoIterator<Item = Clip>) -> Model {
    let mut model = Model::new();
    let mut parent = None;
    for (name, x) in [("shoulder", 0.0), ("elbow", 3.0), ("wrist", 4.0)] {
        let rest = Transform::from_translation(Vec3::X * x);
        parent = Some(model.add_joint(Joint::new(name, parent, rest)));
    }
    model.clips.extend(clips);
    model
}

/// Moves the shoulder evenly along y.
pub fn lift(duration: f32, [from, to]: [f32; 2]) -> Clip {
    let mut clip = Clip::new("lift", duration);
    let keys = Track::linear([(0.0, Vec3::Y * from), (duration, Vec3::Y * to)]);
    clip.joints.push(JointTracks::new(SHOULDER).with_translation(keys));
    clip
}

/// Turns joints evenly about `axis` for a second, each between two angles in degrees.
pub fn bend(axis: Vec3, joints: &[(JointId, [f32; 2])]) -> Clip {
    let mut clip = Clip::new("bend", 1.0);
    for &(joint, [from, to]) in joints {
        let key = |t: f32| (t, Quat::from_axis_angle(axis, (from + (to - from) * t).to_radians()));
        let keys = Track::linear([0.0, 0.25, 0.5, 0.75, 1.0].map(key));
        clip.joints.push(JointTracks::new(joint).with_rotation(keys));
    }
    clip
}

/// Takes the shoulder along a [`circle`], as root motion.
pub fn walk(duration: f32, speed: f64, turn_rate: f64) -> Clip {
    let times = (0..=64).map(|key| duration * key as f32 / 64.0);
    let place = |time: f32| (time, circle(speed, turn_rate, time.into()).translation.into());
    let heading = |time: f32| (time, Quat::from_rotation_y(turn_rate as f32 * time));
    let mut clip = Clip::new("walk", duration);
    let tracks = JointTracks::new(SHOULDER)
        .with_translation(Track::linear(times.clone().map(place)))
        .with_rotation(Track::linear(times.map(heading)));
    clip.joints.push(tracks);
    clip.root_motion = Some(RootMotion::TranslationAndYaw(SHOULDER));
    clip
}

/// Where one gets by setting off along z and turning about y at `turn_rate` radians a second.
pub fn circle(speed: f64, turn_rate: f64, seconds: f64) -> Affine3A {
    let yaw = turn_rate * seconds;
    let place = match turn_rate {
        0.0 => DVec3::Z * speed * seconds,
        _ => DVec3::new(1.0 - yaw.cos(), 0.0, yaw.sin()) * speed / turn_rate,
    };
    DAffine3::from_rotation_translation(DQuat::from_rotation_y(yaw), place).as_affine3a()
}
