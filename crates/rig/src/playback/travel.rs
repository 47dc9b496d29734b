//! Root motion as a function of the clock. `shaders/wgsl/lib/travel.wgsl` evaluates the same.
//!
//! Steady playback has a closed form: so many whole cycles, then a part of one. A fade has none,
//! so it is integrated once, when it starts, into a short list of knots.

use super::layer::{Fade, Layer, Playback};
use super::planar::Planar;
use super::playhead::{Position, Ticks};
use crate::baked::Phase;
use crate::crowd::assets::Assets;

/// The usual time between two knots.
const KNOT_TICKS: Ticks = 20_000_000;
/// The most spans that a fade is cut into.
const MAX_SPANS: Ticks = 128;

/// Where a character's base layer takes it, counted from where it was spawned.
#[derive(Clone, Debug, Default)]
pub struct Route {
    /// What is left of a fade.
    pub fade: Fade,
    /// Evenly spaced over `fade`, with one at each end; or none.
    pub knots: Vec<Planar>,
    /// After the fade, the character is at this times the current playback's own travel.
    pub base: Planar,
}

impl Route {
    /// The route of a character that is at `here` now.
    pub(crate) fn new(here: Planar, layer: &Layer, now: Ticks, assets: &Assets) -> Self {
        let has_path = |clip| assets.clips[clip].baked.data().root_path.is_some();
        if !layer.strands().any(|strand| has_path(strand.clip)) {
            return Self { base: here, ..Self::default() };
        }

        let fade = Fade { start: now, length: layer.fade.end().saturating_sub(now) };
        let spans = fade.length.div_ceil(KNOT_TICKS).min(MAX_SPANS);
        let time =
            |knot| now + (u128::from(fade.length) * u128::from(knot) / u128::from(spans)) as u64;
        let mut knots = Vec::from_iter((spans > 0).then_some(here));
        let mut reached = here;
        for span in 0..spans {
            let (from, to) = (time(span), time(span + 1));
            let progress = layer.fade.progress(from.midpoint(to));
            let strides = layer.playbacks().map(|(playback, [first, last])| {
                let own = playback.travel_at(from, assets).to(playback.travel_at(to, assets));
                (own, first + (last - first) * progress)
            });
            reached = reached * Planar::mix(strides);
            knots.push(reached);
        }
        let own = steady_travel(layer, fade.end(), assets);
        Self { fade, knots, base: reached * own.to(Planar::IDENTITY) }
    }

    pub(crate) fn at(&self, layer: &Layer, now: Ticks, assets: &Assets) -> Planar {
        if now >= self.fade.end() {
            return self.base * steady_travel(layer, now, assets);
        }
        let spans = self.knots.len() - 1;
        let along = (now - self.fade.start) as f64 / self.fade.length as f64 * spans as f64;
        let span = (along as usize).min(spans - 1);
        let (from, to) = (self.knots[span], self.knots[span + 1]);
        from.add_weighted(to.add_weighted(from, -1.0), along - span as f64)
    }
}

fn steady_travel(layer: &Layer, now: Ticks, assets: &Assets) -> Planar {
    layer.current.as_ref().map_or(Planar::IDENTITY, |playback| playback.travel_at(now, assets))
}

impl Playback {
    /// The travel of one whole cycle.
    pub fn cycle_travel(&self, assets: &Assets) -> Planar {
        self.path(Phase::MAX, assets)
    }

    /// The travel from position 0 to `position`.
    pub(crate) fn travel(&self, position: Position, assets: &Assets) -> Planar {
        match self.playhead.fold(position) {
            (0, phase) => self.path(phase, assets),
            (cycles, phase) => {
                self.cycle_travel(assets).repeated(cycles) * self.path(phase, assets)
            }
        }
    }

    fn travel_at(&self, now: Ticks, assets: &Assets) -> Planar {
        self.travel(self.playhead.position(now), assets)
    }

    /// The weighted mean of the clips' paths.
    fn path(&self, phase: Phase, assets: &Assets) -> Planar {
        let mut sum = Planar::IDENTITY;
        for &(clip, weight) in self.blend.parts() {
            let Some(path) = &assets.clips[clip].baked.data().root_path else { continue };
            let cursor = path.timeline.locate(phase);
            let [from, to] = [0, 1].map(|next| path.points[cursor.row as usize + next].as_dvec3());
            let point = from.lerp(to, cursor.fraction.into());
            sum =
                sum.add_weighted(Planar { offset: point.truncate(), yaw: point.z }, weight.into());
        }
        sum
    }
}
