//! Models for the tests of this workspace. Not public API.

mod arm;

pub use arm::*;

use fastrand::Rng;
use glam::{Quat, Vec2, Vec3, Vec4};

use crate::model::{
    Clip, Influence, Interpolation, Joint, JointTracks, Marker, Mesh, MorphDelta, MorphTarget,
    MorphTrack, Skin, SkinWeights, Track,
};
use crate::{JointId, MeshId, Model, Transform, reference};

/// A model with `joints` joints (at least one) that is the same for each `seed`.
///
/// - The joints, named `joint0` and so on, are shuffled. Some are roots, some are scaled unevenly,
///   and about a fifth carry no skin.
/// - Mesh 0 is skinned with one to four influences and has two morph targets. Mesh 1 is rigid.
/// - The clips are `linear`, `step`, `cubic` and `mixed`, from 0.5 to 2.5 seconds long, each with
///   two markers. `linear` has no scale tracks.
pub fn random_model(seed: u64, joints: usize) -> Model {
    let rng = &mut Rng::with_seed(seed);
    let mut model = Model::new();
    model.joints = random_joints(rng, joints.max(1));
    add_meshes(rng, &mut model);
    use Interpolation::{Cubic, Linear, Step};
    let kinds: [(_, &[_]); 4] = [
        ("linear", &[Linear]),
        ("step", &[Step]),
        ("cubic", &[Cubic]),
        ("mixed", &[Linear, Step, Cubic]),
    ];
    model.clips = kinds.map(|(name, kinds)| random_clip(rng, &model, name, kinds)).into();
    model
}

/// A point in the cube from -1 to 1.
pub fn random_vector(rng: &mut Rng) -> Vec3 {
    Vec3::new(rng.f32(), rng.f32(), rng.f32()) * 2.0 - 1.0
}

/// Any rotation, with either sign.
pub fn random_rotation(rng: &mut Rng) -> Quat {
    Quat::from_vec4(random_vector(rng).extend(rng.f32() * 2.0 - 1.0).normalize_or(Vec4::W))
}

fn random_scale(rng: &mut Rng) -> Vec3 {
    Vec3::ONE + random_vector(rng) * 0.2
}

fn random_joints(rng: &mut Rng, count: usize) -> Vec<Joint> {
    let mut ids: Vec<_> = (0..count).map(JointId::new).collect();
    rng.shuffle(&mut ids);
    let mut joints = vec![Joint::new("", None, Transform::IDENTITY); count];
    for (made, id) in ids.iter().enumerate() {
        let is_root = made == 0 || made == 4 || rng.u8(..32) == 0;
        let earliest = if rng.bool() { made.saturating_sub(2) } else { 0 };
        let parent = (!is_root).then(|| ids[rng.usize(earliest..made)]);
        let rest = Transform {
            translation: random_vector(rng) * 0.5,
            rotation: random_rotation(rng),
            scale: if rng.u8(..4) == 0 { random_scale(rng) } else { Vec3::ONE },
        };
        joints[id.index()] = Joint::new(format!("joint{}", id.index()), parent, rest);
    }
    joints
}

fn add_meshes(rng: &mut Rng, model: &mut Model) {
    let count = model.joints.len();
    let at_rest = reference::Pose::unchecked_rest(model).joint_to_model(model);
    let skinned: Vec<_> = (0..count).filter(|&joint| joint == 0 || rng.u8(..5) > 0).collect();
    let centers = skinned.iter().map(|&joint| at_rest[joint].translation.into());
    let mut mesh = triangles_around(rng, "skinned", &centers.collect::<Vec<_>>());

    let mut influences = Vec::new();
    for vertex in 0..mesh.positions.len() as u32 {
        let used = rng.usize(1..=4);
        influences.extend((0..4).map(|rank| Influence {
            index: if rank == 0 { vertex / 3 } else { rng.u32(..skinned.len() as u32) },
            weight: if rank < used { 0.1 + rng.f32() } else { 0.0 },
        }));
    }
    let skin = model.add_skin(Skin::at_rest(skinned.into_iter().map(JointId::new).collect()));
    mesh.skinning = Some(SkinWeights::new(skin, 4, influences));
    // So that the morph targets need no slot of their own.
    mesh.joint = Some(JointId::new(0));
    for (first, name) in [(0, "even"), (1, "odd")] {
        let deltas = (first..mesh.positions.len() as u32).step_by(2).map(|vertex| {
            let [position, normal] = [(); 2].map(|()| random_vector(rng) * 0.1);
            MorphDelta { vertex, position, normal, tangent: Vec3::ZERO }
        });
        mesh.morph_targets.push(MorphTarget::new(name, deltas.collect()));
    }
    mesh.morph_targets[1].rest_weight = 0.25;
    model.add_mesh(mesh);

    let mut rigid = triangles_around(rng, "rigid", &[Vec3::ZERO; 2]);
    rigid.joint = Some(JointId::new(rng.usize(..count)));
    model.add_mesh(rigid);
}

