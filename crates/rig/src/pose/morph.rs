//! Mixing and layering morph weights. The twin of `shaders/wgsl/morph.wgsl`.

use super::plan::Step;
use crate::baked::Slot;
use crate::playback::layer::Compositing;

/// The weight of the rig's morph target number `target`, whose mesh hangs on `slot`.
pub(super) fn blend_morph_weight(steps: &[Step], slot: Slot, target: u32) -> f32 {
    let (mut weight, mut layer) = (0.0, 0.0);
    for step in steps {
        let sampled = step.clip.morph_weight(target as usize, step.cursor);
        layer = layer * (1.0 - step.share) + sampled * step.share;
        if let Some(finish) = step.finish {
            let t = finish.weight_at(slot as usize);
            let kept = if finish.compositing == Compositing::Additive { 1.0 } else { 1.0 - t };
            weight = weight * kept + layer * t;
        }
    }
    weight
}
