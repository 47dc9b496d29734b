//! The dispatches of a frame, worked out when the crowd changes and replayed until it does again.

use std::collections::HashMap;

use throng_shaders::{Lookup, Stage};

use super::Gpu;
use crate::Pass;
use crate::records::WORKGROUP;

/// A stage with its pipeline constants.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kernel {
    stage: Stage,
    lookup: Lookup,
    constants: Vec<(&'static str, u32)>,
}

impl Kernel {
    pub fn new(stage: Stage) -> Self {
        Self { stage, lookup: Lookup::Storage, constants: Vec::new() }
    }

    /// Binds a [`Buffer::lookup`](super::Buffer::lookup) as a uniform buffer for as long as it is one.
    pub fn looking_up(self, table: &wgpu::Buffer) -> Self {
        let is_uniform = table.usage().contains(wgpu::BufferUsages::UNIFORM)
            && table.size() == Lookup::UNIFORM_BYTES;
        Self { lookup: if is_uniform { Lookup::Uniform } else { Lookup::Storage }, ..self }
    }

    /// Sets one of the WGSL's `override`s.
    pub fn with(mut self, name: &'static str, value: impl Into<u32>) -> Self {
        self.constants.push((name, value.into()));
        self
    }
}

type Bound = (wgpu::ComputePipeline, wgpu::BindGroup);

impl Gpu {
    /// The kernel's pipeline, compiled on first use, and `buffers` bound in order from 0.
    pub fn bind(&mut self, kernel: &Kernel, buffers: &[wgpu::Buffer]) -> Bound {
        let label = format!("throng {}", kernel.stage.name());
        let pipeline = self.pipelines.get(kernel).cloned();
        let pipeline = pipeline.unwrap_or_else(|| self.compile(kernel, &label));
        let entry = |(binding, buffer)| wgpu::BindGroupEntry {
            binding,
            resource: wgpu::Buffer::as_entire_binding(buffer),
        };
        let bindings = self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some(&label),
            layout: &pipeline.get_bind_group_layout(0),
            entries: &(0..).zip(buffers).map(entry).collect::<Vec<_>>(),
        });
        self.created += 1;
        (pipeline, bindings)
    }

    fn compile(&mut self, kernel: &Kernel, label: &str) -> wgpu::ComputePipeline {
        let module = self.modules.entry((kernel.stage, kernel.lookup)).or_insert_with(|| {
            let source = wgpu::ShaderSource::Wgsl(kernel.lookup.source(kernel.stage));
            self.device
                .create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(label), source })
        });
        let constants: Vec<_> =
            kernel.constants.iter().map(|&(name, n)| (name, n.into())).collect();
        let pipeline = self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(label),
            layout: None,
            module,
            entry_point: Some("main"),
            compilation_options: wgpu::PipelineCompilationOptions {
                constants: &constants,
                zero_initialize_workgroup_memory: false,
            },
            cache: None,
        });
        self.created += 1;
        self.pipelines.insert(kernel.clone(), pipeline.clone());
        pipeline
    }
}

/// How large a dispatch is.
#[derive(Debug)]
pub(crate) enum Size {
    /// This many invocations, in whole workgroups.
    Invocations(u32),
    /// As a buffer says at this offset.
    Indirect(wgpu::Buffer, usize),
}

#[derive(Debug)]
struct Dispatch {
    pass: Pass,
    bound: Bound,
    size: Size,
}

#[derive(Debug, Default)]
pub(crate) struct Program {
    dispatches: Vec<Dispatch>,
    bound: HashMap<(Kernel, Vec<wgpu::Buffer>), Bound>,
    /// What the last version had bound, while this one is being written.
    reusable: HashMap<(Kernel, Vec<wgpu::Buffer>), Bound>,
}

impl Program {
    /// Replaces the dispatches, keeping the bind groups that they still need.
    pub fn rewrite(&mut self, write: impl FnOnce(&mut Self)) {
        self.dispatches.clear();
        std::mem::swap(&mut self.bound, &mut self.reusable);
        write(self);
        self.reusable.clear();
    }

    pub fn add(
        &mut self,
        gpu: &mut Gpu,
        pass: Pass,
        kernel: Kernel,
        buffers: &[&wgpu::Buffer],
        size: Size,
    ) {
        let key = (kernel, buffers.iter().copied().cloned().collect());
        let bound = self.bound.entry(key).or_insert_with_key(|key| {
            self.reusable.remove(key).unwrap_or_else(|| gpu.bind(&key.0, &key.1))
        });
        self.dispatches.push(Dispatch { pass, bound: bound.clone(), size });
    }

    pub fn record(&self, which: Pass, pass: &mut wgpu::ComputePass) {
        for dispatch in self.dispatches.iter().filter(|dispatch| dispatch.pass == which) {
            pass.set_pipeline(&dispatch.bound.0);
            pass.set_bind_group(0, &dispatch.bound.1, &[]);
            match &dispatch.size {
                Size::Invocations(count) => {
                    pass.dispatch_workgroups(count.div_ceil(WORKGROUP), 1, 1)
                }
                Size::Indirect(sizes, offset) => {
                    pass.dispatch_workgroups_indirect(sizes, *offset as u64)
                }
            }
        }
    }
}
