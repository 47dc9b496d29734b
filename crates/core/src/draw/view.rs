//! A camera or a light, as culling and the choice of detail see it.

use glam::{DVec4, Mat4, Vec3};
use throng_rig::internal::Stamp;

use super::records::ThrongView;
use crate::GpuError;

/// The share by which the clip volume is widened, to cover a rasteriser's rounding.
const SLACK: f64 = 1e-6;

/// A view of a [`GpuCrowd`](crate::GpuCrowd), from [`add_view`](crate::GpuCrowd::add_view).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ViewId(pub(super) Stamp);

/// What a camera or a shadow map sees. Each view has its own characters and levels of detail.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct View {
    world_to_clip: Mat4,
    origin: Vec3,
    viewport_height: Option<u32>,
    lod_error: f32,
    culling: Culling,
}

/// Which characters a [`View`] leaves out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Culling {
    /// Those that the rasteriser would clip away whole.
    #[default]
    Frustum,
    /// Only those beyond the four sides, for pipelines that clamp depth.
    Sides,
    /// None.
    Off,
}

impl View {
    /// A view that culls, and draws everything else at full detail.
    ///
    /// The matrix is the one that your vertex shader uses. It may be perspective or orthographic,
    /// with depth either way round and with or without a far plane.
    pub fn new(world_to_clip: Mat4) -> Self {
        Self {
            world_to_clip,
            origin: Vec3::ZERO,
            viewport_height: None,
            lod_error: 1.0,
            culling: Culling::Frustum,
        }
    }

    /// Measures world space from `origin`, both in the matrix and in every position that the WGSL
    /// gives for this view. With the camera's position here, nothing shakes however far out it is.
    pub fn with_origin(self, origin: Vec3) -> Self {
        Self { origin, ..self }
    }

    /// Draws each character with the coarsest mesh that looks right in a viewport this many pixels
    /// high.
    pub fn with_lod(self, viewport_height: u32) -> Self {
        Self { viewport_height: Some(viewport_height), ..self }
    }

    /// Sets the pixels by which a coarser mesh may stray from the full one. The default is 1.
    pub fn with_lod_error(self, pixels: f32) -> Self {
        Self { lod_error: pixels, ..self }
    }

    /// Sets which characters are left out.
    pub fn with_culling(self, culling: Culling) -> Self {
        Self { culling, ..self }
    }

    pub(super) fn check(&self) -> Result<(), GpuError> {
        let problem = if !self.world_to_clip.is_finite() {
            "its matrix holds an infinity or a NaN; check the aspect ratio and the up direction"
        } else if self.world_to_clip.as_dmat4().determinant() == 0.0 {
            "its matrix flattens space; pass the projection times the view matrix"
        } else if !self.origin.is_finite() {
            "its origin holds an infinity or a NaN; pass a point near the camera"
        } else if !(0.0..=f32::MAX).contains(&self.lod_error) {
            "its LOD error is negative or not finite; pass a number of pixels"
        } else {
            return Ok(());
        };
        Err(GpuError::BadView { problem })
    }

    /// `past` is what the GPU had for this view in the last frame.
    pub(super) fn record(&self, past: Option<&ThrongView>) -> ThrongView {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| self.world_to_clip.row(row).as_dvec4());
        let wide = w * (1.0 + SLACK);
        let mut planes = [wide + x, wide - x, wide + y, wide - y, z + w * SLACK, wide - z];
        let kept = match self.culling {
            Culling::Frustum => 6,
            Culling::Sides => 4,
            Culling::Off => 0,
        };
        planes[kept..].fill(DVec4::W);

        // An off-centre projection adds some of the forward direction to its y row.
        let forward = w.truncate().normalize_or_zero();
        let zoom = y.truncate().reject_from_normalized(forward).length();
        ThrongView {
            planes: planes.map(|plane| (plane / plane.abs().max_element()).as_vec4()),
            depth: w.as_vec4(),
            origin: self.origin,
            pixels: (zoom * f64::from(self.viewport_height.unwrap_or(0)) / 2.0) as f32,
            past_origin: past.map_or(self.origin, |past| past.origin),
            lod_error: if self.viewport_height.is_some() { self.lod_error } else { -1.0 },
        }
    }
}
