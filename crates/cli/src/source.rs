//! The model that a command works on.

use std::path::{Path, PathBuf};

use throng::model::{Proportions, ShareOptions};
use throng::{BakeOptions, Model, Rig};
use throng_import::{LoadOptions, Reach, Textures};

use crate::Result;
use crate::terminal::{busy, warn_all};

#[derive(Clone, clap::Args)]
pub struct Source {
    /// A model. Without one, the built-in character
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// Add another file's clips after the model's own, bound by joint name. May be repeated
    #[arg(long, value_name = "FILE")]
    pub anim: Vec<PathBuf>,
    /// Play those clips with the model's own bone lengths
    #[arg(long, requires = "anim")]
    keep_proportions: bool,
    /// Let a model name textures and buffers outside its own folder
    #[arg(long)]
    allow_outside: bool,
}

pub struct Opened {
    pub model: Model,
    /// Already shown.
    pub warnings: Vec<String>,
}

impl Source {
    pub fn open(&self, textures: Textures) -> Result<Opened> {
        let mut warnings = Vec::new();
        let model = busy("reading", || self.read(textures, &mut warnings));
        warn_all(&warnings);
        Ok(Opened { model: model?, warnings })
    }

    /// Bakes what [`open`](Self::open) gave, and shows the warnings.
    pub fn bake(&self, model: &Model, options: &BakeOptions) -> Result<Rig> {
        let rig = busy("baking", || model.bake(options));
        let rig = rig.map_err(|error| format!("{}: {error}", self.name()))?;
        warn_all(rig.warnings());
        Ok(rig)
    }

    pub fn name(&self) -> String {
        let name = self.file.as_ref().map(|file| file.display().to_string());
        name.unwrap_or_else(|| "the built-in character".to_owned())
    }

    fn read(&self, textures: Textures, warnings: &mut Vec<String>) -> Result<Model> {
        let mut model = match &self.file {
            Some(file) => self.reading.load(file, textures, warnings)?,
            None => throng_mannequin::model(),
        };
        let proportions =
            if self.reading.keep_proportions { Proportions::Target } else { Proportions::Source };
        for file in &self.reading.anim {
            let clips = self.reading.load(file, Textures::Skip, warnings)?;
            let shared = model
                .add_clips_from(&clips, &ShareOptions::default().with_proportions(proportions));
            let shared = shared.map_err(|error| format!("{}: {error}", file.display()))?;
            warnings
                .extend((!shared.is_complete()).then(|| format!("{}: {shared}", file.display())));
        }
        Ok(model)
    }
}

impl Reading {
    fn load(&self, file: &Path, textures: Textures, warnings: &mut Vec<String>) -> Result<Model> {
        let mut options = LoadOptions::default().with_textures(textures);
        if self.allow_outside {
            options = options.with_side_files(Reach::Anywhere);
        }
        let loaded = throng_import::load(file, &options)?;
        warnings
            .extend(loaded.warnings.iter().map(|warning| format!("{}: {warning}", file.display())));
        Ok(loaded.model)
    }
}
