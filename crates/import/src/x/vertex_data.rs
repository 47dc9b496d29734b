//! `DeclData` and `FVFData`: the attributes that have no template of their own, as raw words.

use super::parser::Parser;
use crate::common::direct3d::attributes::{Attributes, Stream};
use crate::common::direct3d::element::{Element, Encoding, Usage};
use crate::common::{Fault, Result};

const FVF_NORMAL: u32 = 0x10;
const FVF_POINT_SIZE: u32 = 0x20;
const FVF_DIFFUSE: u32 = 0x40;
const FVF_SPECULAR: u32 = 0x80;

pub(super) fn read_declared(parser: &mut Parser, attributes: &mut Attributes) -> Result<()> {
    let count = parser.count(4, "vertex elements")?;
    let layout = parser.list(count, |parser| {
        let encoding = Encoding::from_code(parser.integer("the type of a vertex element")?)?;
        parser.integer("a tessellation method")?;
        let usage = parser.integer("the usage of a vertex element")?;
        Ok((encoding, Usage::from_code(usage, parser.integer("a usage index")?)))
    })?;
    read_words(parser, &layout, attributes)
}

pub(super) fn read_flexible(parser: &mut Parser, attributes: &mut Attributes) -> Result<()> {
    let format = parser.integer("a flexible vertex format")?;
    // Positions are in the mesh itself, whatever the format's bits say of them.
    let optional = [
        (FVF_NORMAL, Encoding::floats(3), Usage::Normal),
        (FVF_POINT_SIZE, Encoding::floats(1), Usage::Other),
        (FVF_DIFFUSE, Encoding::COLOR, Usage::Color),
        (FVF_SPECULAR, Encoding::COLOR, Usage::Other),
    ];
    let present = optional.into_iter().filter(|(bit, ..)| format & bit != 0);
    let mut layout: Vec<_> = present.map(|(_, encoding, usage)| (encoding, usage)).collect();
    for set in 0..(format >> 8 & 0xf).min(8) {
        let floats = [2, 3, 4, 1][(format >> (16 + 2 * set) & 3) as usize];
        layout.push((Encoding::floats(floats), Usage::TexCoord));
    }
    read_words(parser, &layout, attributes)
}

fn read_words(
    parser: &mut Parser,
    layout: &[(Encoding, Usage)],
    attributes: &mut Attributes,
) -> Result<()> {
    let mut stride = 0;
    let place = |&(encoding, usage): &(Encoding, Usage)| {
        let offset = stride;
        stride += encoding.bytes();
        Element { offset, encoding, usage }
    };
    let elements = layout.iter().map(place).collect();

    let count = parser.count(1, "words of vertex data")?;
    let expected = attributes.positions.len().saturating_mul(stride / 4);
    if count != expected {
        return Err(Fault::malformed(format_args!("{expected} words of vertex data"), count));
    }
    let words = parser.list(count, |parser| parser.integer("a word").map(u32::to_le_bytes))?;
    if count > 0 {
        attributes.fill_from(&Stream::new(words.as_flattened(), stride, elements)?)?;
    }
    parser.finish()
}
