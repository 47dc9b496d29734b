//! What is saved reads back.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use throng_render::{Picture, RenderError, save_gif};

use crate::{SIDE, Stage, matte, wall};

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

fn red_and_blue() -> [Picture; 2] {
    [[1.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]]
        .map(|color| Stage::new(&wall(matte(color))).picture())
}

#[test]
fn a_sheet_saved_as_png_has_its_pictures_in_rows() {
    let [red, blue] = red_and_blue();
    let path = scratch("sheet.png");
    Picture::sheet(&[red.clone(), red, blue], 2).save_png(&path).unwrap();
    let sheet = image::open(path).unwrap().into_rgb8();
    assert_eq!(sheet.dimensions(), (2 * SIDE, 2 * SIDE));
    let cells = [(60, 20), (20, 60), (60, 60)].map(|(x, y)| sheet.get_pixel(x, y).0);
    assert_eq!(cells, [[255, 0, 0], [0, 0, 255], [0; 3]]);
}

#[test]
fn a_gif_keeps_its_colours_and_pace_and_leaves_out_what_is_unchanged() {
    let [red, blue] = red_and_blue();
    let path = scratch("loop.gif");
    save_gif(&path, &[red, blue.clone(), blue], Duration::from_secs(1) / 30).unwrap();
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let decoder = options.read_info(File::open(path).unwrap()).unwrap();
    assert_eq!(decoder.repeat(), gif::Repeat::Infinite);
    let frames = decoder.into_iter().map(Result::unwrap);
    let frames: Vec<_> = frames.map(|frame| (frame.delay, frame.buffer[..4].to_vec())).collect();
    assert_eq!(frames, [(3, vec![255, 0, 0, 255]), (4, vec![0, 0, 255, 255]), (3, vec![0; 4])]);
}

#[test]
fn a_file_that_cannot_be_written_is_named() {
    let path = scratch("no such folder/picture.png");
    let error = Picture::sheet(&[], 0).save_png(&path).unwrap_err();
    assert!(error.to_string().contains("no such folder"), "{error}");
    let error = save_gif(scratch("empty.gif"), &[], Duration::ZERO).unwrap_err();
    assert!(matches!(error, RenderError::Write { .. }));
}
