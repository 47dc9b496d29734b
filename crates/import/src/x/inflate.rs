//! MSZIP: deflate in blocks, each of which may repeat what the ones before it hold.

use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::inflate_flags::TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
use miniz_oxide::inflate::core::{DecompressorOxide, decompress};

use super::HEADER_BYTES;
use crate::common::binary::Reader;
use crate::common::{Context, Fault, Result};
use crate::{Limit, Location};

/// Models shrink to a tenth or so, and deflate can reach a thousandth.
const MOST_EXPANSION: usize = 200;
/// Up to this size a file may expand as much as it likes.
const HARMLESS_BYTES: usize = 1 << 22;

struct Block<'a> {
    offset: usize,
    deflated: &'a [u8],
    expanded_bytes: usize,
}

/// The file with its header as it is and the rest expanded.
pub(super) fn expand(bytes: &[u8], cx: &mut Context) -> Result<Vec<u8>> {
    let mut reader = Reader::new(bytes);
    let header = reader.bytes(HEADER_BYTES, "a header")?;
    let size_field = reader.clone();
    let size = reader.u32("the size of the expanded file")? as usize;
    cx.claim(Limit::Bytes, size).map_err(|fault| fault.at(Location::Offset(HEADER_BYTES)))?;
    if size > HARMLESS_BYTES.max(bytes.len().saturating_mul(MOST_EXPANSION)) {
        return Err(size_field.malformed(
            format_args!("a file that expands at most {MOST_EXPANSION} times"),
            format_args!("{} bytes that expand to {size}", bytes.len()),
        ));
    }

    let mut file = header.to_vec();
    let mut inflater = Box::<DecompressorOxide>::default();
    while file.len() < size {
        let block = read_block(&mut reader, size - file.len())?;
        let start = file.len();
        file.resize(start + block.expanded_bytes, 0);
        inflater.init();
        let flags = TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
        let (status, _, written) =
            decompress(&mut inflater, block.deflated, &mut file, start, flags);
        if status != TINFLStatus::Done || written != block.expanded_bytes {
            let expected = format!("a block that expands to {} bytes", block.expanded_bytes);
            let fault = Fault::malformed(expected, format_args!("damaged data after {written}"));
            return Err(fault.at(Location::Offset(block.offset)));
        }
    }
    Ok(file)
}

fn read_block<'a>(reader: &mut Reader<'a>, room: usize) -> Result<Block<'a>> {
    let start = reader.clone();
    let expanded_bytes = reader.u16("the expanded size of a block")?.into();
    if !(1..=room).contains(&expanded_bytes) {
        return Err(start.malformed(format_args!("a block of 1 to {room} bytes"), expanded_bytes));
    }
    let length = reader.u16("the compressed size of a block")?;
    match reader.bytes(length.into(), "a compressed block")?.strip_prefix(b"CK") {
        Some(deflated) => Ok(Block { offset: start.offset(), deflated, expanded_bytes }),
        None => Err(start.malformed("a block that starts `CK`", "other bytes")),
    }
}
