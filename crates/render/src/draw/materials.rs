//! The materials of a crowd's rigs, on the GPU.

use std::collections::HashMap;

use encase::ShaderType;
use glam::{Affine2, Mat3, Vec3, Vec4};
use throng::model::{AlphaMode, Image, ImageId, Material, Texture, Wrap};
use throng::{Crowd, Draw, Rig, RigId};
use wgpu::BindingResource::{Sampler, TextureView};

use super::mipmaps::{self, Encoding};
use super::resources::{self, TEXTURE, UNIFORM};
use crate::{Gpu, Tinted};

/// The alpha from which a blended surface is drawn as solid, and so hides what is behind it in any
/// order, and the alpha from which it casts a shadow.
const BLEND_CUTOFFS: [f32; 2] = [0.99, 0.5];

/// What a material asks of its shader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Needs {
    pub textured: bool,
    pub normal_mapped: bool,
    pub clipped: bool,
}

pub struct GpuMaterial {
    pub group: wgpu::BindGroup,
    pub needs: Needs,
    pub blended: bool,
}

#[derive(ShaderType)]
struct UvTransform {
    u: Vec3,
    v: Vec3,
}

#[derive(ShaderType)]
pub struct MaterialUniform {
    base_color: Vec4,
    base_color_uv: UvTransform,
    normal_uv: UvTransform,
    fresnel: Vec3,
    roughness: f32,
    emissive: Vec3,
    metallic: f32,
    cutoff: f32,
    shadow_cutoff: f32,
    tinted: u32,
}

impl MaterialUniform {
    fn new(material: &Material, tinted: &Tinted) -> Self {
        let uv_transform = |texture: Option<Texture>| {
            let matrix = Mat3::from(texture.map_or(Affine2::IDENTITY, |map| map.uv_to_image));
            UvTransform { u: matrix.row(0), v: matrix.row(1) }
        };
        let [cutoff, shadow_cutoff] = match material.alpha {
            AlphaMode::Clip(cutoff) => [cutoff; 2],
            _ => BLEND_CUTOFFS,
        };
        Self {
            base_color: material.base_color,
            base_color_uv: uv_transform(material.base_color_texture),
            normal_uv: uv_transform(material.normal_texture),
            fresnel: material.fresnel.clamp(Vec3::ZERO, Vec3::ONE),
            roughness: material.roughness.clamp(0.0, 1.0),
            emissive: material.emissive,
            metallic: material.metallic.clamp(0.0, 1.0),
            cutoff,
            shadow_cutoff,
            tinted: tinted.includes(&material.name).into(),
        }
    }
}

pub struct Materials {
    pub layout: wgpu::BindGroupLayout,
    /// The default material, and then the rig's own.
    by_rig: HashMap<RigId, Vec<GpuMaterial>>,
    tinted: Tinted,
}

impl Materials {
    pub fn new(device: &wgpu::Device) -> Self {
        let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        let bindings = [UNIFORM, TEXTURE, sampler, TEXTURE, sampler];
        let layout = resources::layout(device, "material", &bindings);
        Self { layout, by_rig: HashMap::new(), tinted: Tinted::default() }
    }

    /// Uploads the materials of rigs that are new, and frees those of rigs that are gone.
    pub fn follow(&mut self, gpu: &Gpu, crowd: &Crowd, tinted: &Tinted) {
        self.by_rig.retain(|&rig, _| crowd.rig(rig).is_ok() && self.tinted == *tinted);
        self.tinted.clone_from(tinted);
        for (id, rig) in crowd.rigs() {
            self.by_rig.entry(id).or_insert_with(|| {
                let (images, samplers) = Default::default();
                let mut upload = Upload { gpu, rig, images, samplers };
                ([Material::default()].iter().chain(rig.materials()))
                    .map(|material| upload.material(material, tinted, &self.layout))
                    .collect()
            });
        }
    }

    pub fn of(&self, draw: &Draw<'_>) -> &GpuMaterial {
        &self.by_rig[&draw.rig()][draw.material().map_or(0, |material| material.index() + 1)]
    }
}

/// What the materials of one rig share.
struct Upload<'a> {
    gpu: &'a Gpu,
    rig: &'a Rig,
    images: HashMap<(Option<ImageId>, Encoding), wgpu::TextureView>,
    samplers: HashMap<[Wrap; 2], wgpu::Sampler>,
}

impl Upload<'_> {
    fn material(
        &mut self,
        material: &Material,
        tinted: &Tinted,
        layout: &wgpu::BindGroupLayout,
    ) -> GpuMaterial {
        let buffer = resources::uniform::<MaterialUniform>(self.gpu.device(), "material");
        resources::write(self.gpu.queue(), &buffer, &MaterialUniform::new(material, tinted));
        let (color, color_sampler) = self.texture(material.base_color_texture, Encoding::Srgb);
        let (normal, normal_sampler) = self.texture(material.normal_texture, Encoding::Linear);
        let bindings = [
            buffer.as_entire_binding(),
            TextureView(&color),
            Sampler(&color_sampler),
            TextureView(&normal),
            Sampler(&normal_sampler),
        ];
        GpuMaterial {
            group: resources::group(self.gpu.device(), "material", layout, bindings),
            needs: Needs {
                textured: material.base_color_texture.is_some(),
                normal_mapped: material.normal_texture.is_some(),
                clipped: material.alpha != AlphaMode::Opaque,
            },
            blended: material.alpha == AlphaMode::Blend,
        }
    }

    /// A missing texture gets one pixel, which is bound and never read.
    fn texture(
        &mut self,
        texture: Option<Texture>,
        encoding: Encoding,
    ) -> (wgpu::TextureView, wgpu::Sampler) {
        let image = texture.map(|texture| texture.image);
        let view = self.images.entry((image, encoding)).or_insert_with(|| {
            let blank = Image::new("", 1, 1, vec![u8::MAX; 4]);
            let image = image.map_or(&blank, |image| &self.rig.images()[image.index()]);
            mipmaps::upload(self.gpu, image, encoding)
        });
        let wrap = texture.map_or([Wrap::Repeat; 2], |texture| texture.wrap);
        let sampler = self.samplers.entry(wrap).or_insert_with(|| sampler(self.gpu, wrap));
        (view.clone(), sampler.clone())
    }
}

fn sampler(gpu: &Gpu, wrap: [Wrap; 2]) -> wgpu::Sampler {
    let [address_mode_u, address_mode_v] = wrap.map(|wrap| match wrap {
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
        _ => wgpu::AddressMode::Repeat,
    });
    // Anisotropic filtering is all but free in hardware, and very dear in software.
    let software = gpu.adapter().get_info().device_type == wgpu::DeviceType::Cpu;
    gpu.device().create_sampler(&wgpu::SamplerDescriptor {
        label: Some("material"),
        address_mode_u,
        address_mode_v,
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        anisotropy_clamp: if software { 1 } else { 8 },
        ..Default::default()
    })
}
