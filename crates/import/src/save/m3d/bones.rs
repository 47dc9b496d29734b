//! One tree of bones with one offset matrix each, out of any number of skins and rigid meshes.
//!
//! A mesh may be moved by any matrix if its offsets move it back, and no pose changes. That
//! freedom is used to make meshes agree on each joint's offset. Where they still cannot, the joint
//! gets a child bone that never moves, for the second offset.

use std::collections::{BTreeSet, HashMap};

use glam::{Affine3A, BVec3, Mat4, Vec3};
use throng_rig::model::Mesh;
use throng_rig::reference::Pose;
use throng_rig::{JointId, Model};

use super::text::{Numbers, Text};
use crate::common::geometry::parents_first;
use crate::save::surface::{self, inverse};

/// Two offsets are one if they place a mesh alike to within this share of its size.
const SAME_OFFSET: f32 = 2e-5;
/// Moving a mesh may cost it this share of its size in rounding.
const ROUNDING: f32 = 1e-4;
/// An offset that would have to stretch more than this is undoing a joint that is scaled away.
const MOST_STRETCH: f32 = 1e6;

/// How one mesh goes into the file.
#[derive(Clone, Default)]
pub(super) struct Binding {
    /// The vertices that have weights.
    pub skinned: Part,
    /// The others, as if they had all their weight on index 0.
    pub rigid: Part,
}

#[derive(Clone, Default)]
pub(super) struct Part {
    pub mesh_to_file: Affine3A,
    /// The bone for each index that has weight.
    pub bones: HashMap<u32, u32>,
}

struct Bone {
    parent: Option<usize>,
    /// The joint that it moves as. `None` for one that stays on its parent.
    joint: Option<JointId>,
    /// From the file's vertices to the bone's space. `None` until something decides it.
    offset: Option<Affine3A>,
    /// The children that exist to hold other offsets.
    twins: Vec<usize>,
}

/// Each after its parent, and bone 0 the only root. Empty for a model with no joints.
pub(super) struct Bones(Vec<Bone>);

/// What moves some vertices of a mesh.
struct Pull {
    index: u32,
    joint: Option<JointId>,
    mesh_to_joint: Affine3A,
}

