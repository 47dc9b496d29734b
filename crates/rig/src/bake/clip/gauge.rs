//! How far apart two poses put the skin.
//!
//! The skin is stood in for by the box around the vertices that each palette entry pulls. A vertex
//! is a weighted mean of points in such boxes, so it moves no further than their furthest corner.
//! Every joint also carries a small cube, for whatever may be attached to it. (The idea of such
//! stand-ins is from Nicholas Frechette's Animation Compression Library.)

use glam::{DAffine3, DMat3, DVec3, DVec4, Vec3};

use super::channel::{self, Channel, Kind};
use super::source::Source;
use crate::baked::{RigData, Slot};

/// From a joint to the faces of its cube, as a share of the model's size.
const ATTACHMENT_SIZE: f64 = 0.02;

/// The largest distance between two poses, and the slot that carries that point.
#[derive(Clone, Copy, Default)]
pub(super) struct Miss {
    pub distance: f64,
    pub slot: usize,
}

/// A box of skin, in its joint's space.
struct SkinBox {
    slot: usize,
    center: DVec3,
    /// The axes of bind space.
    axes: DMat3,
    half_size: DVec3,
    /// As [`EntryBounds::morph_scale`](crate::baked::EntryBounds::morph_scale).
    morph_scale: f64,
}

pub(super) struct Gauge<'a> {
    pub parents: &'a [Option<Slot>],
    /// The pose that an additive clip is measured on top of.
    base: Option<&'a [DVec4]>,
    boxes: Vec<SkinBox>,
    /// By slot: from the joint to the faces of its cube, in its own space.
    cubes: Vec<f64>,
    /// By morph target.
    reaches: Vec<f64>,
    /// What a morph weight of 1 counts as at the least, so that one which only turns normals is
    /// followed too.
    least_morph: f64,
    /// By channel of a joint: about the most that an error of 1, or of a radian, moves any point.
    pub levers: Vec<f64>,
    /// By slot: the largest distance found since this was cleared.
    pub misses: Vec<f64>,
    /// By slot: joint to model in the two poses.
    placed: Vec<[DAffine3; 2]>,
}

impl<'a> Gauge<'a> {
    pub fn new(rig: &'a RigData, source: &'a Source, size: f64) -> Self {
        let parents = &*rig.skeleton.parents;
        let entries: Vec<_> = rig.skeleton.entries().collect();
        let boxes = rig.geometry.entry_bounds.iter().map(|bounds| {
            let (slot, bind_to_joint) = entries[bounds.entry as usize];
            let bind_to_joint = bind_to_joint.as_daffine3();
            SkinBox {
                slot: slot as usize,
                center: bind_to_joint.transform_point3(bounds.center.as_dvec3()),
                axes: bind_to_joint.matrix3,
                half_size: bounds.half_size.as_dvec3(),
                morph_scale: bounds.morph_scale.into(),
            }
        });
        let stretches = stretches(parents, source);
        let cube =
            |&stretch: &f64| ATTACHMENT_SIZE * size / if stretch > 1e-30 { stretch } else { 1.0 };
        let mut gauge = Self {
            parents,
            base: source.reference.as_deref(),
            boxes: boxes.collect(),
            cubes: stretches.iter().map(cube).collect(),
            reaches: rig.geometry.morph_targets.iter().map(|target| target.reach.into()).collect(),
            least_morph: ATTACHMENT_SIZE * size,
            levers: Vec::new(),
            misses: vec![0.0; parents.len()],
            placed: vec![[DAffine3::IDENTITY; 2]; parents.len()],
        };
        gauge.levers = gauge.levers(source, &stretches);
        gauge
    }

    pub fn compare(&mut self, poses: [&[DVec4]; 2]) -> Miss {
        let (swell, slip, mut worst) = self.compare_morphs(poses);
        let mut misses = std::mem::take(&mut self.misses);
        let mut note = |distance: f64, slot: usize| {
            misses[slot] = misses[slot].max(distance);
            if distance > worst.distance {
                worst = Miss { distance, slot };
            }
        };
        for (slot, parent) in self.parents.iter().enumerate() {
            let place = |side: usize| {
                let local = channel::joint_to_parent(self.on_base(poses[side], slot));
                parent.map_or(local, |parent| self.placed[parent as usize][side] * local)
            };
            let [a, b] = [place(0), place(1)];
            self.placed[slot] = [a, b];
            let axes = (a.matrix3 - b.matrix3) * self.cubes[slot];
            note(furthest_corner(a.translation - b.translation, axes), slot);
        }
        for skin in &self.boxes {
            let [a, b] = &self.placed[skin.slot];
            let difference = a.matrix3 - b.matrix3;
            let center = difference * skin.center + (a.translation - b.translation);
            let axes = skin.axes.mul_diagonal_scale(skin.half_size + skin.morph_scale * swell);
            let mut distance = furthest_corner(center, difference * axes);
            if slip > 0.0 {
                distance += slip * skin.morph_scale * largest_stretch(b.matrix3 * skin.axes);
            }
            note(distance, skin.slot);
        }
        self.misses = misses;
        worst
    }

