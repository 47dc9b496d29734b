//! Triangle meshes, with their skin weights and morph targets.

use std::ops::Range;

use glam::{Vec2, Vec3, Vec4};

use super::{JointId, MaterialId, SkinId};

/// Indexed triangles. Each vertex attribute is either empty or as long as `positions`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// May be empty or repeated.
    pub name: String,
    /// In bind space if the mesh is skinned, otherwise in the space of `joint`.
    pub positions: Vec<Vec3>,
    /// Generated when empty, by averaging the faces that share each vertex.
    pub normals: Vec<Vec3>,
    /// `w` is ±1, and the bitangent is `w * normal × tangent`. Generated (MikkTSpace) when empty.
    pub tangents: Vec<Vec4>,
    /// Texture coordinates, with (0, 0) at the image's top left.
    pub uvs: Vec<Vec2>,
    /// Linear RGBA, multiplied into the base colour.
    pub colors: Vec<Vec4>,
    /// Three for each triangle.
    pub indices: Vec<u32>,
    /// Runs of `indices` by material. When empty, all of them take the default material.
    pub subsets: Vec<Subset>,
    /// The joint that the mesh hangs on. It moves every vertex that has no skin weight, and its
    /// weight in a mask applies to the morph targets. `None` is model space.
    pub joint: Option<JointId>,
    /// Skin weights, if there are any.
    pub skinning: Option<SkinWeights>,
    /// Applied before skinning.
    pub morph_targets: Vec<MorphTarget>,
    /// Coarser versions, finest first.
    pub lods: Vec<Lod>,
}

impl Mesh {
    /// A mesh that stands still in model space.
    pub fn new(name: impl Into<String>, positions: Vec<Vec3>, indices: Vec<u32>) -> Self {
        Self { name: name.into(), positions, indices, ..Self::default() }
    }
}

/// Triangles that share a material.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Subset {
    /// A range of the index list. Both ends are multiples of three.
    pub indices: Range<u32>,
    /// `None` is [`Material::default`](super::Material::default).
    pub material: Option<MaterialId>,
}

impl Subset {
    /// The triangles at `indices`, drawn with `material`.
    pub fn new(indices: Range<u32>, material: Option<MaterialId>) -> Self {
        Self { indices, material }
    }
}

/// Fewer triangles over the same vertices, for characters that are small on screen.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lod {
    /// Three for each triangle.
    pub indices: Vec<u32>,
    /// As [`Mesh::subsets`], over this level's `indices`.
    pub subsets: Vec<Subset>,
    /// How far this surface strays from the full one, in the units of [`Mesh::positions`].
    pub error: f32,
}

impl Lod {
    /// A level of detail.
    pub fn new(indices: Vec<u32>, subsets: Vec<Subset>, error: f32) -> Self {
        Self { indices, subsets, error }
    }
}

/// How strongly one joint pulls one vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Influence {
    /// A position in [`Skin::joints`](super::Skin::joints). Ignored when `weight` is zero.
    pub index: u32,
    /// Not negative. Baking divides a vertex's weights by their sum.
    pub weight: f32,
}

/// The same number of influences for every vertex of a mesh, padded with zero weights.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SkinWeights {
    /// The skin that the influences index.
    pub skin: SkinId,
    /// Any number. Baking keeps the eight largest, and warns if that drops some.
    pub per_vertex: usize,
    /// `per_vertex` for the first vertex, then for the second, and so on.
    pub influences: Vec<Influence>,
}

impl SkinWeights {
    /// Weights from one flat list.
    pub fn new(skin: SkinId, per_vertex: usize, influences: Vec<Influence>) -> Self {
        Self { skin, per_vertex, influences }
    }
}

/// A shape that a mesh can move towards: a blend shape, or one frame of a tweened model.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MorphTarget {
    /// May be empty or repeated.
    pub name: String,
    /// The vertices that change, each at most once.
    pub deltas: Vec<MorphDelta>,
    /// The weight wherever a clip has no track for this target.
    pub rest_weight: f32,
}

impl MorphTarget {
    /// A target with a rest weight of zero.
    pub fn new(name: impl Into<String>, deltas: Vec<MorphDelta>) -> Self {
        Self { name: name.into(), deltas, rest_weight: 0.0 }
    }
}

/// What a morph target adds to one vertex at weight 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MorphDelta {
    /// A position in [`Mesh::positions`].
    pub vertex: u32,
    /// Added to the position.
    pub position: Vec3,
    /// Added to the normal, which is then normalised.
    pub normal: Vec3,
    /// Added to the tangent, which is then normalised.
    pub tangent: Vec3,
}
