//! SDKMESH: a square flag on a pole.

mod build;

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{Mat4, Vec2, Vec3, Vec4};
use image::ImageFormat;
use throng_import::{Format, Limit, LoadOptions, Warning};
use throng_rig::Model;
use throng_rig::model::{AlphaMode, Mesh};
use throng_rig::reference::Pose;

use self::build::{Column, File, NONE, animation, floats};
use crate::direct3d::*;
use crate::harness::*;

const WEIGHTS: u8 = 1;
const BONES: u8 = 2;
const NORMAL: u8 = 3;
const UV: u8 = 5;
const TANGENT: u8 = 6;
const BINORMAL: u8 = 7;
const COLOR: u8 = 10;

/// A unit square that faces +z, with the image upright on it, and `more` elements.
fn flag(more: &[Column]) -> File {
    let positions = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0];
    let usual = [
        floats(0, 2, &positions),
        floats(NORMAL, 2, &[0.0, 0.0, 1.0].repeat(4)),
        floats(UV, 1, &[0.0, 1.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0]),
    ];
    File {
        version: 101,
        // The first element of each usage counts.
        streams: vec![[more, &usual].concat()],
        index_bytes: 2,
        indices: vec![0, 2, 1, 1, 2, 3],
        subsets: vec![(0, 0, 6, 0)],
        influences: vec![2, 1],
        frames: vec![
            ("Cloth", 0, 1, shift(0.0, 3.0, 0.0)),
            ("Pole", NONE, NONE, Mat4::from_scale(Vec3::splat(2.0))),
            ("Tip", 0, 1, shift(0.5, 0.0, 0.0)),
        ],
        colors: [0.0; 17],
    }
}

/// The right edge is on "Tip", but for a fifth of its top corner.
fn skinned() -> File {
    let weights = [[255, 0, 0, 0], [255, 0, 0, 0], [255, 0, 0, 0], [204, 51, 0, 0]];
    let bones = [[1, 9, 9, 9], [0; 4], [1; 4], [0, 1, 0, 0]];
    flag(&[(WEIGHTS, 8, weights.concat()), (BONES, 5, bones.concat())])
}

fn wave() -> Vec<u8> {
    let still = [0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0];
    let turned = [0.5, 0.0, 0.0, 0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2, 1.0, 1.0, 1.0];
    animation(4, &[("Absent", &[still; 3]), ("Tip", &[still, still, turned])])
}

fn model_of(file: &File) -> Model {
    let png = image_file(ImageFormat::Png);
    let files = [("cloth.png", &*png), ("weave.png", &*png)];
    let loaded = load_with("flag", &file.write(), &files, &LoadOptions::default()).unwrap();
    assert_eq!(loaded.format, Format::Sdkmesh);
    loaded.model
}

fn mesh_of(file: &File) -> Mesh {
    model_of(file).meshes.remove(0)
}

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let strip = File { version: 200, index_bytes: 4, subsets: vec![(1, 0, 6, 0)], ..flag(&[]) };
    vec![
        ("skinned.sdkmesh", skinned().write()),
        ("strip.sdkmesh", strip.write()),
        ("wave.sdkmesh_anim", wave()),
    ]
}

#[test]
fn a_rigid_mesh_hangs_on_the_first_frame_that_names_it() {
    let model = model_of(&flag(&[]));
    assert_eq!(model.meshes.len(), 1);
    assert_faces(&model.meshes[0], Vec3::Z);
    assert_at(posed_vertices(&model, &Pose::rest(&model).unwrap())[3], [2.0, 8.0, 0.0]);
}

#[test]
fn bone_indices_go_through_the_influence_table() {
    let by_floats = flag(&[
        floats(WEIGHTS, 0, &[1.0, 1.0, 1.0, 0.8]),
        (BONES, 4, [[1, 0, 0, 0], [2, 0, 0, 0], [1, 0, 0, 0], [2, 1, 0, 0]].concat()),
    ]);
    for file in [skinned(), File { influences: Vec::new(), ..by_floats }] {
        let model = model_of(&file);
        let mut pose = Pose::rest(&model).unwrap();
        assert_at(posed_vertices(&model, &pose)[3], [1.0, 1.0, 0.0]);
        pose.joint_to_parent[2].translation.z = 5.0;
        let heights: Vec<_> = posed_vertices(&model, &pose).iter().map(|v| v.z.round()).collect();
        assert_eq!(heights, [0.0, 10.0, 0.0, 8.0]);
    }
}

#[test]
fn an_animation_is_a_clip_on_loose_joints() {
    let loaded = load_alone("wave", &wave()).unwrap();
    let model = loaded.model;
    assert_eq!((loaded.format, model.clips[0].duration), (Format::SdkmeshAnim, 0.5));
    assert!(model.joints.iter().all(|joint| joint.parent.is_none()));
    let tip = |time| point_on(&model, &pose_at(&model, 0, time), "Tip", Vec3::X);
    assert_at(tip(0.25), [1.5, 0.0, 0.0]);
    assert_at(tip(0.375), [0.5 + FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0]);
}

