//! Where the picture is taken from.

use glam::camera::rh::proj::directx::perspective_infinite_reverse;
use glam::{Mat4, Quat, Vec2, Vec3, vec2};

use super::Bounds;

/// The near plane, as a share of the distance to the target.
const NEAR: f32 = 0.01;
/// How much wider than its subject a framed picture is.
const MARGIN: f32 = 1.1;

/// A perspective camera in orbit around a point. Angles are radians.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The point in the middle of the picture.
    pub target: Vec3,
    /// From the target to the eye. The near plane and the reach of shadows follow it.
    pub distance: f32,
    /// 0 puts the eye on the target's +z side, and a quarter turn on its +x side.
    pub yaw: f32,
    /// How far the camera looks down.
    pub pitch: f32,
    /// The angle across the picture's shorter side.
    pub fov: f32,
}

impl Camera {
    /// A three-quarter view that holds all of `bounds`, in a picture of any shape.
    pub fn framing(bounds: Bounds) -> Self {
        Self { target: Vec3::ZERO, distance: 1.0, yaw: 0.5, pitch: 0.2, fov: 0.55 }.holding(bounds)
    }

    /// Keeps the angles, and moves so as to hold all of `bounds`.
    #[must_use]
    pub fn holding(self, bounds: Bounds) -> Self {
        let target = bounds.center();
        let slope = (self.fov / 2.0).tan() / MARGIN;
        let needs = bounds.corners().map(|corner| {
            let seen = self.rotation().inverse() * (corner - target);
            seen.z + seen.truncate().abs().max_element() / slope
        });
        Self { target, distance: needs.fold(bounds.scale(), f32::max), ..self }
    }

    /// Where the camera is.
    pub fn eye(&self) -> Vec3 {
        self.target + self.rotation() * Vec3::Z * self.distance
    }

    /// View to world. The camera looks along its -z.
    pub(crate) fn rotation(&self) -> Quat {
        Quat::from_rotation_y(self.yaw) * Quat::from_rotation_x(-self.pitch)
    }

    /// Half of the picture's width and height, at a depth of 1.
    pub(crate) fn slopes(&self, [width, height]: [u32; 2]) -> Vec2 {
        vec2(width as f32, height as f32) / width.min(height) as f32 * (self.fov / 2.0).tan()
    }

    /// From world axes around the eye to clip space, where depth falls from 1 to 0 at infinity.
    pub(crate) fn relative_to_clip(&self, size: [u32; 2]) -> Mat4 {
        let Vec2 { x, y } = self.slopes(size);
        perspective_infinite_reverse(2.0 * y.atan(), x / y, NEAR * self.distance)
            * Mat4::from_quat(self.rotation().inverse())
    }
}
