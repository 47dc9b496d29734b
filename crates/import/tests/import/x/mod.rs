//! DirectX .x: a flag on a pole, in a left-handed space.

mod encode;
mod meshes;

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{Vec2, Vec3, Vec4};
use image::ImageFormat;
use throng_import::{Limit, LoadOptions, Loaded};
use throng_rig::reference::Pose;

use self::encode::{binary, compressed};
use crate::direct3d::*;
use crate::harness::*;

/// The flag faces -z. Its far edge is skinned to "Tip", and the rest hangs on "Pole". Both clips
/// give "Tip" the quarter turn that takes the file's x to its -z.
const FLAG: &str = r#"xof 0303txt 0032
template Note { <01234567-89ab-cdef-0123-456789abcdef> DWORD value; [...] }
Note { 7; Note inner { "a}b"; { Pole } } }
AnimTicksPerSecond { 10; }
Frame Pole {
  FrameTransformMatrix { 1.0,0.0,0.0,0.0, 0.0,1.0,0.0,0.0, 0.0,0.0,1.0,0.0, 0.0,0.0,5.0,1.0;; }
  Frame Tip {
    FrameTransformMatrix { 1.0,0.0,0.0,0.0, 0.0,1.0,0.0,0.0, 0.0,0.0,1.0,0.0, 1.0,0.0,0.0,1.0;; }
  }
  Mesh Flag {
    4; 0.0;0.0;0.0;, 0.0;1.0;0.0;, 2.0;1.0;0.0;, 2.0;0.0;0.0;;
    1; 4;0,1,2,3;;
    MeshNormals { 1; 0.0;0.0;-1.0;; 1; 4;0,0,0,0;; }
    MeshTextureCoords { 4; 0.0;1.0;, 0.0;0.0;, 1.0;0.0;, 1.0;1.0;; }
    MeshMaterialList { 1; 1; 0;; { Cloth } }
    SkinWeights {
      "Tip"; 2; 2,3; 1.0,1.0;
      1.0,0.0,0.0,0.0, 0.0,1.0,0.0,0.0, 0.0,0.0,1.0,0.0, -1.0,0.0,0.0,1.0;;
    }
  }
}
Material Cloth {
  0.5;0.0;0.0;1.0;; 30.0; 1.0;1.0;1.0;; 0.0;0.5;0.0;;
  TextureFilename { "C:\\art\\cloth.png"; }
}
AnimationSet Parts {
  Animation {
    { Tip }
    AnimationKey { 0; 2; 20;4;0.707107,0.0,-0.707107,0.0;;, 0;4;1.0,0.0,0.0,0.0;;; }
    AnimationKey { 1; 1; 0;3;1.0,3.0,1.0;;; }
    AnimationKey { 2; 2; 0;3;1.0,0.0,0.0;;, 20;3;1.0,0.0,2.0;;; }
  }
}
AnimationSet Matrices {
  Animation {
    AnimationKey {
      4; 2;
      0;16;1.0,0.0,0.0,0.0, 0.0,3.0,0.0,0.0, 0.0,0.0,1.0,0.0, 1.0,0.0,0.0,1.0;;,
      20;16;0.0,0.0,-1.0,0.0, 0.0,3.0,0.0,0.0, 1.0,0.0,0.0,0.0, 1.0,0.0,2.0,1.0;;;
    }
    { Tip }
  }
}"#;

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("text.x", FLAG.into()),
        ("single.x", binary(FLAG, 32)),
        ("double.x", binary(FLAG, 64)),
        ("compressed_text.x", compressed(FLAG.as_bytes(), 300)),
        ("compressed_binary.x", compressed(&binary(FLAG, 32), 300)),
        ("attributes.x", file(&meshes::with_raw_attributes()).into()),
    ]
}

fn file(objects: &str) -> String {
    format!("xof 0302txt 0064\n{objects}")
}

fn load(objects: &str) -> Loaded {
    load_alone("a.x", file(objects).as_bytes()).unwrap()
}

#[test]
fn both_kinds_of_key_pose_the_flag_with_z_negated() {
    let model = load_alone("a.x", FLAG.as_bytes()).unwrap().model;
    assert_at(posed_vertices(&model, &Pose::rest(&model).unwrap())[2], [2.0, 1.0, -5.0]);
    for (clip, name) in ["Parts", "Matrices"].into_iter().enumerate() {
        assert_eq!((&*model.clips[clip].name, model.clips[clip].duration), (name, 2.0));
        let halfway = posed_vertices(&model, &pose_at(&model, clip, 1.0));
        assert_at(halfway[1], [0.0, 1.0, -5.0]);
        assert_at(halfway[2], [1.0 + FRAC_1_SQRT_2, 3.0, -6.0 + FRAC_1_SQRT_2]);
    }
}

