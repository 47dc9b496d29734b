//! Mending meshes, matrices and hierarchies as files store them.

use glam::{Affine3A, DMat3, DQuat, DVec3};
use throng_rig::Transform;
use throng_rig::model::{Joint, Mesh};

/// Turns every triangle of a mesh if most of them wind against their vertices' normals.
///
/// The mesh votes as a whole, because single triangles of a sound mesh do disagree.
pub(crate) fn wind_with_normals(mesh: &mut Mesh) {
    let vote = |triangle: &[u32; 3]| {
        let corner = |at: usize| {
            let vertex = triangle[at] as usize;
            Some((*mesh.positions.get(vertex)?, *mesh.normals.get(vertex)?))
        };
        let ((a, normal_a), (b, normal_b), (c, normal_c)) = (corner(0)?, corner(1)?, corner(2)?);
        let agreement = (b - a).cross(c - a).dot(normal_a + normal_b + normal_c);
        Some(agreement.partial_cmp(&0.0)? as i64)
    };
    if mesh.indices.as_chunks().0.iter().filter_map(vote).sum::<i64>() < 0 {
        turn_triangles(&mut mesh.indices);
    }
}

/// Swaps each triangle's front and back.
pub(crate) fn turn_triangles(indices: &mut [u32]) {
    for [_, b, c] in indices.as_chunks_mut().0 {
        std::mem::swap(b, c);
    }
}

/// A matrix as a translation, rotation and scale.
pub(crate) struct Decomposed {
    pub(crate) transform: Transform,
    /// Whether the transform differs from the matrix by more than rounding explains.
    pub(crate) is_sheared: bool,
}

/// Splits a finite matrix. A mirror always becomes a negative x scale, so that keys which are
/// split one by one still interpolate. A flattened axis gets a scale of zero.
pub(crate) fn decompose(matrix: Affine3A) -> Decomposed {
    /// As a share of the longest axis. Matrices printed to four decimals stay below it.
    const SHEAR_TOLERANCE: f64 = 1e-3;

    let linear = matrix.as_daffine3().matrix3;
    let axes = [linear.x_axis, linear.y_axis, linear.z_axis];
    let mut directions = axes.map(DVec3::normalize_or_zero);
    if linear.determinant() < 0.0 {
        directions[0] = -directions[0];
    }

    // The longest axis keeps its direction, since an error there would move points the most.
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| axes[b].length_squared().total_cmp(&axes[a].length_squared()));
    let [long, middle, short] = order;
    let mut basis = DVec3::AXES;
    basis[long] = directions[long].normalize_or(basis[long]);
    basis[middle] = [directions[middle], DVec3::AXES[middle], DVec3::AXES[short]]
        .map(|candidate| candidate.reject_from_normalized(basis[long]))
        .into_iter()
        .find(|square| square.length() > 1e-6)
        .map_or(basis[middle], DVec3::normalize);
    basis[short] = basis[(short + 1) % 3].cross(basis[(short + 2) % 3]);

    let scale = [0, 1, 2].map(|axis| axes[axis].dot(basis[axis]));
    let lost = [0, 1, 2].map(|axis| axes[axis].distance(basis[axis] * scale[axis]));
    let rotation = DQuat::from_mat3(&DMat3::from_cols(basis[0], basis[1], basis[2]));
    Decomposed {
        transform: Transform {
            translation: matrix.translation.into(),
            rotation: rotation.normalize().as_quat(),
            scale: DVec3::from(scale).as_vec3(),
        },
        is_sheared: DVec3::from(lost).max_element() > SHEAR_TOLERANCE * axes[long].length(),
    }
}

/// The joints' indices, each after its parent's. Fails with a joint that is its own ancestor,
/// or whose parent does not exist.
pub(crate) fn parents_first(joints: &[Joint]) -> Result<Vec<usize>, usize> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Waiting,
        Climbing,
        Placed,
    }

    let mut visits = vec![Visit::Waiting; joints.len()];
    let mut order = Vec::with_capacity(joints.len());
    for start in 0..joints.len() {
        let placed = order.len();
        let mut next = Some(start);
        while let Some(joint) = next.filter(|&joint| visits[joint] != Visit::Placed) {
            next = joints[joint].parent.map(|parent| parent.index());
            if visits[joint] == Visit::Climbing || next.is_some_and(|next| next >= joints.len()) {
                return Err(joint);
            }
            visits[joint] = Visit::Climbing;
            order.push(joint);
        }
        order[placed..].reverse();
        order[placed..].iter().for_each(|&joint| visits[joint] = Visit::Placed);
    }
    Ok(order)
}
