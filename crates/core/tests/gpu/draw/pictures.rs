//! What a host's render pass gets.

use fastrand::Rng;
use throng::glam::{Affine3A, Mat4, Quat, Vec2, Vec3, Vec4};
use throng::model::{Material, Sides, Subset};
use throng::testing::{random_model, random_rotation, random_vector};
use throng::wgpu::{BufferUsages, IndexFormat};
use throng::{
    BakeOptions, GpuError, JointId, JointOverride, MeshId, Play, Transform, View, reference,
};

use super::canvas::{Canvas, Picture, buffer};
use super::models::{ROOT, at, box_camera, triangle};
use super::{assert_near, crowd_of};
use crate::support::Harness;

const NORMALS: &str = "vec4f(throng_vertex(v, i).normal, 1.0)";

/// Rounding may move an edge across the middle of a few pixels.
#[track_caller]
fn assert_alike(found: &Picture, expected: &Picture) {
    let differs = |pair: &(Option<Vec4>, Option<Vec4>)| match *pair {
        (Some(found), Some(expected)) => !found.abs_diff_eq(expected, 0.01),
        (found, expected) => found != expected,
    };
    let wrong = found.pixels().zip(expected.pixels()).filter(differs).count();
    let drawn = expected.coverage();
    assert!(drawn > 200 && wrong <= drawn / 100, "{wrong} of {drawn} pixels differ");
}

#[test]
fn a_frame_matches_geometry_skinned_on_the_cpu() {
    let (mut harness, rng) = (Harness::new(), &mut Rng::with_seed(2));
    let mut crowd = throng::Crowd::new();
    let mut corners: Vec<[Vec4; 4]> = Vec::new();
    for model in [random_model(11, 30), random_model(12, 9)] {
        let rig = crowd.add_rig(&model.bake(&BakeOptions::exact()).unwrap());
        for index in 0..8 {
            // Every other one is mirrored.
            let side = if index % 2 == 0 { 1.0 } else { -1.0 };
            let scale = (Vec3::splat(1.5) + random_vector(rng) * 0.7) * Vec3::new(side, 1.0, 1.0);
            let (turn, place) = (random_rotation(rng), random_vector(rng) * 3.0);
            let transform = Affine3A::from_scale_rotation_translation(scale, turn, place);
            let (clip, time) = (index % 4, rng.f32() * 0.4);
            let character = crowd.spawn(rig, transform).unwrap();
            crowd
                .play(character, Play::new(crowd.clips(rig).unwrap()[clip]).at_time(time))
                .unwrap();

            let pose = reference::Pose::sample(&model, &model.clips[clip], time).unwrap();
            let mut vertices = [0, 1].map(|mesh| pose.deform(&model, MeshId::new(mesh))).concat();
            if side < 0.0 {
                vertices.reverse();
            }
            corners.extend(vertices.iter().map(|vertex| {
                let position = transform.transform_point3(vertex.position);
                let normal = (transform.matrix3.inverse().transpose() * vertex.normal).normalize();
                [
                    position.extend(normal.x),
                    Vec4::new(normal.y, normal.z, 0.0, 0.0),
                    Vec4::ZERO,
                    Vec4::ZERO,
                ]
            }));
        }
    }
    let camera = box_camera(5.0);
    let view = harness.gpu.add_view(&View::new(camera)).unwrap();
    let canvas = Canvas::picture(&harness, NORMALS);
    let found = canvas.look(&harness, camera).frame(&mut harness, &mut crowd, view);

    let vertices = buffer(&harness.device, bytemuck::cast_slice(&corners), BufferUsages::VERTEX);
    let expected = Canvas::plain(&harness).look(&harness, camera).paint(&harness, |pass| {
        pass.set_vertex_buffer(0, vertices.slice(..));
        pass.draw(0..corners.len() as u32, 0..1);
    });
    assert_alike(&found, &expected);
}