    /// In units of a box's morph scale: how far the first pose morphs the skin, and how far the two
    /// differ. Then the least that the difference counts as.
    fn compare_morphs(&self, [a, b]: [&[DVec4]; 2]) -> (f64, f64, Miss) {
        let (mut swell, mut slip, mut least) = (0.0, 0.0, Miss::default());
        for (index, reach) in (3 * self.parents.len()..).zip(&self.reaches) {
            let difference = (a[index].x - b[index].x).abs();
            swell += (a[index].x + self.base.map_or(0.0, |base| base[index].x)).abs() * reach;
            slip += difference * reach;
            least.distance = least.distance.max(difference * self.least_morph);
        }
        (swell, slip, least)
    }

    fn on_base(&self, pose: &[DVec4], slot: usize) -> [DVec4; 3] {
        let values = channel::of_slot(pose, slot);
        let Some(base) = self.base else { return values };
        Channel::of_slot(slot as Slot)
            .map(|Channel { index, kind }| kind.apply(pose[index], base[index]))
    }

    fn levers(&self, source: &Source, stretches: &[f64]) -> Vec<f64> {
        // By slot: a bound on the distance, in its space, to whatever it carries.
        let mut radii: Vec<_> = self.cubes.iter().map(|cube| cube * 3f64.sqrt()).collect();
        for skin in &self.boxes {
            let radius = furthest_corner(skin.center, skin.axes.mul_diagonal_scale(skin.half_size));
            radii[skin.slot] = radii[skin.slot].max(radius);
        }
        let mut levers = vec![0.0; 3 * radii.len()];
        for (slot, parent) in self.parents.iter().enumerate().rev() {
            let [rotation, translation, scale] = Channel::of_slot(slot as Slot);
            let above = parent.map_or(1.0, |parent| stretches[parent as usize]);
            let base_scale = self.base.map_or(1.0, |base| base[scale.index].abs().max_element());
            levers[rotation.index] = stretches[slot] * radii[slot];
            levers[translation.index] = above;
            levers[scale.index] = above * base_scale * radii[slot];
            if let Some(parent) = parent {
                let radius = source.peak(translation, Vec3::length)
                    + source.peak(scale, largest_factor) * radii[slot];
                radii[*parent as usize] = radii[*parent as usize].max(radius);
            }
        }
        levers
    }
}

/// By slot: a bound on the model units in one unit of the joint's space, during the clip.
fn stretches(parents: &[Option<Slot>], source: &Source) -> Vec<f64> {
    let mut stretches: Vec<f64> = Vec::with_capacity(parents.len());
    for (slot, parent) in (0..).zip(parents) {
        let scale = Channel::of_slot(slot)[Kind::Scale as usize];
        let above = parent.map_or(1.0, |parent| stretches[parent as usize]);
        stretches.push(above * source.peak(scale, largest_factor));
    }
    stretches
}

fn largest_factor(scale: Vec3) -> f32 {
    scale.abs().max_element()
}

/// The largest length of `center` plus or minus each of the three `axes`.
fn furthest_corner(center: DVec3, axes: DMat3) -> f64 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = axes;
    let squares = center.dot(center) + x.dot(x) + y.dot(y) + z.dot(z);
    let (cx, cy, cz) = (center.dot(x), center.dot(y), center.dot(z));
    let (xy, xz, yz) = (x.dot(y), x.dot(z), y.dot(z));
    // Opposite corners differ only in the sign of the terms with the centre.
    let cross_terms = DVec4::new(
        (cx + cy + cz).abs() + xy + xz + yz,
        (cx + cy - cz).abs() + xy - xz - yz,
        (cx - cy + cz).abs() - xy + xz - yz,
        (cx - cy - cz).abs() - xy - xz + yz,
    );
    (squares + 2.0 * cross_terms.max_element()).sqrt()
}

/// A bound on how much `matrix` lengthens a vector, exact where its axes are perpendicular.
fn largest_stretch(matrix: DMat3) -> f64 {
    ((matrix.transpose() * matrix).abs() * DVec3::ONE).max_element().sqrt()
}
