//! From a file's bytes to its JSON document and its binary chunk.

use serde::Deserialize;

use super::document::{Asset, Document};
use crate::Location;
use crate::common::binary::Reader;
use crate::common::{Context, Fault, Result, quoted};

pub(super) fn open<'a>(bytes: &'a [u8], cx: &mut Context) -> Result<(Document, Option<&'a [u8]>)> {
    if !bytes.starts_with(b"glTF") {
        return Ok((parse(&cx.text(bytes), |error| Location::Line(error.line()))?, None));
    }
    let mut header = Reader::new(bytes);
    header.u32("the magic number")?;
    let version = header.u32("a GLB version")?;
    if version != 2 {
        return Err(other_version(&version.to_string()));
    }
    let length = header.clone().u32("the file's length")? as usize;
    let Some(whole) = bytes.get(..length) else {
        return Err(header.malformed(format_args!("a file of {length} bytes"), bytes.len()));
    };

    let mut chunks = Reader::new(whole).at(12, "a JSON chunk")?;
    let start = chunks.clone();
    let (kind, json) = chunk(&mut chunks)?;
    if &kind != b"JSON" {
        return Err(start.malformed("a JSON chunk", quoted(&String::from_utf8_lossy(&kind))));
    }
    let text = cx.text(json);
    let document = parse(&text, |error| {
        let lines_before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let within_chunk = lines_before.map(str::len).sum::<usize>() + error.column();
        Location::Offset(start.offset() + 8 + within_chunk.saturating_sub(1))
    })?;
    while chunks.remaining() >= 8 {
        if let ([b'B', b'I', b'N', 0], binary) = chunk(&mut chunks)? {
            return Ok((document, Some(binary)));
        }
    }
    Ok((document, None))
}

fn chunk<'a>(reader: &mut Reader<'a>) -> Result<([u8; 4], &'a [u8])> {
    let length = reader.u32("a chunk's length")?;
    Ok((reader.array("a chunk's type")?, reader.bytes(length as usize, "a chunk")?))
}

fn parse(text: &str, place: impl Fn(&serde_json::Error) -> Location) -> Result<Document> {
    #[derive(Deserialize)]
    struct AnyVersion {
        asset: Asset,
    }

    match serde_json::from_str::<Document>(text) {
        Ok(document) => check_version(&document.asset).map(|()| document),
        Err(error) => {
            // glTF 1.0 fails to parse at its first list, which would be a poor thing to report.
            if let Ok(AnyVersion { asset }) = serde_json::from_str(text) {
                check_version(&asset)?;
            }
            Err(describe(&error).at(place(&error)))
        }
    }
}

fn check_version(asset: &Asset) -> Result<()> {
    match asset.version.split('.').next() {
        Some("2") => Ok(()),
        _ => Err(other_version(&asset.version)),
    }
}

fn other_version(version: &str) -> Fault {
    Fault::unsupported(format_args!("glTF version {}", quoted(version)), "export it as glTF 2.0")
}

/// Recasts the parser's message as what was expected and what was found.
fn describe(error: &serde_json::Error) -> Fault {
    /// A message quotes the value that it refuses, which may be a whole data URI.
    const LONGEST: usize = 120;

    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);
    let (expected, found) = if error.is_eof() {
        ("the rest of the JSON", "the end of the text")
    } else if let Some((found, expected)) = message.rsplit_once(", expected ") {
        (expected, found.trim_start_matches("invalid type: ").trim_start_matches("invalid value: "))
    } else if let Some(field) = message.strip_prefix("missing field ") {
        (field, "an object without it")
    } else if let Some(expected) = message.strip_prefix("expected ") {
        (expected, "text that is not JSON")
    } else {
        ("glTF's JSON", message)
    };
    let found: String = found.chars().take(LONGEST).collect();
    Fault::malformed(expected, format_args!("{found} at column {}", error.column()))
}
