//! Posing on the CPU, against posing on the GPU.

use std::collections::BTreeSet;
use std::time::Duration;

use throng::glam::{Affine3A, Mat4, Vec3, Vec4};
use throng::model::{Lod, RootMotion};
use throng::testing::random_model;
use throng::*;

use super::canvas::{Canvas, Picture};
use super::models::{ROOT, at, box_camera, camera, triangle};
use super::{assert_near, crowd_of};
use crate::support::{ADAPTER, Harness, difference};

const STEP: Duration = Duration::from_millis(130);

/// With bindings that a few dozen characters fill.
fn limits_without_compute() -> wgpu::Limits {
    wgpu::Limits {
        max_compute_workgroup_storage_size: 0,
        max_compute_invocations_per_workgroup: 0,
        max_compute_workgroup_size_x: 0,
        max_compute_workgroup_size_y: 0,
        max_compute_workgroup_size_z: 0,
        max_compute_workgroups_per_dimension: 0,
        max_storage_buffers_per_shader_stage: 4,
        max_storage_buffers_in_vertex_stage: 4,
        max_storage_buffers_in_fragment_stage: 0,
        max_storage_buffer_binding_size: 1 << 16,
        ..Default::default()
    }
}

fn without_compute() -> Harness {
    let options = GpuOptions::default().with_motion_vectors(true);
    Harness::with(&options.with_posing(Posing::Cpu), limits_without_compute())
}

/// A crowd that uses every feature.
struct Cast {
    crowd: Crowd,
    /// Linear, then dual-quaternion.
    bodies: [RigId; 2],
    prop: RigId,
    limb: [JointId; 3],
    members: Vec<CharacterId>,
}

impl Cast {
    fn new() -> Self {
        let mut model = random_model(3, 12);
        let joints = || (0..model.joints.len()).map(JointId::new);
        let parent = |joint: JointId| model.joints[joint.index()].parent;
        let limb = joints().find_map(|end| Some([parent(parent(end)?)?, parent(end)?, end]));
        let root = joints().find(|&joint| parent(joint).is_none()).unwrap();
        model.clips[0].root_motion = Some(RootMotion::TranslationAndYaw(root));
        let indices = model.meshes[0].indices.clone();
        let lod = |count, error| Lod::new(indices[..count].to_vec(), Vec::new(), error);
        model.meshes[0].lods = vec![lod(18, 0.15), lod(12, 0.3)];

        let (mut crowd, prop) = crowd_of(&triangle(), &BakeOptions::exact());
        let bodies = [Skinning::Linear, Skinning::DualQuaternion].map(|skinning| {
            crowd.add_rig(&model.bake(&BakeOptions::default().with_skinning(skinning)).unwrap())
        });
        Self { crowd, bodies, prop, limb: limb.unwrap(), members: Vec::new() }
    }

