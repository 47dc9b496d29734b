//! From [`Model`] to [`Rig`]. All checking happens here.

mod clip;
mod error;
mod geometry;
mod options;
mod skeleton;
mod validate;

pub use error::*;
pub use options::*;
pub(crate) use validate::validate_with_clips;

use std::sync::Arc;

use self::clip::ClipBaker;
use crate::baked::{RigData, RigIdentity};
use crate::model::Clip;
use crate::{BakedClip, Model, Rig};

impl Model {
    /// Checks the model, sorts its joints, packs its meshes and compresses its clips.
    ///
    /// # Errors
    /// The first fault found in the model or the options.
    pub fn bake(&self, options: &BakeOptions) -> Result<Rig, BakeError> {
        validate::validate_options(options)?;
        validate::validate(self)?;
        let body = geometry::bake_body(self, options)?;
        let identity = RigIdentity::unique();
        let targets = self.meshes.iter().flat_map(|mesh| &mesh.morph_targets);
        let weights = targets.map(|target| target.rest_weight);
        let rest = clip::rest_clip(identity, &body.skeleton, weights, options.tolerance);
        let mut rig = RigData {
            identity,
            rest: BakedClip(Arc::new(rest)),
            skeleton: body.skeleton,
            clips: Vec::new(),
            geometry: body.geometry,
            materials: self.materials.clone(),
            images: self.images.clone(),
            options: options.clone(),
            warnings: body.warnings,
            rest_bounds: body.rest_bounds,
        };
        let mut baker = ClipBaker::new(&rig, self.clips.len());
        let clips = self.clips.iter().map(|clip| Ok(BakedClip(Arc::new(baker.bake(clip)?))));
        let clips = clips.collect::<Result<_, BakeError>>()?;
        let warnings = baker.warnings;
        rig.clips = clips;
        rig.warnings.extend(warnings);
        Ok(Rig(Arc::new(rig)))
    }
}

impl Rig {
    /// Bakes one more clip for this rig, with the options that the rig was baked with. The rig
    /// does not change. [`BakedClip::max_error`] tells whether the tolerance was met.
    ///
    /// # Errors
    /// The first fault found in the clip.
    pub fn bake_clip(&self, clip: &Clip) -> Result<BakedClip, BakeError> {
        validate::validate_clip(clip, &self.0)?;
        Ok(BakedClip(Arc::new(ClipBaker::new(&self.0, 1).bake(clip)?)))
    }
}
