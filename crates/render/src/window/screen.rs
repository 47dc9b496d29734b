//! A window's surface, kept usable through resizing and loss.

use std::sync::Arc;

use throng::Crowd;
use wgpu::CurrentSurfaceTexture;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Window, WindowAttributes};

use crate::{Gpu, RenderError, Renderer, Scene};

pub struct Screen {
    renderer: Renderer,
    /// `None` once lost.
    surface: Option<wgpu::Surface<'static>>,
    config: wgpu::SurfaceConfiguration,
    /// Whether the surface has yet to be given `config`.
    stale: bool,
    gpu: Gpu,
    instance: wgpu::Instance,
    pub window: Arc<Window>,
}

impl Screen {
    pub fn new(
        events: &ActiveEventLoop,
        attributes: WindowAttributes,
    ) -> Result<Self, RenderError> {
        let window = Arc::new(events.create_window(attributes).map_err(refusal)?);
        let display = Box::new(events.owned_display_handle());
        let instance = wgpu::Instance::new(
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(display),
        );
        let surface = instance.create_surface(window.clone()).map_err(refusal)?;
        let gpu = Gpu::open_for(&instance, Some(&surface))?;

        let formats = surface.get_capabilities(gpu.adapter()).formats;
        let config = (surface.get_default_config(gpu.adapter(), 1, 1))
            .zip(formats.into_iter().find(wgpu::TextureFormat::has_srgb_suffix))
            .map(|(config, format)| wgpu::SurfaceConfiguration {
                format,
                present_mode: wgpu::PresentMode::AutoVsync,
                ..config
            })
            .ok_or_else(|| refusal("the surface has no sRGB format"))?;
        let renderer = Renderer::with_format(&gpu, config.format)?;
        Ok(Self { renderer, surface: Some(surface), config, stale: true, gpu, instance, window })
    }

    /// The texture to draw the next frame on, or `None` while there is none to be had.
    pub fn acquire(&mut self) -> Result<Option<wgpu::SurfaceTexture>, RenderError> {
        let longest = self.gpu.device().limits().max_texture_dimension_2d;
        let size = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(longest));
        if size.contains(&0) || self.window.is_minimized() == Some(true) {
            return Ok(None);
        }
        let surface = match &mut self.surface {
            Some(surface) => surface,
            lost => {
                lost.insert(self.instance.create_surface(self.window.clone()).map_err(refusal)?)
            }
        };
        if std::mem::take(&mut self.stale) || size != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size;
            surface.configure(self.gpu.device(), &self.config);
        }
        match surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) => return Ok(Some(frame)),
            CurrentSurfaceTexture::Suboptimal(frame) => {
                self.stale = true;
                return Ok(Some(frame));
            }
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => {}
            CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Validation => {
                self.stale = true
            }
            CurrentSurfaceTexture::Lost => (self.surface, self.stale) = (None, true),
        }
        self.gpu.check().map(|()| None)
    }

    pub fn show(
        &mut self,
        frame: wgpu::SurfaceTexture,
        crowd: &mut Crowd,
        scene: &Scene,
    ) -> Result<(), RenderError> {
        self.renderer.draw(crowd, scene, &frame.texture)?;
        self.window.pre_present_notify();
        self.gpu.queue().present(frame);
        Ok(())
    }
}

pub fn refusal(reason: impl ToString) -> RenderError {
    RenderError::Window(reason.to_string())
}
