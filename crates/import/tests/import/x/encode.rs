//! A text .x file in the other encodings.

use miniz_oxide::deflate::core::{CompressorOxide, TDEFLFlush, compress};

use crate::direct3d::Bytes;

/// `text` must have no comments, no spaces in its strings, and a point in every float.
pub fn binary(text: &str, float_bits: usize) -> Vec<u8> {
    let mut file = Bytes::default();
    file.raw(format!("xof 0303bin 00{float_bits}").as_bytes());
    let spaced = text[16..].replace([',', ';'], " ");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let list_token =
        |word: &str| word.parse::<f64>().ok().map(|_| 6 + u16::from(word.contains('.')));
    for run in words.chunk_by(|a, b| list_token(a).is_some() && list_token(a) == list_token(b)) {
        match (list_token(run[0]), run) {
            (None, _) => write_word(&mut file, run[0]),
            (Some(6), [only]) => _ = file.u16s(&[3]).u32s(&[only.parse().unwrap()]),
            (Some(token), _) => {
                file.u16s(&[token]).count(run.len());
                for word in run {
                    match (token, float_bits) {
                        (6, _) => file.u32s(&[word.parse().unwrap()]),
                        (_, 32) => file.f32s(&[word.parse().unwrap()]),
                        _ => file.raw(&word.parse::<f64>().unwrap().to_le_bytes()),
                    };
                }
            }
        }
    }
    file.0
}

fn write_word(file: &mut Bytes, word: &str) {
    let inner = word.trim_matches(['"', '<', '>']);
    match word {
        "{" => file.u16s(&[10]),
        "}" => file.u16s(&[11]),
        "template" => file.u16s(&[31]),
        "DWORD" => file.u16s(&[41]),
        "[...]" => file.u16s(&[14, 18, 18, 18, 15]),
        _ if word.starts_with('<') => {
            let guid = u128::from_str_radix(&inner.replace('-', ""), 16).unwrap();
            file.u16s(&[5]).raw(&guid.to_be_bytes())
        }
        _ if word.starts_with('"') => {
            file.u16s(&[2]).count(inner.len()).raw(inner.as_bytes()).u16s(&[20])
        }
        _ => file.u16s(&[1]).count(word.len()).raw(word.as_bytes()),
    };
}

/// MSZIP, in blocks that refer back to the ones before.
pub fn compressed(plain: &[u8], block_bytes: usize) -> Vec<u8> {
    /// A last deflate block with nothing in it.
    const END: [u8; 2] = [3, 0];

    let mut file = Bytes::default();
    file.raw(&plain[..9]).raw(b"zip").raw(&plain[12..16]).count(plain.len());
    let mut compressor = Box::new(CompressorOxide::new(128));
    let mut deflated = vec![0; 1 << 16];
    for block in plain[16..].chunks(block_bytes) {
        let (_, read, written) = compress(&mut compressor, block, &mut deflated, TDEFLFlush::Sync);
        assert_eq!(read, block.len());
        file.u16s(&[read as u16, written as u16 + 4])
            .raw(b"CK")
            .raw(&deflated[..written])
            .raw(&END);
    }
    file.0
}
