//! Baking, checked against values worked out by hand and against the reference evaluator.

mod additive;
mod clips;
mod compression;
mod errors;
mod limits;
mod lods;
mod meshes;
mod root_motion;
mod shared_clips;
mod skeletons;
mod vertices;

use throng_rig::glam::{Quat, Vec3};
use throng_rig::internal::{ClipData, KeyFormat, phase_at};
use throng_rig::model::{Clip, Joint, JointTracks, Mesh, Track};
use throng_rig::reference::Pose;
use throng_rig::{BakeOptions, BakedClip, JointId, MeshId, Model, Rig, Transform};

const SHOULDER: JointId = JointId::new(0);
const ELBOW: JointId = JointId::new(1);
const WRIST: JointId = JointId::new(2);

/// Three bones along x, of lengths 2, 2 and 1, with a triangle for a hand.
fn arm() -> Model {
    let mut model = Model::new();
    let along = Transform::from_translation(Vec3::X * 2.0);
    model.add_joint(Joint::new("shoulder", None, Transform::IDENTITY));
    model.add_joint(Joint::new("elbow", Some(SHOULDER), along));
    model.add_joint(Joint::new("wrist", Some(ELBOW), along));
    model.add_mesh(triangle(Some(WRIST)));
    model
}

fn triangle(joint: Option<JointId>) -> Mesh {
    let mut mesh = Mesh::new("triangle", vec![Vec3::ZERO, Vec3::X, Vec3::Y], vec![0, 1, 2]);
    mesh.joint = joint;
    mesh
}

fn clip_of(duration: f32, tracks: impl IntoIterator<Item = JointTracks>) -> Clip {
    let mut clip = Clip::new("clip", duration);
    clip.joints.extend(tracks);
    clip
}

fn moving(joint: JointId, track: Track<Vec3>) -> JointTracks {
    JointTracks::new(joint).with_translation(track)
}

/// Linear keys of `(time, degrees about z)`.
fn turning(joint: JointId, keys: impl IntoIterator<Item = (f32, f32)>) -> JointTracks {
    let keys = keys.into_iter().map(|(time, degrees)| (time, about_z(degrees)));
    JointTracks::new(joint).with_rotation(Track::linear(keys))
}

fn about_z(degrees: f32) -> Quat {
    Quat::from_rotation_z(degrees.to_radians())
}

#[track_caller]
fn assert_near(found: Vec3, expected: impl Into<Vec3>, tolerance: f32) {
    let expected = expected.into();
    assert!(found.distance(expected) <= tolerance, "{found} is not {expected}");
}

/// A model with its rig. Methods that name no clip use the first.
struct Baked {
    model: Model,
    rig: Rig,
}

impl Baked {
    fn new(model: Model, options: &BakeOptions) -> Self {
        Self { rig: model.bake(options).unwrap(), model }
    }

    /// The arm with one clip, at the default options.
    fn arm(clip: Clip) -> Self {
        Self::with_clip(arm(), clip, &BakeOptions::default())
    }

    fn with_clip(mut model: Model, clip: Clip, options: &BakeOptions) -> Self {
        model.clips = vec![clip];
        Self::new(model, options)
    }

    fn size(&self) -> f32 {
        let [low, high] = self.rig.rest_bounds();
        low.distance(high)
    }

    fn data(&self) -> &ClipData {
        self.rig.clips()[0].data()
    }

    fn rows(&self) -> usize {
        self.data().timeline.0.len()
    }

    /// Of the rotation and the translation.
    fn formats(&self, joint: JointId) -> [KeyFormat; 2] {
        let slot = self.rig.data().skeleton.slots[joint.index()];
        self.data().tracks[slot as usize].map(|track| track.format())
    }

    fn pose_of(&self, clip: &BakedClip, time: f32) -> Pose {
        let (rig, clip) = (self.rig.data(), clip.data());
        let cursor = clip.timeline.locate(phase_at(time, clip.duration));
        let mut pose = Pose::rest(&self.model).unwrap();
        for (transform, &slot) in pose.joint_to_parent.iter_mut().zip(&rig.skeleton.slots) {
            *transform = clip.sample(rig.rest.data(), slot, cursor, rig.options.rotation);
        }
        for (target, weight) in pose.morph_weights.iter_mut().flatten().enumerate() {
            *weight = clip.morph_weight(target, cursor);
        }
        pose
    }

    fn pose(&self, time: f32) -> Pose {
        self.pose_of(&self.rig.clips()[0], time)
    }

    fn place(&self, joint: JointId, time: f32) -> Vec3 {
        self.pose(time).joint_to_model(&self.model)[joint.index()].translation.into()
    }

    /// Every joint's origin and every vertex.
    fn points(&self, pose: &Pose) -> Vec<Vec3> {
        let joints = pose.joint_to_model(&self.model).into_iter().map(|m| m.translation.into());
        let meshes = (0..self.model.meshes.len()).map(MeshId::new);
        let vertices = meshes.flat_map(|mesh| pose.deform(&self.model, mesh));
        joints.chain(vertices.map(|vertex| vertex.position)).collect()
    }

    /// The furthest that `played` puts a point from where clip number `clip` was authored to, over
    /// its two ends and many times between.
    fn error_of(&self, clip: usize, played: impl Fn(f32) -> Vec<Vec3>) -> f32 {
        let clip = &self.model.clips[clip];
        let times = (0..=97).map(|step| step as f32 / 97.0 * clip.duration);
        let distances = times.flat_map(|time| {
            let authored = self.points(&Pose::sample(&self.model, clip, time).unwrap());
            authored.into_iter().zip(played(time)).map(|(a, b)| a.distance(b))
        });
        distances.max_by(f32::total_cmp).unwrap()
    }

    fn true_error(&self, clip: usize) -> f32 {
        self.error_of(clip, |time| self.points(&self.pose_of(&self.rig.clips()[clip], time)))
    }

    /// Checks every clip against a tolerance of `share` of the size, and against its own report.
    #[track_caller]
    fn assert_within(&self, share: f32) {
        assert_eq!(self.rig.warnings(), []);
        // The test's own points are floats.
        let rounding = 3e-7 * self.size().max(self.rig.rest_bounds()[1].length());
        for (index, clip) in self.rig.clips().iter().enumerate() {
            let (error, reported) = (self.true_error(index), clip.max_error());
            assert!(error <= share * self.size() + rounding, "{clip:?} strays by {error}");
            assert!(error <= reported * 1.05 + rounding, "{clip:?}: {error}, not {reported}");
        }
    }
}
