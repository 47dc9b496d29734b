//! When to sample a take's curves, and how the samples become tracks.
//!
//! FBX animates Euler angles and pivots with weighted Bézier curves on blended layers, which no
//! track can hold. So they are evaluated at every key, and on every frame while they change.

use throng_rig::model::Track;
use ufbx::{AnimCurve, ExtrapolationMode, Interpolation};

use crate::Limit;
use crate::common::{Context, Fault, Result};

/// The most frames sampled from one key to the next. Over a longer stretch some are skipped.
const MOST_FRAMES: f64 = 4096.0;
/// Seconds. Samples closer than this to a key add nothing to it.
const INSTANT: f64 = 1e-4;

/// The stretch of the scene's time that a take covers.
pub(super) struct Span {
    begin: f64,
    end: f64,
    frame_rate: f64,
}

impl Span {
    pub(super) fn of(scene: &ufbx::Scene, take: &ufbx::AnimStack) -> Result<Self> {
        let (mut begin, mut end) = (take.time_begin, take.time_end);
        if begin > end || (begin, end) == (0.0, 0.0) {
            // The take does not say, so its keys do.
            let values = take.layers.iter().flat_map(|layer| &layer.anim_values);
            let curves = values.flat_map(curves).map(|curve| (curve.min_time, curve.max_time));
            (begin, end) = curves.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        }
        if !(0.0..=f64::from(f32::MAX)).contains(&(end - begin)) {
            let found = format!("one from {begin} to {end} seconds");
            return Err(Fault::malformed("a take that runs forwards", found));
        }
        // A slow scene is also sampled between its frames.
        let stated = scene.settings.frames_per_second;
        let stated = if (0.01..=1000.0).contains(&stated) { stated } else { 30.0 };
        Ok(Self { begin, end, frame_rate: stated * (20.0 / stated).ceil() })
    }

    pub(super) fn duration(&self) -> f32 {
        (self.end - self.begin) as f32
    }

    /// The times that capture `curves`, and `others` too, in order. Each is charged to the limit
    /// on keys `cost` times.
    pub(super) fn times<'a>(
        &self,
        curves: impl IntoIterator<Item = &'a AnimCurve>,
        others: impl IntoIterator<Item = f64>,
        cost: usize,
        cx: &mut Context,
    ) -> Result<Vec<f64>> {
        let mut times = vec![self.begin, self.end];
        times.extend(others);
        let mut changes = Vec::new();
        for curve in curves {
            self.survey(curve, &mut times, &mut changes);
            cx.check(Limit::Keys, times.len() + changes.len())?;
        }
        changes.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        changes.dedup();
        for (from, to) in changes {
            times.extend(self.frames(from, to));
            cx.check(Limit::Keys, times.len())?;
        }
        times.retain(|time| (self.begin..=self.end).contains(time));
        times.sort_by(f64::total_cmp);
        times.dedup();
        cx.claim(Limit::Keys, times.len().saturating_mul(cost))?;
        Ok(times)
    }

    /// Notes where a curve starts, stops or jumps, and the stretches over which it changes.
    fn survey(&self, curve: &AnimCurve, times: &mut Vec<f64>, changes: &mut Vec<(f64, f64)>) {
        // Takes may share a curve that is far longer than each of them.
        let keys = &*curve.keyframes;
        let first = keys.partition_point(|key| key.time < self.begin).saturating_sub(1);
        let within = keys[first..].array_windows().take_while(|[from, _]| from.time <= self.end);
        for [from, to] in within {
            if from.value == to.value && from.right.dy == 0.0 && to.left.dy == 0.0 {
                continue;
            }
            match from.interpolation {
                Interpolation::ConstantPrev => times.extend([to.time.next_down(), to.time]),
                Interpolation::ConstantNext => times.extend([from.time, from.time + INSTANT]),
                Interpolation::Linear | Interpolation::Cubic => {
                    times.extend([from.time, to.time]);
                    changes.push((from.time, to.time));
                }
            }
        }
        let beyond = [
            (&curve.pre_extrapolation, (self.begin, curve.min_time)),
            (&curve.post_extrapolation, (curve.max_time, self.end)),
        ];
        for (extrapolation, (from, to)) in beyond {
            if extrapolation.mode != ExtrapolationMode::Constant {
                times.extend([from, to]);
                changes.push((from, to));
            }
        }
    }

    /// The take's frames between two times.
    fn frames(&self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        let to_frame = |time: f64| (time - self.begin) * self.frame_rate;
        let first = to_frame(from.max(self.begin) + INSTANT).ceil();
        let count = to_frame(to.min(self.end) - INSTANT).floor() + 1.0 - first;
        let stride = (count / MOST_FRAMES).ceil().max(1.0);
        let frame = move |sample| self.begin + (first + sample as f64 * stride) / self.frame_rate;
        (0..(count / stride).ceil() as usize).map(frame)
    }

    /// A track on the clip's own axis.
    pub(super) fn track<T: Copy + PartialEq>(
        &self,
        times: &[f64],
        values: impl IntoIterator<Item = T>,
    ) -> Track<T> {
        let keys = without_holds(times, values).into_iter();
        Track::linear(keys.map(|(time, value)| ((time - self.begin) as f32, value)))
    }
}

/// The curves of a property that have keys.
pub(super) fn curves(value: &ufbx::AnimValue) -> impl Iterator<Item = &AnimCurve> {
    value.curves.iter().flatten().map(AsRef::as_ref).filter(|curve| !curve.keyframes.is_empty())
}

/// Pairs times with values, leaving out those that change nothing. One always remains.
pub(super) fn without_holds<T: Copy + PartialEq>(
    times: &[f64],
    values: impl IntoIterator<Item = T>,
) -> Vec<(f64, T)> {
    let mut keys: Vec<(f64, T)> = Vec::new();
    for (&time, value) in times.iter().zip(values) {
        if matches!(keys[..], [.., (_, a), (_, b)] if a == value && b == value) {
            keys.pop();
        }
        keys.push((time, value));
    }
    if matches!(keys[..], [.., (_, a), (_, b)] if a == b) {
        keys.pop();
    }
    keys
}
