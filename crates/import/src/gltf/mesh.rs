//! The primitives of a glTF mesh, joined into the subsets of one mesh.

use std::collections::HashMap;

use glam::{Vec2, Vec4};
use throng_rig::MaterialId;
use throng_rig::model::{Influence, Mesh, MorphDelta, MorphTarget, SkinId, SkinWeights, Subset};

use super::buffers::Buffers;
use super::primitive::Primitive;
use super::within;
use crate::Limit;
use crate::common::{Context, Result};

/// The mesh at `index`, which exists. Its weights, if it has any, are not bound to a skin yet.
pub(super) fn read(index: usize, buffers: &Buffers, cx: &mut Context) -> Result<Mesh> {
    let source = &buffers.document.meshes[index];
    let mut mesh = Mesh::new(source.name.clone().unwrap_or_default(), Vec::new(), Vec::new());
    let mut parts = Vec::new();
    let mut vertices = 0;
    // Primitives often index one list of vertices, which is then read once.
    let mut starts = HashMap::new();
    for (number, primitive) in source.primitives.iter().enumerate() {
        within(format_args!("meshes[{index}].primitives"), number, || {
            let Some(primitive) = Primitive::open(primitive, buffers, cx)? else { return Ok(()) };
            let mut indices = primitive.triangles(cx)?;
            let identity = primitive.vertex_identity();
            let start = match identity.and_then(|identity| starts.get(&identity)) {
                Some(&start) => start,
                None => {
                    let (start, part) = (vertices, primitive.vertices(&mut indices, cx)?);
                    starts.extend(identity.map(|identity| (identity, start)));
                    vertices += part.positions.len() as u32;
                    parts.push(part);
                    start
                }
            };
            let first = mesh.indices.len() as u32;
            mesh.indices.extend(indices.iter().map(|vertex| start + vertex));
            let material = primitive.material().map(MaterialId::new);
            mesh.subsets.push(Subset::new(first..mesh.indices.len() as u32, material));
            Ok(())
        })?;
    }
    mesh.subsets.retain(|subset| !subset.indices.is_empty());
    within("meshes", index, || join(&parts, &mut mesh, cx))?;

    for (number, target) in mesh.morph_targets.iter_mut().enumerate() {
        target.name = source.extras["targetNames"][number].as_str().unwrap_or_default().to_owned();
        target.rest_weight = source.weights.get(number).map_or(0.0, |weight| weight.0);
    }
    Ok(mesh)
}

/// Gives `mesh` the vertices of all `parts`, filling in what only some of them have.
fn join(parts: &[Mesh], mesh: &mut Mesh, cx: &mut Context) -> Result<()> {
    mesh.positions = parts.iter().flat_map(|part| part.positions.iter().copied()).collect();
    mesh.normals = parts.iter().flat_map(|part| part.normals.iter().copied()).collect();
    mesh.uvs = padded(parts, |part| &part.uvs, Vec2::ZERO);
    mesh.colors = padded(parts, |part| &part.colors, Vec4::ONE);
    // There is no neutral tangent, so if some are missing, all are left to be generated.
    if parts.iter().all(|part| !part.tangents.is_empty()) {
        mesh.tangents = padded(parts, |part| &part.tangents, Vec4::ZERO);
    }

    let widths = parts.iter().filter_map(|part| Some(part.skinning.as_ref()?.per_vertex));
    if let Some(width) = widths.max() {
        let total = mesh.positions.len().saturating_mul(width);
        cx.claim(Limit::Bytes, total.saturating_mul(size_of::<Influence>()))?;
        let mut influences = vec![Influence::default(); total];
        let mut start = 0;
        for part in parts {
            let own = part.skinning.iter().flat_map(|own| own.influences.chunks(own.per_vertex));
            for (own, wide) in own.zip(influences[start..].chunks_mut(width)) {
                wide[..own.len()].copy_from_slice(own);
            }
            start += part.positions.len() * width;
        }
        mesh.skinning = Some(SkinWeights::new(SkinId::new(0), width, influences));
    }

    let targets = parts.iter().map(|part| part.morph_targets.len()).max();
    mesh.morph_targets = vec![MorphTarget::default(); targets.unwrap_or(0)];
    let mut start = 0;
    for part in parts {
        for (whole, own) in mesh.morph_targets.iter_mut().zip(&part.morph_targets) {
            let moved = |delta: &MorphDelta| MorphDelta { vertex: start + delta.vertex, ..*delta };
            whole.deltas.extend(own.deltas.iter().map(moved));
        }
        start += part.positions.len() as u32;
    }
    Ok(())
}

/// One attribute over all parts, or nothing if none of them has it.
fn padded<T: Copy>(parts: &[Mesh], attribute: fn(&Mesh) -> &Vec<T>, neutral: T) -> Vec<T> {
    let mut values = Vec::new();
    if parts.iter().any(|part| !attribute(part).is_empty()) {
        for part in parts {
            let end = values.len() + part.positions.len();
            values.extend(attribute(part));
            values.resize(end, neutral);
        }
    }
    values
}

/// Claims room for `copies` more of a mesh that several nodes show.
pub(super) fn claim_copies(mesh: &Mesh, copies: usize, cx: &mut Context) -> Result<()> {
    let target_bytes = |target: &MorphTarget| {
        size_of_val(target) + target.name.len() + size_of_val(&*target.deltas)
    };
    let bytes = mesh.name.len()
        + size_of_val(&*mesh.subsets)
        + mesh.skinning.as_ref().map_or(0, |weights| size_of_val(&*weights.influences))
        + mesh.morph_targets.iter().map(target_bytes).sum::<usize>();
    cx.claim(Limit::Vertices, mesh.positions.len().saturating_mul(copies))?;
    cx.claim(Limit::Triangles, (mesh.indices.len() / 3).saturating_mul(copies))?;
    cx.claim(Limit::Bytes, bytes.saturating_mul(copies))
}
