//! Accessors and primitives.

use bytemuck::cast_slice;
use glam::{Vec2, Vec3, Vec4};
use serde_json::json;
use throng_rig::MaterialId;
use throng_rig::model::Subset;

use super::assert_near;
use super::file::{File, TRIANGLE};

const SQUARE: [[f32; 3]; 4] = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [1., 1., 0.]];

/// Four vertices with normals, so that they keep their numbers.
fn square() -> File {
    let mut file = File::triangle();
    let (positions, normals) = (file.floats(&SQUARE), file.floats(&[[0.0, 0.0, 1.0]; 4]));
    file.attribute("POSITION", positions);
    file.attribute("NORMAL", normals);
    file
}

#[test]
fn interleaved_and_quantised_attributes_are_decoded() {
    let mut file = File::triangle();
    // A position, padding, and then texture coordinates. The last element has no padding after it.
    let rows: [[i16; 6]; 3] =
        [[-2, 0, 0, 9, 0, 32767], [300, 0, 0, 9, -32768, 0], [0, 7, 0, 9, 0, 0]];
    let view = file.view(cast_slice(&rows));
    file.json["bufferViews"][view]["byteStride"] = 12.into();
    file.json["accessors"][0] =
        json!({"bufferView": view, "componentType": 5122, "count": 3, "type": "VEC3"});
    let uvs = json!({"bufferView": view, "byteOffset": 8, "componentType": 5122, "normalized": true, "count": 3, "type": "VEC2"});
    let uvs = file.push("accessors", uvs);
    file.attribute("TEXCOORD_0", uvs);
    let normals = file.normalized::<i8, 3>(5120, &[[0, 0, 127], [-127, 0, 0], [0, -128, 0]]);
    file.attribute("NORMAL", normals);
    let colors = file.normalized::<u8, 3>(5121, &[[255, 51, 0]; 3]);
    file.attribute("COLOR_0", colors);
    file.json["extensionsRequired"] = json!(["KHR_mesh_quantization"]);

    let mesh = &file.model().meshes[0];
    assert_eq!(mesh.positions, [Vec3::X * -2.0, Vec3::X * 300.0, Vec3::Y * 7.0]);
    assert_eq!(mesh.uvs, [Vec2::Y, -Vec2::X, Vec2::ZERO]);
    assert_eq!(mesh.normals, [Vec3::Z, -Vec3::X, -Vec3::Y]);
    assert_eq!(mesh.colors, [Vec4::new(1.0, 0.2, 0.0, 1.0); 3]);
}

#[test]
fn sparse_accessors_replace_elements_of_a_view_or_of_zeros() {
    let mut file = File::triangle();
    file.json["accessors"][0]["sparse"] = file.sparse(&[2], &[[0.0, 5.0, 0.0]]);
    assert_eq!(file.model().meshes[0].positions, [Vec3::ZERO, Vec3::X, Vec3::Y * 5.0]);
    file.json["accessors"][0]["bufferView"].take();
    assert_eq!(file.model().meshes[0].positions, [Vec3::ZERO, Vec3::ZERO, Vec3::Y * 5.0]);
}

#[test]
fn strips_and_fans_keep_their_fronts() {
    let mut file = square();
    file.primitive()["mode"] = 5.into();
    assert_eq!(file.model().meshes[0].indices, [0, 1, 2, 1, 3, 2]);
    file.primitive()["indices"] = file.accessor::<u8, 1>(5121, &[[0], [1], [3], [2], [2]]).into();
    file.primitive()["mode"] = 6.into();
    assert_eq!(file.model().meshes[0].indices, [1, 3, 0, 3, 2, 0]);
}

#[test]
fn points_and_lines_are_left_out_with_a_warning() {
    let mut file = File::triangle();
    file.primitive()["mode"] = 1.into();
    let loaded = file.loaded();
    assert!(loaded.model.meshes.is_empty());
    assert_eq!(loaded.warnings[0].to_string(), "ignored points and lines");
}

#[test]
fn a_primitive_without_normals_is_flat_even_when_morphed() {
    let mut file = File::triangle();
    let corner = file.floats(&[[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]]);
    file.attribute("POSITION", corner);
    file.primitive()["indices"] =
        file.accessor::<u16, 1>(5123, &[[0], [1], [2], [0], [2], [3]]).into();
    let swing = file.floats(&[[0., 0., 0.], [0., 0., 0.], [0., 0., 0.], [-1., 0., -1.]]);
    file.primitive()["targets"] = json!([{"POSITION": swing}]);

    let mesh = &file.model().meshes[0];
    assert_eq!(mesh.indices, [0, 1, 2, 3, 4, 5]);
    assert_eq!(mesh.normals, [[Vec3::Z; 3], [Vec3::X; 3]].concat());
    // The second face swings into the plane of the first.
    let turns: Vec<_> = mesh.morph_targets[0].deltas.iter().map(|d| (d.vertex, d.normal)).collect();
    assert_eq!(turns, [3, 4, 5].map(|vertex| (vertex, Vec3::Z - Vec3::X)));
}

#[test]
fn primitives_become_subsets_and_share_the_vertices_that_they_can() {
    let mut file = square();
    file.json["materials"] = json!([{}, {}]);
    let attributes = file.primitive()["attributes"].clone();
    let halves =
        [[[0], [1], [2]], [[2], [1], [3]]].map(|half| file.accessor::<u32, 1>(5125, &half));
    let red = file.floats(&[[1.0, 0.0, 0.0, 1.0]; 3]);
    file.json["meshes"][0]["primitives"] = json!([
        {"attributes": {"POSITION": 0, "COLOR_0": red}},
        {"attributes": attributes, "indices": halves[0], "material": 1},
        {"attributes": attributes, "indices": halves[1], "material": 0},
    ]);

    let model = file.model();
    let [mesh] = &model.meshes[..] else { panic!("{} meshes", model.meshes.len()) };
    assert_near(&mesh.positions, &[&TRIANGLE[..], &SQUARE].concat(), 0.0);
    assert_eq!(mesh.indices, [0, 1, 2, 3, 4, 5, 5, 4, 6]);
    let material = |index| Some(MaterialId::new(index));
    let subsets = [(0..3, None), (3..6, material(1)), (6..9, material(0))];
    assert_eq!(mesh.subsets, subsets.map(|(indices, material)| Subset::new(indices, material)));
    assert_eq!(mesh.colors[2..4], [Vec4::new(1.0, 0.0, 0.0, 1.0), Vec4::ONE]);
}
