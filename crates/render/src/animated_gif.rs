//! Moving pictures.

use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use color_quant::NeuQuant;

use crate::{Picture, RenderError};

/// The palette's last index, which leaves a pixel as the frame before had it.
const UNCHANGED: u8 = 255;
/// How far a channel may drift from what is on show before its pixel is stored again.
const DRIFT: u8 = 6;
/// About how many pixels the palette is chosen from.
const SAMPLES: usize = 1 << 19;

/// Writes a GIF that loops for ever.
///
/// The frames share one palette, so nothing flickers, and each stores only the pixels that
/// visibly changed. The format counts hundredths of a second, so frames differ by one where that keeps
/// the pace, and none is shorter than the two that browsers honour.
///
/// # Errors
/// Unless there are frames, all of one size, and the file can be written.
pub fn save_gif(
    path: impl AsRef<Path>,
    frames: &[Picture],
    frame_time: Duration,
) -> Result<(), RenderError> {
    let path = path.as_ref();
    let size = frames.first().map(Picture::size);
    let Some(size) = size.filter(|&size| frames.iter().all(|frame| frame.size() == size)) else {
        let reason = io::Error::other("a GIF needs at least one frame, and all of one size");
        return Err(RenderError::writing(path)(reason));
    };
    RenderError::check_size(size, u16::MAX.into())?;
    encode(frames, size.map(|side| side as u16), frame_time)
        .map_err(io::Error::other)
        .and_then(|bytes| fs::write(path, bytes))
        .map_err(RenderError::writing(path))
}

fn encode(
    frames: &[Picture],
    [width, height]: [u16; 2],
    frame_time: Duration,
) -> Result<Vec<u8>, gif::EncodingError> {
    let palette = choose_palette(frames);
    let colors = [palette.color_map_rgb(), vec![0; 3]].concat();
    let mut encoder = gif::Encoder::new(Vec::new(), width, height, &colors)?;
    encoder.set_repeat(gif::Repeat::Infinite)?;

    let start = |frame: usize| (frame as f64 * frame_time.as_secs_f64() * 100.0).round();
    let mut shown = vec![UNCHANGED; usize::from(width) * usize::from(height)];
    for (number, picture) in frames.iter().enumerate() {
        let changes = picture.rgba().chunks(4).zip(&mut shown).map(|(pixel, shown)| {
            let near =
                |color: [u8; 4]| color.iter().zip(pixel).all(|(a, b)| a.abs_diff(*b) <= DRIFT);
            if palette.lookup(usize::from(*shown)).is_some_and(near) {
                return UNCHANGED;
            }
            let index = palette.index_of(pixel) as u8;
            if std::mem::replace(shown, index) == index { UNCHANGED } else { index }
        });
        encoder.write_frame(&gif::Frame {
            width,
            height,
            delay: ((start(number + 1) - start(number)) as u16).max(2),
            dispose: gif::DisposalMethod::Keep,
            transparent: Some(UNCHANGED),
            buffer: changes.collect(),
            ..Default::default()
        })?;
    }
    encoder.into_inner()
}

fn choose_palette(frames: &[Picture]) -> NeuQuant {
    let mut random = fastrand::Rng::with_seed(0);
    let samples = (0..SAMPLES).flat_map(|sample| {
        let (pixels, _) = frames[sample % frames.len()].rgba().as_chunks::<4>();
        pixels[random.usize(..pixels.len())]
    });
    NeuQuant::new(1, UNCHANGED.into(), &samples.collect::<Vec<_>>())
}
