//! Dual-quaternion skinning, with scale blended apart as in Kavan et al., "Geometric Skinning with
//! Approximate Dual Quaternion Blending" (2008).

use glam::{DAffine3, DMat3, DQuat, DVec3};

/// A palette entry as a stretch, and then a rigid motion.
pub(super) struct DualQuaternion {
    stretch: DMat3,
    real: DQuat,
    dual: DQuat,
}

impl DualQuaternion {
    pub fn new(DAffine3 { matrix3, translation }: DAffine3) -> Self {
        let x = matrix3.x_axis.normalize_or(DVec3::X);
        let z = x.cross(matrix3.y_axis).normalize_or(x.any_orthonormal_vector());
        let rotation = DMat3::from_cols(x, z.cross(x), z);
        let real = DQuat::from_mat3(&rotation);
        let dual = DQuat::from_vec4(translation.extend(0.0)) * real * 0.5;
        Self { stretch: rotation.transpose() * matrix3, real, dual }
    }

    /// Each rotation takes the sign that is nearer to the `heaviest`.
    pub fn blend<'a>(heaviest: &Self, parts: impl Iterator<Item = (&'a Self, f64)>) -> DAffine3 {
        let zero = DQuat::from_array([0.0; 4]);
        let (mut stretch, mut real, mut dual) = (DMat3::ZERO, zero, zero);
        for (part, weight) in parts {
            let signed = if part.real.dot(heaviest.real) < 0.0 { -weight } else { weight };
            stretch += part.stretch * weight;
            (real, dual) = (real + part.real * signed, dual + part.dual * signed);
        }
        let (real, dual) = (real / real.length(), dual / real.length());
        let translation = 2.0 * (dual * real.conjugate()).xyz();
        DAffine3::from_mat3_translation(DMat3::from_quat(real) * stretch, translation)
    }
}
