//! Boxes around points, and around what each palette entry pulls.

use glam::Vec3;

use super::weights::Pull;
use crate::baked::EntryBounds;

/// An axis-aligned box, which may be empty.
#[derive(Clone, Copy)]
pub(super) struct Aabb([Vec3; 2]);

impl Aabb {
    pub const EMPTY: Self = Self([Vec3::INFINITY, Vec3::NEG_INFINITY]);

    pub fn around(points: impl Iterator<Item = Vec3>) -> Self {
        points.fold(Self::EMPTY, Self::with)
    }

    pub fn with(self, point: Vec3) -> Self {
        Self([self.0[0].min(point), self.0[1].max(point)])
    }

    /// The lowest and the highest, unless it is empty.
    pub fn corners(self) -> Option<[Vec3; 2]> {
        (self.0[0].x <= self.0[1].x).then_some(self.0)
    }

    pub fn diagonal(self) -> f64 {
        self.corners().map_or(0.0, |[low, high]| low.as_dvec3().distance(high.as_dvec3()))
    }
}

/// By palette entry: the box of the vertices seen so far, and their morph scale.
pub(super) struct EntryBoxes(Vec<(Aabb, f32)>);

impl EntryBoxes {
    pub fn new(entry_count: usize) -> Self {
        Self(vec![(Aabb::EMPTY, 0.0); entry_count])
    }

    pub fn add_vertex(&mut self, pulls: &[Pull], position: Vec3, morph_scale: f32) {
        for pull in pulls {
            let (aabb, scale) = &mut self.0[pull.entry as usize];
            (*aabb, *scale) = (aabb.with(position), scale.max(morph_scale));
        }
    }

    pub fn finish(self) -> Vec<EntryBounds> {
        let bounds = |(entry, (aabb, morph_scale)): (u32, (Aabb, f32))| {
            let [low, high] = aabb.corners()?;
            // Covers the rounding of the centre, and a shader that decodes with fused arithmetic.
            let slack = low.abs().max(high.abs()) * (4.0 * f32::EPSILON);
            let (center, half_size) = ((low + high) / 2.0, (high - low) / 2.0 + slack);
            Some(EntryBounds { entry, center, half_size, morph_scale })
        };
        (0..).zip(self.0).filter_map(bounds).collect()
    }
}