    fn spawn(&mut self, count: usize) -> Result<(), CrowdError> {
        let Self { crowd, limb, .. } = self;
        for number in self.members.len()..self.members.len() + count {
            let rig = self.bodies[usize::from(number % 4 > 0)];
            let clips = crowd.clips(rig)?.to_vec();
            let [x, y, z] = [11, 5, 13].map(|period| (number % period) as f32);
            let mut place = at(4.0 * x - 20.0, 3.0 * y - 6.0, -3.0 * z - 3.0);
            place.scale.x = if number % 5 == 0 { -1.0 } else { 1.0 };
            let id = crowd.spawn(rig, place)?;
            self.members.push(id);
            crowd.set_user_data(id, 3 * number as u32)?;
            crowd.play(id, Play::new(clips[number % 3]).at_phase(number as f32 * 0.037))?;
            crowd.set_movement(id, Movement::RootMotion)?;
            match number % 7 {
                0 => crowd.fade_to(id, clips[3], 1.0)?,
                1 => {
                    let (target, pole) = (Target::World(place.translation), Target::Model(Vec3::Y));
                    crowd.set_control(id, TwoBoneIk::new(*limb, target, pole))?;
                }
                2 => crowd.set_morph_weight(id, MeshId::new(0), number % 2, -2.0)?,
                3 => crowd.set_morph_weight(id, MeshId::new(0), number % 2, 0.0)?,
                4 => {
                    let prop = crowd.spawn(self.prop, Transform::IDENTITY)?;
                    crowd.attach_at(prop, Parent::Joint(id, limb[2]), at(0.5, 0.0, 0.0))?;
                    let scale = Vec3::new(if number % 2 == 0 { -2.0 } else { 2.0 }, 2.0, 2.0);
                    crowd.set_control(prop, JointOverride::new(ROOT).with_scale(scale))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn act(&mut self, frame: usize) -> Result<(), CrowdError> {
        match frame {
            0 => self.spawn(20)?,
            2 => self.spawn(70)?,
            3 => {
                self.members[..40].iter().step_by(4).try_for_each(|&id| self.crowd.despawn(id))?;
                self.crowd.teleport(self.members[25], at(1.0, 1.0, -9.0))?;
                self.crowd.set_transform(self.members[11], at(-1.0, 2.0, -7.0))?;
                self.spawn(4)?;
            }
            _ => {}
        }
        self.crowd.advance(STEP);
        Ok(())
    }
}

/// What one view showed in one frame.
struct Shot {
    /// Position and level of detail; motion and user data; normal and handedness; and in a batch, a
    /// joint's position.
    probes: [Picture; 4],
    /// Which character faces each pixel.
    picture: Picture,
    batches: usize,
}

fn film(mut harness: Harness) -> Vec<Shot> {
    let mut cast = Cast::new();
    let probes = [
        "vec4f(throng_position(v, i), f32(throng_lod()))",
        "vec4f(throng_position(v, i) - throng_previous_position(v, i), f32(throng_user_data(i)))",
        "vec4f(throng_vertex(v, i).normal, throng_vertex(v, i).tangent.w)",
        "vec4f(throng_model_to_world(i) * vec4f(throng_joint_to_model(0u, i)[3], 1.0), 1.0)",
    ]
    .map(|value| Canvas::probe(&harness, value));
    let canvas = Canvas::picture(&harness, "vec4f(f32(throng_character(i)))");
    let matrices = [camera(), box_camera(12.0)];
    let views = matrices.map(|matrix| harness.gpu.add_view(&View::new(matrix)).unwrap());
    harness.gpu.set_view(views[0], &View::new(camera()).with_lod(200)).unwrap();

    let mut shots = Vec::new();
    for frame in 0..5 {
        cast.act(frame).unwrap();
        let moved = View::new(matrices[1]).with_origin(Vec3::new(frame as f32, 0.0, -10.0));
        harness.gpu.set_view(views[1], &moved).unwrap();
        let encoder = harness.begin(&mut cast.crowd);
        harness.finish(encoder);
        shots.extend(views.into_iter().zip(matrices).map(|(view, matrix)| Shot {
            probes: std::array::from_fn(|index| match index {
                3 => probes[index].batches(&harness, view, 1),
                _ => probes[index].draws(&harness, view),
            }),
            picture: canvas.look(&harness, matrix).draws(&harness, view),
            batches: harness.gpu.batches(view).unwrap().count(),
        }));
    }
    shots
}

fn differing_pixels(a: &Picture, b: &Picture) -> Vec<(Option<Vec4>, Option<Vec4>)> {
    let differ = |pair: &(Option<Vec4>, Option<Vec4>)| match *pair {
        (Some(a), Some(b)) => !a.abs_diff_eq(b, 1e-3),
        (a, b) => a != b,
    };
    a.pixels().zip(b.pixels()).filter(differ).collect()
}

#[test]
fn a_device_without_compute_draws_what_the_gpu_would() {
    let options = GpuOptions::default().with_motion_vectors(true);
    let (found, expected) =
        (film(without_compute()), film(Harness::with(&options, wgpu::Limits::default())));
    for (number, (found, expected)) in found.iter().zip(&expected).enumerate() {
        for (probe, (found, expected)) in found.probes.iter().zip(&expected.probes).enumerate() {
            assert_eq!(differing_pixels(found, expected), [], "shot {number}, probe {probe}");
        }
        // Rounding can move an edge over a pixel's centre.
        let wrong = differing_pixels(&found.picture, &expected.picture).len();
        assert!(wrong <= 1, "shot {number} has {wrong} wrong pixels");
    }

    // The scene has what it is meant to test.
    let Shot { probes: [places, motions, _, joints], picture, batches } = &found[found.len() - 2];
    let levels: BTreeSet<_> = places.pixels().flatten().map(|at| at.w.round() as u32).collect();
    assert_eq!(levels, [0, 1, 2].into());
    assert!(motions.pixels().flatten().any(|motion| motion.truncate().length() > 0.05));
    assert!((30..90).contains(&joints.coverage()), "{} of 97 are seen", joints.coverage());
    assert!(picture.coverage() > 50, "{} pixels are covered", picture.coverage());
    assert!(*batches > 3, "no rig has a second page");
}

#[test]
fn poses_read_back_and_a_steady_frame_creates_nothing() {
    let (mut harness, mut cast) = (without_compute(), Cast::new());
    harness.gpu.add_view(&View::new(camera())).unwrap();
    for frame in 0..5 {
        cast.act(frame).unwrap();
        if frame == 2 {
            drop(harness.begin(&mut cast.crowd));
        }
        let characters: Vec<_> = cast.crowd.characters().collect();
        for (pose, id) in harness.poses(&mut cast.crowd, &characters).into_iter().zip(characters) {
            let world = cast.crowd.model_to_world(id).unwrap();
            assert!(difference(&pose.joint_to_model, &cast.crowd.pose(id).unwrap()) < 1e-4);
            assert!(difference(&[pose.model_to_world], &[world]) < 1e-4);
        }
    }
    for &id in &cast.members[40..] {
        cast.crowd.set_transform(id, Affine3A::IDENTITY).unwrap();
    }
    let encoder = harness.begin(&mut cast.crowd);
    harness.finish(encoder);
    assert_eq!(harness.gpu.stats().resources_created, 0);
}

#[test]
fn clips_stay_on_the_host() {
    let mut model = random_model(1, 30);
    let mut uploaded = || {
        let (mut crowd, rig) = crowd_of(&model, &BakeOptions::default());
        crowd.spawn(rig, Transform::IDENTITY).unwrap();
        let mut harness = without_compute();
        harness.poses(&mut crowd, &[]);
        model.clips.clear();
        harness.gpu.stats().upload_bytes
    };
    assert_eq!(uploaded(), uploaded());
}

#[test]
fn empty_and_refused_crowds_draw_nothing_and_the_next_is_drawn() {
    let mut harness = without_compute();
    let view = harness.gpu.add_view(&View::new(Mat4::IDENTITY)).unwrap();
    let probe = Canvas::probe(&harness, "vec4f(throng_position(v, i), 1.0)");
    assert_eq!(probe.frame(&mut harness, &mut Crowd::new(), view).coverage(), 0);

    // A binding holds 1,024 instances.
    let (mut crowd, rig) = crowd_of(&Model::new(), &BakeOptions::default());
    let ids = [(); 1025].map(|()| crowd.spawn(rig, Transform::IDENTITY).unwrap());
    let mut encoder = harness.device.create_command_encoder(&Default::default());
    let refused = harness.gpu.prepare(&mut crowd, &harness.queue, &mut encoder);
    assert!(matches!(refused, Err(GpuError::TooLarge { .. })), "{refused:?}");
    assert_eq!(probe.draws(&harness, view).coverage(), 0);
    crowd.despawn(ids[1024]).unwrap();
    assert_eq!(probe.frame(&mut harness, &mut crowd, view).coverage(), 0);

    let (mut crowd, rig) = crowd_of(&triangle(), &BakeOptions::exact());
    let id = crowd.spawn(rig, at(-0.5, 0.0, 0.5)).unwrap();
    let corner = probe.frame(&mut harness, &mut crowd, view).at(id, 1).unwrap();
    assert_near(corner.truncate(), [0.5, 0.0, 0.5], 1e-6);
}

#[test]
fn what_needs_compute_is_refused() {
    let mut harness = without_compute();
    let error = GpuCrowd::new(&ADAPTER, &harness.device, &GpuOptions::default()).unwrap_err();
    assert!(error.to_string().contains("Posing::Cpu"), "{error}");

    let (mut crowd, rig) = crowd_of(&triangle(), &BakeOptions::default());
    let id = crowd.spawn(rig, Transform::IDENTITY).unwrap();
    let mut encoder = harness.begin(&mut crowd);
    assert_eq!(harness.gpu.deform_target(&[id]).unwrap_err(), GpuError::NeedsCompute);
    assert_eq!(harness.gpu.read_meshes(id, &mut encoder).unwrap_err(), GpuError::NeedsCompute);
    assert!(harness.gpu.placement_bind_group().is_none());
    harness.finish(encoder);
}
