//! `Material` objects.

use throng_rig::model::{Material, Texture};

use super::parser::{Child, Parser};
use crate::common::Result;
use crate::common::direct3d::Phong;

/// The file names of a material's textures. The first of each kind counts.
#[derive(Default)]
struct Maps {
    color: Option<String>,
    normal: Option<String>,
}

pub(super) fn read(parser: &mut Parser, name: &str) -> Result<Material> {
    let phong = Phong {
        diffuse: parser.floats("a face colour")?.into(),
        power: parser.real("a specular power")? as f32,
        specular: parser.floats("a specular colour")?.into(),
        emissive: parser.floats("an emissive colour")?.into(),
    };
    let (mut maps, mut effect) = (Maps::default(), Maps::default());
    while let Some(child) = parser.child()? {
        let Child::Object(template, _) = child else { continue };
        match template.as_str() {
            "texturefilename" => read_file_name(parser, &mut maps.color)?,
            "normalmapfilename" => read_file_name(parser, &mut maps.normal)?,
            "effectinstance" => read_effect(parser, &mut effect)?,
            _ => parser.skip()?,
        }
    }
    let mut texture = |name: Option<String>| parser.cx.image_file(&name?).map(Texture::new);
    let mut material = phong.material(name, texture(maps.color.or(effect.color)));
    material.normal_texture = texture(maps.normal.or(effect.normal));
    Ok(material)
}

fn read_file_name(parser: &mut Parser, map: &mut Option<String>) -> Result<()> {
    let name = parser.string("a file name")?;
    if map.is_none() && !name.is_empty() {
        // Some exporters escape their backslashes, and some do not.
        *map = Some(name.replace(r"\\", r"\"));
    }
    parser.finish()
}

/// Each effect names its own parameters, so only the customary names tell what a texture is for.
fn read_effect(parser: &mut Parser, maps: &mut Maps) -> Result<()> {
    parser.string("the file name of an effect")?;
    while let Some(child) = parser.child()? {
        match child {
            Child::Object(template, _) if template == "effectparamstring" => {
                let parameter = parser.string("the name of a parameter")?.to_ascii_lowercase();
                if parameter.contains("normal") {
                    read_file_name(parser, &mut maps.normal)?;
                } else if parameter.contains("diffuse") || parameter.starts_with("texture0") {
                    read_file_name(parser, &mut maps.color)?;
                } else {
                    parser.skip()?;
                }
            }
            Child::Object(..) => parser.skip()?,
            Child::Reference(_) => {}
        }
    }
    Ok(())
}
