//! Files that appear all together and whole, or not at all.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{SaveError, Saved};
use crate::resolver::folder_of;

/// Whether there is nothing at `path`, or a file of just these bytes.
pub(super) fn can_hold(path: &Path, bytes: &[u8]) -> bool {
    path.symlink_metadata().is_err() || holds(path, bytes)
}

fn holds(path: &Path, bytes: &[u8]) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|content| content == bytes)
}

pub(super) fn write(path: &Path, saved: &Saved) -> Result<(), SaveError> {
    let mut added = Vec::new();
    write_noting(path, saved, &mut added).inspect_err(|_| {
        // The first failure is the one to report.
        added.iter().for_each(|side_file| _ = fs::remove_file(side_file));
    })
}

/// The model comes last, so that it never names a texture that is not there yet.
fn write_noting(path: &Path, saved: &Saved, added: &mut Vec<PathBuf>) -> Result<(), SaveError> {
    let failed = |path: &Path, cause| SaveError::Io { path: path.to_owned(), cause };
    // Renaming onto a symbolic link would replace the link, and not the file that it leads to.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let model = stage(&target, &saved.bytes).map_err(|cause| failed(path, cause))?;
    for (name, bytes) in &saved.side_files {
        let side_file = folder_of(path).join(name);
        if !holds(&side_file, bytes) {
            stage(&side_file, bytes)
                .and_then(|staged| Ok(staged.persist_noclobber(&side_file)?))
                .map_err(|cause| failed(&side_file, cause))?;
            added.push(side_file);
        }
    }
    model.persist(&target).map(drop).map_err(|refusal| failed(path, refusal.error))
}

/// Writes a temporary file that is ready to be renamed to `target`.
fn stage(target: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let existing = target.metadata().ok();
    if existing.as_ref().is_some_and(|file| !file.is_file()) {
        return Err(io::Error::other("something other than a file has that name"));
    }
    if existing.as_ref().is_some_and(|file| file.permissions().readonly()) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    }
    // The crate's own way of creating a file would make it private to its owner.
    let mut staged =
        tempfile::Builder::new().make_in(folder_of(target), |path| fs::File::create_new(path))?;
    if let Some(existing) = existing {
        staged.as_file().set_permissions(existing.permissions())?;
    }
    staged.as_file_mut().write_all(bytes)?;
    staged.as_file().sync_all()?;
    Ok(staged)
}
