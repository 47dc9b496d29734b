//! What drawing costs, and crowds that need several bindings.

use throng::glam::Vec3;
use throng::model::Lod;
use throng::{AnimationLod, BakeOptions, GpuOptions, View, wgpu};

use super::canvas::{Canvas, SIZE};
use super::crowd_of;
use super::models::{at, box_camera, camera, triangle};
use crate::support::Harness;

#[test]
fn views_cost_an_idle_frame_nothing_and_a_character_a_few_bytes() {
    let mut model = triangle();
    model.meshes[0].lods =
        [0.1, 0.2, 0.3, 0.4].map(|error| Lod::new(vec![0, 1, 2], Vec::new(), error)).into();
    let (mut crowd, rig) = crowd_of(&model, &BakeOptions::default());
    let count = 20_000;
    for _ in 0..count {
        crowd.spawn(rig, at(0.0, 0.0, -5.0)).unwrap();
    }
    let options = GpuOptions::default().with_animation_lod(AnimationLod::default());
    let mut harness = Harness::with(&options, wgpu::Limits::default());
    let mut frame = |harness: &mut Harness| {
        harness.poses(&mut crowd, &[]);
        harness.gpu.stats()
    };
    frame(&mut harness);
    let unseen = frame(&mut harness);

    let views = [(); 4].map(|()| harness.gpu.add_view(&View::new(camera()).with_lod(99)).unwrap());
    frame(&mut harness);
    harness.gpu.set_view(views[0], &View::new(camera()).with_lod(99)).unwrap();
    let idle = frame(&mut harness);
    assert_eq!((idle.upload_bytes, idle.resources_created), (unseen.upload_bytes, 0));
    assert!(idle.buffer_bytes <= count * (48 + 256), "{idle:?}");
    assert_eq!(harness.gpu.draws(views[0]).unwrap().count(), 5);

    harness.gpu.set_view(views[1], &View::new(box_camera(9.0))).unwrap();
    let moved = frame(&mut harness);
    assert!(moved.upload_bytes > idle.upload_bytes && moved.upload_bytes < 256, "{moved:?}");
    assert_eq!(moved.resources_created, 0);

    views.into_iter().for_each(|view| harness.gpu.remove_view(view).unwrap());
    assert!(frame(&mut harness).buffer_bytes < unseen.buffer_bytes + 8192);
}

#[test]
fn a_crowd_of_several_bindings_with_holes_is_drawn_once_each() {
    let (mut crowd, rig) = crowd_of(&triangle(), &BakeOptions::exact());
    // Each covers the middle of one pixel. Three in four are out of sight, and some are mirrored.
    let (width, half) = (SIZE, SIZE as f32 / 2.0);
    for index in 0..4 * width * width + 5000 {
        let (pixel, is_seen) = (index / 4, index % 4 == 1);
        let (x, y) = ((pixel % width) as f32 - half, half - 1.0 - (pixel / width) as f32);
        let side = if index % 3 == 0 { -1.0 } else { 1.0 };
        let place = at(x + 0.5 - 0.2 * side, y + 0.3, if is_seen { 0.0 } else { 900.0 });
        crowd.spawn(rig, place.with_scale(Vec3::new(side, 1.0, 1.0))).unwrap();
    }
    let gone: Vec<_> = crowd.characters().filter(|id| id.index() % 7 == 0).collect();
    let mut harness = Harness::new();
    harness.poses(&mut crowd, &[]);
    gone.into_iter().for_each(|id| crowd.despawn(id).unwrap());

    let view = harness.gpu.add_view(&View::new(box_camera(half))).unwrap();
    let canvas = Canvas::picture(&harness, "vec4f(f32(throng_character(i)))");
    let picture = canvas.look(&harness, box_camera(half)).frame(&mut harness, &mut crowd, view);
    assert_eq!(harness.gpu.draws(view).unwrap().count(), 2);
    for (pixel, found) in (0..).zip(picture.pixels()) {
        let expected = Some(4 * pixel + 1).filter(|index| index % 7 != 0);
        assert_eq!(found.map(|value| value.x.round() as u32), expected);
    }
}

#[test]
fn a_dropped_encoder_loses_no_mesh_and_no_view() {
    let (mut crowd, rig) = crowd_of(&triangle(), &BakeOptions::default());
    crowd.spawn(rig, at(0.0, 0.0, -5.0)).unwrap();
    let mut harness = Harness::new();
    harness.poses(&mut crowd, &[]);
    let view = harness.gpu.add_view(&View::new(camera())).unwrap();
    drop(harness.begin(&mut crowd));
    let probe = Canvas::probe(&harness, "vec4f(1.0)");
    assert_eq!(probe.frame(&mut harness, &mut crowd, view).coverage(), 3);
}
