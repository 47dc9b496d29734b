//! Posing straight into the layout of the GPU's buffers. Not public API.

use glam::DAffine3;

use super::Evaluator;
use super::plan::fetch_ahead;
use super::threads::{BATCH, for_each_chunk};
use crate::{CharacterId, Crowd, RigId};

/// Writes the palette of `characters[i]` from `out[i * stride]`: three rows, bind to model, for
/// each entry. It leaves alone the rest of each block, and the whole block of anything but a live
/// character of `rig`.
///
/// # Panics
/// If `stride` is too short for a palette, or `out` for the characters.
pub fn write_palettes(
    crowd: &Crowd,
    rig: RigId,
    characters: &[Option<CharacterId>],
    stride: usize,
    out: &mut [[f32; 4]],
) {
    let rows = crowd.rig(rig).map_or(0, |rig| 3 * rig.data().skeleton.entry_count());
    if rows == 0 {
        return;
    }
    assert!(rows <= stride, "a palette of {rows} rows does not fit in a block of {stride}");
    let out = &mut out[..characters.len() * stride];
    let evaluator = || Evaluator::new(crowd);
    for_each_chunk(out, BATCH * stride, evaluator, |evaluator, (batch, out)| {
        let ids = characters[batch * BATCH..].iter().take(BATCH);
        ids.clone().flatten().flat_map(|&id| crowd.characters.get(id)).for_each(fetch_ahead);
        for (&id, block) in ids.zip(out.chunks_mut(stride)) {
            if let Some(id) = id.filter(|&id| crowd.rig_of(id).is_ok_and(|own| own == rig)) {
                evaluator.character(id).write_palette(block[..rows].as_chunks_mut().0);
            }
        }
    });
}

/// Writes a weight for each morph target of a character's rig, or nothing for a stale handle.
///
/// # Panics
/// If `out` is too short for the targets.
pub fn write_morph_weights(crowd: &Crowd, character: CharacterId, out: &mut [f32]) {
    if crowd.contains(character) {
        Evaluator::new(crowd).character(character).write_morph_weights(out);
    }
}

/// [`Crowd::model_to_world`] before it is rounded.
///
/// # Panics
/// If the handle is stale.
pub fn model_to_world(crowd: &Crowd, character: CharacterId) -> DAffine3 {
    crowd.world(character)
}
