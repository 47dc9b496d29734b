//! What the readers share. A reader is `fn read(&[u8], &mut Context) -> Result<Model>`.

pub(crate) mod binary;
mod context;
pub(crate) mod direct3d;
pub(crate) mod geometry;
mod images;
mod side_files;
pub(crate) mod text;

pub(crate) use context::Context;
pub(crate) use side_files::file_stem;

pub(crate) use crate::error::Fault;
pub(crate) use crate::printable::quoted;

pub(crate) type Result<T, E = Fault> = std::result::Result<T, E>;
