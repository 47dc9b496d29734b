//! Arrays and uniforms that the host writes.

use std::marker::PhantomData;
use std::ops::Range;

use bytemuck::Pod;
use encase::ShaderType;
use encase::internal::WriteInto;
use throng_shaders::Stage;
use wgpu::BufferUsages;

use super::{Buffer, Kernel, Uploader};
use crate::GpuError;
use crate::records::WORKGROUP;

/// Up to this many runs are cheaper to copy than to scatter.
const FEW_RUNS: usize = 4;
/// A run of this many words is worth a copy of its own.
const LONG_RUN: usize = 4096;

/// An array on the GPU. Writes are collected, and cost the same wherever they fall.
#[derive(Debug)]
pub(crate) struct Table<T> {
    buffer: Buffer,
    len: u32,
    /// The records that are waiting. Their words follow one another in `words`.
    runs: Vec<Range<u32>>,
    words: Vec<u32>,
    record: PhantomData<T>,
}

impl<T: Pod> Table<T> {
    const RECORD_WORDS: usize = size_of::<T>() / 4;

    pub fn new(buffer: Buffer) -> Self {
        Self { buffer, len: 0, runs: Vec::new(), words: Vec::new(), record: PhantomData }
    }

    pub fn storage(what: &'static str) -> Self {
        Self::new(Buffer::storage(what))
    }

    /// One more than the highest index written.
    pub fn len(&self) -> u32 {
        self.len
    }

    pub fn raw(&self) -> &wgpu::Buffer {
        self.buffer.raw()
    }

    /// No record may be written twice between two flushes.
    pub fn write(&mut self, start: u32, records: &[T]) {
        let end = start.saturating_add(u32::try_from(records.len()).unwrap_or(u32::MAX));
        match self.runs.last_mut() {
            _ if records.is_empty() => return,
            Some(run) if run.end == start => run.end = end,
            _ => self.runs.push(start..end),
        }
        self.words.extend_from_slice(bytemuck::cast_slice(records));
        self.len = self.len.max(end);
    }

    /// Grows the buffer, and records the waiting writes.
    pub fn flush(&mut self, to: &mut Uploader) -> Result<(), GpuError> {
        self.buffer.reserve::<T>(self.len, to)?;
        let (runs, words) = (std::mem::take(&mut self.runs), std::mem::take(&mut self.words));
        let is_few = runs.len() <= FEW_RUNS;
        let (mut copies, mut indices, mut scattered) = (Vec::new(), Vec::new(), Vec::new());
        let mut rest = &words[..];
        for run in runs {
            let (own, later) = rest.split_at(run.len() * Self::RECORD_WORDS);
            rest = later;
            if is_few || own.len() >= LONG_RUN {
                copies.push((run.start, own));
            } else {
                indices.extend(run);
                scattered.extend_from_slice(own);
            }
        }
        self.copy(&copies, to)?;

        // A patch has to fit one binding and one dispatch.
        let most_words =
            (to.gpu.max_binding / 4 - 2).min(u64::from(u16::MAX) * u64::from(WORKGROUP));
        let most_records = most_words as usize / (Self::RECORD_WORDS + 1);
        let patches =
            indices.chunks(most_records).zip(scattered.chunks(most_records * Self::RECORD_WORDS));
        patches.into_iter().try_for_each(|(indices, words)| self.scatter(indices, words, to))
    }

    fn copy(&self, runs: &[(u32, &[u32])], to: &mut Uploader) -> Result<(), GpuError> {
        if runs.is_empty() {
            return Ok(());
        }
        let parts: Vec<_> = runs.iter().map(|run| run.1).collect();
        let source = to.gpu.upload(self.buffer.what, &parts, BufferUsages::COPY_SRC)?;
        let mut offset = 0;
        for &(start, words) in runs {
            let (start, size) =
                (u64::from(start) * size_of::<T>() as u64, size_of_val(words) as u64);
            to.encoder.copy_buffer_to_buffer(&source, offset, self.raw(), start, size);
            offset += size;
        }
        Ok(())
    }

    fn scatter(&self, indices: &[u32], words: &[u32], to: &mut Uploader) -> Result<(), GpuError> {
        let header = [Self::RECORD_WORDS as u32, indices.len() as u32];
        let patch =
            to.gpu.upload(self.buffer.what, &[&header, indices, words], BufferUsages::STORAGE)?;
        let (pipeline, bindings) =
            to.gpu.bind(&Kernel::new(Stage::Scatter), &[patch, self.raw().clone()]);
        let descriptor =
            wgpu::ComputePassDescriptor { label: Some("throng scatter"), timestamp_writes: None };
        let mut pass = to.encoder.begin_compute_pass(&descriptor);
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups((words.len() as u32).div_ceil(WORKGROUP), 1, 1);
        Ok(())
    }
}

/// A uniform buffer that is uploaded only when its value changes.
#[derive(Debug)]
pub(crate) struct Uniform<T> {
    table: Table<u32>,
    value: Option<T>,
}

impl<T: ShaderType + WriteInto + PartialEq> Uniform<T> {
    pub fn new(what: &'static str) -> Self {
        Self { table: Table::new(Buffer::new(what, BufferUsages::UNIFORM)), value: None }
    }

    /// The value, once it has been set.
    pub fn get(&self) -> &T {
        self.value.as_ref().expect("uniforms are set before they are read")
    }

    pub fn set(&mut self, value: T, to: &mut Uploader) -> Result<(), GpuError> {
        if self.value.as_ref() != Some(&value) {
            self.table.write(0, &uniform_words(&value));
            self.table.flush(to)?;
            self.value = Some(value);
        }
        Ok(())
    }

    pub fn raw(&self) -> &wgpu::Buffer {
        self.table.raw()
    }
}

pub(crate) fn uniform_words<T: ShaderType + WriteInto>(value: &T) -> Vec<u32> {
    let mut words = vec![0u32; value.size().get() as usize / 4];
    let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut words);
    encase::UniformBuffer::new(bytes).write(value).expect("the buffer has the value's size");
    words
}
