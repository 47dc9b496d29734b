//! Posing only what the views need.

use std::time::Duration;

use throng::glam::camera::rh::view::look_at_mat4;
use throng::glam::{Vec3, Vec4};
use throng::model::{AdditiveReference, Clip, JointTracks, MorphTrack, Track};
use throng::{
    AnimationLod, BakeOptions, CharacterId, Crowd, Culling, GpuCrowd, GpuError, GpuOptions,
    JointOverride, MeshId, Parent, Skinning, View, wgpu,
};

use super::canvas::Canvas;
use super::models::{ROOT, at, box_camera, camera, nudge, triangle};
use super::visibility::lively;
use super::{assert_near, crowd_of};
use crate::support::{ADAPTER, Harness};

const STEP: Duration = Duration::from_millis(100);

fn paced() -> Harness {
    let options = GpuOptions::default().with_animation_lod(AnimationLod::default());
    Harness::with(&options, wgpu::Limits::default())
}

/// Runs a frame one step on, and gives the step at which each sliding triangle was last posed.
fn steps_posed(harness: &mut Harness, crowd: &mut Crowd, characters: &[CharacterId]) -> Vec<u32> {
    crowd.advance(STEP);
    let poses = harness.poses(crowd, characters);
    poses.iter().map(|pose| (pose.joint_to_model[0].translation.x * 10.0).round() as u32).collect()
}

fn sliding<const N: usize>(places: [[f32; 3]; N]) -> (Crowd, [CharacterId; N]) {
    let (mut crowd, rig) = crowd_of(&triangle(), &BakeOptions::exact());
    let characters = places.map(|[x, y, z]| {
        let character = crowd.spawn(rig, at(x, y, z)).unwrap();
        crowd.play(character, crowd.clips(rig).unwrap()[0]).unwrap();
        character
    });
    (crowd, characters)
}

#[test]
fn the_unseen_are_not_posed_unless_something_depends_on_them() {
    let behind = [0.0, 0.0, 50.0];
    let (mut crowd, all) = sliding([[0.0, 0.0, -5.0], behind, behind, behind, behind]);
    let [_, _, horse, rider, controlled] = all;
    crowd.attach_at(rider, Parent::Joint(horse, ROOT), at(0.0, 0.0, -55.0)).unwrap();
    crowd.set_control(controlled, JointOverride::new(ROOT).with_scale(Vec3::ONE)).unwrap();
    let mut harness = paced();
    assert_eq!(steps_posed(&mut harness, &mut crowd, &all), [1; 5]);

    harness.gpu.add_view(&View::new(camera())).unwrap();
    assert_eq!(steps_posed(&mut harness, &mut crowd, &all), [2, 1, 2, 2, 2]);
    assert_eq!(steps_posed(&mut harness, &mut crowd, &all), [3, 1, 3, 3, 3]);
    assert_near(
        harness.poses(&mut crowd, &[rider])[0].model_to_world.translation,
        [0.3, 0.0, -5.0],
        1e-5,
    );

    let shadow = harness.gpu.add_view(&View::new(box_camera(60.0))).unwrap();
    assert_eq!(steps_posed(&mut harness, &mut crowd, &all), [4; 5]);
    harness.gpu.remove_view(shadow).unwrap();
    assert_eq!(steps_posed(&mut harness, &mut crowd, &all), [5, 4, 5, 5, 5]);
}

#[test]
fn the_distant_take_turns_and_are_right_when_they_first_show() {
    // The ball around the triangle is 1.4 across, which is 707 / distance pixels.
    let [near, middle, far] = [-8.0, -16.0, -500.0].map(|z| [0.0, 0.0, z]);
    let (mut crowd, all) = sliding([near, middle, far, far, far, far]);
    let mut harness = paced();
    let view = harness.gpu.add_view(&View::new(camera()).with_lod(1000)).unwrap();
    let mut last = steps_posed(&mut harness, &mut crowd, &all);
    assert_eq!(last, [1; 6]);
    let mut turns = [0; 6];
    for step in 2..10 {
        last = steps_posed(&mut harness, &mut crowd, &all);
        assert_eq!(last[2..].iter().filter(|&&posed| posed == step).count(), 1);
        turns.iter_mut().zip(&last).for_each(|(turns, &posed)| *turns += u32::from(posed == step));
    }
    assert_eq!(turns, [8, 4, 2, 2, 2, 2]);

    let away = camera() * look_at_mat4(Vec3::Z * 50.0, Vec3::Z * 60.0, Vec3::Y);
    harness.gpu.set_view(view, &View::new(away).with_lod(1000)).unwrap();
    assert_eq!(steps_posed(&mut harness, &mut crowd, &all), last);
    harness.gpu.set_view(view, &View::new(camera()).with_lod(1000)).unwrap();
    assert_eq!(steps_posed(&mut harness, &mut crowd, &all), [11; 6]);
}

