//! Materials, which each edition of the book labels in its own way.

use glam::Vec3;
use throng_rig::model::{AlphaMode, Material, Sides, Texture};

use super::words::Words;
use crate::Warning;
use crate::common::direct3d::{Phong, linear_rgb};
use crate::common::{Context, Result, quoted};

/// Where the books' pixel shaders clip.
const ALPHA_CUTOFF: f32 = 0.1;
/// What the second edition writes for no texture.
const NO_TEXTURE: [&str; 2] = ["DefaultAlbedoMap", "DefaultNormalMap"];

/// The lines of one material.
#[derive(Default)]
struct Fields<'a> {
    name: Option<&'a str>,
    diffuse: Option<Vec3>,
    fresnel: Option<Vec3>,
    roughness: Option<f32>,
    specular: Option<Vec3>,
    power: Option<f32>,
    alpha_clip: Option<bool>,
    diffuse_map: Option<&'a str>,
    normal_map: Option<&'a str>,
}

pub(super) fn read(words: &mut Words, count: usize, cx: &mut Context) -> Result<Vec<Material>> {
    words.banner("Materials")?;
    // Whichever label opens the first material opens them all.
    let opening = words.peek().trim_end_matches(':');
    let is_over = |words: &Words| words.has_banner() || words.peek().is_empty();
    let mut materials = Vec::with_capacity(count);
    for index in 0..count {
        if is_over(words) {
            let word = words.word();
            return Err(words.unexpected(format_args!("material {} of {count}", index + 1), word));
        }
        let mut fields = Fields::default();
        fields.read_line(words, cx)?;
        while !is_over(words) && !words.has_label(opening) {
            fields.read_line(words, cx)?;
        }
        materials.push(fields.into_material(cx));
    }
    Ok(materials)
}

impl<'a> Fields<'a> {
    fn read_line(&mut self, words: &mut Words<'a>, cx: &mut Context) -> Result<()> {
        let color = |words: &mut Words| words.numbers("a colour").map(Vec3::from);
        let label = words.word();
        match label.trim_end_matches(':').to_ascii_lowercase().as_str() {
            "name" | "materialname" => self.name = Some(words.name()),
            "diffuse" => self.diffuse = Some(color(words)?),
            "fresnel0" | "fresnelr0" => self.fresnel = Some(color(words)?),
            "roughness" => self.roughness = Some(words.number("a roughness")?),
            "specular" => self.specular = Some(color(words)?),
            "specpower" => self.power = Some(words.number("a specular power")?),
            "alphaclip" => self.alpha_clip = Some(words.integer("0 or 1")? != 0),
            "diffusemap" | "albedomap" => self.diffuse_map = Some(words.name()),
            "normalmap" => self.normal_map = Some(words.name()),
            "ambient" | "reflectivity" => _ = color(words)?,
            "materialtypename" | "effect" => _ = words.name(),
            _ if label.starts_with(char::is_alphabetic) => {
                cx.warn(Warning::ignored(format!("the material label {}", quoted(label))));
                words.name();
            }
            _ => return Err(words.unexpected("a material label, such as `Diffuse`", label)),
        }
        Ok(())
    }

    fn into_material(self, cx: &mut Context) -> Material {
        let name = self.name.unwrap_or_default();
        let diffuse = self.diffuse.unwrap_or(Vec3::ONE);
        let mut material = match self.specular.zip(self.power) {
            Some((specular, power)) => {
                let diffuse = diffuse.extend(1.0);
                Phong { diffuse, specular, power, emissive: Vec3::ZERO }.material(name, None)
            }
            None => Material::new(name, linear_rgb(diffuse).extend(1.0)),
        };
        material.fresnel = self.fresnel.unwrap_or(material.fresnel).clamp(Vec3::ZERO, Vec3::ONE);
        material.roughness = self.roughness.unwrap_or(material.roughness).clamp(0.0, 1.0);
        if self.alpha_clip == Some(true) {
            material.alpha = AlphaMode::Clip(ALPHA_CUTOFF);
            material.sides = Sides::Both;
        }
        let mut texture = |name: Option<&str>| {
            cx.image_file(name.filter(|name| !NO_TEXTURE.contains(name))?).map(Texture::new)
        };
        material.base_color_texture = texture(self.diffuse_map);
        material.normal_texture = texture(self.normal_map);
        material
    }
}
