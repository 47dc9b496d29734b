//! Visual Studio's compiled mesh object: a list of meshes, each with its own materials, buffers,
//! bones and clips.

mod mesh;
mod skeleton;

use glam::{Affine2, Vec3};
use throng_rig::Model;
use throng_rig::model::{Material, MaterialId, SkinWeights, Texture};

use self::mesh::Buffers;
use self::skeleton::Skeletons;
use crate::common::binary::Reader;
use crate::common::direct3d::reuse::Allowance;
use crate::common::direct3d::{self, Phong};
use crate::common::{Context, Result};
use crate::{Location, Warning};

const LEAST_MESH_BYTES: usize = 65;
const LEAST_MATERIAL_BYTES: usize = 172;

pub(crate) fn read(bytes: &[u8], cx: &mut Context) -> Result<Model> {
    let mut reader = Reader::new(bytes);
    read_meshes(&mut reader, &mut Allowance::for_file(bytes), cx)
        .map_err(|fault| fault.at(Location::Offset(reader.offset())))
}

fn read_meshes(reader: &mut Reader, allowance: &mut Allowance, cx: &mut Context) -> Result<Model> {
    let count = reader.count(LEAST_MESH_BYTES, "meshes")?;
    if count == 0 {
        return Err(reader.malformed("at least one mesh", count));
    }
    let mut model = Model::new();
    let mut skeletons = Skeletons::default();
    for _ in 0..count {
        let name = read_name(reader)?;
        let materials: Vec<MaterialId> = (0..reader.count(LEAST_MATERIAL_BYTES, "materials")?)
            .map(|_| Ok(model.add_material(read_material(reader, cx)?)))
            .collect::<Result<_>>()?;
        let has_bones = reader.u8("whether there are bones")? != 0;
        let buffers = Buffers::read(reader, cx)?;
        reader.bytes(40, "the extents of a mesh")?;

        let mut mesh = buffers.to_mesh(name, &materials, allowance, cx)?;
        if has_bones && let Some(skin) = skeletons.read(reader, &mut model, cx)? {
            let influences = buffers.influences(model.skins[skin.index()].joints.len())?;
            mesh.skinning = influences.map(|influences| SkinWeights::new(skin, 4, influences));
        }
        if !mesh.indices.is_empty() {
            model.add_mesh(mesh);
        }
    }
    if reader.remaining() > 0 {
        cx.warn(Warning::ignored(format!("{} bytes after the last mesh", reader.remaining())));
    }
    Ok(model)
}

/// UTF-16, after its length. That usually counts a closing zero.
fn read_name(reader: &mut Reader) -> Result<String> {
    let length = reader.count(2, "characters")?;
    let units = reader.bytes(2 * length, "a name")?.as_chunks().0.iter();
    let units = units.map(|&unit| u16::from_le_bytes(unit)).take_while(|&unit| unit != 0);
    Ok(String::from_utf16_lossy(&units.collect::<Vec<_>>()))
}

fn read_material(reader: &mut Reader, cx: &mut Context) -> Result<Material> {
    let rgb = |reader: &mut Reader| reader.f32s::<4>("a colour").map(|c| Vec3::from_slice(&c));
    let name = read_name(reader)?;
    reader.bytes(16, "an ambient colour")?;
    let phong = Phong {
        diffuse: reader.f32s("a colour")?.into(),
        specular: rgb(reader)?,
        power: reader.f32("a specular power")?,
        emissive: rgb(reader)?,
    };
    // Visual Studio flips v with this.
    let uv = direct3d::matrix(reader.f32s("an element of the texture transform")?);
    let columns = [uv.x_axis, uv.y_axis, uv.w_axis].map(|axis| axis.truncate().to_array());
    let uv_to_image = Affine2::from_cols_array_2d(&columns);

    let _pixel_shader = read_name(reader)?;
    let slots = (0..8).map(|_| read_name(reader)).collect::<Result<Vec<_>>>()?;
    let mut texture = |slot: usize| {
        let mut texture = Texture::new(cx.image_file(&slots[slot])?);
        texture.uv_to_image = uv_to_image;
        Some(texture)
    };
    // The shader decides what a slot is for. These are the ones that DirectXTK assumes.
    let mut material = phong.material(name, texture(0));
    material.normal_texture = texture(2);
    Ok(material)
}
