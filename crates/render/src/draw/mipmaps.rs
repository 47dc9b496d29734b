//! Images as mip-mapped textures.

use glam::{UVec2, Vec4};
use throng::model::Image;
use wgpu::util::{DeviceExt, TextureDataOrder};

use super::resources::{flat_texture, whole_view};
use crate::Gpu;

/// What an image's bytes mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    Srgb,
    Linear,
}

impl Encoding {
    fn decode(self, stored: f32) -> f32 {
        match self {
            Self::Linear => stored,
            Self::Srgb if stored <= 0.04045 => stored / 12.92,
            Self::Srgb => ((stored + 0.055) / 1.055).powf(2.4),
        }
    }

    fn encode(self, value: f32) -> f32 {
        match self {
            Self::Linear => value,
            Self::Srgb if value <= 0.003_130_8 => value * 12.92,
            Self::Srgb => 1.055 * value.powf(1.0 / 2.4) - 0.055,
        }
    }
}

/// Uploads every level of `image` that the device has room for.
pub fn upload(gpu: &Gpu, image: &Image, encoding: Encoding) -> wgpu::TextureView {
    let longest = gpu.device().limits().max_texture_dimension_2d;
    let levels: Vec<_> = std::iter::successors(Some(image.clone()), |level| halve(level, encoding))
        .filter(|level| level.width.max(level.height) <= longest)
        .collect();
    let format = match encoding {
        Encoding::Srgb => wgpu::TextureFormat::Rgba8UnormSrgb,
        Encoding::Linear => wgpu::TextureFormat::Rgba8Unorm,
    };
    let size = [levels[0].width, levels[0].height];
    let descriptor = wgpu::TextureDescriptor {
        mip_level_count: levels.len() as u32,
        ..flat_texture("material image", size, format, wgpu::TextureUsages::TEXTURE_BINDING)
    };
    let bytes = levels.iter().map(|level| &level.rgba[..]).collect::<Vec<_>>().concat();
    let order = TextureDataOrder::MipMajor;
    whole_view(&gpu.device().create_texture_with_data(gpu.queue(), &descriptor, order, &bytes))
}

/// The next level, if there is one: the mean of the light in each block of pixels. Where a side is
/// odd, one block is three wide.
fn halve(image: &Image, encoding: Encoding) -> Option<Image> {
    let from = UVec2::new(image.width, image.height);
    let to = (from / 2).max(UVec2::ONE);
    if from == to {
        return None;
    }
    let decoded: [f32; 256] = std::array::from_fn(|byte| encoding.decode(byte as f32 / 255.0));
    let (pixels, _) = image.rgba.as_chunks::<4>();
    let light = |x: usize, y: usize| {
        let pixel = pixels[y * from.x as usize + x];
        Vec4::from(pixel.map(|byte| decoded[usize::from(byte)])).with_w(f32::from(pixel[3]) / 255.0)
    };
    let block = |index: u32, axis: usize| {
        let edge = |index: u32| u64::from(index) * u64::from(from[axis]) / u64::from(to[axis]);
        edge(index) as usize..edge(index + 1) as usize
    };

    let mut rgba = Vec::with_capacity(image.rgba.len() / 4);
    for (x, y) in (0..to.y).flat_map(|y| (0..to.x).map(move |x| (x, y))) {
        let (columns, rows) = (block(x, 0), block(y, 1));
        let count = (columns.len() * rows.len()) as f32;
        let sum: Vec4 = rows.flat_map(|y| columns.clone().map(move |x| light(x, y))).sum();
        let mean = sum / count;
        let stored = mean.truncate().map(|value| encoding.encode(value)).extend(mean.w);
        rgba.extend(stored.to_array().map(|value| (value * 255.0 + 0.5) as u8));
    }
    Some(Image::new("", to.x, to.y, rgba))
}
