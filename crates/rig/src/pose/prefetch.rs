//! Asking for the memory that a palette is about to be written to.
//!
//! A crowd's palettes outgrow the caches, and a store waits while its cache line is read. The
//! processor's own look-ahead does not run far enough to hide that.

use fearless_simd::Simd;

use super::hierarchy::Rows;
use super::lanes::BLOCK;

/// In bytes: far enough ahead for a line to arrive, and near enough for it to stay.
const DISTANCE: usize = 2048;
const CACHE_LINE: usize = 64;

/// Asks for a block's worth of entries some way after `entry`. That may be past the end of its
/// palette, where the next character's usually is; a prefetch is only a hint, and never faults.
#[inline(always)]
pub(super) fn prefetch_after<S: Simd>(simd: S, entry: &Rows) {
    let ahead = std::ptr::from_ref(entry).cast::<i8>().wrapping_add(DISTANCE);
    for line in 0..size_of::<[Rows; BLOCK]>() / CACHE_LINE {
        prefetch(simd, ahead.wrapping_add(line * CACHE_LINE));
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn prefetch<S: Simd>(simd: S, address: *const i8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    fearless_simd::kernel!(
        #[inline(always)]
        fn hint(_sse2: Sse2, address: *const i8) {
            _mm_prefetch::<_MM_HINT_T0>(address);
        }
    );
    if let Some(sse2) = simd.level().as_sse2() {
        hint(sse2, address);
    }
}

/// Stable Rust has no prefetch instruction for other processors.
#[cfg(not(target_arch = "x86_64"))]
fn prefetch<S: Simd>(_: S, _: *const i8) {}
