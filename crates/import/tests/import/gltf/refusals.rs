//! Broken and hostile files.

use serde_json::{Value, json};
use throng_import::{Limit, LoadErrorKind, LoadOptions, Location, NoSideFiles, load_bytes};

use super::file::{File, read};
use super::motion::{arm, morphs};

/// Changes the value at a JSON pointer, and checks how the message goes on after the file's name.
#[track_caller]
fn assert_refused(mut file: File, pointer: &str, value: Value, message: &str) {
    let (parent, key) = pointer.rsplit_once('/').unwrap();
    file.json.pointer_mut(parent).unwrap()[key] = value;
    let refusal = file.refusal();
    assert!(refusal.starts_with(&format!("test.glb: {message}")), "{refusal}");
}

#[test]
fn counts_and_offsets_must_fit_the_data() {
    let refused =
        |pointer, value: u32, message| assert_refused(arm(), pointer, value.into(), message);
    refused(
        "/accessors/0/count",
        4_000_000_000,
        "accessors[0]: expected 4000000000 elements in buffer view 0, found room for only 3",
    );
    refused("/accessors/0/byteOffset", u32::MAX, "accessors[0]: expected 3 elements in buffer");
    refused("/accessors/3/count", 2, "accessors[3]: expected 3 elements, found 2");
    refused("/accessors/1/count", 1, "skins[0]: expected 2 inverse bind matrices, found 1");
    refused("/bufferViews/0/byteStride", 4, "accessors[0]: expected a stride of at least 12");
    refused("/bufferViews/0/byteLength", 9999, "bufferViews[0]: expected 9999 bytes at offset 0");

    let mut file = File::triangle();
    file.json["accessors"][0]["bufferView"].take();
    assert_refused(
        file,
        "/accessors/0/count",
        json!(9_000_000),
        "accessors[0]: expected a buffer view",
    );
    assert_refused(
        morphs(),
        "/accessors/2/sparse/indices/bufferView",
        json!(99),
        "accessors[2]: expected an index",
    );
}

#[test]
fn indices_must_lead_somewhere() {
    let refused = |pointer, value, message| assert_refused(arm(), pointer, value, message);
    refused("/nodes/0/mesh", json!(1), "nodes[0]: expected an index into the 1 meshes, found 1");
    refused("/nodes/0/skin", json!(1), "nodes[0]: expected an index into the 1 skins");
    refused("/nodes/1/children", json!([5]), "nodes[1]: expected an index into the 5 nodes");
    refused("/nodes/0/children", json!([1]), "nodes[2]: expected one parent for node 1");
    refused("/nodes/1/children", json!([4]), "nodes[1]: expected a hierarchy without cycles");
    refused("/skins/0/joints", json!([3]), "nodes[0]: expected its mesh to index the 1 joints");
    refused("/scenes", json!([{"nodes": [7]}]), "scenes[0]: expected an index");
    refused("/meshes/0/primitives/0/material", json!(0), "meshes[0].primitives[0]: expected an");
    refused(
        "/animations/0/channels/0/target/node",
        json!(5),
        "animations[0].channels[0]: expected",
    );

    let mut file = File::triangle();
    let indices = file.accessor::<u8, 1>(5121, &[[0], [1], [3]]);
    let message = "meshes[0].primitives[0]: expected a vertex index below 3, found 3";
    assert_refused(file.clone(), "/meshes/0/primitives/0/indices", indices.into(), message);
    let sparse = file.sparse(&[3], &[[0.0; 3]]);
    assert_refused(
        file,
        "/accessors/0/sparse",
        sparse,
        "accessors[0]: expected a sparse index below 3",
    );
}

#[test]
fn numbers_must_be_finite_and_times_in_order() {
    let mut file = arm();
    file.binary[16..20].copy_from_slice(&f32::NAN.to_le_bytes());
    assert!(
        file.refusal().ends_with("accessors[0]: expected finite numbers in element 1, found NaN")
    );

    let mut file = arm();
    file.json["nodes"][1]["scale"] = json!([1, 1e99, 1]);
    assert!(file.refusal().contains("expected a number that fits a 32-bit float"));

    let mut file = arm();
    let times = file.floats(&[[2.0], [1.0]]);
    let message =
        "animations[0].channels[0]: expected key times that never decrease, found 1 after 2";
    assert_refused(file, "/animations/0/samplers/0/input", times.into(), message);
}

#[test]
fn faults_in_the_json_have_a_line_or_an_offset() {
    let error = read(b"{\"asset\": {\"version\": \"2.0\"},\n\"scene\": \"one\"}").unwrap_err();
    assert_eq!(error.location(), Some(&Location::Line(2)));
    assert!(error.to_string().contains("expected a whole number"), "{error}");
    assert!(error.to_string().contains("found string \"one\""), "{error}");

    let mut glb = arm().glb();
    let colon = glb.iter().skip(20).position(|&byte| byte == b':').unwrap() + 20;
    glb[colon] = b';';
    assert_eq!(read(&glb).unwrap_err().location(), Some(&Location::Offset(colon)));
}

#[test]
fn deep_json_does_not_overflow_the_stack() {
    let deep = "[".repeat(500_000);
    for opening in ["\"extras\":", "\"meshes\": [{\"extras\":", "\"nodes\":"] {
        let text = format!("{{\"asset\": {{\"version\": \"2.0\"}}, {opening}{deep}");
        assert!(matches!(
            read(text.as_bytes()).unwrap_err().kind(),
            LoadErrorKind::Malformed { .. }
        ));
    }
}

#[test]
fn other_versions_and_unknown_extensions_are_named() {
    let old = read(br#"{"nodes": {"root": {}}, "asset": {"version": "1.0"}}"#).unwrap_err();
    assert!(old.to_string().contains("glTF version \"1.0\" is not supported"), "{old}");
    let message = "the extension \"EXT_bend\" is not supported";
    assert_refused(arm(), "/extensionsRequired", json!(["EXT_bend"]), message);

    let mut unlit = arm();
    unlit.json["extensionsRequired"] = json!(["KHR_materials_unlit"]);
    assert_eq!(
        unlit.loaded().warnings[0].to_string(),
        "ignored the extension \"KHR_materials_unlit\""
    );
}

#[test]
fn each_copy_of_shared_data_counts_against_the_limits() {
    // Two copies of a triangle, and two keys for each of two morph targets.
    let file = morphs().glb();
    for (limit, needed) in
        [(Limit::Vertices, 6), (Limit::Triangles, 2), (Limit::Joints, 2), (Limit::Keys, 4)]
    {
        let load = |allowed| {
            let mut options = LoadOptions::default();
            *match limit {
                Limit::Vertices => &mut options.limits.vertices,
                Limit::Triangles => &mut options.limits.triangles,
                Limit::Joints => &mut options.limits.joints,
                _ => &mut options.limits.keys,
            } = allowed;
            load_bytes(&file, "test.glb", &mut NoSideFiles, &options)
        };
        assert!(load(needed).is_ok(), "{limit}");
        let error = load(needed - 1).unwrap_err();
        assert!(
            matches!(error.kind(), LoadErrorKind::OverLimit { limit: hit, .. } if *hit == limit)
        );
    }
}
