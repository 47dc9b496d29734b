//! Rewrites one model's clips for another.

use std::collections::{BTreeSet, HashMap};

use glam::{DVec2, Vec3};

use super::Proportions;
use super::names::{Name, bind, bind_joints};
use crate::Transform;
use crate::model::{
    AdditiveReference, Clip, Interpolation, JointId, JointTracks, MeshId, Model, MorphTrack,
    RootMotion, Track,
};
use crate::reference::Pose;

/// Which of the target's joints and morph targets each of the source's is.
pub(super) struct Binding<'a> {
    source: &'a Model,
    target: &'a Model,
    /// By source joint.
    joints: Vec<Option<JointId>>,
    /// By source mesh and morph target.
    morphs: HashMap<(MeshId, usize), (MeshId, usize)>,
    /// The target's size over the source's, where the target keeps its proportions.
    growth: Option<f32>,
}

impl<'a> Binding<'a> {
    pub fn new(source: &'a Model, target: &'a Model, proportions: Proportions) -> Self {
        let joints = bind_joints(source, target);
        let [from, to] = [source, target].map(morph_targets);
        let bound = bind(from.iter().map(|&(_, name)| name), to.iter().map(|&(_, name)| name));
        let morphs =
            from.iter().zip(bound).filter_map(|(from, index)| Some((from.0, to[index?].0)));

        // A bare list of tracks has no rest pose to compare proportions with.
        let is_bare =
            source.joints.iter().all(|j| j.parent.is_none() && j.rest == Transform::IDENTITY);
        let adapts = proportions == Proportions::Target && !is_bare;
        let growth = adapts.then(|| growth(source, target, &joints));
        Self { source, target, joints, morphs: morphs.collect(), growth }
    }

    /// The names of the animated joints and morph targets that are not bound, in the source's order.
    pub fn missing(&self) -> (Vec<String>, Vec<String>) {
        let Model { joints, meshes, clips, .. } = self.source;
        let lost_joints: BTreeSet<_> = (clips.iter())
            .flat_map(|clip| {
                clip.joints.iter().map(|t| t.joint).chain(clip.root_motion.map(RootMotion::joint))
            })
            .filter(|joint| self.joints[joint.index()].is_none())
            .collect();
        let lost_targets: BTreeSet<_> = (clips.iter())
            .flat_map(|clip| clip.morphs.iter().map(|track| (track.mesh, track.target)))
            .filter(|target| !self.morphs.contains_key(target))
            .collect();
        let target_name =
            |(mesh, at): (MeshId, usize)| meshes[mesh.index()].morph_targets[at].name.clone();
        (
            lost_joints.into_iter().map(|joint| joints[joint.index()].name.clone()).collect(),
            lost_targets.into_iter().map(target_name).collect(),
        )
    }

    pub fn clip(&self, clip: &Clip) -> Clip {
        let morphs = clip.morphs.iter().filter_map(|track| {
            let &(mesh, target) = self.morphs.get(&(track.mesh, track.target))?;
            Some(MorphTrack::new(mesh, target, track.weight.clone()))
        });
        Clip {
            name: clip.name.clone(),
            duration: clip.duration,
            joints: clip.joints.iter().filter_map(|tracks| self.tracks(tracks)).collect(),
            morphs: morphs.collect(),
            markers: clip.markers.clone(),
            root_motion: clip.root_motion.and_then(|motion| {
                let joint = self.joints[motion.joint().index()]?;
                Some(match motion {
                    RootMotion::Translation(_) => RootMotion::Translation(joint),
                    RootMotion::TranslationAndYaw(_) => RootMotion::TranslationAndYaw(joint),
                })
            }),
            root_motion_scope: clip.root_motion_scope,
            additive: clip.additive.as_ref().map(|reference| match reference {
                AdditiveReference::Pose(pose) => AdditiveReference::Pose(self.pose(pose)),
                other => other.clone(),
            }),
        }
    }

