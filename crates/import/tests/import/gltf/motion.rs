//! Hierarchies, skins, morph targets and animations.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{Mat4, Vec3};
use serde_json::json;
use throng_rig::reference::Pose;

use super::assert_posed;
use super::file::{File, TRIANGLE};
use crate::harness::pose_at;

/// The triangle on two joints. The elbow is at (1, 0, 0) in bind space, below a plain node, and
/// turns a quarter about z in one second. A matrix above the shoulder lifts everything by 10.
/// Children come before their parents, and the mesh's own node has a transform.
pub fn arm() -> File {
    let mut file = File::triangle();
    let shift = |x, y| Mat4::from_translation(Vec3::new(x, y, 0.0)).to_cols_array();
    file.json["nodes"] = json!([
        {"mesh": 0, "skin": 0, "translation": [50, 50, 50]},
        {"name": "Ellbögen", "translation": [0.25, 0, 0]},
        {"children": [1], "translation": [0.75, 0, 0], "rotation": [0, 0, 0, 0]},
        {"name": "shoulder", "children": [2], "rotation": [0, 0, 0, 2]},
        {"children": [3], "matrix": shift(0.0, 10.0)},
    ]);
    let matrices = file.floats(&[shift(0.0, 0.0), shift(-1.0, 0.0)]);
    file.push("skins", json!({"joints": [3, 1], "inverseBindMatrices": matrices}));
    let joints = file.accessor::<u8, 4>(5121, &[[0, 1, 99, 0]; 3]);
    file.attribute("JOINTS_0", joints);
    let weights = file.normalized::<u8, 4>(5121, &[[20, 20, 0, 0], [255, 0, 0, 0], [0, 9, 0, 0]]);
    file.attribute("WEIGHTS_0", weights);
    let turn = file.floats(&[[0., 0., 0., 1.], [0., 0., -FRAC_1_SQRT_2, -FRAC_1_SQRT_2]]);
    file.animate(json!({"node": 1, "path": "rotation"}), "LINEAR", &[0.0, 1.0], turn);
    file
}

/// The triangle twice. One target lifts vertex 0 along z, and a sparse one lifts vertex 1. Node 0
/// has cubic weights.
pub fn morphs() -> File {
    let mut file = File::triangle();
    let dense = file.floats(&[[0., 0., 1.], [0., 0., 0.], [0., 0., 0.]]);
    let sparse = file.sparse(&[1], &[[0.0, 0.0, 1.0]]);
    let sparse = json!({"componentType": 5126, "count": 3, "type": "VEC3", "sparse": sparse});
    let sparse = file.push("accessors", sparse);
    file.primitive()["targets"] = json!([{"POSITION": dense}, {"POSITION": sparse}]);
    file.json["meshes"][0]["weights"] = json!([0.25, 0.5]);
    file.json["meshes"][0]["extras"] = json!({"targetNames": ["smile", "blink"]});
    file.push("nodes", json!({"mesh": 0, "weights": [1, 0]}));
    // For each key: both incoming slopes, both values, both outgoing slopes.
    let keys = [0., 0., 0., 1., 4., 0., 0., 0., 1., 0., 0., 0.].map(|number| [number]);
    let keys = file.floats(&keys);
    file.animate(json!({"node": 0, "path": "weights"}), "CUBICSPLINE", &[0.0, 2.0], keys);
    file
}

#[test]
fn a_skin_follows_every_node_above_its_joints_and_not_its_own() {
    let model = arm().model();
    assert_posed(
        &model,
        &pose_at(&model, 0, 0.0),
        0,
        &[[0., 10., 0.], [1., 10., 0.], [0., 11., 0.]],
    );
    assert_posed(
        &model,
        &pose_at(&model, 0, 1.0),
        0,
        &[[0.5, 9.5, 0.], [1., 10., 0.], [0., 9., 0.]],
    );
    // Half way along the shorter arc, vertex 2 is straight out from the elbow along -x.
    let half = FRAC_1_SQRT_2;
    let expected =
        [[0.5 - half / 2., 10. - half / 2., 0.], [1., 10., 0.], [1. - 2. * half, 10., 0.]];
    assert_posed(&model, &pose_at(&model, 0, 0.5), 0, &expected);
}

#[test]
fn missing_inverse_bind_matrices_are_identities() {
    let mut file = arm();
    file.json["skins"][0]["inverseBindMatrices"].take();
    let model = file.model();
    assert_posed(
        &model,
        &pose_at(&model, 0, 0.0),
        0,
        &[[0.5, 10., 0.], [1., 10., 0.], [1., 11., 0.]],
    );
}

