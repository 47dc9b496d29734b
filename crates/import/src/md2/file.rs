//! The tables of an MD2 file, checked, and turned to Y up with counter-clockwise faces.

use glam::{Vec2, Vec3};

use crate::Limit;
use crate::common::binary::Reader;
use crate::common::{Context, Fault, Result, quoted};

const VERSION: u32 = 8;
const SKIN_NAME_BYTES: usize = 64;
const FRAME_NAME_BYTES: usize = 16;
/// A scale, an origin and a name.
const FRAME_HEADER_BYTES: usize = 24 + FRAME_NAME_BYTES;

pub(super) struct File {
    pub(super) skins: Vec<String>,
    /// Empty if the model is not mapped.
    pub(super) uvs: Vec<Vec2>,
    pub(super) triangles: Vec<[Corner; 3]>,
    /// At least one.
    pub(super) frames: Vec<Frame>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Corner {
    /// A position in [`Frame::points`].
    pub(super) point: usize,
    /// A position in [`File::uvs`], if there are any.
    pub(super) uv: usize,
}

pub(super) struct Frame {
    pub(super) name: String,
    pub(super) points: Vec<Vec3>,
}

impl File {
    pub(super) fn parse(bytes: &[u8], cx: &mut Context) -> Result<Self> {
        let start = Reader::new(bytes);
        let mut header = start.clone();
        let magic = header.bytes(4, "the magic number IDP2")?;
        if magic != b"IDP2" {
            let found = quoted(&String::from_utf8_lossy(magic));
            return Err(start.malformed("the magic number IDP2", found));
        }
        let version = header.u32("a version")?;
        if version != VERSION {
            return Err(Fault::unsupported(format!("MD2 version {version}"), "save version 8"));
        }
        let skin_size = [header.u32("a skin width")?, header.u32("a skin height")?];
        let frame_bytes = header.u32("a frame size")? as usize;
        let skins = header.u32("a skin count")?;
        let points = header.u32("a vertex count")? as usize;
        let uvs = header.u32("a texture coordinate count")?;
        let triangles = header.u32("a triangle count")?;
        header.u32("a count of OpenGL commands")?;
        let frames = header.u32("a frame count")?;
        if frames == 0 {
            return Err(header.malformed("at least one frame", "none"));
        }
        if frame_bytes < points.saturating_mul(4).saturating_add(FRAME_HEADER_BYTES) {
            let expected = format!("a frame size that holds {points} vertices");
            return Err(header.malformed(expected, format!("{frame_bytes} bytes")));
        }
        cx.claim(Limit::Triangles, triangles as usize)?;
        cx.claim(Limit::Keys, (frames as usize).saturating_mul(3))?;

        let skins = table(&mut header, skins, SKIN_NAME_BYTES, "skins", |reader| {
            name(reader, SKIN_NAME_BYTES, cx)
        })?;
        let skin_size = Vec2::from(skin_size.map(|side| side.max(1) as f32));
        let uvs = table(&mut header, uvs, 4, "texture coordinates", |reader| {
            let mut texel = || reader.array("a texel").map(i16::from_le_bytes).map(f32::from);
            // The game samples the middle of the texel.
            Ok((Vec2::new(texel()?, texel()?) + 0.5) / skin_size)
        })?;
        let triangles = table(&mut header, triangles, 12, "triangles", |reader| {
            triangle(reader, points, uvs.len())
        })?;
        let frames =
            table(&mut header, frames, frame_bytes, "frames", |reader| frame(reader, points, cx))?;
        Ok(Self { skins, uvs, triangles, frames })
    }
}

/// Reads the records that the header's next offset leads to.
fn table<T>(
    header: &mut Reader,
    count: u32,
    record_bytes: usize,
    what: &str,
    mut read: impl FnMut(&mut Reader) -> Result<T>,
) -> Result<Vec<T>> {
    let offset = header.u32("the offset of a table")?;
    if count == 0 {
        return Ok(Vec::new());
    }
    let mut records = header.at(offset.into(), what)?;
    let count = records.fits(count.into(), record_bytes, what)?;
    let record = |_| {
        let record = read(&mut records.clone())?;
        records.bytes(record_bytes, what)?;
        Ok(record)
    };
    (0..count).map(record).collect()
}

/// Whatever follows a name's terminator is left over from the exporter's memory.
fn name(reader: &mut Reader, length: usize, cx: &mut Context) -> Result<String> {
    let field = reader.bytes(length, "a name")?;
    Ok(cx.text(field.split(|&byte| byte == 0).next().unwrap_or(field)).into_owned())
}

fn triangle(reader: &mut Reader, points: usize, uvs: usize) -> Result<[Corner; 3]> {
    let mut index = |what: &str, count: usize| {
        let start = reader.clone();
        let index = usize::from(reader.u16(what)?);
        if index < count {
            return Ok(index);
        }
        Err(start.malformed(format_args!("{what} below {count}"), index))
    };
    let mut corners = [Corner::default(); 3];
    for corner in &mut corners {
        corner.point = index("a vertex index", points)?;
    }
    for corner in corners.iter_mut().filter(|_| uvs > 0) {
        corner.uv = index("a texture coordinate index", uvs)?;
    }
    corners.reverse();
    Ok(corners)
}

fn frame(reader: &mut Reader, points: usize, cx: &mut Context) -> Result<Frame> {
    let scale = Vec3::from(reader.f32s("a frame's scale")?);
    let origin = Vec3::from(reader.f32s("a frame's origin")?);
    let name = name(reader, FRAME_NAME_BYTES, cx)?;
    let point = |&[x, y, z, _normal]: &[u8; 4]| {
        let Vec3 { x, y, z } = Vec3::from([x, y, z].map(f32::from)) * scale + origin;
        Vec3::new(x, z, -y)
    };
    let points = reader.bytes(4 * points, "a frame's vertices")?.as_chunks().0;
    Ok(Frame { name, points: points.iter().map(point).collect() })
}
