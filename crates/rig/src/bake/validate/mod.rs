//! Every check on a model. Whatever passes can be baked and posed with no panic and no NaN.

mod clip;
mod mesh;
mod range;

pub(super) use clip::peak;

use glam::Affine3A;

use super::{BakeError, BakeOptions, ModelPart, Tolerance, skeleton};
use crate::baked::{MAX_JOINTS, MAX_MORPH_TARGETS, RigData};
use crate::model::{AlphaMode, Clip, Image, Joint, Material, Model, Skin};

/// The largest magnitude of any authored number: a product of three still fits in an `f32`.
pub(super) const MAX_VALUE: f32 = 1e12;
/// The largest magnitude of a morph weight.
const MAX_MORPH_WEIGHT: f32 = 1e4;
/// Every clip stores a record for every joint and morph target. This many is about 1 GiB.
const MAX_TRACK_RECORDS: usize = 1 << 25;

/// Finds the first fault in `model`.
pub(crate) fn validate(model: &Model) -> Result<(), BakeError> {
    validate_with_clips(model, &model.clips)
}

/// Finds the first fault that `model` would have with `clips` in place of its own.
pub(crate) fn validate_with_clips(model: &Model, clips: &[Clip]) -> Result<(), BakeError> {
    let targets: usize = model.meshes.iter().map(|mesh| mesh.morph_targets.len()).sum();
    let whole = Check(&|| ModelPart::Model);
    whole.count("joints", model.joints.len(), MAX_JOINTS)?;
    whole.count("morph targets", targets, MAX_MORPH_TARGETS)?;
    let most_clips = MAX_TRACK_RECORDS / (model.joints.len() + targets + 1);
    whole.count("clips", clips.len(), most_clips)?;

    for (index, joint) in model.joints.iter().enumerate() {
        check_joint(Check(&|| ModelPart::Joint(index, joint.name.clone())), joint, model)?;
    }
    for (index, skin) in model.skins.iter().enumerate() {
        check_skin(Check(&|| ModelPart::Skin(index)), skin, model)?;
    }
    for (index, image) in model.images.iter().enumerate() {
        check_image(Check(&|| ModelPart::Image(index, image.name.clone())), image)?;
    }
    for (index, material) in model.materials.iter().enumerate() {
        let check = Check(&|| ModelPart::Material(index, material.name.clone()));
        check_material(check, material, model)?;
    }
    for (index, mesh) in model.meshes.iter().enumerate() {
        mesh::check_mesh(Check(&|| ModelPart::Mesh(index, mesh.name.clone())), mesh, model)?;
    }

    let skeleton = skeleton::sort(model)?;
    let range = range::Range::of_model(model, &skeleton);
    range.check_rest()?;
    let meshes = model.meshes.iter().map(|mesh| (&*mesh.name, mesh.morph_targets.len()));
    let meshes: Vec<_> = meshes.collect();
    clips.iter().try_for_each(|clip| {
        clip::check_clip(clip, &skeleton.names, &meshes)?;
        range.check_clip(clip)
    })
}

/// Finds the first fault in a clip that is to play on `rig`.
pub(super) fn validate_clip(clip: &Clip, rig: &RigData) -> Result<(), BakeError> {
    let meshes = rig.geometry.meshes.iter().map(|mesh| (&*mesh.name, mesh.morph_targets.len()));
    clip::check_clip(clip, &rig.skeleton.names, &meshes.collect::<Vec<_>>())?;
    range::Range::of_rig(rig).check_clip(clip)
}

pub(super) fn validate_options(options: &BakeOptions) -> Result<(), BakeError> {
    let (Tolerance::Relative(tolerance) | Tolerance::Absolute(tolerance)) = options.tolerance
    else {
        return Ok(());
    };
    Check(&|| ModelPart::Options).that(
        tolerance > 0.0 && tolerance <= MAX_VALUE,
        "a tolerance",
        tolerance,
        "use a finite one above zero, or `Tolerance::Exact`",
    )
}

