//! From the file's polygons to triangles with one index for each corner.

use std::collections::HashMap;
use std::mem::take;

use glam::Vec3;
use throng_rig::Model;
use throng_rig::model::{Influence, JointId, MaterialId, Mesh, Skin, SkinWeights, Subset};

use super::MIRROR;
use super::mesh::{Bone, MaterialSlot, Polygons};
use super::parser::Directory;
use crate::common::{Context, Result, quoted};
use crate::{Limit, Warning};

/// Every vertex is padded to the longest list, so that needs a bound. Baking keeps half as many.
const MOST_INFLUENCES: usize = 16;

impl Polygons {
    /// The mesh, on no joint yet. Its skin is added to the model.
    pub(super) fn into_mesh(
        mut self,
        frames: &Directory,
        materials: &Directory,
        model: &mut Model,
        cx: &mut Context,
    ) -> Result<Mesh> {
        let vertices = self.attributes.positions.len();
        let copied = self.split_at_normals(cx)?;
        let mut mesh = self.triangulate(&self.resolve_materials(materials, cx));
        mesh.skinning = skin(&self.bones, vertices, frames, model, cx);
        if let Some(SkinWeights { per_vertex, influences, .. }) = &mut mesh.skinning {
            for vertex in copied {
                influences.extend_from_within(vertex * *per_vertex..(vertex + 1) * *per_vertex);
            }
        }
        let all = &mut self.attributes;
        for list in [&mut all.positions, &mut all.normals, &mut all.tangents, &mut all.binormals] {
            list.iter_mut().for_each(|vector| *vector *= MIRROR);
        }
        self.attributes.complete(&mut mesh, &model.materials);
        Ok(mesh)
    }

    /// Appends a copy of a vertex for each further normal that it has, and returns the originals.
    fn split_at_normals(&mut self, cx: &mut Context) -> Result<Vec<usize>> {
        fn append<T: Copy>(list: &mut Vec<T>, copied: &[usize]) {
            if !list.is_empty() {
                copied.iter().for_each(|&vertex| list.push(list[vertex]));
            }
        }

        let Some((normals, at_corners)) = take(&mut self.corner_normals) else {
            return Ok(Vec::new());
        };
        let all = &mut self.attributes;
        let mut chosen: Vec<Option<Vec3>> = vec![None; all.positions.len()];
        let (mut copies, mut copied) = (HashMap::new(), Vec::new());
        for (corner, normal) in self.corners.iter_mut().zip(at_corners) {
            let (vertex, normal) = (*corner as usize, normals[normal as usize]);
            if *chosen[vertex].get_or_insert(normal) != normal {
                let key = (vertex, normal.to_array().map(f32::to_bits));
                *corner = *copies.entry(key).or_insert_with(|| {
                    copied.push(vertex);
                    chosen.push(Some(normal));
                    chosen.len() as u32 - 1
                });
            }
        }
        cx.claim(Limit::Vertices, copied.len())?;
        all.normals = chosen.into_iter().map(Option::unwrap_or_default).collect();
        for list in [&mut all.positions, &mut all.tangents, &mut all.binormals] {
            append(list, &copied);
        }
        append(&mut all.uvs, &copied);
        append(&mut all.colors, &copied);
        Ok(copied)
    }

    fn resolve_materials(&self, named: &Directory, cx: &mut Context) -> Vec<Option<MaterialId>> {
        let resolve = |slot: &MaterialSlot| match slot {
            MaterialSlot::Inline(index) => Some(*index),
            MaterialSlot::Reference(id) => named.find(id).or_else(|| {
                let what = format!("no material is named {}, so it is plain", quoted(&id.name));
                cx.warn(Warning::repaired(what));
                None
            }),
        };
        self.materials.iter().map(resolve).map(|index| index.map(MaterialId::new)).collect()
    }

    /// Fans out each face, turned to make up for the mirror, and groups them by material.
    fn triangulate(&self, materials: &[Option<MaterialId>]) -> Mesh {
        let mut triangles = Vec::new();
        let mut rest = self.corners.as_slice();
        for (face, &sides) in self.faces.iter().enumerate() {
            let corners;
            (corners, rest) = rest.split_at(sides as usize);
            let slot = self.face_materials.get(face).or(self.face_materials.last());
            let material = materials.get(*slot.unwrap_or(&0) as usize).copied().flatten();
            let far_edges = corners.windows(2).skip(1);
            triangles.extend(far_edges.map(|edge| (material, [corners[0], edge[1], edge[0]])));
        }
        triangles.sort_by_key(|&(material, _)| material);

        let mut mesh = Mesh::new(&self.name, Vec::new(), Vec::with_capacity(3 * triangles.len()));
        for run in triangles.chunk_by(|a, b| a.0 == b.0) {
            let start = mesh.indices.len() as u32;
            mesh.indices.extend(run.iter().flat_map(|&(_, triangle)| triangle));
            mesh.subsets.push(Subset::new(start..mesh.indices.len() as u32, run[0].0));
        }
        mesh
    }
}

/// Turns each bone's list of vertices into each vertex's list of bones.
fn skin(
    bones: &[Bone],
    vertices: usize,
    frames: &Directory,
    model: &mut Model,
    cx: &mut Context,
) -> Option<SkinWeights> {
    let (mut joints, mut bind_to_joint, mut pulls) = (Vec::new(), Vec::new(), Vec::new());
    for bone in bones.iter().filter(|bone| !bone.weights.is_empty()) {
        let Some(joint) = frames.find(&bone.frame) else {
            let name = quoted(&bone.frame.name);
            cx.warn(Warning::ignored(format!("the skin weights of {name}, which is not a frame")));
            continue;
        };
        let index = joints.len() as u32;
        joints.push(JointId::new(joint));
        bind_to_joint.push(bone.bind_to_joint);
        let weights = bone.weights.iter();
        pulls.extend(weights.map(|&(vertex, weight)| (vertex, Influence { index, weight })));
    }
    pulls.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.weight.total_cmp(&a.1.weight)));

    let by_vertex = || pulls.chunk_by(|a, b| a.0 == b.0);
    let per_vertex = by_vertex().map(<[_]>::len).max()?.min(MOST_INFLUENCES);
    let mut influences = vec![Influence::default(); vertices * per_vertex];
    for run in by_vertex() {
        let slots = &mut influences[run[0].0 as usize * per_vertex..][..per_vertex];
        slots.iter_mut().zip(run).for_each(|(slot, &(_, influence))| *slot = influence);
    }
    let skin = model.add_skin(Skin::new(joints, bind_to_joint));
    Some(SkinWeights::new(skin, per_vertex, influences))
}
