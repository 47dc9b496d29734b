//! Morph weights on the GPU, and what they do to vertices.

use std::time::Duration;

use throng::glam::{Quat, Vec3, Vec4};
use throng::model::{AdditiveReference, Clip, MorphDelta, MorphTarget, MorphTrack, Track};
use throng::{BakeOptions, JointOverride, Mask, MeshId, Play, Transform};

use super::models::{ROOT, nudge, triangle};
use super::skinning::formats;
use super::{assert_near, crowd_of, meshes};
use crate::support::Harness;

const MESH: MeshId = MeshId::new(0);

#[test]
fn a_vertex_is_morphed_and_then_skinned() {
    let mut model = triangle();
    let (position, normal, tangent) = (Vec3::X * 4.0, Vec3::X * 2.0, Vec3::Z * -2.0);
    let deltas = vec![MorphDelta { vertex: 1, position, normal, tangent }];
    model.meshes[0].morph_targets.push(MorphTarget::new("", deltas));
    let mut harness = Harness::new();
    for (options, position_tolerance, tolerance) in formats() {
        let (mut crowd, rig) = crowd_of(&model, &options);
        let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
        crowd.set_morph_weight(character, MESH, 0, 0.5).unwrap();
        let x_to_y = Quat::from_rotation_z(std::f32::consts::FRAC_PI_2);
        crowd.set_control(character, JointOverride::new(ROOT).with_rotation(x_to_y)).unwrap();

        let found = meshes(&mut harness, &mut crowd, character).remove(0).vertices;
        assert_near(found[1].position, [0.0, 3.0, 0.0], position_tolerance);
        assert_near(found[1].normal, Vec3::new(0.0, 1.0, 1.0).normalize(), tolerance);
        let tangent = Vec4::from(found[1].tangent).truncate();
        assert_near(tangent, Vec3::new(0.0, 1.0, -1.0).normalize(), tolerance);
        assert_near(found[2].position, [-1.0, 0.0, 0.0], position_tolerance);
    }
}

#[test]
fn weights_follow_fades_layers_masks_and_the_host() {
    let mut model = triangle();
    model.meshes[0].morph_targets = Vec3::AXES.map(|axis| nudge(0, axis)).into();
    model.meshes[0].morph_targets[2].rest_weight = 0.25;
    let clip = |name, weights: [f32; 3]| {
        let mut clip = Clip::new(name, 1.0);
        let track = |(target, weight)| MorphTrack::new(MESH, target, Track::constant(weight));
        clip.morphs.extend(weights.into_iter().enumerate().map(track));
        clip
    };
    let more = clip("more", [2.0, 0.0, 0.25]).into_additive(AdditiveReference::Rest);
    model.clips = vec![
        clip("x", [1.0, 0.0, 0.0]),
        clip("y", [0.0, 1.0, 0.0]),
        clip("z", [0.0, 0.0, 1.0]),
        more,
    ];

    let (mut crowd, rig) = crowd_of(&model, &BakeOptions::exact());
    let &[x, y, z, more] = crowd.clips(rig).unwrap() else { panic!() };
    let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
    let mut harness = Harness::new();
    // Vertex 0 is at the origin, so its position is the three weights.
    let mut weights =
        |crowd: &mut _| meshes(&mut harness, crowd, character)[0].vertices[0].position;
    assert_near(weights(&mut crowd), [0.0, 0.0, 0.25], 1e-6);

    crowd.play(character, x).unwrap();
    crowd.fade_to(character, y, 1.0).unwrap();
    crowd.advance(Duration::from_millis(250));
    assert_near(weights(&mut crowd), [0.75, 0.25, 0.0], 1e-6);

    let half = crowd.add_mask(rig, &Mask::none().with_joint(ROOT, 0.5)).unwrap();
    crowd.play(character.layer(1), z).unwrap();
    crowd.set_mask(character.layer(1), half).unwrap();
    crowd.set_weight(character.layer(1), 0.4).unwrap();
    assert_near(weights(&mut crowd), [0.6, 0.2, 0.2], 1e-6);

    crowd.play(character.layer(2), more).unwrap();
    crowd.set_weight(character.layer(2), 0.5).unwrap();
    assert_near(weights(&mut crowd), [1.6, 0.2, 0.2], 1e-6);

    crowd.set_morph_weight(character, MESH, 0, 0.0).unwrap();
    crowd.set_morph_weight(character, MESH, 2, -3.0).unwrap();
    assert_near(weights(&mut crowd), [0.0, 0.2, -3.0], 1e-6);
    crowd.set_morph_weight(character, MESH, 0, None).unwrap();
    assert_near(weights(&mut crowd), [1.6, 0.2, -3.0], 1e-6);
}

#[test]
fn three_hundred_targets_tween_and_can_all_be_active() {
    let mut model = triangle();
    model.add_mesh(model.meshes[0].clone());
    model.meshes[0].morph_targets.push(nudge(2, Vec3::Y));
    model.meshes[0].morph_targets[0].rest_weight = 1.0;
    // Target n lifts vertex 1 by n, and a vertex of its own by 1.
    let (tweened, mesh) = (MeshId::new(1), &mut model.meshes[1]);
    mesh.positions.resize(303, Vec3::ZERO);
    (mesh.normals, mesh.tangents, mesh.uvs) = (vec![Vec3::Z; 303], Vec::new(), Vec::new());
    let mut clip = Clip::new("tween", 299.0);
    for target in 0..300 {
        let frame = target as f32;
        mesh.morph_targets.push(nudge(1, Vec3::Z * frame));
        mesh.morph_targets[target].deltas.extend(nudge(3 + target as u32, Vec3::Z).deltas);
        let keys = [(frame - 1.0, 0.0), (frame, 1.0), (frame + 1.0, 0.0)];
        let keys = keys.into_iter().filter(|key| (0.0..=299.0).contains(&key.0));
        clip.morphs.push(MorphTrack::new(tweened, target, Track::linear(keys)));
    }
    model.clips = vec![clip];

    let mut harness = Harness::new();
    for (options, ..) in formats() {
        let (mut crowd, rig) = crowd_of(&model, &options);
        let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
        crowd.play(character, Play::new(crowd.clips(rig).unwrap()[0]).at_time(270.25)).unwrap();
        let found = meshes(&mut harness, &mut crowd, character);
        assert_near(found[0].vertices[2].position, [0.0, 2.0, 0.0], 1e-4);
        assert_near(found[1].vertices[1].position, [1.0, 0.0, 270.25], 1e-2);
        for (target, vertex) in found[1].vertices[3..].iter().enumerate() {
            let weight = (1.0 - (270.25 - target as f32).abs()).max(0.0);
            assert_near(vertex.position, Vec3::Z * weight, 1e-2);
        }

        for target in 0..300 {
            crowd.set_morph_weight(character, tweened, target, 0.5).unwrap();
        }
        let found = meshes(&mut harness, &mut crowd, character).remove(1).vertices;
        assert_near(found[1].position, [1.0, 0.0, 299.0 * 300.0 / 4.0], 0.1);
        found[3..].iter().for_each(|vertex| assert_near(vertex.position, Vec3::Z * 0.5, 1e-2));
    }
}
