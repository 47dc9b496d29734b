//! How small a baked clip is, and how close.

use throng_rig::testing::random_model;
use throng_rig::{BakeWarning, RotationInterpolation, Tolerance};

use super::*;

fn slerp() -> BakeOptions {
    BakeOptions::default().with_rotation(RotationInterpolation::Slerp)
}

#[test]
fn random_rigs_meet_the_tolerance_and_report_their_error() {
    for seed in 0..12 {
        let options = if seed % 2 == 0 { BakeOptions::default() } else { slerp() };
        let share = [1e-4, 1e-3, 1e-2][seed as usize % 3];
        let options = options.with_tolerance(Tolerance::Relative(share));
        Baked::new(random_model(seed, 1 + 2 * seed as usize), &options).assert_within(share);
    }
}

#[test]
fn random_rigs_are_followed_to_a_millionth_when_exact() {
    for seed in 20..23 {
        let baked = Baked::new(random_model(seed, 6), &BakeOptions::exact());
        baked.assert_within(1.2e-6);
        let tracks = baked.rig.clips().iter().flat_map(|clip| clip.data().tracks.as_flattened());
        let mut formats = tracks.map(|track| track.format());
        assert!(formats.all(|format| matches!(format, KeyFormat::Constant | KeyFormat::Float)));
    }
}

#[test]
fn a_rig_of_two_thousand_joints_meets_the_tolerance() {
    let mut model = random_model(5, 2000);
    model.clips.truncate(1);
    Baked::new(model, &slerp()).assert_within(1e-4);
}

#[test]
fn keys_on_a_straight_way_are_dropped_unless_exact() {
    let keys = (0..=100).map(|key| (key as f32, Vec3::Y * (key as f32 - 64.0).abs() / 100.0));
    let clip = clip_of(100.0, [moving(SHOULDER, Track::linear(keys))]);
    let baked = Baked::arm(clip.clone());
    baked.assert_within(1e-4);
    assert!(baked.rows() <= 4, "{} rows", baked.rows());
    assert_eq!(Baked::with_clip(arm(), clip, &BakeOptions::exact()).rows(), 101);
}

#[test]
fn nlerp_gets_rows_between_far_keys_and_slerp_needs_none() {
    let clip = clip_of(1.0, [turning(SHOULDER, [(0.0, 0.0), (1.0, 160.0)])]);
    let nlerp = Baked::arm(clip.clone());
    nlerp.assert_within(1e-4);
    // Nlerp over an angle a misses by a³/249, here at a radius of 5.1, with 7e-5 to spend.
    assert!((19..=24).contains(&(nlerp.rows() - 1)), "{} rows", nlerp.rows());
    assert_eq!(Baked::with_clip(arm(), clip, &slerp()).rows(), 2);
}

#[test]
fn tracks_that_barely_change_are_stripped() {
    let noise =
        |around: Vec3| Track::linear((0..9).map(|k| (k as f32, around + 1e-7 * (k % 2) as f32)));
    let tracks = turning(ELBOW, [(0.0, 30.0), (8.0, 30.0)]).with_translation(noise(Vec3::Y));
    let baked = Baked::arm(clip_of(8.0, [tracks.with_scale(noise(Vec3::ONE))]));
    assert_eq!((baked.rows(), baked.data().stride, baked.data().scale_tracks.len()), (2, 0, 0));
    // Two phases, and two tracks of 16 bytes for each joint.
    assert_eq!(baked.rig.clips()[0].bytes(), 8 + 3 * 32);
    baked.assert_within(1e-4);
}

#[test]
fn a_tighter_tolerance_takes_a_larger_format() {
    let keys = (0..30).map(|key| (key as f32, Vec3::Y * (key as f32).sin()));
    let clip = clip_of(29.0, [moving(SHOULDER, Track::linear(keys))]);
    // A range of 2 has coarse steps of about 1e-3, and fine ones of about 1e-6.
    let formats = [2.0, 1e-3, 1e-5, 2e-7].map(|distance| {
        let options = BakeOptions::default().with_tolerance(Tolerance::Absolute(distance));
        Baked::with_clip(arm(), clip.clone(), &options).formats(SHOULDER)[1]
    });
    assert_eq!(
        formats,
        [KeyFormat::Constant, KeyFormat::Coarse, KeyFormat::Fine, KeyFormat::Float]
    );
}

