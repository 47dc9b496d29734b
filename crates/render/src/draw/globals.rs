//! A scene as the shaders read it. `wgsl/globals.wgsl` explains the fields.

use encase::ShaderType;
use glam::{Mat3, Mat4, UVec2, Vec2, Vec3, Vec3Swizzles, Vec4};

use super::shadows::{CASCADES, Cascade};
use crate::{Ground, PointLight, Scene, ToneMapping};

/// How much of the light from below reaches a character, past its own shadow and its neighbours'.
const BOUNCE: f32 = 0.6;

#[derive(Clone, Copy, Default, ShaderType)]
struct Light {
    position: Vec3,
    color: Vec3,
}

#[derive(ShaderType)]
pub struct Globals {
    clip_to_ray: Mat3,
    relative_to_cascade: [Mat4; CASCADES],
    cascade_texels: Vec4,
    lights: [Light; PointLight::MAX],
    sun_direction: Vec3,
    light_count: u32,
    sun_color: Vec3,
    soft_tones: u32,
    zenith: Vec3,
    haze_start: f32,
    horizon: Vec3,
    haze_density: f32,
    ambient: Vec3,
    ground_height: f32,
    bounce: Vec3,
    ground_tile: f32,
    ground_color: Vec3,
    ground_offset: Vec2,
    viewport: Vec2,
}

impl Globals {
    pub fn new(scene: &Scene, size: [u32; 2], cascades: &[Cascade; CASCADES]) -> Self {
        let Scene { camera, sun, sky, .. } = scene;
        let eye = camera.eye();
        let sun_direction = sun.direction.normalize();
        let ground = scene.ground.unwrap_or(Ground::new(eye.y, 1.0));
        let tiles = eye.xz().as_dvec2() / f64::from(ground.tile);

        let bounce = scene.ground.map_or(sky.ambient, |ground| {
            ground.color * (sky.ambient + sun.color * sun_direction.y.max(0.0))
        });

        let mut lights = [Light::default(); PointLight::MAX];
        for (light, lamp) in lights.iter_mut().zip(&scene.lights) {
            *light = Light { position: lamp.position - eye, color: lamp.color };
        }
        Self {
            clip_to_ray: Mat3::from_quat(camera.rotation())
                * Mat3::from_diagonal(camera.slopes(size).extend(-1.0)),
            relative_to_cascade: cascades.map(|cascade| cascade.relative_to_clip),
            cascade_texels: Vec3::from(cascades.map(|cascade| cascade.texel)).extend(0.0),
            lights,
            sun_direction,
            light_count: scene.lights.len() as u32,
            sun_color: sun.color,
            soft_tones: (scene.tone_mapping == ToneMapping::Soft).into(),
            zenith: sky.zenith,
            haze_start: camera.distance,
            horizon: sky.horizon,
            haze_density: sky.visibility.recip().min(f32::MAX),
            ambient: sky.ambient,
            ground_height: ground.height - eye.y,
            bounce: BOUNCE * bounce,
            ground_tile: ground.tile,
            ground_color: ground.color,
            ground_offset: tiles.fract().as_vec2(),
            viewport: UVec2::from(size).as_vec2(),
        }
    }
}
