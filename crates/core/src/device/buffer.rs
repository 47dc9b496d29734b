//! A buffer that grows.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use wgpu::BufferUsages;

use super::Uploader;
use crate::GpuError;

/// No shader's smallest binding is larger, so an empty buffer can still be bound.
const MIN_SIZE: u64 = 256;

/// A GPU buffer that keeps its contents as it grows. What is new is zero.
#[derive(Debug)]
pub(crate) struct Buffer {
    /// A plural noun, for labels and errors.
    pub what: &'static str,
    usage: BufferUsages,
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
        Self { what, usage: usage | BufferUsages::COPY_SRC | BufferUsages::COPY_DST, held: None }
    }

    pub fn storage(what: &'static str) -> Self {
        Self::new(what, BufferUsages::STORAGE)
    }

    /// Makes room for `count` records. The first size is exact and each later one at least an
    /// eighth more, which keeps both the copying and the waste small.
    pub fn reserve<T>(&mut self, count: u32, to: &mut Uploader) -> Result<(), GpuError> {
        let needed = u64::from(count) * size_of::<T>() as u64;
        let old_size = self.held.as_ref().map_or(0, |held| held.buffer.size());
        if needed.max(1) <= old_size {
            return Ok(());
        }
        let limit = to.gpu.max_binding;
        if needed > limit {
            return Err(GpuError::TooLarge { what: self.what, needed, limit });
        }
        let size =
            needed.max(old_size + old_size / 8).max(MIN_SIZE).next_multiple_of(16).min(limit);
        let buffer = to.gpu.create_buffer(self.what, size, self.usage)?;
        if let Some(old) = &self.held {
            to.encoder.copy_buffer_to_buffer(&old.buffer, 0, &buffer, 0, old_size);
        }
        to.gpu.held_bytes.fetch_add(size, Ordering::Relaxed);
        self.held = Some(Held { buffer, account: to.gpu.held_bytes.clone() });
        Ok(())
    }

    /// The buffer as it is now, once it has been reserved.
    pub fn raw(&self) -> &wgpu::Buffer {
        &self.held.as_ref().expect("buffers are reserved before they are bound").buffer
    }
}
