//! A mesh as one list of vertices, and a primitive for each subset.

use bytemuck::{Pod, cast_slice};
use glam::{Vec2, Vec3, Vec4};
use serde_json::{Value, json};
use throng_rig::model::{Influence, Mesh, MorphDelta, MorphTarget};

use super::document::{Component, Document, Use, describe, named};
use super::material::Materials;
use super::skin::Binding;
use crate::save::{SaveError, surface};

/// Appends a mesh that has triangles, and returns its index.
pub(super) fn add(
    source: &Mesh,
    binding: Option<&Binding>,
    materials: &mut Materials,
    document: &mut Document,
) -> Result<usize, SaveError> {
    let runs = surface::runs(source);
    let mut attributes = attributes(source, document)?;
    if source.uvs.is_empty() && runs.iter().any(|&(_, material)| materials.has_texture(material)) {
        attributes["TEXCOORD_0"] = floats(&vec![Vec2::ZERO; source.positions.len()], document)?;
    }
    if let Some(binding) = binding {
        add_weights(&binding.vertices, &mut attributes, document)?;
    }
    let targets = source.morph_targets.iter().map(|target| morph_target(target, source, document));
    let targets = targets.collect::<Result<Vec<_>, _>>()?;

    let mut primitives = Vec::new();
    for (indices, material) in runs {
        // The largest value of an index type restarts a strip, so it cannot name a vertex.
        let indices = if source.positions.len() <= u16::MAX.into() {
            let narrow: Vec<_> = indices.iter().map(|&index| index as u16).collect();
            document.accessor(&narrow, 1, Use::Indices)?
        } else {
            document.accessor(indices, 1, Use::Indices)?
        };
        let material = materials.index(material, document);
        let mut primitive =
            json!({"attributes": attributes, "indices": indices, "material": material});
        if !targets.is_empty() {
            primitive["targets"] = targets.clone().into();
        }
        primitives.push(primitive);
    }

    let mut mesh = named(&source.name);
    mesh["primitives"] = primitives.into();
    if !targets.is_empty() {
        let targets = source.morph_targets.iter();
        mesh["weights"] = targets.clone().map(|target| target.rest_weight).collect();
        mesh["extras"]["targetNames"] = targets.map(|target| target.name.as_str()).collect();
    }
    Ok(document.push("meshes", mesh))
}

fn attributes(source: &Mesh, document: &mut Document) -> Result<Value, SaveError> {
    let positions = document.accessor::<f32>(cast_slice(&source.positions), 3, Use::Vertices)?;
    bound(positions, source.positions.iter().copied(), document);
    // Without normals glTF is shaded flat, where a model is shaded smooth.
    let normals = surface::normals(source)?;
    let mut attributes = json!({"POSITION": positions, "NORMAL": floats(&normals, document)?});
    if !source.tangents.is_empty() {
        let pairs = source.tangents.iter().zip(normals);
        let tangents = pairs.map(|(&tangent, normal)| surface::unit_tangent(tangent, normal));
        attributes["TANGENT"] = floats(&tangents.collect::<Vec<_>>(), document)?;
    }
    if !source.uvs.is_empty() {
        attributes["TEXCOORD_0"] = floats(&source.uvs, document)?;
    }
    if !source.colors.is_empty() {
        let colors: Vec<_> = source.colors.iter().copied().map(Vec4::saturate).collect();
        attributes["COLOR_0"] = floats(&colors, document)?;
    }
    Ok(attributes)
}

/// The accessor of an attribute that is a vector of `f32`.
fn floats<T: Pod>(vectors: &[T], document: &mut Document) -> Result<Value, SaveError> {
    let width = size_of::<T>() / size_of::<f32>();
    Ok(document.accessor::<f32>(cast_slice(vectors), width, Use::Vertices)?.into())
}

fn bound(accessor: usize, points: impl Iterator<Item = Vec3> + Clone, document: &mut Document) {
    let [min, max] = surface::extent(points);
    document.bound(accessor, min.as_ref(), max.as_ref());
}

fn add_weights(
    vertices: &[Vec<Influence>],
    attributes: &mut Value,
    document: &mut Document,
) -> Result<(), SaveError> {
    for set in 0..vertices.iter().map(Vec::len).max().unwrap_or(0).div_ceil(4) {
        let ranks = |own: &Vec<Influence>| {
            [0, 1, 2, 3].map(|rank| own.get(4 * set + rank).copied().unwrap_or_default())
        };
        let (joints, weights): (Vec<_>, Vec<_>) =
            vertices.iter().flat_map(ranks).map(|own| (own.index as u16, own.weight)).unzip();
        attributes[format!("JOINTS_{set}")] = document.accessor(&joints, 4, Use::Vertices)?.into();
        attributes[format!("WEIGHTS_{set}")] =
            document.accessor(&weights, 4, Use::Vertices)?.into();
    }
    Ok(())
}

fn morph_target(
    target: &MorphTarget,
    mesh: &Mesh,
    document: &mut Document,
) -> Result<Value, SaveError> {
    let moved = |part: fn(&MorphDelta) -> Vec3| {
        let all = target.deltas.iter().map(|delta| (delta.vertex, part(delta)));
        let mut moved: Vec<_> = all.filter(|&(_, vector)| vector != Vec3::ZERO).collect();
        moved.sort_by_key(|&(vertex, _)| vertex);
        moved
    };
    let count = mesh.positions.len();
    let positions = moved(|delta| delta.position);
    let accessor = displacements(&positions, count, document)?;
    let unmoved = (positions.len() < count).then_some(Vec3::ZERO);
    bound(accessor, positions.iter().map(|&(_, vector)| vector).chain(unmoved), document);

    let mut attributes = json!({"POSITION": accessor});
    let normals = moved(|delta| delta.normal);
    if !normals.is_empty() {
        attributes["NORMAL"] = displacements(&normals, count, document)?.into();
    }
    let tangents = moved(|delta| delta.tangent);
    if !tangents.is_empty() && !mesh.tangents.is_empty() {
        attributes["TANGENT"] = displacements(&tangents, count, document)?.into();
    }
    Ok(attributes)
}

/// An accessor of `count` vectors that are zero but for `moved`. It is sparse if that is smaller.
fn displacements(
    moved: &[(u32, Vec3)],
    count: usize,
    document: &mut Document,
) -> Result<usize, SaveError> {
    if size_of_val(moved) >= count * size_of::<Vec3>() {
        let mut dense = vec![Vec3::ZERO; count];
        moved.iter().for_each(|&(vertex, vector)| dense[vertex as usize] = vector);
        return document.accessor::<f32>(cast_slice(&dense), 3, Use::Vertices);
    }
    let mut accessor = describe::<f32>(count, 3);
    if !moved.is_empty() {
        let (vertices, vectors): (Vec<u32>, Vec<Vec3>) = moved.iter().copied().unzip();
        let indices = document.view(cast_slice(&vertices), Use::Other)?;
        accessor["sparse"] = json!({
            "count": moved.len(),
            "indices": {"bufferView": indices, "componentType": u32::CODE},
            "values": {"bufferView": document.view(cast_slice(&vectors), Use::Other)?},
        });
    }
    Ok(document.push("accessors", accessor))
}
