//! Meshes as the vertex shader reads them. `shaders/wgsl/vertex.wgsl` reads the same bits.
//!
//! A mesh is up to three streams of words in [`Geometry::words`], each starting at a multiple of
//! four. Fields are listed from the lowest bit.
//!
//! | stream | packed | full |
//! |---|---|---|
//! | vertices | 4 words: `x:16 y:16`, `z:16 entry:16`, frame, `u:16 v:16` | 16 words: position and entry, normal and flags, tangent and 0, uv and two 0 |
//! | influences after the first | `entry:16 weight:16` | entry, weight |
//! | colours | RGBA, 8 bits each, with the square roots of RGB | 4 floats |
//!
//! `entry` in a vertex is its heaviest influence, whose weight is 1 less the others. The rest
//! follow by falling weight, padded with weights of zero.
//!
//! The frame word is `x:10 y:10 tangent:10 flags:2`. The normal is octahedral: with
//! `e = (x, y) - 511` and `z = 511 - |e.x| - |e.y|`, it lies along `(e, z)` if `z >= 0` and along
//! `((511 - |e.yx|) * sign(e), z)` otherwise, where the sign of 0 is 1. The tangent is a point on
//! a diamond: with `d = tangent / 256`, it lies along `(|d - 2| - 1) * a + y * b`, where
//! `y = 1 - |d - 1|` if `d < 3` and `d - 4` otherwise, and `a, b` is the basis of Duff et al.
//! (2017) around the unit normal, with the sign taken from the integer `z`.
//!
//! A morph target is a table with two words for every 32 vertices of its span (a bit for each
//! vertex that it moves, and the address of the first one's delta), and the deltas. A packed delta
//! is `x:16 y:16`, `z:16 0:16` (signed, in 32767ths of `position_scale`), then normal and tangent
//! as `x:10 y:10 z:10` (signed, in 511ths of `direction_scale`). A full delta is three vectors of
//! four floats.

use std::ops::Range;

use glam::{Vec2, Vec3};

use super::Slot;
use crate::model::{MaterialId, Sides};

/// Vertex flag: the bitangent is `-(normal × tangent)`.
pub const LEFT_HANDED: u32 = 1;
/// Vertex flag: the rest pose mirrors this vertex, so baking turned its triangles over.
pub const MIRRORED_AT_REST: u32 = 2;

/// All of a rig's meshes.
#[derive(Debug, Default)]
pub struct Geometry {
    /// By [`MeshId`](crate::MeshId).
    pub meshes: Vec<BakedMesh>,
    /// Vertex streams and morph targets. Addresses count words from its start.
    pub words: Vec<u32>,
    /// Every level of every mesh. Each counts from its own mesh's first vertex.
    pub indices: Vec<u32>,
    /// Over all meshes, in mesh order.
    pub morph_targets: Vec<BakedMorphTarget>,
    /// For each level of detail, how far it strays in model units: 0 for the first, then rising.
    /// Never empty.
    pub lod_errors: Vec<f32>,
    /// One for each palette entry that has a weight on some vertex.
    pub entry_bounds: Vec<EntryBounds>,
    /// How far past the hull of its influences dual-quaternion skinning can take a vertex, as a
    /// factor on a bounding radius: the largest `1 / sqrt(sum of squared weights)`.
    pub bulge: f32,
}

#[derive(Debug)]
pub struct BakedMesh {
    pub name: String,
    /// The slot whose mask weight applies to the morph targets.
    pub slot: Slot,
    pub vertex_count: u32,
    /// From 1 to 8: the most that any vertex has.
    pub influence_count: u32,
    pub vertex_address: u32,
    pub influence_address: u32,
    pub color_address: Option<u32>,
    /// A packed position is `position_origin + field * position_step`.
    pub position_origin: Vec3,
    pub position_step: Vec3,
    /// A packed texture coordinate is `uv_origin + field * uv_step`.
    pub uv_origin: Vec2,
    pub uv_step: Vec2,
    /// This mesh's run of [`Geometry::morph_targets`].
    pub morph_targets: Range<u32>,
    /// The subsets of each level, for as many levels as [`Geometry::lod_errors`] has.
    pub lods: Vec<Vec<BakedSubset>>,
    /// The palette entries that have a weight on some vertex, in order.
    pub entries: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct BakedSubset {
    /// A run of [`Geometry::indices`]; never empty.
    pub indices: Range<u32>,
    pub material: Option<MaterialId>,
    /// The material's.
    pub sides: Sides,
}

#[derive(Debug)]
pub struct BakedMorphTarget {
    pub name: String,
    /// The vertices that the table covers. It starts at a multiple of 32, and may be empty.
    pub vertices: Range<u32>,
    /// A multiple of two. Each delta's address is a multiple of four.
    pub table_address: u32,
    pub position_scale: f32,
    pub direction_scale: f32,
    /// The longest position delta, over the diagonal of the box around its mesh's morphs and
    /// vertices.
    pub reach: f32,
}

/// The box, in bind space, around the vertices that one palette entry pulls.
#[derive(Clone, Copy, Debug)]
pub struct EntryBounds {
    pub entry: u32,
    pub center: Vec3,
    pub half_size: Vec3,
    /// Morphing moves those vertices by at most this, times the sum of `|weight| * reach` over the
    /// morph targets.
    pub morph_scale: f32,
}
