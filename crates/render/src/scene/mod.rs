//! Everything in a picture but the crowd. It is plain data, and may change in any frame.

mod bounds;
mod camera;
mod grid;
mod light;
mod tint;

use std::f32::consts::PI;

use glam::Vec3;

pub use self::bounds::Bounds;
pub use self::camera::Camera;
pub use self::grid::Grid;
pub use self::light::{Ground, PointLight, Sky, Sun};
pub use self::tint::{Tint, Tinted};
use crate::RenderError;

/// The camera, the lights and the surroundings of a crowd.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// Where the picture is taken from.
    pub camera: Camera,
    /// The light that casts shadows.
    pub sun: Sun,
    /// The backdrop and the ambient light.
    pub sky: Sky,
    /// At most [`PointLight::MAX`].
    pub lights: Vec<PointLight>,
    /// The floor, if there is one.
    pub ground: Option<Ground>,
    /// Which materials take each character's [`Tint`].
    pub tinted: Tinted,
    /// Whether bones are drawn over the characters.
    pub skeletons: bool,
    /// Whether the bounds that culling uses are drawn.
    pub bounds: bool,
    /// Lines of text for the top left corner. Characters beyond Latin-1 show as `?`.
    pub caption: String,
    /// What may be left out for speed.
    pub detail: Detail,
    /// What becomes of light that is too bright to show.
    pub tone_mapping: ToneMapping,
}

/// What the renderer may leave out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Detail {
    /// Nothing: every character is drawn in full, in every view.
    Full,
    /// Characters out of view, and as much of a mesh as moves its outline by at most this many
    /// pixels.
    Within(f32),
}

impl Default for Detail {
    /// Within one pixel.
    fn default() -> Self {
        Self::Within(1.0)
    }
}

/// How light becomes the colours of a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToneMapping {
    /// Colours stay true up to three quarters of white, and brighter ones roll off towards it.
    #[default]
    Soft,
    /// Each channel is cut off at 1.
    Clamp,
}

impl Scene {
    /// A sunny day, with the camera on `subject` and the ground under it, whatever its units.
    pub fn framing(subject: Bounds) -> Self {
        Self {
            camera: Camera::framing(subject),
            sun: Sun::default(),
            sky: Sky::day(85.0 * subject.scale()),
            lights: Vec::new(),
            ground: Some(Ground::new(subject.min.y, 0.6 * subject.scale())),
            tinted: Tinted::default(),
            skeletons: false,
            bounds: false,
            caption: String::new(),
            detail: Detail::default(),
            tone_mapping: ToneMapping::default(),
        }
    }

    pub(crate) fn check(&self) -> Result<(), RenderError> {
        let require = |holds: bool, rule| holds.then_some(()).ok_or(RenderError::Scene(rule));
        let positive = |length: f32| length.is_normal() && length > 0.0;
        let Self { camera, sun, sky, lights, ground, .. } = self;

        require(positive(camera.distance), "the camera's distance must be finite and above 0")?;
        require(camera.eye().is_finite(), "the camera's target and angles must be finite")?;
        require(positive(camera.fov) && camera.fov < PI, "the camera's fov must lie within 0..π")?;
        require(sun.direction.try_normalize().is_some(), "the sun needs a finite direction")?;
        require(sky.visibility > 0.0, "the sky's visibility must be above 0")?;
        require(lights.len() <= PointLight::MAX, "there can be at most 8 point lights")?;
        require(lights.iter().all(|light| light.position.is_finite()), "lights must be finite")?;
        require(
            ground.is_none_or(|ground| ground.height.is_finite() && positive(ground.tile)),
            "the ground needs a finite height, and a tile above 0",
        )?;
        require(
            !matches!(self.detail, Detail::Within(pixels) if !(0.0..f32::MAX).contains(&pixels)),
            "the detail must be within a finite number of pixels, from 0 up",
        )?;
        let mut colors = [sun.color, sky.zenith, sky.horizon, sky.ambient]
            .into_iter()
            .chain(lights.iter().map(|light| light.color))
            .chain(ground.map(|ground| ground.color));
        require(
            colors.all(|color| color.is_finite() && color.cmpge(Vec3::ZERO).all()),
            "colours must be finite and not negative",
        )
    }
}
