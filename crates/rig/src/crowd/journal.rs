//! Which characters have changed since a copy of the crowd was last brought up to date.
#![allow(missing_docs, reason = "hidden from users; only what a name leaves open is explained")]

use super::handle::{Stamp, unique_stamp};

/// What has changed at one character index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    #[default]
    Nothing,
    /// Anything but the placement, which a shader may have written and must then be left alone.
    Record,
    /// The placement too.
    Moved,
    /// And it has no past to draw motion vectors from.
    Appeared,
}

/// Each index is listed once, so the journal stays small when nobody reads it.
#[derive(Debug)]
pub struct Journal {
    /// Names the state that the changes start from.
    since: Stamp,
    changed: Vec<u32>,
    changes: Vec<Change>,
}

impl Default for Journal {
    fn default() -> Self {
        Self { since: unique_stamp(), changed: Vec::new(), changes: Vec::new() }
    }
}

impl Journal {
    pub(super) fn note(&mut self, index: u32, change: Change) {
        if self.changes.len() <= index as usize {
            self.changes.resize(index as usize + 1, Change::Nothing);
        }
        let known = &mut self.changes[index as usize];
        if *known == Change::Nothing {
            self.changed.push(index);
        }
        *known = change.max(*known);
    }

    /// A copy that holds this state needs only what [`take`](Self::take) returns. Any other needs
    /// everything.
    pub fn since(&self) -> Stamp {
        self.since
    }

    /// Empties the journal. The changes are in order of index.
    pub fn take(&mut self) -> Vec<(u32, Change)> {
        self.since = unique_stamp();
        self.changed.sort_unstable();
        let changes = &mut self.changes;
        self.changed.drain(..).map(|i| (i, std::mem::take(&mut changes[i as usize]))).collect()
    }
}
