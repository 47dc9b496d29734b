//! Passengers board a train, and one misses it.
//!
//! Boarding changes a passenger's parent from the world to a wagon, and keeps their place in the
//! world. From then on the GPU carries them, and the host does nothing.

mod common;

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use anyhow::Result;
use clap::Parser;
use common::{add_part, at, paint};
use throng::glam::{Affine3A, Quat, vec3};
use throng::model::{Clip, Joint, JointTracks, Marker, Track};
use throng::{BakeOptions, Crowd, EventKind, JointId, Model, Movement, Parent, Play, Transform};
use throng_mannequin::shapes::{cuboid, cylinder};
use throng_render::{Bounds, Scene, Tint, Tinted};

/// The radius of the line, and the height of both the platform and the wagons' floors.
const RADIUS: f32 = 8.0;
const FLOOR: f32 = 0.6;
/// The angle from one car to the next.
const CAR: f32 = 0.4;
/// When the passengers are aboard, when the train leaves, and when it is back.
const ABOARD: f32 = 1.6;
const DEPARTURE: f32 = 2.4;
const ARRIVAL: f32 = 24.0;

fn main() -> Result<()> {
    let output = common::Output::parse();
    let mut crowd = Crowd::new();
    let (railway, wagons) = railway();
    let railway = crowd.add_rig(&railway.bake(&BakeOptions::default())?);
    let train = crowd.spawn(railway, Affine3A::IDENTITY)?;
    crowd.play(train, Play::new(crowd.find_clip(railway, "round trip")?).with_events())?;

    let rig = crowd.add_rig(&throng_mannequin::model().bake(&BakeOptions::default())?);
    let &[idle, walk, _, wave] = crowd.clips(rig)?.try_into()?;
    let mut boarding = Vec::new();
    for (index, (wagon, x)) in [(0, -0.6), (0, 0.6), (1, -0.6), (1, 0.6)].into_iter().enumerate() {
        let door = crowd.joint_to_world(train, wagons[wagon])?;
        let passenger = crowd.spawn(rig, door * at(x, FLOOR, -2.2).to_affine())?;
        crowd.set_user_data(passenger, Tint::varied(index).into())?;
        crowd.set_movement(passenger, Movement::RootMotion)?;
        crowd.play(passenger, Play::new(walk).at_phase(0.3 * index as f32))?;
        boarding.push((passenger, wagons[wagon], [wave, idle][index % 2]));
    }
    let latecomer =
        crowd.spawn(rig, at(-2.0, FLOOR, 3.0).with_rotation(Quat::from_rotation_y(1.2)))?;
    crowd.play(latecomer, wave)?;

    let mut scene = Scene::framing(Bounds::new(vec3(0.3, 0.0, 4.0), vec3(4.8, 2.2, 8.0)));
    (scene.camera.yaw, scene.camera.pitch) = (0.5, 0.27);
    scene.tinted = Tinted::Material("shirt".into());
    output.show(crowd, scene, 5.8, |crowd, _, _| {
        if crowd.drain_events().any(|event| matches!(event.kind, EventKind::Marker(_))) {
            for (passenger, wagon, clip) in boarding.drain(..) {
                crowd.attach(passenger, Parent::Joint(train, wagon))?;
                crowd.fade_to(passenger, clip, 0.5)?;
            }
        }
        Ok(())
    })
}

/// A circular line, a platform and a train, with the joints of its two wagons.
fn railway() -> (Model, [JointId; 2]) {
    let mut model = Model::new();
    let colors = [[0.03, 0.035, 0.04], [0.02, 0.25, 0.14], [0.55, 0.06, 0.03], [0.36, 0.22, 0.11]];
    let [iron, green, red, wood] = colors.map(|color| paint(&mut model, color));
    let around = |angle, place: Transform| Affine3A::from_rotation_y(angle) * place.to_affine();
    let block = |x, y, z| cuboid(vec3(x, y, z));

    add_part(&mut model, None, cylinder(RADIUS - 0.9, FLOOR, 2), at(0.0, FLOOR / 2.0, 0.0), wood);
    for angle in (0..80).map(|sleeper| sleeper as f32 * TAU / 80.0) {
        add_part(
            &mut model,
            None,
            block(0.2, 0.05, 1.6),
            around(angle, at(0.0, 0.025, RADIUS)),
            wood,
        );
        for z in [RADIUS - 0.6, RADIUS + 0.6] {
            add_part(
                &mut model,
                None,
                block(0.68, 0.06, 0.07),
                around(angle, at(0.0, 0.08, z)),
                iron,
            );
        }
    }

    // The cars hang on a hub in the middle of the circle, which is all that turns.
    let hub = model.add_joint(Joint::new("hub", None, at(0.0, 0.0, 0.0)));
    let [engine, wagons @ ..] = [CAR, 0.0, -CAR].map(|angle| {
        let mut place = at(0.0, 0.0, 0.0).with_rotation(Quat::from_rotation_y(angle));
        place.translation = place.rotation * vec3(0.0, 0.0, RADIUS);
        let car = model.add_joint(Joint::new("car", Some(hub), place));
        add_part(&mut model, car, block(2.7, 0.16, 1.6), at(0.0, FLOOR - 0.08, 0.0), red);
        add_part(&mut model, car, block(3.3, 0.08, 0.14), at(0.0, 0.42, -0.1), iron);
        for (x, z) in [(-0.85, -0.62), (-0.85, 0.62), (0.85, -0.62), (0.85, 0.62)] {
            let axle = at(x, 0.32, z).with_rotation(Quat::from_rotation_x(FRAC_PI_2));
            add_part(&mut model, car, cylinder(0.22, 0.14, 2), axle, iron);
        }
        car
    });
    let lying = at(0.4, 1.12, 0.0).with_rotation(Quat::from_rotation_z(FRAC_PI_2));
    add_part(&mut model, engine, cylinder(0.54, 1.7, 2), lying, green);
    add_part(&mut model, engine, cylinder(0.16, 0.7, 2), at(0.9, 1.9, 0.0), iron);
    add_part(&mut model, engine, block(0.95, 1.5, 1.35), at(-0.8, 1.35, 0.0), green);
    add_part(&mut model, engine, block(0.6, 0.45, 1.37), at(-0.8, 1.7, 0.0), iron);
    add_part(&mut model, engine, block(1.2, 0.1, 1.6), at(-0.8, 2.15, 0.0), red);

    let keys = (0..=120).map(|key| key as f32 / 120.0).map(|t| {
        (DEPARTURE + t * (ARRIVAL - DEPARTURE), Quat::from_rotation_y(PI - PI * (PI * t).cos()))
    });
    let mut trip = Clip::new("round trip", ARRIVAL);
    trip.joints.push(JointTracks::new(hub).with_rotation(Track::linear(keys)));
    trip.markers.push(Marker::new("all aboard", ABOARD));
    model.clips.push(trip);
    (model, wagons)
}
