//! Render pipelines, each built when it is first needed.

use std::collections::HashMap;

use throng::model::Sides;
use wgpu::{BindGroupLayout, CompareFunction, PrimitiveTopology};

use super::materials::Needs;
use super::{CROWD_GROUP, shadows, targets};

/// The shader of everything but the caption.
pub fn scene_wgsl() -> String {
    throng::wgsl(CROWD_GROUP)
        + include_str!("../wgsl/globals.wgsl")
        + include_str!("../wgsl/shadows.wgsl")
        + include_str!("../wgsl/lighting.wgsl")
        + include_str!("../wgsl/characters.wgsl")
        + include_str!("../wgsl/backdrop.wgsl")
        + include_str!("../wgsl/overlays.wgsl")
}

const CAPTION_WGSL: &str =
    concat!(include_str!("../wgsl/globals.wgsl"), include_str!("../wgsl/caption.wgsl"));

/// What a pipeline draws, in the order of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Job {
    Shadow,
    CutoutShadow(Needs),
    Solid(Needs, Sides),
    Backdrop,
    Translucent(Needs, Sides),
    Bounds,
    Bones,
    Caption,
}

pub struct Layouts {
    pub camera: BindGroupLayout,
    pub cascade: BindGroupLayout,
    pub crowd: BindGroupLayout,
    pub material: BindGroupLayout,
    pub caption: BindGroupLayout,
}

pub struct Pipelines {
    device: wgpu::Device,
    format: wgpu::TextureFormat,
    layouts: Layouts,
    scene: wgpu::ShaderModule,
    caption: wgpu::ShaderModule,
    built: HashMap<Job, wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat, layouts: Layouts) -> Self {
        let module = |label, source: &str| {
            let source = wgpu::ShaderSource::Wgsl(source.into());
            device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(label), source })
        };
        let (scene, caption) = (module("scene", &scene_wgsl()), module("caption", CAPTION_WGSL));
        Self { device: device.clone(), format, layouts, scene, caption, built: HashMap::new() }
    }

    pub fn set(&mut self, pass: &mut wgpu::RenderPass<'_>, job: Job) {
        if !self.built.contains_key(&job) {
            self.built.insert(job, self.build(job));
        }
        pass.set_pipeline(&self.built[&job]);
    }

    fn build(&self, job: Job) -> wgpu::RenderPipeline {
        let Layouts { camera, cascade, crowd, material, caption } = &self.layouts;
        let (vertex, fragment, groups): (_, _, &[_]) = match job {
            Job::Shadow => ("shadow_vertex", None, &[cascade, crowd]),
            Job::CutoutShadow(_) => {
                ("cutout_vertex", Some("cutout_fragment"), &[cascade, crowd, material])
            }
            Job::Solid(..) | Job::Translucent(..) => {
                ("skin_vertex", Some("skin_fragment"), &[camera, crowd, material])
            }
            Job::Backdrop => ("backdrop_vertex", Some("backdrop_fragment"), &[camera]),
            Job::Bounds => ("bounds_vertex", Some("mark_fragment"), &[camera, crowd]),
            Job::Bones => ("bone_vertex", Some("mark_fragment"), &[camera, crowd]),
            Job::Caption => ("caption_vertex", Some("caption_fragment"), &[camera, caption]),
        };
        let label = format!("{job:?}");
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some(&label),
            bind_group_layouts: &groups.iter().copied().map(Some).collect::<Vec<_>>(),
            immediate_size: 0,
        });
        let constants = job.constants();
        let (module, constants) = if job == Job::Caption {
            (&self.caption, &[][..])
        } else {
            (&self.scene, &constants[..])
        };
        let options = wgpu::PipelineCompilationOptions { constants, ..Default::default() };
        let color = [Some(wgpu::ColorTargetState { blend: job.blend(), ..self.format.into() })];
        let (targets, count) =
            if job.casts_shadow() { (&[][..], 1) } else { (&color[..], targets::SAMPLES) };

        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&label),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex),
                compilation_options: options.clone(),
                buffers: &[],
            },
            primitive: job.primitive(),
            depth_stencil: Some(job.depth()),
            multisample: wgpu::MultisampleState { count, ..Default::default() },
            fragment: fragment.map(|name| wgpu::FragmentState {
                module,
                entry_point: Some(name),
                compilation_options: options,
                targets,
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

impl Job {
    fn casts_shadow(self) -> bool {
        matches!(self, Self::Shadow | Self::CutoutShadow(_))
    }

    fn constants(self) -> [(&'static str, f64); 4] {
        let needs = match self {
            Self::CutoutShadow(needs) | Self::Solid(needs, _) | Self::Translucent(needs, _) => {
                needs
            }
            _ => Needs::default(),
        };
        [
            ("TEXTURED", needs.textured.into()),
            ("NORMAL_MAPPED", needs.normal_mapped.into()),
            ("CLIPPED", needs.clipped.into()),
            ("TRANSLUCENT", matches!(self, Self::Translucent(..)).into()),
        ]
    }

    /// Both faces cast shadows, so that a sheet with its back to the sun still has one.
    fn primitive(self) -> wgpu::PrimitiveState {
        let topology = match self {
            Self::Bounds => PrimitiveTopology::LineList,
            Self::Caption => PrimitiveTopology::TriangleStrip,
            _ => PrimitiveTopology::TriangleList,
        };
        let one_sided =
            matches!(self, Self::Solid(_, Sides::Front) | Self::Translucent(_, Sides::Front));
        let cull_mode = one_sided.then_some(wgpu::Face::Back);
        wgpu::PrimitiveState { topology, cull_mode, ..Default::default() }
    }

    fn depth(self) -> wgpu::DepthStencilState {
        let (writes, compare) = match self {
            Self::Shadow | Self::CutoutShadow(_) => (true, CompareFunction::Less),
            Self::Solid(..) => (true, CompareFunction::Greater),
            Self::Backdrop | Self::Translucent(..) | Self::Bounds => {
                (false, CompareFunction::GreaterEqual)
            }
            Self::Bones | Self::Caption => (false, CompareFunction::Always),
        };
        let (format, slope_scale) =
            if self.casts_shadow() { (shadows::FORMAT, 1.5) } else { (targets::DEPTH_FORMAT, 0.0) };
        wgpu::DepthStencilState {
            format,
            depth_write_enabled: Some(writes),
            depth_compare: Some(compare),
            stencil: Default::default(),
            bias: wgpu::DepthBiasState { slope_scale, ..Default::default() },
        }
    }

    fn blend(self) -> Option<wgpu::BlendState> {
        matches!(self, Self::Translucent(..) | Self::Caption)
            .then_some(wgpu::BlendState::ALPHA_BLENDING)
    }
}