#[test]
fn the_last_track_of_a_name_counts() {
    let at = |x: f32| [[x, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0]];
    let file = animation(30, &[("Head", &at(1.0)), ("Neck", &at(2.0)), ("head", &at(3.0))]);
    let model = load_alone("twice.sdkmesh_anim", &file).unwrap().model;
    assert_eq!(model.joints.len(), 2);
    assert_at(point_on(&model, &pose_at(&model, 0, 0.0), "Head", Vec3::ZERO), [3.0, 0.0, 0.0]);
}

#[test]
fn every_type_of_element_is_decoded() {
    let shorts = |values: &[u16]| Bytes::default().u16s(values).0.clone();
    let packed = |bits: u32| bits.to_le_bytes().to_vec();
    let as_uv = [
        (0, 1.5_f32.to_le_bytes().to_vec(), [1.5, 0.0]),
        (3, floats(0, 0, &[1.5, -2.0, 3.0, 4.0]).2, [1.5, -2.0]),
        (4, vec![0, 51, 255, 0], [1.0, 0.2]),
        (5, vec![7, 200, 0, 0], [7.0, 200.0]),
        (6, shorts(&[300, 0xfffe]), [300.0, -2.0]),
        (7, shorts(&[300, 0xfffe, 0, 0]), [300.0, -2.0]),
        (8, vec![51, 255, 0, 0], [0.2, 1.0]),
        (9, shorts(&[0x7fff, 0x8000]), [1.0, -1.0]),
        (10, shorts(&[0x8001, 0, 0, 0]), [-1.0, 0.0]),
        (11, shorts(&[0xffff, 0x3333]), [1.0, 0.2]),
        (12, shorts(&[0x3333, 0xffff, 0, 0]), [0.2, 1.0]),
        (13, packed(1000 | 3 << 10), [1000.0, 3.0]),
        (14, packed(511 | 513 << 10), [1.0, -1.0]),
        (15, shorts(&[0x3800, 0xc000]), [0.5, -2.0]),
        (16, shorts(&[0x3e00, 0x3400, 0, 0]), [1.5, 0.25]),
        (56, packed(1023 << 10), [0.0, 1.0]),
        (58, packed(0x3e0 | 0x380 << 11), [1.5, 0.5]),
        (63, vec![127, 0x81, 0, 0], [1.0, -1.0]),
    ];
    for (code, bytes, uv) in as_uv {
        let mesh = mesh_of(&flag(&[(UV, code, bytes.repeat(4))]));
        assert_eq!(mesh.uvs, [Vec2::from(uv); 4], "type {code}");
    }
    let towards_minus_z = [
        (8, vec![128, 128, 0, 0]),
        (14, packed(513 << 20)),
        (56, packed(512 | 512 << 10)),
        (58, packed(0x380 | 0x380 << 11)),
    ];
    for (code, bytes) in towards_minus_z {
        let normal = mesh_of(&flag(&[(NORMAL, code, bytes.repeat(4))])).normals[0];
        assert!(normal.abs_diff_eq(Vec3::NEG_Z, 0.01), "type {code}: {normal}");
    }
}

#[test]
fn a_second_stream_adds_its_elements() {
    let mut file = flag(&[]);
    file.streams.push(vec![(COLOR, 4, [255, 0, 0, 51].repeat(4))]);
    assert_eq!(mesh_of(&file).colors, [Vec4::new(0.0, 0.0, 1.0, 0.2); 4]);
}

#[test]
fn strips_and_adjacency_become_triangles() {
    let drawings: [(_, _, &[u32]); 5] = [
        (1, 2, &[0, 1, 2, 3]),
        (1, 2, &[0, 1, 2, 2, 2, 2, 2, 1, 3]),
        (1, 4, &[0, 1, 2, NONE, 2, 1, 3]),
        (5, 4, &[0, 3, 1, 3, 2, 3, 2, 0, 1, 0, 3, 0]),
        (6, 2, &[0, 0, 1, 0, 2, 0, 3, 0]),
    ];
    for (primitive, index_bytes, indices) in drawings {
        let indices = indices.to_vec();
        let subsets = vec![(primitive, 0, indices.len(), 0)];
        let mesh = mesh_of(&File { index_bytes, indices, subsets, ..flag(&[]) });
        assert_eq!(mesh.indices.len(), 6);
        assert_faces(&mesh, Vec3::Z);
    }
}

#[test]
fn indices_count_from_the_subsets_first_vertex() {
    let file = File { subsets: vec![(2, 0, 2, 0), (0, 0, 3, 1)], ..flag(&[]) };
    let loaded = load_alone("a.sdkmesh", &file.write()).unwrap();
    assert_eq!(loaded.model.meshes[0].positions, [Vec3::X, Vec3::Y, Vec3::X + Vec3::Y]);
    assert!(loaded.warnings.contains(&Warning::Ignored { what: "points and lines".into() }));
}

