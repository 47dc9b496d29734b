//! The order of joints, and palette entries.

use throng_rig::glam::Affine3A;
use throng_rig::model::{Influence, Skin, SkinWeights};
use throng_rig::testing::random_model;

use super::*;

#[test]
fn shuffled_joints_are_sorted_by_depth_and_keep_their_ids() {
    let mut model = random_model(7, 200);
    model.clips.clear();
    let rig = model.bake(&BakeOptions::default()).unwrap();
    let skeleton = &rig.data().skeleton;
    for slot in 0..skeleton.slot_count() as u32 {
        let level = skeleton.level_ends.partition_point(|&end| end <= slot);
        assert_eq!(skeleton.chain(slot).count(), level + 1);
    }
    assert_eq!(rig.joints().len(), 200);
    for (baked, authored) in rig.joints().zip(&model.joints) {
        assert_eq!((baked.name, baked.parent), (&*authored.name, authored.parent));
        assert_eq!(rig.find_joint(baked.name), Some(baked.id));
    }
    assert_eq!(rig.joint(JointId::new(200)), None);
}

#[test]
fn an_empty_model_bakes() {
    let baked = Baked::with_clip(Model::new(), clip_of(1.0, []), &BakeOptions::default());
    assert_eq!((baked.rig.joints().len(), baked.rig.data().skeleton.slot_count()), (0, 1));
    assert_eq!((baked.rig.rest_bounds(), baked.rows()), ([Vec3::ZERO; 2], 2));
}

#[test]
fn the_rest_clip_holds_the_rest_pose() {
    let mut model = arm();
    let rest = Transform::from_rotation(-Quat::IDENTITY).with_scale(Vec3::new(1.0, 2.0, 3.0));
    model.joints[ELBOW.index()].rest = rest;
    let baked = Baked::new(model, &BakeOptions::default());
    let pose = baked.pose_of(&baked.rig.data().rest, 0.0);
    assert_eq!(pose.joint_to_parent[ELBOW.index()], rest.with_rotation(Quat::IDENTITY));
    assert_eq!(baked.rig.rest_bounds(), [Vec3::X * 2.0, Vec3::new(3.0, 2.0, 0.0)]);
}

#[test]
fn a_joint_gets_an_entry_for_each_different_inverse_bind_matrix() {
    let mut model = arm();
    model.meshes.clear();
    let shift = |x| Affine3A::from_translation(Vec3::X * x);
    let given = |x| Skin::new(vec![ELBOW], vec![shift(x)]);
    for skin in [Skin::at_rest(vec![ELBOW]), given(-2.0), given(7.0)] {
        let influences = vec![Influence { index: 0, weight: 1.0 }; 3];
        let mut mesh = triangle(None);
        mesh.skinning = Some(SkinWeights::new(model.add_skin(skin), 1, influences));
        model.add_mesh(mesh);
    }
    let rig = model.bake(&BakeOptions::default()).unwrap();
    let skeleton = &rig.data().skeleton;
    assert_eq!(skeleton.bind_to_joint[1], shift(-2.0));
    assert_eq!(skeleton.extra_entries, [(1, shift(7.0))]);
    let entries: Vec<_> = rig.data().geometry.meshes.iter().map(|mesh| &*mesh.entries).collect();
    assert_eq!(entries, [[1], [1], [3]]);
}
