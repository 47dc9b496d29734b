//! A mesh record, and what it points to.

use std::ops::Range;

use glam::Vec4;
use throng_rig::Model;
use throng_rig::model::{Influence, JointId, MaterialId, Mesh, Skin, SkinWeights, Subset};

use super::buffers::{IndexBuffer, VertexBuffer};
use super::{NAME_BYTES, NONE, Table, Tables, read_string};
use crate::Limit;
use crate::common::binary::Reader;
use crate::common::direct3d::attributes::{Attributes, Stream};
use crate::common::direct3d::element::Usage;
use crate::common::direct3d::reuse::Allowance;
use crate::common::{Context, Fault, Result};

const MOST_STREAMS: usize = 16;

/// The mesh, on no joint yet. Its skin is added to the model.
pub(super) fn read<'a>(
    reader: &mut Reader<'a>,
    tables: &Tables<'a>,
    model: &mut Model,
    allowance: &mut Allowance,
    cx: &mut Context,
) -> Result<Mesh> {
    let mut mesh = Mesh::new(read_string(reader, NAME_BYTES, cx)?, Vec::new(), Vec::new());
    let buffers = read_vertex_buffers(reader, &tables.vertex_buffers)?;
    let indices = IndexBuffer::read(tables.index_buffers.follow(reader, "an index buffer")?)?;
    let (subsets, bones) = (reader.u32("a subset count")?, reader.u32("an influence count")?);
    reader.bytes(28, "a bounding box")?;
    let subsets = Table::read(reader, subsets.into(), 4, "subset indices")?;
    let bones = Table::read(reader, bones.into(), 4, "frame indices")?;

    allowance.spend(subsets.bytes())?;
    for entry in subsets.records() {
        let subset = &mut tables.subsets.follow(&mut entry?, "a subset index")?;
        let material = read_material(subset, tables.materials.count)?;
        let start = mesh.indices.len() as u32;
        mesh.indices
            .extend(indices.triangles(subset, buffers[0].len(), allowance, cx)?.as_flattened());
        let range = start..mesh.indices.len() as u32;
        mesh.subsets.extend((!range.is_empty()).then(|| Subset::new(range, material)));
    }

    // Meshes may share a buffer, so each takes only the part that it draws.
    let Some(used) = rebase(&mut mesh.indices) else { return Ok(mesh) };
    cx.claim(Limit::Vertices, used.len())?;
    let mut attributes = Attributes::default();
    let mut streams = Vec::new();
    for buffer in &buffers {
        let stream = buffer.stream(used.clone(), allowance)?;
        attributes.fill_from(&stream).map_err(|fault| fault.at(buffer.place()))?;
        streams.push(stream);
    }
    attributes.complete(&mut mesh, &model.materials);

    // Rigid meshes have influence tables too, so it is the vertices that tell.
    let frames = tables.frames.count;
    if frames > 0
        && let Some(influences) =
            read_influences(&streams, if bones.count > 0 { bones.count } else { frames })
                .map_err(|fault| fault.at(buffers[0].place()))?
    {
        let joints = read_joints(&bones, frames, allowance)?;
        mesh.skinning =
            Some(SkinWeights::new(model.add_skin(Skin::at_rest(joints)), 4, influences));
    }
    Ok(mesh)
}

/// The buffer with the positions, then any that add to it.
fn read_vertex_buffers<'a>(
    reader: &mut Reader<'a>,
    table: &Table<'a>,
) -> Result<Vec<VertexBuffer<'a>>> {
    let [count, ..] = reader.array::<4>("a count of vertex buffers")?;
    let header = table.follow(reader, "a vertex buffer")?;
    let mut buffers = vec![VertexBuffer::read(header.clone())?];
    if !buffers[0].has_positions() {
        return Err(header.malformed("a vertex declaration with a position", "none"));
    }
    for slot in 1..MOST_STREAMS {
        let index = reader.u32("a vertex buffer")? as usize;
        // Some exporters count the buffers of the meshes before, so what does not fit is no error.
        if slot < count.into() && index < table.count {
            let buffer = VertexBuffer::read(table.record(index)?)?;
            if buffer.len() == buffers[0].len() && !buffer.has_positions() {
                buffers.push(buffer);
            }
        }
    }
    Ok(buffers)
}

fn read_material(subset: &mut Reader, materials: usize) -> Result<Option<MaterialId>> {
    subset.bytes(NAME_BYTES, "a name")?;
    let place = subset.clone();
    let index =
        Some(subset.u32("a material index")?).filter(|&index| index != NONE && materials > 0);
    let checked = index.map(|index| place.below(index.into(), materials, "a material index"));
    Ok(checked.transpose()?.map(MaterialId::new))
}

/// Makes the indices count from the first vertex that they use, and returns the span of those.
fn rebase(indices: &mut [u32]) -> Option<Range<usize>> {
    let (first, last) = (*indices.iter().min()?, *indices.iter().max()?);
    indices.iter_mut().for_each(|index| *index -= first);
    Some(first as usize..last as usize + 1)
}

/// The frame for each bone index. Without a table, bone indices are frame indices.
fn read_joints(bones: &Table, frames: usize, allowance: &mut Allowance) -> Result<Vec<JointId>> {
    if bones.count == 0 {
        allowance.spend(4 * frames)?;
        return Ok((0..frames).map(JointId::new).collect());
    }
    allowance.spend(bones.bytes())?;
    bones.records().map(|entry| entry?.index(frames, "a frame index").map(JointId::new)).collect()
}

/// Four for each vertex, if the vertices have bone indices.
fn read_influences(streams: &[Stream], bones: usize) -> Result<Option<Vec<Influence>>> {
    let find = |usage| streams.iter().find_map(|stream| Some((stream, stream.encoding(usage)?)));
    let Some((indices, _)) = find(Usage::BlendIndices) else { return Ok(None) };
    let weights = find(Usage::BlendWeights);
    let stored = weights.map_or(0, |(_, encoding)| encoding.components());
    let mut weights =
        weights.into_iter().flat_map(|(stream, _)| stream.values(Usage::BlendWeights));

    let mut influences = Vec::new();
    for (vertex, indices) in indices.values(Usage::BlendIndices).enumerate() {
        let mut weights = weights.next().unwrap_or(Vec4::ZERO).to_array();
        if stored < 4 {
            // One more weight follows the stored ones, and makes their sum 1.
            weights[stored..].fill(0.0);
            weights[stored] = 1.0 - weights.iter().sum::<f32>();
        }
        for (index, weight) in indices.to_array().into_iter().zip(weights) {
            if !weight.is_finite() {
                return Err(Fault::malformed(format_args!("a weight for vertex {vertex}"), weight));
            }
            influences.push(if weight <= 0.0 {
                Influence::default()
            } else if (0.0..bones as f32).contains(&index) {
                Influence { index: index as u32, weight }
            } else {
                let expected = format!("a bone index below {bones} for vertex {vertex}");
                return Err(Fault::malformed(expected, index));
            });
        }
    }
    Ok(Some(influences))
}
