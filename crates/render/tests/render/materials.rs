//! In sRGB bytes, linear 0.1 is 89, 0.2 is 124, 0.25 is 137, 0.5 is 188, 0.6 is 203 and 0.8 is 231.

use glam::{Affine2, Quat, Vec3, Vec4, vec2, vec3, vec4};
use throng::model::{AlphaMode, Image, Sides, Texture, Wrap};
use throng::{Model, Transform};
use throng_render::{Tint, Tinted};

use crate::{Stage, add_square, matte, wall};

const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

fn textured(width: u32, pixels: &[[u8; 4]], adjust: impl FnOnce(&mut Texture)) -> Model {
    let mut model = wall(matte(Vec4::ONE));
    let image = Image::new("", width, pixels.len() as u32 / width, pixels.concat());
    let mut texture = Texture::new(model.add_image(image));
    adjust(&mut texture);
    model.materials[0].base_color_texture = Some(texture);
    model
}

#[test]
fn linear_colours_come_out_as_srgb() {
    Stage::new(&wall(matte([0.5, 0.2, 0.8, 1.0]))).shows_in_the_middle([188, 124, 231]);
}

#[test]
fn vertex_colours_multiply_and_emission_adds() {
    let mut model = wall(matte([0.5, 0.5, 0.0, 1.0]));
    model.meshes[0].colors = vec![vec4(0.5, 0.2, 1.0, 1.0); 4];
    model.materials[0].emissive = vec3(0.25, 0.0, 0.6);
    Stage::new(&model).shows_in_the_middle([188, 89, 203]);
}

#[test]
fn a_texture_keeps_its_bytes_and_its_way_up() {
    let colors = [[200, 100, 30, 255], RED, BLUE, [9, 128, 250, 255]];
    let model = textured(2, &colors, |texture| texture.wrap = [Wrap::Clamp; 2]);
    Stage::new(&model).shows(&[
        ([-0.8, 0.8], [200, 100, 30]),
        ([0.8, 0.8], [255, 0, 0]),
        ([0.8, -0.8], [9, 128, 250]),
    ]);
}

#[test]
fn a_transformed_texture_wraps_as_it_says() {
    // Where u is 0.5, the image is read at 1.25 and then at -0.75.
    for (wrap, expected) in
        [(Wrap::Repeat, [RED, RED]), (Wrap::Mirror, [BLUE, BLUE]), (Wrap::Clamp, [BLUE, RED])]
    {
        for (shift, [r, g, b, _]) in [1.0, -1.0].into_iter().zip(expected) {
            let model = textured(2, &[RED, BLUE], |texture| {
                texture.uv_to_image =
                    Affine2::from_scale_angle_translation(vec2(0.5, 1.0), 0.0, vec2(shift, 0.0));
                texture.wrap = [wrap, Wrap::Repeat];
            });
            Stage::new(&model).shows_in_the_middle([r, g, b]);
        }
    }
}

#[test]
fn fine_stripes_fade_to_the_mean_of_their_light_even_past_the_size_limit() {
    for width in [1024, 20_000] {
        let stripes = [[0, 0, 0, 255], [255; 4]].repeat(width as usize / 2);
        let grey = [188; 3];
        Stage::new(&textured(width, &stripes, |_| ()))
            .shows(&[([-0.3, 0.0], grey), ([0.45, 0.0], grey)]);
    }
}

#[test]
fn a_tint_reaches_only_the_chosen_material() {
    let mut stage = Stage::new(&wall(matte(Vec4::ONE)));
    stage.crowd.set_user_data(stage.character, Tint::srgb(200, 8, 100).into()).unwrap();
    stage.shows_in_the_middle([200, 8, 100]);
    stage.scene.tinted = Tinted::Material("shirt".into());
    stage.shows_in_the_middle([255; 3]);
    stage.scene.tinted = Tinted::Material("matte".into());
    stage.shows_in_the_middle([200, 8, 100]);
}

#[test]
fn alpha_clips_blends_or_means_nothing() {
    for (mode, expected) in [
        (AlphaMode::Opaque, [255, 0, 0]),
        (AlphaMode::Clip(0.15), [255, 0, 0]),
        (AlphaMode::Clip(0.25), [0, 0, 255]),
        (AlphaMode::Blend, [124, 0, 231]),
    ] {
        // Alpha is 0.2. The blue behind is lit only if the red casts no shadow.
        let mut model = textured(1, &[[255, 0, 0, 51]], |_| ());
        model.materials[0].alpha = mode;
        add_square(&mut model, Vec3::NEG_Z, 1.0, matte([0.0, 0.0, 1.0, 1.0]));
        Stage::new(&model).shows_in_the_middle(expected);
    }
}

#[test]
fn a_back_face_shows_only_if_double_sided_and_a_mirror_image_keeps_its_front() {
    let turned = Transform::from_rotation(Quat::from_rotation_y(std::f32::consts::PI));
    let mirrored = Transform::IDENTITY.with_scale(vec3(-1.0, 1.0, 1.0));
    for (sides, place, expected) in
        [(Sides::Front, turned, 0), (Sides::Both, turned, 188), (Sides::Front, mirrored, 188)]
    {
        let mut model = wall(matte([0.5, 0.5, 0.5, 1.0]));
        model.materials[0].sides = sides;
        let mut stage = Stage::new(&model);
        stage.crowd.set_transform(stage.character, place).unwrap();
        stage.shows_in_the_middle([expected; 3]);
    }
}

#[test]
fn a_normal_map_leans_red_to_the_right_and_green_up() {
    // The normal is (0.48, 0.64, 0.6).
    let mut model = textured(1, &[[189, 209, 204, 255]], |_| ());
    model.materials[0].normal_texture = model.materials[0].base_color_texture.take();
    let mut stage = Stage::new(&model);
    // The cosines are 0.6, 0.768, 0.192 and 0.864.
    for (sun, expected) in [
        (Vec3::Z, 203),
        (vec3(0.6, 0.0, 0.8), 227),
        (vec3(-0.6, 0.0, 0.8), 121),
        (vec3(0.0, 0.6, 0.8), 239),
    ] {
        stage.scene.sun.direction = sun;
        stage.shows_in_the_middle([expected; 3]);
    }
}

#[test]
fn a_highlight_follows_roughness_and_fresnel() {
    // Head on, GGX reflects fresnel / (4 * roughness^4).
    let mut model = wall(matte([0.0, 0.0, 0.0, 1.0]));
    (model.materials[0].roughness, model.materials[0].fresnel) = (0.5, vec3(0.025, 0.05, 0.2));
    Stage::new(&model).shows_in_the_middle([89, 124, 231]);
}

#[test]
fn a_metal_reflects_its_texture_and_scatters_nothing() {
    // At this roughness, a surface seen head on reflects just its Fresnel reflectance.
    let mut model = textured(1, &[[200, 100, 30, 255]], |_| ());
    (model.materials[0].roughness, model.materials[0].metallic) = (0.5_f32.sqrt(), 1.0);
    Stage::new(&model).shows_in_the_middle([200, 100, 30]);
}
