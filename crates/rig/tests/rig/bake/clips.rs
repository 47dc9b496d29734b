//! What a baked clip plays.

use throng_rig::model::{Interpolation, Marker, MorphDelta, MorphTarget, MorphTrack};

use super::*;

const CLOSE: f32 = 2e-4;

#[test]
fn the_arm_bends_as_worked_out_by_hand() {
    let bend = |joint, degrees| turning(joint, [(0.0, 0.0), (2.0, degrees)]);
    let clip = clip_of(2.0, [bend(SHOULDER, 90.0), bend(ELBOW, -90.0), bend(WRIST, 180.0 - 1e-2)]);
    for options in [BakeOptions::default(), BakeOptions::exact()] {
        let baked = Baked::with_clip(arm(), clip.clone(), &options);
        let root2 = 2f32.sqrt();
        assert_near(baked.place(WRIST, 0.0), [4.0, 0.0, 0.0], CLOSE);
        assert_near(baked.place(ELBOW, 1.0), [root2, root2, 0.0], CLOSE);
        assert_near(baked.place(WRIST, 1.0), [root2 + 2.0, root2, 0.0], CLOSE);
        assert_near(baked.place(WRIST, 2.0), [2.0, 2.0, 0.0], CLOSE);
        let fingertip = baked.pose(1.0).deform(&baked.model, MeshId::new(0))[1].position;
        assert_near(fingertip, [root2 + 2.0, root2 + 1.0, 0.0], 2.0 * CLOSE);
    }
}

#[test]
fn no_key_is_rest_one_key_holds_and_two_keys_move() {
    let place = |keys: &[(f32, Vec3)], time| {
        Baked::arm(clip_of(4.0, [moving(ELBOW, Track::linear(keys.to_vec()))])).place(ELBOW, time)
    };
    let keys = [(1.0, Vec3::Y), (3.0, Vec3::Z)];
    for time in [0.0, 1.0, 4.0] {
        assert_eq!(place(&[], time), Vec3::X * 2.0);
        assert_eq!(place(&keys[..1], time), Vec3::Y);
    }
    assert_near(place(&keys, 0.5), Vec3::Y, CLOSE);
    assert_near(place(&keys, 1.5), [0.0, 0.75, 0.25], CLOSE);
    assert_near(place(&keys, 3.5), Vec3::Z, CLOSE);
}

#[test]
fn keys_outside_the_clip_shape_its_ends() {
    let track = Track::linear([(-1.0, Vec3::ZERO), (3.0, Vec3::X * 4.0)]);
    let baked = Baked::arm(clip_of(1.0, [moving(SHOULDER, track)]));
    assert_near(baked.place(SHOULDER, 0.0), Vec3::X, CLOSE);
    assert_near(baked.place(SHOULDER, 1.0), Vec3::X * 2.0, CLOSE);
}

#[test]
fn a_clip_of_no_length_holds_its_pose_at_time_zero() {
    let baked = Baked::arm(clip_of(0.0, [turning(SHOULDER, [(0.0, 90.0), (1.0, 0.0)])]));
    assert_eq!((&*baked.data().timeline.0, baked.data().stride), (&[0, u32::MAX][..], 0));
    assert_near(baked.place(WRIST, 0.0), [0.0, 4.0, 0.0], 1e-6);
}

#[test]
fn a_step_is_two_rows_at_one_phase() {
    let stepped = Track::step([(0.0, Vec3::ZERO), (1.0, Vec3::Y), (2.0, Vec3::Z)]);
    let doubled = [(1.0, Vec3::ZERO), (1.0, Vec3::Y), (2.0, Vec3::Y), (2.0, Vec3::Z)];
    for track in [stepped, Track::linear(doubled)] {
        let baked = Baked::arm(clip_of(2.0, [moving(SHOULDER, track)]));
        assert_eq!(baked.data().timeline.0, [0, 1 << 31, 1 << 31, u32::MAX, u32::MAX]);
        assert_near(baked.place(SHOULDER, 1f32.next_down()), Vec3::ZERO, CLOSE);
        assert_near(baked.place(SHOULDER, 1.0), Vec3::Y, CLOSE);
        assert_near(baked.place(SHOULDER, 2f32.next_down()), Vec3::Y, CLOSE);
        assert_near(baked.place(SHOULDER, 2.0), Vec3::Z, CLOSE);
    }
}

