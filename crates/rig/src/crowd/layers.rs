//! Playing, fading and layering.

use super::error::{check, check_finite, check_weight};
use super::events::Opening;
use crate::playback::layer::{Compositing, Fade, Layer, Playback, position_at_phase};
use crate::playback::planar::Planar;
use crate::playback::play::Start;
use crate::playback::playhead::{CYCLE, Playhead, Position, TICKS_PER_SECOND, Ticks};
use crate::playback::travel::Route;
use crate::{Blend, Crowd, CrowdError, LayerId, LoopMode, MaskId, Play};

/// What a layer is playing, from [`Crowd::playback`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlaybackInfo {
    /// The clip or clips.
    pub blend: Blend,
    /// Seconds into the cycle that is shown, from 0 to `duration`.
    pub time: f32,
    /// The seconds in a cycle at normal speed.
    pub duration: f32,
    /// As last set, whether paused or not.
    pub speed: f32,
    /// What happens at the end.
    pub mode: LoopMode,
    /// Whether [`Crowd::pause`] holds it.
    pub is_paused: bool,
    /// Whether it was played once and has got to its end.
    pub is_finished: bool,
    /// How far it has faded in, from 0 to 1.
    pub fade: f32,
}

/// # Playback
///
/// Each method takes a [`CharacterId`](crate::CharacterId) for its base layer, or
/// `character.layer(n)` for one on top. A layer replaces the pose below it, unless its clips are
/// [additive](crate::BakedClip::is_additive). Below the base layer lies the rest pose.
impl Crowd {
    /// Plays a clip, a [`Blend`] or a [`Play`] at once, in place of whatever the layer plays.
    pub fn play(
        &mut self,
        layer: impl Into<LayerId>,
        play: impl Into<Play>,
    ) -> Result<(), CrowdError> {
        self.fade_to(layer, play, 0.0)
    }

    /// Cross-fades evenly over `seconds`, from whatever the layer plays or from nothing. It may
    /// interrupt another fade: the pose carries on from where it is.
    pub fn fade_to(
        &mut self,
        layer: impl Into<LayerId>,
        play: impl Into<Play>,
        seconds: f32,
    ) -> Result<(), CrowdError> {
        let (id, play, now) = (layer.into(), play.into(), self.now);
        let layer = self.layer(id)?;
        let fade = self.fade(seconds)?;
        let (duration, compositing) = self.measure(id, &play.blend)?;
        if fade.length > 0 && layer.is_live(now) && layer.compositing != compositing {
            return Err(CrowdError::MixedAdditive);
        }
        check_finite("a speed", [play.speed])?;

        let Play { blend, speed, mode, .. } = play;
        let playhead = Playhead::new(now, 0, 0, mode);
        let mut playback = Playback { blend, duration, speed, is_paused: false, mode, playhead };
        let position = match (play.start, &layer.current) {
            (Start::Time(seconds), _) => {
                check_finite("a start time", [seconds])?;
                playback.position_at(seconds)
            }
            (Start::Phase(phase), _) => {
                check_finite("a start phase", [phase])?;
                position_at_phase(phase.into())
            }
            (Start::InStep, Some(current)) => current.playhead.phase(now).into(),
            _ if speed < 0.0 => CYCLE,
            _ => 0,
        };
        playback.restart(now, position);

        self.edit_layer(id, |layer| {
            layer.compositing = compositing;
            layer.fade_to(Some(playback), fade);
        });
        self.events.stop_listening(id);
        if play.raises_events {
            self.listen(id, Opening::Unheard);
        }
        Ok(())
    }

    /// Fades the layer out over `seconds`, or with 0 empties it at once. Its weight and mask stay.
    pub fn stop(&mut self, layer: impl Into<LayerId>, seconds: f32) -> Result<(), CrowdError> {
        let id = layer.into();
        self.layer(id)?;
        let fade = self.fade(seconds)?;
        self.edit_layer(id, |layer| layer.fade_to(None, fade));
        self.events.stop_listening(id);
        Ok(())
    }

    /// Holds what the layer plays. A fade runs on, and so does what it fades from.
    pub fn pause(&mut self, layer: impl Into<LayerId>) -> Result<(), CrowdError> {
        self.adjust(layer.into(), |playback| playback.is_paused = true)
    }

