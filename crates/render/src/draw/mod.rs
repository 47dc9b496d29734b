//! One frame: pose and cull, draw the sun's shadow maps, then draw the picture.

mod caption;
mod globals;
mod materials;
mod mipmaps;
mod pipelines;
mod resources;
mod shadows;
mod targets;

use std::fmt;

use glam::{Mat4, Vec3};
use throng::{Crowd, Culling, GpuCrowd, GpuOptions, View, ViewId};
use wgpu::BindingResource::{Sampler, TextureView};

use self::caption::Caption;
use self::globals::Globals;
use self::materials::Materials;
use self::pipelines::{Job, Layouts, Pipelines};
use self::resources::UNIFORM;
use self::shadows::{CASCADES, ShadowMaps};
use self::targets::Samples;
use crate::{Detail, Gpu, Picture, RenderError, Scene};

const VIEW_GROUP: u32 = 0;
const CROWD_GROUP: u32 = 1;
const CAPTION_GROUP: u32 = 1;
const MATERIAL_GROUP: u32 = 2;

/// Draws crowds. It finds their rigs and materials by itself, and keeps them until they are gone.
pub struct Renderer {
    gpu: Gpu,
    crowd: GpuCrowd,
    camera: Viewpoint,
    cascades: [Viewpoint; CASCADES],
    globals: wgpu::Buffer,
    shadow_maps: ShadowMaps,
    materials: Materials,
    caption: Caption,
    pipelines: Pipelines,
    /// Kept from the last frame, in case the next is the same size.
    samples: Option<Samples>,
}

impl Renderer {
    /// A renderer that makes [`Picture`]s.
    pub fn new(gpu: &Gpu) -> Result<Self, RenderError> {
        Self::with_format(gpu, targets::PICTURE_FORMAT)
    }

    /// Poses `crowd` at its clock, draws it `[width, height]` pixels large, and waits for that.
    pub fn render(
        &mut self,
        crowd: &mut Crowd,
        scene: &Scene,
        size: [u32; 2],
    ) -> Result<Picture, RenderError> {
        RenderError::check_size(size, self.gpu.device().limits().max_texture_dimension_2d)?;
        let canvas = targets::canvas(self.gpu.device(), size);
        self.draw(crowd, scene, &canvas)?;
        targets::read(&self.gpu, &canvas)
    }

