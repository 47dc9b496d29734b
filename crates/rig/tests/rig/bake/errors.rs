//! Every way in which a model is refused.

use throng_rig::glam::{Affine3A, Vec2, Vec4};
use throng_rig::model::{
    AdditiveReference, Image, ImageId, Interpolation, Lod, Marker, Material, MorphTarget,
    RootMotion, SkinId, Subset, Texture,
};
use throng_rig::testing::random_model;
use throng_rig::{BakeError, MaterialId, ModelPart, Tolerance};

use super::*;

const NOWHERE: JointId = JointId::new(99);

/// Some words that an error should have, and a change that causes it.
type Fault = (&'static str, fn(&mut Model));

fn assert_refused(is_kind: fn(&BakeError) -> bool, faults: &[Fault]) {
    for &(words, cause) in faults {
        let mut model = random_model(0, 4);
        cause(&mut model);
        let error = model.bake(&BakeOptions::default()).expect_err(words);
        assert!(is_kind(&error) && error.to_string().contains(words), "{words}: {error}");
    }
}

fn add_track(model: &mut Model, track: Track<Vec3>) {
    model.clips[0].joints.push(moving(SHOULDER, track));
}

fn with_reference(model: &mut Model, change: fn(&mut Pose)) {
    let mut pose = Pose::rest(model).unwrap();
    change(&mut pose);
    model.clips[0].additive = Some(AdditiveReference::Pose(pose));
}

#[test]
fn indices_that_name_nothing() {
    assert_refused(
        |error| matches!(error, BakeError::BadIndex { .. }),
        &[
            ("parent joint 99, but there are 4", |m| m.joints[1].parent = Some(NOWHERE)),
            ("skin 0 refers to joint 99", |m| m.skins[0].joints[0] = NOWHERE),
            ("\"rigid\" refers to joint 99", |m| m.meshes[1].joint = Some(NOWHERE)),
            ("vertex 6, but there are 6", |m| m.meshes[1].indices[0] = 6),
            ("vertex 77", |m| m.meshes[1].lods.push(Lod::new(vec![0, 1, 77], Vec::new(), 0.0))),
            ("material 0", |m| {
                m.meshes[1].subsets.push(Subset::new(0..3, Some(MaterialId::new(0))))
            }),
            ("skin 1", |m| m.meshes[0].skinning.as_mut().unwrap().skin = SkinId::new(1)),
            ("skin joint 50", |m| m.meshes[0].skinning.as_mut().unwrap().influences[0].index = 50),
            ("morphed vertex 500", |m| m.meshes[0].morph_targets[0].deltas[0].vertex = 500),
            ("\"linear\" refers to joint 99", |m| m.clips[0].joints[0].joint = NOWHERE),
            ("mesh 2", |m| m.clips[0].morphs[0].mesh = MeshId::new(2)),
            ("morph target 2", |m| m.clips[0].morphs[0].target = 2),
            ("root motion joint", |m| {
                m.clips[0].root_motion = Some(RootMotion::Translation(NOWHERE))
            }),
            ("image 0", |m| {
                m.materials.push(Material::default());
                m.materials[0].normal_texture = Some(Texture::new(ImageId::new(0)));
            }),
        ],
    );
}

#[test]
fn lists_of_the_wrong_length() {
    assert_refused(
        |error| matches!(error, BakeError::BadLength { .. }),
        &[
            ("has 1 normals; give it 6", |m| m.meshes[1].normals.truncate(1)),
            ("tangents", |m| m.meshes[1].tangents.push(Vec4::X)),
            ("texture coordinates", |m| m.meshes[1].uvs.push(Vec2::X)),
            ("colours", |m| m.meshes[1].colors.push(Vec4::X)),
            ("influences", |m| m.meshes[0].skinning.as_mut().unwrap().per_vertex = usize::MAX),
            ("inverse bind matrices", |m| m.skins[0].bind_to_joint = Some(Vec::new())),
            ("bytes of pixels; give it 16", |m| m.images.push(Image::new("", 2, 2, vec![0; 4]))),
            ("values; give it 3", |m| {
                add_track(m, Track::new(Interpolation::Cubic, vec![0.0], vec![Vec3::X]))
            }),
            ("joints in its reference", |m| with_reference(m, |pose| pose.joint_to_parent.clear())),
            ("meshes in its reference", |m| with_reference(m, |pose| pose.morph_weights.clear())),
            ("morph weights for a mesh", |m| {
                with_reference(m, |pose| pose.morph_weights[0].clear())
            }),
        ],
    );
}

#[test]
fn values_that_make_no_sense() {
    assert_refused(
        |error| matches!(error, BakeError::BadValue { .. }),
        &[
            ("rest translation of NaN", |m| m.joints[0].rest.translation.x = f32::NAN),
            ("rest rotation", |m| m.joints[0].rest.rotation = Quat::NAN),
            ("rest scale of inf", |m| m.joints[0].rest.scale.x = f32::INFINITY),
            ("inverse bind", |m| {
                m.skins[0].bind_to_joint = Some(vec![Affine3A::NAN; m.skins[0].joints.len()])
            }),
            ("a position", |m| m.meshes[0].positions[0].x = 1e30),
            ("a normal", |m| m.meshes[0].normals[0] = Vec3::NAN),
            ("index count of 7", |m| m.meshes[1].indices.push(0)),
            ("subset bound of 9", |m| m.meshes[1].subsets.push(Subset::new(0..9, None))),
            ("subset start", |m| {
                m.meshes[1].subsets.push(Subset::new(std::ops::Range { start: 6, end: 3 }, None))
            }),
            ("level of detail", |m| m.meshes[1].lods.push(Lod::new(Vec::new(), Vec::new(), -1.0))),
            ("skin weight of -1", |m| {
                m.meshes[0].skinning.as_mut().unwrap().influences[0].weight = -1.0
            }),
            ("two deltas", |m| m.meshes[0].morph_targets[0].deltas[1].vertex = 0),
            ("a morph delta", |m| m.meshes[0].morph_targets[0].deltas[0].normal = Vec3::NAN),
            ("a morph weight", |m| m.clips[0].morphs[0].weight = Track::constant(1e6)),
            ("a width of 0", |m| m.images.push(Image::new("", 0, 2, Vec::new()))),
            ("base colour", |m| m.materials.push(Material::new("", Vec4::NAN))),
            ("duration of -1", |m| m.clips[0].duration = -1.0),
            ("a key time of NaN", |m| add_track(m, Track::linear([(f32::NAN, Vec3::X)]))),
            ("decreasing key time", |m| {
                add_track(m, Track::linear([(1.0, Vec3::X), (0.0, Vec3::Y)]))
            }),
            ("joint 0 \"joint0\" in clip \"linear\"", |m| add_track(m, Track::constant(Vec3::NAN))),
            ("marker time of 9", |m| m.clips[0].markers.push(Marker::new("", 9.0))),
            ("reference scale", |m| {
                with_reference(m, |pose| pose.joint_to_parent[0].scale = Vec3::NAN)
            }),
        ],
    );
}

#[test]
fn more_than_the_formats_hold() {
    assert_refused(
        |error| matches!(error, BakeError::TooMany { .. }),
        &[
            ("16385 joints", |m| {
                m.joints.resize(16_385, Joint::new("", None, Transform::IDENTITY))
            }),
            ("8193 morph targets", |m| {
                m.meshes[0].morph_targets.resize(8193, MorphTarget::default())
            }),
            ("5 coarser levels", |m| {
                m.meshes[0].lods.resize(5, Lod::new(Vec::new(), Vec::new(), 0.0))
            }),
            ("overlapping subsets", |m| m.meshes[1].subsets.resize(9, Subset::new(0..6, None))),
        ],
    );
}

#[test]
fn a_cycle_names_a_joint_in_it() {
    let mut model = arm();
    model.joints[SHOULDER.index()].parent = Some(ELBOW);
    model.joints[ELBOW.index()].parent = Some(ELBOW);
    let part = ModelPart::Joint(1, "elbow".into());
    assert_eq!(model.bake(&BakeOptions::default()).unwrap_err(), BakeError::Cycle { part });
}

#[test]
fn scales_that_multiply_out_of_range() {
    let huge = Vec3::splat(1e10);
    let grow = |joint| JointTracks::new(joint).with_scale(Track::constant(huge));
    let clip = clip_of(1.0, [grow(SHOULDER), grow(ELBOW)]);
    let rig = arm().bake(&BakeOptions::default()).unwrap();
    assert!(matches!(
        rig.bake_clip(&clip),
        Err(BakeError::Overflow { part: ModelPart::Track(..) })
    ));

    let mut model = arm();
    model.joints.iter_mut().for_each(|joint| joint.rest.scale = huge);
    let part = ModelPart::Joint(1, "elbow".into());
    assert_eq!(model.bake(&BakeOptions::default()).unwrap_err(), BakeError::Overflow { part });
}

#[test]
fn a_tolerance_must_be_a_positive_number() {
    for tolerance in [Tolerance::Relative(0.0), Tolerance::Absolute(f32::NAN)] {
        let error = arm().bake(&BakeOptions::default().with_tolerance(tolerance)).unwrap_err();
        assert!(matches!(error, BakeError::BadValue { part: ModelPart::Options, .. }), "{error}");
    }
}

#[test]
fn a_clip_from_outside_the_model_is_checked_too() {
    let (model, clip) = (arm(), clip_of(1.0, [turning(NOWHERE, [(0.0, 0.0)])]));
    let error = model.bake(&BakeOptions::default()).unwrap().bake_clip(&clip).unwrap_err();
    assert!(matches!(error, BakeError::BadIndex { index: 99, count: 3, .. }), "{error}");
    assert_eq!(Pose::sample(&model, &clip, 0.0), Err(error));
}
