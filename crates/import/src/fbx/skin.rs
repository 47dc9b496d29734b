//! Skin clusters, which list points for each joint, as influences for each vertex.

use throng_rig::Model;
use throng_rig::model::{Influence, Skin, SkinWeights};
use ufbx::SkinningMethod;

use super::mesh::Layout;
use super::skeleton::Skeleton;
use super::values::affine;
use crate::common::{Context, Fault, Result};
use crate::{Limit, Warning};

/// Adds the mesh's skin to `model`. `None` if no vertex has a weight.
pub(super) fn read(
    source: &ufbx::Mesh,
    layout: &Layout,
    skeleton: &mut Skeleton,
    model: &mut Model,
    cx: &mut Context,
) -> Result<Option<SkinWeights>> {
    let (mut joints, mut bind_to_joint) = (Vec::new(), Vec::new());
    let mut by_point = vec![Vec::new(); source.vertices.len()];
    for deformer in &source.skin_deformers {
        if !matches!(deformer.skinning_method, SkinningMethod::Linear | SkinningMethod::Rigid) {
            cx.warn(Warning::ignored("the file's choice of dual-quaternion skinning"));
        }
        for cluster in &deformer.clusters {
            cx.claim(Limit::Bytes, size_of::<Influence>() * (cluster.weights.len() + 1))?;
            let Some(bone) = &cluster.bone_node else { continue };
            let index = joints.len() as u32;
            let mut is_used = false;
            for (&point, &weight) in cluster.vertices.iter().zip(&cluster.weights) {
                let weight = weight as f32;
                match by_point.get_mut(point as usize) {
                    _ if !weight.is_finite() => return Err(Fault::malformed("a weight", weight)),
                    Some(influences) if weight > 0.0 => {
                        influences.push(Influence { index, weight });
                        is_used = true;
                    }
                    // Rounding leaves these.
                    Some(_) if weight > -1e-4 => {}
                    Some(_) => cx.warn(Warning::ignored("negative skin weights")),
                    None => cx.warn(Warning::ignored("skin weights of vertices that do not exist")),
                }
            }
            if is_used {
                let matrix = affine(&cluster.mesh_node_to_bone);
                if !matrix.is_finite() {
                    return Err(Fault::malformed("a finite bind matrix", matrix));
                }
                joints.push(skeleton.joint_or_root(bone));
                bind_to_joint.push(matrix);
            }
        }
    }

    let by_vertex = || layout.points.iter().map(|&point| &by_point[point as usize]);
    let per_vertex = by_vertex().map(Vec::len).max().unwrap_or(0);
    if per_vertex == 0 {
        return Ok(None);
    }
    let count = per_vertex.saturating_mul(layout.points.len());
    cx.claim(Limit::Bytes, count.saturating_mul(size_of::<Influence>()))?;
    let mut influences = vec![Influence::default(); count];
    for (padded, own) in influences.chunks_mut(per_vertex).zip(by_vertex()) {
        padded[..own.len()].copy_from_slice(own);
    }
    let skin = model.add_skin(Skin::new(joints, bind_to_joint));
    Ok(Some(SkinWeights::new(skin, per_vertex, influences)))
}
