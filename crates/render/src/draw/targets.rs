//! What a frame is drawn on, and reading it back.

use image::RgbaImage;
use wgpu::{TextureFormat, TextureUsages};

use super::resources::{flat_texture, whole_view};
use crate::{Gpu, Picture, RenderError};

/// The one count above 1 that every device has.
pub const SAMPLES: u32 = 4;
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
pub const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;

pub fn size_of(texture: &wgpu::Texture) -> [u32; 2] {
    [texture.width(), texture.height()]
}

/// The multisampled colour and depth behind a target.
pub struct Samples {
    color: wgpu::TextureView,
    depth: wgpu::TextureView,
}

impl Samples {
    pub fn new(device: &wgpu::Device, target: &wgpu::Texture) -> Self {
        let [color, depth] = [target.format(), DEPTH_FORMAT].map(|format| {
            let flat =
                flat_texture("samples", size_of(target), format, TextureUsages::RENDER_ATTACHMENT);
            whole_view(
                &device.create_texture(&wgpu::TextureDescriptor { sample_count: SAMPLES, ..flat }),
            )
        });
        Self { color, depth }
    }

    pub fn fit(&self, target: &wgpu::Texture) -> bool {
        self.color.texture().size() == target.size()
    }

    /// A pass that starts empty and resolves to `target`.
    pub fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        target: &wgpu::Texture,
    ) -> wgpu::RenderPass<'a> {
        let store = wgpu::StoreOp::Discard;
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("picture"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.color,
                depth_slice: None,
                resolve_target: Some(&whole_view(target)),
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store },
            })],
            depth_stencil_attachment: Some(cleared(&self.depth, 0.0, store)),
            ..Default::default()
        })
    }
}

pub fn cleared(
    view: &wgpu::TextureView,
    depth: f32,
    store: wgpu::StoreOp,
) -> wgpu::RenderPassDepthStencilAttachment<'_> {
    let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(depth), store });
    wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None }
}

/// A target that [`read`] can read.
pub fn canvas(device: &wgpu::Device, size: [u32; 2]) -> wgpu::Texture {
    let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
    device.create_texture(&flat_texture("picture", size, PICTURE_FORMAT, usage))
}

/// Waits for whatever is being drawn on `canvas`, and fetches it.
pub fn read(gpu: &Gpu, canvas: &wgpu::Texture) -> Result<Picture, RenderError> {
    let [width, height] = size_of(canvas);
    let stride = (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let buffer = gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: Some("picture"),
        size: u64::from(stride) * u64::from(height),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    let to = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    encoder.copy_texture_to_buffer(canvas.as_image_copy(), to, canvas.size());
    gpu.queue().submit([encoder.finish()]);
    // A failure to map shows when the range is asked for.
    buffer.map_async(wgpu::MapMode::Read, .., drop);
    gpu.wait()?;

    let padded = buffer.get_mapped_range(..).map_err(|why| RenderError::Device(why.to_string()))?;
    let mut image = RgbaImage::new(width, height);
    for (row, from) in image.chunks_mut(4 * width as usize).zip(padded.chunks(stride as usize)) {
        row.copy_from_slice(&from[..row.len()]);
    }
    Ok(Picture(image))
}
