//! Small models whose poses can be worked out by hand, and cameras to see them with.

use std::f32::consts::{FRAC_PI_2, TAU};

use throng::glam::camera::rh::proj::directx;
use throng::glam::{Mat4, Vec2, Vec3, Vec4};
use throng::model::{
    Clip, Influence, Joint, JointTracks, Mesh, MorphDelta, MorphTarget, Skin, SkinWeights, Track,
};
use throng::{JointId, Model, Transform};

pub const ROOT: JointId = JointId::new(0);
pub const TIP: JointId = JointId::new(1);

/// A triangle with corners at the origin, +x and +y that faces +z, rigid on [`ROOT`]. The clip
/// `slide` takes it along +x at one unit a second, for ten seconds.
pub fn triangle() -> Model {
    let mut model = Model::new();
    model.add_joint(Joint::new("root", None, Transform::IDENTITY));
    let mut mesh = Mesh::new("triangle", vec![Vec3::ZERO, Vec3::X, Vec3::Y], vec![0, 1, 2]);
    mesh.normals = vec![Vec3::Z; 3];
    mesh.tangents = vec![Vec4::new(1.0, 0.0, 0.0, 1.0); 3];
    mesh.uvs = vec![Vec2::Y, Vec2::ONE, Vec2::ZERO];
    mesh.joint = Some(ROOT);
    model.add_mesh(mesh);
    let mut clip = Clip::new("slide", 10.0);
    let slide = Track::linear([(0.0, Vec3::ZERO), (10.0, Vec3::X * 10.0)]);
    clip.joints.push(JointTracks::new(ROOT).with_translation(slide));
    model.clips.push(clip);
    model
}

/// A morph target that moves one vertex.
pub fn nudge(vertex: u32, position: Vec3) -> MorphTarget {
    MorphTarget::new("", vec![MorphDelta { vertex, position, ..MorphDelta::default() }])
}

/// The vertices in each of a [`cylinder`]'s rings.
pub const RING: u32 = 8;

/// Five rings of radius 1 from y = 0 to y = 2, whose weight passes evenly from [`ROOT`] to [`TIP`].
pub fn cylinder() -> Model {
    let mut model = Model::new();
    model.add_joint(Joint::new("root", None, Transform::IDENTITY));
    model.add_joint(Joint::new("tip", Some(ROOT), Transform::from_translation(Vec3::Y * 2.0)));
    let mut mesh = Mesh::new("cylinder", Vec::new(), Vec::new());
    let mut influences = Vec::new();
    for vertex in 0..5 * RING {
        let share = (vertex / RING) as f32 / 4.0;
        let (sine, cosine) = ((vertex % RING) as f32 * TAU / RING as f32).sin_cos();
        mesh.positions.push(Vec3::new(sine, 2.0 * share, cosine));
        mesh.normals.push(Vec3::new(sine, 0.0, cosine));
        influences.push(Influence { index: 0, weight: 1.0 - share });
        influences.push(Influence { index: 1, weight: share });
        let next = vertex / RING * RING + (vertex + 1) % RING;
        if vertex < 4 * RING {
            mesh.indices.extend([vertex, next, next + RING, vertex, next + RING, vertex + RING]);
        }
    }
    let skin = model.add_skin(Skin::at_rest(vec![ROOT, TIP]));
    mesh.skinning = Some(SkinWeights::new(skin, 2, influences));
    model.add_mesh(mesh);
    model
}

pub fn at(x: f32, y: f32, z: f32) -> Transform {
    Transform::from_translation(Vec3::new(x, y, z))
}

/// From the origin along -z, with a right angle of view: at a distance of `d` it sees `d` each way.
pub fn camera() -> Mat4 {
    directx::perspective(FRAC_PI_2, 1.0, 0.1, 1000.0)
}

/// Along -z, seeing `half` each way from the origin.
pub fn box_camera(half: f32) -> Mat4 {
    directx::orthographic(-half, half, -half, half, -half, half)
}
