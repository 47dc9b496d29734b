//! Quake II's MD2: one mesh, stored whole for every frame. Each frame becomes a morph target.

mod file;

use std::collections::HashMap;

use glam::{Vec3, Vec4};
use throng_rig::model::{
    Clip, ImageId, Material, Mesh, MorphDelta, MorphTarget, MorphTrack, Subset, Texture, Track,
};
use throng_rig::{MeshId, Model};

use self::file::{File, Frame};
use crate::common::{Context, Result, file_stem};
use crate::{Limit, Warning};

/// The rate of the game's clock. The file does not store one.
const FRAMES_PER_SECOND: f32 = 10.0;

pub(crate) fn read(bytes: &[u8], cx: &mut Context) -> Result<Model> {
    let file = File::parse(bytes, cx)?;
    let mut model = Model::new();
    let mut mesh = mesh(&file, cx)?;
    if let Some(image) = skin(&file.skins, cx) {
        let mut material = Material::new("skin", Vec4::ONE);
        material.base_color_texture = Some(Texture::new(image));
        let material = model.add_material(material);
        mesh.subsets.push(Subset::new(0..mesh.indices.len() as u32, Some(material)));
    }
    let mesh = model.add_mesh(mesh);
    model.clips = clips(&file.frames, mesh);
    Ok(model)
}

/// The first frame, with every frame as an offset from it.
fn mesh(file: &File, cx: &mut Context) -> Result<Mesh> {
    let mut mesh = Mesh::new(cx.model_stem(), Vec::new(), Vec::new());
    // A point of the file becomes a vertex for each place that it has on the skin.
    let mut points = Vec::new();
    let mut vertices = HashMap::new();
    for &corner in file.triangles.as_flattened() {
        mesh.indices.push(*vertices.entry(corner).or_insert_with(|| {
            points.push(corner.point);
            mesh.uvs.extend(file.uvs.get(corner.uv));
            points.len() as u32 - 1
        }));
    }
    cx.claim(Limit::Vertices, points.len())?;
    let per_frame = points.len().max(file.triangles.len()) * size_of::<MorphDelta>();
    cx.claim(Limit::Bytes, per_frame.saturating_mul(file.frames.len()))?;

    for (index, frame) in file.frames.iter().enumerate() {
        let normals = smooth_normals(file, frame);
        if index == 0 {
            mesh.positions = points.iter().map(|&point| frame.points[point]).collect();
            mesh.normals = points.iter().map(|&point| normals[point]).collect();
        }
        let deltas = points.iter().enumerate().map(|(vertex, &point)| MorphDelta {
            vertex: vertex as u32,
            position: frame.points[point] - mesh.positions[vertex],
            normal: normals[point] - mesh.normals[vertex],
            tangent: Vec3::ZERO,
        });
        let moved = deltas.filter(|delta| [delta.position, delta.normal] != [Vec3::ZERO; 2]);
        mesh.morph_targets.push(MorphTarget::new(&frame.name, moved.collect()));
    }
    Ok(mesh)
}

/// A normal for each point. These are finer than the file's, which pick from 162 directions.
fn smooth_normals(file: &File, frame: &Frame) -> Vec<Vec3> {
    let mut normals = vec![Vec3::ZERO; frame.points.len()];
    for triangle in &file.triangles {
        let [a, b, c] = triangle.map(|corner| frame.points[corner.point]);
        let normal = (b - a).cross(c - a);
        triangle.iter().for_each(|corner| normals[corner.point] += normal);
    }
    normals.into_iter().map(|normal| normal.normalize_or(Vec3::Y)).collect()
}

/// A clip for each run of frames that are named alike but for their last digits.
fn clips(frames: &[Frame], mesh: MeshId) -> Vec<Clip> {
    fn action(frame: &Frame) -> &str {
        frame.name.trim_end_matches(|letter: char| letter.is_ascii_digit())
    }
    let seconds = |frame: usize| frame as f32 / FRAMES_PER_SECOND;

    let mut targets = 0..;
    let clip = |run: &[Frame]| {
        let last = run.len() - 1;
        let mut clip = Clip::new(action(&run[0]), seconds(last));
        for (frame, target) in (0..=last).zip(&mut targets) {
            // A frame has weight only between its neighbours, so two at most are ever active.
            let near = frame.saturating_sub(1)..=last.min(frame + 1);
            let weight = Track::linear(near.map(|key| (seconds(key), f32::from(key == frame))));
            clip.morphs.push(MorphTrack::new(mesh, target, weight));
        }
        clip
    };
    frames.chunk_by(|a, b| action(a) == action(b)).map(clip).collect()
}

/// The first skin that the file names. Skins are often converted or left unnamed, so failing
/// that: an image named like it, or like the model, with or without a number.
fn skin(named: &[String], cx: &mut Context) -> Option<ImageId> {
    const EXTENSIONS: [&str; 6] = ["png", "tga", "jpg", "bmp", "dds", "pcx"];

    let named = named.iter().find(|name| !name.is_empty());
    let model = cx.model_stem();
    let stems = (named.map(|name| file_stem(name).to_owned()).into_iter())
        .chain([model.to_owned(), "skin".to_owned()])
        .chain((0..10).map(|number| format!("{model}{number}")));
    let guesses = stems.flat_map(|stem| EXTENSIONS.map(|extension| format!("{stem}.{extension}")));
    match named.cloned().into_iter().chain(guesses).find(|name| cx.has_image_file(name)) {
        Some(found) => cx.image_file(&found),
        None if named.is_some() || cx.skips_textures() => cx.image_file(named?),
        None => {
            cx.warn(Warning::TextureMissing { name: format!("{model}.png") });
            None
        }
    }
}