#[test]
fn a_deform_target_draws_as_the_vertex_shader_does() {
    let mut harness = Harness::new();
    let (mut crowd, first) = crowd_of(&random_model(21, 40), &BakeOptions::default());
    let second = crowd.add_rig(&random_model(22, 25).bake(&BakeOptions::exact()).unwrap());
    let characters = [(first, 0), (second, 1), (first, 2)].map(|(rig, clip)| {
        let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
        crowd.play(character, crowd.clips(rig).unwrap()[clip]).unwrap();
        character
    });
    let camera = box_camera(2.5);
    let view = harness.gpu.add_view(&View::new(camera)).unwrap();
    assert_eq!(harness.gpu.deform_target(&characters).unwrap_err(), GpuError::NotPrepared);
    harness.poses(&mut crowd, &[]);
    let mut target = harness.gpu.deform_target(&characters).unwrap();
    let (pulled, plain) = (Canvas::picture(&harness, NORMALS), Canvas::plain(&harness));

    for frame in 0..3 {
        crowd.advance(std::time::Duration::from_millis(200));
        if frame == 2 {
            // Out of sight, and only to move the palettes to a larger buffer.
            crowd.spawn(first, at(99.0, 0.0, 0.0)).unwrap();
        }
        let mut encoder = harness.begin(&mut crowd);
        harness.gpu.deform(&mut target, &mut encoder).unwrap();
        assert_eq!(harness.gpu.stats().resources_created == 0, frame == 1);
        harness.finish(encoder);
        let found = plain.look(&harness, camera).paint(&harness, |pass| {
            pass.set_vertex_buffer(0, target.vertices().slice(..));
            pass.set_index_buffer(target.indices().slice(..), IndexFormat::Uint32);
            for part in target.parts() {
                pass.draw_indexed(part.indices.clone(), part.base_vertex, 0..1);
            }
        });
        assert_alike(&found, &pulled.look(&harness, camera).draws(&harness, view));
    }

    crowd.despawn(characters[1]).unwrap();
    let mut encoder = harness.begin(&mut crowd);
    assert_eq!(harness.gpu.deform(&mut target, &mut encoder), Err(GpuError::NotPrepared));
    assert_eq!(Harness::new().gpu.deform(&mut target, &mut encoder), Err(GpuError::ForeignTarget));
}

#[test]
fn mirrors_in_the_transform_the_pose_and_the_rest_pose_keep_the_front_in_front() {
    let mut harness = Harness::new();
    let camera = box_camera(2.0);
    let view = harness.gpu.add_view(&View::new(camera)).unwrap();
    let frame = "vec4f(throng_vertex(v, i).normal, throng_vertex(v, i).tangent.w)";
    let canvas = Canvas::picture(&harness, frame);
    canvas.look(&harness, camera);
    for mirrors in 0..8 {
        let sides = [1, 2, 4].map(|bit| if mirrors & bit == 0 { 1.0 } else { -1.0 });
        let [placed, posed, at_rest] = sides.map(|side| Vec3::new(side, 1.0, 1.0));
        let mut model = triangle();
        model.joints[0].rest.scale = at_rest;
        let (mut crowd, rig) = crowd_of(&model, &BakeOptions::exact());
        let character = crowd.spawn(rig, Transform::IDENTITY.with_scale(placed)).unwrap();
        crowd.set_control(character, JointOverride::new(ROOT).with_scale(posed)).unwrap();

        let picture = canvas.frame(&mut harness, &mut crowd, view);
        assert!(picture.coverage() > 450, "{sides:?} shows its back");
        let expected = Vec3::Z.extend(placed.x * posed.x);
        assert!(picture.pixels().flatten().all(|pixel| pixel.abs_diff_eq(expected, 1e-5)));
    }
}

#[test]
fn a_character_100_km_out_does_not_shake() {
    let far = Vec3::new(100_000.0, 0.0, -100_000.0);
    let (mut crowd, rig) = crowd_of(&triangle(), &BakeOptions::exact());
    let character = crowd.spawn(rig, Transform::from_translation(far + Vec3::Y)).unwrap();
    crowd.play(character, crowd.clips(rig).unwrap()[0]).unwrap();
    let mut harness = Harness::new();
    let view = harness.gpu.add_view(&View::new(box_camera(3.0)).with_origin(far)).unwrap();
    let probe = Canvas::probe(&harness, "vec4f(throng_vertex(v, i).position, 1.0)");
    // Floats out there are 8 mm apart.
    for millimetres in 1..5u8 {
        crowd.advance(std::time::Duration::from_millis(1));
        let found = probe.frame(&mut harness, &mut crowd, view).at(character, 1).unwrap();
        assert_near(found.truncate(), [1.0 + f32::from(millimetres) / 1000.0, 1.0, 0.0], 1e-5);
    }
}

