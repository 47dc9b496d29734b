//! The material records of both versions.

use glam::{Vec3, Vec4};
use throng_rig::model::{Material, Texture};

use super::{NAME_BYTES, Version, read_string};
use crate::common::binary::Reader;
use crate::common::direct3d::{Phong, set_opacity};
use crate::common::{Context, Result};

const PATH_BYTES: usize = 260;

pub(super) fn read(reader: &mut Reader, version: Version, cx: &mut Context) -> Result<Material> {
    let name = read_string(reader, NAME_BYTES, cx)?;
    reader.bytes(PATH_BYTES, "the path of an effect, or of a roughness map")?;
    let color_texture = read_texture(reader, cx)?;
    let normal_texture = read_texture(reader, cx)?;
    reader.bytes(PATH_BYTES, "the path of a specular or emissive map")?;

    let mut material = match version {
        Version::Phong => read_phong(reader)?.material(name, color_texture),
        Version::Pbr => {
            let mut material = Material::new(name, Vec4::ONE);
            material.base_color_texture = color_texture;
            set_opacity(&mut material, reader.f32("an alpha")?);
            material
        }
    };
    material.normal_texture = normal_texture;
    Ok(material)
}

fn read_texture(reader: &mut Reader, cx: &mut Context) -> Result<Option<Texture>> {
    let path = read_string(reader, PATH_BYTES, cx)?;
    Ok(cx.image_file(&path).map(Texture::new))
}

fn read_phong(reader: &mut Reader) -> Result<Phong> {
    let mut color = || reader.f32s("a colour").map(Vec4::from);
    let (diffuse, ambient, specular, emissive) = (color()?, color()?, color()?, color()?);
    let power = reader.f32("a specular power")?;
    // Exporters that write textures alone leave the colours at zero.
    if diffuse == Vec4::ZERO && ambient == Vec4::ZERO {
        return Ok(Phong { diffuse: Vec4::ONE, specular: Vec3::ZERO, power, emissive: Vec3::ZERO });
    }
    Ok(Phong { diffuse, specular: specular.truncate(), power, emissive: emissive.truncate() })
}
