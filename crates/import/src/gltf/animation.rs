//! Animations, as clips.

use std::collections::BTreeMap;

use glam::{Quat, Vec4};
use throng_rig::model::{Clip, Interpolation, JointTracks, MorphTrack, Track};
use throng_rig::{JointId, MeshId, Model};

use super::accessor::Count;
use super::buffers::Buffers;
use super::document::{Animation, Channel, Target, Whole};
use super::{item, within};
use crate::common::{Context, Fault, Result, quoted};
use crate::{Limit, Warning};

pub(super) fn clips(
    model: &Model,
    mesh_of_node: &[Option<MeshId>],
    buffers: &Buffers,
    cx: &mut Context,
) -> Result<Vec<Clip>> {
    let mut clips = Vec::new();
    for (index, source) in buffers.document.animations.iter().enumerate() {
        let clip = Clip::new(source.name.clone().unwrap_or_default(), 0.0);
        let mut reader =
            ClipReader { model, mesh_of_node, buffers, source, clip, joints: BTreeMap::new() };
        for (number, channel) in source.channels.iter().enumerate() {
            within(format_args!("animations[{index}].channels"), number, || {
                reader.add(channel, cx)
            })?;
        }
        reader.clip.joints = reader.joints.into_values().collect();
        clips.push(reader.clip);
    }
    Ok(clips)
}

struct ClipReader<'a> {
    model: &'a Model,
    mesh_of_node: &'a [Option<MeshId>],
    buffers: &'a Buffers<'a>,
    source: &'a Animation,
    clip: Clip,
    joints: BTreeMap<JointId, JointTracks>,
}

impl ClipReader<'_> {
    fn add(&mut self, channel: &Channel, cx: &mut Context) -> Result<()> {
        let keys = item(&self.source.samplers, channel.sampler, "samplers")?;
        let (interpolation, per_key) = match keys.interpolation.as_deref() {
            None | Some("LINEAR") => (Interpolation::Linear, 1),
            Some("STEP") => (Interpolation::Step, 1),
            Some("CUBICSPLINE") => (Interpolation::Cubic, 3),
            Some(name) => {
                return Err(Fault::malformed("LINEAR, STEP or CUBICSPLINE", quoted(name)));
            }
        };
        let times = self.buffers.scalars(keys.input, Count::Any, cx)?;
        cx.claim(Limit::Keys, times.len())?;
        if let Some(pair) = times.windows(2).find(|pair| pair[0] > pair[1]) {
            let found = format_args!("{} after {}", pair[1], pair[0]);
            return Err(Fault::malformed("key times that never decrease", found));
        }
        // A channel that is not kept still says how long the clip lasts.
        self.clip.duration = self.clip.duration.max(times.last().copied().unwrap_or(0.0));

        let Some((node, path)) = property(&channel.target, cx) else { return Ok(()) };
        let mesh = *item(self.mesh_of_node, node, "nodes")?;
        let (buffers, count) = (self.buffers, Count::Exactly(times.len() * per_key));
        match path {
            "translation" => {
                let values = buffers.reals(keys.output, count, cx)?;
                self.tracks(node).translation = Some(Track::new(interpolation, times, values));
            }
            "rotation" => {
                let values: Vec<Vec4> = buffers.reals(keys.output, count, cx)?;
                let values = values.into_iter().map(Quat::from_vec4).collect();
                self.tracks(node).rotation = Some(Track::new(interpolation, times, values));
            }
            "scale" => {
                let values = buffers.reals(keys.output, count, cx)?;
                self.tracks(node).scale = Some(Track::new(interpolation, times, values));
            }
            "weights" => {
                let Some(mesh) = mesh.filter(|_| !times.is_empty()) else { return Ok(()) };
                let targets = self.model.meshes[mesh.index()].morph_targets.len();
                if targets == 0 {
                    return Ok(());
                }
                cx.claim(Limit::Keys, times.len().saturating_mul(targets - 1))?;
                cx.claim(Limit::Bytes, targets * size_of::<MorphTrack>())?;
                let count = Count::Exactly(times.len() * per_key * targets);
                let weights = buffers.scalars(keys.output, count, cx)?;
                for target in 0..targets {
                    let values = weights[target..].iter().step_by(targets).copied().collect();
                    let track = Track::new(interpolation, times.clone(), values);
                    self.clip.morphs.push(MorphTrack::new(mesh, target, track));
                }
            }
            _ => cx.warn(Warning::ignored(format!("the animation of {}", quoted(path)))),
        }
        Ok(())
    }

    fn tracks(&mut self, Whole(node): Whole) -> &mut JointTracks {
        let joint = JointId::new(node);
        self.joints.entry(joint).or_insert_with(|| JointTracks::new(joint))
    }
}

/// The node that a channel drives, and which of its properties.
fn property<'a>(target: &'a Target, cx: &mut Context) -> Option<(Whole, &'a str)> {
    let Some(extension) = &target.extensions.pointer else {
        return Some((target.node?, &target.path));
    };
    let of_node = || {
        let (node, path) = extension.pointer.strip_prefix("/nodes/")?.split_once('/')?;
        Some((Whole(node.parse().ok()?), path))
    };
    of_node().or_else(|| {
        cx.warn(Warning::ignored("the animation of materials, lights and cameras"));
        None
    })
}