fn triangles_around(rng: &mut Rng, name: &str, centers: &[Vec3]) -> Mesh {
    let mut mesh = Mesh::new(name, Vec::new(), (0..3 * centers.len() as u32).collect());
    for &center in centers {
        let facing = random_rotation(rng);
        for corner in [Vec2::ZERO, Vec2::X, Vec2::Y] {
            mesh.positions.push(center + facing * (corner - 0.3).extend(0.0) * 0.4);
            mesh.normals.push(facing * Vec3::Z);
            mesh.uvs.push(Vec2::new(corner.x, 1.0 - corner.y));
        }
    }
    mesh
}

fn random_clip(rng: &mut Rng, model: &Model, name: &str, kinds: &[Interpolation]) -> Clip {
    let mut clip = Clip::new(name, 0.5 + 2.0 * rng.f32());
    let keys = Keys { duration: clip.duration, kinds };
    for (index, joint) in model.joints.iter().enumerate() {
        let rest = joint.rest;
        let mut tracks = JointTracks::new(JointId::new(index));
        if index == 0 || rng.u8(..4) > 0 {
            let turned = |rng: &mut Rng| rest.rotation * Quat::from_scaled_axis(random_vector(rng));
            let mut track = keys.track(rng, turned, |rng| random_rotation(rng) * 0.5);
            if track.interpolation != Interpolation::Cubic {
                track.values.iter_mut().filter(|_| rng.bool()).for_each(|key| *key = -*key);
            }
            tracks.rotation = Some(track);
        }
        if rng.u8(..3) == 0 {
            let moved = |rng: &mut Rng| rest.translation + random_vector(rng) * 0.3;
            tracks.translation = Some(keys.track(rng, moved, random_vector));
        }
        if name != "linear" && rng.u8(..6) == 0 {
            tracks.scale = Some(keys.track(rng, random_scale, |rng| random_vector(rng) * 0.2));
        }
        clip.joints.push(tracks);
    }
    let weight = keys.track(rng, Rng::f32, Rng::f32);
    clip.morphs.push(MorphTrack::new(MeshId::new(0), rng.usize(..2), weight));
    clip.markers = ["a", "b"].map(|name| Marker::new(name, rng.f32() * clip.duration)).into();
    clip
}

/// What the tracks of one clip have in common.
struct Keys<'a> {
    duration: f32,
    kinds: &'a [Interpolation],
}

impl Keys<'_> {
    /// Keys on some of 13 evenly spaced frames.
    fn track<T>(
        &self,
        rng: &mut Rng,
        value: impl Fn(&mut Rng) -> T,
        slope: impl Fn(&mut Rng) -> T,
    ) -> Track<T> {
        let interpolation = self.kinds[rng.usize(..self.kinds.len())];
        let certain = rng.u8(..=12);
        let frames = (0..=12).filter(|&frame| frame == certain || rng.u8(..3) == 0);
        let times: Vec<_> = frames.map(|frame| f32::from(frame) / 12.0 * self.duration).collect();
        let key = |_| match interpolation {
            Interpolation::Cubic => vec![slope(rng), value(rng), slope(rng)],
            _ => vec![value(rng)],
        };
        let values = times.iter().flat_map(key).collect();
        Track::new(interpolation, times, values)
    }
}