#[test]
fn flipped_unnormalised_and_zero_quaternions_are_mended() {
    let keys = [(0.0, Quat::from_array([0.0; 4])), (1.0, about_z(120.0) * -3.0)];
    let tracks = JointTracks::new(SHOULDER).with_rotation(Track::linear(keys));
    let baked = Baked::arm(clip_of(1.0, [tracks]));
    assert_near(baked.place(ELBOW, 0.0), [2.0, 0.0, 0.0], CLOSE);
    assert_near(baked.place(ELBOW, 0.25), [3f32.sqrt(), 1.0, 0.0], CLOSE);
}

#[test]
fn keys_half_a_turn_apart_go_the_authored_way_round() {
    for start in (0..360).step_by(17).map(|degrees| degrees as f32) {
        let clip = clip_of(1.0, [turning(SHOULDER, [(0.0, start), (1.0, start + 180.0)])]);
        Baked::with_clip(arm(), clip, &BakeOptions::exact()).assert_within(2e-6);
    }
}

#[test]
fn cubics_follow_their_hermite_curves() {
    let values = vec![Vec3::ZERO, Vec3::ZERO, Vec3::Y, Vec3::ZERO, Vec3::X, Vec3::ZERO];
    let track = Track::new(Interpolation::Cubic, vec![0.0, 2.0], values);
    // At a quarter, the far key weighs 5/32, and the first slope 9/64 times the 2 seconds.
    let baked = Baked::arm(clip_of(2.0, [moving(SHOULDER, track)]));
    assert_near(baked.place(SHOULDER, 0.5), [5.0 / 32.0, 9.0 / 32.0, 0.0], CLOSE);

    let flat = Quat::from_array([0.0; 4]);
    let values = vec![flat, Quat::IDENTITY, flat, flat, about_z(90.0), flat];
    let track = Track::new(Interpolation::Cubic, vec![0.0, 2.0], values);
    let baked = Baked::arm(clip_of(2.0, [JointTracks::new(SHOULDER).with_rotation(track)]));
    assert_near(baked.place(ELBOW, 1.0), [2f32.sqrt(), 2f32.sqrt(), 0.0], CLOSE);
}

#[test]
fn the_later_track_of_a_channel_counts() {
    let [first, second] = [Vec3::Y, Vec3::Z].map(|place| moving(SHOULDER, Track::constant(place)));
    let baked = Baked::arm(clip_of(1.0, [first, second, moving(SHOULDER, Track::linear([]))]));
    assert_eq!(baked.place(SHOULDER, 0.5), Vec3::Z);
}

#[test]
fn scales_may_be_zero_or_negative() {
    let mut model = arm();
    model.joints[ELBOW.index()].rest.scale = Vec3::ZERO;
    let keys = [(0.0, Vec3::ZERO), (1.0, Vec3::new(-2.0, 1.0, 1.0))];
    let clip = clip_of(1.0, [JointTracks::new(ELBOW).with_scale(Track::linear(keys))]);
    let baked = Baked::with_clip(model, clip, &BakeOptions::default());
    assert_near(baked.place(WRIST, 0.0), [2.0, 0.0, 0.0], CLOSE);
    assert_near(baked.place(WRIST, 1.0), [-2.0, 0.0, 0.0], CLOSE);
    assert_eq!(baked.rig.warnings(), []);
}

