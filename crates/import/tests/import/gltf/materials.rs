//! Materials, textures and images.

use std::f32::consts::FRAC_PI_2;

use glam::{Vec2, Vec3, Vec4};
use image::ImageFormat;
use serde_json::{Value, json};
use throng_import::Warning;
use throng_rig::model::{AlphaMode, Material, Sides, Wrap};

use super::file::File;
use crate::harness::{PIXELS, image_file};

/// The triangle, with an embedded image on its second set of texture coordinates.
pub fn textured() -> File {
    let mut file = File::triangle();
    let png = image_file(ImageFormat::Png);
    file.json["images"] = json!([{"bufferView": file.view(&png)}]);
    file.json["samplers"] = json!([{"wrapS": 33071, "wrapT": 33648}]);
    file.json["textures"] = json!([{"source": 0, "sampler": 0}]);
    let transform =
        json!({"offset": [0, 1], "rotation": FRAC_PI_2, "scale": [2, 3], "texCoord": 1});
    file.json["materials"] = json!([{
        "pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "extensions": {"KHR_texture_transform": transform}}},
        "normalTexture": {"index": 0, "texCoord": 1},
    }]);
    file.primitive()["material"] = 0.into();
    for (name, uv) in [("TEXCOORD_0", 0.25), ("TEXCOORD_1", 0.75)] {
        let uvs = file.floats(&[[uv; 2]; 3]);
        file.attribute(name, uvs);
    }
    file
}

fn material(json: Value) -> Material {
    let mut file = textured();
    file.json["materials"] = json!([json]);
    file.model().materials.remove(0)
}

#[test]
fn a_texture_has_its_image_wrap_transform_and_coordinates() {
    let model = textured().model();
    let texture = model.materials[0].base_color_texture.unwrap();
    assert_eq!(model.images[texture.image.index()].rgba, PIXELS);
    assert_eq!(texture.wrap, [Wrap::Clamp, Wrap::Mirror]);
    // A quarter turn counter-clockwise takes right to up, which is -v, and down to right.
    let moved = texture.uv_to_image.transform_point2(Vec2::ONE);
    assert!(moved.abs_diff_eq(Vec2::new(3.0, -1.0), 1e-6), "{moved}");
    assert_eq!(model.meshes[0].uvs, [Vec2::splat(0.75); 3]);
    assert_eq!(model.materials[0].normal_texture.unwrap().image, texture.image);
}

#[test]
fn factors_map_to_a_material() {
    let brass = material(json!({
        "pbrMetallicRoughness": {"baseColorFactor": [1, 0.54, 0.04, 0.5], "metallicFactor": 0.5, "roughnessFactor": 0.25},
        "emissiveFactor": [0, 0.5, 1],
        "alphaMode": "MASK",
        "doubleSided": true,
        "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 4}},
    }));
    assert_eq!(brass.base_color, Vec4::new(1.0, 0.54, 0.04, 0.5));
    assert_eq!((brass.metallic, brass.fresnel), (0.5, Vec3::splat(0.04)));
    assert_eq!((brass.roughness, brass.emissive), (0.25, Vec3::new(0.0, 2.0, 4.0)));
    assert_eq!((brass.alpha, brass.sides), (AlphaMode::Clip(0.5), Sides::Both));

    let glossy = json!({"diffuseFactor": [0, 1, 0, 1], "diffuseTexture": {"index": 0}, "specularFactor": [0.5, 0.5, 0.5], "glossinessFactor": 0.75});
    let glossy = material(json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": glossy}}));
    assert_eq!((glossy.base_color.y, glossy.roughness, glossy.fresnel.x), (1.0, 0.25, 0.5));
    assert!(glossy.base_color_texture.is_some());
}

#[test]
fn factors_that_scale_an_unread_map_do_not_cover_the_surface() {
    let mapped = material(json!({
        "pbrMetallicRoughness": {"metallicRoughnessTexture": {"index": 0}},
        "emissiveFactor": [1, 1, 1],
        "emissiveTexture": {"index": 0},
    }));
    assert_eq!((mapped.fresnel, mapped.emissive), (Vec3::splat(0.04), Vec3::ZERO));
    assert_eq!(mapped.metallic, 0.0);
}

#[test]
fn an_image_that_cannot_be_had_leaves_a_plain_material_and_a_warning() {
    let mut missing = textured();
    missing.json["images"] = json!([{"uri": "skin.png"}]);
    let loaded = missing.loaded();
    assert_eq!(loaded.warnings, [Warning::TextureMissing { name: "skin.png".into() }]);
    assert_eq!(loaded.model.materials[0].base_color_texture, None);

    let mut basis = textured();
    basis.json["extensionsRequired"] = json!(["KHR_texture_basisu"]);
    basis.json["textures"] = json!([{"extensions": {"KHR_texture_basisu": {"source": 0}}}]);
    basis.json["images"] = json!([{"uri": "data:image/ktx2,%ABKTX%2020%BB"}]);
    let loaded = basis.loaded();
    assert!(loaded.warnings[0].to_string().contains("KTX"), "{:?}", loaded.warnings);
    assert_eq!(loaded.model.materials[0].base_color_texture, None);
}