#[test]
fn draws_name_their_subsets_and_vertices_their_characters() {
    let mut model = triangle();
    let mut sheet = Material::default();
    sheet.sides = Sides::Both;
    let sheet = Some(model.add_material(sheet));
    let mesh = &mut model.meshes[0];
    mesh.indices.extend([0, 1, 2]);
    mesh.subsets = vec![Subset::new(0..3, sheet), Subset::new(3..6, None)];
    let (mut crowd, rig) = crowd_of(&model, &BakeOptions::exact());
    let other = crowd.add_rig(&triangle().bake(&BakeOptions::exact()).unwrap());
    let characters = [other, rig, rig].map(|rig| crowd.spawn(rig, Transform::IDENTITY).unwrap());
    crowd.set_user_data(characters[2], 4711).unwrap();

    let mut harness = Harness::new();
    let view = harness.gpu.add_view(&View::new(box_camera(2.0))).unwrap();
    assert_eq!(harness.gpu.draws(view).unwrap().count(), 0);
    let vertex = "throng_vertex(v, i)";
    let value = format!("vec4f({vertex}.uv, f32({vertex}.user_data), f32({vertex}.character))");
    let found = Canvas::probe(&harness, &value).frame(&mut harness, &mut crowd, view);
    assert_eq!(found.at(characters[1], 0), Some(Vec2::Y.extend(0.0).extend(1.0)));
    assert_eq!(found.at(characters[2], 1), Some(Vec2::ONE.extend(4711.0).extend(2.0)));

    let draws = harness.gpu.draws(view).unwrap().filter(|draw| draw.rig() == rig);
    let mut facts: Vec<_> =
        draws.map(|draw| (draw.material(), draw.sides(), draw.mesh())).collect();
    facts.sort_by_key(|facts| facts.0);
    assert_eq!(facts, [(None, Sides::Front, MeshId::new(0)), (sheet, Sides::Both, MeshId::new(0))]);
}

#[test]
fn a_batch_gives_the_joints() {
    let model = random_model(31, 20);
    let (mut crowd, rig) = crowd_of(&model, &BakeOptions::exact());
    let hidden = crowd.spawn(rig, at(500.0, 0.0, 0.0)).unwrap();
    let placement = at(1.0, 2.0, 3.0).with_rotation(Quat::from_rotation_x(1.0));
    let character = crowd.spawn(rig, placement).unwrap();
    crowd.play(character, Play::new(crowd.clips(rig).unwrap()[3]).at_time(0.2)).unwrap();
    let pose =
        reference::Pose::sample(&model, &model.clips[3], 0.2).unwrap().joint_to_model(&model);
    let rest = reference::Pose::rest(&model).unwrap().joint_to_model(&model);

    let mut harness = Harness::new();
    let view = harness.gpu.add_view(&View::new(box_camera(20.0)).with_origin(Vec3::ONE)).unwrap();
    harness.poses(&mut crowd, &[]);
    let probe = |value| Canvas::probe(&harness, value).batches(&harness, view, 20);
    let joints = probe(
        "vec4f(throng_model_to_world(i) * vec4f(throng_joint_to_model(v, i) * vec4f(1.0), 1.0), \
         f32(throng_joint_parent(v) + 1u))",
    );
    let skin = probe("vec4f(throng_bind_to_model(v, i) * vec4f(1.0), f32(throng_joint_count()))");
    assert_eq!((joints.at(hidden, 0), joints.coverage()), (None, 20));
    for (index, joint) in model.joints.iter().enumerate() {
        let found = joints.at(character, index as u32).unwrap();
        let world = Mat4::from(placement.to_affine() * pose[index]).transform_point3(Vec3::ONE);
        assert_near(found.truncate(), world - Vec3::ONE, 1e-3);
        assert_eq!(found.w, joint.parent.map_or(0.0, |parent| parent.index() as f32 + 1.0));
    }
    for index in model.skins[0].joints.iter().copied().map(JointId::index) {
        let found = skin.at(character, index as u32).unwrap();
        let expected = (pose[index] * rest[index].inverse()).transform_point3(Vec3::ONE);
        assert_near(found.truncate(), expected, 1e-3);
        assert_eq!(found.w, 20.0);
    }
}
