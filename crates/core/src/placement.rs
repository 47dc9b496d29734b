//! Placing characters from a compute shader of the user's own.

use crate::GpuCrowd;
use crate::device::Gpu;
use crate::mirror::Mirror;

/// WGSL to paste into a compute shader that places characters, with its binding in `group`.
///
/// | Function | |
/// |---|---|
/// | `throng_set_placement(character: u32, transform: mat4x4f)` | As [`Crowd::set_transform`](crate::Crowd::set_transform) |
/// | `throng_placement(character: u32) -> mat4x4f` | What was last set, by either |
///
/// `character` is [`CharacterId::index`](crate::CharacterId::index). Record your pass between
/// [`GpuCrowd::prepare`] and [`GpuCrowd::record`], with [`GpuCrowd::placement_bind_group`].
///
/// A placement holds until a shader or the host sets it again. The host never sees what a shader
/// wrote: world-space queries, and a crowd that is uploaded afresh after an error or a dropped
/// encoder, go by what the host last set.
pub fn placement_wgsl(group: u32) -> String {
    throng_shaders::placement(group)
}

#[derive(Debug)]
pub(crate) struct PlacementBinding {
    layout: wgpu::BindGroupLayout,
    bound: Option<(wgpu::Buffer, wgpu::BindGroup)>,
}

const LABEL: Option<&str> = Some("throng placements");

impl PlacementBinding {
    pub fn new(device: &wgpu::Device) -> Self {
        let entry = wgpu::BindGroupLayoutEntry {
            binding: 0,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer {
                ty: wgpu::BufferBindingType::Storage { read_only: false },
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            count: None,
        };
        let descriptor = wgpu::BindGroupLayoutDescriptor { label: LABEL, entries: &[entry] };
        Self { layout: device.create_bind_group_layout(&descriptor), bound: None }
    }

    pub fn rebind(&mut self, gpu: &mut Gpu, mirror: &Mirror) {
        let buffer = mirror.is_ready().then(|| mirror.placements.raw());
        if buffer != self.bound.as_ref().map(|(buffer, _)| buffer) {
            self.bound = buffer.map(|buffer| {
                let entries =
                    &[wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() }];
                let descriptor =
                    wgpu::BindGroupDescriptor { label: LABEL, layout: &self.layout, entries };
                gpu.created += 1;
                (buffer.clone(), gpu.device.create_bind_group(&descriptor))
            });
        }
    }
}

/// # Placement by a compute shader
///
/// See [`placement_wgsl`].
impl GpuCrowd {
    /// The layout of the group that [`placement_wgsl`] declares.
    pub fn placement_layout(&self) -> &wgpu::BindGroupLayout {
        &self.placement.layout
    }

    /// That group for the frame last prepared, or `None` if none has been. It changes as the crowd
    /// grows, so ask again in each frame. With [`Posing::Cpu`](crate::Posing::Cpu) it is always
    /// `None`.
    pub fn placement_bind_group(&self) -> Option<&wgpu::BindGroup> {
        self.placement.bound.as_ref().map(|(_, group)| group)
    }

    /// The buffer in that group. For each character index it has 48 bytes: the first three rows of
    /// the matrix, as `f32`s.
    pub fn placement_buffer(&self) -> Option<&wgpu::Buffer> {
        self.placement.bound.as_ref().map(|(buffer, _)| buffer)
    }
}
