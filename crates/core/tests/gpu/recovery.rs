//! Weak devices, full bindings, lost devices and misuse.

use std::fmt::Debug;
use std::time::Duration;

use throng::testing::*;
use throng::*;

use crate::support::{ADAPTER, Harness, SMALL_BINDING, add_model, difference, populate};

fn lifters(count: usize) -> (Crowd, RigId, Vec<CharacterId>) {
    let mut crowd = Crowd::new();
    let (rig, _) = add_model(&mut crowd, &arm([lift(2.0, [0.0, 2.0])]), &BakeOptions::exact());
    let characters = populate(&mut crowd, rig, count);
    (crowd, rig, characters)
}

#[test]
fn a_weak_device_is_told_which_limit_is_too_low() {
    let required_limits = wgpu::Limits::downlevel_defaults();
    let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
    let (device, _) = pollster::block_on(ADAPTER.request_device(&descriptor)).unwrap();
    let error = GpuCrowd::new(&ADAPTER, &device, &GpuOptions::default()).unwrap_err();
    assert!(matches!(error, GpuError::LimitTooLow { found: 4, needed: 8, .. }), "{error}");
    assert!(error.to_string().contains("max_storage_buffers_per_shader_stage"));

    for options in
        [GpuOptions::default().with_sample_lanes(0), GpuOptions::default().with_hierarchy_lanes(3)]
    {
        assert!(matches!(
            GpuCrowd::new(&ADAPTER, &device, &options),
            Err(GpuError::BadValue { .. })
        ));
    }
}

#[test]
fn passing_a_limit_is_an_error_until_the_crowd_fits_again() {
    let (mut crowd, rig, first) = lifters(10);
    let mut harness = Harness::cramped();
    let before = harness.poses(&mut crowd, &first);
    // Every character's world transform is in one binding.
    let extra = populate(&mut crowd, rig, SMALL_BINDING as usize / 48);
    for _ in 0..2 {
        let error = harness.frame(&mut crowd).unwrap_err();
        assert!(matches!(error, GpuError::TooLarge { limit: SMALL_BINDING, .. }), "{error}");
        assert_eq!(crowd.len(), first.len() + extra.len());
    }
    // The one that stays had the last index.
    let (&last, others) = extra.split_last().unwrap();
    others.iter().for_each(|&id| crowd.despawn(id).unwrap());
    assert!(matches!(harness.frame(&mut crowd), Err(GpuError::TooLarge { .. })));
    crowd.despawn(last).unwrap();
    assert_eq!(harness.poses(&mut crowd, &first), before);
}

#[test]
fn a_clip_too_large_for_a_binding_is_an_error_until_it_is_removed() {
    let (mut crowd, rig, all) = lifters(3);
    let mut harness = Harness::cramped();
    harness.frame(&mut crowd).unwrap();
    let (mut clip, rng) = (lift(20_000.0, [0.0; 2]), &mut fastrand::Rng::with_seed(1));
    let keys = (0..20_000u16).map(|time| (f32::from(time), random_vector(rng)));
    clip.joints[0].translation = Some(model::Track::linear(keys));
    let clip = crowd.rig(rig).unwrap().bake_clip(&clip).unwrap();
    let clip = crowd.add_clip(rig, &clip).unwrap();
    assert!(harness.frame(&mut crowd).unwrap_err().to_string().starts_with("the clips"));
    crowd.remove_clip(clip).unwrap();
    harness.assert_agrees(&mut crowd, &all, 1e-5);
}

#[test]
fn after_a_lost_device_a_new_one_carries_on() {
    let (mut crowd, rig, all) = lifters(3);
    let mut lost = Harness::new();
    lost.frame(&mut crowd).unwrap();
    lost.device.destroy();

    // A host may run some frames before it notices: idle, with a change, and with growth.
    for spawned in [0, 1, 500] {
        populate(&mut crowd, rig, spawned);
        crowd.advance(Duration::from_millis(250));
        let mut encoder = lost.device.create_command_encoder(&Default::default());
        let prepared = lost.gpu.prepare(&mut crowd, &lost.queue, &mut encoder);
        assert!(spawned == 0 || prepared == Err(GpuError::DeviceLost), "{prepared:?}");
        lost.gpu.record(&mut encoder);
        let read = lost.gpu.read_pose(all[0], &mut encoder);
        lost.queue.submit([encoder.finish()]);
        _ = lost.device.poll(wgpu::PollType::wait_indefinitely());
        let outcome = read.and_then(|mut read| read.try_take().expect("nobody is left waiting"));
        assert!(outcome.is_err());
    }
    drop(lost);

    let shoulder = Harness::shared().poses(&mut crowd, &all)[0].joint_to_model[0];
    assert!(
        difference(&[shoulder], &[glam::Affine3A::from_translation(glam::Vec3::Y * 0.75)]) < 1e-6
    );
}

#[test]
fn a_read_back_that_cannot_arrive_says_so() {
    let (mut crowd, rig, all) = lifters(1);
    let mut harness = Harness::shared();
    let mut encoder = harness.begin(&mut crowd);
    let late = populate(&mut crowd, rig, 1)[0];
    assert_eq!(harness.gpu.read_pose(late, &mut encoder).unwrap_err(), GpuError::NotPrepared);
    let mut read = harness.gpu.read_pose(all[0], &mut encoder).unwrap();
    assert_eq!(read.try_take(), None);
    drop(encoder);
    assert_eq!(pollster::block_on(read), Err(GpuError::ReadbackGone));
    harness.assert_agrees(&mut crowd, &[all[0], late], 1e-5);
}

/// This holds if it compiles.
const _: () = {
    const fn shareable<T: Debug + Send + Sync>() {}
    shareable::<(GpuCrowd, GpuOptions, GpuError, GpuPose, Readback<GpuPose>, Stats, Pass)>();
    shareable::<(Crowd, CrowdError, Event, PlaybackInfo, Parent, Movement, LayerId, MaskId)>();
    shareable::<(Play, Blend, BlendSpace1d, BlendSpace2d, Mask, Control, Target)>();
    shareable::<(JointOverride, LookAt, TwoBoneIk, RigId, ClipId, CharacterId)>();
    shareable::<(Model, Rig, BakedClip, BakeOptions, BakeError, BakeWarning)>();
};
