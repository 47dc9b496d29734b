//! Keyframes as they were authored.

use glam::{Quat, Vec3};

use super::{JointId, MeshId};
use crate::reference::Pose;

/// A named animation. Whatever it has no track for stays at rest.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Clip {
    /// May be empty or repeated.
    pub name: String,
    /// The clip runs from 0 to this many seconds. May be 0.
    pub duration: f32,
    /// Where two give the same channel of the same joint, the later one counts.
    pub joints: Vec<JointTracks>,
    /// Where two give the same target, the later one counts.
    pub morphs: Vec<MorphTrack>,
    /// Times that raise an event when playback crosses them.
    pub markers: Vec<Marker>,
    /// Travel to take out of the pose and hand to the character.
    pub root_motion: Option<RootMotion>,
    /// What that travel is taken out of.
    pub root_motion_scope: RootMotionScope,
    /// Makes baking store the difference from this pose, for an additive layer. `root_motion` is
    /// then ignored.
    pub additive: Option<AdditiveReference>,
}

impl Clip {
    /// A clip with no tracks.
    pub fn new(name: impl Into<String>, duration: f32) -> Self {
        Self { name: name.into(), duration, ..Self::default() }
    }

    /// Sets [`additive`](Self::additive).
    ///
    /// ```
    /// # use throng_rig::model::{AdditiveReference, Clip};
    /// # let nod = Clip::new("nod", 1.0);
    /// let nod = nod.into_additive(AdditiveReference::FirstFrame);
    /// ```
    #[must_use]
    pub fn into_additive(self, reference: AdditiveReference) -> Self {
        Self { additive: Some(reference), ..self }
    }
}

/// The pose that an additive clip is the difference from. Laid on this pose at full weight, the
/// clip gives back what was authored.
///
/// | | stored | laid on `base` as |
/// |---|---|---|
/// | rotation | `reference.inverse() * clip` | `base * stored` |
/// | translation, morph weight | `clip - reference` | `base + stored` |
/// | scale | `clip / reference`, or 1 where the reference is 0 | `base * stored` |
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum AdditiveReference {
    /// The model's rest pose.
    Rest,
    /// The clip's own pose at time 0.
    FirstFrame,
    /// Any pose of the model, such as a frame of another clip from [`Pose::sample`].
    Pose(Pose),
}

/// The keys of one joint, in its parent's space.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct JointTracks {
    /// The joint that moves.
    pub joint: JointId,
    /// `None` keeps the rest translation.
    pub translation: Option<Track<Vec3>>,
    /// `None` keeps the rest rotation. Keys are normalised, and a zero key is the identity.
    pub rotation: Option<Track<Quat>>,
    /// `None` keeps the rest scale.
    pub scale: Option<Track<Vec3>>,
}

impl JointTracks {
    /// No tracks yet for `joint`.
    pub fn new(joint: JointId) -> Self {
        Self { joint, translation: None, rotation: None, scale: None }
    }

    /// Sets the translation track.
    #[must_use]
    pub fn with_translation(self, track: Track<Vec3>) -> Self {
        Self { translation: Some(track), ..self }
    }

    /// Sets the rotation track.
    #[must_use]
    pub fn with_rotation(self, track: Track<Quat>) -> Self {
        Self { rotation: Some(track), ..self }
    }

    /// Sets the scale track.
    #[must_use]
    pub fn with_scale(self, track: Track<Vec3>) -> Self {
        Self { scale: Some(track), ..self }
    }
}

/// The weight of one morph target over time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MorphTrack {
    /// The mesh that has the target.
    pub mesh: MeshId,
    /// A position in [`Mesh::morph_targets`](super::Mesh::morph_targets).
    pub target: usize,
    /// The keys.
    pub weight: Track<f32>,
}

impl MorphTrack {
    /// Keys for one target of `mesh`.
    pub fn new(mesh: MeshId, target: usize, weight: Track<f32>) -> Self {
        Self { mesh, target, weight }
    }
}

/// One value over time. The first key holds before it and the last after it; a track with no
/// keys is the same as no track.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Track<T> {
    /// Seconds, never decreasing. Two keys at one time make a step, and the later one counts at
    /// that time.
    pub times: Vec<f32>,
    /// One for each time; for a cubic track three: incoming slope, value, outgoing slope.
    pub values: Vec<T>,
    /// What happens between keys.
    pub interpolation: Interpolation,
}

impl<T> Track<T> {
    /// A track from its two lists.
    pub fn new(interpolation: Interpolation, times: Vec<f32>, values: Vec<T>) -> Self {
        Self { times, values, interpolation }
    }

    /// A track that moves evenly between `(time, value)` keys.
    pub fn linear(keys: impl IntoIterator<Item = (f32, T)>) -> Self {
        let (times, values) = keys.into_iter().unzip();
        Self::new(Interpolation::Linear, times, values)
    }

    /// A track that holds each `(time, value)` key until the next.
    pub fn step(keys: impl IntoIterator<Item = (f32, T)>) -> Self {
        Self { interpolation: Interpolation::Step, ..Self::linear(keys) }
    }

    /// A track that never changes.
    pub fn constant(value: T) -> Self {
        Self::linear([(0.0, value)])
    }
}

/// What a track does between two keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// Holds the earlier key.
    Step,
    /// Moves at constant speed; rotations along the shorter arc.
    Linear,
    /// Follows a Hermite spline whose slopes are per second; rotations are normalised after.
    Cubic,
}

/// A named moment of a clip, such as a foot touching the ground.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marker {
    /// What the event is called.
    pub name: String,
    /// Seconds, within the clip's duration.
    pub time: f32,
}

impl Marker {
    /// A marker at `time` seconds.
    pub fn new(name: impl Into<String>, time: f32) -> Self {
        Self { name: name.into(), time }
    }
}

/// Which travel baking takes out of a clip. The clip then plays on the spot, and the travel
/// moves the character instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RootMotion {
    /// This joint's movement along the ground (model x and z).
    Translation(JointId),
    /// That, and its turning about the vertical.
    TranslationAndYaw(JointId),
}

impl RootMotion {
    pub(crate) fn joint(self) -> JointId {
        let (Self::Translation(joint) | Self::TranslationAndYaw(joint)) = self;
        joint
    }
}

/// What a clip's [`RootMotion`] is taken out of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RootMotionScope {
    /// Every root, so that the path and the pose add up to what was authored for the whole model.
    /// Whatever stood still in the clip stays behind as the character walks off.
    /// Where the joint is not a root, its track still holds the travel, which blends and masks badly.
    Model,
    /// The joint itself, or its highest ancestor that is animated or unevenly scaled. All else
    /// travels with the character.
    #[default]
    Joint,
}
