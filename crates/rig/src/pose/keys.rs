//! A clip's keys, unpacked so that a vector load fetches them for many joints.

use std::ops::Range;

use fearless_simd::prelude::*;
use glam::{Vec3, Vec4};

use super::guide::Guide;
use super::lanes::{BLOCK, Lanes, Wide};
use crate::baked::{ClipData, Cursor, PackedTrack, unproject_rotation};

/// One block of slots in one clip.
#[derive(Debug)]
pub(crate) struct KeyBlock {
    pub(super) translation: Channel<3>,
    /// Each key has the sign that is nearer to the key before, and so to the guide.
    pub(super) rotation: Channel<4>,
    pub(super) scale: Channel<3>,
    pub(super) guide: [Lanes; 4],
}

impl KeyBlock {
    /// Every block of `clip`. `rest` is its rig's rest clip.
    pub fn unpack(clip: &ClipData, rest: &ClipData, guides: &[Guide]) -> Vec<Self> {
        let scale_track = |slot: usize| match clip.scale_tracks.get(slot) {
            Some(&track) => track,
            None if clip.additive => PackedTrack::constant(Vec3::ONE),
            None => rest.scale_tracks[slot],
        };
        let vectors = |track| keys(clip, track).map(Vec3::into).collect();
        let rotations = |track| rotation_keys(clip, track).map(Vec4::into).collect();
        let block = |(index, guides): (usize, &[Guide])| {
            let slots = || index * BLOCK..index * BLOCK + guides.len();
            let guides: Vec<_> = guides.iter().map(|guide| guide.map(f32::from)).collect();
            Self {
                translation: Channel::new(slots(), |slot| vectors(clip.tracks[slot][1])),
                rotation: Channel::new(slots(), |slot| rotations(clip.tracks[slot][0])),
                scale: Channel::new(slots(), |slot| vectors(scale_track(slot))),
                guide: Lanes::transpose(&guides),
            }
        };
        guides.chunks(BLOCK).enumerate().map(block).collect()
    }
}

/// A track's value in each row, or its one value.
fn keys(clip: &ClipData, track: PackedTrack) -> impl Iterator<Item = Vec3> + Clone {
    let rows = if track.bits == 0 { 1 } else { clip.timeline.0.len() as u32 };
    (0..rows).map(move |row| track.decode(clip.row(row)))
}

/// The same for a rotation track, with each key on the shorter arc from the one before.
pub(super) fn rotation_keys(
    clip: &ClipData,
    track: PackedTrack,
) -> impl Iterator<Item = Vec4> + Clone {
    keys(clip, track).scan(Vec4::ZERO, |last, key| {
        let key = Vec4::from(unproject_rotation(key));
        *last = if key.dot(*last) < 0.0 { -key } else { key };
        Some(*last)
    })
}

/// A key for each row of the clip, or only one where no slot of the block has any.
#[derive(Debug)]
pub(super) struct Channel<const N: usize>(Vec<[Lanes; N]>);

/// What a [`Channel`] holds around a cursor.
pub(super) enum Keys<S: Simd, const N: usize> {
    Constant(Wide<S, N>),
    Between(Wide<S, N>, Wide<S, N>),
}

impl<const N: usize> Channel<N> {
    fn new(slots: Range<usize>, keys: impl Fn(usize) -> Vec<[f32; N]>) -> Self {
        let tracks: Vec<_> = slots.map(keys).collect();
        let key = |row: usize| {
            let values = tracks.iter().map(|keys| keys[row.min(keys.len() - 1)]);
            Lanes::transpose(&values.collect::<Vec<_>>())
        };
        Self((0..tracks.iter().map(Vec::len).max().unwrap_or(1)).map(key).collect())
    }

    /// For as many lanes as a vector has, from `first`.
    #[inline(always)]
    pub fn around<S: Simd>(&self, simd: S, cursor: Cursor, first: usize) -> Keys<S, N> {
        let row = cursor.row as usize;
        match self.0.get(row..row + 2) {
            Some([from, to]) => {
                Keys::Between(Wide::load(simd, from, first), Wide::load(simd, to, first))
            }
            _ => Keys::Constant(Wide::load(simd, &self.0[0], first)),
        }
    }
}

impl Channel<3> {
    #[inline(always)]
    pub fn sample<S: Simd>(&self, simd: S, cursor: Cursor, first: usize) -> Wide<S, 3> {
        match self.around(simd, cursor, first) {
            Keys::Constant(value) => value,
            Keys::Between(from, to) => {
                (to - from).mul_add(S::f32s::splat(simd, cursor.fraction), from)
            }
        }
    }
}