#[test]
fn one_mesh_takes_the_skin_of_each_node_or_none() {
    let mut file = arm();
    let other = file.push("nodes", json!({"translation": [0, 0, 3]}));
    file.push("skins", json!({"joints": [other, other]}));
    file.push("nodes", json!({"mesh": 0, "skin": 1}));
    file.push("nodes", json!({"mesh": 0, "scale": [2, 2, 2]}));
    let model = file.model();
    assert_posed(&model, &pose_at(&model, 0, 1.0), 1, &TRIANGLE.map(|[x, y, _]| [x, y, 3.0]));
    assert_posed(
        &model,
        &pose_at(&model, 0, 1.0),
        2,
        &TRIANGLE.map(|point| point.map(|x| 2.0 * x)),
    );
}

#[test]
fn a_vertex_with_no_weight_stays_where_it_is() {
    let mut file = arm();
    let weights = file.floats(&[[0.0; 4], [1.0, -0.001, 0.0, 0.0], [0.0; 4]]);
    file.attribute("WEIGHTS_0", weights);
    let model = file.model();
    assert_posed(&model, &pose_at(&model, 0, 1.0), 0, &[[0., 0., 0.], [1., 10., 0.], [0., 1., 0.]]);
}

#[test]
fn every_set_of_weights_counts_on_a_long_chain() {
    let mut file = File::triangle();
    file.json["nodes"] = (0..1200)
        .map(|node| json!({"children": [node + 1], "translation": [0, 0, 1]}))
        .chain([json!({"mesh": 0, "skin": 0})])
        .collect();
    file.push("skins", json!({"joints": (0..1200).collect::<Vec<_>>()}));
    for set in 0..3 {
        let joints = [0, 1, 2, 3].map(|rank| 400 * set + 100 * rank + 99);
        let (joints, weights) =
            (file.accessor::<u16, 4>(5123, &[joints; 3]), file.floats(&[[1.0; 4]; 3]));
        file.attribute(&format!("JOINTS_{set}"), joints);
        file.attribute(&format!("WEIGHTS_{set}"), weights);
    }
    // The mean of 100, 200 and so on to 1,200.
    let model = file.model();
    assert_posed(&model, &Pose::rest(&model).unwrap(), 0, &TRIANGLE.map(|[x, y, _]| [x, y, 650.0]));
}

#[test]
fn morph_weights_come_from_the_clip_or_the_node_or_the_mesh() {
    let model = morphs().model();
    let names: Vec<_> = model.meshes[0].morph_targets.iter().map(|target| &target.name).collect();
    assert_eq!(names, ["smile", "blink"]);
    assert_posed(
        &model,
        &Pose::rest(&model).unwrap(),
        0,
        &[[0., 0., 0.25], [1., 0., 0.5], [0., 1., 0.]],
    );
    // Half way, a slope of 4 for 2 seconds adds 8 / 8 to the mean of the keys.
    assert_eq!(pose_at(&model, 0, 1.0).morph_weights, [[1.5, 0.5], [1.0, 0.0]]);
}

#[test]
fn a_hundred_morph_targets_each_get_their_own_track() {
    let mut file = morphs();
    file.primitive()["targets"] = vec![file.primitive()["targets"][1].clone(); 100].into();
    let weights: Vec<_> = (0..100_u8).map(f32::from).collect();
    file.json["animations"].take();
    let keys = file.floats(weights.as_chunks::<1>().0);
    file.animate(json!({"node": 0, "path": "weights"}), "STEP", &[0.0], keys);
    let model = file.model();
    assert_eq!(pose_at(&model, 0, 0.0).morph_weights[0], weights);
}

#[test]
fn keys_hold_before_the_first_and_step_at_a_repeated_time() {
    let mut file = File::triangle();
    let keys = file.floats(&[1.0, 3.0, 7.0].map(|x| [x, 0.0, 0.0]));
    let pointer = json!({"KHR_animation_pointer": {"pointer": "/nodes/0/translation"}});
    file.animate(
        json!({"path": "pointer", "extensions": pointer}),
        "LINEAR",
        &[1.0, 2.0, 2.0],
        keys,
    );
    file.animate(json!({"path": "translation"}), "LINEAR", &[0.0, 1.0, 5.0], keys);
    let model = file.model();
    let xs = [0.0, 1.5, 2.0].map(|time| pose_at(&model, 0, time).joint_to_parent[0].translation.x);
    assert_eq!(xs, [1.0, 2.0, 7.0]);
    // A channel with no node moves nothing, but has a length.
    assert_eq!((model.clips[1].duration, model.clips[1].joints.len()), (5.0, 0));
}
