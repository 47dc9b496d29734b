//! A buffer that grows.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bytemuck::Pod;
use throng_shaders::Lookup;
use wgpu::BufferUsages;

use super::{Gpu, Uploader};
use crate::GpuError;

/// No shader's smallest binding is larger, so an empty buffer can still be bound.
const MIN_SIZE: u64 = 256;

/// A GPU buffer that keeps its contents as it grows. What is new is zero.
#[derive(Debug)]
pub(crate) struct Buffer {
    /// A plural noun, for labels and errors.
    pub what: &'static str,
    usage: BufferUsages,
    min_size: u64,
    held: Option<Held>,
}

#[derive(Debug)]
struct Held {
    buffer: wgpu::Buffer,
    account: Arc<AtomicU64>,
}

impl Drop for Held {
    fn drop(&mut self) {
        self.account.fetch_sub(self.buffer.size(), Ordering::Relaxed);
    }
}

impl Buffer {
    pub fn new(what: &'static str, usage: BufferUsages) -> Self {
        let usage = usage | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        Self { what, usage, min_size: MIN_SIZE, held: None }
    }

    pub fn storage(what: &'static str) -> Self {
        Self::new(what, BufferUsages::STORAGE)
    }

    /// Storage that kernels read for every joint. On a software driver it also serves for
    /// [`Lookup::Uniform`], until it grows.
    pub fn lookup(what: &'static str, gpu: &Gpu) -> Self {
        let room = gpu.device.limits().max_uniform_buffer_binding_size;
        if !gpu.is_software || room < Lookup::UNIFORM_BYTES {
            return Self::storage(what);
        }
        let usage = BufferUsages::STORAGE | BufferUsages::UNIFORM;
        Self { min_size: Lookup::UNIFORM_BYTES, ..Self::new(what, usage) }
    }

    /// A buffer of `size` zero bytes that is not meant to grow.
    pub fn zeroed(
        what: &'static str,
        size: u64,
        usage: BufferUsages,
        gpu: &mut Gpu,
    ) -> Result<Self, GpuError> {
        let mut this = Self::new(what, usage);
        let buffer = gpu.create_buffer(what, size.max(MIN_SIZE), this.usage)?;
        this.hold(buffer, gpu);
        Ok(this)
    }

    /// A buffer that holds exactly `parts`, or some zeros if they are empty. It needs no encoder.
    pub fn filled(
        what: &'static str,
        parts: &[&[u32]],
        usage: BufferUsages,
        gpu: &mut Gpu,
    ) -> Result<Self, GpuError> {
        let needed = parts.iter().map(|&part| size_of_val(part) as u64).sum();
        if needed == 0 {
            return Self::zeroed(what, 0, usage, gpu);
        }
        if needed > gpu.max_binding {
            return Err(GpuError::TooLarge { what, needed, limit: gpu.max_binding });
        }
        let mut this = Self::new(what, usage);
        let buffer = gpu.upload(what, parts, this.usage)?;
        this.hold(buffer, gpu);
        Ok(this)
    }

    /// Makes room for `count` records, and keeps those that it holds.
    pub fn reserve<T>(&mut self, count: u32, to: &mut Uploader) -> Result<(), GpuError> {
        let old = self.held.as_ref().map(|held| held.buffer.clone());
        self.make_room::<T>(count, to.gpu)?;
        if let Some(old) = old.filter(|old| old != self.raw()) {
            to.encoder.copy_buffer_to_buffer(&old, 0, self.raw(), 0, old.size());
        }
        Ok(())
    }

    /// Makes room for `count` records, and may lose those that it holds. The first size is exact
    /// and each later one at least an eighth more, which keeps both the copying and the waste small.
    pub fn make_room<T>(&mut self, count: u32, gpu: &mut Gpu) -> Result<(), GpuError> {
        let needed = u64::from(count) * size_of::<T>() as u64;
        let old_size = self.held.as_ref().map_or(0, |held| held.buffer.size());
        if needed.max(1) <= old_size {
            return Ok(());
        }
        let limit = gpu.max_binding;
        if needed > limit {
            return Err(GpuError::TooLarge { what: self.what, needed, limit });
        }
        let size =
            needed.max(old_size + old_size / 8).max(self.min_size).next_multiple_of(16).min(limit);
        let buffer = gpu.create_buffer(self.what, size, self.usage)?;
        self.hold(buffer, gpu);
        Ok(())
    }

    /// Writes from the start, ahead of any encoder. So it goes with [`make_room`](Self::make_room):
    /// the copy that [`reserve`](Self::reserve) records would land on top of it.
    pub fn write<T: Pod>(&self, records: &[T], queue: &wgpu::Queue, gpu: &mut Gpu) {
        queue.write_buffer(self.raw(), 0, bytemuck::cast_slice(records));
        gpu.uploaded_bytes += size_of_val(records) as u64;
    }

    fn hold(&mut self, buffer: wgpu::Buffer, gpu: &Gpu) {
        gpu.held_bytes.fetch_add(buffer.size(), Ordering::Relaxed);
        self.held = Some(Held { buffer, account: gpu.held_bytes.clone() });
    }

    /// The buffer as it is now, once it has been reserved.
    pub fn raw(&self) -> &wgpu::Buffer {
        &self.held.as_ref().expect("buffers are reserved before they are bound").buffer
    }
}
