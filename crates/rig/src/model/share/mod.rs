//! Clips from another model, bound by joint name.

mod binding;
mod names;
mod splice;

use std::fmt;
use std::ops::Range;

use self::binding::Binding;
use super::{Clip, Model};
use crate::BakeError;

/// How [`Model::add_clips_from`] adapts clips.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ShareOptions {
    /// Whose bone lengths count.
    pub proportions: Proportions,
}

impl ShareOptions {
    /// Sets [`proportions`](Self::proportions).
    #[must_use]
    pub fn with_proportions(mut self, proportions: Proportions) -> Self {
        self.proportions = proportions;
        self
    }
}

/// Whose bone lengths a shared clip plays with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proportions {
    /// The source's: tracks are taken as they are.
    #[default]
    Source,
    /// This model's. A joint keeps its rest translation and scale, and moves away from them as it
    /// does in the source, by distances scaled to this skeleton's size.
    Target,
}

/// What [`Model::add_clips_from`] did. It displays as a warning where something was left out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SharedClips {
    /// Where the new clips are in [`Model::clips`].
    pub clips: Range<usize>,
    /// The source's animated joints that this model lacks. Their tracks were left out.
    pub missing_joints: Vec<String>,
    /// The same for morph targets.
    pub missing_morph_targets: Vec<String>,
}

impl SharedClips {
    /// Whether every track found its joint or morph target.
    pub fn is_complete(&self) -> bool {
        self.missing_joints.is_empty() && self.missing_morph_targets.is_empty()
    }
}

impl fmt::Display for SharedClips {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.clips.len();
        write!(f, "added {count} clip{}", if count == 1 { "" } else { "s" })?;
        let lists =
            [("joints", &self.missing_joints), ("morph targets", &self.missing_morph_targets)];
        for (what, names) in lists.into_iter().filter(|(_, names)| !names.is_empty()) {
            write!(f, "; left out the tracks of {what} that the model lacks: {names:?}")?;
        }
        Ok(())
    }
}

/// Why [`Model::add_clips_from`] added nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ShareError {
    /// The source has no clips.
    #[error("the source has no clips to add; choose one that is animated")]
    NoClips,
    /// None of the source's tracks has a joint or morph target to drive.
    #[error(
        "nothing that the clips animate is in the model: they have names such as \
         {source_names:?}, and the model {model_names:?}; rename the joints to match"
    )]
    NoMatch {
        /// The first few names that the source animates.
        source_names: Vec<String>,
        /// The first few of the model's joints.
        model_names: Vec<String>,
    },
    /// The source would not bake.
    #[error("the source of the clips has a fault: {0}")]
    BadSource(BakeError),
}

impl Model {
    /// Appends the clips of `source`, with each track bound to the joint or morph target of the
    /// same name.
    ///
    /// Exact names are bound first. The rest are compared without case and without a prefix such as
    /// `mixamorig:`, `mixamorig_` or `Armature|`. Repeated names are paired in order, so a single
    /// track drives the first. What a clip has no track for stays in this model's rest pose.
    ///
    /// A joint that the clips only scale, between two joints that both models have, is added to
    /// this one. FBX files get such joints where a bone stretches and its children do not.
    ///
    /// # Errors
    /// If `source` has a fault or no clips, or none of its tracks can be bound. Nothing is added.
    pub fn add_clips_from(
        &mut self,
        source: &Model,
        options: &ShareOptions,
    ) -> Result<SharedClips, ShareError> {
        if source.clips.is_empty() {
            return Err(ShareError::NoClips);
        }
        crate::bake::validate_with_clips(source, &source.clips).map_err(ShareError::BadSource)?;
        splice::splice_scaling_joints(source, self);
        let binding = Binding::new(source, self, options.proportions);
        let (missing_joints, missing_morph_targets) = binding.missing();
        let clips: Vec<_> = source.clips.iter().map(|clip| binding.clip(clip)).collect();
        let range = self.clips.len()..self.clips.len() + clips.len();
        let report = SharedClips { clips: range, missing_joints, missing_morph_targets };

        let is_empty = |clip: &Clip| clip.joints.is_empty() && clip.morphs.is_empty();
        if !report.is_complete() && clips.iter().all(is_empty) {
            let names = report.missing_joints.into_iter().chain(report.missing_morph_targets);
            return Err(ShareError::NoMatch {
                source_names: names.take(3).collect(),
                model_names: self.joints.iter().take(3).map(|joint| joint.name.clone()).collect(),
            });
        }
        self.clips.extend(clips);
        Ok(report)
    }
}
