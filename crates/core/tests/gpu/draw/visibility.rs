//! Bounds, culling and the choice of mesh.

use std::time::Duration;

use fastrand::Rng;
use throng::glam::camera::rh::proj::directx;
use throng::glam::camera::rh::view::look_at_mat4;
use throng::glam::{Mat4, Vec3};
use throng::model::{AdditiveReference, Lod};
use throng::testing::{random_model, random_rotation, random_vector};
use throng::{
    BakeOptions, Blend, CharacterId, Crowd, Culling, GpuError, JointId, JointOverride, LookAt,
    MeshId, Model, Play, Skinning, Target, Transform, TwoBoneIk, View,
};

use super::canvas::Canvas;
use super::models::{ROOT, at, box_camera, camera, nudge, triangle};
use super::{assert_near, crowd_of, meshes};
use crate::support::{Harness, arrived};

/// `count` characters within `spread` of the origin, with blends, fades and additive layers. One in
/// three also has IK, a look-at, a stretched joint and a morph weight far out of range.
pub fn lively(seed: u64, skinning: Skinning, count: u32, spread: f32) -> (Crowd, Vec<CharacterId>) {
    let (rng, mut model) = (&mut Rng::with_seed(seed), random_model(seed, 10));
    model.clips.push(model.clips[0].clone().into_additive(AdditiveReference::FirstFrame));
    let (mut crowd, rig) = crowd_of(&model, &BakeOptions::default().with_skinning(skinning));
    let clips = crowd.clips(rig).unwrap().to_vec();
    let chain = |end: usize| {
        let middle = model.joints[end].parent?;
        Some([model.joints[middle.index()].parent?, middle, JointId::new(end)])
    };
    let limb = (0..10).find_map(chain).unwrap();

    for index in 0..count {
        let mirror = if rng.bool() { 1.0 } else { -1.0 };
        let placement = Transform {
            translation: random_vector(rng) * spread,
            rotation: random_rotation(rng),
            scale: (Vec3::splat(1.5) + random_vector(rng)) * mirror,
        };
        let character = crowd.spawn(rig, placement).unwrap();
        let blend = Blend::new(clips[..4].iter().map(|&clip| (clip, rng.f32() + 0.01))).unwrap();
        crowd.play(character, Play::new(blend).at_phase(rng.f32())).unwrap();
        crowd.fade_to(character, clips[rng.usize(..4)], rng.f32()).unwrap();
        for layer in 1..rng.usize(1..4) {
            crowd.play(character.layer(layer), Play::new(clips[4]).at_phase(rng.f32())).unwrap();
        }
        if index % 3 == 0 {
            let [target, pole, gaze] = [(); 3].map(|()| Target::Model(random_vector(rng) * 3.0));
            crowd.set_control(character, TwoBoneIk::new(limb, target, pole)).unwrap();
            crowd.set_control(character, LookAt::new(limb[2], Vec3::Z, gaze)).unwrap();
            let stretch = JointOverride::new(JointId::new(rng.usize(..10)));
            crowd.set_control(character, stretch.with_scale(random_vector(rng) * 3.0)).unwrap();
            crowd.set_morph_weight(character, MeshId::new(0), 0, rng.f32() * 30.0 - 15.0).unwrap();
        }
    }
    crowd.advance(Duration::from_millis(300));
    let characters = crowd.characters().collect();
    (crowd, characters)
}

#[test]
fn bounds_hold_every_vertex_under_blending_ik_and_morphs() {
    let mut harness = Harness::new();
    let view = harness.gpu.add_view(&View::new(camera()).with_culling(Culling::Off)).unwrap();
    let corner = "vec4f(select(throng_bounds(i).low, throng_bounds(i).high, v == 1u), 1.0)";
    let probe = Canvas::probe(&harness, corner);
    for seed in 0..8 {
        let skinning = if seed % 2 == 0 { Skinning::Linear } else { Skinning::DualQuaternion };
        let (mut crowd, characters) = lively(seed, skinning, 30, 1.0);
        let mut encoder = harness.begin(&mut crowd);
        let read = |&character| harness.gpu.read_meshes(character, &mut encoder).unwrap();
        let reads: Vec<_> = characters.iter().map(read).collect();
        harness.finish(encoder);
        let corners = probe.batches(&harness, view, 2);
        for (&character, read) in characters.iter().zip(reads) {
            let [low, high] =
                [0, 1].map(|corner| corners.at(character, corner).unwrap().truncate());
            for vertex in arrived(read).iter().flat_map(|mesh| &mesh.vertices) {
                let position = Vec3::from(vertex.position);
                let is_inside = position.cmpge(low).all() && position.cmple(high).all();
                assert!(is_inside, "seed {seed}: {position} is outside {low}..{high}");
            }
        }
    }

    // They follow the pose, and are not merely large.
    let (mut crowd, rig) = crowd_of(&triangle(), &BakeOptions::exact());
    let character = crowd.spawn(rig, Transform::IDENTITY).unwrap();
    crowd.play(character, Play::new(crowd.clips(rig).unwrap()[0]).at_time(7.0)).unwrap();
    harness.poses(&mut crowd, &[]);
    let corners = probe.batches(&harness, view, 2);
    assert_near(corners.at(character, 0).unwrap().truncate(), [7.0, 0.0, 0.0], 1e-3);
    assert_near(corners.at(character, 1).unwrap().truncate(), [8.0, 1.0, 0.0], 1e-3);
}

