//! Skins as glTF wants them: no node twice, and a weight for every vertex.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use glam::{Affine3A, Mat4};
use serde_json::json;
use throng_rig::model::{Influence, Mesh, SkinId};
use throng_rig::reference::Pose;
use throng_rig::{JointId, Model};

use super::document::{Document, Use};
use super::nodes::Nodes;
use crate::save::{SaveError, surface};

/// A mesh's weights, for a skin that has been written.
pub(super) struct Binding {
    pub skin: usize,
    /// For each vertex, at least one influence.
    pub vertices: Vec<Vec<Influence>>,
}

/// One of the model's skins, and what holds the vertices that it leaves out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Source {
    skin: SkinId,
    unweighted: Unweighted,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Unweighted {
    Absent,
    /// They follow this joint, or stand still.
    On(Option<JointId>),
}

struct Written {
    skin: usize,
    /// For each joint of the source, its position in the written skin. One more follows for
    /// unweighted vertices, if there are any.
    positions: Vec<u32>,
}

pub(super) struct Skins<'a> {
    model: &'a Model,
    joint_to_model: Vec<Affine3A>,
    written: HashMap<Source, Written>,
    joint_lists: Vec<Vec<usize>>,
}

impl<'a> Skins<'a> {
    pub fn new(model: &'a Model, rest: &Pose) -> Self {
        let joint_to_model = rest.joint_to_model(model);
        Self { model, joint_to_model, written: HashMap::new(), joint_lists: Vec::new() }
    }

    /// The nodes of each skin that has been written.
    pub fn joint_lists(&self) -> &[Vec<usize>] {
        &self.joint_lists
    }

    /// `None` for a mesh in which no vertex has a weight.
    pub fn bind(
        &mut self,
        mesh: &Mesh,
        nodes: &mut Nodes,
        document: &mut Document,
    ) -> Result<Option<Binding>, SaveError> {
        let own = |vertex| surface::influences(mesh, vertex).copied().collect();
        let mut vertices: Vec<Vec<_>> = (0..mesh.positions.len()).map(own).collect();
        let Some(weights) = mesh.skinning.as_ref().filter(|_| !vertices.iter().all(Vec::is_empty))
        else {
            return Ok(None);
        };
        let is_whole = !vertices.iter().any(Vec::is_empty);
        let unweighted = if is_whole { Unweighted::Absent } else { Unweighted::On(mesh.joint) };
        let source = Source { skin: weights.skin, unweighted };
        if !self.written.contains_key(&source) {
            let written = self.write(source, nodes, document)?;
            self.written.insert(source, written);
        }

        let Written { skin, positions } = &self.written[&source];
        for influences in &mut vertices {
            if influences.is_empty() {
                influences.push(Influence { index: positions.len() as u32 - 1, weight: 1.0 });
            }
            influences.iter_mut().for_each(|own| own.index = positions[own.index as usize]);
            surface::tidy(influences);
        }
        Ok(Some(Binding { skin: *skin, vertices }))
    }

    fn write(
        &mut self,
        source: Source,
        nodes: &mut Nodes,
        document: &mut Document,
    ) -> Result<Written, SaveError> {
        let skin = &self.model.skins[source.skin.index()];
        let matrix = |index| surface::bind_to_joint(skin, index, &self.joint_to_model);
        let mut entries: Vec<_> =
            skin.joints.iter().enumerate().map(|(at, &joint)| (Some(joint), matrix(at))).collect();
        if let Unweighted::On(joint) = source.unweighted {
            entries.push((joint, Affine3A::IDENTITY));
        }

        let (mut joints, mut matrices, mut positions) = (Vec::new(), Vec::new(), Vec::new());
        let (mut known, mut taken) = (HashMap::new(), HashSet::new());
        for (joint, matrix) in entries {
            let matrix = Mat4::from(matrix).to_cols_array();
            positions.push(match known.entry((joint, matrix.map(f32::to_bits))) {
                Entry::Occupied(entry) => *entry.get(),
                Entry::Vacant(entry) => {
                    let own = joint.filter(|&joint| taken.insert(joint));
                    joints.push(own.map_or_else(|| nodes.add("", joint), JointId::index));
                    matrices.extend(matrix);
                    *entry.insert(joints.len() as u32 - 1)
                }
            });
        }
        let limit = usize::from(u16::MAX) + 1;
        if joints.len() > limit {
            return Err(SaveError::TooLarge { what: "joints in one skin", limit });
        }
        let matrices = document.accessor(&matrices, 16, Use::Other)?;
        let skin =
            document.push("skins", json!({"joints": joints, "inverseBindMatrices": matrices}));
        self.joint_lists.push(joints);
        Ok(Written { skin, positions })
    }
}
