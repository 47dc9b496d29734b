//! Text in the corner of the picture.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};
use wgpu::util::{DeviceExt, TextureDataOrder};

use super::resources::{self, TEXTURE, flat_texture, whole_view};
use crate::Gpu;

/// The height of a picture from which letters are twice the size.
const LARGE_PICTURE: u32 = 1300;

pub struct Caption {
    pub layout: wgpu::BindGroupLayout,
    /// `None` when there is no text.
    pub group: Option<wgpu::BindGroup>,
    /// The text in `group`, and the size of the picture that it was set for.
    shown: (String, [u32; 2]),
}

impl Caption {
    pub fn new(device: &wgpu::Device) -> Self {
        let layout = resources::layout(device, "caption", &[TEXTURE]);
        Self { layout, group: None, shown: Default::default() }
    }

    pub fn set(&mut self, gpu: &Gpu, text: &str, picture: [u32; 2]) {
        if (&*self.shown.0, self.shown.1) == (text, picture) {
            return;
        }
        self.shown = (text.to_owned(), picture);
        self.group = (!text.is_empty()).then(|| {
            let (size, ink) = typeset(text, picture);
            let (format, usage) =
                (wgpu::TextureFormat::R8Unorm, wgpu::TextureUsages::TEXTURE_BINDING);
            let descriptor = flat_texture("caption", size, format, usage);
            let order = TextureDataOrder::MipMajor;
            let texture =
                gpu.device().create_texture_with_data(gpu.queue(), &descriptor, order, &ink);
            let view = wgpu::BindingResource::TextureView(&whole_view(&texture));
            resources::group(gpu.device(), "caption", &self.layout, [view])
        });
    }
}

/// The size of a panel that holds as much of `text` as the picture can, and the ink on each pixel.
fn typeset(text: &str, picture: [u32; 2]) -> ([u32; 2], Vec<u8>) {
    let font = if picture[1] < LARGE_PICTURE { RasterHeight::Size16 } else { RasterHeight::Size32 };
    let raster = |letter| get_raster(letter, FontWeight::Regular, font);
    let advance = get_raster_width(FontWeight::Regular, font);
    let (leading, margin) = (font.val() * 9 / 8, font.val() / 3);

    let columns = text.lines().map(|line| line.chars().count()).max().unwrap_or(0);
    let width = (columns * advance + 2 * margin).min(picture[0] as usize);
    let height = (text.lines().count() * leading + 2 * margin).min(picture[1] as usize);
    let mut ink = vec![0; width * height];
    for (line, top) in text.lines().zip((margin + 1..height).step_by(leading)) {
        for (letter, left) in line.chars().zip((margin..width).step_by(advance)) {
            let Some(glyph) = raster(letter).or_else(|| raster('?')) else { continue };
            for (row, from) in ink.chunks_mut(width).skip(top).zip(glyph.rows()) {
                row[left..].iter_mut().zip(from).for_each(|(to, from)| *to = *from);
            }
        }
    }
    ([width as u32, height as u32], ink)
}
