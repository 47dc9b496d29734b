//! Models that are hard to write.

use glam::{Affine2, Affine3A, Quat, Vec2, Vec3, Vec4};
use throng_rig::model::*;
use throng_rig::testing::random_model;
use throng_rig::{Model, Transform};

pub fn triangle() -> Mesh {
    Mesh::new("triangle", vec![Vec3::ZERO, Vec3::X, Vec3::Y], vec![0, 1, 2])
}

/// A triangle with no joint, and an image of one colour.
pub fn textured(red: u8) -> Model {
    let mut model = Model::new();
    let image = model.add_image(Image::new("../my skin.png", 3, 2, [red, 9, 0, 255].repeat(6)));
    let mut material = Material::new("wet {paint}\nName: x", Vec4::new(0.2, 0.5, 1.0, 1.0));
    let mut texture = Texture::new(image);
    texture.uv_to_image = Affine2::from_scale_angle_translation(Vec2::new(2.0, -3.0), 0.5, Vec2::Y);
    material.base_color_texture = Some(texture);
    let mut mesh = triangle();
    mesh.uvs = vec![Vec2::Y, Vec2::ONE, Vec2::ZERO];
    mesh.subsets = vec![Subset::new(0..3, Some(model.add_material(material)))];
    model.add_mesh(mesh);
    model
}

/// Each has at most four influences a vertex, and a name that says what else.
pub fn awkward() -> Vec<(&'static str, Model)> {
    let changed = |change: fn(&mut Model)| {
        let mut model = random_model(7, 12);
        change(&mut model);
        model
    };
    vec![
        ("several roots", changed(|_| ())),
        ("another skeleton", random_model(8, 30)),
        ("unweighted vertices on a joint", changed(drop_weights)),
        (
            "unweighted vertices on nothing",
            changed(|model| {
                drop_weights(model);
                model.meshes[0].joint = None;
            }),
        ),
        ("one joint bound twice", changed(bind_twice)),
        (
            "mirrored joints",
            changed(|model| {
                model.joints.iter_mut().step_by(3).for_each(|joint| joint.rest.scale.x *= -1.0);
                model.joints[model.meshes[1].joint.unwrap().index()].rest.scale.y *= -1.0;
            }),
        ),
        ("a prop that is gone at rest", changed(|model| hide_prop(model, 0.0))),
        ("a prop that is tiny at rest", changed(|model| hide_prop(model, 1e-5))),
        ("a prop that is minute at rest", changed(|model| hide_prop(model, 1e-20))),
        (
            "two meshes on a joint, and an empty one",
            changed(|model| {
                model.meshes.extend([model.meshes[1].clone(), Mesh::default(), triangle()]);
            }),
        ),
        ("odd keys", changed(add_odd_clips)),
    ]
}

fn drop_weights(model: &mut Model) {
    model.meshes[0].skinning.as_mut().unwrap().influences[..8].fill(Influence::default());
}

fn bind_twice(model: &mut Model) {
    let joint = JointId::new(3);
    let matrices = vec![Affine3A::IDENTITY, Affine3A::from_rotation_x(1.0), Affine3A::IDENTITY];
    let skin = model.add_skin(Skin::new(vec![joint; 3], matrices));
    let influences = (0..9).map(|at| Influence { index: at % 3, weight: at as f32 });
    let mut mesh = triangle();
    mesh.skinning = Some(SkinWeights::new(skin, 3, influences.collect()));
    model.add_mesh(mesh);
}

fn hide_prop(model: &mut Model, scale: f32) {
    let rest = Transform::from_translation(Vec3::X).with_scale(Vec3::splat(scale));
    let joint = model.add_joint(Joint::new("prop", Some(JointId::new(0)), rest));
    model.meshes[1].joint = Some(joint);
    model.clips[0].joints.push(JointTracks::new(joint).with_scale(Track::constant(Vec3::ONE)));
}

fn add_odd_clips(model: &mut Model) {
    let joint = JointTracks::new(JointId::new(0));
    let mut add = |duration, tracks: &[JointTracks]| {
        let mut clip = Clip::new("same name", duration);
        clip.joints = tracks.to_vec();
        model.clips.push(clip);
    };
    let moves = |keys: &[(f32, f32)]| {
        joint.clone().with_translation(Track::linear(keys.iter().map(|&(t, x)| (t, Vec3::X * x))))
    };
    add(0.0, &[]);
    add(2.0, &[]);
    add(0.0, &[moves(&[(0.0, 1.0), (0.0, 2.0)])]);
    add(2.0, &[moves(&[(0.0, 0.0), (1.0, 1.0), (1.0, -1.0), (2.0, 0.0), (2.0, 3.0)])]);
    add(1.0, &[moves(&[(-1.0, 0.0), (3.0, 4.0)])]);
    add(4.0, &[moves(&[(0.0, 5.0)]), moves(&[(1.0, 0.0), (2.0, 1.0)]), moves(&[])]);
    let long = Quat::from_xyzw(0.0, 3.0, 0.0, 4.0);
    add(1.0, &[joint.clone().with_rotation(Track::linear([(0.0, long * 0.0), (1.0, long)]))]);
    add(1.0, &[joint.with_rotation(Track::new(Interpolation::Cubic, vec![1.0], vec![long; 3]))]);

    let mut clip = Clip::new("targets apart", 1.0);
    let tracks = [Track::step([(0.0, 0.0), (0.5, 1.0)]), Track::linear([(0.25, 1.0), (0.75, 0.0)])];
    let track = |(target, keys)| MorphTrack::new(MeshId::new(0), target, keys);
    clip.morphs = tracks.into_iter().enumerate().map(track).collect();
    model.clips.push(clip);
}
