//! Loading and posing, as most tests need them.

use std::collections::HashMap;
use std::io::Cursor;

use glam::Vec3;
use image::{ImageFormat, RgbaImage};
use throng_import::{LoadError, LoadOptions, Loaded, load_bytes};
use throng_rig::reference::Pose;
use throng_rig::{MeshId, Model};

/// Loads a file from memory, with `side_files` beside it.
pub fn load_with(
    name: &str,
    bytes: &[u8],
    side_files: &[(&str, &[u8])],
    options: &LoadOptions,
) -> Result<Loaded, LoadError> {
    let files = side_files.iter().map(|&(path, bytes)| (path.to_owned(), bytes.to_vec()));
    load_bytes(bytes, name, &mut files.collect::<HashMap<_, _>>(), options)
}

/// Loads a file that stands alone.
pub fn load_alone(name: &str, bytes: &[u8]) -> Result<Loaded, LoadError> {
    load_with(name, bytes, &[], &LoadOptions::default())
}

/// The pose of the model's clip number `clip`.
pub fn pose_at(model: &Model, clip: usize, time: f32) -> Pose {
    Pose::sample(model, &model.clips[clip], time).unwrap()
}

/// The posed vertices of the first mesh.
pub fn posed_vertices(model: &Model, pose: &Pose) -> Vec<Vec3> {
    pose.deform(model, MeshId::new(0)).iter().map(|vertex| vertex.position).collect()
}

/// Where a point in the space of the joint called `name` ends up.
pub fn point_on(model: &Model, pose: &Pose, name: &str, point: Vec3) -> Vec3 {
    pose.joint_to_model(model)[model.find_joint(name).unwrap().index()].transform_point3(point)
}

#[track_caller]
pub fn assert_at(found: Vec3, expected: [f32; 3]) {
    assert!(found.abs_diff_eq(expected.into(), 1e-4), "{found} is not {expected:?}");
}

/// Two rows of two pixels: red and green, over blue and white.
pub const PIXELS: [u8; 16] = [255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 255, 255];

/// [`PIXELS`] as a file.
pub fn image_file(format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    RgbaImage::from_raw(2, 2, PIXELS.into()).unwrap().write_to(&mut file, format).unwrap();
    file.into_inner()
}
