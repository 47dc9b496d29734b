//! CMO: a triangle on an arm of two bones.

use std::f32::consts::{FRAC_PI_2, SQRT_2};

use glam::{Mat4, Vec2, Vec3, Vec4};
use image::ImageFormat;
use throng_import::{Format, Limit, LoadOptions, Warning};
use throng_rig::reference::Pose;
use throng_rig::{MeshId, Model};

use crate::direct3d::*;
use crate::harness::*;

/// A bone, a time and a matrix.
type Key = (u32, f32, Mat4);

#[derive(Clone)]
struct Part {
    /// Material, index buffer, vertex buffer, first index, triangles.
    submeshes: Vec<[u32; 5]>,
    indices: Vec<u16>,
    /// Name, parent, and place along x in the parent.
    bones: Vec<(&'static str, i32, f32)>,
    clips: Vec<(&'static str, Vec<Key>)>,
}

fn arm() -> Part {
    let elbow = shift(2.0, 0.0, 0.0);
    let bend = vec![(1, 1.0, elbow * Mat4::from_rotation_z(FRAC_PI_2)), (1, 0.0, elbow)];
    Part {
        submeshes: vec![[0, 0, 1, 3, 1]],
        indices: vec![9, 9, 9, 0, 2, 1],
        bones: vec![("Schulter", -1, 1.0), ("Ellbogen ä", 0, 2.0)],
        clips: vec![("Bend", bend), ("Lift", vec![(0, 0.5, shift(1.0, 5.0, 0.0))])],
    }
}

fn name(file: &mut Bytes, text: &str) {
    let units: Vec<u16> = text.encode_utf16().chain([0]).collect();
    file.count(units.len()).u16s(&units);
}

fn write_material(file: &mut Bytes) {
    name(file, "Skin");
    file.f32s(&[0.0; 4]).f32s(&[0.5, 1.0, 0.0, 0.25]).f32s(&[1.0; 4]).f32s(&[30.0]);
    file.f32s(&[0.0; 4]).matrix(shift(0.0, 1.0, 0.0) * Mat4::from_scale(Vec3::new(1.0, -1.0, 1.0)));
    ["phong.dgsl", "skin.png", "", "", "", "", "", "", ""].iter().for_each(|text| name(file, text));
}

/// Two vertex buffers of one triangle each. The second's tip is at (4, 0, 0), on bone 1.
fn write_vertices(file: &mut Bytes, is_skinned: bool) {
    file.count(2);
    for z in [7.0, 0.0] {
        file.count(3);
        for [x, y] in [[1.0, 0.0], [4.0, 0.0], [1.0, 1.0]] {
            file.f32s(&[x, y, z, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0]);
            file.raw(&[255, 0, 0, 255]).f32s(&[0.5, 0.25]);
        }
    }
    file.count(if is_skinned { 2 } else { 0 });
    for _ in 0..2 * usize::from(is_skinned) {
        file.count(3);
        for bone in [0, 1, 0] {
            file.u32s(&[bone, u32::MAX, 0, 0]).f32s(&[1.0, 0.0, 0.0, 0.0]);
        }
    }
}

fn write(parts: &[Part]) -> Vec<u8> {
    let mut file = Bytes::default();
    file.count(parts.len());
    for Part { submeshes, indices, bones, clips } in parts {
        name(&mut file, "Arm");
        write_material(file.count(1));
        file.raw(&[u8::from(!bones.is_empty())])
            .count(submeshes.len())
            .u32s(submeshes.as_flattened());
        file.count(1).count(indices.len()).u16s(indices);
        write_vertices(&mut file, !bones.is_empty());
        file.f32s(&[0.0; 10]);
        if bones.is_empty() {
            continue;
        }
        file.count(bones.len());
        let mut reach = 0.0;
        for &(text, parent, x) in bones {
            reach += x;
            name(&mut file, text);
            file.u32s(&[parent.cast_unsigned()]).matrix(shift(-reach, 0.0, 0.0));
            file.matrix(Mat4::ZERO).matrix(shift(x, 0.0, 0.0));
        }
        file.count(clips.len());
        for (text, keys) in clips {
            name(&mut file, text);
            file.f32s(&[0.0, 1.0]).count(keys.len());
            for &(bone, time, matrix) in keys {
                file.u32s(&[bone]).f32s(&[time]).matrix(matrix);
            }
        }
    }
    file.0
}

fn model_of(parts: &[Part]) -> Model {
    load_alone("a.cmo", &write(parts)).unwrap().model
}

/// The arm, with these matrices for its first bone a second apart.
fn keyed(matrices: &[Mat4]) -> Part {
    let keys = matrices.iter().enumerate().map(|(time, &matrix)| (0, time as f32, matrix));
    Part { clips: vec![("", keys.collect())], ..arm() }
}

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let rigid = Part { bones: Vec::new(), ..arm() };
    vec![("arm.cmo", write(&[arm()])), ("parts.cmo", write(&[rigid, arm(), arm()]))]
}

#[test]
fn matrix_keys_turn_the_bone_without_shrinking_it() {
    let model = model_of(&[arm()]);
    let clips: Vec<_> = model.clips.iter().map(|clip| (&*clip.name, clip.duration)).collect();
    assert_eq!(clips, [("Bend", 1.0), ("Lift", 1.0)]);
    let tip = |pose: Pose| posed_vertices(&model, &pose)[4];
    assert_at(tip(Pose::rest(&model).unwrap()), [4.0, 0.0, 0.0]);
    assert_at(tip(pose_at(&model, 0, 0.5)), [3.0 + SQRT_2 / 2.0, SQRT_2 / 2.0, 0.0]);
    assert_at(tip(pose_at(&model, 1, 0.0)), [4.0, 5.0, 0.0]);
    assert_eq!(model.joints[1].name, "Ellbogen ä");
}

#[test]
fn it_is_known_by_content_and_has_its_surface() {
    let files = [("skin.png", &*image_file(ImageFormat::Png))];
    let loaded = load_with("arm", &write(&[arm()]), &files, &LoadOptions::default()).unwrap();
    assert_eq!((loaded.format, loaded.warnings), (Format::Cmo, vec![]));
    let (mesh, material) = (&loaded.model.meshes[0], &loaded.model.materials[0]);
    assert_faces(mesh, Vec3::Z);
    assert_eq!(mesh.indices, [3, 4, 5]);
    assert_eq!(mesh.colors[0], Vec4::new(1.0, 0.0, 0.0, 1.0));
    assert!(material.base_color.abs_diff_eq(Vec4::new(MID_GREY, 1.0, 0.0, 0.25), 1e-5));
    let uv_to_image = material.base_color_texture.unwrap().uv_to_image;
    assert_eq!(uv_to_image.transform_point2(mesh.uvs[0]), Vec2::new(0.5, 0.75));
}

#[test]
fn meshes_share_a_skeleton_only_if_it_is_the_same() {
    let other = Part { clips: vec![("Lift", vec![(0, 2.0, shift(1.0, 0.0, 9.0))])], ..arm() };
    let model = model_of(&[arm(), other, arm()]);
    assert_eq!((model.joints.len(), model.clips.len(), model.clips[1].duration), (4, 2, 2.0));
    let pose = pose_at(&model, 1, 2.0);
    for (mesh, tip) in [[4.0, 5.0, 0.0], [4.0, 0.0, 9.0], [4.0, 5.0, 0.0]].into_iter().enumerate() {
        assert_at(pose.deform(&model, MeshId::new(mesh))[4].position, tip);
    }
}

#[test]
fn mirrors_and_collapses_do_not_spin_the_bone() {
    let scale = |x, y, z| Mat4::from_scale(Vec3::new(x, y, z));
    let turn = Mat4::from_rotation_z(FRAC_PI_2);
    let halfway = [
        (vec![scale(1.0, 3.0, -1.0), scale(3.0, 1.0, -1.0)], 0.5, [2.0, 2.0, -1.0]),
        (vec![Mat4::IDENTITY, scale(1.0, -3.0, 1.0)], 0.5, [1.0, -1.0, 1.0]),
        (vec![Mat4::IDENTITY, scale(1.0, -3.0, 1.0), scale(1.0, -5.0, 1.0)], 1.5, [1.0, -4.0, 1.0]),
        (vec![scale(1.0, 1.0, -1.0), scale(1.0, 1.0, 3.0)], 0.5, [1.0, 1.0, 1.0]),
        (vec![turn, scale(0.0, 0.0, 0.0)], 0.5, [-0.5, 0.5, 0.5]),
        (vec![scale(0.0, 0.0, 0.0), turn], 0.5, [-0.5, 0.5, 0.5]),
    ];
    for (matrices, time, expected) in halfway {
        let model = model_of(&[keyed(&matrices)]);
        assert_at(point_on(&model, &pose_at(&model, 0, time), "Schulter", Vec3::ONE), expected);
    }
}

#[test]
fn shear_is_reported() {
    let sheared = Mat4::from_cols(Vec4::X, Vec4::X + Vec4::Y, Vec4::Z, Vec4::W);
    let warnings = load_alone("a.cmo", &write(&[keyed(&[sheared])])).unwrap().warnings;
    assert!(warnings.contains(&Warning::Shear { joint: "Schulter".into() }));
}

#[test]
fn faults_are_named_with_their_offset() {
    let drawing = |submesh| Part { submeshes: vec![submesh], ..arm() };
    let boned = |bones: &[_]| Part { bones: bones.to_vec(), clips: Vec::new(), ..arm() };
    let repeated =
        Part { submeshes: vec![[0, 0, 0, 0, 1000]; 1000], indices: vec![0; 3000], ..arm() };
    let faults = [
        (drawing([1, 0, 1, 3, 1]), "a material index below 1, found 1"),
        (drawing([0, 1, 1, 3, 1]), "an index buffer below 1, found 1"),
        (drawing([0, 0, 2, 3, 1]), "a vertex buffer below 2, found 2"),
        (drawing([0, 0, 1, 3, u32::MAX]), "a triangle count below 2, found 4294967295"),
        (drawing([0, 0, 1, 0, 1]), "a vertex index below 3, found 9"),
        (boned(&[("a", 1, 0.0), ("b", 0, 0.0)]), "is its own ancestor"),
        (boned(&[("a", -1, 0.0), ("b", 2, 0.0)]), "a parent index below 2, found 2"),
        (boned(&[("a", -1, 0.0)]), "a bone index below 1, found 1"),
        (keyed(&[Mat4::NAN]), "a matrix element, found NaN"),
        (repeated, "at most 16 times over"),
    ];
    for (part, reason) in faults {
        let error = refusal("a.cmo", write(&[part]));
        assert!(error.starts_with("offset ") && error.contains(reason), "{error}");
    }
    assert!(refusal("a.cmo", [0xff; 80]).contains("4294967295 meshes, found room for only 1"));
    assert_every_truncation_is_refused("a.cmo", &write(&[arm()]));
}

#[test]
fn limits_are_kept() {
    let amounts =
        [(Limit::Vertices, 6), (Limit::Triangles, 1), (Limit::Joints, 2), (Limit::Keys, 9)];
    assert_needs("a.cmo", &write(&[arm()]), &amounts);
}
