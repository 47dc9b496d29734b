//! Time within a clip, in fixed point. `shaders/wgsl/lib/playhead.wgsl` does the same sums.
#![allow(missing_docs, reason = "hidden from users; only what a name leaves open is explained")]

use super::LoopMode;
use crate::baked::Phase;

/// Nanoseconds on a crowd's clock.
pub type Ticks = u64;
/// How far playback has gone, in 2⁻³² of a cycle. The low 32 bits are a [`Phase`].
pub type Position = i128;

/// One pass through a clip.
pub const CYCLE: Position = 1 << 32;
pub const TICKS_PER_SECOND: f64 = 1e9;

/// A position that moves evenly with the clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Playhead {
    /// Never later than the clock.
    pub start: Ticks,
    /// The position at `start`: from 0 to two cycles.
    pub origin: i64,
    /// In 2⁻⁶⁴ of a cycle for each tick.
    pub rate: i64,
    pub mode: LoopMode,
}

impl Playhead {
    pub fn new(start: Ticks, position: Position, rate: i64, mode: LoopMode) -> Self {
        let origin = match mode {
            LoopMode::Once => position.clamp(0, CYCLE),
            LoopMode::Loop => position.rem_euclid(CYCLE),
            LoopMode::PingPong => position.rem_euclid(2 * CYCLE),
        };
        Self { start, origin: origin as i64, rate, mode }
    }

    /// The rate of a clip of `duration` seconds. It is rounded away from zero, so that a clip
    /// played for exactly its length has reached its end.
    pub fn rate(speed: f32, duration: f64) -> i64 {
        if speed == 0.0 {
            return 0;
        }
        let cycles_per_tick = f64::from(speed.abs()) / (duration * TICKS_PER_SECOND);
        let rate = (cycles_per_tick.min(0.25) * 2f64.powi(64)).ceil() as i64;
        if speed < 0.0 { -rate } else { rate }
    }

    pub fn position(&self, now: Ticks) -> Position {
        let moved = (Position::from(now - self.start) * Position::from(self.rate)) >> 32;
        let position = Position::from(self.origin) + moved;
        if self.mode == LoopMode::Once { position.clamp(0, CYCLE) } else { position }
    }

    /// The first tick at which playback has got to `position`, which lies ahead of the origin.
    pub fn arrival(&self, position: Position) -> Ticks {
        let distance = (position - Position::from(self.origin)).unsigned_abs();
        let rate = u128::from(self.rate.unsigned_abs());
        // `position` rounds down, which is towards the goal when playing backwards.
        let ticks = match self.rate {
            ..0 => ((distance - 1) << 32) / rate + 1,
            _ => (distance << 32).div_ceil(rate),
        };
        self.start.saturating_add(Ticks::try_from(ticks).unwrap_or(Ticks::MAX))
    }

    /// The whole cycles behind `position`, and the place in the clip that it shows.
    pub fn fold(&self, position: Position) -> (i64, Phase) {
        match self.mode {
            LoopMode::Loop => ((position >> 32) as i64, position as Phase),
            LoopMode::Once => (0, position.min(CYCLE - 1) as Phase),
            LoopMode::PingPong if position & CYCLE == 0 => (0, position as Phase),
            LoopMode::PingPong => (0, !(position as Phase)),
        }
    }

    pub fn phase(&self, now: Ticks) -> Phase {
        self.fold(self.position(now)).1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrival_is_the_first_tick_at_a_position() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let sign = if rng.bool() { 1 } else { -1 };
            let rate = Playhead::rate(sign as f32 * (0.01 + rng.f32()), 0.011 + rng.f64() * 100.0);
            let playhead =
                Playhead::new(rng.u64(..1 << 50), rng.i128(0..CYCLE), rate, LoopMode::Loop);
            let goal = Position::from(playhead.origin) + sign * rng.i128(1..5 * CYCLE);
            let tick = playhead.arrival(goal);
            assert!((playhead.position(tick) - goal) * sign >= 0);
            assert!((playhead.position(tick - 1) - goal) * sign < 0);
        }
    }
}
