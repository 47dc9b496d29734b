//! The sun's cascaded shadow maps.

use glam::camera::rh::proj::directx::orthographic;
use glam::camera::rh::view::look_to_quat;
use glam::{Mat4, Vec3};

use super::resources::flat_texture;
use crate::Scene;

/// The depth at which each cascade ends, in distances from the eye to its target. The first holds
/// the target, so shadows are as fine as the view is close.
const ENDS: [f32; 3] = [1.4, 3.6, 12.0];
pub const CASCADES: usize = ENDS.len();
/// The side of a map, in texels.
pub const SIZE: u32 = 2048;
pub const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
/// How far towards the sun a cascade looks for what casts shadows on it, in its radii.
const CASTER_REACH: f32 = 4.0;

/// A square of the sun's view, around one slice of the camera's.
#[derive(Clone, Copy, Debug)]
pub struct Cascade {
    pub relative_to_clip: Mat4,
    /// The side of one texel in the world.
    pub texel: f32,
}

pub fn cascades(scene: &Scene, size: [u32; 2]) -> [Cascade; CASCADES] {
    let camera = &scene.camera;
    let sun = scene.sun.direction.normalize();
    let world_to_sun = look_to_quat(-sun, sun.any_orthonormal_vector());
    let eye = world_to_sun.as_dquat() * camera.eye().as_dvec3();
    let spread = camera.slopes(size).length();

    let mut near = 0.0;
    ENDS.map(|end| {
        // A sphere around the slice is the same size however the camera turns, and moving it by
        // whole texels keeps the edges of shadows from crawling.
        let far = end * camera.distance;
        let depth = (far.midpoint(near) * (1.0 + spread * spread)).min(far);
        near = far;
        let radius = (far - depth).hypot(far * spread);
        let texel = 2.0 * radius / SIZE as f32;
        let center = (world_to_sun * camera.rotation() * Vec3::NEG_Z * depth).as_dvec3();
        let center = ((eye + center) / f64::from(texel)).round() * f64::from(texel) - eye;

        let reach = CASTER_REACH * radius;
        let relative_to_clip = orthographic(-radius, radius, -radius, radius, -reach, reach)
            * Mat4::from_rotation_translation(world_to_sun, -center.as_vec3());
        Cascade { relative_to_clip, texel }
    })
}

pub struct ShadowMaps {
    /// To draw into.
    pub layers: [wgpu::TextureView; CASCADES],
    /// To read.
    pub array: wgpu::TextureView,
    pub sampler: wgpu::Sampler,
}

impl ShadowMaps {
    pub const BINDING: wgpu::BindingType = wgpu::BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Depth,
        view_dimension: wgpu::TextureViewDimension::D2Array,
        multisampled: false,
    };

    pub fn new(device: &wgpu::Device) -> Self {
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
        let mut descriptor = flat_texture("shadow maps", [SIZE; 2], FORMAT, usage);
        descriptor.size.depth_or_array_layers = CASCADES as u32;
        let texture = device.create_texture(&descriptor);
        let layer = |index| {
            texture.create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                base_array_layer: index as u32,
                array_layer_count: Some(1),
                ..Default::default()
            })
        };
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some("shadow maps"),
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            compare: Some(wgpu::CompareFunction::LessEqual),
            ..Default::default()
        });
        let array = texture.create_view(&Default::default());
        Self { layers: std::array::from_fn(layer), array, sampler }
    }
}
