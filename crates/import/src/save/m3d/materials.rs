//! Materials, with their images beside the model as DDS, the one kind that the book's demos load.

use std::collections::HashMap;

use glam::{Affine2, Vec3};
use throng_rig::model::{AlphaMode, Image, ImageId, Material, Sides, Texture, Wrap};
use throng_rig::{MaterialId, Model};

use super::bones::Bones;
use super::text::{Numbers, Text, note_name, variants, word};
use crate::Format;
use crate::save::{Output, SaveError};

/// The format has no texture transform, so this one is applied to the vertices.
pub(super) fn uv_to_image(model: &Model, material: Option<MaterialId>) -> Affine2 {
    let material = material.map(|material| &model.materials[material.index()]);
    let texture = material.and_then(|own| own.base_color_texture.or(own.normal_texture));
    texture.map_or(Affine2::IDENTITY, |texture| texture.uv_to_image)
}

pub(super) fn write(
    model: &Model,
    used: impl Iterator<Item = Option<MaterialId>>,
    bones: &Bones,
    text: &mut Text,
    output: &mut Output,
) -> Result<(), SaveError> {
    text.banner("Materials");
    let plain = Material::default();
    let mut files = HashMap::<ImageId, String>::new();
    for (index, id) in used.enumerate() {
        let material = id.map_or(&plain, |id| &model.materials[id.index()]);
        let name = word(&material.name, format_args!("Material{index}"));
        note_name("material", &material.name, &name, output);
        warn(material, uv_to_image(model, id), output);
        let color = shown(material.base_color.truncate());
        text.line(format_args!("Name: {name}"));
        text.line(format_args!("Diffuse: {}", Numbers(color.to_array())));
        text.line(format_args!("Fresnel0: {}", Numbers(material.fresnel.to_array())));
        text.line(format_args!("Roughness: {}", Numbers([material.roughness])));
        text.line(format_args!("AlphaClip: {}", u8::from(material.alpha != AlphaMode::Opaque)));
        text.line(if bones.is_empty() {
            "MaterialTypeName: Normal"
        } else {
            "MaterialTypeName: Skinned"
        });

        // A word has to stand where there is no image. These are the book's second edition's.
        for (label, texture, none) in [
            ("DiffuseMap", material.base_color_texture, "DefaultAlbedoMap"),
            ("NormalMap", material.normal_texture, "DefaultNormalMap"),
        ] {
            let image = texture.map(|texture| texture.image);
            if let Some(image) = image.filter(|image| !files.contains_key(image)) {
                files.insert(image, add_file(&model.images[image.index()], output)?);
            }
            text.line(format_args!("{label}: {}", image.map_or(none, |image| &files[&image])));
        }
        text.line("");
    }
    Ok(())
}

fn warn(material: &Material, uv_to_image: Affine2, output: &mut Output) {
    let textures = || material.base_color_texture.iter().chain(&material.normal_texture);
    let is_moved = |texture: &Texture| texture.uv_to_image != uv_to_image;
    let is_opaque = material.alpha == AlphaMode::Opaque;
    output.leave_out(
        Format::M3d,
        [
            (material.emissive != Vec3::ZERO, "emissive colours"),
            (material.metallic > 0.0, "metallic factors"),
            (material.alpha == AlphaMode::Blend, "alpha blending"),
            (material.sides == Sides::Both && is_opaque, "the backs of opaque faces"),
            (textures().any(|texture| texture.wrap != [Wrap::Repeat; 2]), "texture wrap modes"),
            (textures().any(is_moved), "the separate transform of a normal map"),
        ],
    );
}

/// A linear colour as sRGB, since the book lights without gamma correction.
fn shown(linear: Vec3) -> Vec3 {
    linear.saturate().map(|channel| match f64::from(channel) {
        ..=0.0031308 => channel * 12.92,
        wide => (1.055 * wide.powf(1.0 / 2.4) - 0.055) as f32,
    })
}

/// Adds an image as a side file, and returns the name that it got.
fn add_file(image: &Image, output: &mut Output) -> Result<String, SaveError> {
    /// Leaves room for both parts within any file system's limit.
    const LONGEST_PART: usize = 60;

    let bytes =
        dds(image).map_err(|reason| SaveError::Image { name: image.name.clone(), reason })?;
    let own = image.name.rsplit_once('.').map_or(&*image.name, |(stem, _)| stem);
    let parts = [output.stem, if own.is_empty() { "texture" } else { own }].map(|part| {
        let safe = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '_' };
        part.chars().take(LONGEST_PART).map(safe).collect::<String>()
    });
    let is_free = |name: &String| {
        !output.side_files.iter().any(|(taken, _)| taken.eq_ignore_ascii_case(name))
            && (output.is_free)(name, &bytes)
    };
    let stem = parts.join("_");
    let name = variants(&stem).map(|stem| stem + ".dds").find(is_free).unwrap_or_default();
    output.side_files.push((name.clone(), bytes));
    Ok(name)
}

/// Uncompressed, with mipmaps, which the book's loader does not make for itself.
fn dds(image: &Image) -> Result<Vec<u8>, String> {
    let format = dds::Format::R8G8B8A8_UNORM;
    let header = dds::header::Header::new_image(image.width, image.height, format).with_mipmaps();
    let size = dds::Size::new(image.width, image.height);
    let pixels = dds::ImageView::new(&image.rgba, size, dds::ColorFormat::RGBA_U8);
    let pixels = pixels.ok_or("it is too large")?;
    let mut bytes = Vec::new();
    let encode = |mut encoder: dds::Encoder<_>| {
        encoder.mipmaps.generate = true;
        encoder.write_surface(pixels)?;
        encoder.finish()
    };
    dds::Encoder::new(&mut bytes, format, &header)
        .and_then(encode)
        .map_err(|error| error.to_string())?;
    Ok(bytes)
}
