//! Sampling, blending and the hierarchy.

use glam::{Affine3A, Quat, Vec3};

use super::{assert_near, crowd_with, posers, spawn_at};
use crate::model::{AdditiveReference, Clip, Joint, JointTracks, Track};
use crate::reference::Pose;
use crate::testing::random_model;
use crate::{
    BakeOptions, Blend, CharacterId, Crowd, JointId, Mask, MeshId, Model, Play,
    RotationInterpolation, Transform,
};

#[track_caller]
fn assert_posed(crowd: &Crowd, character: CharacterId, expected: &[Affine3A], tolerance: f32) {
    for poser in posers(crowd) {
        for (joint, &expected) in expected.iter().enumerate() {
            let found = poser.get(character).unwrap().joint_to_model(JointId::new(joint)).unwrap();
            assert_near(found, expected, tolerance, &poser);
        }
    }
}

#[test]
fn clips_match_the_reference_at_every_size_of_last_block() {
    for (seed, joints) in [1, 2, 15, 16, 17, 32, 33, 70].into_iter().enumerate() {
        let model = random_model(seed as u64, joints);
        for (options, tolerance) in [(BakeOptions::exact(), 1e-4), (BakeOptions::default(), 1e-2)] {
            let (mut crowd, rig) = crowd_with(&model, &options);
            let at_rest = crowd.spawn(rig, Transform::IDENTITY).unwrap();
            assert_posed(
                &crowd,
                at_rest,
                &Pose::rest(&model).unwrap().joint_to_model(&model),
                1e-5,
            );
            for (index, clip) in model.clips.iter().enumerate() {
                let time = clip.duration * (0.13 + 0.21 * index as f32);
                let character = spawn_at(&mut crowd, rig, index, time);
                let expected = Pose::sample(&model, clip, time).unwrap();
                assert_posed(&crowd, character, &expected.joint_to_model(&model), tolerance);

                let poser = &posers(&crowd)[0];
                let weights = poser.get(character).unwrap().morph_weights(MeshId::new(0)).unwrap();
                for (target, expected) in expected.morph_weights[0].iter().enumerate() {
                    assert!((weights[target] - expected).abs() < tolerance);
                }
            }
        }
    }
}

fn mix(from: Transform, to: Transform, t: f32) -> Transform {
    Transform {
        translation: from.translation.lerp(to.translation, t),
        rotation: from.rotation.as_dquat().slerp(to.rotation.as_dquat(), t.into()).as_quat(),
        scale: from.scale.lerp(to.scale, t),
    }
}

#[test]
fn a_blend_under_a_masked_and_an_additive_layer_matches_the_reference() {
    // The clips stay near the rest pose, so every blend takes the shorter arc.
    let mut model = random_model(7, 40);
    let plain = model.clips[0].clone();
    model.clips = vec![plain.clone(), plain.clone().into_additive(AdditiveReference::Rest)];
    let (mut crowd, rig) = crowd_with(&model, &BakeOptions::exact());
    let [clip, additive] = [0, 1].map(|index| crowd.clips(rig).unwrap()[index]);
    let mask_weight = |joint: usize| (joint % 3) as f32 / 2.0;
    let mask = (0..40).fold(Mask::none(), |m, j| m.with_joint(JointId::new(j), mask_weight(j)));
    let mask = crowd.add_mask(rig, &mask).unwrap();

    let times = [0.1, 0.2, 0.3, 0.4];
    let held = |clip, index: usize| Play::new(clip).at_time(times[index]).with_speed(0.0);
    let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
    crowd.play(character, held(clip, 0)).unwrap();
    crowd.fade_to(character, held(clip, 1), 4.0).unwrap();
    crowd.play(character.layer(1), held(clip, 2)).unwrap();
    crowd.set_mask(character.layer(1), mask).unwrap();
    crowd.play(character.layer(2), held(additive, 3)).unwrap();
    crowd.set_weight(character.layer(2), 0.7).unwrap();
    crowd.advance(std::time::Duration::from_secs(1));

    let poses = times.map(|time| Pose::sample(&model, &plain, time).unwrap().joint_to_parent);
    let mut expected = Pose::rest(&model).unwrap();
    for (joint, pose) in expected.joint_to_parent.iter_mut().enumerate() {
        let [from, to, over, added] = poses.each_ref().map(|pose| pose[joint]);
        let below = mix(mix(from, to, 0.25), over, mask_weight(joint));
        let (rest, added) = (*pose, mix(*pose, added, 0.7));
        *pose = Transform {
            translation: below.translation + added.translation - rest.translation,
            rotation: below.rotation * rest.rotation.inverse() * added.rotation,
            scale: below.scale,
        };
    }
    assert_posed(&crowd, character, &expected.joint_to_model(&model), 1e-4);
}

#[test]
fn two_rotations_mix_at_any_angle() {
    for degrees in [0.0, 1e-3, 1.0, 45.0, 120.0, 175.0_f32] {
        let mut model = Model::new();
        let joint = model.add_joint(Joint::new("wheel", None, Transform::IDENTITY));
        let axis = Vec3::new(2.0, -3.0, 6.0) / 7.0;
        let angle = degrees.to_radians();
        for end in [0.0, angle] {
            let turned = Track::constant(Quat::from_axis_angle(axis, end));
            let mut clip = Clip::new("", 1.0);
            clip.joints.push(JointTracks::new(joint).with_rotation(turned));
            model.clips.push(clip);
        }
        let (sine, cosine) = (angle / 2.0).sin_cos();
        for (how, expected) in [
            (RotationInterpolation::Slerp, 0.1 * angle),
            (RotationInterpolation::Nlerp, 2.0 * (0.1 * sine).atan2(0.9 + 0.1 * cosine)),
        ] {
            let (mut crowd, rig) = crowd_with(&model, &BakeOptions::exact().with_rotation(how));
            let blend = Blend::new(crowd.clips(rig).unwrap().iter().copied().zip([0.9, 0.1]));
            let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
            crowd.play(character, blend.unwrap()).unwrap();
            assert_posed(&crowd, character, &[Affine3A::from_axis_angle(axis, expected)], 1e-6);
        }
    }
}
