//! The controller, against values worked out on paper.

mod attachments;
mod blends;
mod controls;
mod errors;
mod events;
mod fades;
mod layers;
mod playback;
mod root_motion;

use std::time::Duration;

use throng_rig::glam::{Affine3A, Vec3};
use throng_rig::model::Clip;
use throng_rig::testing::*;
use throng_rig::*;

const THIRTY_DAYS: f64 = 30.0 * 86_400.0;

/// A crowd with one character, baked exactly.
struct Scene {
    crowd: Crowd,
    rig: RigId,
    hero: CharacterId,
}

impl Scene {
    /// An [`arm`], and the handles of its clips.
    fn new<const N: usize>(clips: [Clip; N]) -> (Self, [ClipId; N]) {
        let scene = Self::of(&arm(clips));
        let clips = scene.crowd.clips(scene.rig).unwrap().try_into().unwrap();
        (scene, clips)
    }

    fn of(model: &Model) -> Self {
        let mut crowd = Crowd::new();
        let rig = crowd.add_rig(&model.bake(&BakeOptions::exact()).unwrap());
        let hero = crowd.spawn(rig, Transform::IDENTITY).unwrap();
        Self { crowd, rig, hero }
    }

    fn spawn(&mut self, transform: impl Into<Affine3A>) -> CharacterId {
        self.crowd.spawn(self.rig, transform).unwrap()
    }

    fn play(&mut self, play: impl Into<Play>) {
        self.crowd.play(self.hero, play).unwrap();
    }

    fn fade_to(&mut self, play: impl Into<Play>, seconds: f32) {
        self.crowd.fade_to(self.hero, play, seconds).unwrap();
    }

    fn wait(&mut self, seconds: f64) -> &mut Self {
        self.crowd.advance(Duration::from_secs_f64(seconds));
        self
    }

    fn joint(&self, joint: JointId) -> Affine3A {
        self.crowd.joint_to_model(self.hero, joint).unwrap()
    }

    fn place_of(&self, joint: JointId) -> Vec3 {
        self.joint(joint).translation.into()
    }

    /// What a [`lift`] moves.
    fn height(&self) -> f32 {
        self.place_of(SHOULDER).y
    }

    fn world(&self, character: CharacterId) -> Affine3A {
        self.crowd.model_to_world(character).unwrap()
    }

    fn info(&self) -> PlaybackInfo {
        self.crowd.playback(self.hero).unwrap().unwrap()
    }
}

/// A clip that keeps the shoulder at one height.
fn hold(height: f32) -> Clip {
    lift(1.0, [height; 2])
}

trait Near: Copy + std::fmt::Debug {
    fn is_near(self, other: Self, tolerance: f32) -> bool;
}

impl Near for f32 {
    fn is_near(self, other: Self, tolerance: f32) -> bool {
        (self - other).abs() <= tolerance
    }
}

impl Near for Vec3 {
    fn is_near(self, other: Self, tolerance: f32) -> bool {
        self.abs_diff_eq(other, tolerance)
    }
}

impl Near for Affine3A {
    fn is_near(self, other: Self, tolerance: f32) -> bool {
        self.abs_diff_eq(other, tolerance)
    }
}

#[track_caller]
fn assert_within<T: Near>(found: T, expected: T, tolerance: f32) {
    assert!(found.is_near(expected, tolerance), "found {found:?}\nexpected {expected:?}");
}

#[track_caller]
fn assert_near<T: Near>(found: T, expected: T) {
    assert_within(found, expected, 1e-4);
}
