//! Clips in which every bone has at least two keys, and every key has all three channels.

use std::collections::HashSet;

use throng_rig::Transform;
use throng_rig::model::{Clip, Track};
use throng_rig::reference::Pose;

use super::bones::Bones;
use super::text::{Numbers, Text, note_name, variants, word};
use crate::save::keys::{self, Channels, Key, Timeline};
use crate::save::{Output, SaveError};

pub(super) fn write(
    clips: &[Clip],
    bones: &Bones,
    rest: &Pose,
    text: &mut Text,
    output: &mut Output,
) -> Result<(), SaveError> {
    text.banner("AnimationClips");
    // The book keeps clips in a map, where one of the same name would replace another.
    let mut taken = HashSet::new();
    for (index, clip) in clips.iter().enumerate() {
        let stem = word(&clip.name, format_args!("Clip{index}"));
        let stem = if taken.contains(&stem) { format!("{stem}_{index}") } else { stem };
        let name = variants(&stem).find(|name| taken.insert(name.clone())).unwrap_or_default();
        note_name("clip", &clip.name, &name, output);
        text.line(format_args!("AnimationClip {name}\n{{"));
        let channels = keys::channels(clip);
        for (bone, joint) in bones.joints().enumerate() {
            let own = joint.and_then(|joint| channels.get(&joint)).copied().unwrap_or_default();
            let rest = joint.map(|joint| rest.joint_to_parent[joint.index()]).unwrap_or_default();
            write_bone(bone, own, rest, clip.duration, text);
            SaveError::check_length(text.len())?;
        }
        text.line("}\n");
    }
    Ok(())
}

fn write_bone(bone: usize, channels: Channels, rest: Transform, duration: f32, text: &mut Text) {
    let Channels { translation, rotation, scale } = channels;
    let mut timeline = Timeline::new(duration);
    translation.into_iter().chain(scale).for_each(|track| timeline.cover(track));
    rotation.into_iter().for_each(|track| timeline.cover(track));
    let mut times = timeline.into_times();
    if let [only] = times[..] {
        times.push(only);
    }

    text.line(format_args!("\tBone{bone} #Keyframes: {}\n\t{{", times.len()));
    for time in times {
        text.line(format_args!(
            "\t\tTime: {} Pos: {} Scale: {} Quat: {}",
            Numbers([time]),
            Numbers(value_or(translation, time, rest.translation).to_array()),
            Numbers(value_or(scale, time, rest.scale).to_array()),
            Numbers(value_or(rotation, time, rest.rotation).to_array()),
        ));
    }
    text.line("\t}\n");
}

fn value_or<T: Key>(track: Option<&Track<T>>, time: f32, rest: T) -> T {
    track.map_or(rest, |track| keys::value(track, time))
}
