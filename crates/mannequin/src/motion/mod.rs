//! The clips. Each is a function from phase to pose, sampled into keys.

mod gait;
mod pose;
mod standing;

use std::f32::consts::TAU;

use glam::Vec3;
use throng_rig::model::{Clip, JointTracks, Track};

use self::pose::Pose;
use crate::skeleton::{Bone, HIPS, ROOT};

const KEYS_PER_SECOND: f32 = 30.0;

pub fn clips() -> Vec<Clip> {
    vec![standing::idle(), gait::WALK.clip(), gait::RUN.clip(), standing::wave()]
}

/// A cosine with a period of 1 that is highest at `peak`.
fn swing(phase: f32, peak: f32) -> f32 {
    (TAU * (phase - peak)).cos()
}

/// A loop of `frames` intervals, over which the root moves forward by `travel`.
fn sample(name: &str, frames: usize, travel: f32, pose_at: impl Fn(f32) -> Pose) -> Clip {
    let poses: Vec<_> = (0..frames).map(|frame| pose_at(frame as f32 / frames as f32)).collect();
    let mut clip = Clip::new(name, frames as f32 / KEYS_PER_SECOND);
    for bone in Bone::all() {
        let tracks = JointTracks::new(bone.id());
        let rotation = looped(&poses, |pose| pose.rotation(bone));
        clip.joints.push(match bone {
            ROOT => tracks.with_translation(Track::linear([
                (0.0, Vec3::ZERO),
                (clip.duration, Vec3::Z * travel),
            ])),
            HIPS => tracks.with_rotation(rotation).with_translation(looped(&poses, Pose::hips)),
            _ => tracks.with_rotation(rotation),
        });
    }
    clip
}

/// A key for each pose and then the first again, or one key if nothing changes.
fn looped<T: Copy + PartialEq>(poses: &[Pose], value: impl Fn(&Pose) -> T) -> Track<T> {
    let first = value(&poses[0]);
    if poses.iter().all(|pose| value(pose) == first) {
        return Track::constant(first);
    }
    let times = (0..=poses.len()).map(|frame| frame as f32 / KEYS_PER_SECOND);
    Track::linear(times.zip(poses.iter().map(value).chain([first])))
}
