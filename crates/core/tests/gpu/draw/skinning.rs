//! Deformed vertices, against the reference evaluator and values worked out by hand.

use fastrand::Rng;
use throng::glam::{Affine3A, Quat, Vec2, Vec3, Vec4};
use throng::model::{Influence, SkinWeights};
use throng::testing::{random_model, random_rotation, random_vector};
use throng::{
    BakeOptions, DeformedVertex, JointOverride, Model, Play, Skinning, Transform, VertexFormat,
    reference,
};

use super::models::{RING, ROOT, TIP, cylinder, triangle};
use super::{assert_near, crowd_of, meshes};
use crate::support::Harness;

/// Exact clips with each vertex format, and how near its positions and directions come.
pub fn formats() -> [(BakeOptions, f32, f32); 2] {
    let packed = BakeOptions::exact().with_vertices(VertexFormat::Packed);
    [(BakeOptions::exact(), 1e-4, 1e-3), (packed, 1e-3, 2e-2)]
}

/// The vertices of the first mesh, with one joint overridden.
fn posed(
    harness: &mut Harness,
    model: &Model,
    options: &BakeOptions,
    control: JointOverride,
) -> Vec<DeformedVertex> {
    let (mut crowd, rig) = crowd_of(model, options);
    let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
    crowd.set_control(character, control).unwrap();
    meshes(harness, &mut crowd, character).remove(0).vertices
}

#[test]
fn one_to_eight_influences_match_the_reference() {
    let mut harness = Harness::new();
    for width in 1..=8 {
        let mut model = random_model(width as u64, 14);
        let (rng, joints) = (&mut Rng::with_seed(7), model.skins[0].joints.len() as u32);
        let mesh = &mut model.meshes[0];
        // One heavy influence keeps the blended matrix far from singular.
        let influences = (0..mesh.positions.len() as u32).flat_map(|vertex| {
            let weights: Vec<_> =
                (0..width).map(|rank| if rank == 0 { 9.0 } else { rng.f32() }).collect();
            (vertex..)
                .zip(weights)
                .map(|(index, weight)| Influence { index: index % joints, weight })
        });
        let skin = mesh.skinning.as_ref().unwrap().skin;
        mesh.skinning = Some(SkinWeights::new(skin, width, influences.collect()));
        let pose = reference::Pose::sample(&model, &model.clips[3], 0.3).unwrap();

        for (options, position_tolerance, normal_tolerance) in formats() {
            let (mut crowd, rig) = crowd_of(&model, &options);
            let baked = crowd.rig(rig).unwrap().meshes().next().unwrap();
            assert_eq!(baked.influence_count(), width);
            crowd.spawn(rig, Transform::IDENTITY).unwrap();
            let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
            crowd.play(character, Play::new(crowd.clips(rig).unwrap()[3]).at_time(0.3)).unwrap();
            let found = meshes(&mut harness, &mut crowd, character);
            assert_eq!(found.len(), 2);
            for mesh in found {
                let expected = pose.deform(&model, mesh.mesh);
                assert_eq!(mesh.vertices.len(), expected.len());
                assert_eq!(mesh.triangles.as_flattened(), model.meshes[mesh.mesh.index()].indices);
                for (found, expected) in mesh.vertices.iter().zip(expected) {
                    assert_near(found.position, expected.position, position_tolerance);
                    assert_near(found.normal, expected.normal, normal_tolerance);
                }
            }
        }
    }
}