#[test]
fn the_flag_faces_its_normals_and_has_its_texture() {
    let files = [("cloth.png", &*image_file(ImageFormat::Png))];
    let loaded = load_with("a.x", FLAG.as_bytes(), &files, &LoadOptions::default()).unwrap();
    assert_eq!(loaded.warnings, []);
    let (mesh, material) = (&loaded.model.meshes[0], &loaded.model.materials[0]);
    assert_faces(mesh, Vec3::Z);
    assert_eq!((mesh.uvs[2], mesh.subsets[0].material.unwrap().index()), (Vec2::X, 0));
    assert!(material.base_color_texture.is_some());
    assert!(material.base_color.abs_diff_eq(Vec4::new(MID_GREY, MID_GREY, 0.0, 1.0), 1e-5));
    assert_eq!((material.emissive, material.roughness), (Vec3::ZERO, 0.5));

    let warnings = load_alone("a.x", FLAG.as_bytes()).unwrap().warnings;
    assert!(warnings[0].to_string().contains(r"C:\art\cloth.png"), "{warnings:?}");
}

#[test]
fn every_encoding_and_spelling_gives_the_same_model() {
    let clean = load_alone("a.x", FLAG.as_bytes()).unwrap().model;
    let spellings: [Vec<u8>; 5] = [
        format!("\u{feff}{FLAG}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        format!("\u{feff}\n{FLAG}\n}}").into(),
        FLAG.replace('\n', " // }\r\n\r\n# {\r\n").into(),
        FLAG.replace(' ', "\t").into(),
        FLAG.replace(" {", "{").replace(";;", ";").replace("Filename", "FileName").into(),
    ];
    for bytes in samples().into_iter().take(5).map(|sample| sample.1).chain(spellings) {
        assert_eq!(load_alone("A.X", &bytes).unwrap().model, clean);
    }
}

#[test]
fn each_set_has_the_tick_rate_before_it_or_else_the_first() {
    let set = "AnimationSet { Animation { { a } AnimationKey { 2; 1; 2400; 3; 0, 0, 0; } } }";
    let durations = |objects: String| -> Vec<f32> {
        load(&objects).model.clips.iter().map(|clip| clip.duration).collect()
    };
    assert_eq!(durations(set.into()), [0.5]);
    let rates =
        format!("{set} AnimTicksPerSecond {{ 24; }} {set} AnimTicksPerSecond {{ 30; }} {set}");
    assert_eq!(durations(rates), [100.0, 100.0, 80.0]);
}

#[test]
fn animations_alone_get_joints_and_sets_may_refer_to_them() {
    let animation = |name, x| {
        format!("Animation {name} {{ {{ Left Hand }} AnimationKey {{ 2; 1; 0; 3; {x}, 0, 1; }} }}")
    };
    let objects =
        format!("AnimationSet Wave {{ {{ b }} }} {} {}", animation("a", 4), animation("b", 7));
    let model = load(&objects).model;
    assert_eq!((model.joints.len(), &*model.clips[0].name, model.clips.len()), (1, "Wave", 2));
    for (clip, x) in [7.0, 4.0].into_iter().enumerate() {
        assert_at(
            point_on(&model, &pose_at(&model, clip, 0.0), "Left Hand", Vec3::ZERO),
            [x, 0.0, -1.0],
        );
    }
}

#[test]
fn names_that_lead_nowhere_are_reported() {
    let text = FLAG.replace("Frame Tip", "Frame Top").replace("Material Cloth", "Material Silk");
    let loaded = load_alone("a.x", text.as_bytes()).unwrap();
    let warnings = format!("{:?}", loaded.warnings);
    for expected in ["no material is named", "the skin weights of", "the keys of"] {
        assert!(warnings.contains(expected), "{warnings}");
    }
    assert_at(posed_vertices(&loaded.model, &pose_at(&loaded.model, 0, 2.0))[2], [2.0, 1.0, -5.0]);
}

