//! Sun, sky, lamps and ground. Colours are linear.
//!
//! A light's colour is what a matte white surface that faces it sends back.

use glam::{Vec3, vec3};

/// A light from far away, which casts shadows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sun {
    /// Towards the sun, of any length but zero.
    pub direction: Vec3,
    /// What a matte white surface that faces it reflects. Black also saves the shadow passes.
    pub color: Vec3,
}

impl Default for Sun {
    /// Mid-afternoon, over the left shoulder of a camera on the +z side. It meets each face of a box
    /// at a different angle.
    fn default() -> Self {
        Self { direction: vec3(-0.38, 0.7, 0.6), color: vec3(1.05, 0.92, 0.73) }
    }
}

/// The backdrop, and the soft light that comes from all around.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sky {
    /// The colour overhead.
    pub zenith: Vec3,
    /// The colour at the horizon, and of haze.
    pub horizon: Vec3,
    /// What a matte white surface that faces up reflects of the sky.
    pub ambient: Vec3,
    /// How far beyond the camera's target haze hides two thirds of a thing. May be infinite.
    pub visibility: f32,
}

impl Sky {
    /// No light and no haze.
    pub const BLACK: Self = Self {
        zenith: Vec3::ZERO,
        horizon: Vec3::ZERO,
        ambient: Vec3::ZERO,
        visibility: f32::INFINITY,
    };

    pub(super) fn day(visibility: f32) -> Self {
        Self {
            zenith: vec3(0.14, 0.36, 0.80),
            horizon: vec3(0.70, 0.78, 0.86),
            ambient: vec3(0.27, 0.34, 0.47),
            visibility,
        }
    }
}

/// A lamp. Its light falls off with the square of the distance, and casts no shadow.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointLight {
    /// Where it is.
    pub position: Vec3,
    /// What a matte white surface that faces it from one unit away reflects.
    pub color: Vec3,
}

impl PointLight {
    /// The most that a scene can have.
    pub const MAX: usize = 8;

    /// A lamp at `position`.
    pub fn new(position: Vec3, color: Vec3) -> Self {
        Self { position, color }
    }
}

/// An endless, level, paved floor. It takes shadows, and never hides what sinks below it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ground {
    /// Its y.
    pub height: f32,
    /// The side of a paving stone.
    pub tile: f32,
    /// The stones' colour.
    pub color: Vec3,
}

impl Ground {
    /// Pale stones of side `tile`, at `height`.
    pub fn new(height: f32, tile: f32) -> Self {
        Self { height, tile, color: vec3(0.55, 0.48, 0.385) }
    }
}
