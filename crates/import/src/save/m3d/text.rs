//! Lines, numbers and names that a C++ stream reads back as they were meant.

use std::fmt::{self, Display, Write};

use crate::printable::quoted;
use crate::save::Output;

#[derive(Default)]
pub(super) struct Text(String);

impl Text {
    pub fn line(&mut self, line: impl Display) {
        // Writing to a string cannot fail.
        _ = writeln!(self.0, "{line}");
    }

    /// Opens a section.
    pub fn banner(&mut self, title: &str) {
        if !self.0.is_empty() && !self.0.ends_with("\n\n") {
            self.line("");
        }
        self.line(format_args!("***************{title:*<30}"));
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.0.into_bytes()
    }
}

/// Numbers between spaces, each with the fewest digits that give the same `f32` back.
pub(super) struct Numbers<const N: usize>(pub [f32; N]);

impl<const N: usize> Display for Numbers<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, number) in self.0.into_iter().enumerate() {
            f.write_str(if position == 0 { "" } else { " " })?;
            match number.abs() {
                // Some streams take a subnormal number for an error, and stop reading.
                ..f32::MIN_POSITIVE => f.write_str("0"),
                1e-4..1e9 => write!(f, "{number}"),
                _ => write!(f, "{number:E}"),
            }?;
        }
        Ok(())
    }
}

/// `name` as one word, or `fallback` if it is empty.
pub(super) fn word(name: &str, fallback: impl Display) -> String {
    let breaks =
        |letter: char| letter.is_whitespace() || letter.is_control() || "{}".contains(letter);
    if name.is_empty() { fallback.to_string() } else { name.replace(breaks, "_") }
}

/// Warns if a `thing` could not keep its name.
pub(super) fn note_name(thing: &str, name: &str, written: &str, output: &mut Output) {
    if !name.is_empty() && name != written {
        output.lose(format!("{thing} {} is named {} in the m3d", quoted(name), quoted(written)));
    }
}

/// `stem`, then `stem_2`, `stem_3` and so on.
pub(super) fn variants(stem: &str) -> impl Iterator<Item = String> {
    (1_u64..).map(move |number| match number {
        1 => stem.to_owned(),
        _ => format!("{stem}_{number}"),
    })
}
