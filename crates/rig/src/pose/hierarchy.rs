//! From joint to parent to the palette. The twin of `shaders/wgsl/hierarchy.wgsl`.
//!
//! A joint has to wait for its parent, so here a vector holds one matrix and not many joints.

use bytemuck::{Zeroable, cast_ref, cast_slice_mut};
use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16, u32x16};
use glam::{Affine3A, Mat4};

use super::lanes::{BLOCK, Lanes, Wide};
use super::locals::LocalBlock;
use super::prefetch::prefetch_after;
use super::rotation::axes;
use crate::baked::{Skeleton, Slot};

/// An affine matrix, row by row.
pub(crate) type Rows = [[f32; 4]; 3];

pub(super) fn to_rows(matrix: Affine3A) -> Rows {
    let [x, y, z, _] = Mat4::from(matrix).transpose().to_cols_array_2d();
    [x, y, z]
}

pub(super) fn from_rows(&[x, y, z]: &Rows) -> Affine3A {
    Affine3A::from_mat4(Mat4::from_cols_array_2d(&[x, y, z, [0.0, 0.0, 0.0, 1.0]]).transpose())
}

/// A skeleton in the form that the loops here read.
#[derive(Debug)]
pub(crate) struct Links {
    /// By slot: where its parent is in [`Joints`], and bind to joint.
    slots: Vec<(u32, Rows)>,
    /// For each further palette entry: where its joint is in [`Joints`], and bind to joint.
    extras: Vec<(u32, Rows)>,
}

impl Links {
    pub fn new(skeleton: &Skeleton) -> Self {
        let link = |slot: Option<Slot>, bind| (slot.map_or(0, |slot| slot + 1), to_rows(bind));
        let slots = skeleton.parents.iter().zip(&skeleton.bind_to_joint);
        let extras = skeleton.extra_entries.iter();
        Self {
            slots: slots.map(|(&parent, &bind)| link(parent, bind)).collect(),
            extras: extras.map(|&(slot, bind)| link(Some(slot), bind)).collect(),
        }
    }
}

/// The identity, which the roots hang on, and then joint to model by slot. Each is [`Rows`] and a
/// row of padding.
#[derive(Default)]
pub(super) struct Joints(Vec<Lanes>);

impl Joints {
    pub fn make_room(&mut self, blocks: usize) {
        if self.0.len() <= blocks * BLOCK {
            self.0.resize(blocks * BLOCK + 1, Lanes(Mat4::IDENTITY.to_cols_array()));
        }
    }

    pub fn get(&self, slot: Slot) -> Affine3A {
        let &[x, y, z, _] = cast_ref::<_, [[f32; 4]; 4]>(&self.0[slot as usize + 1]);
        from_rows(&[x, y, z])
    }

    /// Hangs one block of slots on their parents, and writes their entries if there is a palette.
    ///
    /// Doing both in one loop lets the wait for a parent and the wait for memory overlap.
    #[inline(always)]
    pub fn place<S: Simd>(
        &mut self,
        simd: S,
        links: &Links,
        block: usize,
        locals: &LocalBlock,
        palette: &mut [Rows],
    ) {
        let mut rows = [[Lanes::zeroed(); 4]; 3];
        write_matrices(simd, locals, &mut rows);
        let [x, y, z] = cast_ref::<_, [[[f32; 4]; BLOCK]; 3]>(&rows);
        let first = block * BLOCK;
        let (joints, slots) = (&mut self.0[..=first + BLOCK], &links.slots[first..]);
        if let Some(entry) = palette.get(first) {
            prefetch_after(simd, entry);
        }
        for lane in 0..slots.len().min(BLOCK) {
            let (parent, bind_to_joint) = &slots[lane];
            let parent = f32x16::load_array_ref(simd, &joints[*parent as usize].0);
            let joint_to_model = multiply(parent, [&x[lane], &y[lane], &z[lane]]);
            joint_to_model.store_array(&mut joints[first + lane + 1].0);
            if let Some(entry) = palette.get_mut(first + lane) {
                write_entry(joint_to_model, bind_to_joint, entry);
            }
        }
    }

    /// Writes the entries after those of the slots, once every block is placed.
    #[inline(always)]
    pub fn write_extras<S: Simd>(&self, simd: S, links: &Links, palette: &mut [Rows]) {
        let entries = palette.iter_mut().skip(links.slots.len());
        for ((joint, bind_to_joint), entry) in links.extras.iter().zip(entries) {
            let joint_to_model = f32x16::load_array_ref(simd, &self.0[*joint as usize].0);
            write_entry(joint_to_model, bind_to_joint, entry);
        }
    }
}

#[inline(always)]
fn write_entry<S: Simd>(joint_to_model: f32x16<S>, [x, y, z]: &Rows, entry: &mut Rows) {
    let (upper, lower) = multiply(joint_to_model, [x, y, z]).split();
    upper.store_slice(entry[..2].as_flattened_mut());
    lower.split().0.store_array(&mut entry[2]);
}

/// For each of the three rows, that row of every slot's matrix in turn.
#[inline(always)]
fn write_matrices<S: Simd>(simd: S, locals: &LocalBlock, rows: &mut [[Lanes; 4]; 3]) {
    let width = S::f32s::LEN;
    for vector in 0..BLOCK / width {
        let first = vector * width;
        let [x, y, z] = axes(Wide::load(simd, &locals.rotation, first));
        let Wide(scale) = Wide::load(simd, &locals.scale, first);
        let Wide(w) = Wide::load(simd, &locals.translation, first);
        let (Wide(x), Wide(y), Wide(z)) = (x.times(scale[0]), y.times(scale[1]), z.times(scale[2]));
        for (row, out) in rows.iter_mut().enumerate() {
            let (xz, yw) = (x[row].interleave(z[row]), y[row].interleave(w[row]));
            let (low, high) = (xz.0.interleave(yw.0), xz.1.interleave(yw.1));
            let out = &mut cast_slice_mut::<_, f32>(out)[4 * first..][..4 * width];
            low.0.store_slice(&mut out[..width]);
            low.1.store_slice(&mut out[width..2 * width]);
            high.0.store_slice(&mut out[2 * width..3 * width]);
            high.1.store_slice(&mut out[3 * width..]);
        }
    }
}

/// The product of two affine matrices.
#[inline(always)]
fn multiply<S: Simd>(left: f32x16<S>, [x, y, z]: [&[f32; 4]; 3]) -> f32x16<S> {
    let last_column = repeat(left.token(), &[0.0, 0.0, 0.0, f32::from_bits(u32::MAX)]);
    let translation = f32x16::from_bits(left.to_bits() & last_column.to_bits());
    let sum = column::<S, 0>(left).mul_add(repeat(left.token(), x), translation);
    let sum = column::<S, 1>(left).mul_add(repeat(left.token(), y), sum);
    column::<S, 2>(left).mul_add(repeat(left.token(), z), sum)
}

/// A matrix with `row` for every row.
#[inline(always)]
fn repeat<S: Simd>(simd: S, row: &[f32; 4]) -> f32x16<S> {
    f32x16::block_splat(f32x4::load_array_ref(simd, row))
}

/// A matrix with one column of `matrix` for every column.
#[inline(always)]
fn column<S: Simd, const COLUMN: u8>(matrix: f32x16<S>) -> f32x16<S> {
    let bytes = const { u32::from_ne_bytes([0, 1, 2, 3]) + 0x0404_0404 * COLUMN as u32 };
    matrix.swizzle_dyn_within_blocks(u32x16::splat(matrix.token(), bytes).to_bytes())
}
