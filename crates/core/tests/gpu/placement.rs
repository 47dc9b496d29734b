//! Characters placed by a compute shader of the user's own.

use std::time::Duration;

use throng::glam::{Affine3A, Vec3};
use throng::testing::*;
use throng::*;

use crate::support::{Harness, add_model, difference, populate};

/// Turns the first 8 characters a quarter about y and lifts each by its index.
const SHADER: &str = "
@compute @workgroup_size(8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let place = throng_placement(id.x)[3] + vec4(0.0, f32(id.x), 0.0, 0.0);
    let x = vec4(0.0, 0.0, -1.0, 0.0);
    let y = vec4(0.0, 1.0, 0.0, 0.0);
    throng_set_placement(id.x, mat4x4(x, y, vec4(1.0, 0.0, 0.0, 0.0), place));
    throng_set_placement(id.x + 1000000u, mat4x4f());
}";

/// Runs a frame with [`SHADER`] in it.
fn place_by_shader(harness: &mut Harness, crowd: &mut Crowd) {
    let Harness { device, queue, gpu } = harness;
    let source = wgpu::ShaderSource::Wgsl((placement_wgsl(1) + SHADER).into());
    let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        bind_group_layouts: &[None, Some(gpu.placement_layout())],
        ..Default::default()
    });
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: Some(&layout),
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });

    let mut encoder = device.create_command_encoder(&Default::default());
    gpu.prepare(crowd, queue, &mut encoder).unwrap();
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(1, gpu.placement_bind_group(), &[]);
    pass.dispatch_workgroups(1, 1, 1);
    drop(pass);
    gpu.record(&mut encoder);
    harness.finish(encoder);
}

#[test]
fn what_a_shader_writes_holds_until_the_host_moves_that_character() {
    let mut crowd = Crowd::new();
    let (rig, clips) = add_model(&mut crowd, &arm([walk(1.0, 2.0, 0.0)]), &BakeOptions::exact());
    let all = populate(&mut crowd, rig, 9);
    let mut harness = Harness::shared();
    place_by_shader(&mut harness, &mut crowd);

    populate(&mut crowd, rig, 3000);
    crowd.fade_to(all[1], clips[0], 0.5).unwrap();
    crowd.set_user_data(all[2], 7).unwrap();
    crowd.set_movement(all[3], Movement::RootMotion).unwrap();
    crowd.set_transform(all[4], Affine3A::IDENTITY).unwrap();
    crowd.attach_at(all[8], Parent::Joint(all[5], ELBOW), Affine3A::IDENTITY).unwrap();
    crowd.advance(Duration::from_secs(1));

    let mut expected: Vec<_> = (0..9u8)
        .map(|index| Affine3A::from_translation(Vec3::new(1.0, 1.0, 0.0) * f32::from(index)))
        .map(|place| place * Affine3A::from_rotation_y(std::f32::consts::FRAC_PI_2))
        .collect();
    expected[3] *= circle(2.0, 0.0, 1.0);
    expected[4] = Affine3A::IDENTITY;
    expected[8] = expected[5] * Affine3A::from_translation(Vec3::X * 3.0);
    let found: Vec<_> =
        harness.poses(&mut crowd, &all).iter().map(|pose| pose.model_to_world).collect();
    assert!(difference(&found, &expected) < 1e-4, "{found:?}");
}