#[test]
fn culling_changes_no_pixel() {
    let mut harness = Harness::new();
    let canvas =
        Canvas::picture(&harness, "vec4f(throng_position(v, i), f32(throng_character(i)))");
    let probe = Canvas::probe(&harness, "vec4f(1.0)");
    let projections = [
        directx::perspective(1.0, 1.0, 2.0, 14.0),
        directx::perspective_infinite(0.8, 1.5, 0.1),
        directx::perspective_infinite_reverse(0.8, 1.0, 3.0),
        directx::frustum(0.2, 1.2, -0.9, 0.1, 1.0, 30.0),
        directx::orthographic(-7.0, 7.0, -7.0, 7.0, 14.0, 0.0),
    ];
    let [culled, whole] = [(); 2].map(|()| harness.gpu.add_view(&View::new(camera())).unwrap());
    for (seed, projection) in (0..).zip(projections) {
        let (mut crowd, _) = lively(seed, Skinning::Linear, 128, 14.0);
        let camera = projection * look_at_mat4(Vec3::new(3.0, 2.0, 9.0), Vec3::ZERO, Vec3::Y);
        harness.gpu.set_view(culled, &View::new(camera)).unwrap();
        harness.gpu.set_view(whole, &View::new(camera).with_culling(Culling::Off)).unwrap();
        let found = canvas.look(&harness, camera).frame(&mut harness, &mut crowd, culled);
        let expected = canvas.draws(&harness, whole);
        assert!(expected.coverage() > 50, "projection {seed} sees too little");
        assert!(found.pixels().eq(expected.pixels()), "projection {seed} lost pixels");

        let [kept, all] = [culled, whole].map(|view| probe.batches(&harness, view, 1).coverage());
        assert!(all == 128 && kept < 96, "projection {seed} kept {kept} of {all}");
    }
}

#[test]
fn each_view_keeps_whoever_reaches_into_it() {
    let mut model = triangle();
    model.meshes[0].morph_targets.push(nudge(1, Vec3::X));
    let (mut crowd, rig) = crowd_of(&model, &BakeOptions::default());
    let mut spawn = |x, z| crowd.spawn(rig, at(x, 0.0, z)).unwrap();
    let [ahead, beside, behind] = [spawn(0.0, -5.0), spawn(-12.0, -5.0), spawn(0.0, 5.0)];
    let [slid, moved, morphed] = [spawn(-12.0, -5.0), spawn(-90.0, -5.0), spawn(-90.0, -5.0)];
    let too_far = spawn(0.0, -1500.0);
    crowd.play(slid, Play::new(crowd.clips(rig).unwrap()[0]).at_time(9.0)).unwrap();
    crowd.set_control(moved, JointOverride::new(ROOT).with_translation(Vec3::X * 90.0)).unwrap();
    crowd.set_morph_weight(morphed, MeshId::new(0), 0, 90.0).unwrap();

    let mut harness = Harness::new();
    let views = [
        View::new(camera()),
        View::new(camera()).with_culling(Culling::Sides),
        View::new(box_camera(20.0)),
    ];
    let [eye, clamped, shadow] = views.map(|view| harness.gpu.add_view(&view).unwrap());
    harness.poses(&mut crowd, &[]);
    let probe = Canvas::probe(&harness, "vec4f(1.0)");
    let seen = |view| {
        let found = probe.draws(&harness, view);
        crowd.characters().filter(|&id| found.at(id, 0).is_some()).collect::<Vec<_>>()
    };
    assert_eq!(seen(eye), [ahead, slid, moved, morphed]);
    assert_eq!(seen(clamped), [ahead, slid, moved, morphed, too_far]);
    assert_eq!(seen(shadow), [ahead, beside, behind, slid, moved, morphed]);
}

