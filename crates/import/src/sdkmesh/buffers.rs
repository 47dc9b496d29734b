//! Vertex and index buffers.

use std::ops::Range;

use super::Table;
use crate::common::binary::Reader;
use crate::common::direct3d::attributes::Stream;
use crate::common::direct3d::element::{Element, Encoding, Usage};
use crate::common::direct3d::reuse::Allowance;
use crate::common::{Context, Fault, Result};
use crate::{Limit, Location, Warning};

const MOST_ELEMENTS: usize = 32;
/// Either of these ends a declaration.
const NO_STREAM: u16 = 0xff;
const UNUSED_TYPE: u8 = 17;

pub(super) struct VertexBuffer<'a> {
    vertices: Table<'a>,
    elements: Vec<Element>,
}

impl<'a> VertexBuffer<'a> {
    pub(super) fn read(mut reader: Reader<'a>) -> Result<Self> {
        let count = reader.u64("a vertex count")?;
        reader.u64("a size")?;
        let place = reader.clone();
        let stride = place.below(reader.u64("a stride")?, 1 << 16, "a stride")?;

        let mut declaration = reader.clone();
        reader.bytes(8 * MOST_ELEMENTS, "a vertex declaration")?;
        let mut elements = Vec::new();
        for _ in 0..MOST_ELEMENTS {
            let place = Location::Offset(declaration.offset());
            let (stream, offset) = (declaration.u16("a stream")?, declaration.u16("an offset")?);
            let [code, _method, usage, set] = declaration.array("a vertex element")?;
            if stream == NO_STREAM || code == UNUSED_TYPE || usage == 0xff {
                break;
            }
            let usage = Usage::from_code(usage.into(), set.into());
            if usage != Usage::Other {
                let encoding = Encoding::from_code(code.into()).map_err(|fault| fault.at(place))?;
                elements.push(Element { offset: offset.into(), encoding, usage });
            }
        }
        Ok(Self { vertices: Table::read(&mut reader, count, stride, "vertices")?, elements })
    }

    pub(super) fn len(&self) -> usize {
        self.vertices.count
    }

    pub(super) fn has_positions(&self) -> bool {
        self.elements.iter().any(|element| element.usage == Usage::Position)
    }

    /// Where the vertices are, for errors about their values.
    pub(super) fn place(&self) -> Location {
        Location::Offset(self.vertices.start.offset())
    }

    pub(super) fn stream(
        &self,
        range: Range<usize>,
        allowance: &mut Allowance,
    ) -> Result<Stream<'a>> {
        let stride = self.vertices.record_bytes;
        allowance.spend(range.len() * stride)?;
        let bytes = self.vertices.record(range.start)?.bytes(range.len() * stride, "vertices")?;
        Stream::new(bytes, stride, self.elements.clone())
    }
}

pub(super) struct IndexBuffer<'a>(Table<'a>);

impl<'a> IndexBuffer<'a> {
    pub(super) fn read(mut reader: Reader<'a>) -> Result<Self> {
        let count = reader.u64("an index count")?;
        reader.u64("a size")?;
        let index_bytes = 2 << reader.index(2, "an index type")?;
        reader.u32("padding")?;
        Table::read(&mut reader, count, index_bytes, "indices").map(Self)
    }

    /// The triangles of a subset, whose record is at `subset`, from after its material.
    pub(super) fn triangles(
        &self,
        subset: &mut Reader,
        vertices: usize,
        allowance: &mut Allowance,
        cx: &mut Context,
    ) -> Result<Vec<[u32; 3]>> {
        let Some(topology) = Topology::read(subset, cx)? else { return Ok(Vec::new()) };
        let mut field =
            |bound: usize, what| subset.clone().below(subset.u64(what)?, bound + 1, what);
        let first = field(self.0.count, "a first index")?;
        let count = field(self.0.count - first, "an index count")?;
        let base = field(vertices, "a first vertex")?;
        allowance.spend(count * self.0.record_bytes)?;

        let reader = &mut self.0.record(first)?;
        let (mut triangles, mut run) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let place = reader.clone();
            let (index, restart) = match self.0.record_bytes {
                2 => (reader.u16("an index")?.into(), u16::MAX.into()),
                _ => (reader.u32("an index")?, u32::MAX),
            };
            if topology.is_strip && index == restart {
                topology.assemble(&std::mem::take(&mut run), &mut triangles);
            } else {
                run.push(
                    (base + place.below(index.into(), vertices - base, "a vertex index")?) as u32,
                );
            }
        }
        topology.assemble(&run, &mut triangles);
        cx.claim(Limit::Triangles, triangles.len())?;
        Ok(triangles)
    }
}

/// How indices make triangles.
struct Topology {
    is_strip: bool,
    /// 2 where every other index is a neighbour's vertex.
    step: usize,
}

impl Topology {
    /// `None` for points and lines.
    fn read(subset: &mut Reader, cx: &mut Context) -> Result<Option<Self>> {
        let code = subset.index(11, "a primitive type")?;
        subset.u32("padding")?;
        match code {
            0 | 1 => Ok(Some(Self { is_strip: code == 1, step: 1 })),
            5 | 6 => Ok(Some(Self { is_strip: code == 6, step: 2 })),
            9 | 10 => {
                Err(Fault::unsupported("a mesh of subdivision patches", "export it as triangles"))
            }
            _ => {
                cx.warn(Warning::ignored("points and lines"));
                Ok(None)
            }
        }
    }

    fn assemble(&self, indices: &[u32], triangles: &mut Vec<[u32; 3]>) {
        let corners: Vec<u32> = indices.chunks_exact(self.step).map(|group| group[0]).collect();
        if !self.is_strip {
            return triangles.extend(corners.as_chunks().0);
        }
        for (position, &[a, b, c]) in corners.array_windows().enumerate() {
            // Triangles of no area only join one strip to the next.
            if a != b && b != c && c != a {
                triangles.push(if position % 2 == 0 { [a, b, c] } else { [b, a, c] });
            }
        }
    }
}
