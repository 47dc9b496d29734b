//! What is uploaded, created and kept.

use std::time::Duration;

use throng::glam::Vec3;
use throng::testing::*;
use throng::*;

use crate::support::{Harness, add_model, populate};

fn walkers(count: usize) -> (Crowd, RigId, Vec<ClipId>, Vec<CharacterId>) {
    let mut crowd = Crowd::new();
    let model = arm([walk(1.0, 1.0, 0.3), walk(0.5, 3.0, 0.0)]);
    let (rig, clips) = add_model(&mut crowd, &model, &BakeOptions::exact());
    let characters = populate(&mut crowd, rig, count);
    (crowd, rig, clips, characters)
}

#[test]
fn an_idle_frame_uploads_only_the_clock_even_as_fades_run_out() {
    let (mut crowd, _, clips, all) = walkers(500);
    for (index, &id) in all.iter().enumerate() {
        crowd.set_movement(id, Movement::RootMotion).unwrap();
        crowd.fade_to(id, Play::new(clips[1]).with_events(), index as f32 / 500.0).unwrap();
    }
    crowd.attach(all[1], Parent::Joint(all[400], WRIST)).unwrap();
    let mut harness = Harness::shared();
    harness.frame(&mut crowd).unwrap();
    assert!(
        harness.gpu.stats().upload_bytes > 500 * 48 && harness.gpu.stats().resources_created > 0
    );
    for _ in 0..10 {
        crowd.advance(Duration::from_millis(130));
        crowd.take_displacement(all[0]).unwrap();
        harness.frame(&mut crowd).unwrap();
        let stats = harness.gpu.stats();
        assert!(stats.upload_bytes <= 1024 && stats.resources_created == 0, "{stats:?}");
        harness.assert_agrees(&mut crowd, &[all[1], all[250], all[499]], 1e-3);
    }
    assert_eq!(crowd.drain_events().count(), 2 * 500);
}

#[test]
fn uploads_follow_the_changes_and_not_the_crowd() {
    let mut harness = Harness::shared();
    let [small, large] = [1000, 20_000].map(|count| {
        let (mut crowd, _, clips, all) = walkers(count);
        harness.frame(&mut crowd).unwrap();
        [1, 10, 100].map(|changes| {
            let changed: Vec<_> = all.iter().copied().step_by(count / changes).collect();
            for &id in &changed {
                crowd.play(id, clips[1]).unwrap();
                crowd
                    .set_transform(id, Transform::from_translation(Vec3::Y * changes as f32))
                    .unwrap();
            }
            harness.assert_agrees(&mut crowd, &[&changed[..], &all[1..3]].concat(), 1e-4);
            let bytes = harness.gpu.stats().upload_bytes;
            assert!(bytes <= 1024 + 160 * changes as u64, "{bytes} bytes for {changes}");
            bytes
        })
    });
    assert_eq!(small, large);
}

#[test]
fn a_one_clip_character_takes_its_palette_and_at_most_256_bytes() {
    let mut model = random_model(4, 58);
    model.meshes[0].morph_targets.clear();
    model.clips.truncate(1);
    model.clips[0].morphs.clear();
    let rig = model.bake(&BakeOptions::exact()).unwrap();
    let mut harness = Harness::shared();
    let [few, many] = [1000, 3000].map(|count| {
        let mut crowd = Crowd::new();
        let rig = crowd.add_rig(&rig);
        populate(&mut crowd, rig, count);
        harness.frame(&mut crowd).unwrap();
        harness.gpu.stats().buffer_bytes
    });
    let beyond_palette = (many - few) / 2000 - rig.data().skeleton.entry_count() as u64 * 48;
    println!("{beyond_palette} bytes beyond the palette");
    assert!(beyond_palette <= 256);
}

#[test]
fn spawning_and_despawning_for_100_000_frames_holds_memory_flat() {
    let stride = if std::env::var_os("THRONG_FULL_SOAK").is_some() { 1 } else { 200 };
    let (mut crowd, rig, clips, mut all) = walkers(64);
    let baked = crowd.rig(rig).unwrap().clone();
    let mut guest = crowd.add_rig(&baked);
    let mut rng = fastrand::Rng::with_seed(7);
    let mut harness = Harness::shared();

    // Returns the host's growth, and the most that the GPU held.
    let mut soak = |frames: u32| {
        let mut held = 0;
        let host = allocation_counter::measure(|| {
            for frame in 0..frames {
                let [leaving, other] = [(); 2].map(|()| rng.usize(..all.len()));
                crowd.despawn(all[leaving]).unwrap();
                let id = crowd.spawn(rig, Transform::IDENTITY).unwrap();
                all[leaving] = id;
                crowd.set_movement(id, Movement::RootMotion).unwrap();
                crowd.fade_to(id, Play::new(clips[other % 2]).with_events(), rng.f32()).unwrap();
                crowd.set_control(id, LookAt::new(ELBOW, Vec3::X, Target::Model(Vec3::Y))).unwrap();
                if other != leaving && other % 4 == 0 {
                    crowd.attach(id, Parent::Joint(all[other], WRIST)).unwrap();
                }
                if frame % 50 == 0 {
                    crowd.remove_rig(guest).unwrap();
                    guest = crowd.add_rig(&baked);
                }
                crowd.advance(Duration::from_millis(16));
                crowd.drain_events().for_each(drop);
                if frame % stride == stride - 1 {
                    harness.frame(&mut crowd).unwrap();
                    held = held.max(harness.gpu.stats().buffer_bytes);
                }
            }
        });
        (host.bytes_current, held)
    };
    let ((_, early), (growth, late)) = (soak(20_000), soak(80_000));
    println!("the host grew by {growth} bytes, and the GPU from {early} to {late}");
    // Any leak of a byte in a frame is more than either of these.
    assert!(growth < 64_000 && late < early + 32_000);
    harness.assert_agrees(&mut crowd, &all, 1e-3);
}
