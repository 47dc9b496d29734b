use glam::{Vec2, Vec3};
use image::ImageFormat;
use throng_import::{Format, LoadErrorKind, LoadOptions, Location, Warning};

use crate::harness::*;

/// Two triangles of an 8 by 4 skin. They share an edge, but the first point lies on a seam.
/// Frame `n` is the square from 0 to 2 in x and y, at a z of `n` squared.
fn square(skin: Option<&str>, frames: &[&str]) -> Vec<u8> {
    let padded = |name: &str, length| {
        let mut field = [name.as_bytes(), b"\0"].concat();
        field.resize(length, 0xcc);
        field
    };
    let shorts = |shorts: &[u16]| shorts.iter().flat_map(|short| short.to_le_bytes()).collect();
    let frame = |(index, name): (usize, &&str)| {
        let scale_and_origin = [0.5, 0.25, 1.0, 0.0, 0.0, (index * index) as f32];
        let points = [0, 0, 0, 0, 0, 8, 0, 0, 4, 8, 0, 0, 4, 0, 0, 0];
        let header = scale_and_origin.map(f32::to_le_bytes);
        [header.as_flattened(), &padded(name, 16), &points].concat()
    };
    let tables: [Vec<u8>; 4] = [
        skin.map_or_else(Vec::new, |name| padded(name, 64)),
        shorts(&[0, 3, 0, 0, 7, 0, 7, 3, 1, 3]),
        shorts(&[0, 1, 2, 0, 1, 2, 0, 2, 3, 4, 2, 3]),
        frames.iter().enumerate().flat_map(frame).collect(),
    ];
    let mut header = vec![8, 8, 4, 56, skin.iter().len(), 4, 5, 2, 0, frames.len(), 68];
    for length in tables.iter().map(Vec::len).chain([0]) {
        header.push(header[header.len() - 1] + length);
    }
    let header = header.into_iter().flat_map(|field| (field as u32).to_le_bytes());
    b"IDP2".iter().copied().chain(header).chain(tables.concat()).collect()
}

const FRAMES: [&str; 7] = ["run1", "run2", "run3", "run4", "pain101", "pain201", "run9"];

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    vec![("square.md2", square(Some("models/square/red.pcx"), &FRAMES))]
}

#[test]
fn the_mesh_is_y_up_and_counter_clockwise_with_seams_split() {
    let loaded = load_alone("no extension", &square(None, &FRAMES)).unwrap();
    assert_eq!(loaded.format, Format::Md2);
    let mesh = &loaded.model.meshes[0];
    let corners: Vec<_> = mesh.indices[..3].iter().map(|&i| mesh.positions[i as usize]).collect();
    assert_eq!(corners, [Vec3::new(2.0, 0.0, -2.0), Vec3::new(0.0, 0.0, -2.0), Vec3::ZERO]);
    assert_eq!(mesh.normals, [Vec3::Y; 5]);
    assert_eq!(mesh.uvs[0], Vec2::new(7.5 / 8.0, 0.5 / 4.0));
}

#[test]
fn runs_of_frames_are_clips() {
    let model = load_alone("a.md2", &square(None, &FRAMES)).unwrap().model;
    let clips: Vec<_> = model.clips.iter().map(|clip| (&*clip.name, clip.duration)).collect();
    assert_eq!(clips, [("run", 0.3), ("pain", 0.1), ("run", 0.0)]);
}

#[test]
fn frames_are_tweened_two_at_a_time() {
    let model = load_alone("a.md2", &square(None, &FRAMES)).unwrap().model;
    let cases = [(0, 0.0, 0.0), (0, 0.125, 1.75), (0, 9.0, 9.0), (1, 0.05, 20.5), (2, 0.0, 36.0)];
    for (clip, time, height) in cases {
        let pose = pose_at(&model, clip, time);
        assert_at(posed_vertices(&model, &pose)[0], [2.0, height, -2.0]);
        assert!(pose.morph_weights[0].iter().filter(|&&weight| weight != 0.0).count() <= 2);
    }
    assert!(model.clips[0].morphs.iter().all(|track| track.weight.times.len() <= 3));
}

#[test]
fn the_skin_is_found_by_its_name_or_the_models() {
    let png = image_file(ImageFormat::Png);
    let named = Some("models/square/red.pcx");
    let cases = [(named, "red.pcx"), (named, "red.png"), (named, "a.png"), (None, "a2.png")];
    for (skin, path) in cases {
        let file = square(skin, &FRAMES);
        let loaded = load_with("a.md2", &file, &[(path, &png)], &LoadOptions::default()).unwrap();
        assert_eq!(loaded.warnings, [], "{path}");
        assert_eq!(loaded.model.images[0].name, path);
        assert!(loaded.model.meshes[0].subsets[0].material.is_some());
    }
    let missing = Warning::TextureMissing { name: "models/square/red.pcx".into() };
    assert_eq!(load_alone("a.md2", &square(named, &FRAMES)).unwrap().warnings, [missing]);
}

#[test]
fn a_pcx_skin_is_decoded() {
    let mut pcx = vec![0; 128];
    pcx[..12].copy_from_slice(&[0x0a, 5, 1, 8, 0, 0, 0, 0, 1, 0, 1, 0]);
    pcx[65..67].copy_from_slice(&[1, 2]);
    pcx.extend([0, 1, 2, 0xc1, 3, 0x0c]);
    pcx.extend(PIXELS.chunks(4).flat_map(|pixel| &pixel[..3]));
    pcx.extend([0; 3 * 252]);
    let file = square(None, &FRAMES);
    let loaded = load_with("a.md2", &file, &[("a.pcx", &pcx)], &LoadOptions::default()).unwrap();
    assert_eq!(loaded.model.images[0].rgba, PIXELS);
}

#[test]
fn faults_are_named_with_their_offset() {
    let patched = |offset: usize, bytes: &[u8]| {
        let mut file = square(None, &FRAMES);
        file[offset..][..bytes.len()].copy_from_slice(bytes);
        load_alone("a.md2", &file).unwrap_err()
    };
    let index = patched(88, &[4]).to_string();
    assert_eq!(index, "a.md2: offset 88: expected a vertex index below 4, found 4");
    assert!(patched(40, &[0, 0, 1]).to_string().contains("65536 frames, found room for only 7"));
    assert!(patched(40, &[0]).to_string().contains("at least one frame"));
    assert!(patched(24, &[5]).to_string().contains("a frame size that holds 5 vertices"));
    assert_eq!(patched(112, &f32::NAN.to_le_bytes()).location(), Some(&Location::Offset(112)));
    assert!(matches!(patched(4, &[15]).kind(), LoadErrorKind::Unsupported { .. }));
}
