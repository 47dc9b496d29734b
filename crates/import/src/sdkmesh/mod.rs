//! The DirectX SDK's mesh format: a header, and tables of fixed-size records that it points to.

mod animation;
mod buffers;
mod material;
mod mesh;

use throng_rig::Model;
use throng_rig::model::{Joint, JointId};

pub(crate) use self::animation::read as read_animation;
use crate::common::binary::Reader;
use crate::common::direct3d::{self, reuse::Allowance};
use crate::common::geometry::parents_first;
use crate::common::{Context, Fault, Result, quoted};
use crate::{Limit, Location};

/// An index that names nothing.
const NONE: u32 = u32::MAX;
const NAME_BYTES: usize = 100;

/// The versions differ in their materials alone.
#[derive(Clone, Copy)]
enum Version {
    Phong,
    Pbr,
}

/// Records that lie within the file.
struct Table<'a> {
    start: Reader<'a>,
    count: usize,
    record_bytes: usize,
}

impl<'a> Table<'a> {
    /// Reads a table's offset. An empty table's may be anything.
    fn read(reader: &mut Reader<'a>, count: u64, record_bytes: usize, items: &str) -> Result<Self> {
        let field = reader.clone();
        let offset = reader.u64("an offset")?;
        let start = field.at(if count == 0 { 0 } else { offset }, items)?;
        Ok(Self { count: start.fits(count, record_bytes, items)?, start, record_bytes })
    }

    fn record(&self, index: usize) -> Result<Reader<'a>> {
        self.start.at((self.start.offset() + index * self.record_bytes) as u64, "a record")
    }

    fn records(&self) -> impl Iterator<Item = Result<Reader<'a>>> {
        (0..self.count).map(|index| self.record(index))
    }

    /// The record whose index is next in `reader`.
    fn follow(&self, reader: &mut Reader, what: &str) -> Result<Reader<'a>> {
        self.record(reader.index(self.count, what)?)
    }

    fn bytes(&self) -> usize {
        self.count * self.record_bytes
    }
}

struct Tables<'a> {
    vertex_buffers: Table<'a>,
    index_buffers: Table<'a>,
    meshes: Table<'a>,
    subsets: Table<'a>,
    frames: Table<'a>,
    materials: Table<'a>,
}

impl<'a> Tables<'a> {
    /// Reads the header, from after the version.
    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        reader.bytes(27, "the sizes of the file's parts")?;
        let mut counts = reader.clone();
        reader.bytes(24, "the sizes of the tables")?;
        let mut table = |record_bytes, items| {
            Table::read(reader, counts.u32(items)?.into(), record_bytes, items)
        };
        Ok(Self {
            vertex_buffers: table(288, "vertex buffers")?,
            index_buffers: table(32, "index buffers")?,
            meshes: table(224, "meshes")?,
            subsets: table(144, "subsets")?,
            frames: table(184, "frames")?,
            materials: table(1256, "materials")?,
        })
    }
}

pub(crate) fn read(bytes: &[u8], cx: &mut Context) -> Result<Model> {
    let reader = &mut Reader::new(bytes);
    let version = read_version(reader)?;
    let tables = Tables::read(reader)?;

    let mut model = Model::new();
    let holders = read_frames(&tables, &mut model, cx)?;
    for record in tables.materials.records() {
        model.add_material(material::read(&mut record?, version, cx)?);
    }
    let allowance = &mut Allowance::for_file(bytes);
    for (record, holder) in tables.meshes.records().zip(holders) {
        let record = &mut record?;
        let place = Location::Offset(record.offset());
        let mut mesh = mesh::read(record, &tables, &mut model, allowance, cx)
            .map_err(|fault| fault.at(place))?;
        mesh.joint = holder.filter(|_| mesh.skinning.is_none());
        if !mesh.indices.is_empty() {
            model.add_mesh(mesh);
        }
    }
    Ok(model)
}

/// Reads the five bytes that open a mesh file and an animation file alike.
fn read_version(reader: &mut Reader) -> Result<Version> {
    let start = reader.clone();
    let (version, is_big_endian) = (reader.u32("a version")?, reader.u8("a byte order")? != 0);
    match version {
        101 if !is_big_endian => Ok(Version::Phong),
        200 if !is_big_endian => Ok(Version::Pbr),
        _ if matches!(version, 101 | 200) || matches!(version.swap_bytes(), 101 | 200) => {
            Err(Fault::unsupported("a big-endian SDKMESH", "export it for Windows, not Xbox 360"))
        }
        _ => Err(start.malformed("the SDKMESH version 101 or 200", version)),
    }
}

/// A string in a field of `length` bytes.
fn read_string(reader: &mut Reader, length: usize, cx: &mut Context) -> Result<String> {
    let string = reader.bytes(length, "a name")?.split(|&byte| byte == 0).next();
    Ok(cx.text(string.unwrap_or_default()).into_owned())
}

/// Adds a joint for each frame, and returns the one that holds each mesh.
fn read_frames(
    tables: &Tables,
    model: &mut Model,
    cx: &mut Context,
) -> Result<Vec<Option<JointId>>> {
    let optional = |reader: &mut Reader, table: &Table, what| {
        let place = reader.clone();
        let index = Some(reader.u32(what)?).filter(|&index| index != NONE);
        index.map(|index| place.below(index.into(), table.count, what)).transpose()
    };
    cx.claim(Limit::Joints, tables.frames.count)?;
    let mut holders = vec![None; tables.meshes.count];
    for record in tables.frames.records() {
        let reader = &mut record?;
        let name = read_string(reader, NAME_BYTES, cx)?;
        let mesh = optional(reader, &tables.meshes, "a mesh index")?;
        let parent = optional(reader, &tables.frames, "a parent index")?;
        reader.bytes(8, "a child and a sibling")?;
        let rest = cx.decompose(direct3d::matrix(reader.f32s("a matrix element")?), &name);
        let joint = model.add_joint(Joint::new(name, parent.map(JointId::new), rest));
        // Not an instance for each: some exporters write mesh 0 in every frame that has none.
        if let Some(mesh) = mesh {
            holders[mesh].get_or_insert(joint);
        }
    }
    if let Err(frame) = parents_first(&model.joints) {
        let found = format!("that {} is its own ancestor", quoted(&model.joints[frame].name));
        return Err(tables.frames.record(frame)?.malformed("a tree of frames", found));
    }
    Ok(holders)
}
