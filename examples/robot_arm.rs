//! Two hierarchies of spheres and cylinders, built and animated in code: a chain and a tree.
//!
//! Each joint is placed and turned in its parent's space, so it carries all that hangs below it.

mod common;

use std::f32::consts::TAU;

use anyhow::Result;
use clap::Parser;
use common::{add_part, at, paint};
use throng::glam::{Quat, Vec3, vec3};
use throng::model::{Clip, Joint, JointTracks, Track};
use throng::{BakeOptions, Crowd, JointId, MaterialId, Model, Transform};
use throng_mannequin::shapes::{cylinder, sphere};
use throng_render::{Bounds, Scene};

const SECONDS: f32 = 6.0;

fn main() -> Result<()> {
    let output = common::Output::parse();
    let (mut arm, mut tree) = (Robot::new([0.9, 0.25, 0.02]), Robot::new([0.03, 0.38, 0.32]));
    build_arm(&mut arm);
    grow(&mut tree, None, at(0.0, 0.2, 0.0), 0.85);

    let mut crowd = Crowd::new();
    for (robot, x) in [(arm, -2.0), (tree, 1.5)] {
        let rig = crowd.add_rig(&robot.model.bake(&BakeOptions::default())?);
        let character = crowd.spawn(rig, at(x, 0.0, 0.0))?;
        crowd.play(character, crowd.find_clip(rig, "work")?)?;
    }
    let mut scene = Scene::framing(Bounds::new(vec3(-1.3, 0.0, -0.5), vec3(1.3, 2.7, 0.5)));
    scene.camera.yaw = 0.15;
    output.show(crowd, scene, 1.0, |_, _, _| Ok(()))
}

/// A chain: a turret, then shoulder, elbow, wrist and tool.
fn build_arm(robot: &mut Robot) {
    let mut parent = robot.limb(None, at(0.0, 0.2, 0.0), [0.17, 0.35]);
    robot.swing(parent, Vec3::Y, 0.8, 0.0);
    let mut below = 0.35;
    for (radius, length, bend, phase) in [
        (0.12, 1.2, -0.1, 0.1),
        (0.09, 1.0, -1.2, 0.3),
        (0.06, 0.45, -0.9, 0.45),
        (0.035, 0.25, -0.4, 0.6),
    ] {
        let rest = at(0.0, below, 0.0).with_rotation(Quat::from_rotation_z(bend));
        parent = robot.limb(Some(parent), rest, [radius, length]);
        robot.swing(parent, Vec3::Z, 0.35, phase);
        below = length;
    }
}

/// A tree: each limb carries three shorter ones.
fn grow(robot: &mut Robot, parent: Option<JointId>, rest: Transform, length: f32) {
    let joint = robot.limb(parent, rest, [0.085 * length, length]);
    robot.swing(joint, Vec3::X, 0.07 / length, length);
    if length < 0.4 {
        return robot.ball(joint, at(0.0, length, 0.0), 0.05);
    }
    for branch in [0.1, 1.1, 2.1] {
        let fork = Quat::from_rotation_y(branch * TAU / 3.0) * Quat::from_rotation_z(0.62);
        grow(robot, Some(joint), at(0.0, length, 0.0).with_rotation(fork), 0.76 * length);
    }
}

struct Robot {
    model: Model,
    paint: MaterialId,
    steel: MaterialId,
}

impl Robot {
    /// A plinth, and a clip with nothing in it yet.
    fn new(color: [f32; 3]) -> Self {
        let mut model = Model::new();
        let (paint, steel) = (paint(&mut model, color), paint(&mut model, [0.06, 0.07, 0.09]));
        add_part(&mut model, None, cylinder(0.45, 0.16, 2), at(0.0, 0.08, 0.0), steel);
        model.clips.push(Clip::new("work", SECONDS));
        Self { model, paint, steel }
    }

    /// A joint, with a ball on it and a rod along its y axis.
    fn limb(
        &mut self,
        parent: Option<JointId>,
        rest: Transform,
        [radius, length]: [f32; 2],
    ) -> JointId {
        let joint = self.model.add_joint(Joint::new("limb", parent, rest));
        let rod = cylinder(radius, length, 2);
        add_part(&mut self.model, joint, rod, at(0.0, length / 2.0, 0.0), self.paint);
        self.ball(joint, Transform::IDENTITY, 1.55 * radius);
        joint
    }

    fn ball(&mut self, joint: JointId, place: Transform, radius: f32) {
        add_part(&mut self.model, joint, sphere(radius), place, self.steel);
    }

    /// Keys a joint to rock about its rest pose, once in the clip.
    fn swing(&mut self, joint: JointId, axis: Vec3, angle: f32, phase: f32) {
        let rest = self.model.joints[joint.index()].rest.rotation;
        let keys = (0..=48).map(|key| key as f32 / 48.0).map(|t| {
            (t * SECONDS, rest * Quat::from_axis_angle(axis, angle * (TAU * (t - phase)).sin()))
        });
        self.model.clips[0].joints.push(JointTracks::new(joint).with_rotation(Track::linear(keys)));
    }
}
