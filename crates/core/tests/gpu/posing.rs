//! The two passes, against the reference evaluator.

use std::time::Duration;

use throng::testing::random_model;
use throng::{BakeOptions, Crowd, GpuOptions, LoopMode, Play, Transform, reference, wgpu};

use crate::support::{Harness, difference};

#[test]
fn every_lane_setting_matches_the_authored_keys() {
    let model = random_model(1, 40);
    let rig = model.bake(&BakeOptions::exact()).unwrap();
    for (sample, hierarchy) in [(1, 1), (3, 2), (8, 4), (32, 8), (40, 16), (64, 32), (7, 64)] {
        let options =
            GpuOptions::default().with_sample_lanes(sample).with_hierarchy_lanes(hierarchy);
        let mut harness = Harness::with(&options, wgpu::Limits::default());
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
