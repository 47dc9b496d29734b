//! What a mesh may hold.

use glam::{Vec2, Vec3, Vec4};
use throng_import::Limit;
use throng_rig::MeshId;
use throng_rig::model::Mesh;
use throng_rig::reference::Pose;

use super::{file, load};
use crate::direct3d::*;
use crate::harness::*;

/// A triangle that is clockwise seen from -z, and so faces that way.
fn triangle(head: &str, children: &str) -> String {
    format!("Mesh {head} 3; 0;0;0;, 0;1;0;, 1;0;0;; 1; 3;0,1,2;; {children} }}")
}

fn mesh_of(objects: &str) -> Mesh {
    load(objects).model.meshes.remove(0)
}

fn words(values: &[f32]) -> String {
    values.iter().map(|value| format!("{},", value.to_bits())).collect()
}

/// A normal, a colour and texture coordinates as `FVFData`; a tangent and a binormal as `DeclData`.
pub fn with_raw_attributes() -> String {
    let vertex =
        |u, v| format!("{}{},{}", words(&[0.0, 0.0, -1.0]), 0xff00_00ff_u32, words(&[u, v]));
    let flexible = [vertex(0.0, 1.0), vertex(0.0, 0.0), vertex(1.0, 1.0)].concat();
    let declared = words(&[0.8, 0.0, 0.6, 0.0, 1.0, 0.0]).repeat(3);
    let children = format!(
        "FVFData {{ 338; 18; {flexible} }} DeclData {{ 2; 2;0;6;0;, 2;0;7;0;; 18; {declared} }}"
    );
    triangle("{", &children)
}

#[test]
fn raw_attributes_are_decoded() {
    let mesh = mesh_of(&with_raw_attributes());
    assert_faces(&mesh, Vec3::Z);
    assert_eq!(mesh.uvs, [Vec2::Y, Vec2::ZERO, Vec2::ONE]);
    assert_eq!(mesh.colors, [Vec4::new(0.0, 0.0, 1.0, 1.0); 3]);
    assert!(mesh.tangents[0].abs_diff_eq(Vec4::new(0.8, 0.0, -0.6, 1.0), 1e-6));
    let short = edited(&with_raw_attributes(), "338; 18;", "338; 17;");
    assert!(refusal("a.x", file(&short)).contains("expected 18 words of vertex data, found 17"));
}

#[test]
fn faces_without_normals_keep_their_side() {
    assert_faces(&mesh_of(&triangle("{", "")), Vec3::Z);
}

#[test]
fn a_vertex_with_two_normals_is_split_with_all_that_it_has() {
    let model = load(
        r#"Frame Bone {}
        Mesh {
          4; 0;0;0;, 0;1;0;, 1;0;0;, 0;0;1;; 2; 3;0,1,2;, 3;0,3,1;;
          MeshNormals { 3; 0;0;-1;, -1;0;0;, -1;0;0;; 2; 3;0,0,0;, 3;1,2,2;; }
          MeshVertexColors { 1; 1; 0;1;0;1;;; }
          SkinWeights { "Bone"; 1; 1; 1; 1,0,0,0, 0,1,0,0, 0,0,1,0, 0,7,0,1;; }
        }"#,
    )
    .model;
    let (mesh, posed) = (&model.meshes[0], posed_vertices(&model, &Pose::rest(&model).unwrap()));
    assert_eq!(mesh.indices, [0, 2, 1, 4, 5, 3]);
    assert_eq!(mesh.normals, [[Vec3::Z; 3], [Vec3::NEG_X; 3]].concat());
    assert_eq!((mesh.colors[4], mesh.colors[5]), (Vec4::ONE, Vec4::new(0.0, 1.0, 0.0, 1.0)));
    assert_at(posed[5], [0.0, 8.0, 0.0]);
}

#[test]
fn faces_are_grouped_by_material_and_the_last_index_repeats() {
    let material = "Material { 1;1;1;1;; 0; 0;0;0;; 0;0;0;; }";
    let mesh = mesh_of(&format!(
        "Mesh {{ 3; 0;0;0;, 0;1;0;, 1;0;0;; 5; 3;0,1,2;, 3;1,2,0;, 2;0,1;, 3;2,0,1;, 3;0,1,2;;
         MeshMaterialList {{ 2; 3; 1,0,1;; {material} {material} }} }}"
    ));
    let runs = mesh.subsets.iter().map(|run| (run.indices.clone(), run.material.unwrap().index()));
    assert_eq!(runs.collect::<Vec<_>>(), [(0..3, 0), (3..12, 1)]);
    assert_eq!(mesh.indices[..3], [1, 0, 2]);
}

#[test]
fn an_effect_may_name_the_textures() {
    let children = r#"MeshMaterialList { 1; 1; 0; Material { 1;1;1;1;; 0; 0;0;0;; 0;0;0;;
        EffectInstance { "a.fx"; EffectParamString { "g_NormalMap"; "bumps.png"; }
        EffectParamString { "Sky"; "sky.png"; } EffectParamString { "Texture0@Name"; "wood.png"; } } } }"#;
    let warnings = load(&triangle("{", children)).warnings;
    let names =
        warnings.iter().map(|warning| warning.to_string().split('"').nth(1).map(str::to_owned));
    assert_eq!(names.flatten().collect::<Vec<_>>(), ["wood.png", "bumps.png"]);
}

#[test]
fn each_reference_to_a_mesh_is_an_instance() {
    let guid = "<01234567-89AB-cdef-0123-456789abcdef>";
    let at = |x| format!("FrameTransformMatrix {{ 1,0,0,0, 0,1,0,0, 0,0,1,0, {x},0,0,1;; }}");
    let objects = format!(
        "Frame a {{ {} {{ Leaf }} {{ b }} }} Frame b {{ {} {{ {guid} }} }} {}",
        at(10),
        at(5),
        triangle(&format!("Leaf {{ {guid}"), ""),
    );
    let model = load(&objects).model;
    let rest = Pose::rest(&model).unwrap();
    let origin = |mesh| rest.deform(&model, MeshId::new(mesh))[0].position.x;
    assert_eq!((0..model.meshes.len()).map(origin).collect::<Vec<_>>(), [10.0, 15.0]);
    assert_needs("a.x", file(&objects).as_bytes(), &[(Limit::Vertices, 6), (Limit::Triangles, 2)]);
}

#[test]
fn a_vertex_keeps_its_sixteen_largest_weights() {
    let bone = |weight| {
        format!(r#"SkinWeights {{ "a"; 1; 0; {weight}; 1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1; }}"#)
    };
    let bones: String = (1..=20).map(bone).collect();
    let skinning = mesh_of(&format!("Frame a {{}} {}", triangle("{", &bones))).skinning.unwrap();
    let total: f32 = skinning.influences.iter().map(|influence| influence.weight).sum();
    assert_eq!((skinning.per_vertex, total), (16, 200.0));
}
