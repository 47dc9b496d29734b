//! Bones and clips.

use glam::{Quat, Vec3};
use throng_rig::model::{Clip, Joint, JointId, Skin};
use throng_rig::{Model, Transform};

use super::words::Words;
use crate::common::geometry::parents_first;
use crate::common::{Context, Fault, Result, direct3d};
use crate::{Limit, Warning};

/// Adds the joints and their skin. The file has no rest pose, so the bind pose serves.
pub(super) fn read_bones(
    words: &mut Words,
    count: usize,
    model: &mut Model,
    cx: &mut Context,
) -> Result<()> {
    words.banner("BoneOffsets")?;
    let mut bind_to_joint = Vec::with_capacity(count);
    for _ in 0..count {
        words.label("BoneOffset")?;
        bind_to_joint.push(direct3d::matrix(words.numbers("a matrix element")?));
    }

    words.banner("BoneHierarchy")?;
    let mut bookmarks = Vec::with_capacity(count);
    for bone in 0..count {
        words.label("ParentIndexOfBone")?;
        let parent = match words.peek() {
            "-1" => words.integer("-1").map(|_| None)?,
            _ => Some(words.index(count, "-1 or a bone index")?),
        };
        bookmarks.push(words.bookmark());

        let name = format!("Bone{bone}");
        let mut joint_to_parent = bind_to_joint[bone].as_daffine3().inverse();
        if let Some(parent) = parent {
            joint_to_parent = bind_to_joint[parent].as_daffine3() * joint_to_parent;
        }
        let rest = match joint_to_parent.as_affine3a() {
            matrix if matrix.is_finite() => cx.decompose(matrix, &name),
            _ => {
                let what =
                    format!("the offset of {name} has no inverse, so it rests on its parent");
                cx.warn(Warning::repaired(what));
                Transform::IDENTITY
            }
        };
        model.add_joint(Joint::new(name, parent.map(JointId::new), rest));
    }
    parents_first(&model.joints).map_err(|bone| {
        Fault::malformed("a tree of bones", format_args!("that Bone{bone} is its own ancestor"))
            .at(words.locate(bookmarks[bone]))
    })?;
    model.add_skin(Skin::new((0..count).map(JointId::new).collect(), bind_to_joint));
    Ok(())
}

pub(super) fn read_clip(words: &mut Words, bones: usize, cx: &mut Context) -> Result<Clip> {
    words.label("AnimationClip")?;
    let mut clip = Clip::new(words.name(), 0.0);
    words.brace("{")?;
    for bone in 0..bones {
        words.label("Bone")?;
        let keys = read_keys(words, cx)?;
        let Some(&(end, _)) = keys.last() else { continue };
        clip.duration = clip.duration.max(end);
        clip.joints.push(direct3d::keys::tracks(JointId::new(bone), &keys));
    }
    words.brace("}")?;
    Ok(clip)
}

fn read_keys(words: &mut Words, cx: &mut Context) -> Result<Vec<(f32, Transform)>> {
    let count = words.count("#Keyframes", 40)?;
    cx.claim(Limit::Keys, 3 * count).map_err(|fault| words.here(fault))?;
    words.brace("{")?;
    let mut keys = Vec::with_capacity(count);
    let mut previous = f32::NEG_INFINITY;
    for _ in 0..count {
        let [time] = words.field("Time")?;
        if time < previous {
            return Err(words.malformed(format_args!("a time of at least {previous}"), time));
        }
        previous = time;
        let translation = Vec3::from(words.field("Pos")?);
        let scale = Vec3::from(words.field("Scale")?);
        let rotation = Quat::from_array(words.field("Quat")?);
        keys.push((time, Transform { translation, rotation, scale }));
    }
    words.brace("}")?;
    Ok(keys)
}
