//! The value of an authored track at any time.

use glam::{DVec4, Quat, Vec3, Vec4};

use super::{Interpolation, Track};

/// What a [`Track`] can be sampled for: [`Vec3`], [`Quat`] or `f32`.
pub trait KeyValue: Copy + sealed::Widen {}

impl KeyValue for f32 {}
impl KeyValue for Vec3 {}
impl KeyValue for Quat {}

mod sealed {
    /// Lets one piece of double-precision code interpolate every kind of key.
    pub trait Widen {
        const IS_ROTATION: bool = false;
        fn widen(self) -> glam::DVec4;
        fn narrow(wide: glam::DVec4) -> Self;
    }
}

impl sealed::Widen for f32 {
    fn widen(self) -> DVec4 {
        DVec4::new(self.into(), 0.0, 0.0, 0.0)
    }

    fn narrow(wide: DVec4) -> Self {
        wide.x as f32
    }
}

impl sealed::Widen for Vec3 {
    fn widen(self) -> DVec4 {
        self.as_dvec3().extend(0.0)
    }

    fn narrow(wide: DVec4) -> Self {
        wide.truncate().as_vec3()
    }
}

impl sealed::Widen for Quat {
    const IS_ROTATION: bool = true;

    fn widen(self) -> DVec4 {
        Vec4::from(self).as_dvec4()
    }

    fn narrow(wide: DVec4) -> Self {
        Self::from_vec4(wide.as_vec4())
    }
}

/// Which of its two values a track has at the time of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Side {
    /// The value that it was approaching.
    Before,
    /// The value that counts.
    At,
}

impl<T: KeyValue> Track<T> {
    /// The value at `time` seconds. Rotations come out normalised.
    ///
    /// `None` if the track has no keys, or not the number of values that its times call for.
    ///
    /// ```
    /// # use throng_rig::model::Track;
    /// let track = Track::linear([(1.0, 10.0), (3.0, 20.0)]);
    /// assert_eq!(track.sample(1.5), Some(12.5));
    /// assert_eq!(track.sample(0.0), Some(10.0));
    /// ```
    pub fn sample(&self, time: f32) -> Option<T> {
        self.has_keys().then(|| T::narrow(self.sample_wide(time.into(), Side::At)))
    }

    /// Whether there is a key, and the right number of values for each.
    pub(crate) fn has_keys(&self) -> bool {
        let per_key = if self.interpolation == Interpolation::Cubic { 3 } else { 1 };
        !self.times.is_empty() && self.values.len() == self.times.len() * per_key
    }

    /// [`sample`](Self::sample) in double precision, for a track that has keys.
    pub(crate) fn sample_wide(&self, time: f64, side: Side) -> DVec4 {
        let next = match side {
            Side::Before => self.times.partition_point(|&key| f64::from(key) < time),
            Side::At => self.times.partition_point(|&key| f64::from(key) <= time),
        };
        let last = next.saturating_sub(1);
        let from = self.key(last);
        if next == 0 || next == self.times.len() {
            return from;
        }
        let start = f64::from(self.times[last]);
        let length = f64::from(self.times[next]) - start;
        let t = (time - start) / length;
        match self.interpolation {
            Interpolation::Step => from,
            _ if t == 0.0 => from,
            Interpolation::Linear if T::IS_ROTATION => slerp(from, self.key(next), t),
            Interpolation::Linear => from + (self.key(next) - from) * t,
            Interpolation::Cubic => {
                let leaving = self.values[3 * last + 2].widen() * length;
                let arriving = self.values[3 * next].widen() * length;
                let value = from
                    + (self.key(next) - from) * (t * t * (3.0 - 2.0 * t))
                    + (leaving * (1.0 - t) - arriving * t) * (t * (1.0 - t));
                if T::IS_ROTATION { unit_rotation(value) } else { value }
            }
        }
    }

    /// The value of key number `index`.
    pub(crate) fn key(&self, index: usize) -> DVec4 {
        let cubic = self.interpolation == Interpolation::Cubic;
        let value = self.values[if cubic { 3 * index + 1 } else { index }].widen();
        if T::IS_ROTATION { unit_rotation(value) } else { value }
    }
}

/// A quaternion at unit length. Zero is the identity.
pub(crate) fn unit_rotation(rotation: DVec4) -> DVec4 {
    rotation.normalize_or(DVec4::W)
}

/// Turns at constant speed along the shorter arc between two unit quaternions.
pub(crate) fn slerp(from: DVec4, to: DVec4, t: f64) -> DVec4 {
    let cosine = from.dot(to);
    let to = if cosine < 0.0 { -to } else { to };
    let across = to - from * cosine.abs();
    let sine = across.length();
    if sine < 1e-12 {
        return from;
    }
    let (along_across, along_from) = (sine.atan2(cosine.abs()) * t).sin_cos();
    from * along_from + across * (along_across / sine)
}
