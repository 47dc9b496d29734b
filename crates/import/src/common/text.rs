//! Text in whichever encoding an editor saved it.

use std::borrow::Cow;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How sure a decoding is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Unicode,
    /// Some code page, taken to be Windows-1252.
    Legacy,
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252.
/// Every line ends in `\n` or `\r\n` afterwards.
pub(crate) fn decode(bytes: &[u8]) -> (Cow<'_, str>, Encoding) {
    let mut encoding = Encoding::Unicode;
    // Each text format opens with ASCII, so without a mark the zeros tell the encoding.
    let mut text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => {
            UTF_16LE.decode_without_bom_handling(bytes).0
        }
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => {
            UTF_16BE.decode_without_bom_handling(bytes).0
        }
        _ => {
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
                encoding = Encoding::Legacy;
                WINDOWS_1252.decode_without_bom_handling(bytes).0
            })
        }
    };
    if text.starts_with('\u{feff}') {
        text = text.trim_start_matches('\u{feff}').to_owned().into();
    }
    if !text.contains('\n') && text.contains('\r') {
        text = text.replace('\r', "\n").into();
    }
    // DOS editors end a file with Ctrl-Z, and some tools pad it with zeros.
    let length = text.trim_end_matches(['\u{1a}', '\0']).len();
    if length < text.len() {
        text.to_mut().truncate(length);
    }
    (text, encoding)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Cow<'_, str> {
    let character = |&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(character).collect()
}
