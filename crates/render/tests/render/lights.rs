//! The sun and its shadows, lamps, the sky, and tone mapping.

use glam::{Vec3, Vec4, vec3};
use throng::Transform;
use throng_render::{Ground, PointLight, ToneMapping};

use crate::{Stage, add_square, matte, wall};

#[test]
fn something_off_screen_casts_its_shadow_anywhere_in_the_world() {
    let mut model = wall(matte(Vec4::ONE));
    add_square(&mut model, vec3(3.5, 0.5, 4.0), 0.25, matte(Vec4::ONE));
    for place in [Vec3::ZERO, vec3(1e5, 0.0, -1e5)] {
        let mut stage = Stage::new(&model);
        stage.crowd.set_transform(stage.character, Transform::from_translation(place)).unwrap();
        stage.scene.camera.target = place;
        stage.scene.sun.direction = vec3(3.0, 0.0, 4.0);
        // The shadow spans 0.25..0.75 on both axes, and elsewhere the cosine is 0.8.
        let (dark, lit) = ([0; 3], [231; 3]);
        stage.shows(&[
            ([0.32, 0.32], dark),
            ([0.68, 0.68], dark),
            ([0.18, 0.5], lit),
            ([0.82, 0.5], lit),
            ([0.5, -0.5], lit),
        ]);
    }
}

#[test]
fn lamps_add_up_and_fall_off_with_the_square_of_distance() {
    let mut stage = Stage::new(&wall(matte(Vec4::ONE)));
    stage.scene.sun.color = Vec3::ZERO;
    // 0.8 / 1, then 0.8 / 4, then 15.625 / 25 at a cosine of 0.8.
    stage.scene.lights = vec![
        PointLight::new(Vec3::Z, 0.8 * Vec3::X),
        PointLight::new(2.0 * Vec3::Z, 0.8 * Vec3::Y),
        PointLight::new(vec3(3.0, 0.0, 4.0), 15.625 * Vec3::Z),
    ];
    stage.shows_in_the_middle([231, 124, 188]);
}

#[test]
fn the_ground_takes_the_sky_and_the_shadow_of_the_sun() {
    let mut stage = Stage::new(&wall(matte(Vec4::ONE)));
    let scene = &mut stage.scene;
    // From above, a sun at 45° throws the wall's shadow over z = -2..0.
    (scene.camera.pitch, scene.camera.target) =
        (std::f32::consts::FRAC_PI_2, vec3(1.0, -1.0, -1.2));
    (scene.sun.direction, scene.sun.color) = (vec3(0.0, 1.0, 1.0), Vec3::splat(0.72_f32.sqrt()));
    scene.sky.ambient = Vec3::splat(0.2);
    let mut ground = Ground::new(-1.0, 10.0);
    ground.color = Vec3::ONE;
    scene.ground = Some(ground);
    stage.shows(&[([-0.4, 0.0], [124; 3]), ([0.4, 0.0], [231; 3])]);
}

#[test]
fn soft_tone_mapping_keeps_mid_tones_and_tells_highlights_apart() {
    let mut stage = Stage::new(&wall(matte(Vec4::ONE)));
    stage.scene.tone_mapping = ToneMapping::Soft;
    // 1 becomes 7/8, and 2 becomes 23/24.
    for (light, expected) in [(0.5, 188), (1.0, 240), (2.0, 250)] {
        stage.scene.sun.color = Vec3::splat(light);
        stage.shows_in_the_middle([expected; 3]);
    }
}
