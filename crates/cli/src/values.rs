//! The kinds of value that flags take.

use clap::ValueEnum;
use clap::builder::RangedU64ValueParser;
use throng::Rig;

use crate::Result;

/// As many characters as a device with the default limits can place.
pub const MAX_INSTANCES: usize = 2_000_000;
/// A crowd that needs more than this is taken for a slip of the finger.
const MAX_PALETTE_GIB: f64 = 16.0;

/// Where poses are worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum On {
    Gpu,
    Cpu,
}

pub fn count(most: usize) -> RangedU64ValueParser<usize> {
    (1..=most as u64).into()
}

pub fn seconds(text: &str) -> std::result::Result<f32, String> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| seconds.is_finite());
    let seconds = seconds.ok_or("give a number of seconds, such as 0.5")?;
    Ok((seconds as f32).clamp(f32::MIN, f32::MAX))
}

pub fn weight(text: &str) -> std::result::Result<f32, String> {
    let weight = text.parse().ok().filter(|weight| (0.0..=1.0).contains(weight));
    Ok(weight.ok_or("give a number from 0 to 1")?)
}

pub fn size(text: &str) -> std::result::Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=8192).contains(side));
    let size =
        text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    Ok(size.ok_or("give a width and a height from 1 to 8192, such as 1280x720")?)
}

/// Running out of the host's memory ends a process without a word, so this refuses first.
pub fn check_crowd_fits(rig: &Rig, instances: usize) -> Result {
    let gib = (48 * rig.joints().len()) as f64 * instances as f64 / f64::from(1 << 30);
    if gib > MAX_PALETTE_GIB {
        return Err(format!(
            "{instances} of these characters need {gib:.0} GiB of palettes, and this command stops \
             at {MAX_PALETTE_GIB}; ask for fewer with --instances"
        )
        .into());
    }
    Ok(())
}
