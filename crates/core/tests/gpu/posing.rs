//! The two passes, against the reference evaluator.

use std::time::Duration;

use throng::glam::{Affine3A, Vec3, vec3};
use throng::testing::*;
use throng::*;

use crate::support::{Harness, add_model, difference, populate, storage_lookups};

const THIRTY_DAYS: Duration = Duration::from_secs(30 * 86_400);

#[test]
fn the_three_bone_arm_is_where_paper_says() {
    let swing = [(SHOULDER, [0.0, 180.0]), (ELBOW, [0.0, -180.0]), (WRIST, [0.0, 60.0])];
    let mut crowd = Crowd::new();
    let (rig, clips) = add_model(&mut crowd, &arm([bend(Vec3::Z, &swing)]), &BakeOptions::exact());
    let hero = crowd.spawn(rig, Transform::from_translation(Vec3::Z)).unwrap();
    crowd.play(hero, clips[0]).unwrap();
    let root3 = 3f32.sqrt();
    // The forearm stays level. At 1/3 and 1/2 of a second: the elbow, and the hand's angle.
    for (nanos, elbow, hand) in
        [(333_333_333, vec3(1.5, 1.5 * root3, 0.0), 20f32), (166_666_667, Vec3::Y * 3.0, 30.0)]
    {
        crowd.advance(Duration::from_nanos(nanos));
        let pose = Harness::shared().poses(&mut crowd, &[hero]).remove(0);
        let at = Affine3A::from_translation;
        let expected = [
            Affine3A::from_rotation_z(3.0 * hand.to_radians()),
            at(elbow),
            at(elbow + Vec3::X * 4.0) * Affine3A::from_rotation_z(hand.to_radians()),
        ];
        assert!(difference(&pose.joint_to_model, &expected) < 1e-5, "{pose:?}");
        assert_eq!(pose.model_to_world, at(Vec3::Z));
    }
}

#[test]
fn rigs_baked_every_way_run_together_and_match_the_authored_keys() {
    let mut crowd = Crowd::new();
    let mut cases = Vec::new();
    for (seed, joints) in [1, 2, 9, 30, 64, 65, 17, 100, 5, 40, 23, 12].into_iter().enumerate() {
        let mut model = random_model(seed as u64, joints);
        if seed >= 8 {
            // Kernels leave out scale for a rig that has none.
            model.joints.iter_mut().for_each(|joint| joint.rest.scale = Vec3::ONE);
            model.clips.truncate(1);
        }
        let (options, share) =
            [(BakeOptions::default(), 1e-4), (BakeOptions::exact(), 5e-6)][seed % 2].clone();
        let rotation = [RotationInterpolation::Nlerp, RotationInterpolation::Slerp][seed / 2 % 2];
        let (rig, _) = add_model(&mut crowd, &model, &options.with_rotation(rotation));
        let [low, high] = crowd.rig(rig).unwrap().rest_bounds();
        for character in populate(&mut crowd, rig, 8) {
            cases.push((character, model.clone(), share * low.distance(high) + 1e-5));
        }
    }
    let characters: Vec<_> = cases.iter().map(|case| case.0).collect();
    let mut harness = Harness::shared();
    for _ in 0..4 {
        crowd.advance(Duration::from_millis(437));
        for (pose, (id, model, tolerance)) in
            harness.poses(&mut crowd, &characters).iter().zip(&cases)
        {
            let playing = crowd.playback(*id).unwrap().unwrap();
            let name = crowd.clip(playing.blend.parts()[0].0).unwrap().name();
            let clip = model.clips.iter().find(|clip| clip.name == name).unwrap();
            let authored = reference::Pose::sample(model, clip, playing.time).unwrap();
            for (found, expected) in pose.joint_to_model.iter().zip(authored.joint_to_model(model))
            {
                let error = found.translation.distance(expected.translation);
                assert!(error <= *tolerance, "{name} of {id:?}: {error} is over {tolerance}");
            }
        }
        harness.assert_agrees(&mut crowd, &characters, 1e-4);
    }
}

