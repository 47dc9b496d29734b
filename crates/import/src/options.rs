//! How to load.

use crate::Limits;

/// How to load. The defaults suit files from strangers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoadOptions {
    /// How much the file may ask for.
    pub limits: Limits,
    /// Whether images are read.
    pub textures: Textures,
    /// Where the files that the model names may lie.
    pub side_files: Reach,
}

impl LoadOptions {
    /// Sets [`limits`](Self::limits).
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets [`textures`](Self::textures).
    #[must_use]
    pub fn with_textures(self, textures: Textures) -> Self {
        Self { textures, ..self }
    }

    /// Sets [`side_files`](Self::side_files).
    #[must_use]
    pub fn with_side_files(self, side_files: Reach) -> Self {
        Self { side_files, ..self }
    }
}

/// Whether a load reads images.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Textures {
    /// They are found and decoded.
    #[default]
    Decode,
    /// They are not looked for, and every material is plain.
    Skip,
}

/// Where a model's side files may lie. Nothing is ever fetched from a network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reach {
    /// In the model's folder, or below it.
    #[default]
    ModelFolder,
    /// Wherever the program can read. Use it only for models that you trust.
    Anywhere,
}
