//! Clips that are stored as differences.

use std::f32::consts::FRAC_PI_2;

use throng_rig::model::{AdditiveReference, RootMotion};
use throng_rig::testing::random_model;

use super::*;

#[test]
fn differences_are_as_worked_out_by_hand() {
    let mut model = arm();
    let pitched = Quat::from_rotation_x(FRAC_PI_2);
    let rest = &mut model.joints[ELBOW.index()].rest;
    *rest = rest.with_rotation(pitched).with_scale(Vec3::new(2.0, 0.0, 4.0));
    let tracks = moving(ELBOW, Track::constant(Vec3::new(3.0, 1.0, 0.0)))
        .with_rotation(Track::constant(pitched * about_z(90.0)))
        .with_scale(Track::constant(Vec3::new(3.0, 5.0, 1.0)));
    let clip = clip_of(1.0, [tracks]).into_additive(AdditiveReference::Rest);
    let baked = Baked::with_clip(model, clip, &BakeOptions::default());

    assert!(baked.rig.clips()[0].is_additive());
    let pose = baked.pose(0.5).joint_to_parent;
    let Transform { translation, rotation, scale } = pose[ELBOW.index()];
    assert_eq!((translation, scale), (Vec3::new(1.0, 1.0, 0.0), Vec3::new(1.5, 1.0, 0.25)));
    assert!(rotation.abs_diff_eq(about_z(90.0), 1e-6), "{rotation}");
    assert_eq!(pose[WRIST.index()], Transform::IDENTITY);
}

#[test]
fn no_scale_tracks_means_one_and_there_is_no_root_path() {
    let mut model = arm();
    model.joints[ELBOW.index()].rest.scale = Vec3::splat(3.0);
    let mut clip = clip_of(1.0, [turning(ELBOW, [(0.0, 20.0), (1.0, 50.0)])]);
    clip.root_motion = Some(RootMotion::Translation(WRIST));
    let clip = clip.into_additive(AdditiveReference::FirstFrame);
    let baked = Baked::with_clip(model, clip, &BakeOptions::default());
    assert!(baked.data().scale_tracks.is_empty() && baked.data().root_path.is_none());
    let elbow = baked.pose(1.0).joint_to_parent[ELBOW.index()];
    assert_eq!(elbow.scale, Vec3::ONE);
    assert!(elbow.rotation.abs_diff_eq(about_z(30.0), 1e-4), "{elbow:?}");
}

#[test]
fn laid_on_its_reference_a_clip_gives_what_was_authored() {
    for seed in 0..6 {
        let model = random_model(seed, 9);
        let clip = model.clips[3].clone();
        let other = Pose::sample(&model, &model.clips[2], 0.3).unwrap();
        let (reference, base) = match seed % 3 {
            0 => (AdditiveReference::Rest, Pose::rest(&model).unwrap()),
            1 => (AdditiveReference::FirstFrame, Pose::sample(&model, &clip, 0.0).unwrap()),
            _ => (AdditiveReference::Pose(other.clone()), other),
        };
        let baked = Baked::with_clip(model, clip.into_additive(reference), &BakeOptions::default());
        let error = baked.error_of(0, |time| {
            let mut pose = baked.pose(time);
            for (joint, base) in pose.joint_to_parent.iter_mut().zip(&base.joint_to_parent) {
                joint.rotation = base.rotation * joint.rotation;
                joint.translation += base.translation;
                joint.scale *= base.scale;
            }
            pose.morph_weights[0].iter_mut().zip(&base.morph_weights[0]).for_each(|(w, b)| *w += b);
            baked.points(&pose)
        });
        assert!(error <= 1e-4 * baked.size(), "seed {seed}: {error}");
    }
}