impl Bones {
    /// The bones, and a binding for each mesh.
    pub fn bind(model: &Model, rest: &Pose) -> (Self, Vec<Binding>) {
        let mut bindings = vec![Binding::default(); model.meshes.len()];
        if model.joints.is_empty() {
            return (Self(Vec::new()), bindings);
        }
        let joint_to_model = rest.joint_to_model(model);
        let meshes = || model.meshes.iter();
        let skinned: Vec<_> =
            meshes().map(|mesh| skin_pulls(mesh, model, &joint_to_model)).collect();
        let rigid: Vec<_> = meshes().map(rigid_pull).collect();
        let needs_origin = rigid.iter().flatten().any(|pull| pull.joint.is_none());
        let (mut bones, bone_of_joint) = Self::of_joints(model, needs_origin);
        let bind = |bones: &mut Self, mesh, pulls: &[Pull]| {
            let bone_of = |pull: &Pull| pull.joint.map_or(0, |joint| bone_of_joint[joint.index()]);
            let pulls: Vec<_> = pulls.iter().map(|pull| (bone_of(pull), pull)).collect();
            bones.bind_part(mesh, &pulls, &joint_to_model)
        };

        // Skins come first: rigid vertices can be made to fit any offset.
        for ((mesh, pulls), binding) in meshes().zip(skinned).zip(&mut bindings) {
            binding.skinned = bind(&mut bones, mesh, &pulls);
        }
        bones.settle(rest);
        for ((mesh, pull), binding) in meshes().zip(rigid).zip(&mut bindings) {
            binding.rigid = bind(&mut bones, mesh, pull.as_slice());
        }
        (bones, bindings)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The joint that each bone moves as.
    pub fn joints(&self) -> impl Iterator<Item = Option<JointId>> {
        self.0.iter().map(|bone| bone.joint)
    }

    pub fn write(&self, text: &mut Text) {
        text.banner("BoneOffsets");
        for (index, bone) in self.0.iter().enumerate() {
            // Columns for column vectors are rows for the book's row vectors.
            let elements = Mat4::from(bone.offset.unwrap_or_default()).to_cols_array();
            text.line(format_args!("BoneOffset{index} {}", Numbers(elements)));
        }
        text.banner("BoneHierarchy");
        for (index, bone) in self.0.iter().enumerate() {
            let parent = bone.parent.map_or(-1, |parent| parent as i64);
            text.line(format_args!("ParentIndexOfBone{index}: {parent}"));
        }
    }

    /// A bone for each joint, and the bone of each. An extra root stands for model space if that
    /// is needed, or if there are several roots.
    fn of_joints(model: &Model, needs_origin: bool) -> (Self, Vec<usize>) {
        let mut bones = Self(Vec::new());
        let roots = model.joints.iter().filter(|joint| joint.parent.is_none()).count();
        let origin = (needs_origin || roots > 1).then(|| bones.add(None, None));
        let mut bone_of_joint = vec![0; model.joints.len()];
        for joint in parents_first(&model.joints).unwrap_or_default() {
            let parent = model.joints[joint].parent.map(|parent| bone_of_joint[parent.index()]);
            bone_of_joint[joint] = bones.add(parent.or(origin), Some(JointId::new(joint)));
        }
        (bones, bone_of_joint)
    }

    fn add(&mut self, parent: Option<usize>, joint: Option<JointId>) -> usize {
        self.0.push(Bone { parent, joint, offset: None, twins: Vec::new() });
        self.0.len() - 1
    }

    /// `pulls` has the bone of each pull's joint.
    fn bind_part(
        &mut self,
        mesh: &Mesh,
        pulls: &[(usize, &Pull)],
        joint_to_model: &[Affine3A],
    ) -> Part {
        // Fit an offset that is decided already. Failing that, stand where the rest pose does.
        let fitted = pulls.iter().find_map(|&(bone, pull)| {
            Some(product(inverse(self.0[bone].offset?)?, pull.mesh_to_joint))
        });
        let at_rest = pulls.iter().min_by_key(|&&(bone, _)| bone).map(|(_, pull)| {
            let joint = pull.joint.map(|joint| joint_to_model[joint.index()]);
            product(joint.unwrap_or_default(), pull.mesh_to_joint)
        });
        let own_extent = surface::extent(mesh.positions.iter().copied());
        let (mesh_to_file, file_to_mesh) = (fitted.into_iter().chain(at_rest))
            .find_map(|matrix| Some((matrix, way_back(matrix, own_extent)?)))
            .unwrap_or_default();

        let points = mesh.positions.iter().map(|&point| mesh_to_file.transform_point3(point));
        let extent = surface::extent(points);
        let bones = pulls.iter().map(|&(bone, pull)| {
            let offset = product(pull.mesh_to_joint, file_to_mesh);
            (pull.index, self.with_offset(bone, offset, extent) as u32)
        });
        Part { mesh_to_file, bones: bones.collect() }
    }

    /// A bone that moves as `bone` does, and whose offset does as `offset` within a box.
    fn with_offset(&mut self, bone: usize, offset: Affine3A, [min, max]: [Vec3; 2]) -> usize {
        let corners = corners([min, max]);
        let allowed = SAME_OFFSET * offset.transform_vector3(max - min).length();
        let agrees = |other: Affine3A| {
            let gap =
                |&corner| other.transform_point3(corner).distance(offset.transform_point3(corner));
            corners.iter().map(gap).all(|gap| gap <= allowed)
        };
        let mut candidates = std::iter::once(bone).chain(self.0[bone].twins.iter().copied());
        let found = candidates.find(|&candidate| self.0[candidate].offset.is_none_or(agrees));
        let found = found.unwrap_or_else(|| {
            let twin = self.add(Some(bone), None);
            self.0[bone].twins.push(twin);
            twin
        });
        self.0[found].offset.get_or_insert(offset);
        found
    }

    /// Gives each bone that has no offset the one that leaves it at rest on its parent.
    fn settle(&mut self, rest: &Pose) {
        for index in 0..self.0.len() {
            let Bone { parent, joint, .. } = self.0[index];
            let above = parent.and_then(|parent| self.0[parent].offset).unwrap_or_default();
            let local = joint.map(|joint| rest.joint_to_parent[joint.index()].to_affine());
            let offset = product(local.and_then(inverse).unwrap_or_default(), above);
            self.0[index].offset.get_or_insert(if is_moderate(offset) { offset } else { above });
        }
    }
}

/// The joints of its skin that move some vertex of `mesh`.
fn skin_pulls(mesh: &Mesh, model: &Model, joint_to_model: &[Affine3A]) -> Vec<Pull> {
    let Some(weights) = &mesh.skinning else { return Vec::new() };
    let skin = &model.skins[weights.skin.index()];
    let felt = weights.influences.iter().filter(|influence| influence.weight > 0.0);
    let used: BTreeSet<_> = felt.map(|influence| influence.index).collect();
    let pull = |index| Pull {
        index,
        joint: Some(skin.joints[index as usize]),
        mesh_to_joint: surface::bind_to_joint(skin, index as usize, joint_to_model),
    };
    used.into_iter().map(pull).collect()
}

/// What moves the vertices of `mesh` that have no weight, if there are any.
fn rigid_pull(mesh: &Mesh) -> Option<Pull> {
    let is_rigid = |vertex| surface::influences(mesh, vertex).next().is_none();
    let pull = Pull { index: 0, joint: mesh.joint, mesh_to_joint: Affine3A::IDENTITY };
    (0..mesh.positions.len()).any(is_rigid).then_some(pull)
}

/// The inverse of `matrix`, unless a mesh in this box would lose its shape on the way there and
/// back, as it does on a joint that is scaled down to hide it.
fn way_back(matrix: Affine3A, [min, max]: [Vec3; 2]) -> Option<Affine3A> {
    let back = inverse(matrix).filter(|&back| is_moderate(back))?;
    let moved = corners([min, max]).map(|corner| matrix.transform_point3(corner).abs());
    let rounding = moved.into_iter().fold(Vec3::ZERO, Vec3::max) * f32::EPSILON;
    let lost = (back.matrix3.abs() * rounding).length();
    (lost <= ROUNDING * min.distance(max)).then_some(back)
}

fn is_moderate(matrix: Affine3A) -> bool {
    let stretches = matrix.matrix3.to_cols_array();
    matrix.is_finite() && stretches.iter().all(|stretch| stretch.abs() <= MOST_STRETCH)
}

fn corners([min, max]: [Vec3; 2]) -> [Vec3; 8] {
    let is_high = |bits: usize| BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0);
    std::array::from_fn(|corner| Vec3::select(is_high(corner), max, min))
}

fn product(outer: Affine3A, inner: Affine3A) -> Affine3A {
    (outer.as_daffine3() * inner.as_daffine3()).as_affine3a()
}
