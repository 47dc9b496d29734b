//! From meshes to the streams of [`Geometry`].

mod bounds;
#[cfg(feature = "simplify")]
mod deviation;
mod frame;
mod morphs;
mod rest;
#[cfg(feature = "simplify")]
mod simplify;
mod streams;
mod surface;
mod tangents;
mod weights;

use glam::Vec3;

use self::bounds::EntryBoxes;
use self::morphs::MorphEncoder;
use self::rest::RestPalette;
use self::streams::{Encoder, align};
use self::surface::{Level, Surface};
use self::weights::Weights;
use super::skeleton::{self, Palette};
use super::{BakeError, BakeOptions, BakeWarning, ModelPart, VertexFormat};
use crate::baked::{
    BakedMesh, BakedSubset, Geometry, LEFT_HANDED, MIRRORED_AT_REST, Skeleton, Slot,
};
use crate::model::{Mesh, Model, Sides};

/// The most words of streams, and the most indices: 2 GiB of each, so byte offsets fit 32 bits.
const MAX_WORDS: usize = 1 << 29;

/// All of a rig that does not depend on its clips.
pub(super) struct Body {
    pub skeleton: Skeleton,
    pub geometry: Geometry,
    pub rest_bounds: [Vec3; 2],
    pub warnings: Vec<BakeWarning>,
}

/// Bakes the joints and meshes of a validated model.
pub(super) fn bake_body(model: &Model, options: &BakeOptions) -> Result<Body, BakeError> {
    let format = options.vertices;
    let mut warnings = Vec::new();
    let mut palette = Palette::new(model, skeleton::sort(model)?);
    let meshes = || model.meshes.iter();
    let weights: Vec<_> =
        meshes().map(|mesh| Weights::new(mesh, format, &mut palette, &mut warnings)).collect();
    let slots: Vec<_> = meshes().map(|mesh| palette.slot_of(mesh)).collect();
    let skeleton = palette.finish()?;
    let rest = RestPalette::new(&skeleton);
    let rest_bounds = rest.bounds(&model.meshes, &weights);

    let surface = |(mesh, weights)| Surface::new(mesh, rest.stretch(weights));
    let mut surfaces: Vec<_> = meshes().zip(&weights).map(surface).collect();
    #[cfg(feature = "simplify")]
    if options.lods == super::LodSource::Generated {
        let size = rest_bounds[0].distance(rest_bounds[1]);
        simplify::add_levels(&mut surfaces, &weights, &skeleton, size);
    }
    for (mesh, surface) in meshes().zip(&mut surfaces) {
        if mesh.tangents.is_empty() && !mesh.uvs.is_empty() {
            tangents::generate(surface);
        }
    }

    let mut writer = Writer {
        geometry: Geometry { lod_errors: lod_errors(&surfaces), bulge: 1.0, ..Geometry::default() },
        boxes: EntryBoxes::new(skeleton.entry_count()),
        model,
        rest: &rest,
        format,
    };
    for (index, surface) in surfaces.iter().enumerate() {
        writer.mesh(&model.meshes[index], surface, &weights[index], slots[index])?;
    }
    let geometry = Geometry { entry_bounds: writer.boxes.finish(), ..writer.geometry };
    Ok(Body { skeleton, geometry, rest_bounds, warnings })
}

/// At each level, the worst of any mesh at that level or a finer one.
fn lod_errors(surfaces: &[Surface]) -> Vec<f32> {
    let count = surfaces.iter().map(|surface| surface.levels.len()).max().unwrap_or(1);
    let worst = |level| {
        let levels = surfaces.iter().flat_map(|surface| surface.levels.iter().take(level + 1));
        levels.map(|level| level.error).fold(0.0, f32::max)
    };
    (0..count).map(worst).collect()
}

/// Appends meshes to a [`Geometry`].
struct Writer<'a> {
    geometry: Geometry,
    boxes: EntryBoxes,
    model: &'a Model,
    rest: &'a RestPalette,
    format: VertexFormat,
}