#[test]
fn clips_from_milliseconds_to_hours_bake_alike() {
    let rows = [0.011, 1.0, 6.0 * 3600.0].map(|duration| {
        let keys = [(0.0, 0.0), (0.3 * duration, 100.0), (duration, -20.0)];
        let baked = Baked::arm(clip_of(duration, [turning(ELBOW, keys)]));
        baked.assert_within(1e-4);
        baked.rows()
    });
    assert_eq!(rows, [rows[0]; 3]);
}

#[test]
fn a_twitch_in_an_hour_long_clip_is_kept() {
    let keys = [(1024.0, 0.0), (1024.0625, 1.0), (1024.125, 0.0)];
    let track = Track::linear(keys.map(|(time, height)| (time, Vec3::Y * height)));
    let baked = Baked::arm(clip_of(4096.0, [moving(SHOULDER, track)]));
    assert_eq!(baked.rows(), 5);
    assert_near(baked.place(SHOULDER, 1024.0 + 1.0 / 32.0), Vec3::Y / 2.0, CLOSE);
}

#[test]
fn markers_are_sorted_by_phase() {
    let mut clip = clip_of(4.0, []);
    clip.markers = [("end", 4.0), ("b", 1.0), ("start", 0.0), ("c", 1.0)]
        .map(|(n, t)| Marker::new(n, t))
        .into();
    let baked = Baked::arm(clip);
    let markers: Vec<_> =
        baked.data().markers.iter().map(|(phase, name)| (*phase, &**name)).collect();
    assert_eq!(markers, [(0, "start"), (1 << 30, "b"), (1 << 30, "c"), (u32::MAX, "end")]);
}

#[test]
fn each_frame_of_a_tweened_model_stores_three_weights() {
    let (mut model, mut clip) = (arm(), clip_of(301.0, []));
    for frame in 0..300 {
        let delta = MorphDelta { vertex: 0, position: Vec3::Z, ..MorphDelta::default() };
        model.meshes[0].morph_targets.push(MorphTarget::new("", vec![delta]));
        let keys = [0.0, 1.0, 0.0].into_iter().zip(frame..).map(|(weight, at)| (at as f32, weight));
        clip.morphs.push(MorphTrack::new(MeshId::new(0), frame, Track::linear(keys)));
    }
    let baked = Baked::with_clip(model, clip, &BakeOptions::default());
    // One more for each target is its weight at the start.
    assert!(baked.data().morph_weights.len() <= 4 * 300);
    let weights = &baked.pose(100.25).morph_weights[0];
    assert_near(Vec3::from_slice(&weights[98..]), [0.0, 0.75, 0.25], 1e-6);
    assert_eq!(weights.iter().filter(|&&weight| weight != 0.0).count(), 2);
}

#[test]
fn a_weight_that_only_turns_normals_is_followed() {
    let (mut model, mut clip) = (arm(), clip_of(2.0, []));
    let delta = MorphDelta { vertex: 0, normal: Vec3::X, ..MorphDelta::default() };
    model.meshes[0].morph_targets.push(MorphTarget::new("", vec![delta]));
    let keys = [(0.0, 0.0), (1.0, 1.0), (2.0, 0.0)];
    clip.morphs.push(MorphTrack::new(MeshId::new(0), 0, Track::linear(keys)));
    assert_eq!(
        Baked::with_clip(model, clip, &BakeOptions::default()).pose(1.0).morph_weights,
        [[1.0]]
    );
}

#[test]
fn a_clip_baked_later_is_the_same_as_one_baked_with_the_model() {
    let baked = Baked::new(throng_rig::testing::random_model(1, 8), &BakeOptions::default());
    let later = baked.rig.bake_clip(&baked.model.clips[3]).unwrap();
    let with_model = baked.rig.find_clip("mixed").unwrap();
    assert_eq!(format!("{:?}", later.data()), format!("{:?}", with_model.data()));
    assert!(baked.rig.find_clip("absent").is_none());
}
