//! MikkTSpace tangents (Mikkelsen 2008), the ones that normal maps are baked against.

use std::collections::HashMap;

use glam::Vec4;

use super::surface::{Surface, Vertex, usable_tangent};

/// MikkTSpace recurses around each vertex and compares all pairs of its triangles. Fans larger
/// than this are given to it in pieces.
const MAX_FAN: usize = 128;

/// Replaces the tangents, copying each vertex whose corners need different ones.
pub(super) fn generate(surface: &mut Surface) {
    let Surface { vertices, levels, .. } = surface;
    let Some((full, coarser)) = levels.split_first_mut() else { return };
    let triangles: Vec<_> = full.triangles_mut().map(|triangle| *triangle).collect();
    let tangents = corner_tangents(vertices, &triangles);

    let mut assigned = vec![false; vertices.len()];
    let mut other_hand = vec![None; vertices.len()];
    let mut copies = HashMap::new();
    for (index, tangent) in full.triangles_mut().flatten().zip(tangents.as_flattened()) {
        let source = *index as usize;
        let Some(tangent) = tangent.map(|found| usable_tangent(found, vertices[source].normal))
        else {
            continue;
        };
        if !std::mem::replace(&mut assigned[source], true) {
            vertices[source].tangent = tangent;
        } else if !vertices[source].tangent.abs_diff_eq(tangent, 1e-4) {
            let key = (source, tangent.to_array().map(f32::to_bits));
            *index = *copies.entry(key).or_insert_with(|| {
                vertices.push(Vertex { tangent, ..vertices[source] });
                vertices.len() as u32 - 1
            });
            if tangent.w != vertices[source].tangent.w {
                other_hand[source] = Some(*index);
            }
        }
    }

    // A coarser triangle takes the copy from its own side of a mirror seam.
    for triangle in coarser.iter_mut().flat_map(|level| level.triangles_mut()) {
        let [a, b, c] = triangle.map(|index| vertices[index as usize].uv);
        let hand = -(b - a).perp_dot(c - a);
        for index in triangle {
            if vertices[*index as usize].tangent.w * hand < 0.0 {
                *index = other_hand[*index as usize].unwrap_or(*index);
            }
        }
    }
}

fn corner_tangents(vertices: &[Vertex], triangles: &[[u32; 3]]) -> Vec<[Option<Vec4>; 3]> {
    // MikkTSpace joins vertices by value, whatever their indices.
    let mut first_alike = HashMap::new();
    let welded: Vec<usize> = (vertices.iter().enumerate())
        .map(|(index, Vertex { position: p, normal: n, uv, .. })| {
            let value = [p.x, p.y, p.z, n.x, n.y, n.z, uv.x, uv.y];
            *first_alike.entry(value.map(|number| (number + 0.0).to_bits())).or_insert(index)
        })
        .collect();
    let mut fans = vec![0; vertices.len()];
    triangles.as_flattened().iter().for_each(|&index| fans[welded[index as usize]] += 1);

    // It would search the whole mesh for each collapsed triangle, and nobody sees those.
    let is_collapsed = |face: usize| {
        let [a, b, c] = triangles[face].map(|index| vertices[index as usize].position);
        a == b || b == c || c == a
    };
    let (crowded, ordinary): (Vec<usize>, Vec<usize>) = (0..triangles.len())
        .filter(|&face| !is_collapsed(face))
        .partition(|&face| triangles[face].iter().any(|&i| fans[welded[i as usize]] > MAX_FAN));

    let mut tangents = vec![[None; 3]; triangles.len()];
    for faces in crowded.chunks(MAX_FAN).chain([&*ordinary]).filter(|faces| !faces.is_empty()) {
        let mut batch = Batch { vertices, triangles, faces, tangents: &mut tangents };
        // A corner that gets no tangent keeps its vertex's, so a failure needs nothing more.
        let _ = bevy_mikktspace::generate_tangents(&mut batch);
    }
    tangents
}

/// Some of a mesh's triangles, as MikkTSpace reads them.
struct Batch<'a> {
    vertices: &'a [Vertex],
    triangles: &'a [[u32; 3]],
    faces: &'a [usize],
    tangents: &'a mut [[Option<Vec4>; 3]],
}

impl Batch<'_> {
    fn vertex(&self, face: usize, corner: usize) -> &Vertex {
        &self.vertices[self.triangles[self.faces[face]][corner] as usize]
    }
}

impl bevy_mikktspace::Geometry for Batch<'_> {
    fn num_faces(&self) -> usize {
        self.faces.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.vertex(face, corner).position.into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.vertex(face, corner).normal.into()
    }

    /// Our v runs down the image, and the bitangent runs up it.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let uv = self.vertex(face, corner).uv;
        [uv.x, -uv.y]
    }

    fn set_tangent(
        &mut self,
        space: Option<bevy_mikktspace::TangentSpace>,
        face: usize,
        corner: usize,
    ) {
        self.tangents[self.faces[face]][corner] = space.map(|space| space.tangent_encoded().into());
    }
}
