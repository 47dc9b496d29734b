//! Checks on a mesh.

use bytemuck::cast_slice;

use super::Check;
use super::range::{MAX_DISTANCE, morphed_radius};
use crate::BakeError;
use crate::baked::MAX_LODS;
use crate::model::{Mesh, Model, SkinWeights, Subset};

/// Subsets may overlap, and each is baked on its own. This bounds the work.
const MAX_OVERDRAW: usize = 8;

pub(super) fn check_mesh(check: Check, mesh: &Mesh, model: &Model) -> Result<(), BakeError> {
    let vertices = mesh.positions.len();
    check.numbers("a position", cast_slice::<_, f32>(&mesh.positions))?;
    let attributes: [(_, _, _, &[f32]); 4] = [
        ("normals", mesh.normals.len(), "a normal", cast_slice(&mesh.normals)),
        ("tangents", mesh.tangents.len(), "a tangent", cast_slice(&mesh.tangents)),
        ("texture coordinates", mesh.uvs.len(), "a texture coordinate", cast_slice(&mesh.uvs)),
        ("colours", mesh.colors.len(), "a colour", cast_slice(&mesh.colors)),
    ];
    for (list, length, item, numbers) in attributes {
        if length > 0 {
            check.length(list, length, vertices)?;
            check.numbers(item, numbers)?;
        }
    }

    check_triangles(check, &mesh.indices, &mesh.subsets, vertices, model)?;
    check.count("coarser levels of detail", mesh.lods.len(), MAX_LODS - 1)?;
    for lod in &mesh.lods {
        check_triangles(check, &lod.indices, &lod.subsets, vertices, model)?;
        check.not_negative("a level of detail with an error", lod.error)?;
    }

    if let Some(joint) = mesh.joint {
        check.index("joint", joint.index(), model.joints.len())?;
    }
    if let Some(weights) = &mesh.skinning {
        check_weights(check, weights, vertices, model)?;
    }
    check_morph_targets(check, mesh)?;
    if morphed_radius(mesh) > MAX_DISTANCE {
        return Err(BakeError::Overflow { part: check.0() });
    }
    Ok(())
}

fn check_triangles(
    check: Check,
    indices: &[u32],
    subsets: &[Subset],
    vertices: usize,
    model: &Model,
) -> Result<(), BakeError> {
    let count = indices.len();
    check.that(count.is_multiple_of(3), "an index count", count as f64, "use three a triangle")?;
    indices.iter().try_for_each(|&index| check.index("vertex", index as usize, vertices))?;
    for subset in subsets {
        let (start, end) = (subset.indices.start, subset.indices.end);
        for bound in [start, end] {
            let holds = bound.is_multiple_of(3) && bound as usize <= count;
            check.that(
                holds,
                "a subset bound",
                bound,
                "use a multiple of three within the indices",
            )?;
        }
        check.that(start <= end, "a subset start", start, "put it before the subset's end")?;
        if let Some(material) = subset.material {
            check.index("material", material.index(), model.materials.len())?;
        }
    }
    let drawn = subsets.iter().map(|subset| subset.indices.len()).sum();
    check.count("indices in overlapping subsets", drawn, count.saturating_mul(MAX_OVERDRAW))
}

fn check_weights(
    check: Check,
    weights: &SkinWeights,
    vertices: usize,
    model: &Model,
) -> Result<(), BakeError> {
    check.index("skin", weights.skin.index(), model.skins.len())?;
    let expected = vertices.saturating_mul(weights.per_vertex);
    check.length("influences", weights.influences.len(), expected)?;
    let joints = model.skins[weights.skin.index()].joints.len();
    for influence in weights.influences.iter().filter(|influence| influence.weight != 0.0) {
        check.not_negative("a skin weight", influence.weight)?;
        check.index("skin joint", influence.index as usize, joints)?;
    }
    Ok(())
}

fn check_morph_targets(check: Check, mesh: &Mesh) -> Result<(), BakeError> {
    let mut last_moved_by = vec![usize::MAX; mesh.positions.len()];
    for (index, target) in mesh.morph_targets.iter().enumerate() {
        check.morph_weight(target.rest_weight.into())?;
        for delta in &target.deltas {
            let vertex = delta.vertex as usize;
            check.index("morphed vertex", vertex, mesh.positions.len())?;
            check.that(
                std::mem::replace(&mut last_moved_by[vertex], index) != index,
                "two deltas in one morph target with a vertex index",
                delta.vertex,
                "add them into one",
            )?;
            let parts = [delta.position, delta.normal, delta.tangent];
            check.numbers("a morph delta", cast_slice::<_, f32>(&parts))?;
        }
    }
    Ok(())
}
