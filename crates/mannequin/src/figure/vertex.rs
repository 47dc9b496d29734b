//! Vertices whose every attribute can be averaged, which is all that subdivision needs.

use glam::Vec3;
use throng_rig::model::Influence;

use crate::curve::ease;
use crate::skeleton::{BONES, Bone, Side};

/// The most joints that move one vertex.
pub const INFLUENCES: usize = 4;

/// A weight for every joint. They sum to 1.
#[derive(Clone, Copy, Debug)]
pub struct Weights([f32; BONES]);

impl Weights {
    pub fn of(bone: Bone) -> Self {
        Self([0.0; BONES]).shared(bone, 1.0)
    }

    /// Hands `share` of the whole to `bone`.
    pub fn shared(self, bone: Bone, share: f32) -> Self {
        let mut weights = self.0.map(|weight| weight * (1.0 - share));
        weights[bone.index()] += share;
        Self(weights)
    }

    /// Hands the whole over to `bone` as `x` crosses a span.
    pub fn fading_to(self, bone: Bone, [from, to]: [f32; 2], x: f32) -> Self {
        self.shared(bone, ease(from, to, x))
    }

    /// The largest weights, less those too faint to see, scaled to sum to 1.
    pub fn strongest(&self) -> [Influence; INFLUENCES] {
        let mut all: Vec<_> = (0..)
            .zip(self.0)
            .filter(|&(_, weight)| weight > 0.01)
            .map(|(index, weight)| Influence { index, weight })
            .collect();
        all.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        all.resize(INFLUENCES, Influence::default());
        let sum: f32 = all.iter().map(|influence| influence.weight).sum();
        std::array::from_fn(|i| Influence { weight: all[i].weight / sum, ..all[i] })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub position: Vec3,
    /// Linear RGB.
    pub color: Vec3,
    pub weights: Weights,
}

impl Vertex {
    pub fn new(position: Vec3, color: Vec3, weights: Weights) -> Self {
        Self { position, color, weights }
    }

    /// A weighted mean. The shares need not sum to 1.
    pub fn mix<'a>(parts: impl IntoIterator<Item = (&'a Self, f32)>) -> Self {
        let mut sum = Self::new(Vec3::ZERO, Vec3::ZERO, Weights([0.0; BONES]));
        let mut total = 0.0;
        for (vertex, share) in parts {
            total += share;
            sum.position += vertex.position * share;
            sum.color += vertex.color * share;
            for (sum, weight) in sum.weights.0.iter_mut().zip(&vertex.weights.0) {
                *sum += weight * share;
            }
        }
        let weights = Weights(sum.weights.0.map(|weight| weight / total));
        Self::new(sum.position / total, sum.color / total, weights)
    }

    /// The matching vertex on the other side of the body.
    pub fn reflected(&self) -> Self {
        let mut weights = self.weights;
        for bone in Bone::all() {
            weights.0[bone.opposite().index()] = self.weights.0[bone.index()];
        }
        Self::new(Side::Right.point(self.position), self.color, weights)
    }
}
