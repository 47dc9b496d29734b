//! One layer of a character: what it plays, and what it is fading from.
#![allow(missing_docs, reason = "hidden from users; only what a name leaves open is explained")]

use super::playhead::{CYCLE, Playhead, Position, Ticks};
use super::{Blend, LoopMode};
use crate::{ClipId, MaskId};

/// The most playbacks that fade out together. Past it the faintest is merged into another.
const MAX_OUTGOING: usize = 32;
/// A playback with less weight than this is dropped when a fade is interrupted.
const FAINT: f32 = 1e-5;

/// A blend that is being played.
#[derive(Clone, Debug)]
pub struct Playback {
    pub blend: Blend,
    /// The seconds in a cycle at normal speed.
    pub duration: f64,
    pub speed: f32,
    pub is_paused: bool,
    /// As asked for. A clip of no length plays once whatever this is.
    pub mode: LoopMode,
    pub playhead: Playhead,
}

impl Playback {
    /// Carries on from `position` at the present duration, speed and mode.
    pub(crate) fn restart(&mut self, now: Ticks, position: Position) {
        let rate = if self.is_paused { 0 } else { Playhead::rate(self.speed, self.duration) };
        let mode = if self.duration > 0.0 { self.mode } else { LoopMode::Once };
        self.playhead = Playhead::new(now, position, rate, mode);
    }

    /// Where it stops if it is played once.
    pub(crate) fn end(&self) -> Position {
        if self.speed < 0.0 { 0 } else { CYCLE }
    }

    /// The position that is `seconds` past the start.
    pub(crate) fn position_at(&self, seconds: f32) -> Position {
        position_at_phase(f64::from(seconds) / self.duration)
    }
}

/// NaN, which a clip of no length gives for its start, is 0.
pub(crate) fn position_at_phase(phase: f64) -> Position {
    let far = f64::from(u32::MAX);
    (phase.clamp(-far, far) * CYCLE as f64) as Position
}

/// The time over which a layer's weights move from where they were to where they are going.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Fade {
    pub start: Ticks,
    pub length: Ticks,
}

impl Fade {
    pub fn end(self) -> Ticks {
        self.start.saturating_add(self.length)
    }

    /// From 0 to 1.
    pub fn progress(self, now: Ticks) -> f32 {
        if now >= self.end() { 1.0 } else { (now - self.start) as f32 / self.length as f32 }
    }
}

/// Whether a layer's pose replaces what lies below, or is added to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compositing {
    Override,
    Additive,
}

/// The weights of a layer's playbacks sum to its *coverage*: 1, except while it fades in from
/// nothing or out to nothing.
#[derive(Clone, Debug)]
pub struct Layer {
    pub current: Option<Playback>,
    /// With their weights at the start of the fade, oldest first.
    pub outgoing: Vec<(Playback, f32)>,
    pub fade: Fade,
    pub weight: f32,
    pub mask: Option<MaskId>,
    pub compositing: Compositing,
}

/// One clip's part in a layer.
#[derive(Clone, Copy, Debug)]
pub struct Strand {
    pub clip: ClipId,
    pub playhead: Playhead,
    /// At the start and the end of the layer's fade.
    pub weights: [f32; 2],
}

impl Strand {
    pub fn weight(&self, progress: f32) -> f32 {
        self.weights[0] * (1.0 - progress) + self.weights[1] * progress
    }
}

impl Layer {
    pub(crate) const EMPTY: Self = Self {
        current: None,
        outgoing: Vec::new(),
        fade: Fade { start: 0, length: 0 },
        weight: 1.0,
        mask: None,
        compositing: Compositing::Override,
    };

    /// Every playback, oldest first, with its weights at the start and the end of the fade.
    pub fn playbacks(&self) -> impl Iterator<Item = (&Playback, [f32; 2])> {
        let outgoing = self.outgoing.iter().map(|(playback, weight)| (playback, [*weight, 0.0]));
        outgoing.chain(self.current.iter().map(|playback| (playback, [0.0, 1.0])))
    }

    /// Every clip of every playback, oldest first.
    pub fn strands(&self) -> impl Iterator<Item = Strand> {
        self.playbacks().flat_map(|(playback, weights)| {
            playback.blend.parts().iter().map(move |&(clip, share)| Strand {
                clip,
                playhead: playback.playhead,
                weights: weights.map(|weight| weight * share),
            })
        })
    }

    /// Whether anything is playing or still fading out.
    pub(crate) fn is_live(&self, now: Ticks) -> bool {
        self.current.is_some() || (now < self.fade.end() && !self.outgoing.is_empty())
    }

    /// Forgets a fade that is over.
    pub(crate) fn settle(&mut self, now: Ticks) {
        if now >= self.fade.end() {
            self.outgoing = Vec::new();
            self.fade = Fade::default();
        }
    }

    /// Everything that plays now keeps playing and fades out from its present weight, so the pose
    /// does not jump.
    pub(crate) fn fade_to(&mut self, next: Option<Playback>, fade: Fade) {
        let progress = self.fade.progress(fade.start);
        self.outgoing.iter_mut().for_each(|(_, weight)| *weight *= 1.0 - progress);
        let last = std::mem::replace(&mut self.current, next);
        self.outgoing.extend(last.map(|playback| (playback, progress)));

        let coverage = self.outgoing_weight();
        self.outgoing.retain(|(_, weight)| *weight > FAINT);
        if self.outgoing.len() > MAX_OUTGOING {
            self.merge_faintest();
        }
        let coverage = if coverage > 1.0 - FAINT { 1.0 } else { coverage };
        let correction = coverage / self.outgoing_weight();
        self.outgoing.iter_mut().for_each(|(_, weight)| *weight *= correction);

        self.fade = fade;
        self.settle(fade.start);
    }

    /// Gives the faintest playback's weight to the one most like it: of the same blend if there is
    /// one, and started at about the same time. Sharing it among all would hand some back to the
    /// oldest, and a fade that is restarted in every frame would never get anywhere.
    fn merge_faintest(&mut self) {
        let weight = |index: &usize| self.outgoing[*index].1;
        let faintest = (0..self.outgoing.len()).min_by(|a, b| weight(a).total_cmp(&weight(b)));
        let faintest = faintest.unwrap_or_default();
        let (gone, weight) = self.outgoing.remove(faintest);
        let heir = (self.outgoing.iter_mut().enumerate())
            .min_by_key(|(index, (heir, _))| (heir.blend != gone.blend, index.abs_diff(faintest)));
        if let Some((_, (_, inherited))) = heir {
            *inherited += weight;
        }
    }

    fn outgoing_weight(&self) -> f32 {
        self.outgoing.iter().map(|(_, weight)| weight).sum()
    }
}