#[test]
fn leaving_the_unseen_unposed_changes_no_pixel() {
    let mut sides = [(paced(), Culling::Frustum), (Harness::new(), Culling::Off)].map(
        |(mut harness, culling)| {
            let view = harness.gpu.add_view(&View::new(camera())).unwrap();
            let canvas = Canvas::picture(&harness, "vec4f(f32(throng_character(i)))");
            (harness, canvas, view, culling, lively(3, Skinning::DualQuaternion, 300, 60.0).0)
        },
    );
    let mut drawn = 0;
    for toward in [Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::new(1.0, 1.0, -1.0), Vec3::X] {
        let camera = camera() * look_at_mat4(Vec3::ZERO, toward, Vec3::Y);
        let [found, expected] = sides.each_mut().map(|(harness, canvas, view, culling, crowd)| {
            crowd.advance(STEP);
            harness.gpu.set_view(*view, &View::new(camera).with_culling(*culling)).unwrap();
            canvas.look(harness, camera).frame(harness, crowd, *view)
        });
        assert!(found.pixels().eq(expected.pixels()), "looking along {toward}");
        drawn += expected.coverage();
    }
    assert!(drawn > 100, "{drawn}");
}

#[test]
fn clips_added_later_count_towards_the_reach() {
    let mut model = triangle();
    model.meshes[0].morph_targets.push(nudge(1, Vec3::X));
    let mut clips = [(); 3].map(|()| Clip::new("", 1.0));
    let root = JointTracks::new(ROOT);
    clips[0].joints.push(root.clone().with_translation(Track::constant(Vec3::X * 20.0)));
    clips[1].joints.push(root.with_scale(Track::constant(Vec3::new(2.0, 1.0, 1.0))));
    clips[2].morphs.push(MorphTrack::new(MeshId::new(0), 0, Track::constant(20.0)));
    let mut harness = paced();
    let view = harness.gpu.add_view(&View::new(box_camera(5.0))).unwrap();
    let probe = Canvas::probe(&harness, "vec4f(throng_position(v, i), 1.0)");

    // Seven additive layers of each take vertex 1 this far.
    for (clip, distance) in clips.into_iter().zip([141.0, 128.0, 141.0]) {
        let (mut crowd, rig) = crowd_of(&model, &BakeOptions::exact());
        let character = crowd.spawn(rig, at(-distance, 0.0, 0.0)).unwrap();
        assert_eq!(probe.frame(&mut harness, &mut crowd, view).coverage(), 0);
        let clip = crowd.rig(rig).unwrap().bake_clip(&clip.into_additive(AdditiveReference::Rest));
        let clip = crowd.add_clip(rig, &clip.unwrap()).unwrap();
        (1..8).for_each(|layer| crowd.play(character.layer(layer), clip).unwrap());
        let found = probe.frame(&mut harness, &mut crowd, view).at(character, 1);
        assert_near(found.map(Vec4::truncate).unwrap(), Vec3::ZERO, 1e-3);
    }
}

#[test]
fn an_interval_that_is_no_power_of_two_is_refused() {
    let device = Harness::new().device;
    for frames in [0, 3, 512] {
        let lod = AnimationLod::default().with_longest_interval(frames);
        let refused =
            GpuCrowd::new(&ADAPTER, &device, &GpuOptions::default().with_animation_lod(lod));
        assert!(matches!(refused, Err(GpuError::BadValue { .. })), "{frames}");
    }
}