    /// Carries on after [`pause`](Self::pause).
    pub fn resume(&mut self, layer: impl Into<LayerId>) -> Result<(), CrowdError> {
        self.adjust(layer.into(), |playback| playback.is_paused = false)
    }

    /// Changes speed without a jump. It may be zero or negative.
    pub fn set_speed(&mut self, layer: impl Into<LayerId>, speed: f32) -> Result<(), CrowdError> {
        check_finite("a speed", [speed])?;
        self.adjust(layer.into(), |playback| playback.speed = speed)
    }

    /// Changes the clips or their weights and keeps the phase. Call it as often as a blend space's
    /// position moves.
    pub fn set_blend(
        &mut self,
        layer: impl Into<LayerId>,
        blend: impl Into<Blend>,
    ) -> Result<(), CrowdError> {
        let (id, blend) = (layer.into(), blend.into());
        self.current(id)?;
        let (duration, compositing) = self.measure(id, &blend)?;
        if compositing != self.layer(id)?.compositing {
            return Err(CrowdError::MixedAdditive);
        }
        self.adjust(id, |playback| (playback.blend, playback.duration) = (blend, duration))
    }

    /// Jumps to `seconds` from the start of the present cycle, with no events and no root motion.
    /// A looping clip wraps; any other stops at its ends.
    pub fn seek(&mut self, layer: impl Into<LayerId>, seconds: f32) -> Result<(), CrowdError> {
        let id = layer.into();
        let position = self.seek_position(id, seconds)?;
        self.jump(id, position);
        Ok(())
    }

    /// As [`seek`](Self::seek), but as if it had played all the way there in no time, with the
    /// events and the root motion in between.
    pub fn scrub(&mut self, layer: impl Into<LayerId>, seconds: f32) -> Result<(), CrowdError> {
        let id = layer.into();
        let to = self.seek_position(id, seconds)?;
        let playback = self.current(id)?;
        let [start, end] =
            [playback.playhead.position(self.now), to].map(|at| playback.travel(at, &self.assets));
        let share = self.layer(id)?.fade.progress(self.now);
        let travel = Planar::IDENTITY.add_weighted(start.to(end), share.into());
        self.raise_events_until(id, to);
        self.jump(id, to);
        if id.index() == 0 {
            let now = self.now;
            self.edit(id.character(), |character, assets| {
                let here = character.odometer(now, assets) * travel;
                character.route = Route::new(here, &character.layers[0], now, assets);
            });
        }
        Ok(())
    }

    /// Sets how much of the layer shows, from 0 to 1. It starts as 1.
    pub fn set_weight(&mut self, layer: impl Into<LayerId>, weight: f32) -> Result<(), CrowdError> {
        let id = layer.into();
        self.layer(id)?;
        check_weight("a layer's weight", weight)?;
        self.edit_layer(id, |layer| layer.weight = weight);
        Ok(())
    }

    /// Multiplies the layer's weight by a mask's, joint by joint. `None` takes the mask away.
    pub fn set_mask(
        &mut self,
        layer: impl Into<LayerId>,
        mask: impl Into<Option<MaskId>>,
    ) -> Result<(), CrowdError> {
        let (id, mask) = (layer.into(), mask.into());
        self.layer(id)?;
        if let Some(mask) = mask
            && self.assets.masks.get(mask)?.rig != self.rig_of(id.character())?
        {
            return Err(CrowdError::ForeignMask);
        }
        self.edit_layer(id, |layer| layer.mask = mask);
        Ok(())
    }

    /// What the layer plays or is fading to, if anything.
    pub fn playback(&self, layer: impl Into<LayerId>) -> Result<Option<PlaybackInfo>, CrowdError> {
        let layer = self.layer(layer.into())?;
        Ok(layer.current.as_ref().map(|playback| {
            let Playback { blend, duration, speed, is_paused, mode, playhead } = *playback;
            PlaybackInfo {
                blend,
                time: (f64::from(playhead.phase(self.now)) / CYCLE as f64 * duration) as f32,
                duration: duration as f32,
                speed,
                mode,
                is_paused,
                is_finished: playhead.mode == LoopMode::Once
                    && playhead.position(self.now) == playback.end(),
                fade: layer.fade.progress(self.now),
            }
        }))
    }

