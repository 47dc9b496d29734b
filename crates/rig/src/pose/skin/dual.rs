//! Dual-quaternion skinning. The twin of `shaders/wgsl/orient.wgsl` and `throng_skin_dual`.
//!
//! If entry `i` has the rotation `q_i` and takes a vertex to `y_i`, the blended dual quaternion of
//! Kavan et al. (2008) takes it to `sum(w_i y_i q_i) / sum(w_i q_i)`. Since `y_i` comes from the
//! whole matrix, scale and shear come along.

use glam::{DAffine3, DMat3, DQuat, DVec3};

use super::cofactors;

/// As on the GPU: enough for one axis a thousand times another.
const POLAR_STEPS: usize = 5;

/// The rotation in a matrix, by Newton's method for the polar decomposition (Higham, 1986).
pub(super) fn nearest_rotation(matrix: DMat3) -> DQuat {
    let mut matrix = with_size(matrix, 1.0);
    if matrix.determinant() < -1e-6 {
        matrix = -matrix;
    }
    for _ in 0..POLAR_STEPS {
        matrix = with_size(matrix, 0.5) + with_size(cofactors(matrix), 0.5);
    }
    // A joint that is scaled to a line or a point leaves no rotation to find.
    if matrix.determinant() > 0.5 { DQuat::from_mat3(&matrix).normalize() } else { DQuat::IDENTITY }
}

/// `matrix` scaled to `size` times the norm of a rotation, unless it is zero.
fn with_size(matrix: DMat3, size: f64) -> DMat3 {
    let square = matrix.to_cols_array().iter().map(|part| part * part).sum::<f64>() / 3.0;
    matrix * (size / square.sqrt().max(1e-100))
}

/// Bind to model from each influence's matrix, rotation and weight, heaviest first.
pub(super) fn blend(influences: impl Iterator<Item = (DAffine3, DQuat, f64)>) -> DAffine3 {
    let mut rotation = DQuat::from_array([0.0; 4]);
    let mut columns = [rotation; 4];
    for (matrix, part, weight) in influences {
        let part = part * if part.dot(rotation) < 0.0 { -weight } else { weight };
        for (sum, column) in columns.iter_mut().zip(matrix.to_cols_array_2d()) {
            *sum += DQuat::from_vec4(DVec3::from(column).extend(0.0)) * part;
        }
        rotation += part;
    }
    let inverse = rotation.conjugate() / rotation.length_squared();
    DAffine3::from_cols_array_2d(&columns.map(|sum| (sum * inverse).xyz().into()))
}
