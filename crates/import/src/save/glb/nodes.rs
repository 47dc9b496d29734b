//! The hierarchy: the model's joints, then the extra nodes that glTF's rules call for.

use glam::Affine3A;
use serde_json::{Value, json};
use throng_rig::model::Mesh;
use throng_rig::reference::Pose;
use throng_rig::{JointId, Model, Transform};

use super::document::{Document, named};

pub(super) struct Nodes {
    nodes: Vec<Value>,
    parents: Vec<Option<usize>>,
    /// For each joint, at rest.
    joint_to_model: Vec<Affine3A>,
}

impl Nodes {
    pub fn new(model: &Model, rest: &Pose) -> Self {
        let joint_to_model = rest.joint_to_model(model);
        let mut nodes = Self { nodes: Vec::new(), parents: Vec::new(), joint_to_model };
        for (joint, rest) in model.joints.iter().zip(&rest.joint_to_parent) {
            let node = nodes.add(&joint.name, joint.parent);
            let node = &mut nodes.nodes[node];
            let Transform { translation, rotation, scale } = Transform::IDENTITY;
            if rest.translation != translation {
                node["translation"] = rest.translation.to_array().into();
            }
            if rest.rotation != rotation {
                node["rotation"] = rest.rotation.to_array().into();
            }
            if rest.scale != scale {
                node["scale"] = rest.scale.to_array().into();
            }
        }
        nodes
    }

    /// Appends a node that sits exactly on `parent`, or at the origin.
    pub fn add(&mut self, name: &str, parent: Option<JointId>) -> usize {
        self.nodes.push(named(name));
        self.parents.push(parent.map(JointId::index));
        self.nodes.len() - 1
    }

    /// An animation has to drive some node.
    pub fn ensure_one(&mut self) {
        if self.nodes.is_empty() {
            self.add("", None);
        }
    }

    /// Puts a mesh on its joint's node, or on a new one, since a node holds only one.
    pub fn attach(&mut self, source: &Mesh, mesh: usize, skin: Option<usize>) -> usize {
        // Not every viewer ignores the transform of a skinned node, as it should.
        let is_harmless = |joint: &JointId| {
            self.joint_to_model[joint.index()].abs_diff_eq(Affine3A::IDENTITY, 1e-6)
        };
        let joint = source.joint.filter(|joint| skin.is_none() || is_harmless(joint));
        let own = joint.map(JointId::index);
        let own = own.filter(|&node| self.nodes[node].get("mesh").is_none());
        let node = own.unwrap_or_else(|| self.add(&source.name, joint));
        self.nodes[node]["mesh"] = mesh.into();
        if let Some(skin) = skin {
            self.nodes[node]["skin"] = skin.into();
        }
        node
    }

    /// Writes the nodes and their scene. `skins` has the nodes that each skin uses.
    pub fn finish(mut self, skins: &[Vec<usize>], document: &mut Document) {
        let mut children = vec![Vec::new(); self.nodes.len()];
        let mut roots = Vec::new();
        for (node, parent) in self.parents.iter().enumerate() {
            parent.map_or(&mut roots, |parent| &mut children[parent]).push(node);
        }
        let mut root_of: Vec<_> = (0..self.nodes.len()).collect();
        let mut waiting = roots.clone();
        while let Some(node) = waiting.pop() {
            children[node].iter().for_each(|&child| root_of[child] = root_of[node]);
            waiting.extend(&children[node]);
        }
        // The joints of a skin need a common root.
        if skins.iter().any(|skin| skin.iter().any(|&node| root_of[node] != root_of[skin[0]])) {
            let root = self.add("", None);
            children.push(std::mem::replace(&mut roots, vec![root]));
        }

        for (mut node, children) in self.nodes.into_iter().zip(children) {
            if !children.is_empty() {
                node["children"] = children.into();
            }
            document.push("nodes", node);
        }
        document.push("scenes", if roots.is_empty() { json!({}) } else { json!({"nodes": roots}) });
    }
}
