//! The characters, and every way to direct them. Each file adds one group of methods.

pub(crate) mod assets;
mod attach;
pub(crate) mod character;
mod controls;
pub(crate) mod error;
mod events;
pub(crate) mod handle;
pub(crate) mod journal;
mod layers;
mod placement;
mod query;

use std::fmt;
use std::time::Duration;

use glam::Affine3A;

pub use self::attach::Parent;
pub use self::error::CrowdError;
pub use self::events::{Event, EventKind};
pub use self::handle::{CharacterId, ClipId, LayerId, MaskId, RigId};
pub use self::layers::PlaybackInfo;
pub use self::placement::Movement;

use self::assets::Assets;
use self::character::Character;
use self::error::checked_transform;
use self::events::Events;
use self::handle::Arena;
use self::journal::{Change, Journal};
use crate::playback::playhead::Ticks;

/// Characters, what they play, and one clock.
///
/// A crowd holds no GPU object. A character's pose is a pure function of its record here and the
/// clock, so leaving it alone costs nothing, and the same pose can be worked out on the GPU for
/// drawing and on the CPU for [queries](Self::joint_to_world).
///
/// A method that returns an error has changed nothing.
///
/// ```
/// # use std::time::Duration;
/// # use throng_rig::{glam::Vec3, *};
/// # let mut model = Model::new();
/// # let hand = model.add_joint(model::Joint::new("hand", None, Transform::IDENTITY));
/// # model.clips = ["walk", "run"].map(|name| model::Clip::new(name, 1.0)).into();
/// let mut crowd = Crowd::new();
/// let rig = crowd.add_rig(&model.bake(&BakeOptions::default())?);
/// let (walk, run) = (crowd.find_clip(rig, "walk")?, crowd.find_clip(rig, "run")?);
///
/// let hero = crowd.spawn(rig, Transform::from_translation(Vec3::X))?;
/// crowd.play(hero, Play::new(walk).at_phase(0.25))?;
/// crowd.fade_to(hero, Play::new(run).in_step(), 0.3)?;
///
/// crowd.advance(Duration::from_millis(16));
/// let hand_to_world = crowd.joint_to_world(hero, hand)?;
/// # assert_eq!(hand_to_world.translation.x, 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct Crowd {
    pub(crate) now: Ticks,
    pub(crate) assets: Assets,
    pub(crate) characters: Arena<CharacterId, Character>,
    events: Events,
    journal: Journal,
}

/// # The clock and the characters
impl Crowd {
    /// An empty crowd, with its clock at zero.
    pub fn new() -> Self {
        Self::default()
    }

    /// Moves the clock on. The cost follows the events that this raises, not the crowd's size.
    ///
    /// The clock counts whole nanoseconds, and stops after 292 years.
    pub fn advance(&mut self, step: Duration) {
        let now = u128::from(self.now) + step.as_nanos();
        self.now = now.min(i64::MAX as u128) as Ticks;
        self.raise_due_events();
    }

    /// The sum of every step so far.
    pub fn clock(&self) -> Duration {
        Duration::from_nanos(self.now)
    }

    /// Adds a character in its rest pose. `transform` is model to world.
    pub fn spawn(
        &mut self,
        rig: RigId,
        transform: impl Into<Affine3A>,
    ) -> Result<CharacterId, CrowdError> {
        let placement = checked_transform(transform)?;
        self.assets.rigs.get_mut(rig)?.characters += 1;
        let character = self.characters.insert(Character::new(rig, placement));
        self.journal.note(character.index(), Change::Appeared);
        Ok(character)
    }

    /// Removes a character. Whatever was attached to it lets go, and stays where it is.
    pub fn despawn(&mut self, character: CharacterId) -> Result<(), CrowdError> {
        for child in self.characters.get(character)?.children.clone() {
            self.detach(child)?;
        }
        self.set_attachment(character, None);
        for index in 0..self.characters[character].layers.len() {
            self.events.stop_listening(character.layer(index));
        }
        let rig = self.characters.remove(character)?.rig;
        self.assets.rigs[rig].characters -= 1;
        self.journal.note(character.index(), Change::Record);
        Ok(())
    }

    /// Whether the character is in this crowd.
    pub fn contains(&self, character: CharacterId) -> bool {
        self.characters.get(character).is_ok()
    }

    /// The number of characters.
    pub fn len(&self) -> usize {
        self.characters.count()
    }

    /// Whether there are no characters.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Every character, in order of [index](CharacterId::index).
    pub fn characters(&self) -> impl Iterator<Item = CharacterId> {
        self.characters.iter().map(|(id, _)| id)
    }

    /// The rig that a character was spawned from.
    pub fn rig_of(&self, character: CharacterId) -> Result<RigId, CrowdError> {
        Ok(self.characters.get(character)?.rig)
    }

    /// Gives a character 32 bits for your shaders to read: a tint, or an index into a buffer of
    /// your own. They start as 0.
    pub fn set_user_data(&mut self, character: CharacterId, data: u32) -> Result<(), CrowdError> {
        self.characters.get(character)?;
        self.edit(character, |character, _| character.user_data = data);
        Ok(())
    }

    /// What [`set_user_data`](Self::set_user_data) last gave the character.
    pub fn user_data(&self, character: CharacterId) -> Result<u32, CrowdError> {
        Ok(self.characters.get(character)?.user_data)
    }

    /// Changes a live character's record, after making it forget the fades that are over.
    fn edit<T>(&mut self, id: CharacterId, change: impl FnOnce(&mut Character, &Assets) -> T) -> T {
        self.journal.note(id.index(), Change::Record);
        let character = &mut self.characters[id];
        character.layers.iter_mut().for_each(|layer| layer.settle(self.now));
        change(character, &self.assets)
    }
}

/// What the `throng` crate reads to keep a copy on the GPU. Not public API.
#[doc(hidden)]
impl Crowd {
    pub fn now(&self) -> Ticks {
        self.now
    }

    pub fn assets(&self) -> &Assets {
        &self.assets
    }

    pub fn records(&self) -> &Arena<CharacterId, Character> {
        &self.characters
    }

    pub fn journal(&mut self) -> &mut Journal {
        &mut self.journal
    }
}

impl fmt::Debug for Crowd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Crowd")
            .field("clock", &self.clock())
            .field("rigs", &self.assets.rigs.count())
            .field("characters", &self.len())
            .finish_non_exhaustive()
    }
}
