//! From a character on the host to its records on the GPU.

use std::f64::consts::TAU;

use glam::Quat;
use throng_rig::internal::{
    Assets, Character, Compositing, Constraint, ControlKind, Layer, Planar, Playhead, Ticks,
};
use throng_rig::{ClipId, LoopMode, Target};

use super::Library;
use crate::records::*;

pub(super) struct Encoder<'a> {
    pub character: &'a Character,
    pub library: &'a Library,
    pub assets: &'a Assets,
    pub now: Ticks,
}

impl Encoder<'_> {
    /// The base layer's playback, or the rest pose if it has none.
    pub fn playback(&self) -> Playback {
        match &self.character.layers[0].current {
            Some(current) => {
                let origin = current.playhead.origin.wrapping_sub(self.loops() << 32);
                self.play(current.blend.parts()[0].0, Playhead { origin, ..current.playhead })
            }
            None => self.rest(),
        }
    }

    /// Empty if [`playback`](Self::playback) says it all.
    pub fn steps(&self) -> Vec<Step> {
        let [base, upper @ ..] = &self.character.layers[..] else { return Vec::new() };
        let shows = |layer: &Layer| layer.weight > 0.0 && layer.playbacks().next().is_some();
        let is_whole = base.weight == 1.0 && base.mask.is_none() && base.fade.length == 0;
        let is_plain = is_whole && base.compositing == Compositing::Override;
        if is_plain && base.strands().nth(1).is_none() && !upper.iter().any(shows) {
            return Vec::new();
        }

        let mut steps = vec![Step {
            playback: self.rest(),
            weights: [1.0; 2],
            layer_weight: 1.0,
            mask: NONE,
            flags: ENDS_LAYER,
            ..Step::default()
        }];
        for layer in self.character.layers.iter().filter(|layer| shows(layer)) {
            steps.extend(layer.strands().map(|strand| Step {
                playback: self.play(strand.clip, strand.playhead),
                fade_start: split(layer.fade.start),
                weights: strand.weights,
                fade_length: layer.fade.length as f32,
                layer_weight: layer.weight,
                mask: layer.mask.map_or(NONE, |mask| self.library.mask(mask)),
                flags: if layer.compositing == Compositing::Additive { ADDITIVE } else { 0 },
                ..Step::default()
            }));
            mark_last(&mut steps, |step| step.flags |= ENDS_LAYER);
        }
        mark_last(&mut steps, |step| step.flags |= LAST);
        steps
    }

    /// The round in which its controls run: as soon as all that they need is known.
    pub fn round(&self) -> Option<u32> {
        let constraints = &self.character.constraints;
        let waits = constraints.iter().any(Constraint::needs_world);
        (!constraints.is_empty()).then(|| if waits { self.character.depth() } else { 0 })
    }

    pub fn controls(&self) -> Vec<Control> {
        let round = self.round().unwrap_or_default();
        let constraints = self.character.constraints.iter();
        let mut controls: Vec<_> = constraints.map(|c| Control { round, ..control(c) }).collect();
        mark_last(&mut controls, |control| control.flags |= LAST);
        controls
    }

    pub fn morph_weights(&self) -> Vec<MorphWeight> {
        let record = |&(morph_target, weight)| MorphWeight { morph_target, weight, flags: 0 };
        let mut weights: Vec<_> = self.character.morph_weights.iter().map(record).collect();
        mark_last(&mut weights, |weight| weight.flags |= LAST);
        weights
    }

    /// The record and its knots, if root motion moves the character. Both are measured from its
    /// placement.
    pub fn travel(&self) -> Option<(Travel, Vec<[f32; 4]>)> {
        let (start, route) = (self.character.placed_at?, &self.character.route);
        let point = |planar: Planar, whole_turns: f64| {
            let offset = planar.offset.as_vec2();
            [offset.x, offset.y, (planar.yaw / TAU - whole_turns) as f32, 0.0]
        };
        let whole_turns = |planar: Planar| (planar.yaw / TAU).round();
        let knots = route.knots.iter().map(|&knot| start.to(knot));
        let shared_turns = knots.clone().next().map_or(0.0, whole_turns);
        let current = self.character.layers[0].current.as_ref();
        let cycle = current.map_or(Planar::IDENTITY, |current| current.cycle_travel(self.assets));
        let base = start.to(route.base * cycle.repeated(self.loops()));
        let [x, z, turns, _] = point(base, whole_turns(base));

        let mut travel = Travel {
            paths: [NONE; 4],
            base: [x, z, turns],
            fade_start: split(route.fade.start),
            fade_length: route.fade.length as f32,
            spans: route.knots.len().saturating_sub(1) as u32,
            ..Travel::default()
        };
        if let Some(current) = current {
            let parts = current.blend.parts().iter();
            let paths =
                parts.filter_map(|&(clip, weight)| Some((self.library.root_path(clip)?, weight)));
            for (index, path) in paths.enumerate() {
                (travel.paths[index], travel.weights[index]) = path;
            }
            travel.cycle = cycle.offset.as_vec2().into();
            travel.half_turn = split((cycle.wrapped_yaw() / TAU * 2f64.powi(63)) as i64 as u64);
        }
        Some((travel, knots.map(|knot| point(knot, shared_turns)).collect()))
    }

    /// The loops that the base layer has played so far. The GPU counts on from them, or else a
    /// character that was placed late in a long walk would be the difference of two large floats.
    fn loops(&self) -> i64 {
        let playhead = self.character.layers[0].current.as_ref().map(|current| current.playhead);
        playhead.map_or(0, |playhead| playhead.fold(playhead.position(self.now)).0)
    }

    fn rest(&self) -> Playback {
        Playback {
            clip: self.library.clip(self.assets.rigs[self.character.rig].rest),
            ..Playback::default()
        }
    }

    fn play(&self, clip: ClipId, playhead: Playhead) -> Playback {
        Playback {
            start: split(playhead.start),
            rate: split(playhead.rate as u64),
            origin: split(playhead.origin as u64),
            mode: match playhead.mode {
                LoopMode::Once => ONCE,
                LoopMode::PingPong => PING_PONG,
                _ => LOOP,
            },
            clip: self.library.clip(clip),
        }
    }
}