#[test]
fn every_attribute_survives_packing() {
    let (rng, mut model) = (&mut Rng::with_seed(3), triangle());
    let mesh = &mut model.meshes[0];
    let axes = Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
    let mut turns: Vec<_> = axes.map(|axis| Quat::from_rotation_arc(Vec3::Z, axis)).collect();
    turns.extend((0..294).map(|_| random_rotation(rng)));
    mesh.normals = turns.iter().map(|&turn| turn * Vec3::Z).collect();
    let sign = |rng: &mut Rng| if rng.bool() { 1.0 } else { -1.0 };
    mesh.tangents = turns.iter().map(|&turn| (turn * Vec3::X).extend(sign(rng))).collect();
    mesh.positions = turns.iter().map(|_| random_vector(rng)).collect();
    mesh.uvs = turns.iter().map(|_| Vec2::new(rng.f32() * 4.0, rng.f32() - 2.0)).collect();
    mesh.colors = turns.iter().map(|_| random_vector(rng).abs().extend(rng.f32())).collect();
    mesh.uvs[..3].fill(Vec2::ZERO);

    let mut harness = Harness::new();
    for (options, position_tolerance, tolerance) in formats() {
        let found = posed(&mut harness, &model, &options, JointOverride::new(ROOT));
        let mesh = &model.meshes[0];
        assert_eq!(found.len(), 300);
        for (index, vertex) in found.iter().enumerate() {
            assert_near(vertex.position, mesh.positions[index], position_tolerance);
            assert_near(vertex.normal, mesh.normals[index], tolerance);
            assert!(mesh.tangents[index].abs_diff_eq(vertex.tangent.into(), tolerance), "{index}");
            assert!(mesh.uvs[index].abs_diff_eq(vertex.uv.into(), 1e-4), "{index}");
            assert!(
                mesh.colors[index].abs_diff_eq(vertex.color.into(), tolerance / 4.0),
                "{index}"
            );
        }
    }
}

#[test]
fn the_tangent_frame_is_right_under_any_scale() {
    let mut model = triangle();
    model.meshes[0].normals.fill(Vec3::new(0.6, 0.0, 0.8));
    model.meshes[0].tangents.fill(Vec4::new(0.8, 0.0, -0.6, 1.0));
    // A scale, and the directions of the normal and the tangent, and the handedness.
    let cases = [
        ([2.0, 1.0, 1.0], [0.3, 0.0, 0.8], [1.6, 0.0, -0.6], 1.0),
        ([-1.0, 1.0, 1.0], [-0.6, 0.0, 0.8], [-0.8, 0.0, -0.6], -1.0),
        ([-2.0, 3.0, -1.0], [-0.3, 0.0, -0.8], [-1.6, 0.0, 0.6], 1.0),
        ([1.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0], 1.0),
        ([1e-15; 3], [0.6, 0.0, 0.8], [0.8, 0.0, -0.6], 1.0),
        ([1e9; 3], [0.6, 0.0, 0.8], [0.8, 0.0, -0.6], 1.0),
    ];
    let mut harness = Harness::new();
    for (options, _, tolerance) in formats() {
        for (scale, normal, tangent, handedness) in cases {
            let control = JointOverride::new(ROOT).with_scale(scale.into());
            let vertex = posed(&mut harness, &model, &options, control)[1];
            assert_near(vertex.normal, Vec3::from(normal).normalize(), tolerance);
            assert_near(
                Vec4::from(vertex.tangent).truncate(),
                Vec3::from(tangent).normalize(),
                tolerance,
            );
            assert_eq!(vertex.tangent[3], handedness, "under {scale:?}");
        }
    }
}

#[test]
fn a_collapsed_joint_still_gives_a_tangent_frame() {
    let mut harness = Harness::new();
    for skinning in [Skinning::Linear, Skinning::DualQuaternion] {
        for scale in [Vec3::ZERO, Vec3::Y, Vec3::X + Vec3::Z] {
            let options = BakeOptions::exact().with_skinning(skinning);
            let control = JointOverride::new(ROOT).with_scale(scale);
            let found = posed(&mut harness, &cylinder(), &options, control);
            for (vertex, &position) in found.iter().zip(&cylinder().meshes[0].positions) {
                let (normal, tangent) = (Vec3::from(vertex.normal), Vec4::from(vertex.tangent));
                assert_near(vertex.position, position * scale, 1e-5);
                assert!(normal.cross(tangent.truncate()).is_normalized(), "{vertex:?}");
            }
        }
    }
}

#[test]
fn a_mesh_that_its_pose_mirrors_is_read_back_the_right_way_out() {
    let (mut crowd, rig) = crowd_of(&triangle(), &BakeOptions::default());
    let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
    let mirror = JointOverride::new(ROOT).with_scale(Vec3::new(-1.0, 1.0, 1.0));
    crowd.set_control(character, mirror).unwrap();
    assert_eq!(meshes(&mut Harness::new(), &mut crowd, character)[0].triangles, [[0, 2, 1]]);
}

