//! A host renderer that shows the value of any WGSL expression.

use throng::glam::{Mat4, Vec4};
use throng::wgpu::util::DeviceExt;
use throng::wgpu::{self, BufferUsages, PrimitiveTopology, TextureFormat, TextureUsages};
use throng::{CharacterId, Crowd, DeformedVertex, ViewId};

use crate::support::Harness;

pub const SIZE: u32 = 128;
/// Floats as their bits, since not every backend can render to floats.
const FORMAT: TextureFormat = TextureFormat::Rgba32Uint;
/// What a pixel that nothing was drawn on holds in each channel.
const BLANK: f32 = 1e30;
/// Not 0 or 1, so that nothing can take either for granted.
const GROUP: u32 = 2;

pub struct Picture(Vec<Vec4>);

impl Picture {
    pub fn pixels(&self) -> impl Iterator<Item = Option<Vec4>> {
        self.0.iter().map(|&pixel| (pixel != Vec4::splat(BLANK)).then_some(pixel))
    }

    pub fn coverage(&self) -> usize {
        self.pixels().flatten().count()
    }

    /// What a probe found for one vertex of one character, if that was drawn.
    pub fn at(&self, character: CharacterId, vertex: u32) -> Option<Vec4> {
        self.pixels().nth((character.index() * SIZE + vertex) as usize)?
    }
}

pub struct Canvas {
    pipeline: wgpu::RenderPipeline,
    camera: wgpu::Buffer,
    group: wgpu::BindGroup,
}

impl Canvas {
    /// Draws triangles with back faces culled, coloured by `value`: a `vec4f` in terms of `v`, `i`.
    pub fn picture(harness: &Harness, value: &str) -> Self {
        let clip = "world_to_clip * vec4f(throng_position(v, i), 1.0)";
        Self::new(harness, PrimitiveTopology::TriangleList, clip, value, &[])
    }

    /// Puts each vertex's `value` in a pixel, with a row for each character.
    pub fn probe(harness: &Harness, value: &str) -> Self {
        let clip = format!(
            "vec4f((vec2f(vec2u(v, throng_character(i))) + 0.5) * vec2f(2.0, -2.0) / {SIZE}.0 \
             + vec2f(-1.0, 1.0), select(9.0, 0.5, throng_is_visible(i)), 1.0)"
        );
        Self::new(harness, PrimitiveTopology::PointList, &clip, value, &[])
    }

    /// Draws a buffer of [`DeformedVertex`]es as they are, coloured by their normals.
    pub fn plain(harness: &Harness) -> Self {
        let layout = wgpu::VertexBufferLayout {
            array_stride: size_of::<DeformedVertex>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3],
        };
        let (clip, value) = ("world_to_clip * vec4f(position, 1.0)", "vec4f(normal, 1.0)");
        Self::new(harness, PrimitiveTopology::TriangleList, clip, value, &[Some(layout)])
    }

    fn new(
        Harness { device, gpu, .. }: &Harness,
        topology: PrimitiveTopology,
        clip: &str,
        value: &str,
        buffers: &[Option<wgpu::VertexBufferLayout>],
    ) -> Self {
        let (inputs, crowd) = match buffers {
            [] => (
                "@builtin(vertex_index) v: u32, @builtin(instance_index) i: u32",
                Some(gpu.bind_group_layout()),
            ),
            _ => ("@location(0) position: vec3f, @location(1) normal: vec3f", None),
        };
        let source = throng::wgsl(GROUP)
            + &format!(
                "@group(0) @binding(0) var<uniform> world_to_clip: mat4x4f;
                struct Varyings {{ @builtin(position) clip: vec4f, @location(0) value: vec4f }}
                @vertex fn vs({inputs}) -> Varyings {{ return Varyings({clip}, {value}); }}
                @fragment fn fs(in: Varyings) -> @location(0) vec4u {{ return bitcast<vec4u>(in.value); }}"
            );
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(source.into()),
        });
        let own = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &[wgpu::BindGroupLayoutEntry {
                binding: 0,
                visibility: wgpu::ShaderStages::VERTEX,
                ty: wgpu::BindingType::Buffer {
                    ty: wgpu::BufferBindingType::Uniform,
                    has_dynamic_offset: false,
                    min_binding_size: None,
                },
                count: None,
            }],
        });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&own), None, crowd],
            ..Default::default()
        });
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers,
            },
            primitive: wgpu::PrimitiveState {
                topology,
                cull_mode: Some(wgpu::Face::Back),
                ..Default::default()
            },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: TextureFormat::Depth32Float,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::LessEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(FORMAT.into())],
            }),
            multiview_mask: None,
            cache: None,
        });
        let usage = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
        let camera = buffer(device, &[0; 64], usage);
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &own,
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: camera.as_entire_binding() }],
        });
        Self { pipeline, camera, group }
    }

    pub fn look(&self, harness: &Harness, world_to_clip: Mat4) -> &Self {
        harness.queue.write_buffer(&self.camera, 0, bytemuck::bytes_of(&world_to_clip));
        self
    }

    /// Runs a frame, and draws one view.
    pub fn frame(&self, harness: &mut Harness, crowd: &mut Crowd, view: ViewId) -> Picture {
        let encoder = harness.begin(crowd);
        harness.finish(encoder);
        self.draws(harness, view)
    }

    /// Draws a view of the last frame.
    pub fn draws(&self, harness: &Harness, view: ViewId) -> Picture {
        self.paint(harness, |pass| harness.gpu.draw(view, pass, GROUP).unwrap())
    }

    /// Draws `vertices` of its own for each character in a view of the last frame.
    pub fn batches(&self, harness: &Harness, view: ViewId, vertices: u32) -> Picture {
        self.paint(harness, |pass| {
            for batch in harness.gpu.batches(view).unwrap() {
                let instances = batch.bind(pass, GROUP);
                pass.draw(0..vertices, instances);
            }
        })
    }

    pub fn paint(&self, harness: &Harness, draw: impl FnOnce(&mut wgpu::RenderPass)) -> Picture {
        let device = &harness.device;
        let size = wgpu::Extent3d { width: SIZE, height: SIZE, depth_or_array_layers: 1 };
        let texture = |format, usage| {
            device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size,
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: TextureUsages::RENDER_ATTACHMENT | usage,
                view_formats: &[],
                texture_binding_view_dimension: None,
            })
        };
        let color = texture(FORMAT, TextureUsages::COPY_SRC);
        let depth = texture(TextureFormat::Depth32Float, TextureUsages::empty());
        let (blank, store) = (f64::from(BLANK.to_bits()), wgpu::StoreOp::Store);
        let load = wgpu::LoadOp::Clear(wgpu::Color { r: blank, g: blank, b: blank, a: blank });

        let mut encoder = device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &color.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load, store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &depth.create_view(&Default::default()),
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
        draw(&mut pass);
        drop(pass);

        let usage = BufferUsages::COPY_DST | BufferUsages::MAP_READ;
        let pixels = buffer(device, &vec![0; (SIZE * SIZE * 16) as usize], usage);
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(SIZE * 16), ..Default::default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &pixels, layout };
        encoder.copy_texture_to_buffer(color.as_image_copy(), destination, size);
        encoder.map_buffer_on_submit(&pixels, wgpu::MapMode::Read, .., Result::unwrap);
        harness.finish(encoder);
        Picture(bytemuck::pod_collect_to_vec(&pixels.get_mapped_range(..).unwrap()))
    }
}

pub fn buffer(device: &wgpu::Device, contents: &[u8], usage: BufferUsages) -> wgpu::Buffer {
    device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
}