    pub(super) fn current(&self, id: LayerId) -> Result<&Playback, CrowdError> {
        self.layer(id)?.current.as_ref().ok_or(CrowdError::NothingPlaying { index: id.index() })
    }

    fn layer(&self, id: LayerId) -> Result<&Layer, CrowdError> {
        static UNUSED: Layer = Layer::EMPTY;
        let layers = &self.characters.get(id.character())?.layers;
        match id.index() {
            index @ ..LayerId::COUNT => Ok(layers.get(index).unwrap_or(&UNUSED)),
            index => Err(CrowdError::NoSuchLayer { index }),
        }
    }

    fn fade(&self, seconds: f32) -> Result<Fade, CrowdError> {
        check("the length of a fade", seconds, 0.0..=1e9, "from 0 to 1e9 seconds")?;
        Ok(Fade { start: self.now, length: (f64::from(seconds) * TICKS_PER_SECOND) as Ticks })
    }

    /// The length and kind of a blend, if the layer's character can play it.
    fn measure(&self, id: LayerId, blend: &Blend) -> Result<(f64, Compositing), CrowdError> {
        let rig = self.rig_of(id.character())?;
        let additive = self.clip(blend.heaviest())?.is_additive();
        let (mut seconds, mut share) = (0.0, 0.0);
        for &(clip, weight) in blend.parts() {
            let entry = self.assets.clips.get(clip)?;
            if entry.rig != Some(rig) {
                return Err(CrowdError::ForeignClip { clip: entry.baked.name().to_owned() });
            }
            if entry.baked.is_additive() != additive {
                return Err(CrowdError::MixedAdditive);
            }
            if entry.baked.duration() > 0.0 {
                seconds += f64::from(entry.baked.duration()) * f64::from(weight);
                share += f64::from(weight);
            }
        }
        let duration = if share > 0.0 { seconds / share } else { 0.0 };
        Ok((duration, if additive { Compositing::Additive } else { Compositing::Override }))
    }

    fn seek_position(&self, id: LayerId, seconds: f32) -> Result<Position, CrowdError> {
        check_finite("a time to seek", [seconds])?;
        let playback = self.current(id)?;
        let cycle = playback.playhead.position(self.now) & !(CYCLE - 1);
        let offset = playback.position_at(seconds);
        Ok(match playback.playhead.mode {
            LoopMode::Loop => cycle + offset,
            LoopMode::Once => offset.clamp(0, CYCLE),
            LoopMode::PingPong if cycle & CYCLE == 0 => cycle + offset.clamp(0, CYCLE),
            LoopMode::PingPong => cycle + CYCLE - offset.clamp(0, CYCLE),
        })
    }

    fn jump(&mut self, id: LayerId, position: Position) {
        let now = self.now;
        self.edit_layer(id, |layer| {
            layer.current.iter_mut().for_each(|p| p.restart(now, position))
        });
        if self.events.stop_listening(id).is_some() {
            self.listen(id, Opening::Heard);
        }
    }

    /// Changes the layer's playback, which carries on from where it is.
    fn adjust(
        &mut self,
        id: LayerId,
        change: impl FnOnce(&mut Playback),
    ) -> Result<(), CrowdError> {
        let mut playback = self.current(id)?.clone();
        let position = playback.playhead.position(self.now);
        change(&mut playback);
        playback.restart(self.now, position);
        self.edit_layer(id, |layer| layer.current = Some(playback));
        if let Some(opening) = self.events.stop_listening(id) {
            self.listen(id, opening);
        }
        Ok(())
    }

    /// Changes a layer that is known to exist. Root motion carries on from where it has got to.
    fn edit_layer(&mut self, id: LayerId, change: impl FnOnce(&mut Layer)) {
        let now = self.now;
        self.edit(id.character(), |character, assets| {
            let here = (id.index() == 0).then(|| character.odometer(now, assets));
            if character.layers.len() <= id.index() {
                character.layers.resize(id.index() + 1, Layer::EMPTY);
            }
            change(&mut character.layers[id.index()]);
            if let Some(here) = here {
                character.route = Route::new(here, &character.layers[0], now, assets);
            }
        });
    }
}
