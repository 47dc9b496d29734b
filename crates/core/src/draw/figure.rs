//! All that the draw side keeps for one rig.

use glam::Vec4;
use throng_rig::internal::{Assets, RigData, RigEntry, Slot};
use throng_rig::{ClipId, Rig};

use super::reach::reach;
use super::records::{Extent, MorphTarget, Tail};
use super::{Block, Body};
use crate::device::{Buffer, Gpu, Uniform, Uploader};
use crate::records::{LAST, NONE};
use crate::{GpuError, GpuOptions};

#[derive(Debug)]
pub(crate) struct Figure {
    rig: Rig,
    pub block: Block,
    pub tail: Uniform<Tail>,
    /// If the rig has any.
    pub morph_targets: Option<Buffer>,
    body: Option<Body>,
    /// Set once there is a view.
    pub extent: Uniform<Extent>,
    /// The clips that `extent` allows for.
    measured: Option<Vec<ClipId>>,
}

impl Figure {
    pub fn new(rig: &Rig, options: &GpuOptions) -> Self {
        Self {
            rig: rig.clone(),
            block: Block::new(rig.data(), options.motion_vectors),
            tail: Uniform::new("block layout"),
            morph_targets: None,
            body: None,
            extent: Uniform::new("extent of one rig"),
            measured: None,
        }
    }

    /// Uploads what is needed to fill the tail of a block.
    pub fn flush(&mut self, to: &mut Uploader) -> Result<(), GpuError> {
        if self.block.swell.is_some() && self.morph_targets.is_none() {
            let targets = morph_targets(self.rig.data(), &self.block);
            let (words, usage) = (bytemuck::cast_slice(&targets), wgpu::BufferUsages::STORAGE);
            self.morph_targets = Some(Buffer::filled("morph targets", &[words], usage, to.gpu)?);
        }
        self.tail.set(self.block.tail(), to)
    }

    /// Uploads what is needed to cull and draw.
    pub fn show(
        &mut self,
        entry: &RigEntry,
        assets: &Assets,
        to: &mut Uploader,
    ) -> Result<&Body, GpuError> {
        if self.measured.as_ref() != Some(&entry.clips) {
            let clips = entry.clips.iter().map(|&clip| assets.clips[clip].baked.data());
            self.extent.set(extent(self.rig.data(), reach(self.rig.data(), clips)), to)?;
            self.measured = Some(entry.clips.clone());
        }
        self.embody(to.gpu)
    }

    /// The meshes, which are uploaded on first use.
    pub fn embody(&mut self, gpu: &mut Gpu) -> Result<&Body, GpuError> {
        let body = self.body.take();
        let body = body.map_or_else(|| Body::new(self.rig.data(), &self.block, gpu), Ok)?;
        Ok(self.body.insert(body))
    }

    /// The meshes of a rig that has been shown.
    pub fn body(&self) -> &Body {
        self.body.as_ref().expect("a rig is shown before it is culled or drawn")
    }

    pub fn lod_count(&self) -> u32 {
        self.rig.data().geometry.lod_errors.len() as u32
    }
}

fn morph_targets(rig: &RigData, block: &Block) -> Vec<MorphTarget> {
    let meshes = rig.geometry.meshes.iter().zip(&block.active_targets);
    let targets = meshes.flat_map(|(mesh, list)| {
        mesh.morph_targets.clone().map(|target| MorphTarget {
            reach: rig.geometry.morph_targets[target as usize].reach,
            joint: mesh.slot,
            list: list.unwrap_or(0),
            flags: if target + 1 == mesh.morph_targets.end { LAST } else { 0 },
        })
    });
    targets.collect()
}

fn extent(rig: &RigData, reach: f32) -> Extent {
    let [low, high] = rig.rest_bounds;
    let errors = &rig.geometry.lod_errors;
    let trunk = trunk(rig);
    Extent {
        center: low.midpoint(high),
        radius: low.distance(high) / 2.0,
        lod_errors: Vec4::from([1, 2, 3, 4].map(|lod| errors[lod.min(errors.len() - 1)])),
        lod_count: errors.len() as u32,
        reach,
        trunk: trunk.unwrap_or(NONE),
        trunk_sign: trunk.map_or(1.0, |slot| sign_at_rest(rig, slot)),
    }
}

/// The lowest joint that all of the skin hangs on or below.
fn trunk(rig: &RigData) -> Option<Slot> {
    let skeleton = &rig.skeleton;
    let slots: Vec<_> = skeleton.entries().map(|(slot, _)| slot).collect();
    let mut skinned = rig.geometry.entry_bounds.iter().map(|bounds| slots[bounds.entry as usize]);
    let first = skinned.next()?;
    // Parents come first, so the later of two slots is never above the other.
    skinned.try_fold(first, |mut a, mut b| {
        while a != b {
            (a, b) = (a.min(b), skeleton.parents[a.max(b) as usize]?);
        }
        Some(a)
    })
}

/// The sign of the determinant of a slot's palette entry, as baking saw it.
fn sign_at_rest(rig: &RigData, slot: Slot) -> f32 {
    let skeleton = &rig.skeleton;
    let scales =
        skeleton.chain(slot).flat_map(|slot| skeleton.rest[slot as usize].scale.to_array());
    let bind = skeleton.bind_to_joint[slot as usize].as_daffine3().matrix3.determinant();
    let mirrors = scales.filter(|&scale| scale < 0.0).count() + usize::from(bind < 0.0);
    if mirrors % 2 == 0 { 1.0 } else { -1.0 }
}
