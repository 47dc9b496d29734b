//! The textbook loop, which the other timings are given as a share of.
//!
//! On one thread, for each character and joint: a linear search of the authored keys, slerp, a 4×4
//! matrix, the parent's matrix, and the inverse bind matrix. It plays the model's first clip, and
//! treats cubic keys as linear.

use std::time::Duration;

use throng_rig::Model;
use throng_rig::glam::{Mat4, Quat, Vec3};
use throng_rig::model::{Interpolation, Track};

/// A crowd that is posed the plain way.
pub struct Textbook {
    /// Parents first.
    pub bones: Vec<Bone>,
    /// Of the clip, in seconds.
    pub duration: f32,
    /// By character.
    times: Vec<f32>,
    joint_to_model: Vec<Mat4>,
    palettes: Vec<Mat4>,
}

/// A joint and its keys. A channel with no track has one key, its rest value.
pub struct Bone {
    /// Its index in the model.
    pub joint: usize,
    /// A position in [`Textbook::bones`].
    pub parent: Option<usize>,
    pub bind_to_joint: Mat4,
    pub translation: Keys<Vec3>,
    pub rotation: Keys<Quat>,
    pub scale: Keys<Vec3>,
    /// The three channels have keys at the same times, so one search serves them all.
    shares_times: bool,
}

/// One channel of one joint. Never empty.
pub struct Keys<T> {
    pub times: Vec<f32>,
    pub values: Vec<T>,
    is_stepped: bool,
}

impl<T: Copy> Keys<T> {
    fn new(track: Option<&Track<T>>, rest: T) -> Self {
        let Some(track) = track.filter(|track| !track.times.is_empty()) else {
            return Self { times: vec![0.0], values: vec![rest], is_stepped: false };
        };
        let values = match track.interpolation {
            Interpolation::Cubic => track.values.iter().copied().skip(1).step_by(3).collect(),
            _ => track.values.clone(),
        };
        let is_stepped = track.interpolation == Interpolation::Step;
        Self { times: track.times.clone(), values, is_stepped }
    }

    fn search(&self, time: f32) -> Between {
        match self.times.iter().position(|&key| key > time) {
            None => (self.times.len() - 1, None),
            Some(0) => (0, None),
            Some(next) => {
                let (start, end) = (self.times[next - 1], self.times[next]);
                (next - 1, Some((time - start) / (end - start)))
            }
        }
    }

    fn value(&self, (key, fraction): Between, mix: impl Fn(T, T, f32) -> T) -> T {
        match fraction {
            Some(t) if !self.is_stepped => mix(self.values[key], self.values[key + 1], t),
            _ => self.values[key],
        }
    }
}

/// A key, and how far a time is towards the next, unless it lies outside the keys.
type Between = (usize, Option<f32>);

impl Bone {
    fn joint_to_parent(&self, time: f32) -> Mat4 {
        let found = self.rotation.search(time);
        let (scale, translation) = if self.shares_times {
            (found, found)
        } else {
            (self.scale.search(time), self.translation.search(time))
        };
        Mat4::from_scale_rotation_translation(
            self.scale.value(scale, Vec3::lerp),
            self.rotation.value(found, Quat::slerp),
            self.translation.value(translation, Vec3::lerp),
        )
    }
}

impl Textbook {
    /// `count` characters, at the same phases as those of [`crowd`](super::crowd).
    pub fn new(model: &Model, count: usize) -> Self {
        let clip = &model.clips[0];
        let mut order: Vec<_> = (0..model.joints.len()).collect();
        order.sort_by_cached_key(|&joint| super::chain(model, joint).len());
        let bone = |&joint: &usize| {
            let (rest, parent) = (model.joints[joint].rest, model.joints[joint].parent);
            let tracks = || clip.joints.iter().rev().filter(|tracks| tracks.joint.index() == joint);
            let bind_to_joint = model.skins.iter().find_map(|skin| {
                let index = skin.joints.iter().position(|id| id.index() == joint)?;
                Some(skin.bind_to_joint.as_ref()?[index].into())
            });
            let translation = tracks().find_map(|tracks| tracks.translation.as_ref());
            let translation = Keys::new(translation, rest.translation);
            let rotation = Keys::new(tracks().find_map(|t| t.rotation.as_ref()), rest.rotation);
            let scale = Keys::new(tracks().find_map(|t| t.scale.as_ref()), rest.scale);
            Bone {
                joint,
                parent: parent.and_then(|id| order.iter().position(|&other| other == id.index())),
                bind_to_joint: bind_to_joint.unwrap_or(Mat4::IDENTITY),
                shares_times: rotation.times == translation.times && rotation.times == scale.times,
                translation,
                rotation,
                scale,
            }
        };
        Self {
            bones: order.iter().map(bone).collect(),
            duration: clip.duration,
            times: (0..count).map(|index| super::phase(index) * clip.duration).collect(),
            joint_to_model: vec![Mat4::IDENTITY; order.len()],
            palettes: vec![Mat4::IDENTITY; count * order.len()],
        }
    }

    /// Moves every character on by `step`, and poses it.
    pub fn frame(&mut self, step: Duration) {
        let palettes = self.palettes.chunks_exact_mut(self.bones.len());
        for (time, palette) in self.times.iter_mut().zip(palettes) {
            *time = (*time + step.as_secs_f32()) % self.duration;
            for (index, (bone, entry)) in self.bones.iter().zip(palette).enumerate() {
                let local = bone.joint_to_parent(*time);
                let joint = bone.parent.map_or(local, |parent| self.joint_to_model[parent] * local);
                self.joint_to_model[index] = joint;
                *entry = joint * bone.bind_to_joint;
            }
        }
    }

    /// Bind to model for each bone of each character in turn.
    pub fn palettes(&self) -> &[Mat4] {
        &self.palettes
    }
}
