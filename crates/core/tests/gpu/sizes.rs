//! Crowds and rigs that outgrow a buffer or a binding.

use std::time::Duration;

use throng::glam::{Quat, Vec3};
use throng::model::{Clip, Joint, JointTracks, Track};
use throng::testing::*;
use throng::*;

use crate::support::{Harness, add_model, difference, populate};

#[test]
fn a_crowd_grows_across_pages_and_shrinks_with_attachments_between_them() {
    let mut harness = Harness::cramped();
    let mut crowd = Crowd::new();
    let mut model = random_model(4, 58);
    model.clips.truncate(2);
    let (rig, clips) = add_model(&mut crowd, &model, &BakeOptions::exact());
    // At most 94 fit a page.
    let mut all = Vec::new();
    for count in [1, 2, 9, 70, 13, 200] {
        let new = populate(&mut crowd, rig, count);
        all.extend(&new);
        for (index, &id) in new.iter().enumerate().step_by(7) {
            let joint = JointId::new(index % 58);
            crowd.fade_to(id, clips[index % 2], 0.5).unwrap();
            crowd
                .set_control(id, LookAt::new(joint, Vec3::Z, Target::World(Vec3::Y * 90.0)))
                .unwrap();
            if all[index / 2] != id {
                crowd.attach(id, Parent::Joint(all[index / 2], joint)).unwrap();
            }
        }
        crowd.advance(Duration::from_millis(100));
        harness.assert_agrees(&mut crowd, &all, 2e-3);
    }
    let full = harness.gpu.stats().buffer_bytes;
    all.drain(..200).for_each(|id| crowd.despawn(id).unwrap());
    harness.assert_agrees(&mut crowd, &all, 2e-3);
    assert!(harness.gpu.stats().buffer_bytes < full, "empty pages are freed");
    all.extend(populate(&mut crowd, rig, 150));
    crowd.attach(all[0], Parent::Joint(all[240], JointId::new(3))).unwrap();
    crowd.advance(Duration::from_millis(100));
    harness.assert_agrees(&mut crowd, &all, 2e-3);
}

#[test]
fn a_hundred_thousand_characters_of_58_joints_fit_the_default_limits() {
    let mut crowd = Crowd::new();
    let (rig, _) = add_model(&mut crowd, &random_model(4, 58), &BakeOptions::default());
    let all = populate(&mut crowd, rig, 100_000);
    crowd.advance(Duration::from_millis(100));
    // A binding holds 48,210.
    let edges = [48_209, 48_210, 96_419, 96_420, 99_999];
    let some: Vec<_> = (0..all.len()).step_by(997).chain(edges).map(|index| all[index]).collect();
    let mut harness = Harness::shared();
    harness.assert_agrees(&mut crowd, &some, 1e-4);
    assert!(harness.gpu.stats().buffer_bytes > 100_000 * 58 * 48);
    drop(harness.begin(&mut crowd));
    assert!(harness.gpu.stats().upload_bytes <= 1024);
}

#[test]
fn a_rig_s_clips_can_outgrow_a_uniform_buffer_while_they_play() {
    let mut crowd = Crowd::new();
    let (rig, _) = add_model(&mut crowd, &arm([lift(1.0, [0.0, 1.0])]), &BakeOptions::default());
    let cast = populate(&mut crowd, rig, 3);
    let (mut harness, rng) = (Harness::new(), &mut fastrand::Rng::with_seed(6));
    let mut bytes = 0;
    while bytes < 96 << 10 {
        let mut clip = Clip::new("shake", 10.0);
        let times = (0..600u16).map(|key| f32::from(key) / 60.0);
        let moves = Track::linear(times.clone().map(|time| (time, random_vector(rng))));
        let turn = |time| (time, Quat::from_scaled_axis(0.05 * random_vector(rng)));
        let tracks = JointTracks::new(ELBOW).with_translation(moves);
        clip.joints.push(tracks.with_rotation(Track::linear(times.map(turn))));
        let clip = crowd.rig(rig).unwrap().bake_clip(&clip).unwrap();
        assert!(clip.bytes() < 16 << 10, "several have to fit");
        bytes += clip.bytes();

        let clip = crowd.add_clip(rig, &clip).unwrap();
        crowd.play(cast[1], clip).unwrap();
        crowd.fade_to(cast[2], clip, 0.2).unwrap();
        crowd.advance(Duration::from_millis(130));
        harness.assert_agrees(&mut crowd, &cast, 1e-4);
    }
}

#[test]
fn rigs_of_two_thousand_joints_work() {
    let shapes: [fn(usize) -> usize; 3] = [|joint| joint - 1, |joint| (joint - 1) / 3, |_| 0];
    for parent_of in shapes {
        let (mut model, mut clip) = (Model::new(), Clip::new("sway", 1.0));
        let mut rng = fastrand::Rng::with_seed(2);
        for index in 0..2000 {
            let parent = (index > 0).then(|| JointId::new(parent_of(index)));
            let joint = model.add_joint(Joint::new(
                "",
                parent,
                Transform::from_translation(Vec3::Y * 0.01),
            ));
            let keys = [0.0, 1.0]
                .map(|time| (time, Quat::from_scaled_axis(random_vector(&mut rng) * 0.05)));
            clip.joints.push(JointTracks::new(joint).with_rotation(Track::linear(keys)));
        }
        let expected = reference::Pose::sample(&model, &clip, 0.25).unwrap().joint_to_model(&model);
        model.clips.push(clip);

        let mut crowd = Crowd::new();
        let (rig, clips) = add_model(&mut crowd, &model, &BakeOptions::exact());
        let cast = populate(&mut crowd, rig, 3);
        let [tip, near, above] =
            [1999, parent_of(1999), parent_of(parent_of(1999).max(1))].map(JointId::new);
        crowd.fade_to(cast[1], clips[0], 1.0).unwrap();
        crowd.attach_at(cast[2], Parent::Joint(cast[1], tip), Transform::IDENTITY).unwrap();
        if near != above {
            let [target, pole] = [Vec3::X, Vec3::Z].map(|axis| Target::Model(axis * 30.0));
            crowd.set_control(cast[1], TwoBoneIk::new([above, near, tip], target, pole)).unwrap();
        }
        crowd.advance(Duration::from_millis(250));
        let mut harness = Harness::shared();
        // The chain is 20 long.
        let error = difference(&harness.poses(&mut crowd, &cast)[0].joint_to_model, &expected);
        assert!(error < 1e-3, "off by {error}");
        harness.assert_agrees(&mut crowd, &cast, 2e-3);
    }
}

#[test]
fn eight_layers_of_interrupted_four_clip_fades_are_all_blended() {
    let mut crowd = Crowd::new();
    let (rig, clips) = add_model(&mut crowd, &random_model(4, 58), &BakeOptions::default());
    let hero = populate(&mut crowd, rig, 1);
    let blend = Blend::new(clips.iter().map(|&clip| (clip, 1.0))).unwrap();
    for _ in 0..40 {
        for layer in (0..LayerId::COUNT).map(|index| hero[0].layer(index)) {
            crowd.fade_to(layer, blend, 0.5).unwrap();
            crowd.set_weight(layer, 0.5).unwrap();
        }
        crowd.advance(Duration::from_millis(16));
    }
    Harness::shared().assert_agrees(&mut crowd, &hero, 1e-3);
}
