//! What any renderer has already: a device, a camera, targets and a pipeline. None of it knows of
//! throng.

use glam::camera::rh::{proj::directx::perspective, view::look_at_mat4};
use glam::{Mat4, Vec3};
use image::RgbaImage;
use wgpu::util::{BufferInitDescriptor, DeviceExt};
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A row is a multiple of 256 bytes, as a copy needs.
const SIZE: wgpu::Extent3d = wgpu::Extent3d { width: 1280, height: 720, depth_or_array_layers: 1 };
const COLOR: TextureFormat = TextureFormat::Rgba8UnormSrgb;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;

pub struct Host {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub world_to_clip: Mat4,
    camera_layout: wgpu::BindGroupLayout,
    camera: wgpu::BindGroup,
    color: wgpu::TextureView,
    depth: wgpu::TextureView,
}

impl Host {
    pub fn new() -> Result<Self> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;

        let world_to_eye =
            look_at_mat4(Vec3::new(-1.5, 3.2, 13.5), Vec3::new(3.8, 0.4, 6.0), Vec3::Y);
        let world_to_clip =
            perspective(0.6, SIZE.width as f32 / SIZE.height as f32, 0.1, 100.0) * world_to_eye;
        let (label, contents) = (Some("camera"), bytemuck::bytes_of(&world_to_clip));
        let buffer = device.create_buffer_init(&BufferInitDescriptor {
            label,
            contents,
            usage: BufferUsages::UNIFORM,
        });
        let ty = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let entries = &[wgpu::BindGroupLayoutEntry {
            binding: 0,
            visibility: wgpu::ShaderStages::VERTEX,
            ty,
            count: None,
        }];
        let camera_layout =
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries });
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() }];
        let camera = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label,
            layout: &camera_layout,
            entries,
        });

        let [color, depth] = [COLOR, DEPTH].map(|format| {
            let descriptor = wgpu::TextureDescriptor {
                label: Some("target"),
                size: SIZE,
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
                view_formats: &[],
                texture_binding_view_dimension: None,
            };
            device.create_texture(&descriptor).create_view(&Default::default())
        });
        Ok(Self { adapter, device, queue, world_to_clip, camera_layout, camera, color, depth })
    }

    /// A pipeline with the camera in group 0, `second` in group 1, and no vertex buffers.
    pub fn pipeline(&self, wgsl: &str, second: &wgpu::BindGroupLayout) -> wgpu::RenderPipeline {
        let (device, label) = (&self.device, Some("toon"));
        let source = wgpu::ShaderSource::Wgsl(wgsl.into());
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let bind_group_layouts = &[Some(&self.camera_layout), Some(second)];
        let layout =
            wgpu::PipelineLayoutDescriptor { label, bind_group_layouts, ..Default::default() };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: Some(&device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(COLOR.into())],
            }),
            primitive: wgpu::PrimitiveState {
                cull_mode: Some(wgpu::Face::Back),
                ..Default::default()
            },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Less),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
    }

    /// A pass that clears the targets, with the camera bound.
    pub fn begin_pass<'a>(&self, encoder: &'a mut wgpu::CommandEncoder) -> wgpu::RenderPass<'a> {
        let paper = wgpu::Color { r: 0.75, g: 0.42, b: 0.25, a: 1.0 };
        let store = wgpu::StoreOp::Store;
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.color,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(paper), store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_bind_group(0, &self.camera, &[]);
        pass
    }

    /// Submits the frame, and waits for its picture.
    pub fn finish(&self, mut encoder: wgpu::CommandEncoder) -> Result<RgbaImage> {
        let buffer = &self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("picture"),
            size: (4 * SIZE.width * SIZE.height).into(),
            usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(4 * SIZE.width),
            ..Default::default()
        };
        let source = self.color.texture().as_image_copy();
        encoder.copy_texture_to_buffer(source, wgpu::TexelCopyBufferInfo { buffer, layout }, SIZE);
        encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., drop);
        self.queue.submit([encoder.finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely())?;

        let mut picture = RgbaImage::new(SIZE.width, SIZE.height);
        picture.copy_from_slice(&buffer.get_mapped_range(..)?);
        Ok(picture)
    }
}
