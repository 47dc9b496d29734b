//! What a load or a save changed or left out.

use std::collections::HashSet;

use crate::printable::{printable, quoted};
use crate::resolver::ALLOW_OUTSIDE;

/// Something that a load or a save got past, and that the user may want to mend.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// A texture's file was not found. Its materials are plain.
    #[error("texture {} was not found; put it beside the model", quoted(.name))]
    TextureMissing {
        /// As the model spells it.
        name: String,
    },
    /// A texture lies outside the model's folder. Its materials are plain.
    #[error("texture {} is outside the model's folder; {ALLOW_OUTSIDE}", quoted(.name))]
    TextureBlocked {
        /// As the model spells it.
        name: String,
    },
    /// A texture could not be read or decoded. Its materials are plain.
    #[error("texture {} is left out: {}", quoted(.name), printable(.reason))]
    TextureUnreadable {
        /// As the model spells it.
        name: String,
        /// Why not.
        reason: String,
    },
    /// A matrix has shear, which a translation, rotation and scale cannot hold.
    #[error("joint {} has a sheared matrix, so its pose is approximate", quoted(.joint))]
    Shear {
        /// The joint's name.
        joint: String,
    },
    /// Text is not Unicode, so letters outside ASCII may be the wrong ones.
    #[error(
        "the text is not Unicode and was read as Windows-1252; save it as UTF-8 if names look wrong"
    )]
    LegacyEncoding,
    /// The file holds something that a [`Model`](throng_rig::Model) has no place for.
    #[error("ignored {}", printable(.what))]
    Ignored {
        /// What was passed over.
        what: String,
    },
    /// The file breaks a rule in a way that has one sensible reading.
    #[error("{}", printable(.what))]
    Repaired {
        /// What was wrong, and what was done about it.
        what: String,
    },
    /// The format being written has no place for a part of the model.
    #[error("{}", printable(.what))]
    Lossy {
        /// What was dropped or changed.
        what: String,
    },
    /// There were too many warnings to list.
    #[error("and {count} more warnings")]
    More {
        /// How many were not listed.
        count: usize,
    },
}

impl Warning {
    pub(crate) fn ignored(what: impl Into<String>) -> Self {
        Self::Ignored { what: what.into() }
    }

    pub(crate) fn repaired(what: impl Into<String>) -> Self {
        Self::Repaired { what: what.into() }
    }
}

/// Warnings in the order they arose, each once, and not so many that nobody reads them.
#[derive(Default)]
pub(crate) struct Warnings {
    listed: Vec<Warning>,
    seen: HashSet<Warning>,
}

impl Warnings {
    const MOST_LISTED: usize = 100;

    pub(crate) fn push(&mut self, warning: Warning) {
        if self.seen.insert(warning.clone()) && self.listed.len() < Self::MOST_LISTED {
            self.listed.push(warning);
        }
    }

    pub(crate) fn into_vec(mut self) -> Vec<Warning> {
        let count = self.seen.len() - self.listed.len();
        if count > 0 {
            self.listed.push(Warning::More { count });
        }
        self.listed
    }
}
