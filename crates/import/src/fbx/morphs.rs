//! Blend shapes as morph targets.

use std::collections::BTreeMap;
use std::ops::Range;

use glam::Vec3;
use throng_rig::model::{MorphDelta, MorphTarget};
use throng_rig::{MeshId, Model};

use super::mesh::Layout;
use super::values::{finite, vec3};
use crate::Limit;
use crate::common::{Context, Fault, Result};

/// One slider, which passes through one shape or, with in-betweens, through several.
pub(super) struct Channel<'a> {
    pub(super) source: &'a ufbx::BlendChannel,
    pub(super) mesh: MeshId,
    /// The morph target of each shape.
    pub(super) targets: Range<usize>,
    /// The amounts at which one target has all the weight, or at 0 none has. They increase.
    stops: Vec<(f64, Option<usize>)>,
}

impl Channel<'_> {
    /// The weight of `target` with the slider at `amount`. Past either end the last two stops
    /// are extrapolated.
    pub(super) fn weight(&self, target: usize, amount: f64) -> f32 {
        let passed = self.stops.partition_point(|&(stop, _)| stop <= amount);
        let next = passed.min(self.stops.len() - 1).max(1);
        let Some(&[(start, from), (end, to)]) = self.stops[next - 1..].first_chunk() else {
            return 0.0;
        };
        let share = ((amount - start) / (end - start)) as f32;
        match Some(target) {
            target if target == from => 1.0 - share,
            target if target == to => share,
            _ => 0.0,
        }
    }
}

/// Gives `mesh` its morph targets, and returns the channels that drive them.
pub(super) fn read<'a>(
    source: &'a ufbx::Mesh,
    layout: &Layout,
    mesh: MeshId,
    model: &mut Model,
    cx: &mut Context,
) -> Result<Vec<Channel<'a>>> {
    if source.blend_deformers.is_empty() {
        return Ok(Vec::new());
    }
    let mut vertices = vec![Vec::new(); source.vertices.len()];
    for (vertex, &point) in layout.points.iter().enumerate() {
        vertices[point as usize].push(vertex as u32);
    }

    let targets = &mut model.meshes[mesh.index()].morph_targets;
    let mut channels = Vec::new();
    for source in source.blend_deformers.iter().flat_map(|deformer| &deformer.channels) {
        let shapes = &*source.keyframes;
        cx.claim(Limit::Bytes, size_of::<Channel>() + shapes.len() * size_of::<MorphTarget>())?;
        let range = targets.len()..targets.len() + shapes.len();
        let mut stops = vec![(0.0, None)];
        stops.extend(shapes.iter().map(|shape| shape.target_weight).zip(range.clone().map(Some)));
        if !source.weight.is_finite() || stops.iter().any(|(stop, _)| !stop.is_finite()) {
            return Err(Fault::malformed("a blend shape weight", "infinity or NaN"));
        }
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        stops.dedup_by_key(|&mut (stop, _)| stop);
        let channel = Channel { source, mesh, targets: range, stops };

        for shape in shapes {
            // Artists know a shape by its slider.
            let name = if shapes.len() == 1 { &source.element } else { &shape.shape.element };
            let deltas = deltas(&shape.shape, &vertices, layout, cx)?;
            let mut target = MorphTarget::new(&*name.name, deltas);
            target.rest_weight = channel.weight(targets.len(), source.weight);
            targets.push(target);
        }
        channels.push(channel);
    }
    Ok(channels)
}

/// `vertices` has those of each control point.
fn deltas(
    shape: &ufbx::BlendShape,
    vertices: &[Vec<u32>],
    layout: &Layout,
    cx: &mut Context,
) -> Result<Vec<MorphDelta>> {
    // A point may be listed twice.
    let mut offsets = BTreeMap::<u32, [Vec3; 2]>::new();
    let listed = shape.offset_vertices.iter().zip(&shape.position_offsets);
    for (index, (&point, &offset)) in listed.enumerate() {
        let strength = shape.offset_weights.get(index).copied().unwrap_or(1.0);
        let turn = shape.normal_offsets.get(index).copied().unwrap_or_default();
        let [position, normal] = offsets.entry(point).or_default();
        *position += (vec3(offset) * strength).as_vec3();
        *normal += (vec3(turn) * strength).as_vec3();
    }
    let vertices_of = |point: u32| vertices.get(point as usize).map_or(&[][..], Vec::as_slice);
    let count: usize = offsets.keys().map(|&point| vertices_of(point).len()).sum();
    cx.claim(Limit::Bytes, count.max(shape.num_offsets) * size_of::<MorphDelta>())?;

    let normal_scale = layout.normal_to_node.determinant().abs().cbrt();
    let mut deltas = Vec::new();
    for (point, [position, normal]) in offsets {
        let position = finite(layout.geometry_to_node.transform_vector3(position), "an offset")?;
        let normal = layout.normal_to_node * normal / normal_scale;
        let normal = if normal.is_finite() { normal } else { Vec3::ZERO };
        if [position, normal] != [Vec3::ZERO; 2] {
            let delta = |&vertex| MorphDelta { vertex, position, normal, tangent: Vec3::ZERO };
            deltas.extend(vertices_of(point).iter().map(delta));
        }
    }
    Ok(deltas)
}