impl Writer<'_> {
    fn mesh(
        &mut self,
        mesh: &Mesh,
        surface: &Surface,
        weights: &Weights,
        slot: Slot,
    ) -> Result<(), BakeError> {
        let vertices = &surface.vertices;
        let encoder = Encoder::new(vertices, self.format);
        let mirrored: Vec<_> =
            vertices.iter().map(|vertex| self.rest.mirrors(weights.of(vertex.source))).collect();
        let width = weights.width();
        let words = &mut self.geometry.words;

        let vertex_address = align(words, 4);
        for (vertex, &mirrored) in vertices.iter().zip(&mirrored) {
            let flags = (u32::from(vertex.tangent.w < 0.0) * LEFT_HANDED)
                | (u32::from(mirrored) * MIRRORED_AT_REST);
            encoder.vertex(vertex, weights.of(vertex.source)[0].entry, flags, words);
        }
        let influence_address = align(words, 4);
        vertices.iter().for_each(|v| encoder.influences(weights.of(v.source), width, words));
        let color_address = (!mesh.colors.is_empty()).then(|| {
            let address = align(words, 4);
            vertices.iter().for_each(|v| encoder.color(mesh.colors[v.source as usize], words));
            address
        });

        let first_target = self.geometry.morph_targets.len() as u32;
        let mut morphs = MorphEncoder::new(mesh, vertices, self.format);
        for target in &mesh.morph_targets {
            self.geometry.morph_targets.push(morphs.target(target, words));
            check_size("words of vertices and morph targets", words)?;
        }
        align(words, 4);
        check_size("words of vertices and morph targets", words)?;
        for (vertex, &morph_scale) in vertices.iter().zip(&morphs.morph_scales) {
            let position = encoder.decoded(vertex.position);
            self.boxes.add_vertex(weights.of(vertex.source), position, morph_scale);
        }

        let mut lods: Vec<_> =
            surface.levels.iter().map(|level| self.level(level, &mirrored)).collect();
        lods.resize(self.geometry.lod_errors.len(), lods[lods.len() - 1].clone());
        check_size("indices", &self.geometry.indices)?;

        self.geometry.bulge = self.geometry.bulge.max(weights.bulge());
        self.geometry.meshes.push(BakedMesh {
            name: mesh.name.clone(),
            slot,
            vertex_count: vertices.len() as u32,
            influence_count: width as u32,
            vertex_address,
            influence_address,
            color_address,
            position_origin: encoder.positions.origin,
            position_step: encoder.positions.step,
            uv_origin: encoder.uvs.origin.truncate(),
            uv_step: encoder.uvs.step.truncate(),
            morph_targets: first_target..self.geometry.morph_targets.len() as u32,
            lods,
            entries: weights.entries(),
        });
        Ok(())
    }

    /// Turns over each triangle that has most of its vertices mirrored.
    fn level(&mut self, level: &Level, mirrored: &[bool]) -> Vec<BakedSubset> {
        let indices = &mut self.geometry.indices;
        let groups = level.groups.iter().filter(|group| !group.triangles.is_empty());
        let subsets = groups.map(|group| {
            let start = indices.len() as u32;
            for &[a, b, c] in &group.triangles {
                let votes = [a, b, c].into_iter().filter(|&index| mirrored[index as usize]).count();
                indices.extend(if votes >= 2 { [a, c, b] } else { [a, b, c] });
            }
            let material = group.material;
            let sides = material.map_or(Sides::Front, |id| self.model.materials[id.index()].sides);
            BakedSubset { indices: start..indices.len() as u32, material, sides }
        });
        subsets.collect()
    }
}

fn check_size(what: &'static str, list: &[u32]) -> Result<(), BakeError> {
    if list.len() <= MAX_WORDS {
        return Ok(());
    }
    Err(BakeError::TooMany { part: ModelPart::Model, what, count: list.len(), limit: MAX_WORDS })
}
