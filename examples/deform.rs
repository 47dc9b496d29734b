//! Linear beside dual-quaternion skinning, a morph on a skinned mesh, and a normal map under
//! moving lights.

mod common;

use std::f32::consts::{PI, TAU};

use anyhow::Result;
use clap::Parser;
use common::{add_part, at, paint};
use throng::glam::{Quat, Vec2, Vec3, vec2, vec3};
use throng::model::{
    AdditiveReference, Clip, Image, Influence, Joint, JointTracks, MorphDelta, MorphTarget,
    MorphTrack, Skin, SkinWeights, Texture, Track,
};
use throng::{BakeOptions, Crowd, LoopMode, MeshId, Model, Play, Skinning};
use throng_mannequin::shapes::{cylinder, sphere};
use throng_render::{Bounds, PointLight, Scene, Tint, Tinted};

const SECONDS: f32 = 2.5;

fn main() -> Result<()> {
    let output = common::Output::parse();
    let mut crowd = Crowd::new();
    let mut add = |model: Model, skinning, x| -> Result<_> {
        let rig = crowd.add_rig(&model.bake(&BakeOptions::default().with_skinning(skinning))?);
        let character = crowd.spawn(rig, at(x, 0.0, 0.0))?;
        if let Ok(clip) = crowd.find_clip(rig, "deform") {
            crowd.play(character, Play::new(clip).with_mode(LoopMode::PingPong))?;
        }
        Ok((rig, character))
    };
    add(twisting_column(), Skinning::Linear, -2.0)?;
    add(twisting_column(), Skinning::DualQuaternion, -1.05)?;
    add(studded_ball(), Skinning::Linear, 1.7)?;
    let (rig, person) = add(growing_person(), Skinning::Linear, 0.1)?;
    // The morph's clip moves no joint, so as an additive layer it leaves the walk alone.
    let grow = Play::new(crowd.find_clip(rig, "grow")?).with_mode(LoopMode::PingPong);
    crowd.play(person, crowd.find_clip(rig, "walk")?)?;
    crowd.play(person.layer(1), grow)?;
    crowd.set_user_data(person, Tint::srgb(248, 192, 70).into())?;

    let mut scene = Scene::framing(Bounds::new(vec3(-1.4, 0.0, -0.5), vec3(1.4, 1.9, 0.5)));
    scene.camera.yaw = 0.2;
    scene.sun.color *= 0.55;
    scene.sky.ambient *= 0.35;
    scene.ground.iter_mut().for_each(|ground| ground.color = vec3(0.16, 0.18, 0.24));
    (scene.sky.zenith, scene.sky.horizon) = (vec3(0.01, 0.02, 0.06), vec3(0.07, 0.08, 0.14));
    scene.tinted = Tinted::Material("shirt".into());
    scene.caption =
        "From the left: linear skinning, dual quaternions, a morph, a normal map".into();
    output.show(crowd, scene, SECONDS, |crowd, scene, _| {
        let colors = [vec3(1.0, 0.25, 0.1), vec3(0.15, 0.4, 1.0), vec3(0.2, 0.8, 0.35)];
        let lamp = |(index, color): (usize, Vec3)| {
            let angle = crowd.clock().as_secs_f32() + index as f32 * TAU / 3.0;
            let around = Vec2::from_angle(angle) * vec2(1.2, 0.6);
            PointLight::new(vec3(1.7 + around.x, 1.0 + around.y, 1.2), 0.7 * color)
        };
        scene.lights = colors.into_iter().enumerate().map(lamp).collect();
        Ok(())
    })
}

/// A striped column whose top makes nearly half a turn. Linear skinning pinches its waist.
fn twisting_column() -> Model {
    let mut model = Model::new();
    let foot = model.add_joint(Joint::new("foot", None, at(0.0, 0.0, 0.0)));
    let top = model.add_joint(Joint::new("top", Some(foot), at(0.0, 1.7, 0.0)));
    let skin = model.add_skin(Skin::at_rest(vec![foot, top]));
    let stripes =
        image(|uv| if (6.0 * uv.x).fract() < 0.5 { Vec3::ONE } else { vec3(0.85, 0.2, 0.15) });
    let material = paint(&mut model, [1.0; 3]);
    model.materials[material.index()].base_color_texture =
        Some(Texture::new(model.add_image(stripes)));
    add_part(&mut model, None, cylinder(0.28, 1.7, 41), at(0.0, 0.85, 0.0), material);

    let mesh = &mut model.meshes[0];
    let influences = mesh.positions.iter().flat_map(|position| {
        let weight = (0.5 - 0.5 * (PI * position.y / 1.7).cos()).clamp(0.0, 1.0);
        [Influence { index: 0, weight: 1.0 - weight }, Influence { index: 1, weight }]
    });
    mesh.skinning = Some(SkinWeights::new(skin, 2, influences.collect()));

    let twist = Track::linear([(0.0, Quat::IDENTITY), (SECONDS, Quat::from_rotation_y(0.9 * PI))]);
    model.clips.push(Clip::new("deform", SECONDS));
    model.clips[0].joints.push(JointTracks::new(top).with_rotation(twist));
    model
}

/// The built-in character, with a morph target for a belly and a clip that drives it.
fn growing_person() -> Model {
    let mut model = throng_mannequin::model();
    let mesh = &mut model.meshes[0];
    let deltas = (0..).zip(&mesh.positions).filter_map(|(vertex, &position)| {
        let nearness = 1.0 - (position - vec3(0.0, 1.08, 0.05)).length_squared() / 0.09;
        let swell = (position - vec3(0.0, 1.08, -0.06)) * nearness * nearness;
        let delta =
            MorphDelta { vertex, position: swell, normal: 5.0 * swell, tangent: Vec3::ZERO };
        (nearness > 0.0).then_some(delta)
    });
    mesh.morph_targets.push(MorphTarget::new("belly", deltas.collect()));

    let mut grow = Clip::new("grow", SECONDS);
    grow.morphs.push(MorphTrack::new(
        MeshId::new(0),
        0,
        Track::linear([(0.0, 0.0), (SECONDS, 1.0)]),
    ));
    model.clips.push(grow.into_additive(AdditiveReference::Rest));
    model
}

/// A smooth sphere whose studs are all in its normal map.
fn studded_ball() -> Model {
    let mut model = Model::new();
    let studs = image(|uv| {
        let from_stud = ((uv * vec2(20.0, 10.0)).fract() - 0.5) * vec2(2.0, -2.0);
        let slope = if from_stud.length() < 0.8 { from_stud } else { Vec2::ZERO };
        0.5 + 0.5 * slope.extend((1.0 - slope.length_squared()).sqrt())
    });
    let material = paint(&mut model, [0.45; 3]);
    model.materials[material.index()].normal_texture = Some(Texture::new(model.add_image(studs)));
    add_part(&mut model, None, sphere(0.7), at(0.0, 0.7, 0.0), material);
    model
}

/// An image from the colour, as stored, at each texture coordinate.
fn image(color: impl Fn(Vec2) -> Vec3) -> Image {
    const SIDE: u32 = 1024;
    let rgba = (0..SIDE * SIDE).flat_map(|index| {
        let uv = (vec2((index % SIDE) as f32, (index / SIDE) as f32) + 0.5) / SIDE as f32;
        color(uv).extend(1.0).to_array().map(|value| (255.0 * value).round() as u8)
    });
    Image::new("", SIDE, SIDE, rgba.collect())
}
