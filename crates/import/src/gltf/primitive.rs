//! The triangles and vertices of one primitive.

use glam::{Vec3, Vec4};
use throng_rig::model::{Influence, Mesh, MorphDelta, MorphTarget, SkinId, SkinWeights};

use super::accessor::Count;
use super::buffers::Buffers;
use super::document::{self, Attributes, Whole};
use super::draco::Draco;
use super::{facets, item, material};
use crate::common::{Context, Fault, Result};
use crate::{Limit, Warning};

#[derive(Clone, Copy)]
enum Topology {
    List,
    Strip,
    Fan,
}

/// A primitive that has triangles to draw.
pub(super) struct Primitive<'a> {
    source: &'a document::Primitive,
    buffers: &'a Buffers<'a>,
    topology: Topology,
    draco: Option<Draco<'a>>,
    /// Of vertices. Until the positions have been read, this is only the file's word.
    count: usize,
    /// The set of texture coordinates that the material reads.
    uv_set: Whole,
}

/// Primitives for which this is equal have the same vertices.
pub(super) type VertexIdentity<'a> = (&'a Attributes, &'a [Attributes], Whole);

impl<'a> Primitive<'a> {
    /// `None` for points and lines, and where there are no positions.
    pub fn open(
        source: &'a document::Primitive,
        buffers: &'a Buffers<'a>,
        cx: &mut Context,
    ) -> Result<Option<Self>> {
        let topology = match source.mode.map_or(4, |mode| mode.0) {
            0..=3 => {
                cx.warn(Warning::ignored("points and lines"));
                return Ok(None);
            }
            4 => Topology::List,
            5 => Topology::Strip,
            6 => Topology::Fan,
            mode => return Err(Fault::malformed("a mode from 0 to 6", mode)),
        };
        let Some(&positions) = source.attributes.get("POSITION") else {
            cx.warn(Warning::ignored("a primitive that has no positions"));
            return Ok(None);
        };
        let uv_set = match source.material {
            Some(index) => material::uv_set(item(&buffers.document.materials, index, "materials")?),
            None => Whole(0),
        };
        let positions = buffers.accessor(positions)?;
        // A file may hold an uncompressed copy too, which is exact and quicker to read.
        let packed = source.extensions.draco.as_ref().filter(|_| positions.buffer_view.is_none());
        let indices = source.indices.map(|indices| buffers.accessor(indices)).transpose()?;
        let corners = indices.map(|indices| indices.count.0);
        let draco = packed.map(|packed| Draco::decode(packed, corners, buffers, cx)).transpose()?;
        let (topology, count) = match &draco {
            Some(draco) => (Topology::List, draco.vertex_count()),
            None => (topology, positions.count.0),
        };
        Ok(Some(Self { source, buffers, topology, draco, count, uv_set }))
    }

    pub fn material(&self) -> Option<usize> {
        self.source.material.map(|index| index.0)
    }

