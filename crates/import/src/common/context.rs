//! The state of one load: its limits, its warnings and its images.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use glam::Affine3A;
use throng_rig::model::{Image, ImageId};
use throng_rig::{Model, Transform};

use super::side_files::{Search, SideFiles};
use super::text::{self, Encoding};
use super::{Result, geometry, images};
use crate::warning::Warnings;
use crate::{Limit, Limits, LoadErrorKind, LoadOptions, ResolveError, Resolver, Textures, Warning};

/// What a reader is given besides the file's bytes.
pub(crate) struct Context<'a> {
    options: &'a LoadOptions,
    side_files: SideFiles<'a>,
    warnings: Warnings,
    claimed: HashMap<Limit, usize>,
    /// These become [`Model::images`], so a reader adds none of its own.
    images: Vec<Image>,
    images_by_name: HashMap<String, Option<ImageId>>,
    images_by_hash: HashMap<u64, Option<ImageId>>,
    hasher: RandomState,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        name: &'a str,
        resolver: &'a mut dyn Resolver,
        options: &'a LoadOptions,
    ) -> Self {
        Self {
            options,
            side_files: SideFiles::new(name, resolver, options),
            warnings: Warnings::default(),
            claimed: HashMap::new(),
            images: Vec::new(),
            images_by_name: HashMap::new(),
            images_by_hash: HashMap::new(),
            hasher: RandomState::new(),
        }
    }

    /// Gives the model its images, and returns the warnings.
    pub(crate) fn finish(self, model: &mut Model) -> Vec<Warning> {
        model.images = self.images;
        self.warnings.into_vec()
    }

    pub(crate) fn limits(&self) -> &'a Limits {
        &self.options.limits
    }

    /// The model's file name, without its folder and extension.
    pub(crate) fn model_stem(&self) -> &'a str {
        self.side_files.model_stem()
    }

    pub(crate) fn skips_textures(&self) -> bool {
        self.options.textures == Textures::Skip
    }

    /// Records a warning. Repeats are dropped.
    pub(crate) fn warn(&mut self, warning: Warning) {
        self.warnings.push(warning);
    }

    /// Fails if `amount`, taken alone, is over the limit.
    pub(crate) fn check(&self, limit: Limit, amount: usize) -> Result<()> {
        let allowed = self.limits().get(limit);
        if amount > allowed {
            return Err(LoadErrorKind::OverLimit { limit, allowed, found: amount }.into());
        }
        Ok(())
    }

    /// Adds `amount` to this load's total, and fails if that passes the limit. Call it before
    /// allocating.
    pub(crate) fn claim(&mut self, limit: Limit, amount: usize) -> Result<()> {
        let total = self.claimed.get(&limit).unwrap_or(&0).saturating_add(amount);
        self.check(limit, total)?;
        self.claimed.insert(limit, total);
        Ok(())
    }

    /// Decodes a text file or a name, with a warning if its code page had to be guessed.
    pub(crate) fn text<'b>(&mut self, bytes: &'b [u8]) -> Cow<'b, str> {
        let (text, encoding) = text::decode(bytes);
        if encoding == Encoding::Legacy {
            self.warn(Warning::LegacyEncoding);
        }
        text
    }

    /// Splits a joint's matrix, with a warning if shear is lost.
    pub(crate) fn decompose(&mut self, matrix: Affine3A, joint: &str) -> Transform {
        let parts = geometry::decompose(matrix);
        if parts.is_sheared {
            self.warn(Warning::Shear { joint: joint.to_owned() });
        }
        parts.transform
    }

    /// Reads a side file that the model cannot do without.
    pub(crate) fn side_file(&mut self, name: &str) -> Result<Vec<u8>> {
        let read = self.side_files.read(name, Search::Data);
        read.map_err(|cause| LoadErrorKind::SideFile { name: name.to_owned(), cause }.into())
    }

    /// Whether a guess at an image's name leads to a file. A wrong guess gives no warning.
    pub(crate) fn has_image_file(&mut self, name: &str) -> bool {
        !self.skips_textures() && self.side_files.read(name, Search::Texture).is_ok()
    }

    /// The image in the side file `name`, spelt as in the model. `None` if the name is empty or
    /// textures are skipped; also, with a warning, if the image cannot be had.
    pub(crate) fn image_file(&mut self, name: &str) -> Option<ImageId> {
        if self.skips_textures() || name.trim().is_empty() {
            return None;
        }
        if let Some(&known) = self.images_by_name.get(name) {
            return known;
        }
        let image = match self.side_files.read(name, Search::Texture) {
            Ok(bytes) => self.image_bytes(name, &bytes),
            Err(cause) => {
                let name = name.to_owned();
                self.warn(match cause {
                    ResolveError::NotFound => Warning::TextureMissing { name },
                    ResolveError::Outside => Warning::TextureBlocked { name },
                    _ => Warning::TextureUnreadable { name, reason: format!("it {cause}") },
                });
                None
            }
        };
        self.images_by_name.insert(name.to_owned(), image);
        image
    }

    /// The image whose file is embedded as `bytes`. `None` as for [`Self::image_file`].
    pub(crate) fn image_bytes(&mut self, name: &str, bytes: &[u8]) -> Option<ImageId> {
        if self.skips_textures() {
            return None;
        }
        let hash = self.hasher.hash_one(bytes);
        if let Some(&known) = self.images_by_hash.get(&hash) {
            return known;
        }
        let admit = |width: u32, height: u32| {
            self.check(Limit::ImageSide, width.max(height) as usize)?;
            self.claim(Limit::ImagePixels, (width as usize).saturating_mul(height as usize))
        };
        let image = match images::decode(name, bytes, admit) {
            Ok(image) => {
                self.images.push(image);
                Some(ImageId::new(self.images.len() - 1))
            }
            Err(reason) => {
                self.warn(Warning::TextureUnreadable { name: name.to_owned(), reason });
                None
            }
        };
        self.images_by_hash.insert(hash, image);
        image
    }
}
