//! Runs `straightforward.wgsl`, the GPU baseline.

use std::time::Duration;

use bytemuck::{Pod, Zeroable, cast_slice};
use throng::glam::{Mat4, Vec4};
use throng::wgpu::util::{BufferInitDescriptor, DeviceExt, DownloadBuffer};
use throng::{Model, wgpu};
use throng_render::Gpu;
use wgpu::BufferUsages;

use super::finish;
use crate::support::textbook::{Keys, Textbook};
use crate::support::{FRAME, phase};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Bone {
    bind_to_joint: Mat4,
    first: [u32; 3],
    parent: u32,
    count: [u32; 3],
    level: u32,
}

/// The keys of every track, one after another.
#[derive(Default)]
struct AllKeys {
    times: Vec<f32>,
    values: Vec<Vec4>,
}

impl AllKeys {
    /// Returns the first key's index and the number of keys.
    fn push<T: Copy>(&mut self, keys: &Keys<T>, widen: impl Fn(T) -> Vec4) -> [u32; 2] {
        let first = self.times.len() as u32;
        self.times.extend(&keys.times);
        self.values.extend(keys.values.iter().copied().map(widen));
        [first, keys.times.len() as u32]
    }
}

pub struct Straightforward {
    gpu: Gpu,
    time: f32,
    clock: wgpu::Buffer,
    palettes: wgpu::Buffer,
    /// With the workgroups of each.
    passes: [(wgpu::ComputePipeline, wgpu::BindGroup, u32); 2],
}

impl Straightforward {
    /// `None` where the skeleton does not fit one workgroup, or the crowd one binding and dispatch.
    pub fn new(gpu: &Gpu, model: &Model, count: usize) -> Option<Self> {
        let (device, mut textbook) = (gpu.device(), Textbook::new(model, 1));
        let joints = count * textbook.bones.len();
        let size = (joints * size_of::<[Vec4; 3]>()) as u64;
        if textbook.bones.len() > 256
            || count > 65_535
            || size > device.limits().max_storage_buffer_binding_size
        {
            return None;
        }

        let (mut keys, mut bones) = (AllKeys::default(), Vec::<Bone>::new());
        for bone in &textbook.bones {
            let tracks = [
                keys.push(&bone.translation, |v| v.extend(0.0)),
                keys.push(&bone.rotation, Vec4::from),
                keys.push(&bone.scale, |v| v.extend(0.0)),
            ];
            bones.push(Bone {
                bind_to_joint: bone.bind_to_joint,
                first: tracks.map(|track| track[0]),
                parent: bone.parent.unwrap_or(0) as u32,
                count: tracks.map(|track| track[1]),
                level: bone.parent.map_or(0, |parent| bones[parent].level + 1),
            });
        }
        let starts: Vec<_> = (0..count).map(|index| phase(index) * textbook.duration).collect();

        let usage = BufferUsages::STORAGE
            | BufferUsages::UNIFORM
            | BufferUsages::COPY_DST
            | BufferUsages::COPY_SRC;
        let zeros = vec![0; size as usize];
        let contents: [&[u8]; 7] = [
            &[0; 4],
            cast_slice(&starts),
            cast_slice(&bones),
            cast_slice(&keys.times),
            cast_slice(&keys.values),
            &zeros,
            &zeros,
        ];
        let buffers = contents.map(|contents| {
            device.create_buffer_init(&BufferInitDescriptor { label: None, contents, usage })
        });

        let module = device.create_shader_module(wgpu::include_wgsl!("straightforward.wgsl"));
        let constants = &[
            ("BONES", bones.len() as f64),
            ("LEVELS", f64::from(bones.last()?.level + 1)),
            ("DURATION", textbook.duration.into()),
        ];
        let pass = |entry_point, bindings: &[u32], workgroups: usize| {
            let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(entry_point),
                layout: None,
                module: &module,
                entry_point: Some(entry_point),
                compilation_options: wgpu::PipelineCompilationOptions {
                    constants,
                    zero_initialize_workgroup_memory: false,
                },
                cache: None,
            });
            let entry = |&binding: &u32| wgpu::BindGroupEntry {
                binding,
                resource: buffers[binding as usize].as_entire_binding(),
            };
            let (layout, entries) = (
                &pipeline.get_bind_group_layout(0),
                &bindings.iter().map(entry).collect::<Vec<_>>(),
            );
            let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout,
                entries,
            });
            (pipeline, group, workgroups as u32)
        };
        let passes = [
            pass("sample", &[0, 1, 2, 3, 4, 5], joints.div_ceil(64)),
            pass("hierarchy", &[2, 5, 6], count),
        ];
        let [clock, .., palettes] = buffers;
        let mut kernels = Self { gpu: gpu.clone(), time: 0.0, clock, palettes, passes };

        // A baseline that is wrong would prove nothing.
        textbook.frame(FRAME);
        kernels.frame(FRAME);
        kernels.assert_first_palette_is(textbook.palettes());
        Some(kernels)
    }

    /// Poses every character, and waits.
    pub fn frame(&mut self, step: Duration) {
        self.time += step.as_secs_f32();
        self.gpu.queue().write_buffer(&self.clock, 0, &self.time.to_le_bytes());
        let mut encoder = self.gpu.device().create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        for (pipeline, group, workgroups) in &self.passes {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, group, &[]);
            pass.dispatch_workgroups(*workgroups, 1, 1);
        }
        drop(pass);
        finish(&self.gpu, encoder);
    }

    fn assert_first_palette_is(&self, expected: &[Mat4]) {
        let expected: Vec<_> =
            expected.iter().flat_map(|matrix| [0, 1, 2].map(|row| matrix.row(row))).collect();
        let first = self.palettes.slice(..size_of_val(&*expected) as u64);
        let (send, receive) = std::sync::mpsc::channel();
        DownloadBuffer::read_buffer(self.gpu.device(), self.gpu.queue(), &first, move |bytes| {
            send.send(bytemuck::pod_collect_to_vec::<u8, Vec4>(&bytes.unwrap())).unwrap();
        });
        self.gpu.wait().unwrap();
        let size = expected.iter().map(|row| row.length()).fold(0.0, f32::max);
        for (found, expected) in receive.recv().unwrap().into_iter().zip(expected) {
            assert!(found.distance(expected) <= 1e-2 * size, "{found} is not {expected}");
        }
    }
}
