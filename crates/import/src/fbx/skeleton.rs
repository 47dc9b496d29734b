//! Nodes as joints, with FBX's three kinds of scale inheritance reduced to the ordinary one.
//!
//! A node may take its parent's scale as a matrix, not at all (Maya's segment scale compensation),
//! or along its own axes. The last two first undo the parent's scale. Its even part commutes with
//! rotation, and so is folded into the node's own scale. Only an uneven part needs a joint of its
//! own, a *compensator*, between the parent and the node.
//!
//! A compensator is the identity while the scale is even, so a node's keys mean the same in a
//! file that needs one and in a file that does not.

use glam::DVec3;
use throng_rig::model::Joint;
use throng_rig::{JointId, Transform};
use ufbx::InheritMode;

use super::values::{quat, vec3, within};
use crate::Limit;
use crate::common::{Context, Fault, Result};

/// A scale of zero cannot be undone, so one that must be is kept this far from it.
const SMALLEST_SCALE: f64 = 1e-4;
/// Axes that differ by less than this share are rounding noise, and not worth a joint.
const UNEVENNESS: f64 = 2e-5;

/// A node's position in the scene's list, which has parents first.
pub(super) fn index(node: &ufbx::Node) -> usize {
    node.element.typed_id as usize
}

/// The scene's root comes first, is always the identity, and gets no joint.
pub(super) fn joint(node: &ufbx::Node) -> Option<JointId> {
    index(node).checked_sub(1).map(JointId::new)
}

/// The nodes, other than itself, whose scale a node's joint depends on.
pub(super) fn scale_sources(node: &ufbx::Node) -> [Option<&ufbx::Node>; 2] {
    match node.inherit_mode {
        InheritMode::Normal => [None; 2],
        _ => [node.parent.as_deref(), node.inherit_scale_node.as_deref()],
    }
}

/// The scale that the compensator below a node has when the node's own is `scale`.
pub(super) fn compensation(scale: DVec3) -> DVec3 {
    let compensation = scale.x / scale;
    if compensation.abs_diff_eq(DVec3::ONE, UNEVENNESS) { DVec3::ONE } else { compensation }
}

/// A node at one moment.
pub(super) struct Placed {
    pub(super) joint_to_parent: Transform,
    /// The node's own scale times whatever it takes along its own axes.
    pub(super) scale: DVec3,
}

pub(super) struct Skeleton {
    joints: Vec<Joint>,
    /// Stands for the scene's root, once a skin is bound to that.
    root: Option<JointId>,
    /// By node, from here on.
    rest_scales: Vec<DVec3>,
    /// Whether some child undoes the node's scale.
    is_undone: Vec<bool>,
    compensators: Vec<Option<JointId>>,
}

impl Skeleton {
    pub(super) fn new(scene: &ufbx::Scene, cx: &mut Context) -> Result<Self> {
        let count = scene.nodes.len();
        cx.claim(Limit::Joints, count.saturating_sub(1))?;
        let is_undone = |node: &ufbx::Node| undoing_children(node).next().is_some();
        let mut skeleton = Self {
            joints: Vec::with_capacity(count),
            root: None,
            rest_scales: vec![DVec3::ONE; count],
            is_undone: (&scene.nodes).into_iter().map(is_undone).collect(),
            compensators: vec![None; count],
        };
        for node in scene.nodes.iter().skip(1) {
            let rest = skeleton.place(node, &node.local_transform, |n| skeleton.rest_scale(n))?;
            let parent = node.parent.as_deref().and_then(joint);
            skeleton.joints.push(Joint::new(&*node.element.name, parent, rest.joint_to_parent));
            skeleton.rest_scales[index(node)] = rest.scale;
        }
        for node in &scene.nodes {
            skeleton.compensator(node, [skeleton.rest_scale(node)], cx)?;
        }
        Ok(skeleton)
    }

    pub(super) fn into_joints(self) -> Vec<Joint> {
        self.joints
    }

    /// As [`joint`], but the root gets one too.
    pub(super) fn joint_or_root(&mut self, node: &ufbx::Node) -> JointId {
        joint(node).unwrap_or_else(|| {
            *self.root.get_or_insert_with(|| {
                self.joints.push(Joint::new("RootNode", None, Transform::IDENTITY));
                JointId::new(self.joints.len() - 1)
            })
        })
    }

    /// [`Placed::scale`] at rest.
    pub(super) fn rest_scale(&self, node: &ufbx::Node) -> DVec3 {
        self.rest_scales[index(node)]
    }

    /// Converts a node's transform, given the [`Placed::scale`] of its [`scale_sources`].
    pub(super) fn place(
        &self,
        node: &ufbx::Node,
        local: &ufbx::Transform,
        scale_of: impl Fn(&ufbx::Node) -> DVec3,
    ) -> Result<Placed> {
        let [undone, taken] = scale_sources(node).map(|node| node.map_or(DVec3::ONE, &scale_of));
        let mut scale = vec3(local.scale) * taken;
        if self.is_undone[index(node)] {
            scale =
                scale.map(|axis| if axis.abs() < SMALLEST_SCALE { SMALLEST_SCALE } else { axis });
        }
        let joint_to_parent = Transform {
            translation: (vec3(local.translation) / compensation(undone)).as_vec3(),
            rotation: quat(local.rotation).as_quat(),
            scale: (scale / undone.x).as_vec3(),
        };
        if !joint_to_parent.is_finite() {
            let fault = Fault::malformed("a finite transform", "infinity or NaN");
            return Err(within(fault, &node.element));
        }
        Ok(Placed { joint_to_parent, scale })
    }

    /// The compensator below `node`. It is added if there is none and one of `scales` needs it.
    pub(super) fn compensator(
        &mut self,
        node: &ufbx::Node,
        scales: impl IntoIterator<Item = DVec3>,
        cx: &mut Context,
    ) -> Result<Option<JointId>> {
        let at = index(node);
        if self.is_undone[at]
            && self.compensators[at].is_none()
            && scales.into_iter().any(|scale| compensation(scale) != DVec3::ONE)
        {
            cx.claim(Limit::Joints, 1)?;
            let compensator = Some(JointId::new(self.joints.len()));
            let rest = Transform::IDENTITY.with_scale(compensation(self.rest_scales[at]).as_vec3());
            let name = format!("{}.unscale", node.element.name);
            self.joints.push(Joint::new(name, joint(node), rest));
            for child in undoing_children(node).filter_map(joint) {
                self.joints[child.index()].parent = compensator;
            }
            self.compensators[at] = compensator;
        }
        Ok(self.compensators[at])
    }
}

fn undoing_children(node: &ufbx::Node) -> impl Iterator<Item = &ufbx::Node> {
    (&node.children).into_iter().filter(|child| child.inherit_mode != InheritMode::Normal)
}
