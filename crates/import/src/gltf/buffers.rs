//! Buffers and their views, fetched and decompressed when first needed.

use std::borrow::Cow;
use std::cell::OnceCell;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use percent_encoding::percent_decode_str;

use super::document::{Document, Whole};
use super::{item, meshopt, within};
use crate::Limit;
use crate::common::{Context, Fault, Result};

/// A document, and the binary data behind it.
///
/// Nothing is fetched ahead of use, since a compressed file lists a buffer that does not exist.
pub(super) struct Buffers<'a> {
    pub document: &'a Document,
    binary_chunk: Option<&'a [u8]>,
    fetched: Vec<OnceCell<Vec<u8>>>,
    decompressed: Vec<OnceCell<Vec<u8>>>,
}

impl<'a> Buffers<'a> {
    pub fn new(document: &'a Document, binary_chunk: Option<&'a [u8]>) -> Self {
        Self {
            document,
            binary_chunk,
            fetched: vec![OnceCell::new(); document.buffers.len()],
            decompressed: vec![OnceCell::new(); document.buffer_views.len()],
        }
    }

    /// The bytes of a buffer view.
    pub fn view(&self, index: Whole, cx: &mut Context) -> Result<&[u8]> {
        let view = item(&self.document.buffer_views, index, "buffer views")?;
        within("bufferViews", index.0, || {
            let extensions = &view.extensions;
            let Some(packed) = extensions.khr_meshopt.as_ref().or(extensions.ext_meshopt.as_ref())
            else {
                return self.range(view.buffer, view.byte_offset, view.byte_length, cx);
            };
            cached(&self.decompressed[index.0], || {
                let source =
                    self.range(packed.buffer, packed.byte_offset, packed.byte_length, cx)?;
                meshopt::decode(packed, source, cx)
            })
        })
    }

    fn range(&self, buffer: Whole, start: Whole, length: Whole, cx: &mut Context) -> Result<&[u8]> {
        let bytes = self.buffer(buffer, cx)?;
        bytes.get(start.0..).and_then(|rest| rest.get(..length.0)).ok_or_else(|| {
            Fault::malformed(
                format_args!("{} bytes at offset {} of buffer {}", length.0, start.0, buffer.0),
                format_args!("a buffer of {} bytes", bytes.len()),
            )
        })
    }

    fn buffer(&self, index: Whole, cx: &mut Context) -> Result<&[u8]> {
        let buffer = item(&self.document.buffers, index, "buffers")?;
        within("buffers", index.0, || match (&buffer.uri, self.binary_chunk) {
            (Some(uri), _) => cached(&self.fetched[index.0], || {
                let bytes = embedded(uri).unwrap_or_else(|| cx.side_file(uri))?;
                cx.claim(Limit::Bytes, bytes.len())?;
                Ok(bytes)
            }),
            (None, Some(chunk)) if index.0 == 0 => Ok(chunk),
            (None, _) => Err(Fault::malformed("a `uri` or a GLB's binary chunk", "neither")),
        })
    }
}

fn cached(cell: &OnceCell<Vec<u8>>, make: impl FnOnce() -> Result<Vec<u8>>) -> Result<&[u8]> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value).as_slice()),
    }
}

/// The content of a data URI. `None` for a URI of any other kind.
pub(super) fn embedded(uri: &str) -> Option<Result<Vec<u8>>> {
    let (scheme, rest) = uri.trim_start().split_once(':')?;
    scheme.eq_ignore_ascii_case("data").then(|| {
        let (media_type, content) = (rest.split_once(','))
            .ok_or_else(|| Fault::malformed("a comma in the data URI", "none"))?;
        let mut bytes = Cow::from(percent_decode_str(content)).into_owned();
        if !media_type.to_ascii_lowercase().ends_with(";base64") {
            return Ok(bytes);
        }
        bytes.retain(|&byte| byte != b'=' && !byte.is_ascii_whitespace());
        STANDARD_NO_PAD.decode(bytes).map_err(|error| Fault::malformed("base64", error))
    })
}
