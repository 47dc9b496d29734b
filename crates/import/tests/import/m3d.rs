//! m3d: a triangle on an arm of two bones, the child listed first.

use glam::{Vec2, Vec3, Vec4};
use image::ImageFormat;
use throng_import::{Limit, LoadOptions, Warning};
use throng_rig::model::{AlphaMode, Material};
use throng_rig::reference::Pose;

use crate::direct3d::*;
use crate::harness::*;

const ARM: &str = "\
***************m3d-File-Header***************
#Materials 1
#Vertices 3
#Triangles 1
#Bones 2
#AnimationClips 1

***************Materials*********************
Name: old skin
Diffuse: 1 0.5 0
Fresnel0: 0.05 0.05 0.05
Roughness: 0.25
AlphaClip: 0
MaterialTypeName: Skinned
DiffuseMap: skin.png
NormalMap: bumps.png

***************SubsetTable*******************
SubsetID: 0 VertexStart: 0 VertexCount: 3 FaceStart: 0 FaceCount: 1

***************Vertices**********************
Position: 1 0 0
Tangent: 1 0 0 -1
Normal: 0 0 1
Tex-Coords: 0 0.75
BlendWeights: 1 0 0 0
BlendIndices: 1 -1 99 0

Position: 4 0 0
Tangent: 1 0 0 -1
Normal: 0 0 1
Tex-Coords: 1 0.75
BlendWeights: 1 0 0 0
BlendIndices: 0 0 0 0

Position: 3 1 0
Tangent: 1 0 0 -1
Normal: 0 0 1
Tex-Coords: 0.5 0
BlendWeights: 0.25 0 0 0
BlendIndices: 1 1 1 0

***************Triangles*********************
0 2 1

***************BoneOffsets*******************
BoneOffset0 1 0 0 0 0 1 0 0 0 0 1 0 -3 0 0 1
BoneOffset1 1 0 0 0 0 1 0 0 0 0 1 0 -1 0 0 1

***************BoneHierarchy*****************
ParentIndexOfBone0: 1
ParentIndexOfBone1: -1

***************AnimationClips****************
AnimationClip Bend
{
	Bone0 #Keyframes: 2
	{
		Time: 0 Pos: 2 0 0 Scale: 1 1 1 Quat: 0 0 0 1
		Time: 2.5 Pos: 2 0 0 Scale: 2 2 2 Quat: 0 0 7.071068E-01 0.7071068
	}
	Bone1 #Keyframes: 0
	{
	}
}";

const SECOND_EDITION: &str = "MaterialName Default\nDiffuse 1 1 1\nFresnelR0 0.1 0.1 0.1
Roughness 0.3\nAlphaClip 0\nMaterialTypeName: Default\nAlbedoMap DefaultAlbedoMap
NormalMap DefaultNormalMap";

const DIRECTX_11: &str = "Ambient: 0.4 0.4 0.4\nDiffuse: 0.5 0.5 0.5\nSpecular: 1 1 1
SpecPower: 30\nReflectivity: 0 0 0\nAlphaClip: 1\nEffect: Normal\nDiffuseMap:\nNormalMap:";

/// A file with no bones, whose materials each have one triangle over the last three vertices.
fn rigid(materials: &[&str], vertices: usize) -> String {
    let count = materials.len();
    let subset = |id| {
        format!(
            "SubsetID: {id} VertexStart: 0 VertexCount: {vertices} FaceStart: {id} FaceCount: 1\n"
        )
    };
    let vertex = |x| {
        format!("Position: {x} {} 0\nTangent: 1 0 0 1\nNormal: 0 0 1\nTex-Coords: 0 0\n", x % 2)
    };
    format!(
        "***m3d-File-Header***\n#Materials {count}\n#Vertices {vertices}\n#Triangles {count}\n\
         #Bones 0\n#AnimationClips 0\n***Materials***\n{}\n***SubsetTable***\n{}\
         ***Vertices***\n{}***Triangles***\n{}",
        materials.join("\n\n"),
        (0..count).map(subset).collect::<String>(),
        (0..vertices).map(vertex).collect::<String>(),
        format!("{} {} {}\n", vertices - 3, vertices - 1, vertices - 2).repeat(count),
    )
}

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("arm.m3d", ARM.into()),
        ("second_edition.m3d", rigid(&[SECOND_EDITION], 3).into()),
        ("directx_11.m3d", rigid(&[DIRECTX_11; 2], 3).into()),
    ]
}

#[test]
fn the_arm_rests_in_its_bind_pose_and_bends() {
    let model = load_alone("a.m3d", ARM.as_bytes()).unwrap().model;
    let rest = Pose::rest(&model).unwrap();
    assert_at(point_on(&model, &rest, "Bone0", Vec3::ZERO), [3.0, 0.0, 0.0]);
    assert_at(posed_vertices(&model, &rest)[2], [3.0, 1.0, 0.0]);

    assert_eq!((&*model.clips[0].name, model.clips[0].duration), ("Bend", 2.5));
    let bent = posed_vertices(&model, &pose_at(&model, 0, 2.5));
    assert_at(bent[0], [1.0, 0.0, 0.0]);
    assert_at(bent[1], [3.0, 2.0, 0.0]);
    // A quarter stays at (3, 1), and the unstated three quarters go to (1, 0).
    assert_at(bent[2], [1.5, 0.25, 0.0]);
}

