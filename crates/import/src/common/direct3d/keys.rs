//! Keys that give a whole transform at once, as tracks.

use glam::{Affine3A, Quat, Vec3};
use throng_rig::Transform;
use throng_rig::model::{JointId, JointTracks, Track};

use crate::Warning;
use crate::common::Context;
use crate::common::geometry::decompose;

/// Half a turn about one axis undoes negating the other two, so a matrix splits in four ways.
const EQUIVALENTS: [(Quat, Vec3); 4] = [
    (Quat::IDENTITY, Vec3::ONE),
    (Quat::from_xyzw(1.0, 0.0, 0.0, 0.0), Vec3::new(1.0, -1.0, -1.0)),
    (Quat::from_xyzw(0.0, 1.0, 0.0, 0.0), Vec3::new(-1.0, 1.0, -1.0)),
    (Quat::from_xyzw(0.0, 0.0, 1.0, 0.0), Vec3::new(-1.0, -1.0, 1.0)),
];

/// Linear tracks through keys that are in order of time.
pub(crate) fn tracks(joint: JointId, keys: &[(f32, Transform)]) -> JointTracks {
    let keys = || keys.iter().copied();
    JointTracks::new(joint)
        .with_translation(Track::linear(keys().map(|(time, key)| (time, key.translation))))
        .with_rotation(Track::linear(keys().map(|(time, key)| (time, key.rotation))))
        .with_scale(Track::linear(keys().map(|(time, key)| (time, key.scale))))
}

/// Splits one joint's matrices so that it does not spin between them: a mirror stays on its
/// axis, a new mirror takes the axis that needs the least turning, and a key of no size, which
/// has no rotation to find, borrows its neighbour's.
pub(crate) fn split_matrices(
    matrices: &[(f32, Affine3A)],
    joint_name: &str,
    cx: &mut Context,
) -> Vec<(f32, Transform)> {
    let mut keys: Vec<(f32, Transform)> = Vec::with_capacity(matrices.len());
    let mut previous: Option<Transform> = None;
    let (mut turn, mut signs) = EQUIVALENTS[0];
    let mut is_sheared = false;
    for &(time, matrix) in matrices {
        let parts = decompose(matrix);
        is_sheared |= parts.is_sheared;
        let mut key = parts.transform;
        if key.scale == Vec3::ZERO {
            key.rotation = previous.unwrap_or(key).rotation;
            keys.push((time, key));
            continue;
        }
        match previous {
            None => keys.iter_mut().for_each(|(_, sizeless)| sizeless.rotation = key.rotation),
            Some(previous) if is_mirrored(previous) != is_mirrored(key) => {
                let nearness = |turn: Quat| (key.rotation * turn).dot(previous.rotation).abs();
                for candidate in EQUIVALENTS {
                    if nearness(candidate.0) > nearness(turn) {
                        (turn, signs) = candidate;
                    }
                }
            }
            Some(_) => {}
        }
        key.rotation *= turn;
        key.scale *= signs;
        previous = Some(key);
        keys.push((time, key));
    }
    if is_sheared {
        cx.warn(Warning::Shear { joint: joint_name.to_owned() });
    }
    keys
}

fn is_mirrored(transform: Transform) -> bool {
    transform.scale.element_product() < 0.0
}
