//! Morphing and skinning a baked mesh, as the vertex shader does.

mod dual;
mod streams;

use glam::{DAffine3, DMat3, DMat4, DQuat, Quat, Vec3};

use self::streams::Streams;
use super::hierarchy::{Rows, from_rows};
use crate::Skinning;
use crate::baked::{BakedMesh, RigData};

/// A posed mesh in model space, from [`CpuPose::skin`](crate::CpuPose::skin).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SkinnedMesh {
    /// The authored vertices in their order, then the copies that baking made of some.
    pub positions: Vec<Vec3>,
    /// One for each position: of unit length, or zero where the surface has collapsed.
    pub normals: Vec<Vec3>,
    /// Counter-clockwise from the front, even where the pose mirrors them.
    pub triangles: Vec<[u32; 3]>,
}

/// `morph_weights` are those of the whole rig.
pub(super) fn skin(
    rig: &RigData,
    mesh: &BakedMesh,
    palette: &[Rows],
    morph_weights: &[f32],
) -> SkinnedMesh {
    let geometry = &rig.geometry;
    let streams = Streams { words: &geometry.words, mesh, format: rig.options.vertices };
    let mut vertices: Vec<_> = (0..mesh.vertex_count as usize).map(|i| streams.vertex(i)).collect();
    let targets = mesh.morph_targets.clone().map(|target| target as usize);
    for target in targets.filter(|&target| morph_weights[target] != 0.0) {
        streams.morph(&geometry.morph_targets[target], morph_weights[target], &mut vertices);
    }

    let palette = Palette::new(palette, rig.options.skinning);
    let mut skinned = SkinnedMesh::default();
    let (mut influences, mut turned_over) = (Vec::new(), Vec::new());
    for (index, vertex) in vertices.iter().enumerate() {
        influences.clear();
        influences.push((vertex.entry, 1.0));
        for (entry, weight) in streams.lesser_influences(index) {
            influences[0].1 -= f64::from(weight);
            influences.push((entry, weight.into()));
        }
        let matrix = palette.blend(&influences);
        let normal = cofactors(matrix.matrix3) * vertex.normal.as_dvec3();
        let is_mirrored = mirrors(matrix.matrix3).unwrap_or(vertex.is_mirrored_at_rest);
        skinned.positions.push(matrix.transform_point3(vertex.position.as_dvec3()).as_vec3());
        skinned
            .normals
            .push(if is_mirrored { -normal } else { normal }.normalize_or_zero().as_vec3());
        turned_over.push(is_mirrored != vertex.is_mirrored_at_rest);
    }

    for subset in &mesh.lods[0] {
        let indices = &geometry.indices[subset.indices.start as usize..subset.indices.end as usize];
        skinned.triangles.extend(indices.as_chunks().0.iter().map(|&[a, b, c]| {
            let votes = [a, b, c].into_iter().filter(|&corner| turned_over[corner as usize]);
            if votes.count() >= 2 { [a, c, b] } else { [a, b, c] }
        }));
    }
    skinned
}

/// The rotation that dual-quaternion skinning finds in a palette entry.
pub fn entry_rotation(entry: &[[f32; 4]; 3]) -> Quat {
    dual::nearest_rotation(from_rows(entry).as_daffine3().matrix3).as_quat()
}

/// A multiple of the inverse transpose that also exists for a flattened joint.
fn cofactors(DMat3 { x_axis: x, y_axis: y, z_axis: z }: DMat3) -> DMat3 {
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y))
}

/// `None` for a matrix so flat that the sign of its determinant is noise.
fn mirrors(matrix: DMat3) -> Option<bool> {
    let largest = matrix.abs().to_cols_array().into_iter().fold(0.0, f64::max);
    let areas: f64 = cofactors(matrix).abs().to_cols_array().iter().sum();
    let volume = matrix.determinant();
    (volume.abs() > 1e-6 * areas * largest).then_some(volume < 0.0)
}

/// The palette in the form that the rig blends.
struct Palette {
    matrices: Vec<DAffine3>,
    /// For dual-quaternion skinning.
    rotations: Option<Vec<DQuat>>,
}

impl Palette {
    fn new(palette: &[Rows], skinning: Skinning) -> Self {
        let matrices: Vec<_> = palette.iter().map(|rows| from_rows(rows).as_daffine3()).collect();
        let rotations = matrices.iter().map(|matrix| dual::nearest_rotation(matrix.matrix3));
        let rotations = (skinning == Skinning::DualQuaternion).then(|| rotations.collect());
        Self { matrices, rotations }
    }

    /// Bind to model for a vertex with these entries and weights, heaviest first.
    fn blend(&self, influences: &[(usize, f64)]) -> DAffine3 {
        let each = influences.iter().map(|&(entry, weight)| (self.matrices[entry], entry, weight));
        match &self.rotations {
            Some(rotations) => {
                dual::blend(each.map(|(matrix, entry, weight)| (matrix, rotations[entry], weight)))
            }
            None => DAffine3::from_mat4(
                each.map(|(matrix, _, weight)| DMat4::from(matrix) * weight).sum(),
            ),
        }
    }
}
