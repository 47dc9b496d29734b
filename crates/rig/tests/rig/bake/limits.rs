//! Clips that are very large or very wild.

use throng_rig::model::{Interpolation, RootMotion};
use throng_rig::testing::{random_model, random_vector};
use throng_rig::{BakeError, BakeWarning, Tolerance};

use super::*;

#[test]
fn a_great_many_keys_on_one_line_become_two_rows() {
    let keys = (0..=100_000).map(|key| (key as f32, Vec3::X * key as f32 / 1e5));
    assert_eq!(Baked::arm(clip_of(1e5, [moving(SHOULDER, Track::linear(keys))])).rows(), 2);
}

#[test]
fn thousands_of_joints_with_their_own_key_times_are_refused() {
    let (mut model, rng) = (Model::new(), &mut fastrand::Rng::with_seed(0));
    let tracks = (0..3000).map(|index| {
        let joint = model.add_joint(Joint::new("", None, Transform::IDENTITY));
        let times = (0..4).map(|key| (1 + key * 3000 + index) as f32);
        moving(joint, Track::linear(times.map(|time| (time, random_vector(rng)))))
    });
    let clip = clip_of(12_000.0, tracks);
    model.clips.push(clip);
    let error = model.bake(&BakeOptions::default()).unwrap_err();
    assert!(matches!(error, BakeError::TooMany { count: 12_001, limit: 5592, .. }), "{error}");
}

#[test]
fn a_wild_cubic_gets_a_bounded_number_of_rows_and_a_warning() {
    let values = [0.0, 0.0, 1e9, 1e9, 0.0, 0.0].map(|x| Vec3::X * x).into();
    let track = Track::new(Interpolation::Cubic, vec![0.0, 1.0], values);
    let baked = Baked::arm(clip_of(1.0, [moving(SHOULDER, track)]));
    assert!(baked.rows() <= 4097, "{} rows", baked.rows());
    assert!(matches!(baked.rig.warnings(), [BakeWarning::ToleranceMissed { .. }]));
    // The curve reaches 1e8, and 4,096 chords follow it to 1e-6 of that.
    assert!(baked.rig.clips()[0].max_error() < 100.0);
    assert!(baked.true_error(0) < 100.0);
}

#[test]
fn extreme_numbers_give_an_error_or_a_finite_pose() {
    const EXTREMES: [f32; 8] = [0.0, -0.0, 1e-42, 1e-30, 1e-9, -1.0, 1e6, 1e12];
    let mut baked_count = 0;
    for seed in 0..150 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut model = random_model(seed, 3);
        let mut clip = model.clips.swap_remove(rng.usize(..2));
        let mut extreme = || EXTREMES[rng.usize(..EXTREMES.len())];
        match seed % 5 {
            0 => model.joints[0].rest.scale = Vec3::new(extreme(), extreme(), extreme()),
            1 => {
                model.joints.iter_mut().for_each(|joint| joint.rest.scale = Vec3::splat(extreme()))
            }
            2 => model.meshes[0].positions.iter_mut().for_each(|position| *position *= extreme()),
            3 => (clip.duration, clip.markers) = (extreme(), Vec::new()),
            _ => {
                let keys = [0.0, 0.5].map(|time| (time, Vec3::new(extreme(), extreme(), 1.0)));
                clip.joints.push(JointTracks::new(SHOULDER).with_scale(Track::linear(keys)));
            }
        }
        clip.root_motion = rng.bool().then_some(RootMotion::TranslationAndYaw(ELBOW));
        clip.root_motion_scope =
            [Default::default(), throng_rig::model::RootMotionScope::Model][rng.usize(..2)];
        clip.additive = (seed % 4 == 0).then_some(throng_rig::model::AdditiveReference::Rest);
        model.clips = vec![clip];
        let options = BakeOptions::default().with_tolerance(Tolerance::Relative(0.05));
        let Ok(rig) = model.bake(&options.with_lods(throng_rig::LodSource::Generated)) else {
            continue;
        };
        let baked = Baked { model, rig };
        baked_count += 1;
        assert!(baked.rig.clips()[0].max_error().is_finite(), "seed {seed}");
        assert!(baked.pose(0.3).joint_to_parent.iter().all(|t| t.is_finite()), "seed {seed}");
        let mut points = baked.data().root_path.iter().flat_map(|path| &path.points);
        assert!(points.all(|point| point.is_finite()), "seed {seed}");
    }
    assert!(baked_count > 100, "only {baked_count} baked");
}
