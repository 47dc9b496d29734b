//! Objects and their fields, from either kind of token.
//!
//! An object is `Template name { <guid> fields children }`, and a child is another object or a
//! reference, `{ name }`.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::{self, Display};

use glam::Affine3A;

use super::binary::BinaryLexer;
use super::mirrored;
use super::text::TextLexer;
use crate::common::{Context, Fault, Result, direct3d, quoted};
use crate::{Limit, Location};

/// A name is copied for each reference to its object, so it needs a bound.
const LONGEST_NAME: usize = 1024;
/// How the templates start whose objects are named by artists. Some exporters keep the spaces.
const NAMED_FREELY: [&str; 5] = ["anim", "frame", "material", "mesh", "skin"];

#[derive(PartialEq)]
pub(super) enum Token<'a> {
    /// A name. In text also a number, since names may start with digits.
    Word(Cow<'a, str>),
    Number(f64),
    String(Cow<'a, str>),
    Guid(u128),
    Open,
    Close,
    End,
}

impl Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => f.write_str(&quoted(word)),
            Self::Number(number) => write!(f, "{number:?}"),
            Self::String(string) => write!(f, "the string {}", quoted(string)),
            Self::Guid(_) => f.write_str("a GUID"),
            Self::Open => f.write_str("`{`"),
            Self::Close => f.write_str("`}`"),
            Self::End => f.write_str("the end of the file"),
        }
    }
}

