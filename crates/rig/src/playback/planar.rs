//! Rigid motion along the ground.
#![allow(missing_docs, reason = "hidden from users; only what a name leaves open is explained")]

use std::f64::consts::TAU;
use std::ops::Mul;

use glam::{DAffine3, DQuat, DVec2, DVec3, Quat, Vec3};

use crate::Transform;

/// Turns about +y, then moves along x and z.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Planar {
    pub offset: DVec2,
    /// Radians, not wrapped.
    pub yaw: f64,
}

impl Planar {
    pub const IDENTITY: Self = Self { offset: DVec2::ZERO, yaw: 0.0 };

    /// The motion that leads from this to `end`.
    pub fn to(self, end: Self) -> Self {
        Self { offset: turn(end.offset - self.offset, -self.yaw), yaw: end.yaw - self.yaw }
    }

    /// This plus `weight` times `other`, number by number.
    pub fn add_weighted(self, other: Self, weight: f64) -> Self {
        Self { offset: self.offset + other.offset * weight, yaw: self.yaw + other.yaw * weight }
    }

    /// The weighted sum of short steps along arcs. Each chord points half-way through its own turn,
    /// so it is straightened first, and the sum is bent by the summed turn.
    pub(crate) fn mix(steps: impl IntoIterator<Item = (Self, f32)>) -> Self {
        let bend = |step: Self, by: f64| Self { offset: turn(step.offset, by * step.yaw), ..step };
        let add = |sum: Self, (step, weight)| sum.add_weighted(bend(step, -0.5), f64::from(weight));
        bend(steps.into_iter().fold(Self::IDENTITY, add), 0.5)
    }

    /// The yaw, less whole turns: from -π to π.
    pub fn wrapped_yaw(self) -> f64 {
        self.yaw - (self.yaw / TAU).round() * TAU
    }

    /// This motion, made `count` times over. The steps are chords of one circle.
    pub fn repeated(self, count: i64) -> Self {
        let (count, half) = (count as f64, self.wrapped_yaw() / 2.0);
        let reach = if half == 0.0 { count } else { (count * half).sin() / half.sin() };
        Self { offset: turn(self.offset, (count - 1.0) * half) * reach, yaw: self.yaw * count }
    }

    pub(crate) fn to_affine(self) -> DAffine3 {
        let offset = DVec3::new(self.offset.x, 0.0, self.offset.y);
        DAffine3::from_rotation_translation(DQuat::from_rotation_y(self.wrapped_yaw()), offset)
    }

    pub fn to_transform(self) -> Transform {
        let offset = self.offset.as_vec2();
        Transform::from_translation(Vec3::new(offset.x, 0.0, offset.y))
            .with_rotation(Quat::from_rotation_y(self.wrapped_yaw() as f32))
    }
}

impl Mul for Planar {
    type Output = Self;

    fn mul(self, next: Self) -> Self {
        Self { offset: self.offset + turn(next.offset, self.yaw), yaw: self.yaw + next.yaw }
    }
}

/// Seen from above, with x to the right and z upwards, yaw is clockwise.
fn turn(offset: DVec2, yaw: f64) -> DVec2 {
    if yaw == 0.0 { offset } else { DVec2::from_angle(-yaw).rotate(offset) }
}
