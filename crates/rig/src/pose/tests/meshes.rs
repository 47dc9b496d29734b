//! Morphing and skinning.

use glam::{Affine3A, Quat, Vec3};

use super::{crowd_with, posers, spawn_at};
use crate::model::{Influence, Joint, Mesh, Skin, SkinWeights};
use crate::reference::Pose;
use crate::testing::random_model;
use crate::{
    BakeOptions, JointId, JointOverride, MeshId, Model, SkinnedMesh, Skinning, Transform,
    VertexFormat,
};

#[test]
fn packed_and_full_vertices_match_the_reference() {
    let model = random_model(5, 30);
    let expected = Pose::sample(&model, &model.clips[3], 0.37).unwrap();
    for (format, near, aligned) in
        [(VertexFormat::Full, 1e-4, 1e-3), (VertexFormat::Packed, 1e-3, 5e-2)]
    {
        let (mut crowd, rig) = crowd_with(&model, &BakeOptions::exact().with_vertices(format));
        let character = spawn_at(&mut crowd, rig, 3, 0.37);
        let poser = &posers(&crowd)[0];
        for mesh in [0, 1].map(MeshId::new) {
            let found = poser.get(character).unwrap().skin(mesh).unwrap();
            assert_eq!(3 * found.triangles.len(), model.meshes[mesh.index()].indices.len());
            for (index, vertex) in expected.deform(&model, mesh).into_iter().enumerate() {
                assert!(found.positions[index].distance(vertex.position) < near);
                assert!(found.normals[index].distance(vertex.normal) < aligned);
            }
        }
    }
}

#[test]
fn a_second_skin_on_the_same_joints_gets_its_own_entries() {
    let mut model = random_model(6, 20);
    let joints = model.skins[0].joints.clone();
    let shifted = vec![Affine3A::from_translation(Vec3::Y); joints.len()];
    let mut copy = model.meshes[0].clone();
    copy.skinning.as_mut().unwrap().skin = model.add_skin(Skin::new(joints, shifted));
    let copy = model.add_mesh(copy);
    let expected = Pose::sample(&model, &model.clips[0], 0.3).unwrap();

    let (mut crowd, rig) = crowd_with(&model, &BakeOptions::exact());
    let character = spawn_at(&mut crowd, rig, 0, 0.3);
    for poser in posers(&crowd) {
        let pose = poser.get(character).unwrap();
        assert!(pose.palette.len() > model.joints.len());
        for mesh in [MeshId::new(0), copy] {
            let found = pose.skin(mesh).unwrap().positions;
            for (index, vertex) in expected.deform(&model, mesh).into_iter().enumerate() {
                assert!(found[index].distance(vertex.position) < 1e-4, "{poser:?}");
            }
        }
    }
}

#[test]
fn a_skinning_matrix_is_the_pose_after_the_inverse_bind_matrix() {
    let mut model = Model::new();
    let joint = model.add_joint(Joint::new("", None, Transform::from_translation(Vec3::Y)));
    let skin = model.add_skin(Skin::new(vec![joint], vec![Affine3A::from_scale(Vec3::splat(2.0))]));
    let mut mesh = Mesh::new("", Vec3::AXES.into(), vec![0, 1, 2]);
    mesh.skinning = Some(SkinWeights::new(skin, 1, vec![Influence { index: 0, weight: 1.0 }; 3]));
    model.add_mesh(mesh);

    let (mut crowd, rig) = crowd_with(&model, &BakeOptions::exact());
    let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
    for poser in posers(&crowd) {
        let pose = poser.get(character).unwrap();
        let found = pose.bind_to_model(joint).unwrap().transform_point3(Vec3::X);
        assert_eq!(found, Vec3::new(2.0, 1.0, 0.0));
        assert!(pose.bind_to_model(JointId::new(1)).is_err());
    }
}

/// A triangle in the plane x = 1 that faces +x, and that two joints at (0, 0, 2) share evenly.
fn shared_triangle(skinning: Skinning, poses: [Transform; 2]) -> SkinnedMesh {
    let mut model = Model::new();
    let rest = Transform::from_translation(2.0 * Vec3::Z);
    let joints = ["a", "b"].map(|name| model.add_joint(Joint::new(name, None, rest)));
    let corners = [Vec3::ZERO, Vec3::Y, Vec3::Z].map(|corner| corner + Vec3::new(1.0, 0.0, 2.0));
    let mut mesh = Mesh::new("", corners.into(), vec![0, 1, 2]);
    let influences = [0, 1].map(|index| Influence { index, weight: 0.5 }).repeat(3);
    mesh.skinning =
        Some(SkinWeights::new(model.add_skin(Skin::at_rest(joints.into())), 2, influences));
    let mesh = model.add_mesh(mesh);

    let (mut crowd, rig) = crowd_with(&model, &BakeOptions::exact().with_skinning(skinning));
    let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
    for (joint, pose) in poses.into_iter().enumerate() {
        let control = JointOverride::new(JointId::new(joint)).with_rotation(pose.rotation);
        crowd.set_control(character, control.with_scale(pose.scale)).unwrap();
    }
    posers(&crowd)[0].get(character).unwrap().skin(mesh).unwrap()
}

#[test]
fn dual_quaternions_keep_the_distance_from_the_joint_that_linear_skinning_loses() {
    let turn = |degrees: f32| Quat::from_rotation_y(degrees.to_radians());
    let poses =
        [0.0, 120.0].map(|by| Transform::from_rotation(turn(by)).with_scale(Vec3::splat(3.0)));
    for (skinning, distance) in [(Skinning::Linear, 1.5), (Skinning::DualQuaternion, 3.0)] {
        let (found, outwards) = (shared_triangle(skinning, poses), turn(60.0) * Vec3::X);
        assert!(found.positions[0].distance(2.0 * Vec3::Z + outwards * distance) < 1e-5);
        assert!(found.normals[0].distance(outwards) < 1e-5);
    }
}

#[test]
fn mirrored_and_collapsed_joints_give_a_sound_mesh() {
    for skinning in [Skinning::Linear, Skinning::DualQuaternion] {
        let scaled = |scale| shared_triangle(skinning, [Transform::IDENTITY.with_scale(scale); 2]);
        let mirrored = scaled(Vec3::new(-1.0, 1.0, 1.0));
        let [a, b, c] = mirrored.triangles[0].map(|corner| mirrored.positions[corner as usize]);
        assert!((b - a).cross(c - a).distance(-Vec3::X) < 1e-5);
        assert!(mirrored.normals[0].distance(-Vec3::X) < 1e-5);

        let collapsed = scaled(Vec3::ZERO);
        assert_eq!(collapsed.positions, [2.0 * Vec3::Z; 3]);
        assert_eq!(collapsed.normals, [Vec3::ZERO; 3]);
    }
}
