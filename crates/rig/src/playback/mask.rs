//! Per-joint weights for a layer.

use crate::baked::Skeleton;
use crate::crowd::error::{check_weight, slot_of};
use crate::{CrowdError, JointId};

/// How much of a layer reaches each joint, from 0 to 1. Later calls overrule earlier ones.
///
/// A mesh's morph weights follow the joint that it hangs on.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Mask {
    elsewhere: f32,
    rules: Vec<(JointId, Reach, f32)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Reach {
    Joint,
    Subtree,
}

impl Mask {
    /// Lets nothing through.
    pub fn none() -> Self {
        Self { elsewhere: 0.0, rules: Vec::new() }
    }

    /// Lets everything through.
    pub fn all() -> Self {
        Self { elsewhere: 1.0, rules: Vec::new() }
    }

    /// Sets the weight of one joint.
    pub fn with_joint(mut self, joint: JointId, weight: f32) -> Self {
        self.rules.push((joint, Reach::Joint, weight));
        self
    }

    /// Sets the weight of a joint and all below it.
    pub fn with_subtree(mut self, joint: JointId, weight: f32) -> Self {
        self.rules.push((joint, Reach::Subtree, weight));
        self
    }

    /// By slot.
    pub(crate) fn weights(&self, skeleton: &Skeleton) -> Result<Vec<f32>, CrowdError> {
        let mut weights = vec![self.elsewhere; skeleton.slot_count()];
        for &(joint, reach, weight) in &self.rules {
            check_weight("a mask weight", weight)?;
            let top = slot_of(skeleton, joint)? as usize;
            weights[top] = weight;
            if reach == Reach::Subtree {
                let mut inside = vec![false; weights.len()];
                inside[top] = true;
                for (slot, parent) in skeleton.parents.iter().enumerate().skip(top + 1) {
                    if parent.is_some_and(|parent| inside[parent as usize]) {
                        (inside[slot], weights[slot]) = (true, weight);
                    }
                }
            }
        }
        Ok(weights)
    }
}