#[test]
fn the_surface_faces_its_normals_and_has_its_textures() {
    let (skin, bumps) = (image_file(ImageFormat::Png), image_file(ImageFormat::Bmp));
    let files = [("skin.png", &*skin), ("bumps.png", &*bumps)];
    let loaded = load_with("a.m3d", ARM.as_bytes(), &files, &LoadOptions::default()).unwrap();
    assert_eq!(loaded.warnings, []);
    let (mesh, material) = (&loaded.model.meshes[0], &loaded.model.materials[0]);
    assert_faces(mesh, Vec3::Z);
    assert_eq!((mesh.uvs[1], mesh.tangents[1].w), (Vec2::new(1.0, 0.75), -1.0));
    assert_eq!((&*material.name, material.roughness, material.fresnel.x), ("old skin", 0.25, 0.05));
    assert!(material.base_color.abs_diff_eq(Vec4::new(1.0, MID_GREY, 0.0, 1.0), 1e-5));
    assert_eq!(
        loaded.model.images[material.normal_texture.unwrap().image.index()].name,
        "bumps.png"
    );
}

#[test]
fn the_other_editions_materials_are_read() {
    let second = |material| {
        let mut loaded = load_alone("a.m3d", rigid(&[material; 2], 3).as_bytes()).unwrap();
        assert_eq!(loaded.warnings, []);
        assert_eq!(loaded.model.meshes[0].subsets[1].indices, 3..6);
        loaded.model.materials.remove(1)
    };
    let Material { name, roughness, fresnel, .. } = second(SECOND_EDITION);
    assert_eq!((&*name, roughness, fresnel), ("Default", 0.3, Vec3::splat(0.1)));
    let Material { name, roughness, alpha, .. } = second(DIRECTX_11);
    assert_eq!((&*name, roughness, alpha), ("", 0.5, AlphaMode::Clip(0.1)));
}

#[test]
fn indices_go_past_16_bits() {
    let model = load_alone("a.m3d", rigid(&[SECOND_EDITION], 65_539).as_bytes()).unwrap().model;
    assert_eq!(model.meshes[0].indices, [65_536, 65_538, 65_537]);
}

#[test]
fn however_it_is_saved_the_model_is_the_same() {
    let clean = load_alone("a.m3d", ARM.as_bytes()).unwrap().model;
    let utf16 = format!("\u{feff}{ARM}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let spellings: [Vec<u8>; 7] = [
        utf16,
        format!("\u{feff}\n\n{ARM}\n\n").into(),
        ARM.replace('\n', " \r\n\r\n").replace(": ", ":\t").into(),
        ARM.replace('\n', " ").into(),
        ARM.replace(':', "").into(),
        ARM.replace("Tex-Coords", "UV").replace("Bone0", "Bone<elbow>").into(),
        ARM.replace('.', ",").replace(",png", ".png").into(),
    ];
    for bytes in spellings {
        assert_eq!(load_alone("A.M3D", &bytes).unwrap().model, clean);
    }
}

#[test]
fn an_offset_with_no_inverse_is_mended() {
    let flat = edited(ARM, "BoneOffset0 1", "BoneOffset0 0");
    let loaded = load_alone("a.m3d", flat.as_bytes()).unwrap();
    assert!(loaded.warnings.iter().any(|warning| matches!(warning, Warning::Repaired { .. })));
    let rest = Pose::rest(&loaded.model).unwrap();
    assert_at(point_on(&loaded.model, &rest, "Bone0", Vec3::ZERO), [1.0, 0.0, 0.0]);
}

#[test]
fn faults_are_named_with_their_line() {
    let edits = [
        ("#Vertices 3", "#Vertices 4000000000", "the rest of the file can hold"),
        ("#Bones 2", "#Bones -2", "found -2"),
        ("#Keyframes: 2", "#Keyframes: 99999", "the rest of the file can hold"),
        ("Position: 4", "Position: NaN", "expected a finite number, found \"NaN\""),
        ("Position: 4", "Position: 1e39", "expected a finite number"),
        ("Position: 4", "Position: 4,000", "decimal points throughout or decimal commas"),
        ("Position: 4 0", "Position: 4, 0,", "found \"4,\""),
        ("Tangent: 1", "Normal: 1", "expected `Tangent`, found \"Normal:\""),
        ("Normal: 0 0 1", "Normal: 0 0 1 0", "expected `Tex-Coords`, found \"0\""),
        ("FaceCount: 1", "FaceCount: 2", "a triangle count below 2, found 2"),
        ("0 2 1\n", "0 2 3\n", "a vertex index below 3, found 3"),
        ("BlendIndices: 1 -1", "BlendIndices: 2 -1", "a bone index below 2, found 2"),
        ("BlendWeights: 0.25", "BlendWeights: -0.25", "a weight of at least 0"),
        ("Bone0: 1", "Bone0: 0", "Bone0 is its own ancestor"),
        ("Time: 2.5", "Time: -1", "a time of at least 0, found -1"),
    ];
    assert_refused("a.m3d", ARM, &edits);
    let surplus = edited(ARM, "#AnimationClips 1", "#AnimationClips 0");
    assert!(refusal("a.m3d", surplus).contains("where its header's counts do"));
    assert_every_truncation_is_refused("a.m3d", ARM.as_bytes());
}

#[test]
fn limits_are_kept() {
    let amounts =
        [(Limit::Vertices, 3), (Limit::Triangles, 1), (Limit::Joints, 2), (Limit::Keys, 6)];
    assert_needs("a.m3d", ARM.as_bytes(), &amounts);
}
