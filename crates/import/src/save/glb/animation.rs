//! Clips as animations. A track keeps its keys wherever glTF allows them.

use std::collections::{BTreeMap, HashMap};

use glam::Vec3;
use serde_json::{Value, json};
use throng_rig::Model;
use throng_rig::model::{Clip, Interpolation, Track};

use super::document::{Document, Use, named};
use crate::save::SaveError;
use crate::save::keys::{self, Key, Timeline};

/// `node_of_mesh` has the node of each mesh that was written. There is at least one node.
pub(super) fn add(
    clip: &Clip,
    model: &Model,
    node_of_mesh: &[Option<usize>],
    document: &mut Document,
) -> Result<(), SaveError> {
    let joints = keys::channels(clip);
    let mut meshes = BTreeMap::new();
    for track in clip.morphs.iter().filter(|track| !track.weight.times.is_empty()) {
        let Some(node) = node_of_mesh[track.mesh.index()] else { continue };
        let targets = &model.meshes[track.mesh.index()].morph_targets;
        let at_rest = || targets.iter().map(|target| Lane::Held(target.rest_weight)).collect();
        let lanes: &mut Vec<_> = meshes.entry(node).or_insert_with(at_rest);
        lanes[track.target] = Lane::Keyed(&track.weight);
    }

    let mut writer = Writer::new(clip.duration, document);
    for (joint, channels) in &joints {
        let node = joint.index();
        writer.add(node, "translation", channels.translation.map(Lane::Keyed).as_slice())?;
        writer.add(node, "rotation", channels.rotation.map(Lane::Keyed).as_slice())?;
        writer.add(node, "scale", channels.scale.map(Lane::Keyed).as_slice())?;
    }
    for (&node, lanes) in &meshes {
        writer.add(node, "weights", lanes)?;
    }
    // An animation lasts until its last key, so one channel of node 0 is made to reach that far.
    if !writer.reaches_the_end {
        let rest = model.joints.first().map_or(Vec3::ZERO, |joint| joint.rest.translation);
        let first = joints.first_key_value().filter(|(joint, _)| joint.index() == 0);
        let track = first.and_then(|(_, channels)| channels.translation);
        let keys = resampled(&[track.map_or(Lane::Held(rest), Lane::Keyed)], clip.duration)?;
        writer.put(0, "translation", keys)?;
    }

    let channel = |(sampler, (node, path)): (usize, (usize, &str))| json!({"sampler": sampler, "target": {"node": node, "path": path}});
    let mut animation = named(&clip.name);
    animation["channels"] = writer.samplers.keys().copied().enumerate().map(channel).collect();
    animation["samplers"] = writer.samplers.into_values().collect();
    document.push("animations", animation);
    Ok(())
}

/// One value of a channel. A joint's channel has one, and a mesh's has one for each morph target.
enum Lane<'a, T> {
    Keyed(&'a Track<T>),
    Held(T),
}

impl<T> Lane<'_, T> {
    fn track(&self) -> Option<&Track<T>> {
        match self {
            Self::Keyed(track) => Some(track),
            Self::Held(_) => None,
        }
    }
}

/// A channel's keys, with the values of its lanes interleaved.
struct Keys<T> {
    interpolation: Interpolation,
    times: Vec<f32>,
    values: Vec<T>,
}

/// The keys as they are, if all lanes share them and they keep glTF's rules.
fn as_authored<T: Key>(lanes: &[Lane<T>], duration: f32) -> Option<Keys<T>> {
    let mut tracks = lanes.iter().filter_map(Lane::track);
    let Track { times, interpolation, values, .. } = tracks.next()?;
    let is_cubic = *interpolation == Interpolation::Cubic;
    let is_allowed = times.is_sorted_by(|earlier, later| earlier < later)
        && times.iter().all(|time| (0.0..=duration).contains(time))
        && (times.len() > 1 || !is_cubic)
        && tracks.all(|track| track.times == *times && track.interpolation == *interpolation);
    let row = |at: usize| {
        let is_slope = is_cubic && at % 3 != 1;
        lanes.iter().map(move |lane| match lane {
            Lane::Keyed(track) if is_slope => track.values[at],
            Lane::Keyed(track) => track.values[at].normalized(),
            Lane::Held(_) if is_slope => T::default(),
            Lane::Held(value) => *value,
        })
    };
    (is_allowed && fits::<T>(values.len(), lanes.len()).is_ok()).then(|| Keys {
        interpolation: *interpolation,
        times: times.clone(),
        values: (0..values.len()).flat_map(row).collect(),
    })
}

/// Linear keys from 0 to `duration`.
fn resampled<T: Key>(lanes: &[Lane<T>], duration: f32) -> Result<Keys<T>, SaveError> {
    let mut timeline = Timeline::new(duration);
    lanes.iter().filter_map(Lane::track).for_each(|track| timeline.cover(track));
    let times = timeline.into_times();
    fits::<T>(times.len(), lanes.len())?;
    let row = |&time: &f32| {
        lanes.iter().map(move |lane| match lane {
            Lane::Keyed(track) => keys::value(track, time),
            Lane::Held(value) => *value,
        })
    };
    let values = times.iter().flat_map(row).collect();
    Ok(Keys { interpolation: Interpolation::Linear, times, values })
}

fn fits<T>(rows: usize, lanes: usize) -> Result<(), SaveError> {
    SaveError::check_length(rows.saturating_mul(lanes).saturating_mul(size_of::<T>()))
}

struct Writer<'a> {
    duration: f32,
    document: &'a mut Document,
    /// By node and property.
    samplers: BTreeMap<(usize, &'static str), Value>,
    /// The accessor of each list of times, since most channels of a clip have the same.
    inputs: HashMap<Vec<u32>, usize>,
    reaches_the_end: bool,
}

impl<'a> Writer<'a> {
    fn new(duration: f32, document: &'a mut Document) -> Self {
        let (samplers, inputs) = Default::default();
        Self { duration, document, samplers, inputs, reaches_the_end: false }
    }

    fn add<T: Key>(
        &mut self,
        node: usize,
        path: &'static str,
        lanes: &[Lane<T>],
    ) -> Result<(), SaveError> {
        match as_authored(lanes, self.duration) {
            Some(keys) => self.put(node, path, keys),
            None if lanes.is_empty() => Ok(()),
            None => self.put(node, path, resampled(lanes, self.duration)?),
        }
    }

    fn put<T: Key>(
        &mut self,
        node: usize,
        path: &'static str,
        keys: Keys<T>,
    ) -> Result<(), SaveError> {
        let Keys { interpolation, times, values } = keys;
        self.reaches_the_end |= times.last() == Some(&self.duration);
        let bits: Vec<_> = times.iter().map(|time| time.to_bits()).collect();
        let input = match self.inputs.get(&bits) {
            Some(&input) => input,
            None => self.document.accessor(&times, 1, Use::Other)?,
        };
        self.inputs.insert(bits, input);
        self.document.bound(input, &times[..1], &times[times.len() - 1..]);

        let numbers = |value: T| value.numbers().to_array().into_iter().take(T::WIDTH);
        let numbers: Vec<_> = values.into_iter().flat_map(numbers).collect();
        let output = self.document.accessor(&numbers, T::WIDTH, Use::Other)?;
        let mut sampler = json!({"input": input, "output": output});
        match interpolation {
            Interpolation::Step => sampler["interpolation"] = "STEP".into(),
            Interpolation::Cubic => sampler["interpolation"] = "CUBICSPLINE".into(),
            _ => {}
        }
        self.samplers.insert((node, path), sampler);
        Ok(())
    }
}
