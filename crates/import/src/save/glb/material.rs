//! Materials, with their images embedded as PNG.

use std::collections::HashMap;

use glam::{Affine2, Vec2, Vec3};
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder};
use serde_json::{Value, json};
use throng_rig::model::{AlphaMode, Image, ImageId, Material, Sides, Texture, Wrap};
use throng_rig::{MaterialId, Model};

use super::document::{Document, Use, named};
use crate::Format;
use crate::save::{Output, SaveError};

/// What glTF's non-metals reflect head on.
const DIELECTRIC: f32 = 0.04;

/// The model's materials keep their indices.
pub(super) struct Materials<'a> {
    model: &'a Model,
    /// The plain material, once a subset needs it. glTF's own default is a white metal.
    plain: Option<usize>,
}

impl<'a> Materials<'a> {
    pub fn new(
        model: &'a Model,
        document: &mut Document,
        output: &mut Output,
    ) -> Result<Self, SaveError> {
        let mut images = HashMap::<ImageId, usize>::new();
        for source in &model.materials {
            let mut material = untextured(source, document);
            let mut map = |texture: &Texture| {
                let image = match images.get(&texture.image) {
                    Some(&image) => image,
                    None => add_image(&model.images[texture.image.index()], document)?,
                };
                images.insert(texture.image, image);
                Ok::<_, SaveError>(add_texture(texture, image, document, output))
            };
            if let Some(texture) = &source.base_color_texture {
                material["pbrMetallicRoughness"]["baseColorTexture"] = map(texture)?;
            }
            if let Some(texture) = &source.normal_texture {
                material["normalTexture"] = map(texture)?;
            }
            document.push("materials", material);
        }
        let mut colors = (model.materials.iter().map(|material| &material.base_color))
            .chain(model.meshes.iter().flat_map(|mesh| &mesh.colors));
        let is_clamped = colors.any(|color| color.saturate() != *color);
        output.leave_out(Format::Gltf, [(is_clamped, "the part of colours outside 0 to 1")]);
        Ok(Self { model, plain: None })
    }

    pub fn has_texture(&self, material: Option<MaterialId>) -> bool {
        let material = material.map(|material| &self.model.materials[material.index()]);
        material.is_some_and(|own| own.base_color_texture.or(own.normal_texture).is_some())
    }

    pub fn index(&mut self, material: Option<MaterialId>, document: &mut Document) -> usize {
        let add_plain = || {
            let plain = untextured(&Material::default(), document);
            document.push("materials", plain)
        };
        material.map_or_else(|| *self.plain.get_or_insert_with(add_plain), MaterialId::index)
    }
}

fn untextured(source: &Material, document: &mut Document) -> Value {
    let (color, fresnel) = (source.base_color.saturate(), source.fresnel.saturate());
    let mut material = named(&source.name);
    material["pbrMetallicRoughness"] = json!({
        "baseColorFactor": color.to_array(),
        "metallicFactor": source.metallic.clamp(0.0, 1.0),
        "roughnessFactor": source.roughness.clamp(0.0, 1.0),
    });
    if fresnel != Vec3::splat(DIELECTRIC) {
        let specular = json!({"specularColorFactor": (fresnel / DIELECTRIC).to_array()});
        document.extend(&mut material, "KHR_materials_specular", specular);
    }

    let emissive = source.emissive.max(Vec3::ZERO);
    let strength = emissive.max_element().max(1.0);
    if emissive != Vec3::ZERO {
        material["emissiveFactor"] = (emissive / strength).to_array().into();
    }
    if strength > 1.0 {
        let strength = json!({"emissiveStrength": strength});
        document.extend(&mut material, "KHR_materials_emissive_strength", strength);
    }
    match source.alpha {
        AlphaMode::Clip(cutoff) => {
            material["alphaMode"] = "MASK".into();
            material["alphaCutoff"] = cutoff.max(0.0).into();
        }
        AlphaMode::Blend => material["alphaMode"] = "BLEND".into(),
        _ => {}
    }
    if source.sides == Sides::Both {
        material["doubleSided"] = true.into();
    }
    material
}

fn add_image(image: &Image, document: &mut Document) -> Result<usize, SaveError> {
    let mut png = Vec::new();
    PngEncoder::new(&mut png)
        .write_image(&image.rgba, image.width, image.height, ExtendedColorType::Rgba8)
        .map_err(|error| SaveError::Image {
            name: image.name.clone(),
            reason: error.to_string(),
        })?;
    let mut entry = named(&image.name);
    entry["mimeType"] = "image/png".into();
    entry["bufferView"] = document.view(&png, Use::Other)?.into();
    Ok(document.push("images", entry))
}

/// Appends a texture, and returns a material's reference to it.
fn add_texture(
    source: &Texture,
    image: usize,
    document: &mut Document,
    output: &mut Output,
) -> Value {
    let [wrap_s, wrap_t] = source.wrap.map(|wrap| match wrap {
        Wrap::Clamp => 33071,
        Wrap::Mirror => 33648,
        _ => 10497,
    });
    let sampler = document.push("samplers", json!({"wrapS": wrap_s, "wrapT": wrap_t}));
    let texture = document.push("textures", json!({"source": image, "sampler": sampler}));
    let mut reference = json!({"index": texture});
    if source.uv_to_image != Affine2::IDENTITY {
        let (u, v) = (source.uv_to_image.x_axis, source.uv_to_image.y_axis);
        let along_u = u.normalize_or(-v.normalize_or(Vec2::Y).perp());
        let is_sheared = along_u.dot(v).abs() > 1e-5 * v.length();
        output.leave_out(Format::Gltf, [(is_sheared, "the shear of a texture")]);
        let transform = json!({
            "offset": source.uv_to_image.translation.to_array(),
            "rotation": -along_u.y.atan2(along_u.x),
            "scale": [u.length(), along_u.perp_dot(v)],
        });
        document.extend(&mut reference, "KHR_texture_transform", transform);
    }
    reference
}
