//! Who is seen, and in which bin. The twin of `shaders/wgsl/cull.wgsl` and `gather.wgsl`.

use glam::{Affine3A, Mat3A, Vec3, Vec3A, Vec4};
use throng_rig::CharacterId;
use throng_rig::internal::Geometry;

use super::blocks::Row;
use crate::draw::Block;
use crate::draw::records::{Extent, LIST_HEADER_WORDS, MAX_BINS, ThrongView};
use crate::mirror::Library;
use crate::records::{Instance, NONE, from_rows};

/// One rig as one view sees it.
pub(super) struct Culler<'a> {
    view: &'a ThrongView,
    extent: &'a Extent,
    layout: &'a Block,
    geometry: &'a Geometry,
}

impl<'a> Culler<'a> {
    pub fn new(view: &'a ThrongView, library: &'a Library) -> Self {
        let (figure, geometry) = (&library.figure, &library.rig.data().geometry);
        Self { view, extent: figure.extent.get(), layout: &figure.block, geometry }
    }

    /// `None` for a character out of view.
    pub fn bin(&self, instance: &Instance, block: &[Row], is_pinned: bool) -> Option<usize> {
        let mut to_view = from_rows(instance.model_to_origin);
        to_view.translation += Vec3A::from(Vec3::from(instance.origin) - self.view.origin);
        self.is_seen(&to_view, block, is_pinned).then(|| {
            2 * self.level_of_detail(&to_view) + usize::from(self.is_mirrored(&to_view, block))
        })
    }

    /// Only a character at the edge of the view needs the box around its pose.
    fn is_seen(&self, to_view: &Affine3A, block: &[Row], is_pinned: bool) -> bool {
        let is_outside = |center: Vec3A, half_size: Vec3A, radius: f32| {
            self.view.planes.iter().any(|&plane| {
                let (normal, offset) = plane_in_model(plane, to_view);
                normal.dot(center) + offset
                    < -(normal.abs().dot(half_size) + normal.length() * radius)
            })
        };
        if !is_pinned && is_outside(Vec3A::ZERO, Vec3A::ZERO, self.extent.reach) {
            return false;
        }
        // A rig without a skin is there for the host's own geometry, whose size is unknown.
        let has_skin = !self.geometry.entry_bounds.is_empty();
        if !has_skin || !is_outside(self.extent.center.into(), Vec3A::ZERO, 0.0) {
            return true;
        }
        let (center, half_size) = self.bounds(block);
        !is_outside(center, half_size, 0.0)
    }

    /// The centre and the half size of the box that `throng_bounds` gives.
    fn bounds(&self, block: &[Row]) -> (Vec3A, Vec3A) {
        let swell = self.layout.swell.map_or(0.0, |row| block[row as usize][0]);
        let (mut low, mut high) = (Vec3A::MAX, Vec3A::MIN);
        for bounds in &self.geometry.entry_bounds {
            let bind_to_model = entry(block, bounds.entry);
            let center = bind_to_model.transform_point3a(bounds.center.into());
            let half_size = Vec3A::from(bounds.half_size + bounds.morph_scale * swell);
            let extent = bind_to_model.matrix3.abs() * half_size;
            (low, high) = (low.min(center - extent), high.max(center + extent));
        }
        let (center, mut half_size) = (low.midpoint(high), (high - low) / 2.0);
        if self.layout.rotations.is_some() && self.geometry.bulge > 1.0 {
            half_size = Vec3A::splat(half_size.length() * self.geometry.bulge);
        }
        (center, half_size + (center.abs() + half_size) * 1e-5)
    }

    fn level_of_detail(&self, to_view: &Affine3A) -> usize {
        let (view, Mat3A { x_axis, y_axis, z_axis }) = (self.view, to_view.matrix3);
        let scale = x_axis.length().max(y_axis.length()).max(z_axis.length());
        let depth = view.depth.dot(to_view.transform_point3(self.extent.center).extend(1.0));
        let nearest = depth - view.depth.truncate().length() * self.extent.radius * scale;
        let pixels_per_unit = view.pixels * scale / nearest.max(1e-12);
        let errors = self.geometry.lod_errors.iter().skip(1);
        errors.filter(|&error| error * pixels_per_unit <= view.lod_error).count()
    }

    /// By its transform, or by the joint that all of its skin hangs below.
    fn is_mirrored(&self, to_view: &Affine3A, block: &[Row]) -> bool {
        let Extent { trunk, trunk_sign, .. } = *self.extent;
        let by_trunk = trunk != NONE && volume(&entry(block, trunk)) * trunk_sign < -1e-9;
        (volume(to_view) < 0.0) != by_trunk
    }
}

/// The normal and the offset of a plane of the view, moved out by what rounding may have cost.
fn plane_in_model(plane: Vec4, to_view: &Affine3A) -> (Vec3A, f32) {
    let normal = Vec3A::from_vec4(plane);
    let rounding = 1e-6 * (normal.abs().dot(to_view.translation.abs()) + plane.w.abs());
    (to_view.matrix3.transpose() * normal, normal.dot(to_view.translation) + plane.w + rounding)
}

fn entry(block: &[Row], entry: u32) -> Affine3A {
    from_rows(block.as_chunks().0[entry as usize])
}

/// The determinant, with the largest element brought to 1.
fn volume(transform: &Affine3A) -> f32 {
    let Mat3A { x_axis, y_axis, z_axis } = transform.matrix3.abs();
    (transform.matrix3 / x_axis.max(y_axis).max(z_axis).max_element().max(1e-30)).determinant()
}

/// A `ThrongList` in the making.
#[derive(Debug, Default)]
pub(super) struct List {
    bins: [Vec<u32>; MAX_BINS as usize],
    words: Vec<u32>,
}

impl List {
    pub fn push(&mut self, bin: usize, slot: u32, character: CharacterId) {
        self.bins[bin].extend([slot, character.index()]);
    }

    /// The characters in each bin, and the list's words. The next `push` starts a new list.
    pub fn finish(&mut self) -> ([u32; MAX_BINS as usize], &[u32]) {
        let counts = self.bins.each_ref().map(|bin| bin.len() as u32 / 2);
        self.words.clear();
        self.words.resize(LIST_HEADER_WORDS as usize, 0);
        for (index, bin) in self.bins.iter_mut().enumerate() {
            self.words[index + 1] = self.words[index] + counts[index];
            self.words.append(bin);
        }
        (counts, &self.words)
    }
}