#[test]
fn faults_are_named_with_their_line() {
    let edits = [
        ("0303txt", "0303tex", "expected a header such as"),
        ("AnimTicks", "two words AnimTicks", "expected a name of one word"),
        ("{ 10; }", "{ 0; }", "at least 1 tick per second, found 0"),
        ("5.0,1.0;;", "5.0,1.0,1.0;;", "expected an object or `}`, found \"1.0\""),
        ("5.0,1.0;;", "5,000000,1,000000;;", "a decimal comma"),
        ("4; 0.0;0.0;0.0;", "4000000000; 0.0;", "expected 4000000000 vertices, found room for"),
        ("2.0;1.0;0.0;", "1.#QNAN0;1.0;0.0;", "expected a coordinate, found \"1.#QNAN0\""),
        ("2.0;1.0;0.0;", "nan;1.0;0.0;", "expected a coordinate"),
        ("2.0;1.0;0.0;", "1e39;1.0;0.0;", "expected a coordinate"),
        ("4;0,1,2,3;", "4;0,1,2,4;", "a vertex index below 4, found 4"),
        ("4;0,1,2,3;", "4;0,1,2,-3;", "expected a vertex index, found \"-3\""),
        ("4;0,0,0,0;", "4;0,0,0,1;", "a normal index below 1, found 1"),
        ("4;0,0,0,0;", "3;0,0,0;", "a face of 4 normals, found 3"),
        ("1; 1; 0;;", "1; 1; 1;;", "a material index below 1, found 1"),
        ("2,3; 1.0,", "2,4; 1.0,", "a vertex index below 4, found 4"),
        ("2,3; 1.0,", "2,3; -1.0,", "a weight of at least 0, found -1"),
        ("{ 1; 1; 0;3;", "{ 5; 1; 0;3;", "a key type below 5, found 5"),
        ("{ 1; 1; 0;3;", "{ 1; 1; 0;4;", "a key of 3 numbers, found 4"),
        ("Frame Tip {", "Frame Tip { { Pole }", "\"Pole\" contains itself"),
        ("Frame Tip {", &format!("Frame {} {{", "a".repeat(1025)), "a name of at most 1024 bytes"),
    ];
    assert_refused("a.x", FLAG, &edits);
}

#[test]
fn a_binary_files_faults_are_named_with_their_offset() {
    let with = |tail: &[u8]| refusal("a.x", [b"xof 0303bin 0032", tail].concat());
    assert_eq!(with(&[9, 9]), "offset 16: expected a token, found the code 2313");
    let long = with(&[7, 0, 255, 255, 255, 255]);
    assert_eq!(long, "offset 22: expected 4294967295 floats, found room for only 0");
    assert!(refusal("a.x", "xof 0303bin 0016").starts_with("offset 12: expected a float size"));
}

#[test]
fn a_file_that_ends_inside_an_object_is_refused() {
    let frames = &FLAG[..FLAG.find("\nMaterial").unwrap()];
    assert_every_truncation_is_refused("a.x", frames.as_bytes());
    assert_every_truncation_is_refused("a.x", &binary(frames, 64));
    assert_every_truncation_is_refused("a.x", &compressed(FLAG.as_bytes(), 300));
}

#[test]
fn compressed_files_cannot_lie_about_their_size() {
    let patched = |offset: usize, bytes: &[u8]| {
        let mut file = compressed(FLAG.as_bytes(), 300);
        file[offset..][..bytes.len()].copy_from_slice(bytes);
        refusal("a.x", file)
    };
    assert!(patched(16, &[0, 0, 0, 0x30]).contains("expands at most 200 times"));
    assert!(patched(16, &[0xff; 4]).contains("`bytes` limit"));
    assert!(
        patched(20, &[10, 0]).starts_with("offset 20: expected a block that expands to 10 bytes")
    );
    assert!(patched(24, b"PK").contains("starts `CK`"));
    let bomb = compressed(file(&" ".repeat(5 << 20)).as_bytes(), 1 << 15);
    assert!(refusal("a.x", bomb).contains("expands at most 200 times"));
}

#[test]
fn deep_nesting_needs_no_stack() {
    for template in ["Frame", "Unknown"] {
        let depth = 100_000;
        let nest =
            format!("Frame {{}} {}{}", format!("{template} {{").repeat(depth), "}".repeat(depth));
        assert!(refusal("a.x", file(&nest)).contains("`nesting` limit"));
        assert_needs("a.x", file(&nest).as_bytes(), &[(Limit::Nesting, depth)]);
    }
}

#[test]
fn limits_are_kept() {
    let amounts =
        [(Limit::Vertices, 4), (Limit::Triangles, 2), (Limit::Joints, 2), (Limit::Keys, 11)];
    assert_needs("a.x", FLAG.as_bytes(), &amounts);
    assert_needs("a.x", &compressed(FLAG.as_bytes(), 300), &[(Limit::Bytes, FLAG.len())]);
}
