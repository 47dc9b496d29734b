//! Materials, textures and images.

use glam::{Affine2, Vec3, Vec4};
use throng_rig::model::{AlphaMode, ImageId, Material, Sides, Texture, Wrap};

use super::buffers::{Buffers, embedded};
use super::document::{self, TextureInfo, Whole, real_or, reals_or};
use super::{item, within};
use crate::common::{Context, Fault, Result, quoted};
use crate::{Limit, Warning};

pub(super) fn materials(buffers: &Buffers, cx: &mut Context) -> Result<Vec<Material>> {
    let mut textures = Textures { buffers, images: vec![None; buffers.document.images.len()] };
    let read = |(index, source)| within("materials", index, || material(source, &mut textures, cx));
    buffers.document.materials.iter().enumerate().map(read).collect()
}

/// The one set of texture coordinates that meshes keep for this material.
pub(super) fn uv_set(material: &document::Material) -> Whole {
    color_map(material).or(material.normal_texture.as_deref()).map_or(Whole(0), uv_set_of)
}

fn uv_set_of(map: &TextureInfo) -> Whole {
    map.extensions.transform.tex_coord.unwrap_or(map.tex_coord)
}

fn color_map(material: &document::Material) -> Option<&TextureInfo> {
    match &material.extensions.glossy {
        Some(glossy) => glossy.diffuse_texture.as_deref(),
        None => material.pbr_metallic_roughness.base_color_texture.as_deref(),
    }
}

fn material(
    source: &document::Material,
    textures: &mut Textures,
    cx: &mut Context,
) -> Result<Material> {
    let mut material = Material::new(source.name.clone().unwrap_or_default(), Vec4::ONE);
    set_reflectance(&mut material, source, cx);
    // The factor beside a map is usually 1, and alone it would light up the whole surface.
    if source.emissive_texture.is_some() {
        cx.warn(Warning::ignored("emissive maps"));
    } else {
        let strength = real_or(source.extensions.emission.emissive_strength, 1.0);
        material.emissive = Vec3::from(reals_or(source.emissive_factor, [0.0; 3])) * strength;
        material.emissive = material.emissive.clamp(Vec3::ZERO, Vec3::MAX);
    }
    material.alpha = match source.alpha_mode.as_deref() {
        None | Some("OPAQUE") => AlphaMode::Opaque,
        Some("MASK") => AlphaMode::Clip(real_or(source.alpha_cutoff, 0.5)),
        Some("BLEND") => AlphaMode::Blend,
        Some(mode) => return Err(Fault::malformed("OPAQUE, MASK or BLEND", quoted(mode))),
    };
    material.sides = if source.double_sided { Sides::Both } else { Sides::Front };

    if let Some(map) = color_map(source) {
        material.base_color_texture = textures.texture(map, cx)?;
    }
    match source.normal_texture.as_deref() {
        Some(map) if uv_set_of(map) == uv_set(source) => {
            material.normal_texture = textures.texture(map, cx)?;
        }
        Some(_) => cx.warn(Warning::ignored("a normal map on a second set of texture coordinates")),
        None => {}
    }
    Ok(material)
}

