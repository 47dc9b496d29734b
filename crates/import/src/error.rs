//! Why a file did not load.

use std::{fmt, io};

use crate::printable::{printable, quoted};
use crate::{Format, Limit, ResolveError};

/// A file that did not load: which file, where in it, and why.
#[derive(Debug, thiserror::Error)]
#[error("{}: {fault}", printable(.file))]
pub struct LoadError {
    file: String,
    fault: Fault,
}

impl LoadError {
    /// The path or name that the load was given.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Where the fault lies, unless it concerns the whole file.
    pub fn location(&self) -> Option<&Location> {
        self.fault.0.location.as_ref()
    }

    /// What is wrong.
    pub fn kind(&self) -> &LoadErrorKind {
        &self.fault.0.kind
    }
}

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Location {
    /// A line of text, counted from 1.
    Line(usize),
    /// A number of bytes from the start.
    Offset(usize),
    /// An element of a structured file, such as `accessors[3]`.
    Element(String),
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Offset(offset) => write!(f, "offset {offset}"),
            Self::Element(element) => f.write_str(&printable(element)),
        }
    }
}

/// What is wrong with a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadErrorKind {
    /// The file could not be read.
    #[error("cannot read the file: {0}")]
    Io(io::Error),
    /// The file breaks its format's rules.
    #[error("expected {}, found {}", printable(.expected), printable(.found))]
    Malformed {
        /// What the format calls for.
        expected: String,
        /// What the file has.
        found: String,
    },
    /// The file asks for more than [`Limits`](crate::Limits) allows.
    #[error(
        "{found} is over the `{limit}` limit of {allowed}; raise `Limits::{limit}` if the file is sound"
    )]
    OverLimit {
        /// The limit that was passed.
        limit: Limit,
        /// Its value.
        allowed: usize,
        /// What the file asks for, at least.
        found: usize,
    },
    /// A side file that the model cannot do without could not be read.
    #[error("the side file {} {cause}", quoted(.name))]
    SideFile {
        /// As the model spells it.
        name: String,
        /// Why not.
        cause: ResolveError,
    },
    /// The file may be sound, but uses something that is not read.
    #[error("{} is not supported; {}", printable(.what), printable(.remedy))]
    Unsupported {
        /// The version, extension or feature.
        what: String,
        /// How to get a file without it.
        remedy: String,
    },
    /// Neither the content nor the extension is that of a known format.
    #[error(
        "expected a glTF, FBX, m3d, DirectX .x, CMO, SDKMESH or MD2 model, found {}",
        printable(.found)
    )]
    UnknownFormat {
        /// What the file seems to be.
        found: String,
    },
    /// The format's cargo feature is off.
    #[error("{0} files need the `{feature}` feature of throng-import", feature = .0.feature())]
    FormatDisabled(Format),
    /// The file stands in for one that was never downloaded.
    #[error("this is a Git LFS pointer, not the file itself; fetch that with `git lfs pull`")]
    GitLfsPointer,
    /// The file is in the other format that is called m3d.
    #[error(
        "this is a Model 3D file (magic `3DMO`), not the text .m3d of Frank Luna's books; \
         convert it to glTF, with assimp for one"
    )]
    Model3d,
}

/// A [`LoadError`] that does not know its file yet: what readers return.
#[derive(Debug)]
pub(crate) struct Fault(Box<Details>);

#[derive(Debug)]
struct Details {
    location: Option<Location>,
    kind: LoadErrorKind,
}

impl Fault {
    pub(crate) fn malformed(expected: impl fmt::Display, found: impl fmt::Display) -> Self {
        LoadErrorKind::Malformed { expected: expected.to_string(), found: found.to_string() }.into()
    }

    pub(crate) fn unsupported(what: impl fmt::Display, remedy: impl fmt::Display) -> Self {
        LoadErrorKind::Unsupported { what: what.to_string(), remedy: remedy.to_string() }.into()
    }

    /// Says where, unless that is known already: the innermost place is the most useful.
    pub(crate) fn at(mut self, location: Location) -> Self {
        self.0.location.get_or_insert(location);
        self
    }

    pub(crate) fn in_file(self, file: &str) -> LoadError {
        LoadError { file: file.to_owned(), fault: self }
    }
}

impl From<LoadErrorKind> for Fault {
    fn from(kind: LoadErrorKind) -> Self {
        Self(Box::new(Details { location: None, kind }))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.0.location {
            write!(f, "{location}: ")?;
        }
        self.0.kind.fmt(f)
    }
}
