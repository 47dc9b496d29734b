//! The tokens of a text file.

use super::parser::Token;
use crate::Location;
use crate::common::{Fault, Result, quoted};

pub(super) struct TextLexer<'a> {
    text: &'a str,
    rest: &'a str,
    /// The offset of the token that was read last.
    pub(super) last: usize,
}

impl<'a> TextLexer<'a> {
    /// Starts after the header.
    pub(super) fn new(text: &'a str) -> Result<Self> {
        let start = text.trim_start();
        let skip_digits = |rest: &'a str| {
            let (digits, rest) = rest.trim_start().split_at_checked(4)?;
            digits.bytes().all(|byte| byte.is_ascii_digit()).then_some(rest)
        };
        let rest = (start.strip_prefix("xof").and_then(skip_digits))
            .and_then(|rest| rest.strip_prefix("txt").or_else(|| rest.strip_prefix("tzip")))
            .and_then(skip_digits);
        let last = text.len() - start.len();
        rest.map(|rest| Self { text, rest, last }).ok_or_else(|| {
            let found = quoted(&start.chars().take(super::HEADER_BYTES).collect::<String>());
            Fault::malformed("a header such as `xof 0303txt 0032`", found).at(locate(text, last))
        })
    }

    /// Commas and semicolons are passed over: exporters disagree on how many go where.
    pub(super) fn next(&mut self) -> Result<Token<'a>> {
        loop {
            self.rest = self.rest.trim_start_matches(is_separator);
            if !(self.rest.starts_with('#') || self.rest.starts_with("//")) {
                break;
            }
            self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
        }
        let rest = self.rest;
        let Some(first) = rest.chars().next() else { return Ok(Token::End) };
        self.last = self.text.len() - rest.len();
        let (token, length) = match first {
            '{' => (Token::Open, 1),
            '}' => (Token::Close, 1),
            '"' => {
                let unclosed = || Fault::malformed("a closing quote", "the end of the file");
                let (string, _) = rest[1..].split_once('"').ok_or_else(unclosed)?;
                (Token::String(string.into()), string.len() + 2)
            }
            '<' if let Some((guid, length)) = guid(rest) => (Token::Guid(guid), length),
            _ => {
                let word = rest.split(|c| is_separator(c) || matches!(c, '{' | '}' | '"')).next();
                let word = word.unwrap_or(rest);
                (Token::Word(word.into()), word.len())
            }
        };
        self.rest = &rest[length..];
        Ok(token)
    }

    /// An upper bound on the numbers that are left.
    pub(super) fn room(&self) -> usize {
        self.rest.len() / 2
    }

    pub(super) fn locate(&self, offset: usize) -> Location {
        locate(self.text, offset)
    }
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';')
}

/// The GUID in angle brackets at the start of `text`, and its length.
fn guid(text: &str) -> Option<(u128, usize)> {
    let end = text.bytes().take(48).position(|byte| byte == b'>')?;
    let digits = text[1..end].trim().replace('-', "");
    let guid = u128::from_str_radix(&digits, 16).ok().filter(|_| digits.len() == 32)?;
    Some((guid, end + 1))
}

fn locate(text: &str, offset: usize) -> Location {
    Location::Line(1 + text[..offset].matches('\n').count())
}

/// A better error for a file that failed, if it has a number such as `1,000000`. Commas separate
/// numbers here, so such a file has too many and goes wrong somewhere further on.
pub(super) fn blame_decimal_commas(text: &str) -> Option<Fault> {
    let is_split = |bytes: &[u8]| matches!(bytes, [b'0'..=b'9', b',', b'0', b'0'..=b'9']);
    let offset = text.as_bytes().windows(4).position(is_split)?;
    let found = "a decimal comma; export the file again in a locale that writes points";
    Some(Fault::malformed("a decimal point", found).at(locate(text, offset)))
}
