//! Takes as clips.

use std::collections::HashMap;

use glam::DVec3;
use throng_rig::model::{Clip, JointTracks, MorphTrack};
use ufbx::{AnimCurve, AnimStack, ElementType};

use super::morphs::Channel;
use super::sampling::{Span, curves, without_holds};
use super::skeleton::{self, Placed, Skeleton};
use crate::common::{Context, Fault, Result};
use crate::{Limit, Warning};

/// The properties that place a node, weigh a blend shape, or weigh a layer.
const POSE_PROPERTIES: [&str; 12] = [
    "Lcl Translation",
    "Lcl Rotation",
    "Lcl Scaling",
    "PreRotation",
    "PostRotation",
    "RotationOffset",
    "RotationOrder",
    "RotationPivot",
    "ScalingOffset",
    "ScalingPivot",
    "DeformPercent",
    "Weight",
];

pub(super) fn read(
    scene: &ufbx::Scene,
    stack: &AnimStack,
    skeleton: &mut Skeleton,
    channels: &[Channel],
    cx: &mut Context,
) -> Result<Clip> {
    let take = Take::new(scene, stack, cx)?;
    let mut clip = Clip::new(&*stack.element.name, take.span.duration());
    if !take.curves.is_empty() {
        // A baked clip has a record for each of these, moving or not.
        cx.claim(Limit::Keys, scene.nodes.len() + channels.len())?;
        clip.joints = take.joint_tracks(scene, skeleton, cx)?;
        for channel in channels {
            clip.morphs.extend(take.morph_tracks(channel, cx)?);
        }
    }
    Ok(clip)
}

struct Take<'a> {
    stack: &'a AnimStack,
    span: Span,
    /// By the id of each element that the take sets. One with no curves is set to a constant.
    curves: HashMap<u32, Vec<&'a AnimCurve>>,
    /// These bear on every element.
    layer_weights: Vec<&'a AnimCurve>,
}

impl<'a> Take<'a> {
    fn new(scene: &ufbx::Scene, stack: &'a AnimStack, cx: &mut Context) -> Result<Self> {
        let span = Span::of(scene, stack)?;
        let mut take = Self { stack, span, curves: HashMap::new(), layer_weights: Vec::new() };
        for property in stack.layers.iter().flat_map(|layer| &layer.anim_props) {
            for (element, name) in driven(property) {
                // Takes may share layers, so a small file can list a great many properties.
                cx.claim(Limit::Keys, 1)?;
                let mut curves = curves(&property.anim_value);
                if name == "Visibility" && curves.any(|curve| curve.min_value != curve.max_value) {
                    cx.warn(Warning::ignored("animated visibility"));
                } else if POSE_PROPERTIES.contains(&name) {
                    match element.type_ {
                        ElementType::AnimLayer => take.layer_weights.extend(curves),
                        _ => take.curves.entry(element.element_id).or_default().extend(curves),
                    }
                }
            }
        }
        Ok(take)
    }

    /// When to sample an element that has `tracks` tracks.
    fn times(
        &self,
        element: &ufbx::Element,
        others: impl IntoIterator<Item = f64>,
        tracks: usize,
        cx: &mut Context,
    ) -> Result<Vec<f64>> {
        let own = self.curves.get(&element.element_id);
        let curves = own.into_iter().flat_map(|own| own.iter().chain(&self.layer_weights));
        self.span.times(curves.copied(), others, tracks.max(self.stack.layers.len()), cx)
    }

    fn joint_tracks(
        &self,
        scene: &ufbx::Scene,
        skeleton: &mut Skeleton,
        cx: &mut Context,
    ) -> Result<Vec<JointTracks>> {
        let mut all_tracks = Vec::new();
        // By node, for those that leave their rest scale: `Placed::scale` over time.
        let mut scales: HashMap<usize, Vec<(f64, DVec3)>> = HashMap::new();
        for node in &scene.nodes {
            let Some(joint) = skeleton::joint(node) else { continue };
            let keys_of = |node: &ufbx::Node| scales.get(&skeleton::index(node));
            let sources = skeleton::scale_sources(node).map(|source| keys_of(source?));
            // A file with no mesh is meant for another file's skeleton, whose rest may differ.
            let is_set = self.curves.contains_key(&node.element.element_id);
            if !is_set && sources == [None; 2] && !scene.meshes.is_empty() {
                continue;
            }
            let source_times = sources.into_iter().flatten().flatten().map(|&(time, _)| time);
            let times = self.times(&node.element, source_times, 3, cx)?;
            let place = |&time: &f64| {
                let local = ufbx::evaluate_transform(&self.stack.anim, node, time);
                skeleton.place(node, &local, |source| {
                    keys_of(source).map_or(skeleton.rest_scale(source), |keys| scale_at(keys, time))
                })
            };
            let placed: Vec<Placed> = times.iter().map(place).collect::<Result<_>>()?;

            let transforms = || placed.iter().map(|placed| placed.joint_to_parent);
            all_tracks.push(
                JointTracks::new(joint)
                    .with_translation(self.span.track(&times, transforms().map(|t| t.translation)))
                    .with_rotation(self.span.track(&times, transforms().map(|t| t.rotation)))
                    .with_scale(self.span.track(&times, transforms().map(|t| t.scale))),
            );
            let scale = || placed.iter().map(|placed| placed.scale);
            if let Some(compensator) = skeleton.compensator(node, scale(), cx)? {
                let undoing = scale().map(|scale| skeleton::compensation(scale).as_vec3());
                let undoing = self.span.track(&times, undoing);
                all_tracks.push(JointTracks::new(compensator).with_scale(undoing));
            }
            if scale().any(|scale| scale != skeleton.rest_scale(node)) {
                scales.insert(skeleton::index(node), without_holds(&times, scale()));
            }
        }
        Ok(all_tracks)
    }

    fn morph_tracks(&self, channel: &Channel, cx: &mut Context) -> Result<Vec<MorphTrack>> {
        let element = &channel.source.element;
        if !self.curves.contains_key(&element.element_id) {
            return Ok(Vec::new());
        }
        let times = self.times(element, [], channel.targets.len(), cx)?;
        let amount = |&time| ufbx::evaluate_blend_weight(&self.stack.anim, channel.source, time);
        let amounts: Vec<f64> = times.iter().map(amount).collect();
        if let Some(amount) = amounts.iter().find(|amount| !amount.is_finite()) {
            return Err(Fault::malformed("a blend shape weight", amount));
        }
        let track = |target| {
            let weights = amounts.iter().map(|&amount| channel.weight(target, amount));
            MorphTrack::new(channel.mesh, target, self.span.track(&times, weights))
        };
        Ok(channel.targets.clone().map(track).collect())
    }
}

/// An animated property and those that copy it, as old files do for blend shapes.
fn driven(property: &ufbx::AnimProp) -> impl Iterator<Item = (&ufbx::Element, &str)> {
    let (element, name) = (&*property.element, &*property.prop_name);
    let links = &*element.connections_src;
    let from_here = links[links.partition_point(|link| *link.src_prop < *name)..].iter();
    let copies = from_here.take_while(move |link| link.src_prop == name);
    [(element, name)].into_iter().chain(copies.map(|link| (&*link.dst, &*link.dst_prop)))
}

fn scale_at(keys: &[(f64, DVec3)], time: f64) -> DVec3 {
    let next = keys.partition_point(|&(key, _)| key <= time);
    let (start, from) = keys[next.saturating_sub(1)];
    match keys.get(next) {
        Some(&(end, to)) if next > 0 => from + (to - from) * ((time - start) / (end - start)),
        _ => from,
    }
}
