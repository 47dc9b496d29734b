//! How much room something takes.

use glam::{BVec3, Vec3};
use throng::model::Clip;
use throng::reference::Pose;
use throng::{MeshId, Model};

/// How many poses [`Bounds::of_model`] looks at, unless there are more clips than this.
const POSES: usize = 24;

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The lowest corner.
    pub min: Vec3,
    /// The highest corner.
    pub max: Vec3,
}

impl Bounds {
    /// The box between two opposite corners.
    pub fn new(a: Vec3, b: Vec3) -> Self {
        Self { min: a.min(b), max: a.max(b) }
    }

    /// The box around a model's skin at moments spread through `clips`, or at rest if there are
    /// none. Root motion is left out, and a model with no mesh is measured by its joints.
    pub fn of_model<'a>(model: &Model, clips: impl IntoIterator<Item = &'a Clip>) -> Self {
        let clips: Vec<_> = clips.into_iter().collect();
        let each = POSES.div_ceil(clips.len().max(1));
        let sample = |clip: &'a Clip| {
            // A clip that travels is drawn on the spot where it starts.
            let span = if clip.root_motion.is_some() { 0.0 } else { clip.duration };
            (0..each).map(move |i| Pose::sample(model, clip, span * i as f32 / each as f32))
        };
        let rest = clips.is_empty().then(|| Pose::rest(model));
        (clips.into_iter().flat_map(sample).chain(rest).flatten())
            .flat_map(|pose| points(model, &pose))
            .filter(|point| point.is_finite())
            .map(|point| Self::new(point, point))
            .reduce(Self::union)
            .unwrap_or(Self::new(Vec3::ZERO, Vec3::ZERO))
    }

    /// The middle.
    pub fn center(self) -> Vec3 {
        self.min.midpoint(self.max)
    }

    /// The length of each side.
    pub fn size(self) -> Vec3 {
        self.max - self.min
    }

    /// The box around both.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The longest side, or 1 for a point: a length to measure a scene by.
    pub(crate) fn scale(self) -> f32 {
        Some(self.size().max_element()).filter(|side| side.is_normal()).unwrap_or(1.0)
    }

    pub(crate) fn corners(self) -> impl Iterator<Item = Vec3> {
        let high = |i: u8| BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0);
        (0..8).map(move |i| Vec3::select(high(i), self.max, self.min))
    }
}

/// The posed vertices that triangles use, or failing those the joints.
fn points(model: &Model, pose: &Pose) -> Vec<Vec3> {
    let mut points = Vec::new();
    for (index, mesh) in model.meshes.iter().enumerate() {
        let vertices = pose.deform(model, MeshId::new(index));
        points.extend(mesh.indices.iter().map(|&index| vertices[index as usize].position));
    }
    if points.is_empty() {
        points.extend(pose.joint_to_model(model).iter().map(|joint| Vec3::from(joint.translation)));
    }
    points
}
