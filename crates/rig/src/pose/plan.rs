//! From layers and the clock to a flat list of clips to sample. The twin of
//! `shaders/wgsl/advance.wgsl`.

use crate::baked::Cursor;
use crate::crowd::assets::{Assets, ClipEntry};
use crate::crowd::character::Character;
use crate::playback::layer::{Compositing, Layer};
use crate::playback::playhead::Ticks;

/// Coverage above this is whole, but for rounding.
const WHOLE: f32 = 0.99999;

/// One clip to sample, and what to do with it.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub clip: &'a ClipEntry,
    pub cursor: Cursor,
    /// How far to move its layer's pose towards this clip's: 1 for the first in a layer.
    pub share: f32,
    /// On the last step of a layer.
    pub finish: Option<Finish<'a>>,
}

/// How a layer's pose is laid on those below.
#[derive(Clone, Copy)]
pub(crate) struct Finish<'a> {
    pub weight: f32,
    pub mask: Option<&'a [f32]>,
    pub compositing: Compositing,
}

impl Finish<'_> {
    const REPLACE: Self = Self { weight: 1.0, mask: None, compositing: Compositing::Override };

    pub fn weight_at(&self, slot: usize) -> f32 {
        self.mask.map_or(self.weight, |mask| self.weight * mask[slot])
    }

    fn hides_all_below(&self) -> bool {
        self.weight >= 1.0 && self.mask.is_none() && self.compositing == Compositing::Override
    }
}

/// Fills `steps`. The first layer in it has full weight everywhere, and nothing has none.
pub(crate) fn plan<'a>(
    character: &Character,
    assets: &'a Assets,
    now: Ticks,
    steps: &mut Vec<Step<'a>>,
) {
    let rest = &assets.clips[assets.rigs[character.rig].rest];
    let cursor = Cursor { row: 0, fraction: 0.0 };
    steps.clear();
    steps.push(Step { clip: rest, cursor, share: 1.0, finish: Some(Finish::REPLACE) });
    for layer in character.layers.iter().filter(|layer| layer.weight > 0.0) {
        plan_layer(layer, assets, now, steps);
    }
}

fn plan_layer<'a>(layer: &Layer, assets: &'a Assets, now: Ticks, steps: &mut Vec<Step<'a>>) {
    let first = steps.len();
    let progress = layer.fade.progress(now);
    let mut coverage = 0.0;
    for strand in layer.strands() {
        let weight = strand.weight(progress);
        if weight > 0.0 {
            coverage += weight;
            let clip = &assets.clips[strand.clip];
            let cursor = clip.baked.data().timeline.locate(strand.playhead.phase(now));
            steps.push(Step { clip, cursor, share: weight / coverage, finish: None });
        }
    }
    if let Some(last) = steps[first..].last_mut() {
        let finish = Finish {
            weight: layer.weight * if coverage > WHOLE { 1.0 } else { coverage },
            mask: layer.mask.map(|mask| &*assets.masks[mask].weights),
            compositing: layer.compositing,
        };
        last.finish = Some(finish);
        if finish.hides_all_below() {
            steps.drain(..first);
        }
    }
}