#[test]
fn green_runs_down_the_image_unless_a_binormal_says_otherwise() {
    let all = |usage, direction: [f32; 3]| floats(usage, 2, &direction.repeat(4));
    let (right, up) = (all(TANGENT, [1.0, 0.0, 0.0]), all(BINORMAL, [0.0, 1.0, 0.0]));
    let astray = all(TANGENT, [-0.6, 0.8, 0.0]);
    let cases = [
        (vec![], -1.0),
        (vec![right.clone()], -1.0),
        (vec![right, up.clone()], 1.0),
        (vec![astray, up], -1.0),
    ];
    for (columns, hand) in cases {
        assert_eq!(mesh_of(&flag(&columns)).tangents, [Vec3::X.extend(hand); 4]);
    }
}

#[test]
fn both_versions_materials_are_read() {
    let material = |version, first: [f32; 4]| {
        let mut colors = [0.0; 17];
        colors[..4].copy_from_slice(&first);
        let material = model_of(&File { version, colors, ..flag(&[]) }).materials.remove(0);
        assert!(material.base_color_texture.and(material.normal_texture).is_some());
        (material.base_color, material.alpha)
    };
    assert_eq!(material(101, [0.0; 4]), (Vec4::ONE, AlphaMode::Opaque));
    assert_eq!(material(101, [1.0, 0.0, 0.0, 0.0]), (Vec4::X + Vec4::W, AlphaMode::Opaque));
    assert_eq!(material(200, [0.5, 0.0, 0.0, 0.0]), (Vec3::ONE.extend(0.5), AlphaMode::Blend));
}

#[test]
fn faults_are_named_with_their_offset() {
    let drawing = |subset| File { subsets: vec![subset], ..flag(&[]) };
    let framed =
        |mesh, parent| File { frames: vec![("a", mesh, parent, Mat4::IDENTITY)], ..flag(&[]) };
    let repeated =
        File { subsets: vec![(0, 0, 6000, 0); 100], indices: vec![0; 6000], ..flag(&[]) };
    let faults = [
        (File { version: 7, ..flag(&[]) }, "the SDKMESH version 101 or 200, found 7"),
        (drawing((0, 3, 6, 0)), "an index count below 4, found 6"),
        (drawing((0, usize::MAX, 6, 0)), "a first index below 7"),
        (drawing((0, 0, 6, 1)), "a vertex index below 3, found 3"),
        (drawing((9, 0, 6, 0)), "subdivision patches is not supported"),
        (framed(1, NONE), "a mesh index below 1, found 1"),
        (framed(0, 0), "\"a\" is its own ancestor"),
        (File { influences: vec![0], ..skinned() }, "a bone index below 1 for vertex 0, found 1"),
        (File { influences: vec![0, 3], ..skinned() }, "a frame index below 3, found 3"),
        (flag(&[floats(0, 2, &[f32::NAN; 12])]), "a position for vertex 0"),
        (flag(&[(UV, 40, vec![0; 16])]), "the type of a vertex element, found 40"),
        (
            File { streams: vec![vec![(0, 2, vec![0; 16])]], ..flag(&[]) },
            "at least 12 bytes, found 4",
        ),
        (File { streams: vec![vec![(UV, 0, vec![0; 16])]], ..flag(&[]) }, "with a position"),
        (repeated, "at most 16 times over"),
    ];
    for (file, reason) in faults {
        let error = refusal("a.sdkmesh", file.write());
        assert!(error.starts_with("offset ") && error.contains(reason), "{error}");
    }
    assert!(refusal("a.sdkmesh", [0, 0, 0, 101, 1]).contains("big-endian"));
    assert_every_truncation_is_refused("a.sdkmesh", &skinned().write());
}

#[test]
fn an_animations_faults_are_named() {
    let faults = [
        (8, 1, "absolute transforms is not supported"),
        (12, NONE, "expected 4294967295 tracks, found room for only 4"),
        (16, NONE, "expected 4294967295 keys"),
        (16, 0, "offset 16: expected a key count above 0"),
        (20, 0, "offset 20: expected a frame rate above 0"),
        (264, f32::NAN.to_bits(), "offset 264: expected a translation, found NaN"),
    ];
    for (offset, word, reason) in faults {
        let mut file = wave();
        file[offset..][..4].copy_from_slice(&word.to_le_bytes());
        let error = refusal("a.sdkmesh_anim", file);
        assert!(error.contains(reason), "{error}");
    }
    assert_every_truncation_is_refused("a.sdkmesh_anim", &wave());
}

#[test]
fn limits_are_kept() {
    let amounts = [(Limit::Vertices, 4), (Limit::Triangles, 2), (Limit::Joints, 3)];
    assert_needs("a.sdkmesh", &skinned().write(), &amounts);
    assert_needs("a.sdkmesh_anim", &wave(), &[(Limit::Joints, 2), (Limit::Keys, 18)]);
}