#[test]
fn precision_goes_to_the_joint_with_the_longest_lever() {
    let wave = |joint| turning(joint, (0..30).map(|key| (key as f32, 6.0 * (key as f32).sin())));
    let baked = Baked::with_clip(
        arm(),
        clip_of(29.0, [wave(SHOULDER), wave(WRIST)]),
        &slerp().with_tolerance(Tolerance::Absolute(3e-4)),
    );
    assert_eq!(
        [SHOULDER, WRIST].map(|j| baked.formats(j)[0]),
        [KeyFormat::Fine, KeyFormat::Coarse]
    );
}

#[test]
fn a_joint_with_no_skin_keeps_its_motion() {
    let mut model = arm();
    let socket = model.add_joint(Joint::new("socket", Some(WRIST), Transform::IDENTITY));
    let clip = clip_of(1.0, [turning(socket, [(0.0, 0.0), (1.0, 120.0)])]);
    let pose = Baked::with_clip(model, clip, &BakeOptions::default()).pose(0.25);
    assert_near(
        pose.joint_to_parent[socket.index()].rotation * Vec3::Y,
        [-0.5, 0.75f32.sqrt(), 0.0],
        3e-3,
    );
}

#[test]
fn rotations_through_every_angle_avoid_the_singularity() {
    let spin = turning(SHOULDER, (0..=72).map(|key| (key as f32, key as f32 * 10.0)));
    let baked = Baked::arm(clip_of(72.0, [spin]));
    baked.assert_within(1e-4);
    assert_eq!(baked.formats(SHOULDER)[0], KeyFormat::Fine);

    // Around half a turn the sign of w changes, and around a whole turn w is -1.
    for middle in [180.0, 360.0] {
        let waver =
            turning(WRIST, (0..20).map(|key| (key as f32, middle + 2.0 * (key as f32).sin())));
        let baked = Baked::arm(clip_of(19.0, [waver]));
        baked.assert_within(1e-4);
        assert_eq!(baked.formats(WRIST)[0], KeyFormat::Coarse);
    }
}

#[test]
fn a_tolerance_that_floats_cannot_meet_is_reported() {
    let options = BakeOptions::default().with_tolerance(Tolerance::Absolute(1e-12));
    let clip = clip_of(1.0, [turning(SHOULDER, [(0.0, 10.0), (1.0, 50.0)])]);
    let baked = Baked::with_clip(arm(), clip, &options);
    let reached = baked.rig.clips()[0].max_error();
    assert!((1e-12..1e-6).contains(&reached), "{reached}");
    let missed = BakeWarning::ToleranceMissed { clip: "clip".into(), reached, wanted: 1e-12 };
    assert_eq!(baked.rig.warnings(), [missed]);
}

#[test]
fn rounding_in_a_rest_scale_is_dropped_unless_the_bake_is_exact() {
    let mut model = throng_rig::testing::arm([throng_rig::testing::lift(1.0, [0.0, 1.0])]);
    let (noisy, meant) = (Vec3::new(1.000_002, 0.999_999, 1.0), Vec3::splat(1.001));
    (model.joints[0].rest.scale, model.joints[1].rest.scale) = (noisy, meant);
    for (options, first) in [(BakeOptions::default(), Vec3::ONE), (BakeOptions::exact(), noisy)] {
        let rig = model.bake(&options).unwrap();
        let stored =
            rig.data().rest.data().scale_tracks.iter().map(|track| Vec3::from(track.origin));
        assert_eq!(stored.collect::<Vec<_>>(), [first, meant, Vec3::ONE]);
        assert!(rig.clips()[0].data().scale_tracks.is_empty());
    }
}