    /// `None` if the vertices depend on the triangles, as they do with Draco or without normals.
    pub fn vertex_identity(&self) -> Option<VertexIdentity<'a>> {
        let document::Primitive { attributes, targets, .. } = self.source;
        let stand_alone = self.draco.is_none() && attributes.contains_key("NORMAL");
        stand_alone.then_some((attributes, targets, self.uv_set))
    }

    /// Three indices for each triangle, all in range.
    pub fn triangles(&self, cx: &mut Context) -> Result<Vec<u32>> {
        let mut corners = match (&self.draco, self.source.indices) {
            (Some(draco), _) => draco.indices(),
            (None, Some(indices)) => self.buffers.indices(indices, cx)?,
            // Reading the positions proves the count before anything is allocated for it.
            (None, None) => (0..).zip(self.positions(cx)?).map(|(vertex, _)| vertex).collect(),
        };
        if let Some(stray) = corners.iter().find(|&&vertex| vertex as usize >= self.count) {
            return Err(Fault::malformed(
                format_args!("a vertex index below {}", self.count),
                stray,
            ));
        }
        let corner_order: fn(usize) -> [usize; 3] = match self.topology {
            Topology::List => {
                if !corners.len().is_multiple_of(3) {
                    cx.warn(Warning::repaired(
                        "a list of triangles ends partway; that one is left out",
                    ));
                    corners.truncate(corners.len() / 3 * 3);
                }
                cx.claim(Limit::Triangles, corners.len() / 3)?;
                return Ok(corners);
            }
            Topology::Strip => |at| [at, at + 1 + at % 2, at + 2 - at % 2],
            Topology::Fan => |at| [at + 1, at + 2, 0],
        };
        let count = corners.len().saturating_sub(2);
        cx.claim(Limit::Triangles, count)?;
        let triangles = (0..count).map(|at| corner_order(at).map(|corner| corners[corner]));
        // Strips are stitched together with triangles that repeat a vertex.
        Ok(triangles.filter(|[a, b, c]| a != b && b != c && c != a).flatten().collect())
    }

    /// A mesh of vertices alone. Without normals in the file, each triangle gets vertices of its
    /// own, and `indices` changes to match.
    pub fn vertices(&self, indices: &mut [u32], cx: &mut Context) -> Result<Mesh> {
        let mut mesh = Mesh::default();
        mesh.positions = self.positions(cx)?;
        mesh.normals = self.attribute("NORMAL", cx)?;
        mesh.uvs = self.attribute(&format!("TEXCOORD_{}", self.uv_set.0), cx)?;
        mesh.colors = self.colors(cx)?;
        mesh.skinning = self.weights(cx)?;
        let targets = self.source.targets.iter().map(|target| self.morph_target(target, cx));
        mesh.morph_targets = targets.collect::<Result<_>>()?;
        if mesh.normals.is_empty() {
            return facets::facet(&mesh, indices, cx);
        }
        cx.claim(Limit::Vertices, self.count)?;
        mesh.tangents = self.attribute("TANGENT", cx)?;
        mesh.tangents.iter_mut().for_each(|tangent| tangent.w = tangent.w.signum());
        Ok(mesh)
    }

    fn positions(&self, cx: &mut Context) -> Result<Vec<Vec3>> {
        self.counted_attribute("POSITION", Count::Any, cx)
    }

    /// Empty if the primitive does not have it.
    fn attribute<T: From<[f32; N]> + Clone, const N: usize>(
        &self,
        name: &str,
        cx: &mut Context,
    ) -> Result<Vec<T>> {
        self.counted_attribute(name, Count::Exactly(self.count), cx)
    }

    fn counted_attribute<T: From<[f32; N]> + Clone, const N: usize>(
        &self,
        name: &str,
        count: Count,
        cx: &mut Context,
    ) -> Result<Vec<T>> {
        let Some(&index) = self.source.attributes.get(name) else { return Ok(Vec::new()) };
        let Some(draco) = &self.draco else { return self.buffers.reals(index, count, cx) };
        match draco.attribute(name, self.buffers.accessor(index)?, cx)? {
            Some(values) => Ok(values),
            None => self.buffers.reals(index, Count::Exactly(self.count), cx),
        }
    }

    fn colors(&self, cx: &mut Context) -> Result<Vec<Vec4>> {
        match self.source.attributes.get("COLOR_0") {
            Some(&index) if self.buffers.accessor(index)?.shape == "VEC3" => {
                let colors: Vec<Vec3> = self.attribute("COLOR_0", cx)?;
                Ok(colors.into_iter().map(|color| color.extend(1.0)).collect())
            }
            _ => self.attribute("COLOR_0", cx),
        }
    }

    fn weights(&self, cx: &mut Context) -> Result<Option<SkinWeights>> {
        let mut sets = Vec::new();
        for set in 0.. {
            let joints: Vec<[f32; 4]> = self.attribute(&format!("JOINTS_{set}"), cx)?;
            let weights: Vec<[f32; 4]> = self.attribute(&format!("WEIGHTS_{set}"), cx)?;
            match (joints.is_empty(), weights.is_empty()) {
                (true, true) => break,
                (false, false) => sets.push((joints, weights)),
                _ => {
                    let expected = format_args!("both JOINTS_{set} and WEIGHTS_{set}");
                    return Err(Fault::malformed(expected, "only one of them"));
                }
            }
        }
        if sets.iter().any(|(_, weights)| weights.as_flattened().iter().any(|&weight| weight < 0.0))
        {
            cx.warn(Warning::repaired("negative skin weights were taken as zero"));
        }
        let of_vertex = |vertex: usize| {
            let pairs =
                sets.iter().flat_map(move |set| set.0[vertex].into_iter().zip(set.1[vertex]));
            pairs.map(|(index, weight)| Influence { index: index as u32, weight: weight.max(0.0) })
        };
        let influences = (0..self.count).flat_map(of_vertex).collect();
        Ok((!sets.is_empty()).then(|| SkinWeights::new(SkinId::new(0), 4 * sets.len(), influences)))
    }

    fn morph_target(&self, target: &Attributes, cx: &mut Context) -> Result<MorphTarget> {
        let mut deltas = Vec::new();
        for (slot, name) in ["POSITION", "NORMAL", "TANGENT"].into_iter().enumerate() {
            let Some(&index) = target.get(name) else { continue };
            let moved = self.buffers.displacements(index, self.count, cx)?;
            deltas.extend(moved.into_iter().map(|(vertex, vector)| {
                let mut vectors = [Vec3::ZERO; 3];
                vectors[slot] = vector;
                let [position, normal, tangent] = vectors;
                MorphDelta { vertex: vertex as u32, position, normal, tangent }
            }));
        }
        deltas.sort_by_key(|delta| delta.vertex);
        deltas.dedup_by(|next, kept| {
            let same = next.vertex == kept.vertex;
            if same {
                kept.position += next.position;
                kept.normal += next.normal;
                kept.tangent += next.tangent;
            }
            same
        });
        deltas.shrink_to_fit();
        cx.claim(Limit::Bytes, size_of_val(&*deltas))?;
        Ok(MorphTarget::new("", deltas))
    }
}