fn check_joint(check: Check, joint: &Joint, model: &Model) -> Result<(), BakeError> {
    if let Some(parent) = joint.parent {
        check.index("parent joint", parent.index(), model.joints.len())?;
    }
    check.numbers("a rest translation", joint.rest.translation.as_ref())?;
    check.numbers("a rest rotation", joint.rest.rotation.as_ref())?;
    check.numbers("a rest scale", joint.rest.scale.as_ref())
}

fn check_skin(check: Check, skin: &Skin, model: &Model) -> Result<(), BakeError> {
    for joint in &skin.joints {
        check.index("joint", joint.index(), model.joints.len())?;
    }
    let Some(matrices) = &skin.bind_to_joint else { return Ok(()) };
    check.length("inverse bind matrices", matrices.len(), skin.joints.len())?;
    let mut elements = matrices.iter().map(Affine3A::to_cols_array);
    elements.try_for_each(|matrix| check.numbers("an inverse bind matrix element", &matrix))
}

fn check_image(check: Check, image: &Image) -> Result<(), BakeError> {
    check.that(image.width > 0, "a width", image.width, "give it at least one pixel")?;
    check.that(image.height > 0, "a height", image.height, "give it at least one pixel")?;
    let bytes = (image.width as usize).saturating_mul(image.height as usize).saturating_mul(4);
    check.length("bytes of pixels", image.rgba.len(), bytes)
}

fn check_material(check: Check, material: &Material, model: &Model) -> Result<(), BakeError> {
    check.numbers("a base colour", material.base_color.as_ref())?;
    check.numbers("a roughness", &[material.roughness])?;
    check.numbers("a Fresnel reflectance", material.fresnel.as_ref())?;
    check.numbers("a metallic factor", &[material.metallic])?;
    check.numbers("an emissive colour", material.emissive.as_ref())?;
    if let AlphaMode::Clip(cutoff) = material.alpha {
        check.numbers("an alpha cutoff", &[cutoff])?;
    }
    for texture in material.base_color_texture.iter().chain(&material.normal_texture) {
        check.index("image", texture.image.index(), model.images.len())?;
        check.numbers("a texture transform element", &texture.uv_to_image.to_cols_array())?;
    }
    Ok(())
}

/// Checks on one part of a model. The part is named only when one fails.
#[derive(Clone, Copy)]
struct Check<'a>(&'a dyn Fn() -> ModelPart);

impl Check<'_> {
    fn index(self, what: &'static str, index: usize, count: usize) -> Result<(), BakeError> {
        if index < count {
            return Ok(());
        }
        Err(BakeError::BadIndex { part: self.0(), what, index, count })
    }

    fn length(self, what: &'static str, found: usize, expected: usize) -> Result<(), BakeError> {
        if found == expected {
            return Ok(());
        }
        Err(BakeError::BadLength { part: self.0(), what, found, expected })
    }

    fn count(self, what: &'static str, count: usize, limit: usize) -> Result<(), BakeError> {
        if count <= limit {
            return Ok(());
        }
        Err(BakeError::TooMany { part: self.0(), what, count, limit })
    }

    fn that(
        self,
        holds: bool,
        what: &'static str,
        value: impl Into<f64>,
        remedy: &'static str,
    ) -> Result<(), BakeError> {
        if holds {
            return Ok(());
        }
        Err(BakeError::BadValue { part: self.0(), what, value: value.into(), remedy })
    }

    fn numbers<'a>(
        self,
        what: &'static str,
        values: impl IntoIterator<Item = &'a f32>,
    ) -> Result<(), BakeError> {
        values.into_iter().try_for_each(|&value| {
            self.that(value.abs() <= MAX_VALUE, what, value, "use a number within ±1e12")
        })
    }

    fn not_negative(self, what: &'static str, value: f32) -> Result<(), BakeError> {
        self.that((0.0..=MAX_VALUE).contains(&value), what, value, "use a number from 0 to 1e12")
    }

    fn morph_weight(self, weight: f64) -> Result<(), BakeError> {
        let holds = weight.abs() <= MAX_MORPH_WEIGHT.into();
        self.that(holds, "a morph weight", weight, "keep it within ±10,000")
    }
}
