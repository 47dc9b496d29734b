//! A request to play something.

use super::Blend;
use crate::ClipId;

/// What to play, and how. A [`ClipId`] or a [`Blend`] converts into one that loops from the start
/// at normal speed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Play {
    pub(crate) blend: Blend,
    pub(crate) start: Start,
    pub(crate) speed: f32,
    pub(crate) mode: LoopMode,
    pub(crate) raises_events: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Start {
    Beginning,
    Time(f32),
    Phase(f32),
    InStep,
}

impl Play {
    /// Loops a clip or a blend from its start, at normal speed, with no events.
    pub fn new(motion: impl Into<Blend>) -> Self {
        Self {
            blend: motion.into(),
            start: Start::Beginning,
            speed: 1.0,
            mode: LoopMode::Loop,
            raises_events: false,
        }
    }

    /// Starts this many seconds in. Later than the end wraps or holds, as playing would.
    pub fn at_time(self, seconds: f32) -> Self {
        Self { start: Start::Time(seconds), ..self }
    }

    /// Starts part of the way through: 0 is the start and 1 the end.
    pub fn at_phase(self, phase: f32) -> Self {
        Self { start: Start::Phase(phase), ..self }
    }

    /// Starts at the phase of whatever the layer plays now, so that a run takes over a walk on
    /// the same foot.
    pub fn in_step(self) -> Self {
        Self { start: Start::InStep, ..self }
    }

    /// 1 is as authored, and 0 holds still. A negative speed plays backwards, by default from the
    /// end.
    pub fn with_speed(self, speed: f32) -> Self {
        Self { speed, ..self }
    }

    /// Sets what happens at the end.
    pub fn with_mode(self, mode: LoopMode) -> Self {
        Self { mode, ..self }
    }

    /// Raises [events](crate::Crowd::drain_events) for markers, loops and the end. They are the
    /// only thing that costs the host time while a character is left alone, so they are off
    /// until asked for.
    pub fn with_events(self) -> Self {
        Self { raises_events: true, ..self }
    }
}

impl From<ClipId> for Play {
    fn from(clip: ClipId) -> Self {
        Self::new(clip)
    }
}

impl From<Blend> for Play {
    fn from(blend: Blend) -> Self {
        Self::new(blend)
    }
}

/// What playback does at the end of a clip.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LoopMode {
    /// Starts again.
    #[default]
    Loop,
    /// Holds the last pose.
    Once,
    /// Turns round, and again at the start.
    PingPong,
}
