//! Image files to RGBA pixels.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use throng_rig::model::Image;

use super::Result;
use super::side_files::file_name;

const REMEDY: &str = "save it as PNG, JPEG, BMP, TGA or DDS";

/// Decodes an image, or says why not. `admit` sees the size before any pixel is allocated.
pub(super) fn decode(
    name: &str,
    bytes: &[u8],
    admit: impl FnOnce(u32, u32) -> Result<()>,
) -> Result<Image, String> {
    let admit = |width, height| match (width, height) {
        (0, _) | (_, 0) => Err("it has no pixels".to_owned()),
        _ => admit(width, height).map_err(|fault| fault.to_string()),
    };
    if bytes.starts_with(b"\xabKTX") {
        return Err(format!("KTX images are not read; {REMEDY}"));
    }
    if bytes.starts_with(b"DDS ") {
        return decode_dds(name, bytes, admit);
    }
    #[cfg(feature = "md2")]
    if matches!(bytes, [0x0a, 2..=5, 1, 1 | 2 | 4 | 8, ..]) {
        return decode_pcx(name, bytes, admit);
    }
    let format = recognise(bytes)?;
    let damaged = |error: image::ImageError| error.to_string();
    let decoder =
        ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    // The densest of these formats, 1-bit PNG, holds about 8,256 pixels in a byte.
    check_length(width, height, bytes, 8_500)?;
    admit(width, height)?;
    let pixels = DynamicImage::from_decoder(decoder).map_err(damaged)?.into_rgba8();
    Ok(Image::new(file_name(name), width, height, pixels.into_raw()))
}

fn recognise(bytes: &[u8]) -> Result<ImageFormat, String> {
    // TGA has no magic number: its second and third bytes are the kinds of palette and image.
    if matches!(bytes, [_, 0, 2 | 3 | 10 | 11, ..] | [_, 1, 1 | 9, ..]) {
        return Ok(ImageFormat::Tga);
    }
    match image::guess_format(bytes) {
        Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Bmp)) => Ok(format),
        Ok(format) => Err(format!("{format:?} images are not read; {REMEDY}")),
        Err(_) => Err(format!("its format is unknown; {REMEDY}")),
    }
}

fn check_length(width: u32, height: u32, bytes: &[u8], pixels_per_byte: u64) -> Result<(), String> {
    if u64::from(width) * u64::from(height) / pixels_per_byte > bytes.len() as u64 {
        return Err(format!("{} bytes cannot hold {width} by {height} pixels", bytes.len()));
    }
    Ok(())
}

/// The largest level of the first surface.
fn decode_dds(
    name: &str,
    bytes: &[u8],
    admit: impl FnOnce(u32, u32) -> Result<(), String>,
) -> Result<Image, String> {
    let damaged = |error: dds::DecodingError| error.to_string();
    let options = dds::header::ParseOptions::new_permissive(Some(bytes.len() as u64));
    let mut decoder =
        dds::Decoder::new_with_options(Cursor::new(bytes), &options).map_err(damaged)?;
    let size = decoder.main_size();
    // The densest DDS format, ASTC 12x12, holds nine pixels in a byte.
    check_length(size.width, size.height, bytes, 9)?;
    admit(size.width, size.height)?;
    let mut rgba = vec![0; size.pixels() as usize * 4];
    let view = dds::ImageViewMut::new(&mut rgba, size, dds::ColorFormat::RGBA_U8);
    decoder.read_surface(view.ok_or("it is too large")?).map_err(damaged)?;
    if matches!(decoder.format(), dds::Format::BC5_UNORM | dds::Format::BC5_SNORM) {
        rgba.as_chunks_mut().0.iter_mut().for_each(restore_normal_z);
    }
    Ok(Image::new(file_name(name), size.width, size.height, rgba))
}

/// The format of Quake II's skins.
#[cfg(feature = "md2")]
fn decode_pcx(
    name: &str,
    bytes: &[u8],
    admit: impl FnOnce(u32, u32) -> Result<(), String>,
) -> Result<Image, String> {
    let damaged = |error: std::io::Error| error.to_string();
    let mut reader = pcx::Reader::from_mem(bytes).map_err(damaged)?;
    let (width, height) = (reader.width().into(), reader.height().into());
    // Two bytes can stand for a run of 63, of eight pixels each.
    check_length(width, height, bytes, 252)?;
    admit(width, height)?;
    let mut rgb = vec![0; width as usize * height as usize * 3];
    reader.read_rgb_pixels(&mut rgb).map_err(damaged)?;
    let rgba = rgb.as_chunks().0.iter().flat_map(|&[r, g, b]| [r, g, b, u8::MAX]);
    Ok(Image::new(file_name(name), width, height, rgba.collect()))
}

/// BC5 keeps only the x and y of a normal map.
fn restore_normal_z([x, y, z, _]: &mut [u8; 4]) {
    let [x, y] = [*x, *y].map(|channel| f32::from(channel) / 127.5 - 1.0);
    *z = (((1.0 - x * x - y * y).max(0.0).sqrt() + 1.0) * 127.5).round() as u8;
}
