//! Smooth functions of one number, for shaping both surfaces and motion.

/// Eases from 0 at `from` to 1 at `to`, which may be in either order.
pub fn ease(from: f32, to: f32, x: f32) -> f32 {
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// A smooth curve through two or more `(x, value)` keys in order of x, level at both ends.
///
/// Slopes are harmonic means of the neighbouring chords, so the curve never overshoots a key and
/// is constant between equal ones.
pub fn through(keys: &[(f32, f32)], x: f32) -> f32 {
    let last = keys.len() - 1;
    let chord = |i: usize| (keys[i + 1].1 - keys[i].1) / (keys[i + 1].0 - keys[i].0);
    let slope = |i: usize| {
        if i == 0 || i == last || chord(i - 1) * chord(i) <= 0.0 {
            return 0.0;
        }
        2.0 / (chord(i - 1).recip() + chord(i).recip())
    };
    let i = keys.partition_point(|key| key.0 <= x).clamp(1, last) - 1;
    let [(x0, y0), (x1, y1)] = [keys[i], keys[i + 1]];
    let t = ((x - x0) / (x1 - x0)).clamp(0.0, 1.0);
    let bend = t * (1.0 - t) * (slope(i) * (1.0 - t) - slope(i + 1) * t);
    y0 + (y1 - y0) * ease(0.0, 1.0, t) + (x1 - x0) * bend
}
