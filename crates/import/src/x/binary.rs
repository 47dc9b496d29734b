//! The tokens of a binary file.

use super::HEADER_BYTES;
use super::parser::Token;
use crate::common::binary::Reader;
use crate::common::{Context, Fault, Result};

const NAME: u16 = 1;
const STRING: u16 = 2;
const INTEGER: u16 = 3;
const GUID: u16 = 5;
const INTEGER_LIST: u16 = 6;
const FLOAT_LIST: u16 = 7;
const OPEN: u16 = 10;
const CLOSE: u16 = 11;
const TEMPLATE: u16 = 31;

#[derive(Clone, Copy)]
pub(super) enum FloatSize {
    Single = 4,
    Double = 8,
}

pub(super) struct BinaryLexer<'a> {
    reader: Reader<'a>,
    floats: FloatSize,
    /// What is left of the list that is being read. One count is always zero.
    integers_left: usize,
    floats_left: usize,
    /// The offset of the token that was read last.
    pub(super) last: usize,
}

impl<'a> BinaryLexer<'a> {
    /// Starts after the header.
    pub(super) fn new(file: &'a [u8], floats: FloatSize) -> Result<Self> {
        let reader = Reader::new(file).at(HEADER_BYTES as u64, "a header")?;
        Ok(Self { reader, floats, integers_left: 0, floats_left: 0, last: 0 })
    }

    /// Lists come out one number at a time, since they start and end regardless of the fields.
    pub(super) fn next(&mut self, cx: &mut Context) -> Result<Token<'a>> {
        let reader = &mut self.reader;
        loop {
            self.last = reader.offset();
            if self.integers_left > 0 {
                self.integers_left -= 1;
                return Ok(Token::Number(reader.u32("a whole number")?.into()));
            }
            if self.floats_left > 0 {
                self.floats_left -= 1;
                return Ok(Token::Number(match self.floats {
                    FloatSize::Single => f32::from_le_bytes(reader.array("a float")?).into(),
                    FloatSize::Double => f64::from_le_bytes(reader.array("a float")?),
                }));
            }
            if reader.remaining() == 0 {
                return Ok(Token::End);
            }
            match reader.u16("a token")? {
                token @ (NAME | STRING) => {
                    let length = reader.count(1, "characters")?;
                    let text = cx.text(reader.bytes(length, "characters")?);
                    return Ok(if token == NAME { Token::Word(text) } else { Token::String(text) });
                }
                INTEGER => self.integers_left = 1,
                INTEGER_LIST => self.integers_left = reader.count(4, "whole numbers")?,
                FLOAT_LIST => self.floats_left = reader.count(self.floats as usize, "floats")?,
                GUID => return Ok(Token::Guid(u128::from_le_bytes(reader.array("a GUID")?))),
                OPEN => return Ok(Token::Open),
                CLOSE => return Ok(Token::Close),
                TEMPLATE => return Ok(Token::Word("template".into())),
                // Padding, punctuation, and the type names within a template.
                0 | 12..=20 | 40..=52 => {}
                token => return Err(Fault::malformed("a token", format_args!("the code {token}"))),
            }
        }
    }

    /// An upper bound on the numbers that are left.
    pub(super) fn room(&self) -> usize {
        self.reader.remaining() / 4
    }
}
