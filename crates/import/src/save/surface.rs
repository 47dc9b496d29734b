//! What a mesh leaves unsaid, spelt out as files need it.

use glam::{Affine3A, Vec3, Vec4};
use throng_rig::model::{Influence, Mesh, Skin};
use throng_rig::reference::Pose;
use throng_rig::{BakeError, MaterialId, MeshId, Model};

/// The runs of indices that are drawn, each with its material. None is empty.
pub(super) fn runs(mesh: &Mesh) -> Vec<(&[u32], Option<MaterialId>)> {
    let listed = mesh.subsets.iter().map(|subset| {
        (&mesh.indices[subset.indices.start as usize..subset.indices.end as usize], subset.material)
    });
    let whole = mesh.subsets.is_empty().then_some((&*mesh.indices, None));
    listed.chain(whole).filter(|(indices, _)| !indices.is_empty()).collect()
}

/// A unit normal for each vertex: its own, or else that of the faces around it.
pub(super) fn normals(mesh: &Mesh) -> Result<Vec<Vec3>, BakeError> {
    let mut normals: Vec<_> =
        mesh.normals.iter().map(|normal| normal.normalize_or_zero()).collect();
    normals.resize(mesh.positions.len(), Vec3::ZERO);
    if normals.contains(&Vec3::ZERO) {
        let mut bare = Model::new();
        bare.add_mesh(Mesh::new("", mesh.positions.clone(), mesh.indices.clone()));
        let generated = Pose::rest(&bare)?.deform(&bare, MeshId::new(0));
        for (normal, vertex) in normals.iter_mut().zip(generated) {
            *normal = normal.normalize_or(vertex.normal.normalize_or(Vec3::Y));
        }
    }
    Ok(normals)
}

/// `tangent` at unit length with ±1 in `w`. One with no length takes any way across `normal`.
pub(super) fn unit_tangent(tangent: Vec4, normal: Vec3) -> Vec4 {
    let direction = tangent.truncate().normalize_or(normal.any_orthonormal_vector());
    direction.extend(if tangent.w < 0.0 { -1.0 } else { 1.0 })
}

/// The influences on a vertex that have any weight.
pub(super) fn influences(mesh: &Mesh, vertex: usize) -> impl Iterator<Item = &Influence> {
    let own = mesh.skinning.iter().flat_map(move |weights| {
        &weights.influences[vertex * weights.per_vertex..][..weights.per_vertex]
    });
    own.filter(|influence| influence.weight > 0.0)
}

/// Adds up the weights that share an index, and sorts them heaviest first with a sum of 1.
pub(super) fn tidy(influences: &mut Vec<Influence>) {
    influences.sort_by_key(|influence| influence.index);
    let summed = influences.chunk_by(|a, b| a.index == b.index).map(|same| Influence {
        index: same[0].index,
        weight: same.iter().map(|influence| influence.weight).sum(),
    });
    *influences = summed.collect();
    influences.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let sum: f64 = influences.iter().map(|influence| f64::from(influence.weight)).sum();
    for influence in influences {
        influence.weight = (f64::from(influence.weight) / sum) as f32;
    }
}

/// The inverse bind matrix at `index` in a skin, given where each joint is at rest.
pub(super) fn bind_to_joint(skin: &Skin, index: usize, joint_to_model: &[Affine3A]) -> Affine3A {
    match &skin.bind_to_joint {
        Some(given) => given[index],
        None => inverse(joint_to_model[skin.joints[index].index()]).unwrap_or_default(),
    }
}

/// The least and the greatest corner of the box around some points.
pub(super) fn extent(points: impl Iterator<Item = Vec3> + Clone) -> [Vec3; 2] {
    [Vec3::min, Vec3::max].map(|pick| points.clone().reduce(pick).unwrap_or_default())
}

/// `None` for a matrix that flattens space.
pub(super) fn inverse(matrix: Affine3A) -> Option<Affine3A> {
    Some(matrix.as_daffine3().inverse().as_affine3a()).filter(Affine3A::is_finite)
}