#[test]
fn a_twisted_cylinder_keeps_its_radius_with_dual_quaternions() {
    let mut harness = Harness::new();
    let angle = 170f32.to_radians();
    let twist = JointOverride::new(TIP).with_rotation(Quat::from_rotation_y(angle));
    let radius = |vertex: &DeformedVertex| vertex.position[0].hypot(vertex.position[2]);
    let middle = 2 * RING as usize;

    let linear = posed(&mut harness, &cylinder(), &BakeOptions::exact(), twist);
    assert!((radius(&linear[middle]) - (angle / 2.0).cos()).abs() < 1e-5);

    for (options, position_tolerance, normal_tolerance) in formats() {
        let options = options.with_skinning(Skinning::DualQuaternion);
        let dual = posed(&mut harness, &cylinder(), &options, twist);
        for vertex in &dual {
            assert!((radius(vertex) - 1.0).abs() < position_tolerance, "{vertex:?}");
            assert_near(vertex.normal, Vec3::from(vertex.position).with_y(0.0), normal_tolerance);
        }
        let halfway = Quat::from_rotation_y(angle / 2.0) * Vec3::new(0.0, 1.0, 1.0);
        assert_near(dual[middle].position, halfway, position_tolerance);
    }
}

#[test]
fn dual_quaternions_turn_a_bend_about_its_joint_under_a_scaled_root() {
    let (mut harness, rng) = (Harness::new(), &mut Rng::with_seed(5));
    let model = cylinder();
    let options = BakeOptions::exact().with_skinning(Skinning::DualQuaternion);
    for scale in [1.0, 3.0, -0.5].repeat(4) {
        let (mut crowd, rig) = crowd_of(&model, &options);
        let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
        let (turn, place) = (random_rotation(rng), random_vector(rng) * 5.0);
        let root = JointOverride::new(ROOT).with_rotation(turn).with_translation(place);
        crowd.set_control(character, root.with_scale(Vec3::splat(scale))).unwrap();
        let bend = random_vector(rng) * 1.7;
        let tip = JointOverride::new(TIP).with_rotation(Quat::from_scaled_axis(bend));
        crowd.set_control(character, tip).unwrap();

        let root = Affine3A::from_scale_rotation_translation(Vec3::splat(scale), turn, place);
        let found = meshes(&mut harness, &mut crowd, character).remove(0).vertices;
        let rings = found.iter().zip(&model.meshes[0].positions);
        for (found, position) in rings.skip(2 * RING as usize).take(RING as usize) {
            let from_joint = position - Vec3::Y * 2.0;
            let bent = Quat::from_scaled_axis(bend / 2.0) * from_joint + Vec3::Y * 2.0;
            assert_near(found.position, root.transform_point3(bent), 1e-4);
        }
    }
}

#[test]
fn dual_quaternions_keep_a_joint_s_uneven_scale() {
    let options = BakeOptions::exact().with_skinning(Skinning::DualQuaternion);
    let tip = JointOverride::new(TIP).with_scale(Vec3::new(3.0, 1.0, 0.5));
    let mut harness = Harness::new();
    // Ring 2 is shared evenly and ring 4 is the tip's. Vertex 0 of a ring is at +z, and 2 at +x.
    let found = posed(&mut harness, &cylinder(), &options, tip);
    assert_near(found[2 * RING as usize].position, [0.0, 1.0, 0.75], 1e-5);
    assert_near(found[2 * RING as usize + 2].position, [2.0, 1.0, 0.0], 1e-5);

    let quarter = Quat::from_rotation_y(std::f32::consts::FRAC_PI_2);
    let found = posed(&mut harness, &cylinder(), &options, tip.with_rotation(quarter));
    assert_near(found[4 * RING as usize + 2].position, [0.0, 2.0, -3.0], 1e-5);
    // Linear skinning would bring this one in to a radius of 1.58.
    let [x, _, z] = found[2 * RING as usize + 2].position;
    assert!((x.hypot(z) - 2.0).abs() < 0.05, "{x}, {z}");
}
