//! Surface descriptions. The core crate passes them on untouched, for a renderer to interpret.

use std::fmt;

use glam::{Affine2, Vec3, Vec4};

use super::ImageId;

/// How a subset looks. Colours are linear.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// May be empty or repeated.
    pub name: String,
    /// RGBA, multiplied by the texture and the vertex colour.
    pub base_color: Vec4,
    /// An sRGB image.
    pub base_color_texture: Option<Texture>,
    /// A linear image of tangent-space normals, with green along the bitangent.
    pub normal_texture: Option<Texture>,
    /// From 0, a mirror, to 1, matte.
    pub roughness: f32,
    /// The share of light reflected when the surface is seen head on.
    pub fresnel: Vec3,
    /// From 0 to 1. A metal scatters no light, and reflects its base colour, texture and all, in
    /// place of `fresnel`.
    pub metallic: f32,
    /// Light that the surface gives off.
    pub emissive: Vec3,
    /// What alpha means.
    pub alpha: AlphaMode,
    /// Which faces are drawn.
    pub sides: Sides,
}

impl Material {
    /// An opaque, untextured, fairly matte material.
    pub fn new(name: impl Into<String>, base_color: Vec4) -> Self {
        Self {
            name: name.into(),
            base_color,
            base_color_texture: None,
            normal_texture: None,
            roughness: 0.7,
            fresnel: Vec3::splat(0.04),
            metallic: 0.0,
            emissive: Vec3::ZERO,
            alpha: AlphaMode::Opaque,
            sides: Sides::Front,
        }
    }
}

impl Default for Material {
    /// Plain light grey.
    fn default() -> Self {
        Self::new("", Vec4::new(0.8, 0.8, 0.8, 1.0))
    }
}

/// What a material's alpha means.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum AlphaMode {
    /// Nothing.
    Opaque,
    /// The surface is absent where alpha is below this value.
    Clip(f32),
    /// The surface is partly transparent.
    Blend,
}

/// Which faces of a triangle are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sides {
    /// The counter-clockwise one.
    Front,
    /// Both.
    Both,
}

/// An image, and how it lies on the surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Texture {
    /// The pixels.
    pub image: ImageId,
    /// Applied to the mesh's texture coordinates.
    pub uv_to_image: Affine2,
    /// What lies outside 0..1, along u and along v.
    pub wrap: [Wrap; 2],
}

impl Texture {
    /// The image, repeating and untransformed.
    pub fn new(image: ImageId) -> Self {
        Self { image, uv_to_image: Affine2::IDENTITY, wrap: [Wrap::Repeat; 2] }
    }
}

/// What a texture shows beyond its edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Wrap {
    /// Itself again.
    Repeat,
    /// Its reflection.
    Mirror,
    /// Its edge.
    Clamp,
}

/// Decoded pixels.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Image {
    /// The file it came from, if any.
    pub name: String,
    /// In pixels; at least 1.
    pub width: u32,
    /// In pixels; at least 1.
    pub height: u32,
    /// Four bytes a pixel, in rows from the top.
    pub rgba: Vec<u8>,
}

impl Image {
    /// An image from its pixels.
    pub fn new(name: impl Into<String>, width: u32, height: u32, rgba: Vec<u8>) -> Self {
        Self { name: name.into(), width, height, rgba }
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Image({:?}, {}x{})", self.name, self.width, self.height)
    }
}
