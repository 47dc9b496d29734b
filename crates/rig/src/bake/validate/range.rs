//! Whether a pose can overflow. Scales multiply down the hierarchy, so that numbers which are
//! each in range can still take a vertex out of it.

use glam::{Affine3A, Vec3};

use super::MAX_MORPH_WEIGHT;
use super::clip::peak;
use crate::bake::skeleton::InverseBinds;
use crate::baked::{RigData, Skeleton};
use crate::model::{Clip, Mesh, Model};
use crate::{BakeError, ModelPart};

/// The furthest that anything may go from the origin: a squared distance still fits in an `f32`.
pub(super) const MAX_DISTANCE: f64 = 1e18;

/// A skeleton, and how far its skin extends.
pub(super) struct Range<'a> {
    skeleton: &'a Skeleton,
    /// By slot: a bound on the distance, in the joint's space, of whatever it moves. At least 1.
    extents: Vec<f64>,
}

impl<'a> Range<'a> {
    pub fn of_model(model: &Model, skeleton: &'a Skeleton) -> Self {
        let mut range = Self { skeleton, extents: vec![1.0; skeleton.slot_count()] };
        let mut skin_radii = vec![0.0_f64; model.skins.len()];
        for mesh in &model.meshes {
            let radius = morphed_radius(mesh);
            if let Some(joint) = mesh.joint {
                range.cover(skeleton.slots[joint.index()], Affine3A::IDENTITY, radius);
            }
            if let Some(weights) = &mesh.skinning {
                let skin_radius = &mut skin_radii[weights.skin.index()];
                *skin_radius = skin_radius.max(radius);
            }
        }
        let binds = InverseBinds::new(skeleton);
        for (skin, radius) in model.skins.iter().zip(skin_radii) {
            for (slot, bind_to_joint) in binds.of(skin, skeleton) {
                range.cover(slot, bind_to_joint, radius);
            }
        }
        range
    }

    pub fn of_rig(rig: &'a RigData) -> Self {
        let skeleton = &rig.skeleton;
        let mut range = Self { skeleton, extents: vec![1.0; skeleton.slot_count()] };
        let reach: f32 = rig.geometry.morph_targets.iter().map(|target| target.reach).sum();
        let mut radii = vec![0.0; skeleton.entry_count()];
        for bounds in &rig.geometry.entry_bounds {
            radii[bounds.entry as usize] = (bounds.center.abs() + bounds.half_size).length()
                + bounds.morph_scale * reach * MAX_MORPH_WEIGHT;
        }
        for ((slot, bind_to_joint), radius) in skeleton.entries().zip(radii) {
            range.cover(slot, bind_to_joint, radius.into());
        }
        range
    }

    pub fn check_rest(&self) -> Result<(), BakeError> {
        self.first_overflow(self.rest_peaks())
            .map_or(Ok(()), |part| Err(BakeError::Overflow { part }))
    }

    pub fn check_clip(&self, clip: &Clip) -> Result<(), BakeError> {
        let mut peaks = self.rest_peaks();
        for tracks in &clip.joints {
            let (distance, scale) = &mut peaks[self.skeleton.slots[tracks.joint.index()] as usize];
            if let Some(track) = &tracks.translation {
                *distance = distance.max(peak(track, Vec3::length));
            }
            if let Some(track) = &tracks.scale {
                *scale = scale.max(peak(track, |scale| scale.abs().max_element()));
            }
        }
        self.first_overflow(peaks).map_or(Ok(()), |joint| {
            Err(BakeError::Overflow { part: ModelPart::Track(clip.name.clone(), Box::new(joint)) })
        })
    }

    /// Widens a slot's extent to hold a ball around the origin of bind space.
    fn cover(&mut self, slot: u32, bind_to_joint: Affine3A, radius: f64) {
        let stretch = bind_to_joint.matrix3.to_cols_array().map(f64::from).map(f64::abs);
        let distance = stretch.iter().sum::<f64>() * radius.max(1.0)
            + f64::from(bind_to_joint.translation.length());
        let extent = &mut self.extents[slot as usize];
        *extent = extent.max(distance);
    }

    /// By slot: the length of the translation, and the largest scale factor.
    fn rest_peaks(&self) -> Vec<(f64, f64)> {
        (self.skeleton.rest.iter())
            .map(|rest| (rest.translation.length().into(), rest.scale.abs().max_element().into()))
            .collect()
    }

    fn first_overflow(&self, mut peaks: Vec<(f64, f64)>) -> Option<ModelPart> {
        for (slot, parent) in self.skeleton.parents.iter().enumerate() {
            let (distance, scale) = peaks[slot];
            let (base, stretch) = parent.map_or((0.0, 1.0), |parent| peaks[parent as usize]);
            // A small scale excuses no large one below it, since a clip can undo it.
            peaks[slot] = (base + stretch * distance, (stretch * scale).max(1.0));
            if peaks[slot].0 + peaks[slot].1 * self.extents[slot] > MAX_DISTANCE
                && let Some(joint) = self.skeleton.joints[slot]
            {
                let name = self.skeleton.names[joint.index()].clone();
                return Some(ModelPart::Joint(joint.index(), name));
            }
        }
        None
    }
}

/// A bound on the distance of a mesh's vertices from the origin, at any allowed morph weights.
pub(super) fn morphed_radius(mesh: &Mesh) -> f64 {
    let radius = mesh.positions.iter().map(|position| position.length()).fold(0.0, f32::max);
    let longest = mesh.morph_targets.iter().map(|target| {
        target.deltas.iter().map(|delta| delta.position.length()).fold(0.0, f32::max)
    });
    f64::from(radius + longest.sum::<f32>() * MAX_MORPH_WEIGHT)
}
