//! Travel that is taken out of a clip.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use throng_rig::glam::Affine3A;
use throng_rig::model::{RootMotion, RootMotionScope};
use throng_rig::testing::random_model;

use super::*;

const CLOSE: f32 = 1e-3;

fn path_at(clip: &ClipData, time: f32) -> Vec3 {
    let path = clip.root_path.as_ref().unwrap();
    let cursor = path.timeline.locate(phase_at(time, clip.duration));
    path.points[cursor.row as usize].lerp(path.points[cursor.row as usize + 1], cursor.fraction)
}

/// The points of the baked pose, carried along the path.
fn carried(baked: &Baked, clip: usize, time: f32) -> Vec<Vec3> {
    let clip = &baked.rig.clips()[clip];
    let [x, z, yaw] = path_at(clip.data(), time).into();
    let carry =
        Affine3A::from_rotation_translation(Quat::from_rotation_y(yaw), Vec3::new(x, 0.0, z));
    let points = baked.points(&baked.pose_of(clip, time));
    points.into_iter().map(|point| carry.transform_point3(point)).collect()
}

/// From (1, 0, 0) to (1, 0.5, 3), while turning a quarter about `up`.
fn stride(joint: JointId, to_parent: Affine3A, up: Vec3) -> Clip {
    let places = [Vec3::X, Vec3::new(1.0, 0.5, 3.0)].map(|p| to_parent.transform_point3(p));
    let turn = Track::linear([(0.0, Quat::IDENTITY), (1.0, Quat::from_axis_angle(up, FRAC_PI_2))]);
    let travel = Track::linear([(0.0, places[0]), (1.0, places[1])]);
    let mut clip = clip_of(1.0, [moving(joint, travel).with_rotation(turn)]);
    clip.root_motion = Some(RootMotion::TranslationAndYaw(joint));
    clip
}

#[test]
fn translation_leaves_the_height_and_the_turn_in_the_pose() {
    let mut clip = stride(SHOULDER, Affine3A::IDENTITY, Vec3::Y);
    clip.root_motion = Some(RootMotion::Translation(SHOULDER));
    let baked = Baked::arm(clip);
    assert_eq!(baked.data().root_path.as_ref().unwrap().points, [Vec3::ZERO, Vec3::Y * 3.0]);
    assert_near(baked.place(SHOULDER, 1.0), [1.0, 0.5, 0.0], CLOSE);
    assert_near(baked.place(ELBOW, 1.0), [1.0, 0.5, -2.0], CLOSE);
}

#[test]
fn yaw_turns_about_the_joint_and_not_the_origin() {
    let baked = Baked::arm(stride(SHOULDER, Affine3A::IDENTITY, Vec3::Y));
    // A quarter turn takes (1, 0, 0) to (0, 0, -1), which is (1, 4) short of the end.
    assert_near(path_at(baked.data(), 1.0), [1.0, 4.0, FRAC_PI_2], CLOSE);
    for time in [0.0, 0.3, 1.0] {
        assert_near(baked.place(ELBOW, time), [3.0, time / 2.0, 0.0], CLOSE);
    }
}

#[test]
fn yaw_is_not_wrapped_and_a_somersault_has_none() {
    for (axis, yaw) in [(Vec3::Y, 2.0 * TAU), (Vec3::X, 0.0)] {
        let keys =
            (0..=8).map(|key| (key as f32, Quat::from_axis_angle(axis, key as f32 * PI / 2.0)));
        let mut clip =
            clip_of(8.0, [JointTracks::new(SHOULDER).with_rotation(Track::linear(keys))]);
        clip.root_motion = Some(RootMotion::TranslationAndYaw(SHOULDER));
        let baked = Baked::arm(clip);
        for time in [2.0, 5.0, 8.0] {
            assert_near(path_at(baked.data(), time), Vec3::Z * yaw * time / 8.0, CLOSE);
        }
    }
}

#[test]
fn path_and_pose_add_up_under_any_ancestors_and_beside_other_roots() {
    for seed in 0..6 {
        let mut model = random_model(seed, 7);
        // A mesh in model space has a root of its own.
        let has_still_root = seed == 0;
        model.meshes.extend(has_still_root.then(|| triangle(None)));
        let joint = JointId::new(model.joints.iter().rposition(|j| j.parent.is_some()).unwrap());
        let kind = [RootMotion::Translation, RootMotion::TranslationAndYaw][seed as usize % 2];
        for clip in &mut model.clips {
            (clip.root_motion, clip.root_motion_scope) =
                (Some(kind(joint)), RootMotionScope::Model);
        }
        let baked = Baked::new(model, &BakeOptions::default());
        assert_eq!(baked.rig.warnings(), []);
        let tolerance = 1e-4 * baked.size();
        if has_still_root {
            let (rig, clip) = (baked.rig.data(), baked.data());
            let end = clip.timeline.locate(u32::MAX);
            let still = clip.sample(
                rig.rest.data(),
                rig.geometry.meshes[2].slot,
                end,
                rig.options.rotation,
            );
            let [x, z, _] = path_at(clip, clip.duration).into();
            assert_near(still.translation, [-x, 0.0, -z], tolerance);
            continue;
        }
        for (index, clip) in baked.rig.clips().iter().enumerate() {
            let error = baked.error_of(index, |time| carried(&baked, index, time));
            assert!(error <= tolerance, "seed {seed}, {clip:?}: {error}");
            let ground = |time| baked.points(&baked.pose_of(clip, time))[joint.index()].with_y(0.0);
            assert_near(ground(0.7 * clip.duration()), ground(0.0), 2.0 * tolerance);
        }
    }
}

#[test]
fn the_joint_scope_leaves_no_travel_in_any_track() {
    // An armature in other units, with z up, and then mirrored as well.
    for (scale, up) in [(Vec3::splat(0.5), Vec3::Z), (Vec3::new(-0.5, 0.5, 0.5), -Vec3::Z)] {
        let mut model = arm();
        let armature =
            Transform::from_rotation(Quat::from_rotation_x(-FRAC_PI_2)).with_scale(scale);
        model.joints[SHOULDER.index()].rest = armature;
        let clip = stride(ELBOW, armature.to_affine().inverse(), up);
        let baked = Baked::with_clip(model, clip, &BakeOptions::default());

        assert_near(path_at(baked.data(), 1.0), [1.0, 4.0, FRAC_PI_2], CLOSE);
        assert_eq!(baked.formats(SHOULDER), [KeyFormat::Constant; 2]);
        assert_near(baked.place(ELBOW, 1.0), [1.0, 0.5, 0.0], CLOSE);
        let error = baked.error_of(0, |time| {
            let mut points = carried(&baked, 0, time);
            points[SHOULDER.index()] = Vec3::ZERO;
            points
        });
        assert!(error <= 1e-4 * baked.size(), "{error}");
    }
}

#[test]
fn a_path_that_cannot_be_fitted_does_not_multiply_the_rows() {
    let mut values = vec![Vec3::ZERO; 6];
    values[2] = 1e8 * Vec3::Z;
    let travel = Track::new(throng_rig::model::Interpolation::Cubic, vec![0.0, 1.0], values);
    let mut clip = clip_of(1.0, [moving(SHOULDER, travel)]);
    clip.root_motion = Some(RootMotion::Translation(SHOULDER));
    let rows = Baked::arm(clip).rows();
    assert!(rows < 13_000, "two keys took {rows} rows");
}
