//! From the name that a model stores to the file that its author meant.

use percent_encoding::percent_decode_str;

use crate::format::is_git_lfs_pointer;
use crate::{LoadOptions, Reach, ResolveError, Resolver};

/// How widely to look.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Search {
    /// Where the name says, and beside the model.
    Data,
    /// There, and in the folders where exporters put textures.
    Texture,
}

pub(super) struct SideFiles<'a> {
    model: &'a str,
    resolver: &'a mut dyn Resolver,
    options: &'a LoadOptions,
    /// What is left of the limit on bytes. A model can name one large file many times.
    allowance: usize,
}

impl<'a> SideFiles<'a> {
    pub(super) fn new(
        model: &'a str,
        resolver: &'a mut dyn Resolver,
        options: &'a LoadOptions,
    ) -> Self {
        Self { model, resolver, options, allowance: options.limits.bytes }
    }

    pub(super) fn model_stem(&self) -> &'a str {
        file_stem(self.model)
    }

    /// Tries each likely path, and otherwise gives the first reason that is not "not found".
    pub(super) fn read(&mut self, name: &str, search: Search) -> Result<Vec<u8>, ResolveError> {
        let mut failure = ResolveError::NotFound;
        for path in self.likely_paths(name, search) {
            match self.read_path(&path) {
                Ok(bytes) => return Ok(bytes),
                Err(error) if matches!(failure, ResolveError::NotFound) => failure = error,
                Err(_) => {}
            }
        }
        Err(failure)
    }

    fn read_path(&mut self, path: &str) -> Result<Vec<u8>, ResolveError> {
        // Two leading slashes name a network share on Windows.
        if path.contains("://") || path.starts_with("//") {
            return Err(ResolveError::Remote);
        }
        let path = without_dots(path);
        if self.options.side_files == Reach::ModelFolder && leads_outside(&path) {
            return Err(ResolveError::Outside);
        }
        if path.is_empty() {
            return Err(ResolveError::NotFound);
        }
        let bytes = self.resolver.read(&path, self.allowance)?;
        self.allowance = self.allowance.checked_sub(bytes.len()).ok_or(ResolveError::TooLarge)?;
        if is_git_lfs_pointer(&bytes) { Err(ResolveError::GitLfsPointer) } else { Ok(bytes) }
    }

    fn likely_paths(&self, name: &str, search: Search) -> Vec<String> {
        let name = name.trim();
        let mut spellings = vec![percent_decode_str(name).decode_utf8_lossy(), name.into()];
        spellings.dedup();
        let mut paths = Vec::new();
        for spelling in spellings {
            let path = spelling.replace('\\', "/");
            let mut parts = path.rsplit('/').filter(|part| !part.is_empty());
            let (file, folder) = (parts.next().unwrap_or_default(), parts.next());
            paths.push(without_file_scheme(&path).to_owned());
            if let Some(folder) = folder.filter(|folder| !leads_outside(folder)) {
                paths.push(format!("{folder}/{file}"));
            }
            paths.push(file.to_owned());
            if search == Search::Texture {
                paths.push(format!("textures/{file}"));
                paths.push(format!("{}.fbm/{file}", self.model_stem()));
                if self.options.side_files == Reach::Anywhere {
                    paths.push(format!("../textures/{file}"));
                }
            }
        }
        paths.dedup();
        paths
    }
}

/// The last part of a path that may come from any system.
pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// [`file_name`] without its extension.
pub(crate) fn file_stem(path: &str) -> &str {
    let name = file_name(path);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

fn without_file_scheme(path: &str) -> &str {
    match path.strip_prefix("file://") {
        Some(local) if local.starts_with('/') => {
            Some(&local[1..]).filter(|path| has_drive(path)).unwrap_or(local)
        }
        _ => path,
    }
}

/// Removes each `.`, and each `..` that has a folder before it to cancel.
fn without_dots(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|&last| last != "..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    let root = if path.starts_with('/') { "/" } else { "" };
    root.to_owned() + &parts.join("/")
}

fn leads_outside(path: &str) -> bool {
    path.starts_with('/') || path.split('/').any(|part| part == ".." || has_drive(part))
}

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic())
}
