//! How much one file may ask for.

use std::fmt;

/// Bounds on what a load may build, so that a small file cannot ask for all of memory. The
/// defaults are far above any real character.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Each of: the model's file, its side files together, and what compressed or shared data
    /// expands to. 1 GiB.
    pub bytes: usize,
    /// Over all meshes, counting a mesh each time it appears. 2²⁴.
    pub vertices: usize,
    /// Over all meshes, counting a mesh each time it appears. 2²⁵.
    pub triangles: usize,
    /// Nodes of the hierarchy. 2¹⁷.
    pub joints: usize,
    /// Over all tracks of all clips. 2²⁵.
    pub keys: usize,
    /// How deep a file's blocks may lie inside one another. 1,024.
    pub nesting: usize,
    /// The width or height of an image. A larger one is left out with a warning. 16,384.
    pub image_side: usize,
    /// Over all images. Those beyond it are left out with a warning. 2²⁹.
    pub image_pixels: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            bytes: 1 << 30,
            vertices: 1 << 24,
            triangles: 1 << 25,
            joints: 1 << 17,
            keys: 1 << 25,
            nesting: 1 << 10,
            image_side: 1 << 14,
            image_pixels: 1 << 29,
        }
    }
}

impl Limits {
    pub(crate) fn get(&self, limit: Limit) -> usize {
        match limit {
            Limit::Bytes => self.bytes,
            Limit::Vertices => self.vertices,
            Limit::Triangles => self.triangles,
            Limit::Joints => self.joints,
            Limit::Keys => self.keys,
            Limit::Nesting => self.nesting,
            Limit::ImageSide => self.image_side,
            Limit::ImagePixels => self.image_pixels,
        }
    }
}

/// One field of [`Limits`]. It displays as the field's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::bytes`].
    Bytes,
    /// [`Limits::vertices`].
    Vertices,
    /// [`Limits::triangles`].
    Triangles,
    /// [`Limits::joints`].
    Joints,
    /// [`Limits::keys`].
    Keys,
    /// [`Limits::nesting`].
    Nesting,
    /// [`Limits::image_side`].
    ImageSide,
    /// [`Limits::image_pixels`].
    ImagePixels,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bytes => "bytes",
            Self::Vertices => "vertices",
            Self::Triangles => "triangles",
            Self::Joints => "joints",
            Self::Keys => "keys",
            Self::Nesting => "nesting",
            Self::ImageSide => "image_side",
            Self::ImagePixels => "image_pixels",
        })
    }
}
