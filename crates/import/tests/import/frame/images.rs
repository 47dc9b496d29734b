//! Image formats, which are told by their content.

use image::ImageFormat;
use throng_import::{LoadOptions, Textures, Warning};
use throng_rig::model::Image;

use crate::fbx::textured;
use crate::harness::*;

/// The image, or why it was left out.
fn decode_with(file: &[u8], options: &LoadOptions) -> Result<Image, String> {
    let mut loaded = load_with("a.fbx", &textured("image"), &[("image", file)], options).unwrap();
    let is_textured = loaded.model.materials[0].base_color_texture.is_some();
    match (loaded.model.images.pop(), &loaded.warnings[..]) {
        (Some(image), []) if is_textured => Ok(image),
        (None, [Warning::TextureUnreadable { reason, .. }]) if !is_textured => Err(reason.clone()),
        other => panic!("{other:?}"),
    }
}

fn decode(file: &[u8]) -> Result<Image, String> {
    decode_with(file, &LoadOptions::default())
}

/// A square DDS file. `format` is the header's pixel format, from its flags on.
fn dds(side: u32, format: &[u32], data: &[u8]) -> Vec<u8> {
    let mut header = [0; 32];
    header[..5].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0x1007, side, side]);
    header[19] = 32;
    header[20..][..format.len()].copy_from_slice(format);
    header[27] = 0x1000;
    [header.map(u32::to_le_bytes).as_flattened(), data].concat()
}

fn compressed(side: u32, code: &[u8; 4], data: &[u8]) -> Vec<u8> {
    dds(side, &[4, u32::from_le_bytes(*code)], data)
}

fn lossless_files() -> [Vec<u8>; 5] {
    let bgra: Vec<_> = PIXELS.chunks(4).flat_map(|p| [p[2], p[1], p[0], p[3]]).collect();
    let tga_header = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 2, 0, 32, 8];
    [
        image_file(ImageFormat::Png),
        image_file(ImageFormat::Bmp),
        image_file(ImageFormat::Tga),
        // With its bottom row first.
        [&tga_header, &bgra[8..], &bgra[..8]].concat(),
        dds(2, &[0x41, 0, 32, 0xff_0000, 0xff00, 0xff, 0xff00_0000], &bgra),
    ]
}

#[test]
fn lossless_formats_give_their_pixels_from_the_top() {
    for file in lossless_files() {
        assert_eq!(decode(&file), Ok(Image::new("image", 2, 2, PIXELS.into())));
    }
}

#[test]
fn jpeg_is_decoded() {
    let mut file = std::io::Cursor::new(Vec::new());
    let orange = image::RgbImage::from_pixel(9, 5, [200, 100, 50].into());
    orange.write_to(&mut file, ImageFormat::Jpeg).unwrap();
    let image = decode(file.get_ref()).unwrap();
    assert_eq!((image.width, image.height), (9, 5));
    let expected = [200, 100, 50, 255].iter().cycle();
    assert!(image.rgba.iter().zip(expected).all(|(found, &expected)| found.abs_diff(expected) < 4));
}

#[test]
fn compressed_blocks_are_decoded() {
    // Red and blue, with the second pixel of each row picking blue.
    let colors = [0x00, 0xf8, 0x1f, 0x00, 4, 4, 4, 4];
    let flat = |value| [value, value, 0, 0, 0, 0, 0, 0];
    // Mode 6, with the 7 bits of red and of alpha set at both ends, and the low bits clear.
    let bc7 = (0x40_u128 | 0x3fff << 7 | 0x3fff << 49).to_le_bytes();
    let bc7_header = [98_u32, 3, 0, 1, 0].map(u32::to_le_bytes);
    let cases = [
        (b"DXT1", colors.to_vec(), [255, 0, 0, 255, 0, 0, 255, 255]),
        (b"DXT3", [[0x88; 8], colors].concat(), [255, 0, 0, 136, 0, 0, 255, 136]),
        (b"DXT5", [flat(64), colors].concat(), [255, 0, 0, 64, 0, 0, 255, 64]),
        // A normal of (0.6, 0, z) has a z of 0.8.
        (b"ATI2", [flat(204), flat(128)].concat(), [204, 128, 229, 255, 204, 128, 229, 255]),
        (b"DX10", [bc7_header.as_flattened(), &bc7].concat(), [254, 0, 0, 254, 254, 0, 0, 254]),
    ];
    for (code, data, expected) in cases {
        assert_eq!(decode(&compressed(4, code, &data)).unwrap().rgba[..8], expected);
    }
}

#[test]
fn an_image_cut_short_is_whole_or_left_out() {
    for file in lossless_files() {
        for length in 0..file.len() {
            assert!(decode(&file[..length]).ok().is_none_or(|image| image.rgba == PIXELS));
        }
    }
}

#[test]
fn an_image_that_is_left_out_says_why() {
    let reason = |file: &[u8]| decode(file).unwrap_err();
    assert!(reason(&compressed(16_000, b"DXT1", &[0; 8])).contains("cannot hold 16000 by 16000"));
    assert!(reason(b"\xabKTX 20\xbb").contains("KTX images are not read; save it as PNG"));
    assert!(reason(b"GIF89a").contains("Gif images are not read"));
    assert!(reason(b"version https://git-lfs.github.com/spec/v1").contains("Git LFS pointer"));
}

#[test]
fn images_keep_to_their_limits() {
    let png = image_file(ImageFormat::Png);
    let [mut side, mut pixels] = [LoadOptions::default(), LoadOptions::default()];
    side.limits.image_side = 1;
    pixels.limits.image_pixels = 3;
    assert!(decode_with(&png, &side).unwrap_err().contains("`Limits::image_side`"));
    assert!(decode_with(&png, &pixels).unwrap_err().contains("`Limits::image_pixels`"));
}

#[test]
fn skipped_textures_are_not_missed() {
    let options = LoadOptions::default().with_textures(Textures::Skip);
    let loaded = load_with("a.fbx", &textured("absent.png"), &[], &options).unwrap();
    assert_eq!(loaded.warnings, []);
}
