//! Layers, masks and additive clips.

use throng_rig::glam::Quat;
use throng_rig::model::{AdditiveReference, JointTracks, Track};

use super::*;

fn turned(axis: Vec3, degrees: f32) -> Affine3A {
    Affine3A::from_axis_angle(axis, degrees.to_radians())
}

#[test]
fn all_eight_layers_stack_in_order() {
    let (mut scene, clips) = Scene::new([1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0].map(hold));
    for (index, clip) in clips.into_iter().enumerate().rev() {
        scene.crowd.play(scene.hero.layer(index), clip).unwrap();
        scene.crowd.set_weight(scene.hero.layer(index), 0.5).unwrap();
    }
    // 8/2 + 7/4 + ... + 1/256
    assert_near(scene.height(), 7.0 + 1.0 / 256.0);
    scene.crowd.set_weight(scene.hero.layer(6), 1.0).unwrap();
    assert_near(scene.height(), 7.5);
    scene.crowd.set_weight(scene.hero.layer(7), 0.0).unwrap();
    assert_near(scene.height(), 7.0);
}

#[test]
fn a_mask_weighs_each_joint() {
    let all = |degrees| bend(Vec3::Z, &[SHOULDER, ELBOW, WRIST].map(|joint| (joint, [degrees; 2])));
    let (mut scene, [low, high]) = Scene::new([all(10.0), all(90.0)]);
    let over = scene.hero.layer(1);
    scene.play(low);
    scene.crowd.play(over, high).unwrap();
    scene.crowd.set_weight(over, 0.5).unwrap();
    let cases = [
        (Some(Mask::none().with_subtree(ELBOW, 1.0)), [10.0, 60.0, 110.0]),
        (Some(Mask::none().with_joint(ELBOW, 0.5)), [10.0, 40.0, 50.0]),
        (Some(Mask::all().with_subtree(ELBOW, 0.0).with_joint(WRIST, 0.25)), [50.0, 60.0, 80.0]),
        (None, [50.0, 100.0, 150.0]),
    ];
    for (mask, headings) in cases {
        let mask = mask.map(|mask| scene.crowd.add_mask(scene.rig, &mask).unwrap());
        scene.crowd.set_mask(over, mask).unwrap();
        for (joint, degrees) in [SHOULDER, ELBOW, WRIST].into_iter().zip(headings) {
            let axis = scene.joint(joint).x_axis.into();
            assert_near::<Vec3>(axis, turned(Vec3::Z, degrees).x_axis.into());
        }
    }
}

#[test]
fn additive_layers_scale_from_nothing_and_apply_on_the_right() {
    let turn = |axis| bend(axis, &[(SHOULDER, [90.0; 2])]);
    let additive = |axis| turn(axis).into_additive(AdditiveReference::Rest);
    let (mut scene, clips) = Scene::new([turn(Vec3::Z), additive(Vec3::X), additive(Vec3::Y)]);
    for (index, clip) in clips.into_iter().enumerate() {
        scene.crowd.play(scene.hero.layer(index), clip).unwrap();
    }
    for weight in [0.0, 0.25, 1.0] {
        scene.crowd.set_weight(scene.hero.layer(1), weight).unwrap();
        let below = turned(Vec3::Z, 90.0) * turned(Vec3::X, 90.0 * weight);
        assert_near(scene.joint(SHOULDER), below * turned(Vec3::Y, 90.0));
    }
}

#[test]
fn additive_translations_add_and_scales_multiply() {
    let swell = |heights, sizes: [f32; 2]| {
        let mut clip = lift(1.0, heights);
        let keys = Track::linear([(0.0, Vec3::splat(sizes[0])), (1.0, Vec3::splat(sizes[1]))]);
        clip.joints.push(JointTracks::new(SHOULDER).with_scale(keys));
        clip
    };
    let change = swell([5.0, 9.0], [2.0, 6.0]).into_additive(AdditiveReference::FirstFrame);
    let (mut scene, [base, change]) = Scene::new([swell([1.0; 2], [0.5; 2]), change]);
    let over = scene.hero.layer(3);
    scene.play(base);
    scene.crowd.fade_to(over, Play::new(change).with_mode(LoopMode::Once), 2.0).unwrap();
    // Half of a rise by 4, and of a scale by 3.
    let expected = Transform::from_translation(Vec3::Y * 3.0).with_scale(Vec3::splat(0.5 * 2.0));
    assert_near(scene.wait(1.0).joint(SHOULDER), expected.into());
}

#[test]
fn a_masked_blend_passes_through_half_a_turn_apart_without_a_jump() {
    let model = arm([[-20.0, -60.0], [100.0, 160.0]].map(|to| bend(Vec3::Z, &[(SHOULDER, to)])));
    for options in [BakeOptions::default(), BakeOptions::exact()] {
        let mut crowd = Crowd::new();
        let rig = crowd.add_rig(&model.bake(&options).unwrap());
        let hero = crowd.spawn(rig, Transform::IDENTITY).unwrap();
        let mask = crowd.add_mask(rig, &Mask::none().with_joint(SHOULDER, 0.5)).unwrap();
        crowd.set_mask(hero.layer(1), mask).unwrap();
        for index in 0..2 {
            crowd.play(hero.layer(index), crowd.clips(rig).unwrap()[index]).unwrap();
        }
        // They go from 120° to 220° apart, and the middle from 40° to 50°.
        for frame in 0..100 {
            let middle = Quat::from_rotation_z((40.0 + 0.1 * frame as f32).to_radians());
            let found = crowd.joint_to_model(hero, SHOULDER).unwrap();
            assert_within(found, Affine3A::from_quat(middle), 2e-3);
            crowd.advance(Duration::from_millis(10));
        }
    }
}

#[test]
fn queries_agree_with_the_authored_keys_and_with_each_other() {
    let model = random_model(5, 25);
    let mut scene = Scene::of(&model);
    let (hero, mesh) = (scene.hero, MeshId::new(0));
    let placement = Affine3A::from_translation(Vec3::X * 9.0) * turned(Vec3::Y, 70.0);
    scene.crowd.set_transform(hero, placement).unwrap();
    scene.play(scene.crowd.find_clip(scene.rig, "cubic").unwrap());
    let authored = reference::Pose::sample(&model, &model.clips[2], 0.3).unwrap();
    let pose = scene.wait(0.3).crowd.pose(hero).unwrap();
    for (index, expected) in authored.joint_to_model(&model).into_iter().enumerate() {
        let joint = JointId::new(index);
        assert_near(pose[index], expected);
        assert_near(scene.joint(joint), expected);
        assert_near(scene.crowd.joint_to_world(hero, joint).unwrap(), placement * expected);
    }
    for (set, expected) in [(Some(0.75), 0.75), (None, authored.morph_weights[0][1])] {
        scene.crowd.set_morph_weight(hero, mesh, 1, set).unwrap();
        assert_near(scene.crowd.morph_weight(hero, mesh, 1).unwrap(), expected);
    }
}