#[test]
fn the_mesh_is_chosen_by_its_error_on_screen() {
    let mut model = triangle();
    let lod = |error| Lod::new(vec![0, 1, 2], Vec::new(), error);
    model.meshes[0].lods = vec![lod(0.1), lod(0.4)];
    let (mut crowd, rig) = crowd_of(&model, &BakeOptions::default());
    // 200 pixels high, one unit spans 100 / distance pixels: the levels start at 10 and 40.
    let places = [(5.0, 1.0), (9.9, 1.0), (11.0, 1.0), (39.0, -1.0), (42.0, -1.0), (42.0, 3.0)];
    let characters = places.map(|(distance, scale)| {
        crowd.spawn(rig, at(0.0, 0.0, -distance).with_scale(Vec3::splat(scale))).unwrap()
    });
    let mut harness = Harness::new();
    let view = harness.gpu.add_view(&View::new(camera())).unwrap();
    let probe = Canvas::probe(&harness, "vec4f(f32(throng_lod()))");
    let mut levels = |settings: View| {
        harness.gpu.set_view(view, &settings).unwrap();
        let found = probe.frame(&mut harness, &mut crowd, view);
        let levels = characters.map(|character| found.at(character, 0).unwrap().x.round() as u32);
        (levels, harness.gpu.draws(view).unwrap().map(|draw| draw.lod()).collect::<Vec<_>>())
    };
    assert_eq!(levels(View::new(camera())), ([0; 6], vec![0]));
    assert_eq!(levels(View::new(camera()).with_lod(200)), ([0, 0, 1, 1, 2, 1], vec![0, 1, 2]));
    assert_eq!(levels(View::new(camera()).with_lod(200).with_lod_error(5.0)).0, [1, 2, 2, 2, 2, 2]);
    // One unit spans 4 pixels at any distance.
    assert_eq!(levels(View::new(box_camera(50.0)).with_lod(400)).0, [1, 1, 1, 1, 1, 0]);
}

#[test]
fn a_rig_without_meshes_is_never_culled_and_draws_nothing() {
    let mut model = triangle();
    model.meshes.clear();
    let mut harness = Harness::new();
    let view = harness.gpu.add_view(&View::new(camera()).with_lod(100)).unwrap();
    let probe = Canvas::probe(&harness, "vec4f(f32(throng_joint_count()))");
    for model in [model, Model::new()] {
        let (mut crowd, rig) = crowd_of(&model, &BakeOptions::default());
        let character = crowd.spawn(rig, at(0.0, 0.0, 50.0)).unwrap();
        assert_eq!(meshes(&mut harness, &mut crowd, character), []);
        assert_eq!(harness.gpu.draws(view).unwrap().count(), 0);
        let found = probe.batches(&harness, view, 1).at(character, 0);
        assert_eq!(found.map(|value| value.x), Some(model.joints.len() as f32));
    }
}

#[test]
fn bad_and_stale_views_are_refused() {
    let (gpu, good) = (&mut Harness::new().gpu, View::new(camera()));
    let view = gpu.add_view(&good).unwrap();
    let bad = [
        (View::new(Mat4::NAN), "NaN"),
        (View::new(Mat4::ZERO), "flattens"),
        (good.with_origin(Vec3::INFINITY), "origin"),
        (good.with_lod_error(-1.0), "LOD error"),
        (good.with_lod_error(f32::NAN), "LOD error"),
    ];
    for (bad, cause) in bad {
        for error in [gpu.add_view(&bad).unwrap_err(), gpu.set_view(view, &bad).unwrap_err()] {
            assert!(error.to_string().contains(cause), "{error}");
        }
    }
    assert_eq!(Harness::new().gpu.set_view(view, &good), Err(GpuError::StaleView));
    gpu.remove_view(view).unwrap();
    gpu.add_view(&good).unwrap();
    assert_eq!(gpu.set_view(view, &good), Err(GpuError::StaleView));
    assert_eq!(gpu.remove_view(view), Err(GpuError::StaleView));
    assert_eq!(gpu.draws(view).err(), Some(GpuError::StaleView));
    assert_eq!(gpu.batches(view).err(), Some(GpuError::StaleView));
}
