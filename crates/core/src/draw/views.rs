//! The views of a [`GpuCrowd`].

use std::collections::BTreeMap;

use throng_rig::internal::unique_stamp;
use wgpu::BufferUsages;

use super::records::ThrongView;
use super::{View, ViewId, sights};
use crate::device::{Buffer, Gpu, uniform_words};
use crate::{GpuCrowd, GpuError};

#[derive(Debug)]
pub(crate) struct Views {
    pub layout: wgpu::BindGroupLayout,
    entries: BTreeMap<ViewId, Entry>,
    /// One has been added or removed since the last frame was prepared.
    pub have_changed: bool,
}

#[derive(Debug)]
struct Entry {
    view: View,
    buffer: Buffer,
    /// What the buffer holds, once a frame has been prepared.
    sent: Option<ThrongView>,
}

impl Views {
    pub fn new(device: &wgpu::Device) -> Self {
        Self { layout: sights::layout(device), entries: BTreeMap::new(), have_changed: false }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn buffers(&self) -> impl Iterator<Item = (ViewId, &wgpu::Buffer)> {
        self.entries.iter().map(|(&id, entry)| (id, entry.buffer.raw()))
    }

    /// A view in the frame last prepared, which had it.
    pub fn sent(&self, id: ViewId) -> &ThrongView {
        self.entries[&id].sent.as_ref().expect("views are uploaded before they are culled for")
    }

    /// Whether the view chooses levels of detail in the frame last prepared.
    pub(super) fn has_lod(&self, id: ViewId) -> Result<bool, GpuError> {
        let entry = self.entries.get(&id).ok_or(GpuError::StaleView)?;
        Ok(entry.sent.is_some_and(|sent| sent.lod_error >= 0.0))
    }

    /// Writes each view that differs from what the GPU has.
    pub fn upload(&mut self, queue: &wgpu::Queue, gpu: &mut Gpu) {
        for entry in self.entries.values_mut() {
            let record = entry.view.record(entry.sent.as_ref());
            if entry.sent.replace(record) != Some(record) {
                let words = uniform_words(&record);
                queue.write_buffer(entry.buffer.raw(), 0, bytemuck::cast_slice(&words));
                gpu.uploaded_bytes += size_of_val(&*words) as u64;
            }
        }
    }
}

/// # Views
///
/// A change to a view takes effect at the next [`prepare`](Self::prepare).
impl GpuCrowd {
    /// Adds a view, for which [`record`](Self::record) then culls in every frame.
    ///
    /// # Errors
    /// If its numbers are not those of a view.
    pub fn add_view(&mut self, view: &View) -> Result<ViewId, GpuError> {
        view.check()?;
        let (words, usage) = (uniform_words(&ThrongView::default()), BufferUsages::UNIFORM);
        let buffer = Buffer::filled("view", &[&words], usage, &mut self.gpu)?;
        let id = ViewId(unique_stamp());
        self.views.entries.insert(id, Entry { view: *view, buffer, sent: None });
        self.views.have_changed = true;
        Ok(id)
    }

    /// Replaces a view. It costs nothing on the GPU if the view is the same.
    ///
    /// # Errors
    /// If `id` is stale, or the numbers are not those of a view. It then stays as it was.
    pub fn set_view(&mut self, id: ViewId, view: &View) -> Result<(), GpuError> {
        let entry = self.views.entries.get_mut(&id).ok_or(GpuError::StaleView)?;
        view.check().map(|()| entry.view = *view)
    }

    /// Removes a view.
    ///
    /// # Errors
    /// If `id` is stale.
    pub fn remove_view(&mut self, id: ViewId) -> Result<(), GpuError> {
        self.views.entries.remove(&id).ok_or(GpuError::StaleView)?;
        self.views.have_changed = true;
        Ok(())
    }
}
