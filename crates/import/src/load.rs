//! The way in.

use std::io;
use std::path::Path;

use throng_rig::Model;

use crate::common::Context;
use crate::error::Fault;
use crate::resolver::{Folder, read_file};
use crate::{Format, Limit, LoadError, LoadErrorKind, LoadOptions, Resolver, Warning};

/// A model, and what was learnt while reading it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// Ready to edit or to bake.
    pub model: Model,
    /// What was left out or mended, each once.
    pub warnings: Vec<Warning>,
    /// What the file turned out to be.
    pub format: Format,
}

/// Reads the model at `path`, and the side files that it names.
pub fn load(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Loaded, LoadError> {
    let path = path.as_ref();
    let name = path.to_string_lossy();
    let allowed = options.limits.bytes;
    let bytes = read_file(path, allowed).map_err(|error| {
        let kind = if error.kind() == io::ErrorKind::FileTooLarge {
            let length = path.metadata().map_or(0, |file| file.len());
            let found = usize::try_from(length).unwrap_or(usize::MAX).max(allowed + 1);
            LoadErrorKind::OverLimit { limit: Limit::Bytes, allowed, found }
        } else {
            LoadErrorKind::Io(error)
        };
        Fault::from(kind).in_file(&name)
    })?;
    load_bytes(&bytes, &name, &mut Folder::of(path, options.side_files), options)
}

/// Reads a model from memory, and its side files through `resolver`.
///
/// `name` appears in errors, and its extension decides the format where the content does not.
pub fn load_bytes(
    bytes: &[u8],
    name: &str,
    resolver: &mut dyn Resolver,
    options: &LoadOptions,
) -> Result<Loaded, LoadError> {
    let mut cx = Context::new(name, resolver, options);
    let mut read = || {
        cx.check(Limit::Bytes, bytes.len())?;
        let format = Format::recognise(bytes, name)?;
        Ok((format, format.read(bytes, &mut cx)?))
    };
    let (format, mut model) = read().map_err(|fault: Fault| fault.in_file(name))?;
    let warnings = cx.finish(&mut model);
    Ok(Loaded { model, warnings, format })
}
