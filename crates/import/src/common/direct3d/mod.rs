//! Conventions that the Direct3D formats have in common.

#[cfg(any(feature = "sdkmesh", feature = "x"))]
pub(crate) mod attributes;
#[cfg(any(feature = "sdkmesh", feature = "x"))]
pub(crate) mod element;
pub(crate) mod keys;
pub(crate) mod reuse;

use glam::{Affine3A, Mat4, Vec3, Vec4};
use throng_rig::model::{AlphaMode, Material, Texture};

/// A matrix stored row by row for row vectors, which is column by column for column vectors.
pub(crate) fn matrix(elements: [f32; 16]) -> Affine3A {
    Affine3A::from_mat4(Mat4::from_cols_array(&elements))
}

/// These formats were lit without gamma correction, so their colours are what the screen showed.
pub(crate) fn linear_rgb(shown: Vec3) -> Vec3 {
    shown.clamp(Vec3::ZERO, Vec3::ONE).map(|channel| match channel {
        ..=0.04045 => channel / 12.92,
        _ => ((channel + 0.055) / 1.055).powf(2.4),
    })
}

/// [`linear_rgb`], with alpha.
pub(crate) fn linear_rgba(shown: Vec4) -> Vec4 {
    linear_rgb(shown.truncate()).extend(shown.w.clamp(0.0, 1.0))
}

/// Exporters that know no alpha leave it at zero, so that means opaque.
pub(crate) fn set_opacity(material: &mut Material, alpha: f32) {
    (material.base_color.w, material.alpha) = if alpha > 0.0 && alpha < 1.0 {
        (alpha, AlphaMode::Blend)
    } else {
        (1.0, AlphaMode::Opaque)
    };
}

/// A Blinn-Phong material.
pub(crate) struct Phong {
    pub(crate) diffuse: Vec4,
    pub(crate) specular: Vec3,
    pub(crate) power: f32,
    pub(crate) emissive: Vec3,
}

impl Phong {
    /// The nearest material.
    pub(crate) fn material(&self, name: impl Into<String>, texture: Option<Texture>) -> Material {
        /// What a white highlight stands for: the top of the range of dielectrics.
        const BRIGHTEST_FRESNEL: f32 = 0.08;

        // Direct3D multiplies emitted light by the texture. Ours would wash the texture out.
        let (color, emissive) = match texture {
            Some(_) => (self.diffuse.truncate() + self.emissive, Vec3::ZERO),
            None => (self.diffuse.truncate(), self.emissive),
        };
        let mut material = Material::new(name, linear_rgb(color).extend(1.0));
        material.base_color_texture = texture;
        material.emissive = linear_rgb(emissive);
        set_opacity(&mut material, self.diffuse.w);
        if self.power > 0.0 && self.specular.max_element() > 0.0 {
            // The lobe of the same width (Walter et al. 2007), whose slope is roughness squared.
            material.roughness = (2.0 / (self.power + 2.0)).powf(0.25);
            material.fresnel = self.specular.clamp(Vec3::ZERO, Vec3::ONE) * BRIGHTEST_FRESNEL;
        } else {
            material.roughness = 1.0;
        }
        material
    }
}
