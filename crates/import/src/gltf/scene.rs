//! Nodes, skins, and the meshes that the default scene shows.

use glam::{Affine3A, Mat4, Quat, Vec4};
use throng_rig::model::{Joint, Mesh, Skin, SkinId};
use throng_rig::{JointId, MeshId, Model, Transform};

use super::accessor::Count;
use super::buffers::Buffers;
use super::document::{self, Document, Node, reals_or};
use super::{item, mesh, within};
use crate::common::geometry::parents_first;
use crate::common::{Context, Fault, Result};
use crate::{Limit, Location, Warning};

/// A joint for each node. The hierarchy may still have a cycle.
pub(super) fn joints(document: &Document, cx: &mut Context) -> Result<Vec<Joint>> {
    cx.claim(Limit::Joints, document.nodes.len())?;
    let nodes = document.nodes.iter().enumerate();
    let mut joints: Vec<_> = nodes.clone().map(|(index, node)| joint(index, node, cx)).collect();
    for (index, node) in nodes {
        let parent = JointId::new(index);
        within("nodes", index, || {
            for &child in &node.children {
                item(&joints, child, "nodes")?;
                if let Some(other) = joints[child.0].parent.replace(parent).filter(|&p| p != parent)
                {
                    return Err(Fault::malformed(
                        format_args!("one parent for node {}", child.0),
                        format_args!("nodes {} and {index}", other.index()),
                    ));
                }
            }
            Ok(())
        })?;
    }
    Ok(joints)
}

fn joint(index: usize, node: &Node, cx: &mut Context) -> Joint {
    let name = node.name.clone().filter(|name| !name.is_empty());
    let name = name.unwrap_or_else(|| format!("Node{index}"));
    let matrix = node.matrix.as_ref().map(|matrix| affine(matrix.map(|number| number.0)));
    // Some exporters write an identity matrix beside the real translation, rotation and scale.
    let rest = match matrix.filter(|&matrix| matrix != Affine3A::IDENTITY) {
        Some(matrix) => cx.decompose(matrix, &name),
        None => {
            let rotation = Vec4::from(reals_or(node.rotation, [0.0; 4])).normalize_or(Vec4::W);
            Transform {
                translation: reals_or(node.translation, [0.0; 3]).into(),
                rotation: Quat::from_vec4(rotation),
                scale: reals_or(node.scale, [1.0; 3]).into(),
            }
        }
    };
    Joint::new(name, None, rest)
}

fn affine(columns: [f32; 16]) -> Affine3A {
    Affine3A::from_mat4(Mat4::from_cols_array(&columns))
}

pub(super) fn skins(buffers: &Buffers, cx: &mut Context) -> Result<Vec<Skin>> {
    let skins = buffers.document.skins.iter().enumerate();
    skins.map(|(index, source)| within("skins", index, || skin(source, buffers, cx))).collect()
}

fn skin(source: &document::Skin, buffers: &Buffers, cx: &mut Context) -> Result<Skin> {
    let joint = |&node| item(&buffers.document.nodes, node, "nodes").map(|_| JointId::new(node.0));
    let joints = source.joints.iter().map(joint).collect::<Result<Vec<_>>>()?;
    let Some(accessor) = source.inverse_bind_matrices else {
        return Ok(Skin::new(joints, vec![Affine3A::IDENTITY; source.joints.len()]));
    };
    let matrices: Vec<[f32; 16]> = buffers.reals(accessor, Count::Any, cx)?;
    let Some(matrices) = matrices.get(..joints.len()) else {
        let expected = format_args!("{} inverse bind matrices", joints.len());
        return Err(Fault::malformed(expected, matrices.len()));
    };
    Ok(Skin::new(joints, matrices.iter().copied().map(affine).collect()))
}

