//! How far from its origin a rig's skin can get, whatever it plays.
//!
//! A blend's translations, scales and morph weights are means of its clips', and a rotation changes
//! no length. So the longest that each bone ever is, added up along each chain, bounds every pose.

use glam::{Affine3A, Vec3};
use throng_rig::internal::{ClipData, Cursor, KeyFormat, PackedTrack, RigData};
use throng_rig::{LayerId, Skinning};

/// A radius past which nothing can be culled anyway. Its square still fits an `f32`.
const BOUNDLESS: f64 = 1e18;

/// The most that a set of clips ever asks of each slot and each mesh.
struct Extremes {
    /// By slot: the length of the translation.
    offsets: Vec<f64>,
    /// By slot: the largest scale factor.
    scales: Vec<f64>,
    /// Over all meshes: the sum of `|weight| * reach`.
    swell: f64,
}

impl Extremes {
    fn of<'a>(rig: &RigData, clips: impl Iterator<Item = &'a ClipData>) -> Self {
        let zeros = vec![0.0; rig.skeleton.slot_count()];
        let mut most = Self { offsets: zeros.clone(), scales: zeros, swell: 0.0 };
        for clip in clips {
            for (offset, &[_, track]) in most.offsets.iter_mut().zip(&clip.tracks) {
                *offset = offset.max(largest(clip, track, |key| key.as_dvec3().length()));
            }
            for (scale, &track) in most.scales.iter_mut().zip(&clip.scale_tracks) {
                *scale = scale.max(largest(clip, track, |key| key.abs().max_element().into()));
            }
            most.swell = most.swell.max(largest_swell(rig, clip));
        }
        most
    }
}

fn largest(clip: &ClipData, track: PackedTrack, measure: impl Fn(Vec3) -> f64) -> f64 {
    let rows = if track.format() == KeyFormat::Constant { 1 } else { clip.timeline.0.len() };
    (0..rows as u32).map(|row| measure(track.decode(clip.row(row)))).fold(0.0, f64::max)
}

fn largest_swell(rig: &RigData, clip: &ClipData) -> f64 {
    let last = Cursor { row: clip.timeline.0.len() as u32 - 2, fraction: 1.0 };
    let mut most: f64 = 0.0;
    for mesh in rig.geometry.meshes.iter().filter(|mesh| !mesh.morph_targets.is_empty()) {
        for cursor in (0..=last.row).map(|row| Cursor { row, fraction: 0.0 }).chain([last]) {
            let swell = |target: u32| {
                let reach = rig.geometry.morph_targets[target as usize].reach;
                f64::from(clip.morph_weight(target as usize, cursor).abs() * reach)
            };
            most = most.max(mesh.morph_targets.clone().map(swell).sum());
        }
    }
    most
}

/// The radius of a ball about the model's origin that holds the skin under any layers, masks and
/// blends of `clips`. Controls and morph weights set by the host can leave it.
pub(super) fn reach<'a>(
    rig: &'a RigData,
    clips: impl Iterator<Item = &'a ClipData> + Clone,
) -> f32 {
    // A rig without a skin is there for the host's own geometry, whose size is unknown.
    if rig.geometry.entry_bounds.is_empty() {
        return BOUNDLESS as f32;
    }
    let poses = clips.clone().filter(|clip| !clip.additive).chain([rig.rest.data()]);
    let (base, added) = (Extremes::of(rig, poses), Extremes::of(rig, clips.filter(|c| c.additive)));
    let layers = LayerId::COUNT as f64;

    // By slot: how far its joint can be from the origin, and how much it can stretch a length.
    let mut joints: Vec<(f64, f64)> = Vec::with_capacity(rig.skeleton.slot_count());
    for (slot, parent) in rig.skeleton.parents.iter().enumerate() {
        let (distance, stretch) = parent.map_or((0.0, 1.0), |parent| joints[parent as usize]);
        let offset = base.offsets[slot] + layers * added.offsets[slot];
        let scale = base.scales[slot] * added.scales[slot].max(1.0).powf(layers);
        joints.push((distance + stretch * offset, (stretch * scale).min(BOUNDLESS * BOUNDLESS)));
    }

    let swell = base.swell + layers * added.swell;
    let entries: Vec<_> = rig.skeleton.entries().collect();
    let reaches = rig.geometry.entry_bounds.iter().map(|bounds| {
        let (slot, bind_to_joint) = entries[bounds.entry as usize];
        let (distance, stretch) = joints[slot as usize];
        let half_size = bounds.half_size + (f64::from(bounds.morph_scale) * swell) as f32;
        distance + stretch * farthest_corner(bind_to_joint, bounds.center, half_size)
    });
    let bulge = if rig.options.skinning == Skinning::Linear { 1.0 } else { rig.geometry.bulge };
    // A NaN comes only of numbers too large to multiply, and `min` makes it boundless too.
    let radius = reaches.map(|reach| reach.min(BOUNDLESS)).fold(0.0, f64::max);
    (radius * f64::from(bulge) * 1.001) as f32
}

fn farthest_corner(transform: Affine3A, center: Vec3, half_size: Vec3) -> f64 {
    let corners = (0..8).map(|corner: u32| {
        let signs = Vec3::from([1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 }));
        let corner = center.as_dvec3() + (half_size.min(Vec3::MAX) * signs).as_dvec3();
        transform.as_daffine3().transform_point3(corner).length()
    });
    corners.fold(0.0, f64::max)
}