#[test]
fn every_lane_setting_matches_the_authored_keys() {
    let model = random_model(1, 40);
    let rig = model.bake(&BakeOptions::exact()).unwrap();
    let in_storage = [(1, 1), (3, 2), (8, 4), (32, 8), (40, 16), (64, 32), (7, 64)]
        .map(|lanes| (lanes, storage_lookups()));
    let in_uniforms = [(1, 1), (40, 8)].map(|lanes| (lanes, wgpu::Limits::default()));
    for ((sample, hierarchy), limits) in in_storage.into_iter().chain(in_uniforms) {
        let options =
            GpuOptions::default().with_sample_lanes(sample).with_hierarchy_lanes(hierarchy);
        let mut harness = Harness::with(&options, limits);
        let mut crowd = Crowd::new();
        let rig = crowd.add_rig(&rig);
        let mut expected = Vec::new();
        for index in 0..70 {
            let (clip, time) = (index % model.clips.len(), index as f32 * 0.031);
            let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
            let play = Play::new(crowd.clips(rig).unwrap()[clip]).with_mode(LoopMode::Once);
            crowd.play(character, play.at_time(time)).unwrap();
            let pose = reference::Pose::sample(&model, &model.clips[clip], time + 0.125).unwrap();
            expected.push(pose.joint_to_model(&model));
        }
        crowd.advance(Duration::from_millis(125));
        let characters: Vec<_> = crowd.characters().collect();
        for (pose, expected) in harness.poses(&mut crowd, &characters).iter().zip(&expected) {
            let error = difference(&pose.joint_to_model, expected);
            assert!(error < 1e-4, "{sample} and {hierarchy} lanes are off by {error}");
        }
    }
}

#[test]
fn playback_is_as_smooth_after_thirty_days() {
    let mut crowd = Crowd::new();
    let model = arm([lift(2.0, [0.0, 2.0]), walk(1.0, 2.0, 0.7)]);
    let (rig, clips) = add_model(&mut crowd, &model, &BakeOptions::exact());
    let ramp = Play::new(clips[0]).at_time(0.5);
    // With the height at the end, and its change in a second.
    let cases = [
        (ramp, 0.5, 1.0),
        (ramp.with_speed(-1.0), 0.5, -1.0),
        (ramp.with_mode(LoopMode::PingPong).at_time(2.5), 1.5, -1.0),
        (ramp.with_mode(LoopMode::Once), 2.0, 0.0),
        (ramp.with_mode(LoopMode::Once).with_speed(-1e6), 0.0, 0.0),
        (clips[1].into(), 0.0, 0.0),
    ];
    let characters = cases.map(|(play, ..)| {
        let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
        crowd.play(character, play).unwrap();
        crowd.set_movement(character, Movement::RootMotion).unwrap();
        character
    });
    let mut harness = Harness::shared();
    harness.frame(&mut crowd).unwrap();
    crowd.advance(THIRTY_DAYS);
    let first = harness.poses(&mut crowd, &characters);
    for frame in 1..=20 {
        crowd.advance(Duration::from_millis(1));
        let (poses, time) = (harness.poses(&mut crowd, &characters), frame as f32 / 1000.0);
        for ((pose, first), (_, height, rate)) in poses.iter().zip(&first).zip(cases) {
            let [now, start] = [pose, first].map(|pose| pose.joint_to_model[0].translation.y);
            assert!((start - height).abs() < 3e-4, "{start} is not {height}");
            assert!((now - start - rate * time).abs() < 1e-6, "{start} became {now}");
        }
        let expected = first[5].model_to_world * circle(2.0, 0.7, time.into());
        assert!(difference(&[poses[5].model_to_world], &[expected]) < 2e-4);
    }
    harness.assert_agrees(&mut crowd, &characters, 1e-4);
}

#[test]
fn a_walker_who_is_brought_back_after_thirty_days_walks_smoothly() {
    let mut crowd = Crowd::new();
    let (rig, _) = add_model(&mut crowd, &arm([walk(1.0, 1.3, 0.0)]), &BakeOptions::exact());
    let walker = populate(&mut crowd, rig, 1);
    crowd.set_movement(walker[0], Movement::RootMotion).unwrap();
    crowd.advance(THIRTY_DAYS);
    crowd.teleport(walker[0], Transform::IDENTITY).unwrap();
    let mut harness = Harness::shared();
    for frame in 0..20 {
        let reached = harness.poses(&mut crowd, &walker)[0].model_to_world;
        assert!(
            difference(&[reached], &[circle(1.3, 0.0, f64::from(frame) * 0.07)]) < 1e-4,
            "{reached}"
        );
        crowd.advance(Duration::from_millis(70));
    }
}

