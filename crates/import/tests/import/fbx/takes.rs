//! Takes and their curves.

use glam::Vec3;
use throng_import::Warning;
use throng_rig::Model;

use super::scene::*;
use crate::harness::*;

/// One node, with one property keyed in one take.
fn keyed(property: &str, take: [f64; 2], between: Between, keys: &[(f64, [f64; 3])]) -> Model {
    let mut scene = Scene::new();
    let node = scene.node("node", ROOT, &[]);
    let layer = scene.take("take", take);
    scene.animate(layer, (node, property), between, keys);
    scene.load().model
}

/// Where the tip of the node's x axis is.
fn tip(model: &Model, time: f32) -> Vec3 {
    point_on(model, &pose_at(model, 0, time), "node", Vec3::X)
}

#[test]
fn a_take_starts_at_zero_wherever_it_lies_on_its_curves() {
    let model = keyed(MOVE, [2.0, 3.0], Between::Line, &[(0.0, [0.0; 3]), (4.0, [0.0, 8.0, 0.0])]);
    assert_eq!(model.clips[0].duration, 1.0);
    assert_at(tip(&model, 0.0), [1.0, 4.0, 0.0]);
    assert_at(tip(&model, 9.0), [1.0, 6.0, 0.0]);
}

#[test]
fn a_take_with_no_span_has_that_of_its_keys() {
    let model = keyed(MOVE, [0.0, 0.0], Between::Line, &[(1.0, [0.0; 3]), (3.0, [0.0, 8.0, 0.0])]);
    assert_eq!(model.clips[0].duration, 2.0);
    assert_at(tip(&model, 0.5), [1.0, 2.0, 0.0]);
}

#[test]
fn euler_angles_turn_the_whole_way() {
    let model =
        keyed(TURN, [0.0, 4.0], Between::Line, &[(0.0, [0.0; 3]), (4.0, [0.0, 0.0, 720.0])]);
    assert_at(tip(&model, 0.5), [0.0, 1.0, 0.0]);
    assert_at(tip(&model, 3.5), [0.0, -1.0, 0.0]);
}

#[test]
fn cubics_are_followed_and_steps_are_sharp() {
    let keys = [(0.0, [0.0; 3]), (1.0, [0.0, 1.0, 0.0])];
    // 3t² - 2t³ at a fifth.
    assert_at(tip(&keyed(MOVE, [0.0, 2.0], Between::Ease, &keys), 0.2), [1.0, 0.104, 0.0]);
    let stepped = keyed(MOVE, [0.0, 2.0], Between::Hold, &keys);
    assert_at(tip(&stepped, 0.9999), [1.0, 0.0, 0.0]);
    assert_at(tip(&stepped, 1.0), [1.0, 1.0, 0.0]);
}

#[test]
fn a_curve_of_days_is_sampled_sparsely() {
    let model = keyed(MOVE, [0.0, 1e6], Between::Line, &[(0.0, [0.0; 3]), (1e6, [0.0, 8.0, 0.0])]);
    assert!(model.clips[0].joints[0].translation.as_ref().unwrap().times.len() < 5000);
    assert_at(tip(&model, 2.5e5), [1.0, 2.0, 0.0]);
}

#[test]
fn an_empty_first_take_keeps_its_place() {
    let mut scene = Scene::new();
    let node = scene.node("node", ROOT, &[(MOVE, &[0.0, 0.0, 7.0])]);
    scene.take("Take 001", [0.0, 3.0]);
    let layer = scene.take("walk", [0.0, 1.0]);
    scene.animate(layer, (node, MOVE), Between::Line, &[(0.0, [0.0, 1.0, 0.0])]);
    scene.animate(layer, (node, "Visibility"), Between::Hold, &[(0.0, [1.0]), (0.5, [0.0])]);
    let loaded = scene.load();
    assert_eq!(loaded.warnings, [Warning::Ignored { what: "animated visibility".into() }]);
    let model = loaded.model;
    assert_eq!([&model.clips[0].name, &model.clips[1].name], ["Take 001", "walk"]);
    assert_at(tip(&model, 0.5), [1.0, 0.0, 7.0]);
    assert_at(point_on(&model, &pose_at(&model, 1, 0.5), "node", Vec3::ZERO), [0.0, 1.0, 0.0]);
}

#[test]
fn a_slider_passes_through_its_in_betweens() {
    let mut scene = Scene::new();
    let node = scene.node("face", ROOT, &[]);
    let mesh = scene.triangle(node);
    let slider = scene.slider(mesh, 20.0, &[(40.0, [0.0, 0.0, 2.0]), (100.0, [3.0, 0.0, 0.0])]);
    let layer = scene.take("take", [0.0, 1.5]);
    let keys = [(0.0, [-20.0]), (1.5, [130.0])];
    scene.animate(layer, (slider, "DeformPercent"), Between::Line, &keys);
    let model = scene.load().model;
    let rest_weights = model.meshes[0].morph_targets.iter().map(|target| target.rest_weight);
    assert_eq!(rest_weights.collect::<Vec<_>>(), [0.5, 0.0]);
    let path =
        [(0.0, 0.0, -1.0), (0.6, 0.0, 2.0), (0.9, 1.5, 1.0), (1.2, 3.0, 0.0), (1.5, 4.5, -1.0)];
    for (time, x, z) in path {
        assert_at(posed_vertices(&model, &pose_at(&model, 0, time))[0], [x, 0.0, z]);
    }
}
