//! DirectX .x. Text, binary and compressed files all become one stream of tokens, which is read
//! into a [`Scene`] whose objects name each other, and those names are then resolved.

mod animation;
mod binary;
mod inflate;
mod material;
mod mesh;
mod parser;
mod scene;
mod surface;
mod text;
mod vertex_data;

use glam::{Affine3A, Vec3};
use throng_rig::Model;

use self::binary::{BinaryLexer, FloatSize};
use self::parser::{Lexer, Parser};
use self::scene::Scene;
use self::text::TextLexer;
use crate::Location;
use crate::common::{Context, Fault, Result, quoted};

/// `xof `, then four characters each for the version, the encoding and the size of a float.
const HEADER_BYTES: usize = 16;

/// From the file's left-handed space to ours.
const MIRROR: Vec3 = Vec3::new(1.0, 1.0, -1.0);

pub(crate) fn read(bytes: &[u8], cx: &mut Context) -> Result<Model> {
    match bytes.get(8..12).filter(|_| bytes.starts_with(b"xof ")) {
        Some(b"bin ") => read_binary(bytes, cx),
        Some(b"bzip") => read_binary(&inflate::expand(bytes, cx)?, cx),
        Some(b"tzip") => read_text(&inflate::expand(bytes, cx)?, cx),
        _ => read_text(bytes, cx),
    }
}

fn read_binary(bytes: &[u8], cx: &mut Context) -> Result<Model> {
    let floats = match &bytes[12..bytes.len().min(HEADER_BYTES)] {
        b"0032" => FloatSize::Single,
        b"0064" => FloatSize::Double,
        other => {
            let found = quoted(&String::from_utf8_lossy(other));
            let fault = Fault::malformed("a float size of `0032` or `0064`", found);
            return Err(fault.at(Location::Offset(12)));
        }
    };
    read_objects(Lexer::Binary(BinaryLexer::new(bytes, floats)?), cx)
}

fn read_text(bytes: &[u8], cx: &mut Context) -> Result<Model> {
    let text = cx.text(bytes);
    read_objects(Lexer::Text(TextLexer::new(&text)?), cx)
        .map_err(|fault| text::blame_decimal_commas(&text).unwrap_or(fault))
}

fn read_objects(lexer: Lexer, cx: &mut Context) -> Result<Model> {
    let parser = &mut Parser::new(lexer, cx);
    // Whatever does not say where it went wrong did so at the token that was read last.
    let model = Scene::read(parser).and_then(|scene| scene.into_model(parser));
    model.map_err(|fault| fault.at(parser.locate(parser.bookmark())))
}

/// The same transform between mirrored spaces.
fn mirrored(matrix: Affine3A) -> Affine3A {
    let mirror = Affine3A::from_scale(MIRROR);
    mirror * matrix * mirror
}
