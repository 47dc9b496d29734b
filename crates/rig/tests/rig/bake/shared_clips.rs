//! Clips from another model.

use throng_rig::model::{
    AdditiveReference, Interpolation, MorphTarget, MorphTrack, Proportions, RootMotion, ShareError,
    ShareOptions,
};
use throng_rig::testing::random_model;

use super::*;

/// Parentless joints at the origin, with a clip that puts joint `n` at `x = n`.
fn bare(names: &[&str]) -> Model {
    let mut model = Model::new();
    let tracks = names.iter().enumerate().map(|(index, &name)| {
        let joint = model.add_joint(Joint::new(name, None, Transform::IDENTITY));
        moving(joint, Track::constant(Vec3::X * index as f32))
    });
    let clip = clip_of(1.0, tracks);
    model.clips.push(clip);
    model
}

/// For each of `to`, the position of the one of `from` that drives it.
fn drivers(from: &[&str], to: &[&str]) -> Vec<Option<usize>> {
    let mut model = bare(to);
    model.add_clips_from(&bare(from), &ShareOptions::default()).unwrap();
    let driver = |joint| {
        let tracks = model.clips[1].joints.iter().find(|tracks| tracks.joint.index() == joint)?;
        Some(tracks.translation.as_ref()?.values[0].x as usize)
    };
    (0..to.len()).map(driver).collect()
}

#[test]
fn prefixes_and_case_are_ignored_on_either_side() {
    let prefixed = ["mixamorig:Hips", "mixamorig_Spine", "Armature|Head", "mixamorig1LeftArm"];
    let plain = ["LeftArm", "head", "Spine", "Hips"];
    assert_eq!(drivers(&prefixed, &plain), [3, 2, 1, 0].map(Some));
    assert_eq!(drivers(&plain, &prefixed), [3, 2, 1, 0].map(Some));
    assert_eq!(drivers(&["left_arm", "a"], &["right_arm", "a"]), [None, Some(1)]);
}

#[test]
fn exact_names_win_and_repeated_ones_pair_in_order() {
    assert_eq!(drivers(&["rig:Hips", "Hips"], &["Hips"]), [Some(1)]);
    assert_eq!(drivers(&["Hips"], &["rig:Hips", "Hips"]), [None, Some(0)]);
    assert_eq!(drivers(&["Head"], &["Head", "Head"]), [Some(0), None]);
    assert_eq!(drivers(&["Head", "Head", ""], &["", "Head", "Head"]), [None, Some(0), Some(1)]);
}

#[test]
fn missing_joints_are_listed_and_no_match_is_an_error() {
    let (mut model, options) = (arm(), ShareOptions::default());
    let report = model.add_clips_from(&bare(&["tail", "elbow", "wing\n"]), &options).unwrap();
    assert_eq!((report.clips.clone(), report.is_complete()), (0..1, false));
    assert_eq!(
        report.to_string(),
        r#"added 1 clip; left out the tracks of joints that the model lacks: ["tail", "wing\n"]"#
    );

    let before = model.clone();
    let mut broken = bare(&["elbow"]);
    broken.clips[0].joints[0].joint = JointId::new(9);
    let mut refusal = |source| model.add_clips_from(&source, &options).unwrap_err();
    assert!(matches!(refusal(bare(&["tail"])), ShareError::NoMatch { .. }));
    assert!(matches!(refusal(broken), ShareError::BadSource(_)));
    assert_eq!(refusal(arm()), ShareError::NoClips);
    assert_eq!(model, before);
}

#[test]
fn another_joint_order_plays_the_same() {
    let mut source = random_model(3, 12);
    source.clips[1].root_motion = Some(RootMotion::Translation(JointId::new(2)));
    let mut model = Model::new();
    for joint in source.joints.iter().rev() {
        let parent = joint.parent.map(|parent| JointId::new(11 - parent.index()));
        model.add_joint(Joint::new(&joint.name, parent, joint.rest));
    }
    let reference = Pose::sample(&source, &source.clips[0], 0.2).unwrap();
    source.clips[2].additive = Some(AdditiveReference::Pose(reference.clone()));

    let report = model.add_clips_from(&source, &ShareOptions::default()).unwrap();
    assert!(report.missing_joints.is_empty() && !report.missing_morph_targets.is_empty());
    let reversed = |pose: &Pose| pose.joint_to_parent.iter().rev().copied().collect::<Vec<_>>();
    for (original, shared) in source.clips.iter().zip(&model.clips) {
        let expected = reversed(&Pose::sample(&source, original, 0.4).unwrap());
        assert_eq!(Pose::sample(&model, shared, 0.4).unwrap().joint_to_parent, expected);
        assert_eq!(shared.markers, original.markers);
    }
    assert_eq!(model.clips[1].root_motion, Some(RootMotion::Translation(JointId::new(9))));
    let Some(AdditiveReference::Pose(shared)) = &model.clips[2].additive else { panic!() };
    assert_eq!(shared.joint_to_parent, reversed(&reference));
}

#[test]
fn morph_tracks_bind_by_mesh_and_target_name() {
    let with_targets = |meshes: &[(&str, &[&str])]| {
        let mut model = Model::new();
        for &(name, targets) in meshes {
            let mut mesh = Mesh::new(name, Vec::new(), Vec::new());
            mesh.morph_targets =
                targets.iter().map(|&name| MorphTarget::new(name, Vec::new())).collect();
            model.add_mesh(mesh);
        }
        model
    };
    let mut source = with_targets(&[("face", &["smile", "blink", "frown"])]);
    let mut clip = clip_of(1.0, []);
    let track =
        |target| MorphTrack::new(MeshId::new(0), target, Track::constant(1.0 + target as f32));
    clip.morphs = (0..3).map(track).collect();
    source.clips.push(clip);

    let mut model = with_targets(&[("lids", &["smile", "blink"]), ("face", &["pout", "smile"])]);
    let report = model.add_clips_from(&source, &ShareOptions::default()).unwrap();
    assert_eq!(report.missing_morph_targets, ["frown"]);
    let pose = Pose::sample(&model, &model.clips[0], 0.0).unwrap();
    assert_eq!(pose.morph_weights, [[0.0, 2.0], [0.0, 1.0]]);
}

#[test]
fn a_model_can_keep_its_own_proportions() {
    let mut source = arm();
    let values = [0.0, 0.0, 1.0, 1.0, 1.0, 0.0].map(|z| Vec3::Z * z).into();
    let travel = moving(SHOULDER, Track::new(Interpolation::Cubic, vec![0.0, 1.0], values));
    let bend = turning(ELBOW, [(0.0, 90.0)]).with_translation(Track::constant(Vec3::X * 2.0));
    source.clips.push(clip_of(1.0, [travel, bend]));

    let wrist = |source: &Model, proportions| {
        // Bones of 5 and 3 are twice the source's 2 and 2.
        let mut model = arm();
        model.joints[ELBOW.index()].rest.translation.x = 5.0;
        model.joints[WRIST.index()].rest.translation.x = 3.0;
        model
            .add_clips_from(source, &ShareOptions::default().with_proportions(proportions))
            .unwrap();
        Baked::new(model, &BakeOptions::exact()).place(WRIST, 0.25)
    };
    assert_near(wrist(&source, Proportions::Source), [2.0, 3.0, 0.25], 1e-5);
    assert_near(wrist(&source, Proportions::Target), [5.0, 3.0, 0.5], 1e-5);
    // With no rest pose to compare, tracks are taken as they are.
    assert_near(wrist(&bare(&["shoulder", "elbow"]), Proportions::Target), [4.0, 0.0, 0.0], 1e-5);
}
