//! Units, axes, pivots and scale inheritance.

use glam::Vec3;
use throng_rig::Model;
use throng_rig::reference::Pose;

use super::scene::*;
use crate::harness::*;

/// The values of `InheritType`.
const ALONG_OWN_AXES: f64 = 0.0;
const AS_MATRIX: f64 = 1.0;
const NOT_AT_ALL: f64 = 2.0;

fn at_rest(model: &Model, joint: &str, point: Vec3) -> Vec3 {
    point_on(model, &Pose::rest(model).unwrap(), joint, point)
}

/// A child one unit along its parent's x, and turned so that its own x is the parent's y.
fn pair(parent_scale: [f64; 3], inherit: f64) -> (Scene, Id) {
    let mut scene = Scene::new();
    let parent = scene.node("parent", ROOT, &[(SCALE, &parent_scale)]);
    let placing: Properties =
        &[(MOVE, &[1.0, 0.0, 0.0]), (TURN, &[0.0, 0.0, 90.0]), ("InheritType", &[inherit])];
    let child = scene.node("child", parent, placing);
    scene.triangle(child);
    (scene, parent)
}

#[test]
fn z_up_centimetres_become_y_up_metres() {
    let mut scene = Scene::in_space(1.0, [(0, 1), (2, 1), (1, -1)]);
    let node = scene.node("node", ROOT, &[(MOVE, &[100.0, 200.0, 300.0])]);
    scene.triangle(node);
    let model = scene.load().model;
    assert_eq!(model.joints[0].rest.scale, Vec3::ONE);
    assert_at(posed_vertices(&model, &Pose::rest(&model).unwrap())[2], [1.0, 3.0, -2.01]);
}

#[test]
fn a_left_handed_scene_is_mirrored_and_keeps_its_faces_outward() {
    let mut scene = Scene::in_space(100.0, [(0, 1), (1, 1), (2, -1)]);
    let node = scene.node("node", ROOT, &[(MOVE, &[1.0, 2.0, 3.0])]);
    scene.triangle(node);
    let model = scene.load().model;
    assert_at(at_rest(&model, "node", Vec3::ZERO), [1.0, 2.0, -3.0]);
    let mesh = &model.meshes[0];
    let [a, b, c] = [0, 1, 2].map(|corner| mesh.positions[mesh.indices[corner] as usize]);
    assert_at((b - a).cross(c - a), mesh.normals[0].into());
}

#[test]
fn pivots_and_pre_rotation_place_a_node() {
    let mut scene = Scene::new();
    let placing: Properties = &[
        ("RotationPivot", &[1.0, 0.0, 0.0]),
        ("PreRotation", &[0.0, 0.0, 90.0]),
        (TURN, &[90.0, 0.0, 0.0]),
    ];
    scene.node("node", ROOT, placing);
    let model = scene.load().model;
    assert_at(at_rest(&model, "node", Vec3::X), [1.0, 0.0, 0.0]);
    assert_at(at_rest(&model, "node", Vec3::Y), [1.0, -1.0, 1.0]);
}

#[test]
fn a_geometric_transform_moves_the_mesh_and_no_child() {
    let mut scene = Scene::new();
    let placing: Properties =
        &[("GeometricTranslation", &[0.0, 0.0, 5.0]), ("GeometricScaling", &[-2.0, 1.0, 1.0])];
    let node = scene.node("node", ROOT, placing);
    scene.triangle(node);
    scene.node("child", node, &[]);
    let model = scene.load().model;
    assert_at(at_rest(&model, "child", Vec3::X), [1.0, 0.0, 0.0]);
    assert_at(model.meshes[0].positions[1], [-2.0, 0.0, 5.0]);
    assert_at(model.meshes[0].normals[1], [0.0, 0.0, 1.0]);
    assert_eq!(model.meshes[0].indices, [0, 2, 1]);
}

#[test]
fn scale_is_inherited_in_three_ways() {
    for (inherit, length) in [(AS_MATRIX, 3.0), (ALONG_OWN_AXES, 2.0), (NOT_AT_ALL, 1.0)] {
        let model = pair([2.0, 3.0, 1.0], inherit).0.load().model;
        assert_at(at_rest(&model, "child", Vec3::X), [2.0, length, 0.0]);
        assert_at(at_rest(&model, "parent", Vec3::ONE), [2.0, 3.0, 1.0]);

        let (mut scene, parent) = pair([1.0; 3], inherit);
        let layer = scene.take("grow", [0.0, 1.0]);
        let keys = [(0.0, [1.0; 3]), (1.0, [3.0, 5.0, 1.0])];
        scene.animate(layer, (parent, SCALE), Between::Line, &keys);
        let model = scene.load().model;
        assert_at(point_on(&model, &pose_at(&model, 0, 0.5), "child", Vec3::X), [2.0, length, 0.0]);
        assert_at(at_rest(&model, "child", Vec3::X), [1.0, 1.0, 0.0]);
    }
}

#[test]
fn even_scale_costs_no_joint() {
    for (inherit, length) in [(ALONG_OWN_AXES, 2.0), (NOT_AT_ALL, 1.0)] {
        let model = pair([2.0; 3], inherit).0.load().model;
        assert_eq!(model.joints.len(), 2);
        assert_at(at_rest(&model, "child", Vec3::X), [2.0, length, 0.0]);
    }
}

#[test]
fn a_child_that_ignores_a_scale_of_zero_keeps_its_size() {
    let model = pair([0.0; 3], NOT_AT_ALL).0.load().model;
    let [origin, tip] = [Vec3::ZERO, Vec3::X].map(|point| at_rest(&model, "child", point));
    assert!(origin.length() < 2e-4);
    assert_at(tip - origin, [0.0, 1.0, 0.0]);
}

#[test]
fn an_animation_file_fits_a_character_that_was_saved_at_rest() {
    // The animation is in other units, has no mesh, and was saved in another pose.
    let mut scene = Scene::in_space(1.0, [(0, 1), (1, 1), (2, 1)]);
    let parent = scene.node("parent", ROOT, &[]);
    let placing: Properties =
        &[(MOVE, &[100.0, 0.0, 0.0]), (TURN, &[0.0, 0.0, -90.0]), ("InheritType", &[NOT_AT_ALL])];
    scene.node("child", parent, placing);
    for (name, scale) in [("grow", [2.0; 3]), ("stretch", [2.0, 3.0, 1.0])] {
        let layer = scene.take(name, [0.0, 1.0]);
        scene.animate(layer, (parent, SCALE), Between::Line, &[(0.0, [1.0; 3]), (1.0, scale)]);
    }

    let mut model = pair([1.0; 3], NOT_AT_ALL).0.load().model;
    assert!(model.add_clips_from(&scene.load().model, &Default::default()).unwrap().is_complete());
    for clip in 0..2 {
        assert_at(posed_vertices(&model, &pose_at(&model, clip, 1.0))[1], [2.0, -1.0, 0.0]);
    }
    assert_at(at_rest(&model, "child", Vec3::X), [1.0, 1.0, 0.0]);
}
