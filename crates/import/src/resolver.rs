//! Where side files come from.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use crate::Reach;

pub(crate) const ALLOW_OUTSIDE: &str =
    "to read it, pass --allow-outside or set `LoadOptions::side_files` to `Reach::Anywhere`";

/// Supplies the files that a model refers to: textures, and glTF buffers.
///
/// A map from paths to bytes is one, and so is [`NoSideFiles`].
pub trait Resolver {
    /// Reads the file at `path`, which has forward slashes and is relative to the model.
    ///
    /// It is absolute, or climbs with `..`, only under [`Reach::Anywhere`]. A load may try
    /// several spellings of one name. It refuses more than `max_bytes`, so there is no need to
    /// read further than one byte past that.
    fn read(&mut self, path: &str, max_bytes: usize) -> Result<Vec<u8>, ResolveError>;
}

/// Why a side file was not read. It displays as the rest of a sentence about the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ResolveError {
    /// There is no such file.
    #[error("was not found; put it beside the model")]
    NotFound,
    /// The path leads out of the model's folder.
    #[error("is outside the model's folder; {ALLOW_OUTSIDE}")]
    Outside,
    /// The name is a network address.
    #[error("is on a network, and nothing is fetched; put a copy beside the model")]
    Remote,
    /// The file takes the side files past [`Limits::bytes`](crate::Limits::bytes).
    #[error("is over the `bytes` limit; raise `Limits::bytes` if it is sound")]
    TooLarge,
    /// The file stands in for one that was never downloaded.
    #[error("is a Git LFS pointer; fetch the file itself with `git lfs pull`")]
    GitLfsPointer,
    /// Reading failed.
    #[error("cannot be read: {0}")]
    Io(io::Error),
}

impl From<io::Error> for ResolveError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::NotFound,
            io::ErrorKind::FileTooLarge => Self::TooLarge,
            _ => Self::Io(error),
        }
    }
}

/// A [`Resolver`] for a model that stands alone.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoSideFiles;

impl Resolver for NoSideFiles {
    fn read(&mut self, _: &str, _: usize) -> Result<Vec<u8>, ResolveError> {
        Err(ResolveError::NotFound)
    }
}

/// Finds a path as it is spelt, or else in another letter case.
impl<S: std::hash::BuildHasher> Resolver for HashMap<String, Vec<u8>, S> {
    fn read(&mut self, path: &str, _: usize) -> Result<Vec<u8>, ResolveError> {
        let folded = path.to_lowercase();
        let alike = || self.keys().filter(|key| key.to_lowercase() == folded).min();
        self.get(path).or_else(|| self.get(alike()?)).cloned().ok_or(ResolveError::NotFound)
    }
}

/// The files around a model on disk, in any letter case.
pub(crate) struct Folder {
    root: PathBuf,
    reach: Reach,
    /// For each folder searched so far, its entries by lower-case name.
    listings: HashMap<PathBuf, HashMap<String, OsString>>,
}

impl Folder {
    pub(crate) fn of(model: &Path, reach: Reach) -> Self {
        Self { root: folder_of(model).to_owned(), reach, listings: HashMap::new() }
    }

    fn find(&mut self, path: &Path) -> Option<PathBuf> {
        let mut found = self.root.clone();
        for component in path.components() {
            match component {
                Component::Normal(name) if !found.join(name).exists() => {
                    let listing =
                        self.listings.entry(found.clone()).or_insert_with(|| list(&found));
                    found.push(listing.get(&name.to_string_lossy().to_lowercase())?);
                }
                _ => found.push(component),
            }
        }
        Some(found)
    }
}

impl Resolver for Folder {
    fn read(&mut self, path: &str, max_bytes: usize) -> Result<Vec<u8>, ResolveError> {
        // A symbolic link can lead outside where the path's spelling does not.
        let path = self.find(Path::new(path)).ok_or(ResolveError::NotFound)?.canonicalize()?;
        if self.reach == Reach::ModelFolder && !path.starts_with(self.root.canonicalize()?) {
            return Err(ResolveError::Outside);
        }
        // Opening a pipe or a device could wait for ever.
        if !path.is_file() {
            return Err(io::Error::other("it is not a regular file").into());
        }
        Ok(read_file(&path, max_bytes)?)
    }
}

fn list(folder: &Path) -> HashMap<String, OsString> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
    names.sort();
    names.into_iter().map(|name| (name.to_string_lossy().to_lowercase(), name)).collect()
}

pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Reads a whole file, or fails with [`io::ErrorKind::FileTooLarge`].
pub(crate) fn read_file(path: &Path, max_bytes: usize) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    if length <= max_bytes as u64 {
        let mut bytes = Vec::with_capacity(length as usize);
        // A pipe has no length until it ends.
        file.take((max_bytes as u64).saturating_add(1)).read_to_end(&mut bytes)?;
        if bytes.len() <= max_bytes {
            return Ok(bytes);
        }
    }
    Err(io::ErrorKind::FileTooLarge.into())
}
