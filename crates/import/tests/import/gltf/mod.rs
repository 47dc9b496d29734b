//! glTF.

mod compression;
mod file;
mod geometry;
mod materials;
mod motion;
mod refusals;

use std::collections::HashMap;

use glam::Vec3;
use serde_json::json;
use throng_import::{LoadOptions, load_bytes};
use throng_rig::reference::Pose;
use throng_rig::{MeshId, Model};

use self::file::{File, read};

pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("arm.gltf", motion::arm().gltf()),
        ("arm.glb", motion::arm().glb()),
        ("morphs.glb", motion::morphs().glb()),
        ("textured.glb", materials::textured().glb()),
        ("meshopt.glb", compression::meshopt_triangle("EXT_meshopt_compression").glb()),
        #[cfg(feature = "draco")]
        ("draco.glb", compression::draco_triangle().glb()),
    ]
}

/// Checks where the vertices of one mesh are.
#[track_caller]
fn assert_posed(model: &Model, pose: &Pose, mesh: usize, expected: &[[f32; 3]]) {
    let vertices = pose.deform(model, MeshId::new(mesh));
    let positions: Vec<_> = vertices.iter().map(|vertex| vertex.position).collect();
    assert_near(&positions, expected, 1e-5);
}

#[track_caller]
fn assert_near(found: &[Vec3], expected: &[[f32; 3]], tolerance: f32) {
    let is_near =
        |(found, &expected): (&Vec3, _)| found.abs_diff_eq(Vec3::from_array(expected), tolerance);
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_near), "{found:?}");
}

#[test]
fn every_container_gives_one_model() {
    let mut file = motion::arm();
    let expected = file.model();
    let text = String::from_utf8(file.gltf()).unwrap();
    let decimal_counts = text.replace("\"count\": 3", "\"count\": 3.0e0").into_bytes();
    for bytes in [file.gltf(), decimal_counts] {
        assert_eq!(read(&bytes).unwrap().model, expected);
    }

    file.json["buffers"] = json!([{"uri": "my%20arm.bin"}]);
    let mut beside = HashMap::from([("My Arm.BIN".to_owned(), file.binary)]);
    let text = file.json.to_string();
    let loaded = load_bytes(text.as_bytes(), "arm.GLTF", &mut beside, &LoadOptions::default());
    assert_eq!(loaded.unwrap().model, expected);
}

#[test]
fn only_the_default_scene_is_shown() {
    let mut file = File::triangle();
    file.push("nodes", json!({"mesh": 0, "name": "second"}));
    file.push("nodes", json!({"children": [1]}));
    let shown = |file: &File| -> Vec<_> {
        file.model().meshes.iter().map(|mesh| mesh.joint.map(|joint| joint.index())).collect()
    };
    assert_eq!(shown(&file), [Some(0), Some(1)]);
    file.json["scenes"] = json!([{"nodes": [0]}, {"nodes": [2]}, {}]);
    assert_eq!(shown(&file), [Some(0)]);
    file.json["scene"] = 1.into();
    assert_eq!(shown(&file), [Some(1)]);
    let names: Vec<_> = file.model().joints.into_iter().map(|joint| joint.name).collect();
    assert_eq!(names, ["Node0", "second", "Node2"]);

    let mut library = File::triangle();
    library.json["nodes"] = json!([]);
    assert_eq!(shown(&library), [None]);
}
