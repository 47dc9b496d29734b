//! Files that are damaged, or ask for too much.

use image::ImageFormat;
use throng_import::{Limit, Limits, LoadErrorKind, LoadOptions, Location, Warning};

use super::arm;
use super::record::Value::Long;
use super::scene::*;
use crate::harness::*;

#[test]
fn names_that_are_not_utf8_are_replaced_and_texture_names_decoded() {
    let mut scene = Scene::new();
    let node = scene.node(b"H\xfcfte", ROOT, &[]);
    scene.triangle(node);
    let material = scene.material(node, &[]);
    scene.texture(material, "DiffuseColor", b"gr\xfcn.png", &[]);
    let side_files = [("grün.png", &*image_file(ImageFormat::Png))];
    let loaded = load_with("a.fbx", &scene.binary(), &side_files, &LoadOptions::default()).unwrap();
    assert_eq!(loaded.model.joints[0].name, "H\u{fffd}fte");
    assert_eq!(loaded.model.images.len(), 1);
    assert!(matches!(loaded.warnings[..], [Warning::Repaired { .. }, Warning::LegacyEncoding]));
}

#[test]
fn a_fault_in_text_has_its_line() {
    let text = String::from_utf8(arm().text()).unwrap();
    let line = text.lines().position(|line| line.starts_with("Vertices")).unwrap() + 1;
    let error = load_alone("a.fbx", text.replacen("Vertices: *", "Vertices: @", 1).as_bytes());
    assert_eq!(error.unwrap_err().location(), Some(&Location::Line(line)));
}

#[test]
fn bad_numbers_indices_and_cycles_are_refused() {
    let refusal = |build: fn(&mut Scene, Id)| {
        let mut scene = Scene::new();
        let node = scene.node("node", ROOT, &[]);
        build(&mut scene, node);
        let error = load_alone("a.fbx", &scene.binary()).unwrap_err();
        assert!(matches!(error.kind(), LoadErrorKind::Malformed { .. }), "{error}");
        error.to_string()
    };
    let position = refusal(|scene, node| _ = scene.mesh(node, &[f64::NAN; 9], &[0, 1, !2], &[]));
    assert!(position.starts_with(r#"a.fbx: object "node": expected a position"#), "{position}");
    let transform = refusal(|scene, node| _ = scene.node("far", node, &[(MOVE, &[1e300; 3])]));
    assert!(transform.contains(r#"object "far": expected a finite transform"#), "{transform}");
    refusal(|scene, node| _ = scene.mesh(node, &[0.0; 9], &[0, 7, !2], &[]));
    refusal(|scene, _| {
        let [first, second] = ["first", "second"].map(|name| scene.node(name, 99, &[]));
        scene.link(first, [Long(second)]);
        scene.link(second, [Long(first)]);
    });
}

#[test]
fn every_limit_is_kept() {
    type Lower = fn(&mut Limits);

    let file = arm().binary();
    let lowered: [(Limit, Lower); 6] = [
        // Room for the file, but not for what ufbx makes of it.
        (Limit::Bytes, |limits| limits.bytes = 10_000),
        (Limit::Vertices, |limits| limits.vertices = 2),
        (Limit::Triangles, |limits| limits.triangles = 0),
        (Limit::Joints, |limits| limits.joints = 2),
        (Limit::Keys, |limits| limits.keys = 20),
        (Limit::Nesting, |limits| limits.nesting = 1),
    ];
    assert!(file.len() < 10_000);
    for (expected, lower) in lowered {
        let mut options = LoadOptions::default();
        lower(&mut options.limits);
        let error = load_with("a.fbx", &file, &[], &options).unwrap_err();
        assert!(
            matches!(error.kind(), LoadErrorKind::OverLimit { limit, .. } if *limit == expected)
        );
        assert!(error.to_string().contains(&format!("raise `Limits::{expected}`")), "{error}");
    }
}