    pub(crate) fn with_format(gpu: &Gpu, format: wgpu::TextureFormat) -> Result<Self, RenderError> {
        let device = gpu.device();
        let crowd = GpuCrowd::new(gpu.adapter(), device, &GpuOptions::default())?;
        let (materials, caption) = (Materials::new(device), Caption::new(device));
        let comparison = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Comparison);
        let lit = [UNIFORM, UNIFORM, ShadowMaps::BINDING, comparison];
        let layouts = Layouts {
            camera: resources::layout(device, "camera", &lit),
            cascade: resources::layout(device, "cascade", &[UNIFORM]),
            crowd: crowd.bind_group_layout().clone(),
            material: materials.layout.clone(),
            caption: caption.layout.clone(),
        };
        let globals = resources::uniform::<Globals>(device, "globals");
        let shadow_maps = ShadowMaps::new(device);
        let camera = Viewpoint::new(device, |matrix| {
            let (maps, sampler) = (TextureView(&shadow_maps.array), Sampler(&shadow_maps.sampler));
            let bindings = [matrix.as_entire_binding(), globals.as_entire_binding(), maps, sampler];
            resources::group(device, "camera", &layouts.camera, bindings)
        });
        let cascades = std::array::from_fn(|_| {
            Viewpoint::new(device, |matrix| {
                resources::group(device, "cascade", &layouts.cascade, [matrix.as_entire_binding()])
            })
        });
        let pipelines = Pipelines::new(device, format, layouts);
        gpu.check()?;
        Ok(Self {
            gpu: gpu.clone(),
            crowd,
            camera,
            cascades,
            globals,
            shadow_maps,
            materials,
            caption,
            pipelines,
            samples: None,
        })
    }

    /// Submits a frame that ends on `target`.
    pub(crate) fn draw(
        &mut self,
        crowd: &mut Crowd,
        scene: &Scene,
        target: &wgpu::Texture,
    ) -> Result<(), RenderError> {
        scene.check()?;
        let size = targets::size_of(target);
        self.aim(scene, size)?;
        self.materials.follow(&self.gpu, crowd, &scene.tinted);
        self.caption.set(&self.gpu, &scene.caption, size);
        let samples = self.samples.take().filter(|samples| samples.fit(target));
        let samples = samples.unwrap_or_else(|| Samples::new(self.gpu.device(), target));

        let mut encoder = self.gpu.device().create_command_encoder(&Default::default());
        self.crowd.prepare(crowd, self.gpu.queue(), &mut encoder)?;
        self.crowd.record(&mut encoder);
        self.draw_shadows(&mut encoder)?;
        self.draw_picture(&mut samples.begin(&mut encoder, target), crowd, scene)?;
        self.gpu.queue().submit([encoder.finish()]);
        self.samples = Some(samples);
        self.gpu.check()
    }

    /// Tells the shaders and the culling where the camera and the sun are.
    fn aim(&mut self, scene: &Scene, size: [u32; 2]) -> Result<(), RenderError> {
        let (queue, crowd) = (self.gpu.queue(), &mut self.crowd);
        let cascades = shadows::cascades(scene, size);
        resources::write(queue, &self.globals, &Globals::new(scene, size, &cascades));
        self.camera.aim(queue, crowd, scene, scene.camera.relative_to_clip(size), size[1])?;
        for (viewpoint, cascade) in self.cascades.iter_mut().zip(cascades) {
            if scene.sun.color != Vec3::ZERO {
                viewpoint.aim(queue, crowd, scene, cascade.relative_to_clip, shadows::SIZE)?;
            } else if let Some(view) = viewpoint.view.take() {
                crowd.remove_view(view)?;
            }
        }
        Ok(())
    }

    fn draw_shadows(&mut self, encoder: &mut wgpu::CommandEncoder) -> Result<(), RenderError> {
        for (cascade, map) in self.cascades.iter().zip(&self.shadow_maps.layers) {
            let Some(view) = cascade.view else { continue };
            let pass = &mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                label: Some("shadow map"),
                depth_stencil_attachment: Some(targets::cleared(map, 1.0, wgpu::StoreOp::Store)),
                ..Default::default()
            });
            pass.set_bind_group(VIEW_GROUP, &cascade.group, &[]);
            for draw in self.crowd.draws(view)? {
                let material = self.materials.of(&draw);
                let needs = material.needs;
                let job = if needs.clipped { Job::CutoutShadow(needs) } else { Job::Shadow };
                self.pipelines.set(pass, job);
                pass.set_bind_group(MATERIAL_GROUP, &material.group, &[]);
                draw.record(pass, CROWD_GROUP);
            }
        }
        Ok(())
    }

    fn draw_picture(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        crowd: &Crowd,
        scene: &Scene,
    ) -> Result<(), RenderError> {
        let Some(view) = self.camera.view else { return Ok(()) };
        pass.set_bind_group(VIEW_GROUP, &self.camera.group, &[]);
        let draws = self.crowd.draws(view)?.map(|draw| (draw, self.materials.of(&draw)));
        for (draw, material) in draws.clone() {
            self.pipelines.set(pass, Job::Solid(material.needs, draw.sides()));
            pass.set_bind_group(MATERIAL_GROUP, &material.group, &[]);
            draw.record(pass, CROWD_GROUP);
        }
        self.pipelines.set(pass, Job::Backdrop);
        pass.draw(0..3, 0..1);
        for (draw, material) in draws.filter(|(_, material)| material.blended) {
            self.pipelines.set(pass, Job::Translucent(material.needs, draw.sides()));
            pass.set_bind_group(MATERIAL_GROUP, &material.group, &[]);
            draw.record(pass, CROWD_GROUP);
        }

        for batch in self.crowd.batches(view)? {
            let joints = crowd.rig(batch.rig()).map_or(0, |rig| rig.joints().len() as u32);
            for (shown, job, vertices) in
                [(scene.bounds, Job::Bounds, 24), (scene.skeletons, Job::Bones, 3 * joints)]
            {
                if shown {
                    self.pipelines.set(pass, job);
                    let instances = batch.bind(pass, CROWD_GROUP);
                    pass.draw(0..vertices, instances);
                }
            }
        }
        if let Some(caption) = &self.caption.group {
            self.pipelines.set(pass, Job::Caption);
            pass.set_bind_group(CAPTION_GROUP, caption, &[]);
            pass.draw(0..4, 0..1);
        }
        Ok(())
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Renderer").field("gpu", &self.gpu.name()).finish_non_exhaustive()
    }
}

/// The camera or a cascade, as both the crowd and the shaders know it.
struct Viewpoint {
    /// `None` until aimed.
    view: Option<ViewId>,
    matrix: wgpu::Buffer,
    group: wgpu::BindGroup,
}

impl Viewpoint {
    fn new(device: &wgpu::Device, group: impl FnOnce(&wgpu::Buffer) -> wgpu::BindGroup) -> Self {
        let matrix = resources::uniform::<Mat4>(device, "view");
        Self { view: None, group: group(&matrix), matrix }
    }

    /// `height` is in pixels.
    fn aim(
        &mut self,
        queue: &wgpu::Queue,
        crowd: &mut GpuCrowd,
        scene: &Scene,
        relative_to_clip: Mat4,
        height: u32,
    ) -> Result<(), RenderError> {
        resources::write(queue, &self.matrix, &relative_to_clip);
        let view = View::new(relative_to_clip).with_origin(scene.camera.eye());
        let view = match scene.detail {
            Detail::Full => view.with_culling(Culling::Off),
            Detail::Within(pixels) if pixels > 0.0 => view.with_lod(height).with_lod_error(pixels),
            Detail::Within(_) => view,
        };
        match self.view {
            Some(id) => crowd.set_view(id, &view)?,
            None => self.view = Some(crowd.add_view(&view)?),
        }
        Ok(())
    }
}