pub(super) enum Lexer<'a> {
    Text(TextLexer<'a>),
    Binary(BinaryLexer<'a>),
}

/// What an object is called, or what a reference calls it. Both parts are optional.
#[derive(Clone, Default)]
pub(super) struct Id {
    pub(super) name: String,
    guid: Option<u128>,
}

impl Id {
    pub(super) fn named(name: String) -> Self {
        Self { name, guid: None }
    }
}

/// The position of each object of one kind. Where a name repeats, the first counts.
#[derive(Default)]
pub(super) struct Directory {
    by_name: HashMap<String, usize>,
    by_guid: HashMap<u128, usize>,
}

impl Directory {
    pub(super) fn insert(&mut self, id: &Id, index: usize) {
        if !id.name.is_empty() {
            self.by_name.entry(id.name.clone()).or_insert(index);
        }
        if let Some(guid) = id.guid {
            self.by_guid.entry(guid).or_insert(index);
        }
    }

    pub(super) fn find(&self, id: &Id) -> Option<usize> {
        self.by_name.get(&id.name).or_else(|| self.by_guid.get(&id.guid?)).copied()
    }
}

pub(super) enum Child {
    /// The parser is at its first field. The template's name is in lower case.
    Object(String, Id),
    Reference(Id),
}

pub(super) struct Parser<'a, 'cx> {
    lexer: Lexer<'a>,
    peeked: Option<Token<'a>>,
    /// How many objects are open.
    depth: usize,
    pub(super) cx: &'a mut Context<'cx>,
}

impl<'a, 'cx> Parser<'a, 'cx> {
    pub(super) fn new(lexer: Lexer<'a>, cx: &'a mut Context<'cx>) -> Self {
        Self { lexer, peeked: None, depth: 0, cx }
    }

    fn next(&mut self) -> Result<Token<'a>> {
        match (self.peeked.take(), &mut self.lexer) {
            (Some(token), _) => Ok(token),
            (None, Lexer::Text(lexer)) => lexer.next(),
            (None, Lexer::Binary(lexer)) => lexer.next(self.cx),
        }
    }

    /// Marks the token that was read last, for [`Self::locate`].
    pub(super) fn bookmark(&self) -> usize {
        match &self.lexer {
            Lexer::Text(lexer) => lexer.last,
            Lexer::Binary(lexer) => lexer.last,
        }
    }

    pub(super) fn locate(&self, bookmark: usize) -> Location {
        match &self.lexer {
            Lexer::Text(lexer) => lexer.locate(bookmark),
            Lexer::Binary(_) => Location::Offset(bookmark),
        }
    }

    /// The next child of the open object, or of the file. `None` once that has ended.
    pub(super) fn child(&mut self) -> Result<Option<Child>> {
        loop {
            match self.next()? {
                Token::End if self.depth == 0 => return Ok(None),
                // Some exporters close more than they opened.
                Token::Close if self.depth == 0 => {}
                Token::Close => {
                    self.depth -= 1;
                    return Ok(None);
                }
                Token::Open => return Ok(Some(Child::Reference(self.id(Token::Close)?))),
                Token::Word(template)
                    if template.starts_with(|c: char| c.is_alphabetic() || c == '_') =>
                {
                    let mut id = self.id(Token::Open)?;
                    let template = template.to_ascii_lowercase();
                    // Stray words before an object would otherwise hide it in an unknown one.
                    if id.name.contains(' ')
                        && !NAMED_FREELY.iter().any(|stem| template.starts_with(stem))
                    {
                        return Err(Fault::malformed("a name of one word", quoted(&id.name)));
                    }
                    self.descend()?;
                    match self.next()? {
                        Token::Guid(guid) => id.guid = Some(guid),
                        other => self.peeked = Some(other),
                    }
                    return Ok(Some(Child::Object(template, id)));
                }
                other if self.depth == 0 => return Err(Fault::malformed("an object", other)),
                other => return Err(Fault::malformed("an object or `}`", other)),
            }
        }
    }

    fn id(&mut self, end: Token) -> Result<Id> {
        let mut id = Id::default();
        loop {
            match self.next()? {
                Token::Word(word) | Token::String(word) => {
                    id.name.extend((!id.name.is_empty()).then_some(' '));
                    id.name.push_str(&word);
                    if id.name.len() > LONGEST_NAME {
                        let expected = format!("a name of at most {LONGEST_NAME} bytes");
                        return Err(Fault::malformed(expected, quoted(&id.name)));
                    }
                }
                Token::Guid(guid) => id.guid = Some(guid),
                token if token == end => return Ok(id),
                other => return Err(Fault::malformed(format_args!("a name or {end}"), other)),
            }
        }
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        self.cx.check(Limit::Nesting, self.depth)
    }

    /// Passes over the rest of the open object, whatever is in it.
    pub(super) fn skip(&mut self) -> Result<()> {
        let depth = self.depth;
        while self.depth >= depth {
            match self.next()? {
                Token::Open => self.descend()?,
                Token::Close => self.depth -= 1,
                Token::End => return Err(Fault::malformed(Token::Close, Token::End)),
                _ => {}
            }
        }
        Ok(())
    }

    /// Ends the open object, whose fields must all have been read.
    pub(super) fn finish(&mut self) -> Result<()> {
        while let Some(child) = self.child()? {
            if let Child::Object(..) = child {
                self.skip()?;
            }
        }
        Ok(())
    }

    pub(super) fn string(&mut self, what: &str) -> Result<String> {
        match self.next()? {
            Token::String(string) => Ok(string.into_owned()),
            other => Err(Fault::malformed(format_args!("{what} in quotes"), other)),
        }
    }

    fn number(&mut self, what: &str, is_valid: fn(f64) -> bool) -> Result<f64> {
        let token = self.next()?;
        let number = match &token {
            Token::Number(number) => Some(*number),
            Token::Word(word) => word.parse().ok(),
            _ => None,
        };
        number.filter(|&number| is_valid(number)).ok_or_else(|| Fault::malformed(what, token))
    }

    /// A number that an `f32` can hold, at full precision.
    pub(super) fn real(&mut self, what: &str) -> Result<f64> {
        self.number(what, |number| (number as f32).is_finite())
    }

    pub(super) fn floats<const N: usize>(&mut self, what: &str) -> Result<[f32; N]> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = self.real(what)? as f32;
        }
        Ok(values)
    }

    /// A matrix, converted to our space.
    pub(super) fn matrix(&mut self) -> Result<Affine3A> {
        Ok(mirrored(direct3d::matrix(self.floats("a matrix element")?)))
    }

    pub(super) fn integer(&mut self, what: &str) -> Result<u32> {
        Ok(self.number(what, |number| f64::from(number as u32) == number)? as u32)
    }

    /// A whole number below `count`.
    pub(super) fn index(&mut self, count: usize, what: &str) -> Result<u32> {
        match self.integer(what)? {
            index if (index as usize) < count => Ok(index),
            index => Err(Fault::malformed(format_args!("{what} below {count}"), index)),
        }
    }

    /// A count of `items` that the rest of the file can hold, at `numbers` for each.
    pub(super) fn count(&mut self, numbers: usize, items: &str) -> Result<usize> {
        let count = self.integer("a count")? as usize;
        let room = match &self.lexer {
            Lexer::Text(lexer) => lexer.room(),
            Lexer::Binary(lexer) => lexer.room(),
        } / numbers;
        if count > room {
            let expected = format!("{count} {items}");
            return Err(Fault::malformed(expected, format_args!("room for only {room}")));
        }
        Ok(count)
    }

    /// `count` items, each read by `item`.
    pub(super) fn list<T>(
        &mut self,
        count: usize,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        (0..count).map(|_| item(self)).collect()
    }
}