/// Adds the meshes of the default scene, and returns the mesh of each node.
pub(super) fn add_meshes(
    model: &mut Model,
    buffers: &Buffers,
    cx: &mut Context,
) -> Result<Vec<Option<MeshId>>> {
    let document = buffers.document;
    if document.nodes.is_empty() {
        for index in 0..document.meshes.len() {
            let mut mesh = mesh::read(index, buffers, cx)?;
            mesh.skinning = None;
            model.meshes.extend((!mesh.indices.is_empty()).then_some(mesh));
        }
    }
    let mut mesh_of_node = vec![None; document.nodes.len()];
    let mut shown_by = vec![Vec::new(); document.meshes.len()];
    for index in shown_nodes(document, &model.joints, cx)? {
        if let Some(mesh) = document.nodes[index].mesh {
            within("nodes", index, || item(&document.meshes, mesh, "meshes"))?;
            shown_by[mesh.0].push(index);
        }
    }
    for (source, nodes) in shown_by.iter().enumerate().filter(|(_, nodes)| !nodes.is_empty()) {
        let mesh = mesh::read(source, buffers, cx)?;
        within("meshes", source, || mesh::claim_copies(&mesh, nodes.len() - 1, cx))?;
        for (&index, mut mesh) in nodes.iter().zip(std::iter::repeat_n(mesh, nodes.len())) {
            within("nodes", index, || place(&mut mesh, index, &document.nodes[index], model))?;
            mesh_of_node[index] = (!mesh.indices.is_empty()).then(|| model.add_mesh(mesh));
        }
    }
    Ok(mesh_of_node)
}

/// The nodes of the default scene, or else of the first, or else all of them.
fn shown_nodes(document: &Document, joints: &[Joint], cx: &mut Context) -> Result<Vec<usize>> {
    let order = parents_first(joints).map_err(|node| {
        Fault::malformed("a hierarchy without cycles", "a node that is its own ancestor")
            .at(Location::Element(format!("nodes[{node}]")))
    })?;
    let mut shown = vec![document.scenes.is_empty(); joints.len()];
    if !document.scenes.is_empty() {
        let index = document.scene.unwrap_or_default();
        let scene = item(&document.scenes, index, "scenes")
            .map_err(|fault| fault.at(Location::Element("scene".into())))?;
        for &root in &scene.nodes {
            within("scenes", index.0, || item(joints, root, "nodes"))?;
            shown[root.0] = true;
        }
    }
    for node in order {
        shown[node] |= joints[node].parent.is_some_and(|parent| shown[parent.index()]);
    }
    if document.nodes.iter().zip(&shown).any(|(node, shown)| node.mesh.is_some() && !shown) {
        cx.warn(Warning::ignored("meshes that are not in the default scene"));
    }
    Ok((0..joints.len()).filter(|&node| shown[node]).collect())
}

/// Gives a mesh what its node says about it: a skin or a joint, and morph weights.
fn place(mesh: &mut Mesh, index: usize, node: &Node, model: &Model) -> Result<()> {
    for (target, weight) in mesh.morph_targets.iter_mut().zip(&node.weights) {
        target.rest_weight = weight.0;
    }
    mesh.joint = Some(JointId::new(index));
    let (Some(skin), Some(weights)) = (node.skin, &mut mesh.skinning) else {
        mesh.skinning = None;
        return Ok(());
    };
    let joints = item(&model.skins, skin, "skins")?.joints.len();
    let mut pulls = weights.influences.iter().filter(|influence| influence.weight > 0.0);
    if let Some(stray) = pulls.find(|influence| influence.index as usize >= joints) {
        let expected = format_args!("its mesh to index the {joints} joints of skin {}", skin.0);
        return Err(Fault::malformed(expected, format_args!("joint {}", stray.index)));
    }
    weights.skin = SkinId::new(skin.0);
    // A skinned mesh ignores its node's transform, which would move vertices that have no weight.
    let mut vertices = weights.influences.chunks(weights.per_vertex);
    if vertices.any(|vertex| vertex.iter().all(|influence| influence.weight == 0.0)) {
        mesh.joint = None;
    }
    Ok(())
}
