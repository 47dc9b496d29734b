//! A baked model.

use std::fmt;
use std::sync::Arc;

use glam::Vec3;

use crate::baked::{BakedMesh, ClipData, RigData};
use crate::model::{Image, Material};
use crate::{BakeWarning, JointId, MeshId, Transform, VertexFormat};

/// A checked, compressed and immutable [`Model`](crate::Model). Clones share their data.
#[derive(Clone)]
pub struct Rig(pub(crate) Arc<RigData>);

impl Rig {
    /// Every joint, in the model's order.
    pub fn joints(&self) -> impl ExactSizeIterator<Item = JointInfo<'_>> {
        (0..self.0.skeleton.names.len()).map(|index| self.joint_at(index))
    }

    /// One joint, if the rig has it.
    pub fn joint(&self, joint: JointId) -> Option<JointInfo<'_>> {
        (joint.index() < self.0.skeleton.names.len()).then(|| self.joint_at(joint.index()))
    }

    /// The first joint with this name.
    pub fn find_joint(&self, name: &str) -> Option<JointId> {
        self.0.skeleton.names.iter().position(|joint| joint == name).map(JointId::new)
    }

    /// The model's clips, in its order.
    pub fn clips(&self) -> &[BakedClip] {
        &self.0.clips
    }

    /// The first clip with this name.
    pub fn find_clip(&self, name: &str) -> Option<&BakedClip> {
        self.0.clips.iter().find(|clip| clip.name() == name)
    }

    /// Every mesh, in the model's order.
    pub fn meshes(&self) -> impl ExactSizeIterator<Item = MeshInfo<'_>> {
        (0..self.0.geometry.meshes.len()).map(|index| MeshInfo { rig: &self.0, index })
    }

    /// The size of every mesh's vertices in GPU memory, without indices and morph targets.
    pub fn vertex_bytes(&self) -> usize {
        self.meshes().map(|mesh| mesh.vertex_count() * mesh.bytes_per_vertex()).sum()
    }

    /// The model's materials.
    pub fn materials(&self) -> &[Material] {
        &self.0.materials
    }

    /// The model's images.
    pub fn images(&self) -> &[Image] {
        &self.0.images
    }

    /// The lowest and highest corner of the box around the model at rest.
    pub fn rest_bounds(&self) -> [Vec3; 2] {
        self.0.rest_bounds
    }

    /// What baking had to drop or could not reach.
    pub fn warnings(&self) -> &[BakeWarning] {
        &self.0.warnings
    }

    #[doc(hidden)]
    pub fn data(&self) -> &RigData {
        &self.0
    }

    fn joint_at(&self, index: usize) -> JointInfo<'_> {
        let skeleton = &self.0.skeleton;
        let slot = skeleton.slots[index] as usize;
        JointInfo {
            id: JointId::new(index),
            name: &skeleton.names[index],
            parent: skeleton.parents[slot].and_then(|parent| skeleton.joints[parent as usize]),
            rest: skeleton.rest[slot],
        }
    }
}

impl fmt::Debug for Rig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rig")
            .field("joints", &self.joints().len())
            .field("clips", &self.clips())
            .finish_non_exhaustive()
    }
}

/// One joint of a [`Rig`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct JointInfo<'a> {
    /// The same as in the model.
    pub id: JointId,
    /// May be empty or repeated.
    pub name: &'a str,
    /// `None` for a root.
    pub parent: Option<JointId>,
    /// Joint to parent, at rest.
    pub rest: Transform,
}

/// One mesh of a [`Rig`].
#[derive(Clone, Copy)]
pub struct MeshInfo<'a> {
    rig: &'a RigData,
    index: usize,
}

impl<'a> MeshInfo<'a> {
    /// The same as in the model.
    pub fn id(self) -> MeshId {
        MeshId::new(self.index)
    }

    /// May be empty or repeated.
    pub fn name(self) -> &'a str {
        &self.baked().name
    }

    /// The authored vertices, and the copies made of those that need more than one tangent.
    pub fn vertex_count(self) -> usize {
        self.baked().vertex_count as usize
    }

    /// At full detail.
    pub fn triangle_count(self) -> usize {
        self.lod_triangle_counts().next().unwrap_or(0)
    }

    /// From 1 to 8: the most joints that pull any one vertex.
    pub fn influence_count(self) -> usize {
        self.baked().influence_count as usize
    }

    /// The size of one vertex in GPU memory, with its influences and colour.
    pub fn bytes_per_vertex(self) -> usize {
        let (vertex, influence, color) = match self.rig.options.vertices {
            VertexFormat::Packed => (16, 4, 4),
            VertexFormat::Full => (64, 8, 16),
        };
        let color = self.baked().color_address.map_or(0, |_| color);
        vertex + influence * (self.influence_count() - 1) + color
    }

    /// In the order of [`Mesh::morph_targets`](crate::model::Mesh::morph_targets).
    pub fn morph_target_names(self) -> impl ExactSizeIterator<Item = &'a str> {
        let targets = &self.rig.geometry.morph_targets;
        self.baked().morph_targets.clone().map(|target| &*targets[target as usize].name)
    }

    /// The levels of detail, counting the full mesh. It is the same for every mesh of a rig: one
    /// that has fewer of its own repeats its coarsest.
    pub fn lod_count(self) -> usize {
        self.baked().lods.len()
    }

    /// The triangles at each level of detail, finest first.
    pub fn lod_triangle_counts(self) -> impl ExactSizeIterator<Item = usize> {
        self.baked().lods.iter().map(|lod| lod.iter().map(|subset| subset.indices.len() / 3).sum())
    }

    fn baked(self) -> &'a BakedMesh {
        &self.rig.geometry.meshes[self.index]
    }
}

impl fmt::Debug for MeshInfo<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "MeshInfo({:?}, {} triangles)", self.name(), self.triangle_count())
    }
}

/// A compressed clip. Clones share their data.
#[derive(Clone)]
pub struct BakedClip(pub(crate) Arc<ClipData>);

impl BakedClip {
    /// May be empty or repeated.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Seconds.
    pub fn duration(&self) -> f32 {
        self.0.duration
    }

    /// Whether it holds changes to lay on another pose, and not a pose of its own.
    pub fn is_additive(&self) -> bool {
        self.0.additive
    }

    /// The largest distance on the skin that baking measured between this and the authored keys,
    /// in model units. It is taken on boxes around the skin and the joints, so vertices stray less.
    pub fn max_error(&self) -> f32 {
        self.0.max_error
    }

    /// The size of the tracks, keys and timelines in GPU memory.
    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }

    #[doc(hidden)]
    pub fn data(&self) -> &ClipData {
        &self.0
    }
}

impl fmt::Debug for BakedClip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BakedClip({:?}, {} s)", self.name(), self.duration())
    }
}
