//! Handing out places in a [`Table`], in a time that does not depend on how full it is.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use bytemuck::Pod;

use super::{Buffer, Table, Uploader};
use crate::GpuError;
use crate::records::NONE;

/// A run of records in a [`Heap`], or none.
#[derive(Debug, Default)]
pub(crate) struct Span {
    start: u32,
    capacity: u32,
}

impl Span {
    /// The index of the first record, or [`NONE`].
    pub fn address(&self) -> u32 {
        if self.capacity == 0 { NONE } else { self.start }
    }
}

/// Runs of any length. A freed one waits for another of about its size.
#[derive(Debug)]
pub(crate) struct Heap<T> {
    table: Table<T>,
    /// Starts, by capacity.
    free: HashMap<u32, Vec<u32>>,
    end: u32,
    spans: u32,
}

impl<T: Pod> Heap<T> {
    pub fn new(what: &'static str) -> Self {
        Self::in_buffer(Buffer::storage(what))
    }

    pub fn in_buffer(buffer: Buffer) -> Self {
        Self { table: Table::new(buffer), free: HashMap::new(), end: 0, spans: 0 }
    }

    /// Whether any span is allocated.
    pub fn is_used(&self) -> bool {
        self.spans > 0
    }

    pub fn raw(&self) -> &wgpu::Buffer {
        self.table.raw()
    }

    pub fn flush(&mut self, to: &mut Uploader) -> Result<(), GpuError> {
        self.table.flush(to)
    }

    /// Makes `span` hold `records`, and returns its address.
    pub fn store(&mut self, span: &mut Span, records: &[T]) -> u32 {
        self.resize(span, records.len());
        self.table.write(span.start, records);
        span.address()
    }

    pub fn release(&mut self, span: &mut Span) {
        self.resize(span, 0);
    }

    /// Moves `span` if it is not of the size for `len` records. Its contents do not move with it.
    pub fn resize(&mut self, span: &mut Span, len: usize) {
        // Keeping three significant bits wastes at most a quarter.
        let len = len.min(1 << 30) as u32;
        let capacity = len.next_multiple_of(1 << len.max(1).ilog2().saturating_sub(2));
        if capacity == span.capacity {
            return;
        }
        if span.capacity > 0 {
            self.free.entry(span.capacity).or_default().push(span.start);
            self.spans -= 1;
        }
        let start = self.free.get_mut(&capacity).and_then(Vec::pop).unwrap_or_else(|| {
            let end = self.end.saturating_add(capacity);
            std::mem::replace(&mut self.end, end)
        });
        self.spans += u32::from(capacity > 0);
        *span = Span { start, capacity };
    }
}

/// Single records that a shader goes through from first to last, so that an unused one has to say
/// that it is. The lowest free place is used first.
#[derive(Debug)]
pub(crate) struct Pool<T> {
    table: Table<T>,
    unused: T,
    free: BinaryHeap<Reverse<u32>>,
    is_taken: Vec<bool>,
    /// Those that may need `unused` written over them.
    released: Vec<u32>,
}

impl<T: Pod> Pool<T> {
    pub fn new(what: &'static str, unused: T) -> Self {
        let (free, is_taken, released) = Default::default();
        Self { table: Table::storage(what), unused, free, is_taken, released }
    }

    /// The places in use.
    pub fn count(&self) -> u32 {
        self.end() - self.free.len() as u32
    }

    /// One more than the highest place ever used.
    pub fn end(&self) -> u32 {
        self.is_taken.len() as u32
    }

    pub fn raw(&self) -> &wgpu::Buffer {
        self.table.raw()
    }

    /// A place, which has to be written before the next flush.
    pub fn take(&mut self) -> u32 {
        let index = self.free.pop().map_or(self.end(), |Reverse(index)| index);
        self.is_taken.resize(self.is_taken.len().max(index as usize + 1), false);
        self.is_taken[index as usize] = true;
        index
    }

    pub fn write(&mut self, index: u32, record: T) {
        self.table.write(index, &[record]);
    }

    pub fn release(&mut self, index: u32) {
        self.is_taken[index as usize] = false;
        self.free.push(Reverse(index));
        self.released.push(index);
    }

    /// In place of a flush, for a pool that only hands out places and that no shader reads.
    pub fn skip_flush(&mut self) {
        self.released.clear();
    }

    pub fn flush(&mut self, to: &mut Uploader) -> Result<(), GpuError> {
        for index in self.released.drain(..).filter(|&index| !self.is_taken[index as usize]) {
            self.table.write(index, &[self.unused]);
        }
        self.table.flush(to)
    }
}