/// Sets the colour, the roughness and what it reflects. Factors that only scale a map say little
/// without it, so they give way to a fairly matte non-metal.
fn set_reflectance(material: &mut Material, source: &document::Material, cx: &mut Context) {
    let extensions = &source.extensions;
    if let Some(glossy) = &extensions.glossy {
        material.base_color = reals_or(glossy.diffuse_factor, [1.0; 4]).into();
        if glossy.specular_glossiness_texture.is_some() {
            cx.warn(Warning::ignored("specular-glossiness maps"));
        } else {
            material.roughness = 1.0 - real_or(glossy.glossiness_factor, 1.0);
            material.fresnel = reals_or(glossy.specular_factor, [1.0; 3]).into();
        }
    } else {
        let pbr = &source.pbr_metallic_roughness;
        material.base_color = reals_or(pbr.base_color_factor, [1.0; 4]).into();
        if let Some(ior) = extensions.refraction.ior {
            material.fresnel = Vec3::splat(((ior.0 - 1.0) / (ior.0.abs() + 1.0)).powi(2));
        }
        let tint = Vec3::from(reals_or(extensions.specular.specular_color_factor, [1.0; 3]));
        let strength = real_or(extensions.specular.specular_factor, 1.0).clamp(0.0, 1.0);
        material.fresnel = (material.fresnel * tint).saturate() * strength;
        let roughness = real_or(pbr.roughness_factor, 1.0);
        if pbr.metallic_roughness_texture.is_some() {
            cx.warn(Warning::ignored("metallic-roughness maps"));
            material.roughness *= roughness;
        } else {
            material.metallic = real_or(pbr.metallic_factor, 1.0).clamp(0.0, 1.0);
            material.roughness = roughness;
        }
    }
    material.roughness = material.roughness.clamp(0.0, 1.0);
    material.fresnel = material.fresnel.saturate();
}

struct Textures<'a> {
    buffers: &'a Buffers<'a>,
    /// For each image that has been asked for, what came of it.
    images: Vec<Option<Option<ImageId>>>,
}

impl Textures<'_> {
    fn texture(&mut self, map: &TextureInfo, cx: &mut Context) -> Result<Option<Texture>> {
        let document = self.buffers.document;
        let source = item(&document.textures, map.index, "textures")?;
        within("textures", map.index.0, || {
            let other = &source.extensions;
            let others = [&other.dds, &other.ktx2, &other.webp, &other.avif];
            let Some(image) = source.source.or(others.iter().find_map(|other| other.source)) else {
                cx.warn(Warning::ignored("a texture that has no image"));
                return Ok(None);
            };
            let Some(mut texture) = self.image(image, cx)?.map(Texture::new) else {
                return Ok(None);
            };
            if let Some(sampler) = source.sampler {
                let sampler = item(&document.samplers, sampler, "samplers")?;
                texture.wrap = [sampler.wrap_s, sampler.wrap_t].map(|code| match code {
                    Some(Whole(33071)) => Wrap::Clamp,
                    Some(Whole(33648)) => Wrap::Mirror,
                    _ => Wrap::Repeat,
                });
            }
            let transform = &map.extensions.transform;
            texture.uv_to_image = Affine2::from_scale_angle_translation(
                reals_or(transform.scale, [1.0; 2]).into(),
                // The angle is counter-clockwise as seen with v pointing down.
                -real_or(transform.rotation, 0.0),
                reals_or(transform.offset, [0.0; 2]).into(),
            );
            Ok(Some(texture))
        })
    }

    fn image(&mut self, index: Whole, cx: &mut Context) -> Result<Option<ImageId>> {
        let source = item(&self.buffers.document.images, index, "images")?;
        if let Some(known) = self.images[index.0] {
            return Ok(known);
        }
        if cx.skips_textures() {
            return Ok(None);
        }
        let name = source.name.clone().unwrap_or_else(|| format!("image{}", index.0));
        let image = within("images", index.0, || match (source.buffer_view, &source.uri) {
            (Some(view), _) => {
                let bytes = self.buffers.view(view, cx)?;
                cx.claim(Limit::Bytes, bytes.len())?;
                Ok(cx.image_bytes(&name, bytes))
            }
            (None, Some(uri)) => Ok(match embedded(uri) {
                None => cx.image_file(uri),
                Some(Ok(bytes)) => cx.image_bytes(&name, &bytes),
                Some(Err(fault)) => {
                    cx.warn(Warning::TextureUnreadable { name, reason: fault.to_string() });
                    None
                }
            }),
            (None, None) => Err(Fault::malformed("a `uri` or a `bufferView`", "neither")),
        })?;
        self.images[index.0] = Some(image);
        Ok(image)
    }
}