#[test]
fn a_rider_aims_at_a_point_in_the_world_and_a_prop_follows_in_the_same_frame() {
    let mut crowd = Crowd::new();
    let model = arm([walk(1.0, 4.0, 0.0)]);
    let (rig, _) = add_model(&mut crowd, &model, &BakeOptions::exact());
    let (empty, _) = add_model(&mut crowd, &Model::new(), &BakeOptions::exact());
    // Children first, so that no order of indices does the work.
    let [lance, rider] = [empty, rig].map(|rig| crowd.spawn(rig, Transform::IDENTITY).unwrap());
    let horse = populate(&mut crowd, rig, 1)[0];
    crowd.set_movement(horse, Movement::RootMotion).unwrap();
    crowd.set_control(horse, LookAt::new(SHOULDER, Vec3::X, Target::Model(Vec3::Y))).unwrap();
    crowd.attach_at(rider, Parent::Joint(horse, ELBOW), Transform::IDENTITY).unwrap();
    crowd.attach_at(lance, Parent::Joint(rider, WRIST), Transform::IDENTITY).unwrap();
    let target = vec3(6.0, 9.0, 5.0);
    crowd.set_control(rider, LookAt::new(ELBOW, Vec3::X, Target::World(target))).unwrap();

    let mut harness = Harness::shared();
    for frame in 0..4 {
        // The horse rears, so the rider's elbow is 6 above the path.
        let elbow = vec3(0.0, 6.0, 3.0 * frame as f32);
        let found = harness.poses(&mut crowd, &[lance])[0].model_to_world.translation;
        assert!(Vec3::from(found).abs_diff_eq(elbow + (target - elbow).normalize() * 4.0, 1e-4));
        crowd.advance(Duration::from_millis(750));
    }
}

#[test]
fn a_pose_does_not_shake_100_km_from_the_origin() {
    let mut crowd = Crowd::new();
    let (rig, clips) = add_model(&mut crowd, &arm([walk(1.0, 1.3, 0.0)]), &BakeOptions::exact());
    // Floats are 8 mm apart out there, so a look-at shows any rounding of the world position.
    let pair = [Vec3::ZERO, vec3(1e5, 0.0, -1e5)].map(|place| {
        let character = crowd.spawn(rig, Transform::from_translation(place)).unwrap();
        let target = Target::World(place + vec3(4.0, 0.5, 0.25));
        crowd.play(character, clips[0]).unwrap();
        crowd.set_movement(character, Movement::RootMotion).unwrap();
        crowd.set_control(character, LookAt::new(ELBOW, Vec3::X, target)).unwrap();
        character
    });
    let mut harness = Harness::shared();
    for _ in 0..20 {
        crowd.advance(Duration::from_millis(16));
        let poses = harness.poses(&mut crowd, &pair);
        for far in [&poses[1].joint_to_model, &crowd.pose(pair[1]).unwrap()] {
            let error = difference(&poses[0].joint_to_model, far);
            assert!(error < 1e-4, "off by {error}");
        }
    }
}

#[test]
fn degenerate_controls_do_on_the_gpu_what_they_do_on_the_cpu() {
    let mut crowd = Crowd::new();
    let (rig, _) = add_model(&mut crowd, &arm([]), &BakeOptions::exact());
    let points = [0.0, 0.25, 3.0, 5.0, -5.0, 1e9].map(|x| Vec3::X * x);
    let points = points.into_iter().chain([Vec3::Y * 50.0]).map(Target::World);
    for (target, pole) in points.clone().flat_map(|a| points.clone().map(move |b| (a, b))) {
        for [size, bone] in [[1.0, 3.0], [0.0, 3.0], [1.0, 0.0], [1.0, 4.0], [-1.0, 3.0]] {
            let placement = Transform::IDENTITY.with_scale(Vec3::splat(size));
            let id = crowd.spawn(rig, placement).unwrap();
            crowd
                .set_control(id, JointOverride::new(ELBOW).with_translation(Vec3::X * bone))
                .unwrap();
            crowd.set_control(id, TwoBoneIk::new([SHOULDER, ELBOW, WRIST], target, pole)).unwrap();
            let id = crowd.spawn(rig, placement).unwrap();
            crowd
                .set_control(id, LookAt::new(ELBOW, Vec3::X, target).with_max_angle(bone))
                .unwrap();
        }
    }
    let characters: Vec<_> = crowd.characters().collect();
    Harness::shared().assert_agrees(&mut crowd, &characters, 5e-3);
}
