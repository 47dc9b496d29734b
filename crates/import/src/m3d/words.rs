//! The file as words between white space, which is how the books' loader sees it.

use std::fmt::Display;

use crate::Location;
use crate::common::{Fault, Result, quoted};

const FIELD_LABELS: &str = "#Materials #Vertices #Triangles #Bones #AnimationClips VertexStart \
    VertexCount FaceStart FaceCount Position Tangent Normal Tex-Coords BlendWeights BlendIndices \
    Time Pos Scale Quat";

/// A position in the text.
pub(super) struct Words<'a> {
    text: &'a str,
    /// Starts with the next word.
    rest: &'a str,
    /// The offset of the word that was read last.
    last: usize,
    /// The decimal mark of the numbers so far.
    mark: Option<char>,
}

impl<'a> Words<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, rest: text.trim_start(), last: 0, mark: None }
    }

    /// The next word, which is empty at the end of the file.
    pub(super) fn peek(&self) -> &'a str {
        self.rest.split(char::is_whitespace).next().unwrap_or_default()
    }

    pub(super) fn word(&mut self) -> &'a str {
        let word = self.peek();
        if !word.is_empty() {
            self.last = self.offset();
        }
        self.rest = self.rest[word.len()..].trim_start();
        word
    }

    /// A name, which may be empty or have spaces in it: the rest of the last word's line, or as
    /// much of that as comes before a label, a banner or a brace.
    pub(super) fn name(&mut self) -> &'a str {
        let start = self.offset();
        while !self.text[self.last..self.offset()].contains('\n') {
            let word = self.peek();
            let is_first = self.offset() == start;
            if matches!(word, "" | "{") || !is_first && (word.ends_with(':') || self.has_banner()) {
                break;
            }
            self.word();
        }
        self.text[start..self.offset()].trim_end()
    }

    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    /// Marks the word that was read last, for [`Self::locate`].
    pub(super) fn bookmark(&self) -> usize {
        self.last
    }

    pub(super) fn locate(&self, bookmark: usize) -> Location {
        Location::Line(1 + self.text[..bookmark].matches('\n').count())
    }

    /// Places a fault at the word that was read last.
    pub(super) fn here(&self, fault: Fault) -> Fault {
        fault.at(self.locate(self.last))
    }

    pub(super) fn malformed(&self, expected: impl Display, found: impl Display) -> Fault {
        self.here(Fault::malformed(expected, found))
    }

    pub(super) fn unexpected(&self, expected: impl Display, word: &str) -> Fault {
        match word {
            "" => self.malformed(expected, "the end of the file"),
            _ => self.malformed(expected, quoted(word)),
        }
    }

    /// Whether the next word is `label`, in either case, with or without a colon.
    pub(super) fn has_label(&self, label: &str) -> bool {
        self.peek().trim_end_matches(':').eq_ignore_ascii_case(label)
    }

    /// The books' loader skips labels unread, so exporters spell them as they like. Only the
    /// label of another field is refused, since that shows the fields to be out of order.
    pub(super) fn label(&mut self, label: &str) -> Result<()> {
        let is_label = self.peek().starts_with(|first: char| first.is_alphabetic() || first == '#');
        let is_known = || FIELD_LABELS.split(' ').any(|other| self.has_label(other));
        let fits = self.has_label(label) || is_label && !is_known();
        self.expect(fits, format_args!("`{label}`"))
    }

    pub(super) fn brace(&mut self, brace: &str) -> Result<()> {
        self.expect(self.peek() == brace, format_args!("`{brace}`"))
    }

    /// Passes the next word, which is an error unless it `fits`.
    fn expect(&mut self, fits: bool, expected: impl Display) -> Result<()> {
        let word = self.word();
        if fits { Ok(()) } else { Err(self.unexpected(expected, word)) }
    }

    /// Whether the next word is a row of stars around a title.
    pub(super) fn has_banner(&self) -> bool {
        self.rest.starts_with('*')
    }

    pub(super) fn banner(&mut self, section: &str) -> Result<()> {
        self.expect(self.has_banner(), format_args!("the `***{section}***` line"))
    }

    pub(super) fn integer(&mut self, what: &str) -> Result<i64> {
        let word = self.word();
        word.parse().map_err(|_| self.unexpected(what, word))
    }

    /// A whole number below `count`.
    pub(super) fn index(&mut self, count: usize, what: &str) -> Result<usize> {
        let value = self.integer(what)?;
        let index = usize::try_from(value).ok().filter(|&index| index < count);
        index.ok_or_else(|| self.malformed(format_args!("{what} below {count}"), value))
    }

    /// A labelled count of items that take at least `item_bytes` each of the rest of the file.
    pub(super) fn count(&mut self, label: &str, item_bytes: usize) -> Result<usize> {
        self.label(label)?;
        let count = self.integer("a count")?;
        let room = self.rest.len() / item_bytes;
        usize::try_from(count).ok().filter(|&count| count <= room).ok_or_else(|| {
            let expected =
                format!("a `{label}` that the rest of the file can hold, at most {room}");
            self.malformed(expected, count)
        })
    }

    /// A finite number. A file may use decimal commas, provided that it uses no decimal points:
    /// among those, `1,250` could as well be a thousand and more.
    pub(super) fn number(&mut self, what: &str) -> Result<f32> {
        let word = self.word();
        let parsed = match word.split_once(',') {
            None => word.parse().ok(),
            Some((_, "")) => None,
            Some((whole, fraction)) => format!("{whole}.{fraction}").parse().ok(),
        };
        let value = parsed.filter(|value: &f32| value.is_finite());
        let value = value.ok_or_else(|| self.unexpected(what, word))?;
        if let Some(mark) = word.chars().find(|mark| matches!(mark, '.' | ','))
            && *self.mark.get_or_insert(mark) != mark
        {
            let expected = "decimal points throughout or decimal commas throughout";
            return Err(self.malformed(expected, format_args!("{} after the other", quoted(word))));
        }
        Ok(value)
    }

    pub(super) fn numbers<const N: usize>(&mut self, what: &str) -> Result<[f32; N]> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = self.number(what)?;
        }
        Ok(values)
    }

    /// A label and its numbers.
    pub(super) fn field<const N: usize>(&mut self, label: &str) -> Result<[f32; N]> {
        self.label(label)?;
        self.numbers("a finite number")
    }
}
