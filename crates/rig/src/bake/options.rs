//! The caller's choices for baking.

/// How to bake. The default is small and fast; [`BakeOptions::exact`] keeps everything.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BakeOptions {
    /// How far a baked clip may stray from its authored keys.
    pub tolerance: Tolerance,
    /// How rotations move between rows.
    pub rotation: RotationInterpolation,
    /// How vertices are stored.
    pub vertices: VertexFormat,
    /// How a vertex's influences are combined.
    pub skinning: Skinning,
    /// Where coarser meshes come from.
    pub lods: LodSource,
}

impl BakeOptions {
    /// Every authored key as floats, slerp, and full-float vertices.
    pub fn exact() -> Self {
        Self::default()
            .with_tolerance(Tolerance::Exact)
            .with_rotation(RotationInterpolation::Slerp)
            .with_vertices(VertexFormat::Full)
    }

    /// Sets [`tolerance`](Self::tolerance).
    #[must_use]
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets [`rotation`](Self::rotation).
    #[must_use]
    pub fn with_rotation(self, rotation: RotationInterpolation) -> Self {
        Self { rotation, ..self }
    }

    /// Sets [`vertices`](Self::vertices).
    #[must_use]
    pub fn with_vertices(self, vertices: VertexFormat) -> Self {
        Self { vertices, ..self }
    }

    /// Sets [`skinning`](Self::skinning).
    #[must_use]
    pub fn with_skinning(self, skinning: Skinning) -> Self {
        Self { skinning, ..self }
    }

    /// Sets [`lods`](Self::lods).
    #[must_use]
    pub fn with_lods(self, lods: LodSource) -> Self {
        Self { lods, ..self }
    }
}

/// The distance that compression may move any point of the skin, after the hierarchy.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tolerance {
    /// This share of the diagonal of the model's box at rest. The default is 1e-4.
    Relative(f32),
    /// This many model units.
    Absolute(f32),
    /// Keeps every authored key as floats, and follows cubics to 1e-6 of the model's size.
    Exact,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::Relative(1e-4)
    }
}

/// How rotations move between two rows of a clip, always along the shorter arc.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RotationInterpolation {
    /// A normalised straight line: the cheaper. Baking adds rows until it meets the tolerance.
    #[default]
    Nlerp,
    /// Constant angular speed. Clips with far-apart keys come out smaller.
    Slerp,
}

/// How vertices and morph targets are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum VertexFormat {
    /// 16 bytes, plus 4 for each influence after the first and 4 for a colour.
    #[default]
    Packed,
    /// 32-bit floats throughout.
    Full,
}

/// How a vertex's influences are combined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Skinning {
    /// A weighted sum of matrices, which is what most tools author for.
    #[default]
    Linear,
    /// Dual quaternions, which keep a twisted limb's volume. Scaled joints work.
    DualQuaternion,
}

/// Where a rig's coarser meshes come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LodSource {
    /// [`Mesh::lods`](crate::model::Mesh::lods) alone.
    #[default]
    Supplied,
    /// Those, and levels made by meshoptimizer for each mesh that has none.
    #[cfg(feature = "simplify")]
    Generated,
}
