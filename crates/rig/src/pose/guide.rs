//! Which way round two clips blend.
//!
//! Always taking the shorter arc makes a half-weighted joint jump by 180° at the moment that two
//! clips pass 180° apart. So each rotation track has a *guide*, its mean, and a blend goes the way
//! that is shorter between the guides. That choice does not change as the clips play.

use glam::{IVec4, Vec4};

use super::keys::rotation_keys;
use crate::baked::{ClipData, PackedTrack};

/// The mean of a rotation track, in 127ths. All zero for one that turns too far to have a mean.
/// Whole numbers give the CPU and the GPU the very same dot products.
pub type Guide = [i8; 4];

/// The cosine of half the furthest that a track may stray from its guide: 106°.
const MIN_ALIGNMENT: f32 = 0.6;

/// By slot.
pub(crate) fn guides(clip: &ClipData) -> Vec<Guide> {
    clip.tracks.iter().map(|&[rotation, _]| guide(clip, rotation)).collect()
}

fn guide(clip: &ClipData, track: PackedTrack) -> Guide {
    let keys = rotation_keys(clip, track);
    let mean = keys.clone().sum::<Vec4>().normalize_or_zero();
    let is_near = keys.clone().all(|key| key.dot(mean) >= MIN_ALIGNMENT);
    let guide = if is_near { (mean * 127.0).round().as_ivec4() } else { IVec4::ZERO };
    guide.to_array().map(|part| part as i8)
}
