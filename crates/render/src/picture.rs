//! Finished pixels, and saving them.

use std::path::Path;
use std::{fmt, fs, io};

use image::{RgbaImage, imageops};

use crate::RenderError;

/// An opaque sRGB image.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture(pub(crate) RgbaImage);

impl Picture {
    /// A contact sheet: `pictures` in rows of `columns`, each in a cell that fits the largest.
    pub fn sheet(pictures: &[Self], columns: usize) -> Self {
        let count = pictures.len().max(1) as u32;
        let columns = columns.clamp(1, count as usize) as u32;
        let [width, height] =
            [0, 1].map(|axis| pictures.iter().map(|cell| cell.size()[axis]).max().unwrap_or(1));
        let black = image::Rgba([0, 0, 0, 255]);
        let mut sheet =
            RgbaImage::from_pixel(width * columns, height * count.div_ceil(columns), black);
        for (index, picture) in (0..).zip(pictures) {
            let (x, y) = (index % columns * width, index / columns * height);
            imageops::replace(&mut sheet, &picture.0, x.into(), y.into());
        }
        Self(sheet)
    }

    /// The width and height.
    pub fn size(&self) -> [u32; 2] {
        self.0.dimensions().into()
    }

    /// Four bytes a pixel, in rows from the top.
    pub fn rgba(&self) -> &[u8] {
        self.0.as_raw()
    }

    /// The pixel `x` from the left and `y` from the top, if there is one.
    pub fn pixel(&self, x: u32, y: u32) -> Option<[u8; 4]> {
        self.0.get_pixel_checked(x, y).map(|pixel| pixel.0)
    }

    /// Writes a PNG, whatever the path's extension.
    pub fn save_png(&self, path: impl AsRef<Path>) -> Result<(), RenderError> {
        let mut png = Vec::new();
        (self.0.write_with_encoder(image::codecs::png::PngEncoder::new(&mut png)))
            .map_err(io::Error::other)
            .and_then(|()| fs::write(&path, png))
            .map_err(RenderError::writing(path.as_ref()))
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Picture({}x{})", self.0.width(), self.0.height())
    }
}
