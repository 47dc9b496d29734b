//! The figure and its clips, measured on the posed skin.

use std::collections::HashSet;
use std::f32::consts::PI;

use glam::{Vec3, vec3};
use throng_mannequin::{model, shapes};
use throng_rig::model::{Clip, Mesh};
use throng_rig::reference::Pose;
use throng_rig::{BakeOptions, MeshId, Model};

fn skin(model: &Model, clip: &Clip, time: f32) -> Vec<Vec3> {
    let pose = Pose::sample(model, clip, time).unwrap();
    pose.deform(model, MeshId::new(0)).iter().map(|vertex| vertex.position).collect()
}

/// The skin at each key of a clip, with both ends.
fn frames(model: &Model, clip: &Clip) -> Vec<Vec<Vec3>> {
    let count = (clip.duration * 30.0).round() as usize;
    (0..=count).map(|frame| skin(model, clip, frame as f32 / 30.0)).collect()
}

fn lowest(points: &[Vec3]) -> f32 {
    points.iter().map(|point| point.y).fold(f32::MAX, f32::min)
}

/// Positive if the triangles face outwards.
fn volume(mesh: &Mesh) -> f32 {
    let corners = mesh.indices.as_chunks().0.iter().map(|t| t.map(|i| mesh.positions[i as usize]));
    corners.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

#[test]
fn it_bakes_cleanly_to_the_documented_size() {
    let rig = model().bake(&BakeOptions::default()).unwrap();
    assert_eq!(rig.warnings(), []);
    let names: HashSet<_> = rig.joints().map(|joint| joint.name).collect();
    assert_eq!((names.len(), rig.joints().len()), (52, 52));
    let [low, high] = rig.rest_bounds();
    assert!(low.y.abs() < 1e-4 && (high.y - 1.75).abs() < 0.01, "{low} {high}");
}

#[test]
fn the_skin_is_closed_and_faces_outwards() {
    let mesh = &model().meshes[0];
    let triangles = mesh.indices.as_chunks().0;
    let edges: HashSet<_> =
        triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
    assert_eq!(edges.len(), mesh.indices.len());
    assert!(edges.iter().all(|&(a, b)| edges.contains(&(b, a))));
    // A clothed adult takes up 60 to 100 litres.
    assert!((0.06..0.1).contains(&volume(mesh)), "{}", volume(mesh));
}

#[test]
fn weights_sum_to_one_and_come_from_nearby_joints() {
    let model = model();
    let joints = Pose::rest(&model).unwrap().joint_to_model(&model);
    let mesh = &model.meshes[0];
    let mut used = HashSet::new();
    let (influences, _) = mesh.skinning.as_ref().unwrap().influences.as_chunks::<4>();
    for (position, pulls) in mesh.positions.iter().zip(influences) {
        assert!((pulls.iter().map(|pull| pull.weight).sum::<f32>() - 1.0).abs() < 1e-5);
        for pull in pulls.iter().filter(|pull| pull.weight > 0.0) {
            let joint = Vec3::from(joints[pull.index as usize].translation);
            assert!(joint.distance(*position) < 0.55, "{position} follows {joint}");
            used.insert(pull.index);
        }
    }
    assert_eq!(used.len(), 51, "every joint but the root moves some skin");
}

#[test]
fn each_loop_closes_after_the_documented_travel() {
    let model = model();
    for (clip, speed) in model.clips.iter().zip([0.0, 1.2, 3.2, 0.0]) {
        let travel = Vec3::Z * speed * clip.duration;
        let [first, last] = [0.0, clip.duration].map(|time| skin(&model, clip, time));
        let closes = first.iter().zip(&last).all(|(a, b)| (*a + travel).distance(*b) < 1e-4);
        assert!(closes, "{}", clip.name);
    }
}

#[test]
fn feet_neither_sink_nor_slide() {
    let model = model();
    for clip in &model.clips {
        let mut contacts = 0;
        for (frame, pair) in frames(&model, clip).windows(2).enumerate() {
            let depth = lowest(&pair[0]);
            assert!(depth > -0.004, "{} sinks to {depth} in frame {frame}", clip.name);
            for (a, b) in pair[0].iter().zip(&pair[1]).filter(|(a, b)| a.y.max(b.y) < 0.002) {
                let slip = (*b - *a).with_y(0.0).length();
                assert!(slip < 0.004, "{} slips by {slip} in frame {frame}", clip.name);
                contacts += 1;
            }
        }
        assert!(contacts > 100, "{} has {contacts} contacts", clip.name);
    }
}

#[test]
fn only_the_run_leaves_the_ground() {
    let model = model();
    for clip in &model.clips {
        let flies = frames(&model, clip).iter().any(|skin| lowest(skin) > 0.015);
        assert_eq!(flies, clip.name == "run", "{}", clip.name);
    }
}

#[test]
fn a_step_marker_is_where_that_foot_lands_in_front() {
    let model = model();
    for clip in &model.clips[1..3] {
        assert_eq!(clip.markers.len(), 2);
        for marker in &clip.markers {
            let joints = Pose::sample(&model, clip, marker.time).unwrap().joint_to_model(&model);
            let at = |name: &str| joints[model.find_joint(name).unwrap().index()].translation;
            let foot = at(&marker.name.replace("step", "foot"));
            assert!(foot.y < 0.12 && foot.z > at("hips").z + 0.15, "{} {foot}", marker.name);
        }
    }
}

#[test]
fn shapes_enclose_their_volumes() {
    for (mesh, expected) in [
        (shapes::sphere(2.0), 32.0 / 3.0 * PI),
        (shapes::cylinder(2.0, 3.0, 5), 12.0 * PI),
        (shapes::cuboid(vec3(2.0, 3.0, 4.0)), 24.0),
    ] {
        assert!((volume(&mesh) / expected - 1.0).abs() < 0.02, "{}", mesh.name);
        assert!(mesh.positions.iter().zip(&mesh.normals).all(|(p, n)| p.dot(*n) > 0.0));
    }
}