fn control(&Constraint { slot, weight, kind }: &Constraint) -> Control {
    let in_world = |target, flag| if matches!(target, Target::World(_)) { flag } else { 0 };
    let common = Control { weights: [weight; 3], joints: [slot; 3], ..Control::default() };
    match kind {
        ControlKind::Override { translation, rotation, scale } => Control {
            kind: OVERRIDE,
            rotation: rotation.unwrap_or(Quat::IDENTITY).into(),
            first: translation.unwrap_or_default().into(),
            second: scale.unwrap_or_default().into(),
            weights: [rotation.is_some(), translation.is_some(), scale.is_some()]
                .map(|is_set| if is_set { weight } else { 0.0 }),
            ..common
        },
        ControlKind::LookAt { forward, target, max_angle } => Control {
            kind: LOOK_AT,
            rotation: [(max_angle / 2.0).sin(), (max_angle / 2.0).cos(), 0.0, 0.0],
            first: target.point().into(),
            second: forward.into(),
            flags: in_world(target, TARGET_IN_WORLD),
            ..common
        },
        ControlKind::TwoBoneIk { middle, end, target, pole } => Control {
            kind: TWO_BONE_IK,
            first: target.point().into(),
            second: pole.point().into(),
            flags: in_world(target, TARGET_IN_WORLD) | in_world(pole, POLE_IN_WORLD),
            joints: [slot, middle, end],
            ..common
        },
    }
}

fn mark_last<T>(records: &mut [T], mark: impl FnOnce(&mut T)) {
    if let Some(last) = records.last_mut() {
        mark(last);
    }
}
