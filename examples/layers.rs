//! Six people, each showing one thing that a character in the crowd can do.

mod common;

use anyhow::{Context, Result};
use clap::Parser;
use common::{add_part, at, paint};
use throng::glam::{Quat, Vec3, vec3};
use throng::model::{AdditiveReference, Clip, JointTracks, Track};
use throng::{BakeOptions, Crowd, LookAt, LoopMode, Mask, Model, Parent, Play, Target, TwoBoneIk};
use throng_mannequin::shapes::{cuboid, cylinder, sphere};
use throng_render::{Bounds, Scene, Tint, Tinted};

fn main() -> Result<()> {
    let output = common::Output::parse();
    let options = BakeOptions::default();
    let body = throng_mannequin::model().bake(&options)?;
    let joint = |name| body.find_joint(name).with_context(|| format!("no joint named {name}"));
    let mut crowd = Crowd::new();
    let rig = crowd.add_rig(&body);
    let &[idle, walk, run, wave] = crowd.clips(rig)?.try_into()?;

    let mut person = |x, clip, tint: Tint| -> Result<_> {
        let person = crowd.spawn(rig, at(x, 0.0, 0.0))?;
        crowd.set_user_data(person, tint.into())?;
        crowd.play(person, clip)?;
        Ok(person)
    };
    let fader = person(-2.75, walk, Tint::srgb(226, 74, 58))?;
    let greeter = person(-1.6, walk, Tint::srgb(244, 132, 66))?;
    let bower = person(-0.65, walk, Tint::srgb(248, 192, 70))?;
    let watcher = person(0.4, idle, Tint::srgb(40, 158, 140))?;
    let reacher = person(1.6, idle, Tint::srgb(54, 116, 200))?;
    let bearer = person(2.6, walk, Tint::srgb(150, 108, 190))?;

    // A mask: the legs walk while one arm waves.
    let arm = crowd.add_mask(rig, &Mask::none().with_subtree(joint("clavicle.r")?, 1.0))?;
    crowd.play(greeter.layer(1), wave)?;
    crowd.set_mask(greeter.layer(1), arm)?;

    // An additive clip: a bow, on top of whatever lies below.
    let mut bow = Clip::new("bow", 1.5);
    for name in ["spine", "chest", "neck"] {
        let keys = Track::linear([(0.0, Quat::IDENTITY), (1.5, Quat::from_rotation_x(0.35))]);
        bow.joints.push(JointTracks::new(joint(name)?).with_rotation(keys));
    }
    let bow = crowd.add_clip(rig, &body.bake_clip(&bow.into_additive(AdditiveReference::Rest))?)?;
    crowd.play(bower.layer(1), Play::new(bow).with_mode(LoopMode::PingPong))?;

    // Props are characters too. The flag follows a hand, which one frame of the run holds up.
    let arm = crowd.add_mask(rig, &Mask::none().with_subtree(joint("clavicle.l")?, 1.0))?;
    crowd.play(bearer.layer(1), Play::new(run).at_phase(0.24).with_speed(0.0))?;
    crowd.set_mask(bearer.layer(1), arm)?;
    let [flag, ball] =
        [flag().bake(&options)?, ball().bake(&options)?].map(|rig| crowd.add_rig(&rig));
    let (flag, ball) =
        (crowd.spawn(flag, at(0.0, 0.0, 0.0))?, crowd.spawn(ball, at(0.0, 0.0, 0.0))?);
    let grip = at(0.04, -0.075, 0.0)
        .with_rotation(Quat::from_rotation_z(0.8) * Quat::from_rotation_y(0.5));
    crowd.attach_at(flag, Parent::Joint(bearer, joint("hand.l")?), grip)?;

    let mut scene = Scene::framing(Bounds::new(vec3(-1.55, 0.0, -0.5), vec3(1.95, 2.1, 0.5)));
    (scene.camera.yaw, scene.camera.pitch) = (0.25, 0.12);
    scene.tinted = Tinted::Material("shirt".into());
    scene.caption = "From the left: cross-fade, mask, additive, look-at, IK, attachment".into();

    let head = joint("head")?;
    let arm = [joint("upper_arm.r")?, joint("forearm.r")?, joint("hand.r")?];
    let mut fades = 0;
    output.show(crowd, scene, 1.45, |crowd, _, _| {
        // A fade: one call, every two seconds.
        let time = crowd.clock().as_secs_f32();
        if time > 2.0 * fades as f32 + 0.8 {
            crowd.fade_to(fader, Play::new([run, walk][fades % 2]).in_step(), 0.8)?;
            fades += 1;
        }
        // Look-at and IK, after a moving target.
        let target = vec3(1.15 + 0.1 * time.cos(), 1.3 + 0.25 * time.sin(), 0.36);
        crowd.set_transform(ball, at(target.x - 0.09, target.y + 0.13, target.z + 0.15))?;
        crowd.set_control(watcher, LookAt::new(head, Vec3::Z, Target::World(target)))?;
        let elbow = Target::Model(vec3(-0.5, 0.5, -0.2));
        Ok(crowd.set_control(reacher, TwoBoneIk::new(arm, Target::World(target), elbow))?)
    })
}

/// A flag whose pole runs along z, as through a fist.
fn flag() -> Model {
    let mut model = Model::new();
    let (wood, cloth) =
        (paint(&mut model, [0.3, 0.15, 0.06]), paint(&mut model, [0.8, 0.05, 0.04]));
    let along_z = at(0.0, 0.0, 0.35).with_rotation(Quat::from_rotation_arc(Vec3::Y, Vec3::Z));
    add_part(&mut model, None, cylinder(0.014, 1.0, 2), along_z, wood);
    add_part(&mut model, None, cuboid(vec3(0.4, 0.004, 0.28)), at(0.2, 0.0, 0.7), cloth);
    model
}

fn ball() -> Model {
    let mut model = Model::new();
    let gold = paint(&mut model, [0.95, 0.6, 0.05]);
    add_part(&mut model, None, sphere(0.08), at(0.0, 0.0, 0.0), gold);
    model
}
