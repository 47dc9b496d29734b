//! Deformation, visibility and drawing.

mod animation_lod;
mod canvas;
mod costs;
mod cpu_posing;
mod models;
mod morphs;
mod motion;
mod pictures;
mod skinning;
mod visibility;

use throng::glam::Vec3;
use throng::{BakeOptions, CharacterId, Crowd, DeformedMesh, Model, RigId};

use crate::support::{Harness, arrived};

/// A crowd with one rig, and no characters yet.
fn crowd_of(model: &Model, options: &BakeOptions) -> (Crowd, RigId) {
    let mut crowd = Crowd::new();
    let rig = crowd.add_rig(&model.bake(options).unwrap());
    (crowd, rig)
}

/// Runs a frame, and reads one character's meshes back.
fn meshes(harness: &mut Harness, crowd: &mut Crowd, character: CharacterId) -> Vec<DeformedMesh> {
    let mut encoder = harness.begin(crowd);
    let read = harness.gpu.read_meshes(character, &mut encoder).unwrap();
    harness.finish(encoder);
    arrived(read)
}

#[track_caller]
fn assert_near(found: impl Into<Vec3>, expected: impl Into<Vec3>, tolerance: f32) {
    let (found, expected) = (found.into(), expected.into());
    assert!(found.distance(expected) <= tolerance, "found {found}, expected {expected}");
}
