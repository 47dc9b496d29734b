//! The last frame's positions.

use std::time::Duration;

use throng::glam::Vec3;
use throng::{
    AnimationLod, BakeOptions, CharacterId, Crowd, GpuOptions, MeshId, Play, RigId, View, ViewId,
    wgpu,
};

use super::canvas::{Canvas, Picture};
use super::models::{at, box_camera, nudge, triangle};
use super::{assert_near, crowd_of};
use crate::support::Harness;

/// Triangles that slide 0.1 along x in each frame.
struct Scene {
    harness: Harness,
    crowd: Crowd,
    rig: RigId,
    view: ViewId,
    probe: Canvas,
}

impl Scene {
    fn new(options: &GpuOptions) -> Self {
        let mut model = triangle();
        model.meshes[0].morph_targets.push(nudge(0, Vec3::Z));
        let (crowd, rig) = crowd_of(&model, &BakeOptions::exact());
        let mut harness = Harness::with(options, wgpu::Limits::default());
        let view = harness.gpu.add_view(&View::new(box_camera(50.0))).unwrap();
        let motion = "vec4f(throng_position(v, i) - throng_previous_position(v, i), 1.0)";
        Self { probe: Canvas::probe(&harness, motion), harness, crowd, rig, view }
    }

    fn spawn(&mut self, y: f32) -> CharacterId {
        let character = self.crowd.spawn(self.rig, at(0.0, y, 0.0)).unwrap();
        let slide = Play::new(self.crowd.clips(self.rig).unwrap()[0]).at_time(1.0);
        self.crowd.play(character, slide).unwrap();
        character
    }

    fn look_from(&mut self, origin: Vec3) {
        let view = View::new(box_camera(50.0)).with_origin(origin);
        self.harness.gpu.set_view(self.view, &view).unwrap();
    }

    fn frame(&mut self) -> Picture {
        self.crowd.advance(Duration::from_millis(100));
        self.probe.frame(&mut self.harness, &mut self.crowd, self.view)
    }
}

#[track_caller]
fn assert_moved(picture: &Picture, character: CharacterId, expected: [f32; 3]) {
    assert_near(picture.at(character, 0).unwrap().truncate(), expected, 1e-4);
}

#[test]
fn motion_has_the_pose_the_weights_the_transform_and_the_origin() {
    let mut scene = Scene::new(&GpuOptions::default().with_motion_vectors(true));
    let character = scene.spawn(1.0);
    assert_moved(&scene.frame(), character, [0.0; 3]);
    assert_moved(&scene.frame(), character, [0.1, 0.0, 0.0]);
    scene.crowd.set_transform(character, at(0.0, 3.0, 0.0)).unwrap();
    scene.crowd.set_morph_weight(character, MeshId::new(0), 0, 0.5).unwrap();
    assert_moved(&scene.frame(), character, [0.1, 2.0, 0.5]);
    scene.look_from(Vec3::Y * 7.0);
    assert_moved(&scene.frame(), character, [0.1, -7.0, 0.0]);
    assert_moved(&scene.frame(), character, [0.1, 0.0, 0.0]);
}

#[test]
fn motion_is_right_across_growth_spawning_and_teleporting() {
    let mut scene = Scene::new(&GpuOptions::default().with_motion_vectors(true));
    let [stayer, jumper, leaver] = [1.0, 2.0, 3.0].map(|y| scene.spawn(y));
    scene.frame();
    scene.crowd.set_transform(stayer, at(0.0, 2.0, 0.0)).unwrap();
    scene.crowd.teleport(jumper, at(0.0, 20.0, 0.0)).unwrap();
    scene.crowd.despawn(leaver).unwrap();
    let newcomers = [10.0; 100].map(|y| scene.spawn(y));
    let picture = scene.frame();
    assert_moved(&picture, stayer, [0.1, 1.0, 0.0]);
    newcomers.into_iter().chain([jumper]).for_each(|id| assert_moved(&picture, id, [0.0; 3]));

    let picture = scene.frame();
    scene.crowd.characters().for_each(|id| assert_moved(&picture, id, [0.1, 0.0, 0.0]));

    // A frame that is prepared and never recorded leaves no stale past either.
    scene.crowd.teleport(jumper, at(0.0, -20.0, 0.0)).unwrap();
    let Harness { device, queue, gpu, .. } = &mut scene.harness;
    let mut encoder = device.create_command_encoder(&Default::default());
    gpu.prepare(&mut scene.crowd, queue, &mut encoder).unwrap();
    scene.harness.finish(encoder);
    assert_moved(&scene.frame(), jumper, [0.0; 3]);
}

#[test]
fn a_pose_that_went_stale_out_of_sight_is_no_motion() {
    let options = GpuOptions::default().with_motion_vectors(true);
    let mut scene = Scene::new(&options.with_animation_lod(AnimationLod::default()));
    let character = scene.spawn(0.0);
    scene.frame();
    scene.crowd.set_transform(character, at(0.0, 70.0, 0.0)).unwrap();
    for _ in 0..3 {
        assert_eq!(scene.frame().coverage(), 0);
    }
    scene.crowd.set_transform(character, at(0.0, 40.0, 0.0)).unwrap();
    assert_moved(&scene.frame(), character, [0.0, -30.0, 0.0]);
    assert_moved(&scene.frame(), character, [0.1, 0.0, 0.0]);
}

#[test]
fn without_the_option_only_the_view_moves() {
    let mut scene = Scene::new(&GpuOptions::default());
    let character = scene.spawn(0.0);
    scene.frame();
    scene.look_from(Vec3::Z);
    assert_moved(&scene.frame(), character, [0.0, 0.0, -1.0]);
}
