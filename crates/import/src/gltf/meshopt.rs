//! `EXT_meshopt_compression` and `KHR_meshopt_compression`.
//!
//! The library takes any bytes safely, but asserts on its other arguments, so those are checked
//! here.

use bytemuck::{cast_slice, cast_slice_mut};

use super::document::Meshopt;
use crate::Limit;
use crate::common::{Context, Fault, Result, quoted};

/// The densest stream spends two bits on each byte of a vertex for a block of 256 vertices.
const BEST_RATIO: usize = 1024;

pub(super) fn decode(view: &Meshopt, source: &[u8], cx: &mut Context) -> Result<Vec<u8>> {
    let (count, stride) = (view.count.0, view.byte_stride.0);
    let length = count.saturating_mul(stride);
    if length / BEST_RATIO > source.len() {
        return Err(Fault::malformed(
            format_args!("compressed data for {count} elements of {stride} bytes"),
            format_args!("only {} bytes", source.len()),
        ));
    }
    cx.claim(Limit::Bytes, length)?;

    let indices = match (view.mode.as_str(), stride) {
        ("ATTRIBUTES", _) => {
            let mut words = attributes(source, count, stride)?;
            unfilter(&mut words, view.filter.as_deref().unwrap_or("NONE"), stride)?;
            return Ok(cast_slice(&words).to_vec());
        }
        ("TRIANGLES", 2 | 4) if count.is_multiple_of(3) => {
            meshopt::decode_index_buffer::<u32>(source, count)
        }
        ("INDICES", 2 | 4) => meshopt::decode_index_sequence::<u32>(source, count),
        (mode, _) => {
            return Err(Fault::malformed(
                "ATTRIBUTES, or INDICES or whole TRIANGLES with a stride of 2 or 4",
                format_args!("{} with a count of {count} and a stride of {stride}", quoted(mode)),
            ));
        }
    };
    let narrow = |index: u32| index.to_le_bytes().into_iter().take(stride);
    Ok(indices.map_err(damaged)?.into_iter().flat_map(narrow).collect())
}

/// The library takes the stride from a type, so there is one for each stride that is allowed.
fn attributes(source: &[u8], count: usize, stride: usize) -> Result<Vec<u32>> {
    #[derive(Clone)]
    #[repr(transparent)]
    struct Vertex<const WORDS: usize>([u32; WORDS]);

    impl<const WORDS: usize> Default for Vertex<WORDS> {
        fn default() -> Self {
            Self([0; WORDS])
        }
    }

    fn decode<const WORDS: usize>(source: &[u8], count: usize) -> Result<Vec<u32>> {
        let vertices = meshopt::decode_vertex_buffer::<Vertex<WORDS>>(source, count);
        let words: Vec<_> = vertices.map_err(damaged)?.into_iter().map(|vertex| vertex.0).collect();
        Ok(words.into_flattened())
    }

    macro_rules! by_stride {
        ($($words:literal)*) => {
            match (stride / 4, stride % 4) {
                $(($words, 0) => decode::<$words>(source, count),)*
                _ => Err(Fault::malformed("a stride of 4, 8, 12 and so on to 256", stride)),
            }
        };
    }
    by_stride!(
        1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33
        34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63 64
    )
}

fn unfilter(words: &mut [u32], filter: &str, stride: usize) -> Result<()> {
    match (filter, stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => meshopt::decode_filter_oct::<i8>(cast_slice_mut(words)),
        ("OCTAHEDRAL", 8) => meshopt::decode_filter_oct::<i16>(cast_slice_mut(words)),
        ("QUATERNION", 8) => meshopt::decode_filter_quat(cast_slice_mut(words)),
        ("EXPONENTIAL", _) => meshopt::decode_filter_exp::<1>(cast_slice_mut(words)),
        ("COLOR", 4) => meshopt::decode_filter_color::<u8>(cast_slice_mut(words)),
        ("COLOR", 8) => meshopt::decode_filter_color::<u16>(cast_slice_mut(words)),
        _ => {
            return Err(Fault::malformed(
                "a meshopt filter, with a stride that suits it",
                format_args!("{} with a stride of {stride}", quoted(filter)),
            ));
        }
    }
    Ok(())
}

fn damaged(_: meshopt::Error) -> Fault {
    Fault::malformed("a meshopt stream", "bytes that do not decode")
}
