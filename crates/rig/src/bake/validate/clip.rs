//! Checks on a clip.

use bytemuck::{Pod, cast_slice};

use super::Check;
use crate::model::{AdditiveReference, Clip, Interpolation, RootMotion, Track};
use crate::reference::Pose;
use crate::{BakeError, ModelPart};

/// `joints` has each joint's name, and `meshes` each mesh's name and number of morph targets.
pub(super) fn check_clip(
    clip: &Clip,
    joints: &[String],
    meshes: &[(&str, usize)],
) -> Result<(), BakeError> {
    let check = Check(&|| ModelPart::Clip(clip.name.clone()));
    let track_of = |target| ModelPart::Track(clip.name.clone(), Box::new(target));
    check.not_negative("a duration", clip.duration)?;

    for tracks in &clip.joints {
        let joint = tracks.joint.index();
        check.index("joint", joint, joints.len())?;
        let check = Check(&|| track_of(ModelPart::Joint(joint, joints[joint].clone())));
        tracks.translation.iter().try_for_each(|keys| check_track(check, "a translation", keys))?;
        tracks.rotation.iter().try_for_each(|keys| check_track(check, "a rotation", keys))?;
        tracks.scale.iter().try_for_each(|keys| check_track(check, "a scale", keys))?;
    }
    for track in &clip.morphs {
        let mesh = track.mesh.index();
        check.index("mesh", mesh, meshes.len())?;
        let (name, targets) = meshes[mesh];
        let check = Check(&|| track_of(ModelPart::Mesh(mesh, name.into())));
        check.index("morph target", track.target, targets)?;
        check_track(check, "a morph weight", &track.weight)?;
        check.morph_weight(peak(&track.weight, f32::abs))?;
    }
    for marker in &clip.markers {
        let holds = (0.0..=clip.duration).contains(&marker.time);
        check.that(holds, "a marker time", marker.time, "put it between 0 and the duration")?;
    }
    if let Some(AdditiveReference::Pose(pose)) = &clip.additive {
        check_reference(check, pose, joints.len(), meshes)?;
    }
    let travels =
        |motion: RootMotion| check.index("root motion joint", motion.joint().index(), joints.len());
    clip.root_motion.map_or(Ok(()), travels)
}

fn check_reference(
    check: Check,
    pose: &Pose,
    joints: usize,
    meshes: &[(&str, usize)],
) -> Result<(), BakeError> {
    check.length("joints in its reference pose", pose.joint_to_parent.len(), joints)?;
    check.length("meshes in its reference pose", pose.morph_weights.len(), meshes.len())?;
    for transform in &pose.joint_to_parent {
        check.numbers("a reference translation", transform.translation.as_ref())?;
        check.numbers("a reference rotation", transform.rotation.as_ref())?;
        check.numbers("a reference scale", transform.scale.as_ref())?;
    }
    for (weights, &(_, targets)) in pose.morph_weights.iter().zip(meshes) {
        check.length("morph weights for a mesh of its reference pose", weights.len(), targets)?;
        weights.iter().try_for_each(|&weight| check.morph_weight(weight.into()))?;
    }
    Ok(())
}

fn check_track<T: Pod>(
    check: Check,
    what: &'static str,
    track: &Track<T>,
) -> Result<(), BakeError> {
    let per_key = if track.interpolation == Interpolation::Cubic { 3 } else { 1 };
    check.length("values", track.values.len(), track.times.len() * per_key)?;
    check.numbers("a key time", &track.times)?;
    for pair in track.times.windows(2) {
        check.that(
            pair[0] <= pair[1],
            "a decreasing key time",
            pair[1],
            "sort the keys by time",
        )?;
    }
    check.numbers(what, cast_slice::<_, f32>(&track.values))
}

/// A bound on `magnitude` anywhere along a checked track.
pub(in crate::bake) fn peak<T: Copy>(track: &Track<T>, magnitude: impl Fn(T) -> f32) -> f64 {
    let at = |index: usize| f64::from(magnitude(track.values[index]));
    if track.interpolation != Interpolation::Cubic {
        return (0..track.values.len()).map(at).fold(0.0, f64::max);
    }
    // A spline stays within the hull of its Bézier points, a third of a slope from each key.
    let times = &track.times;
    let near_key = |key: usize| {
        let before = f64::from(times[key] - times[key.saturating_sub(1)]);
        let after = f64::from(times[(key + 1).min(times.len() - 1)] - times[key]);
        at(3 * key + 1) + (at(3 * key) * before).max(at(3 * key + 2) * after) / 3.0
    };
    (0..times.len()).map(near_key).fold(0.0, f64::max)
}
