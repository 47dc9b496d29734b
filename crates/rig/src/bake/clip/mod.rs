//! From authored tracks to rows on one timeline.

use glam::{Quat, Vec3};

use crate::BakeError;
use crate::baked::*;
use crate::model::{Clip, Interpolation, KeyValue, Side, Track};

/// The clip that holds the rest pose.
pub(super) fn rest(rig: RigIdentity, skeleton: &Skeleton, morph_weights: Vec<f32>) -> ClipData {
    let rests = || skeleton.rest.iter();
    let spans =
        (0..morph_weights.len() as u32).map(|start| MorphSpan { first_row: 0, last_row: 0, start });
    ClipData {
        rig,
        name: String::new(),
        duration: 0.0,
        timeline: Timeline(vec![0, Phase::MAX]),
        tracks: rests()
            .map(|rest| [project(rest.rotation), rest.translation].map(PackedTrack::constant))
            .collect(),
        scale_tracks: rests().map(|rest| PackedTrack::constant(rest.scale)).collect(),
        stride: 0,
        rows: Vec::new(),
        morph_spans: spans.collect(),
        morph_weights,
        markers: Vec::new(),
        root_path: None,
        additive: false,
        max_error: 0.0,
    }
}

fn project(rotation: Quat) -> Vec3 {
    project_rotation(if rotation.w < 0.0 { -rotation } else { rotation })
}

/// Stores a row of floats on either side of every authored key, and several between keys.
pub(super) fn bake(clip: &Clip, rig: &RigData) -> Result<ClipData, BakeError> {
    let mut times = vec![0.0, clip.duration];
    for tracks in &clip.joints {
        tracks.rotation.iter().for_each(|track| add_times(track, &mut times));
        tracks
            .translation
            .iter()
            .chain(&tracks.scale)
            .for_each(|track| add_times(track, &mut times));
    }
    clip.morphs.iter().for_each(|track| add_times(&track.weight, &mut times));
    times.retain(|time| (0.0..=clip.duration).contains(time));
    times.sort_by(f32::total_cmp);
    times.dedup();
    let sides =
        |&time: &f32| [(time, if time > 0.0 { Side::Before } else { Side::At }), (time, Side::At)];
    let moments: Vec<_> = times.iter().flat_map(sides).collect();

    let rest_weights = rig.rest.data().morph_weights.clone();
    let mut data = rest(rig.identity, &rig.skeleton, rest_weights);
    (data.name, data.duration) = (clip.name.clone(), clip.duration);
    data.timeline.0 = moments.iter().map(|&(time, _)| phase_at(time, clip.duration)).collect();
    data.timeline.0[0] = 0;
    let mut columns: Vec<Vec<Vec3>> = Vec::new();
    let mut add = |keys| {
        columns.push(keys);
        PackedTrack::keyed(Vec3::ZERO, 0.0, KeyFormat::Float, 3 * (columns.len() as u32 - 1))
    };
    for tracks in &clip.joints {
        let slot = rig.skeleton.slots[tracks.joint.index()] as usize;
        if let Some(keys) = column(tracks.rotation.as_ref(), &moments) {
            data.tracks[slot][0] = add(keys.into_iter().map(project).collect());
        }
        if let Some(keys) = column(tracks.translation.as_ref(), &moments) {
            data.tracks[slot][1] = add(keys);
        }
        if let Some(keys) = column(tracks.scale.as_ref(), &moments) {
            data.scale_tracks[slot] = add(keys);
        }
    }
    data.stride = 3 * columns.len();
    for row in 0..moments.len() {
        data.rows.extend(columns.iter().flat_map(|keys| keys[row].to_array().map(f32::to_bits)));
    }
    for track in &clip.morphs {
        let Some(keys) = column(Some(&track.weight), &moments) else { continue };
        let first = rig.geometry.meshes[track.mesh.index()].morph_targets.start as usize;
        let (last_row, start) = (keys.len() as u32 - 1, data.morph_weights.len() as u32);
        data.morph_spans[first + track.target] = MorphSpan { first_row: 0, last_row, start };
        data.morph_weights.extend(keys);
    }
    let markers =
        clip.markers.iter().map(|m| (phase_at(m.time, clip.duration), m.name.as_str().into()));
    data.markers = markers.collect();
    data.markers.sort_by_key(|marker| marker.0);
    Ok(data)
}

fn add_times<T>(track: &Track<T>, times: &mut Vec<f32>) {
    times.extend(&track.times);
    let parts = if track.interpolation == Interpolation::Cubic { 64 } else { 4 };
    for pair in track.times.windows(2) {
        times.extend(
            (1..parts).map(|part| pair[0] + (pair[1] - pair[0]) * part as f32 / parts as f32),
        );
    }
}

fn column<T: KeyValue>(track: Option<&Track<T>>, moments: &[(f32, Side)]) -> Option<Vec<T>> {
    let track = track.filter(|track| track.has_keys())?;
    Some(
        moments
            .iter()
            .map(|&(time, side)| T::narrow(track.sample_wide(time.into(), side)))
            .collect(),
    )
}
