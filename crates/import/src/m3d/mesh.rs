//! The subset table, the vertices and the triangles.

use glam::Vec4;
use throng_rig::model::{Influence, MaterialId, Mesh, SkinId, SkinWeights, Subset};

use super::Header;
use super::words::Words;
use crate::Limit;
use crate::common::geometry::wind_with_normals;
use crate::common::{Context, Result};

/// Weights are printed to six or seven digits, so less than this is rounding.
const LEAST_WEIGHT: f32 = 1e-5;

pub(super) fn read(words: &mut Words, header: &Header, cx: &mut Context) -> Result<Mesh> {
    let mut mesh = Mesh::default();
    mesh.subsets = read_subsets(words, header, cx)?;

    words.banner("Vertices")?;
    let mut influences = Vec::new();
    for _ in 0..header.vertices {
        mesh.positions.push(words.field("Position")?.into());
        let tangent = Vec4::from(words.field("Tangent")?);
        mesh.tangents.push(tangent.with_w(if tangent.w < 0.0 { -1.0 } else { 1.0 }));
        mesh.normals.push(words.field("Normal")?.into());
        mesh.uvs.push(words.field("Tex-Coords")?.into());
        if header.bones > 0 {
            influences.extend(read_influences(words, header.bones)?);
        }
    }
    if header.bones > 0 {
        mesh.skinning = Some(SkinWeights::new(SkinId::new(0), 4, influences));
    }

    words.banner("Triangles")?;
    mesh.indices.reserve_exact(3 * header.triangles);
    for _ in 0..3 * header.triangles {
        mesh.indices.push(words.index(header.vertices, "a vertex index")? as u32);
    }
    wind_with_normals(&mut mesh);
    Ok(mesh)
}

/// There is a subset for each material, in the same order.
fn read_subsets(words: &mut Words, header: &Header, cx: &Context) -> Result<Vec<Subset>> {
    words.banner("SubsetTable")?;
    let mut subsets = Vec::with_capacity(header.materials);
    let mut drawn = 0;
    for material in 0..header.materials {
        // Indices count from the file's first vertex, whatever these say.
        for label in ["SubsetID", "VertexStart", "VertexCount"] {
            words.label(label)?;
            words.integer("a whole number")?;
        }
        words.label("FaceStart")?;
        let start = words.index(header.triangles + 1, "a first triangle")?;
        words.label("FaceCount")?;
        let count = words.index(header.triangles - start + 1, "a triangle count")?;
        drawn += count;
        cx.check(Limit::Triangles, drawn).map_err(|fault| words.here(fault))?;
        let indices = 3 * start as u32..3 * (start + count) as u32;
        subsets.push(Subset::new(indices, Some(MaterialId::new(material))));
    }
    Ok(subsets)
}

fn read_influences(words: &mut Words, bones: usize) -> Result<[Influence; 4]> {
    let [a, b, c, _] = words.field("BlendWeights")?;
    if a.min(b).min(c) < -LEAST_WEIGHT {
        return Err(words.malformed("a weight of at least 0", a.min(b).min(c)));
    }
    // The books' vertex has room for three weights, and their shader works out the last.
    let weights = [a, b, c, 1.0 - a - b - c];

    words.label("BlendIndices")?;
    let mut influences = [Influence::default(); 4];
    for (influence, weight) in influences.iter_mut().zip(weights) {
        if weight < LEAST_WEIGHT {
            words.integer("a bone index")?;
        } else {
            *influence = Influence { index: words.index(bones, "a bone index")? as u32, weight };
        }
    }
    Ok(influences)
}
