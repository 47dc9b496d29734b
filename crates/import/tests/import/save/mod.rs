//! Writing .glb and .m3d.

mod disk;
mod glb;
mod m3d;
mod models;

use std::collections::HashMap;

use glam::Vec3;
use throng_import::{LoadOptions, Warning, load_bytes, save_bytes};
use throng_rig::reference::Pose;
use throng_rig::{MeshId, Model};

/// The model as it is read back, and the warnings of the save.
fn round_trip(model: &Model, name: &str) -> (Model, Vec<String>) {
    let saved = save_bytes(model, name).unwrap();
    let mut side_files: HashMap<_, _> = saved.side_files.into_iter().collect();
    let loaded = load_bytes(&saved.bytes, name, &mut side_files, &LoadOptions::default()).unwrap();
    (loaded.model, saved.warnings.iter().map(Warning::to_string).collect())
}

/// The position and normal of every corner of every triangle.
fn corners(model: &Model, pose: &Pose) -> Vec<[Vec3; 2]> {
    let of_mesh = |index: usize| {
        let vertices = pose.deform(model, MeshId::new(index));
        let corners = model.meshes[index].indices.iter().map(move |&at| vertices[at as usize]);
        corners.map(|corner| [corner.position, corner.normal])
    };
    (0..model.meshes.len()).flat_map(of_mesh).collect()
}

#[track_caller]
fn assert_same_pose(what: &str, original: (&Model, &Pose), copy: (&Model, &Pose)) {
    let (expected, found) = (corners(original.0, original.1), corners(copy.0, copy.1));
    assert_eq!(found.len(), expected.len(), "{what}");
    for [position, normal] in expected {
        let is_same = |[p, n]: &[Vec3; 2]| p.distance(position) < 1e-3 && n.distance(normal) < 1e-2;
        assert!(found.iter().any(is_same), "{what}: no corner at {position} facing {normal}");
    }
}

#[track_caller]
fn assert_same_rest(what: &str, original: &Model, copy: &Model) {
    let [before, after] = [original, copy].map(|model| Pose::rest(model).unwrap());
    assert_same_pose(what, (original, &before), (copy, &after));
}

/// Compares on each of the twelve frames that keys lie on, and between them.
#[track_caller]
fn assert_same_clips(what: &str, original: &Model, copy: &Model) {
    assert_eq!(copy.clips.len(), original.clips.len(), "{what}");
    for (index, (clip, copied)) in original.clips.iter().zip(&copy.clips).enumerate() {
        assert_eq!(copied.duration, clip.duration, "{what}, clip {index}");
        for frame in
            (0..=12_u8).map(f32::from).flat_map(|frame| [frame, frame + 0.37, frame + 0.99])
        {
            let time = frame / 12.0 * clip.duration;
            let before = Pose::sample(original, clip, time).unwrap();
            let after = Pose::sample(copy, copied, time).unwrap();
            let what = format!("{what}, clip {index} at {time}");
            assert_same_pose(&what, (original, &before), (copy, &after));
        }
    }
}
