//! From layers and the clock to a flat list of clips to sample. The twin of
//! `shaders/wgsl/advance.wgsl`.

use std::hint::black_box;

use super::keys::KeyBlock;
use super::lanes::{BLOCK, Lanes};
use crate::baked::{ClipData, Cursor, Phase};
use crate::crowd::assets::{Assets, ClipEntry, RigEntry};
use crate::crowd::character::Character;
use crate::playback::layer::{Compositing, Layer};
use crate::playback::playhead::Ticks;

/// Coverage above this is whole, but for rounding.
const WHOLE: f32 = 0.99999;

/// One clip to sample, and what to do with it.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub clip: &'a ClipData,
    pub keys: &'a [KeyBlock],
    pub cursor: Cursor,
    /// How far to move its layer's pose towards this clip's: 1 for the first in a layer.
    pub share: f32,
    /// On the last step of a layer.
    pub finish: Option<Finish<'a>>,
}

impl<'a> Step<'a> {
    fn new(entry: &'a ClipEntry, rig: &RigEntry, phase: Phase, share: f32) -> Self {
        let clip = entry.baked.data();
        let unpack = || KeyBlock::unpack(clip, rig.rig.data().rest.data(), &entry.guides);
        let keys = entry.keys.get_or_init(unpack);
        Self { clip, keys, cursor: clip.timeline.locate(phase), share, finish: None }
    }
}

/// How a layer's pose is laid on those below.
#[derive(Clone, Copy)]
pub(crate) struct Finish<'a> {
    pub weight: f32,
    pub mask: Option<&'a [Lanes]>,
    pub compositing: Compositing,
}

impl Finish<'_> {
    const REPLACE: Self = Self { weight: 1.0, mask: None, compositing: Compositing::Override };

    pub fn weight_at(&self, slot: usize) -> f32 {
        self.mask.map_or(self.weight, |mask| self.weight * mask[slot / BLOCK].0[slot % BLOCK])
    }

    fn hides_all_below(&self) -> bool {
        self.weight >= 1.0 && self.mask.is_none() && self.compositing == Compositing::Override
    }
}

/// Reads the parts of a record that [`plan`] will. Done for a batch at a time, it lets their cache
/// misses overlap.
pub(super) fn fetch_ahead(character: &Character) {
    for layer in &character.layers {
        black_box((layer.weight, layer.fade.start));
        for (playback, _) in layer.playbacks() {
            black_box((playback.playhead.rate, playback.blend.parts().first().copied()));
        }
    }
}

/// Fills `steps`. The first layer in it has full weight everywhere, and nothing has none.
pub(crate) fn plan<'a>(
    character: &Character,
    rig: &RigEntry,
    assets: &'a Assets,
    now: Ticks,
    steps: &mut Vec<Step<'a>>,
) {
    steps.clear();
    for layer in character.layers.iter().filter(|layer| layer.weight > 0.0) {
        plan_layer(layer, rig, assets, now, steps);
    }
    if !steps.iter().find_map(|step| step.finish).is_some_and(|lowest| lowest.hides_all_below()) {
        let rest = Step::new(&assets.clips[rig.rest], rig, 0, 1.0);
        steps.insert(0, Step { finish: Some(Finish::REPLACE), ..rest });
    }
}

fn plan_layer<'a>(
    layer: &Layer,
    rig: &RigEntry,
    assets: &'a Assets,
    now: Ticks,
    steps: &mut Vec<Step<'a>>,
) {
    let first = steps.len();
    let progress = layer.fade.progress(now);
    let mut coverage = 0.0;
    for strand in layer.strands() {
        let weight = strand.weight(progress);
        if weight > 0.0 {
            coverage += weight;
            let phase = strand.playhead.phase(now);
            steps.push(Step::new(&assets.clips[strand.clip], rig, phase, weight / coverage));
        }
    }
    if let Some(last) = steps[first..].last_mut() {
        let finish = Finish {
            weight: layer.weight * if coverage > WHOLE { 1.0 } else { coverage },
            mask: layer.mask.map(|mask| &*assets.masks[mask].blocks),
            compositing: layer.compositing,
        };
        last.finish = Some(finish);
        if first > 0 && finish.hides_all_below() {
            steps.drain(..first);
        }
    }
}
