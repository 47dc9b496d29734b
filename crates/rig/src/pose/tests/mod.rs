//! Every instruction set that this machine can run, against the reference evaluator.

mod crowds;
mod meshes;
mod poses;

use fearless_simd::Level;
use glam::Affine3A;

use crate::{BakeOptions, CharacterId, CpuPoser, Crowd, Model, Play, RigId, Transform};

/// A poser for each instruction set, each having posed `crowd`.
fn posers(crowd: &Crowd) -> Vec<CpuPoser> {
    let best = Level::new();
    let levels = [
        Some(best),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        best.as_avx2().map(fearless_simd::Simd::level),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        best.as_sse4_2().map(fearless_simd::Simd::level),
        Some(Level::baseline()),
    ];
    let mut posers: Vec<_> = levels.into_iter().flatten().map(CpuPoser::with_level).collect();
    posers.iter_mut().for_each(|poser| poser.pose(crowd));
    posers
}

fn crowd_with(model: &Model, options: &BakeOptions) -> (Crowd, RigId) {
    let mut crowd = Crowd::new();
    let rig = crowd.add_rig(&model.bake(options).unwrap());
    (crowd, rig)
}

/// A character that shows one of its rig's clips at `time`.
fn spawn_at(crowd: &mut Crowd, rig: RigId, clip: usize, time: f32) -> CharacterId {
    let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
    crowd.play(character, Play::new(crowd.clips(rig).unwrap()[clip]).at_time(time)).unwrap();
    character
}

#[track_caller]
fn assert_near(found: Affine3A, expected: Affine3A, tolerance: f32, poser: &CpuPoser) {
    assert!(found.abs_diff_eq(expected, tolerance), "{poser:?}:\n{found}\n{expected}");
}
