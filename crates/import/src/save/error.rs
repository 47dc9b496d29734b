//! Why a model was not saved.

use std::io;
use std::path::PathBuf;

use throng_rig::BakeError;

use crate::Format;
use crate::printable::{printable, quoted};

/// A model that was not saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SaveError {
    /// The name does not say which format to write.
    #[error("{}: expected a name that ends in .glb or .m3d", printable(&.path.to_string_lossy()))]
    UnknownExtension {
        /// The path or name that was given.
        path: PathBuf,
    },
    /// The format's cargo feature is off.
    #[error("writing {0} needs the `{feature}` feature of throng-import", feature = .0.feature())]
    FormatDisabled(Format),
    /// The model has a fault, and would not bake either.
    #[error(transparent)]
    Invalid(#[from] BakeError),
    /// The model is sound, but the file would be too large.
    #[error("the file would have more than {limit} {what}; remove meshes or clips, or split it")]
    TooLarge {
        /// What there would be too many of.
        what: &'static str,
        /// How many there may be.
        limit: usize,
    },
    /// The encoder refused an image.
    #[error("cannot encode the image {}: {reason}; remove it from its materials", quoted(.name))]
    Image {
        /// The image's name.
        name: String,
        /// What the encoder said.
        reason: String,
    },
    /// The model's file, or a texture beside it, could not be written.
    #[error("{}: cannot write the file: {cause}", printable(&.path.to_string_lossy()))]
    Io {
        /// The file.
        path: PathBuf,
        /// Why not.
        cause: io::Error,
    },
}

impl SaveError {
    /// Fails if a file of this length would be past what a GLB's header can state.
    pub(super) fn check_length(bytes: usize) -> Result<(), Self> {
        let limit = u32::MAX as usize;
        if bytes >= limit { Err(Self::TooLarge { what: "bytes", limit }) } else { Ok(()) }
    }
}
