//! Lambert, Phong and the tools' own physical materials, as ufbx presents them.

use std::collections::HashMap;

use glam::{Affine2, Vec2, Vec3};
use throng_rig::MaterialId;
use throng_rig::model::{AlphaMode, Material, Sides, Texture, Wrap};
use ufbx::MaterialMap;

use super::values::{affine, vec4};
use crate::Warning;
use crate::common::{Context, quoted};

/// The materials that some triangle uses, each converted once.
#[derive(Default)]
pub(super) struct Materials {
    list: Vec<Material>,
    ids: HashMap<u32, MaterialId>,
}

impl Materials {
    pub(super) fn id(&mut self, source: &ufbx::Material, cx: &mut Context) -> MaterialId {
        *self.ids.entry(source.element.typed_id).or_insert_with(|| {
            self.list.push(material(source, cx));
            MaterialId::new(self.list.len() - 1)
        })
    }

    pub(super) fn into_vec(self) -> Vec<Material> {
        self.list
    }
}

pub(super) fn base_color_texture(source: &ufbx::Material) -> Option<&ufbx::Texture> {
    file_texture(&source.pbr.base_color).or_else(|| file_texture(&source.fbx.diffuse_color))
}

fn material(source: &ufbx::Material, cx: &mut Context) -> Material {
    let (pbr, plain) = (&source.pbr, Material::default());
    let base_texture = base_color_texture(source);
    let normal_texture = file_texture(&pbr.normal_map).or(file_texture(&source.fbx.normal_map));
    let mut material = Material::new(&*source.element.name, plain.base_color);
    material.base_color_texture = base_texture.and_then(|source| texture(source, cx));
    material.normal_texture = normal_texture.and_then(|source| texture(source, cx));

    // A texture replaces the colour, which Maya then writes as black.
    let base_color = match color(&pbr.base_color) {
        _ if material.base_color_texture.is_some() => Vec3::ONE,
        Some(color) if base_texture.is_none() || color != Vec3::ZERO => color,
        _ => plain.base_color.truncate(),
    } * number(&pbr.base_factor).unwrap_or(1.0);
    let opacity = opacity(source);
    material.base_color = base_color.extend(opacity);
    material.roughness = number(&pbr.roughness).unwrap_or(plain.roughness).min(1.0);
    if pbr.metalness.texture.is_none() {
        material.metallic = number(&pbr.metalness).unwrap_or(0.0).min(1.0);
    }
    if pbr.emission_color.texture.is_none() {
        let strength = number(&pbr.emission_factor).unwrap_or(1.0);
        material.emissive = color(&pbr.emission_color).unwrap_or_default() * strength;
    }
    if source.features.double_sided.enabled {
        material.sides = Sides::Both;
    }

    let masks = [&pbr.opacity, &source.fbx.transparency_color, &source.fbx.transparency_factor];
    let mask = masks.into_iter().find_map(file_texture);
    if mask.is_some_and(|mask| base_texture.is_some_and(|base| base.file_index == mask.file_index))
    {
        material.base_color.w = 1.0;
        material.alpha = AlphaMode::Clip(0.5);
    } else if mask.is_some() {
        material.base_color.w = 1.0;
        let name = quoted(&material.name);
        cx.warn(Warning::ignored(format!("the separate opacity texture of material {name}")));
    } else if opacity < 1.0 {
        material.alpha = AlphaMode::Blend;
    }
    material
}

/// Exporters disagree on the two transparency properties, so whatever states opacity goes first.
fn opacity(source: &ufbx::Material) -> f32 {
    let stated = ufbx::find_prop(&source.element.props, "Opacity");
    let stated = stated.map(|property| property.value_vec4.x as f32);
    let from_transparency = || {
        let tint = color(&source.fbx.transparency_color)?.element_sum() / 3.0;
        Some(1.0 - tint * number(&source.fbx.transparency_factor)?)
    };
    let opacity = number(&source.pbr.opacity).or(stated).or_else(from_transparency);
    // A surface that cannot be seen at all comes of that disagreement, not of a wish.
    opacity.filter(|&opacity| opacity > 0.0).map_or(1.0, |opacity| opacity.min(1.0))
}

fn color(map: &MaterialMap) -> Option<Vec3> {
    let color = vec4(map.value_vec4).truncate().as_vec3();
    let color = if map.value_components == 1 { Vec3::splat(color.x) } else { color };
    (map.has_value && color.is_finite()).then(|| color.max(Vec3::ZERO))
}

fn number(map: &MaterialMap) -> Option<f32> {
    color(map).map(|color| color.x)
}

/// The image behind a map: of a layered texture or a shader graph, the first.
fn file_texture(map: &MaterialMap) -> Option<&ufbx::Texture> {
    map.texture.as_ref()?.file_textures.first().map(AsRef::as_ref)
}

fn texture(source: &ufbx::Texture, cx: &mut Context) -> Option<Texture> {
    let names = [&source.raw_relative_filename, &source.raw_absolute_filename];
    let name = names.into_iter().find(|name| !name.is_empty()).map(|name| cx.text(name));
    let name = name.as_deref().unwrap_or_default();
    let mut texture = Texture::new(match &*source.content {
        [] => cx.image_file(name)?,
        embedded => cx.image_bytes(name, embedded)?,
    });
    texture.wrap = [source.wrap_u, source.wrap_v].map(|wrap| match wrap {
        ufbx::WrapMode::Repeat => Wrap::Repeat,
        ufbx::WrapMode::Clamp => Wrap::Clamp,
    });

    // The file's v runs upwards.
    let flip = Affine2::from_scale_angle_translation(Vec2::new(1.0, -1.0), 0.0, Vec2::Y);
    let placing = affine(&source.texture_to_uv);
    let [u, v, origin] =
        [placing.x_axis, placing.y_axis, placing.translation].map(|c| c.truncate());
    if placing.is_finite() {
        texture.uv_to_image = flip * Affine2::from_cols(u, v, origin) * flip;
    }
    Some(texture)
}
