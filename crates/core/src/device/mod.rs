//! Buffers, uploads and pipelines. Nothing here knows about animation.

mod buffer;
mod heap;
mod program;
mod support;
mod table;

pub(crate) use buffer::Buffer;
pub(crate) use heap::{Heap, Pool, Span};
pub(crate) use program::{Kernel, Program, Size};
pub(crate) use table::{Table, Uniform, uniform_words};

use std::collections::HashMap;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::task::{Context, Poll, Waker};

use throng_shaders::{Lookup, Stage};
use wgpu::BufferUsages;

use crate::{GpuError, Posing};

/// The host's device, and the account of what is done with it.
#[derive(Debug)]
pub(crate) struct Gpu {
    pub device: wgpu::Device,
    /// It runs on the CPU.
    pub is_software: bool,
    /// The most bytes in one storage binding.
    pub max_binding: u64,
    modules: HashMap<(Stage, Lookup), wgpu::ShaderModule>,
    pipelines: HashMap<Kernel, wgpu::ComputePipeline>,
    /// The size of every live [`Buffer`].
    pub held_bytes: Arc<AtomicU64>,
    /// Since the frame began.
    pub uploaded_bytes: u64,
    /// Buffers, bind groups and pipelines, since the frame began.
    pub created: u32,
}

impl Gpu {
    pub fn new(
        adapter: &wgpu::Adapter,
        device: &wgpu::Device,
        posing: Posing,
    ) -> Result<Self, GpuError> {
        let (info, limits) = (adapter.get_info(), device.limits());
        support::check(&info.name, adapter.get_downlevel_capabilities().flags, &limits, posing)?;
        // Shaders count bytes in 32 bits.
        let max_binding =
            limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 31);
        Ok(Self {
            device: device.clone(),
            is_software: info.device_type == wgpu::DeviceType::Cpu,
            max_binding: max_binding & !15,
            modules: HashMap::new(),
            pipelines: HashMap::new(),
            held_bytes: Arc::default(),
            uploaded_bytes: 0,
            created: 0,
        })
    }

    /// A buffer of zeros.
    pub fn create_buffer(
        &mut self,
        what: &'static str,
        size: u64,
        usage: BufferUsages,
    ) -> Result<wgpu::Buffer, GpuError> {
        self.allocate(
            what,
            &wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false },
        )
    }

    /// A buffer that holds `parts`, one after another. They are not all empty.
    pub fn upload(
        &mut self,
        what: &'static str,
        parts: &[&[u32]],
        usage: BufferUsages,
    ) -> Result<wgpu::Buffer, GpuError> {
        let size = parts.iter().map(|&part| size_of_val(part) as u64).sum();
        let descriptor =
            wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: true };
        let buffer = self.allocate(what, &descriptor)?;
        let mut mapped = buffer.get_mapped_range_mut(..).map_err(|_| GpuError::DeviceLost)?;
        let mut start = 0;
        for &part in parts {
            let end = start + size_of_val(part);
            mapped.slice(start..end).copy_from_slice(bytemuck::cast_slice(part));
            start = end;
        }
        drop(mapped);
        buffer.unmap();
        self.uploaded_bytes += size;
        Ok(buffer)
    }

    fn allocate(
        &mut self,
        what: &'static str,
        descriptor: &wgpu::BufferDescriptor,
    ) -> Result<wgpu::Buffer, GpuError> {
        let label = format!("throng {what}");
        let scope = self.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        let buffer = self.device.create_buffer(&descriptor.map_label(|_| Some(&*label)));
        self.created += 1;
        // A native backend has the answer at once. A browser has it too late to act on.
        match pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(Some(_)) => Err(GpuError::OutOfMemory { what, bytes: descriptor.size }),
            _ => Ok(buffer),
        }
    }
}

/// The device, and the encoder that the host has lent for this frame's uploads.
pub(crate) struct Uploader<'a> {
    pub gpu: &'a mut Gpu,
    pub encoder: &'a mut wgpu::CommandEncoder,
}
