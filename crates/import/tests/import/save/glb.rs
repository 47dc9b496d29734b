//! Writing .glb.

use std::collections::HashSet;

use glam::{Vec3, Vec4};
use serde_json::Value;
use throng_import::save_bytes;
use throng_rig::model::{AlphaMode, Clip, Influence, Marker, Material, Sides, SkinWeights, Wrap};
use throng_rig::testing::random_model;
use throng_rig::{JointId, Model};

use super::{assert_same_clips, assert_same_rest, models, round_trip};

#[test]
fn poses_and_names_survive() {
    for (what, model) in models::awkward() {
        let (copy, _) = round_trip(&model, "copy.GLB");
        assert_same_rest(what, &model, &copy);
        assert_same_clips(what, &model, &copy);
        for (joint, copied) in model.joints.iter().zip(&copy.joints) {
            assert_eq!(joint.name, copied.name);
        }
    }
}

/// The rules that throng's own reader would forgive.
#[test]
fn the_file_keeps_the_rules_of_the_specification() {
    for (what, model) in models::awkward() {
        let bytes = save_bytes(&model, "copy.glb").unwrap().bytes;
        let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        let json: Value = serde_json::from_slice(&bytes[20..20 + length]).unwrap();
        for animation in json["animations"].as_array().unwrap() {
            let channels = animation["channels"].as_array().unwrap();
            let targets: HashSet<_> = channels.iter().map(|channel| &channel["target"]).collect();
            assert!(!channels.is_empty() && targets.len() == channels.len(), "{what}");
        }

        let (copy, _) = round_trip(&model, "copy.glb");
        let root = |&joint: &JointId| {
            std::iter::successors(Some(joint), |joint| copy.joints[joint.index()].parent).last()
        };
        for skin in &copy.skins {
            assert_eq!(skin.joints.iter().collect::<HashSet<_>>().len(), skin.joints.len());
            assert_eq!(skin.joints.iter().map(root).collect::<HashSet<_>>().len(), 1, "{what}");
        }
        let skinned = copy.meshes.iter().filter_map(|mesh| mesh.skinning.as_ref());
        for vertex in skinned.flat_map(|weights| weights.influences.chunks(weights.per_vertex)) {
            let sum: f32 = vertex.iter().map(|influence| influence.weight).sum();
            assert!((sum - 1.0).abs() < 4e-7, "{what}: {vertex:?}");
        }
        for tracks in copy.clips.iter().flat_map(|clip| &clip.joints) {
            let times = tracks.translation.as_ref().map_or(&[0.0][..], |track| &track.times);
            assert!(times[0] >= 0.0 && times.is_sorted_by(|a, b| a < b), "{what}: {times:?}");
        }
    }
}

#[test]
fn tracks_keep_their_keys_and_vertices_all_their_influences() {
    let mut model = random_model(3, 20);
    let mesh = &mut model.meshes[0];
    let all =
        (0..mesh.positions.len() as u32 * 9).map(|at| Influence { index: at % 9, weight: 1.0 });
    mesh.skinning = Some(SkinWeights::new(mesh.skinning.as_ref().unwrap().skin, 9, all.collect()));
    let (copy, warnings) = round_trip(&model, "copy.glb");
    assert_same_clips("nine influences", &model, &copy);
    assert_eq!(warnings, ["left out event markers, which glTF cannot hold"]);

    let keys = |clip: &Clip| -> Vec<_> {
        let tracks = clip.joints.iter().filter_map(|tracks| tracks.rotation.clone());
        tracks.map(|track| (track.interpolation, track.times)).collect()
    };
    assert!(model.clips.iter().map(keys).eq(copy.clips.iter().map(keys)));
}

#[test]
fn materials_and_images_survive() {
    let mut model = models::textured(200);
    let paint = &mut model.materials[0];
    paint.base_color_texture.as_mut().unwrap().wrap = [Wrap::Mirror, Wrap::Clamp];
    (paint.fresnel, paint.emissive) = (Vec3::new(0.5, 0.1, 0.02), Vec3::new(4.0, 1.0, 0.0));
    (paint.alpha, paint.sides) = (AlphaMode::Clip(0.25), Sides::Both);
    let mut gold = Material::new("gold", Vec4::new(1.0, 0.75, 0.25, 1.0));
    gold.metallic = 0.75;
    model.add_material(gold);
    model.add_mesh(models::triangle());

    let (copy, warnings) = round_trip(&model, "copy.glb");
    assert_eq!((&copy.images[0].rgba, warnings), (&model.images[0].rgba, Vec::new()));
    let expected = model.materials.iter().cloned().chain([Material::default()]);
    for (mut copied, material) in copy.materials.iter().cloned().zip(expected) {
        assert!(copied.fresnel.abs_diff_eq(material.fresnel, 1e-6), "{copied:?}");
        copied.fresnel = material.fresnel;
        if let Some((own, texture)) =
            copied.base_color_texture.as_mut().zip(material.base_color_texture)
        {
            assert!(own.uv_to_image.abs_diff_eq(texture.uv_to_image, 1e-6), "{own:?}");
            own.uv_to_image = texture.uv_to_image;
        }
        assert_eq!(copied, material);
    }
    assert_eq!(copy.materials.len(), 3);
}

#[test]
fn a_model_with_next_to_nothing_can_be_written() {
    let mut model = Model::new();
    assert_eq!(round_trip(&model, "copy.glb").0, model);
    let mut clip = Clip::new("wait", 3.0);
    clip.markers.push(Marker::new("now", 1.0));
    model.clips.push(clip);
    assert_eq!(round_trip(&model, "copy.glb").0.clips[0].duration, 3.0);
}