    fn tracks(&self, tracks: &JointTracks) -> Option<JointTracks> {
        let mut bound = JointTracks { joint: self.joints[tracks.joint.index()]?, ..tracks.clone() };
        let [translation, scale] = self.adapt(tracks.joint, bound.joint);
        bound.translation.iter_mut().for_each(|track| translation.apply_to(track));
        bound.scale.iter_mut().for_each(|track| scale.apply_to(track));
        Some(bound)
    }

    /// A pose of the source as one of the target. What is at rest in one is at rest in the other,
    /// as in a clip.
    fn pose(&self, pose: &Pose) -> Pose {
        let (rest, mut bound) =
            (Pose::unchecked_rest(self.source), Pose::unchecked_rest(self.target));
        for (from, to) in self.joints.iter().enumerate().filter_map(|(from, &to)| Some((from, to?)))
        {
            let (given, rest) = (pose.joint_to_parent[from], rest.joint_to_parent[from]);
            let [translation, scale] = self.adapt(JointId::new(from), to);
            if given != rest {
                bound.joint_to_parent[to.index()] = Transform {
                    translation: translation.apply(given.translation),
                    rotation: given.rotation,
                    scale: scale.apply(given.scale),
                };
            }
        }
        for (from, to) in &self.morphs {
            bound.morph_weights[to.0.index()][to.1] = pose.morph_weights[from.0.index()][from.1];
        }
        bound
    }

    /// What becomes of a joint's translations, and of its scales.
    fn adapt(&self, from: JointId, to: JointId) -> [Remap; 2] {
        let Some(growth) = self.growth else { return [Remap::NONE; 2] };
        let (from, to) =
            (self.source.joints[from.index()].rest, self.target.joints[to.index()].rest);
        let ratio = to.scale / from.scale;
        let factor = Vec3::select(ratio.is_finite_mask(), ratio, Vec3::ONE);
        [
            Remap { from: from.translation, factor: Vec3::splat(growth), to: to.translation },
            Remap { from: from.scale, factor, to: to.scale },
        ]
    }
}

/// Takes `from` to `to`, and multiplies the distance from there by `factor`.
#[derive(Clone, Copy)]
struct Remap {
    from: Vec3,
    factor: Vec3,
    to: Vec3,
}

impl Remap {
    const NONE: Self = Self { from: Vec3::ZERO, factor: Vec3::ONE, to: Vec3::ZERO };

    fn apply(self, value: Vec3) -> Vec3 {
        self.to + (value - self.from) * self.factor
    }

    fn apply_to(self, track: &mut Track<Vec3>) {
        for (index, value) in track.values.iter_mut().enumerate() {
            let is_slope = track.interpolation == Interpolation::Cubic && index % 3 != 1;
            *value = if is_slope { *value * self.factor } else { self.apply(*value) };
        }
    }
}

/// Every morph target of a model: where it is, and its mesh's name and its own.
fn morph_targets(model: &Model) -> Vec<((MeshId, usize), Name<'_>)> {
    let meshes = model.meshes.iter().enumerate();
    let targets = meshes.flat_map(|(index, mesh)| {
        let targets = mesh.morph_targets.iter().enumerate();
        targets.map(move |(at, target)| ((MeshId::new(index), at), (&*mesh.name, &*target.name)))
    });
    targets.collect()
}

/// How much larger the target's skeleton is, by the total length of the bones that both have.
fn growth(source: &Model, target: &Model, joints: &[Option<JointId>]) -> f32 {
    let bones = source.joints.iter().zip(joints).filter_map(|(from, &to)| {
        // The offset of a topmost joint is where the skeleton stands, and no part of its size.
        joints[from.parent?.index()]?;
        let rests = [from.rest, target.joints[to?.index()].rest];
        Some(DVec2::from(rests.map(|rest| rest.translation.as_dvec3().length())))
    });
    let lengths: DVec2 = bones.sum();
    Some((lengths.y / lengths.x) as f32).filter(|ratio| ratio.is_normal()).unwrap_or(1.0)
}
