//! meshopt and Draco.

use glam::{Quat, Vec3, Vec4};
use serde_json::{Value, json};

use super::assert_near;
use super::file::{File, TRIANGLE};

/// Moves the view of an accessor into a buffer that does not exist, as a compressed file has it.
fn compress(file: &mut File, extension: &str, accessor: usize, stream: &[u8], mut how: Value) {
    let start = file.binary.len();
    let view = file.view(stream);
    let count = file.json["accessors"][accessor]["count"].clone();
    (how["buffer"], how["byteOffset"], how["byteLength"]) =
        (0.into(), start.into(), stream.len().into());
    how["count"] = count;
    let stride = how["byteStride"].clone();
    file.json["bufferViews"][view] =
        json!({"buffer": 1, "byteLength": 0, "byteStride": stride, "extensions": {extension: how}});
    file.json["accessors"][accessor]["bufferView"] = view.into();
}

fn vertices<T>(file: &mut File, extension: &str, accessor: usize, filter: &str, encoded: &[T]) {
    let how = json!({"mode": "ATTRIBUTES", "byteStride": size_of::<T>(), "filter": filter});
    compress(file, extension, accessor, &meshopt::encode_vertex_buffer(encoded).unwrap(), how);
}

/// The triangle and a rotation, with every filter in use.
pub fn meshopt_triangle(extension: &str) -> File {
    let mut file = File::triangle();
    file.json["extensionsRequired"] = json!([extension]);
    let positions = meshopt::encode_filter_exp(&TRIANGLE, 12, meshopt::EncodeExpMode::Separate);
    vertices(&mut file, extension, 0, "EXPONENTIAL", &positions);

    let normals = file.normalized(5120, &[[0_i8; 3]; 3]);
    let encoded = meshopt::encode_filter_oct::<i8>(&[[0.6, 0.0, -0.8, 0.0]; 3], 8);
    vertices(&mut file, extension, normals, "OCTAHEDRAL", &encoded);
    file.attribute("NORMAL", normals);

    let colors = file.normalized(5123, &[[0_u16; 4]; 3]);
    let encoded = meshopt::encode_filter_color::<u16>(&[[0.25, 0.5, 0.75, 1.0]; 3], 16);
    vertices(&mut file, extension, colors, "COLOR", &encoded);
    file.attribute("COLOR_0", colors);

    let turn = file.normalized(5122, &[[0_i16; 4]]);
    let encoded = meshopt::encode_filter_quat(&[[0.0, 0.6, 0.0, 0.8]], 16);
    vertices(&mut file, extension, turn, "QUATERNION", &encoded);
    file.animate(json!({"node": 0, "path": "rotation"}), "STEP", &[0.0], turn);

    let indices = file.accessor(5123, &[[0_u16]; 3]);
    let stream = meshopt::encode_index_buffer(&[0, 1, 2], 3).unwrap();
    compress(&mut file, extension, indices, &stream, json!({"mode": "TRIANGLES", "byteStride": 2}));
    file.primitive()["indices"] = indices.into();
    file
}

#[test]
fn meshopt_streams_and_filters_are_decoded() {
    for extension in ["EXT_meshopt_compression", "KHR_meshopt_compression"] {
        let mut file = meshopt_triangle(extension);
        let model = file.model();
        let mesh = &model.meshes[0];
        assert_near(&mesh.positions, &TRIANGLE, 0.0);
        assert_near(&mesh.normals, &[[0.6, 0.0, -0.8]; 3], 0.02);
        assert!(mesh.colors[2].abs_diff_eq(Vec4::new(0.25, 0.5, 0.75, 1.0), 1e-3));
        assert_eq!(mesh.indices, [0, 1, 2]);
        let turn = model.clips[0].joints[0].rotation.as_ref().unwrap().values[0];
        assert!(turn.abs_diff_eq(Quat::from_xyzw(0.0, 0.6, 0.0, 0.8), 1e-3));

        let indices = file.accessor(5125, &[[0_u32]; 3]);
        let stream = meshopt::encode_index_sequence(&[2, 0, 1], 3).unwrap();
        compress(
            &mut file,
            extension,
            indices,
            &stream,
            json!({"mode": "INDICES", "byteStride": 4}),
        );
        file.primitive()["indices"] = indices.into();
        assert_eq!(file.model().meshes[0].indices, [2, 0, 1]);
    }
}

#[test]
fn meshopt_arguments_are_checked_before_the_library_sees_them() {
    let extension = "EXT_meshopt_compression";
    for (key, value, message) in [
        ("count", json!(80_000_000), "compressed data for 80000000 elements"),
        ("byteStride", json!(0), "a stride of 4"),
        ("byteStride", json!(260), "a stride of 4"),
        ("filter", json!("QUATERNION"), "a meshopt filter"),
        ("mode", json!("TRIANGLES"), "a stride of 2 or 4"),
        ("byteLength", json!(8), "a meshopt stream"),
    ] {
        let mut file = meshopt_triangle(extension);
        file.json["bufferViews"][1]["extensions"][extension][key] = value;
        let refusal = file.refusal();
        assert!(refusal.contains("bufferViews[1]") && refusal.contains(message), "{refusal}");
    }
}

/// The triangle in Draco's sequential encoding, with normalised colours.
pub fn draco_triangle() -> File {
    let header = b"DRACO\x02\x02\x01\0\0\0";
    // One face and three points, with plain indices.
    let faces = [1, 3, 1, 1, 2, 0];
    // One decoder of two attributes: their kind, type, width, normalisation and number. Both raw.
    let attributes = [1, 2, 0, 9, 3, 0, 7, 2, 2, 3, 1, 4, 0, 0];
    let positions = bytemuck::cast_slice(&TRIANGLE);
    let stream = [&header[..], &faces, &attributes, positions, &[255, 0, 51].repeat(3)].concat();

    let mut file = File::triangle();
    file.json["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);
    file.json["accessors"] = json!([
        {"componentType": 5126, "count": 3, "type": "VEC3"},
        {"componentType": 5121, "count": 3, "type": "VEC3", "normalized": true},
        {"componentType": 5121, "count": 3, "type": "SCALAR"},
    ]);
    let draco =
        json!({"bufferView": file.view(&stream), "attributes": {"POSITION": 7, "COLOR_0": 4}});
    *file.primitive() = json!({
        "attributes": {"POSITION": 0, "COLOR_0": 1},
        "indices": 2,
        "extensions": {"KHR_draco_mesh_compression": draco},
    });
    file
}

#[test]
fn draco_is_decoded_or_else_refused_by_name() {
    let file = draco_triangle();
    if cfg!(feature = "draco") {
        let mesh = &file.model().meshes[0];
        assert_eq!(mesh.positions, [Vec3::X, Vec3::Y, Vec3::ZERO]);
        assert_eq!(mesh.colors, [Vec4::new(1.0, 0.0, 0.2, 1.0); 3]);
    } else {
        assert!(file.refusal().contains("KHR_draco_mesh_compression"));
    }
}
