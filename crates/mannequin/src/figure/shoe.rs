//! The trainers: a sole and an upper, each a stack of foot-shaped outlines.

use glam::{FloatExt, Vec3, vec3};

use super::surface::Surface;
use super::vertex::{Vertex, Weights};
use crate::skeleton::*;

const RUBBER: Vec3 = vec3(0.80, 0.78, 0.73);
const SUEDE: Vec3 = vec3(0.30, 0.085, 0.04);

/// Half of the outline: the share of the way from tip to heel, and the distance from the middle.
const OUTLINE: [(f32, f32); 8] = [
    (0.0, 0.014),
    (0.06, 0.036),
    (0.19, 0.050),
    (0.29, 0.053),
    (0.42, 0.051),
    (0.78, 0.043),
    (0.94, 0.034),
    (1.0, 0.013),
];

pub fn shoes() -> [Surface; 2] {
    let sole = stack(&[
        (0.0, [TIP_Z, HEEL_Z], 1.0, RUBBER * 0.6),
        (0.008, [TIP_Z + 0.003, HEEL_Z - 0.002], 1.05, RUBBER),
        (0.026, [TIP_Z, HEEL_Z], 1.01, RUBBER),
    ]);
    let upper = stack(&[
        (0.020, [TIP_Z - 0.003, HEEL_Z + 0.002], 0.97, SUEDE),
        (0.046, [TIP_Z - 0.010, HEEL_Z + 0.002], 0.94, SUEDE),
        (0.063, [TIP_Z - 0.045, HEEL_Z + 0.006], 0.84, SUEDE),
        (0.084, [0.080, HEEL_Z + 0.014], 0.76, SUEDE),
        (0.118, [0.022, HEEL_Z + 0.032], 0.62, SUEDE * 0.6),
    ]);
    [sole, upper].map(Surface::mirrored)
}

/// A solid through outlines, each with a height, a tip and heel, a relative width and a colour.
fn stack(levels: &[(f32, [f32; 2], f32, Vec3)]) -> Surface {
    let mut surface = Surface::default();
    let ball = TOE.rest();
    let rings: Vec<_> = (levels.iter())
        .map(|&(y, [tip, heel], width, color)| {
            let inner = OUTLINE.into_iter().rev().map(|(along, x)| (along, -x));
            surface.add(OUTLINE.into_iter().chain(inner).map(|(along, x)| {
                let point = vec3(ball.x + x * width, y, tip.lerp(heel, along));
                // The sole creases at the ball; higher up, the bend spreads out.
                let crease = [ball.z - 0.02 - 0.4 * y, ball.z + 0.005 + 0.4 * y];
                Vertex::new(point, color, Weights::of(FOOT).fading_to(TOE, crease, point.z))
            }))
        })
        .collect();
    for pair in rings.windows(2) {
        surface.bridge(&pair[0], &pair[1]);
    }
    // Rungs across the ends bend with the toes, as a fan would not.
    let halves = |ring: &[usize]| {
        let (outer, inner) = ring.split_at(OUTLINE.len());
        (outer.to_vec(), inner.iter().rev().copied().collect::<Vec<_>>())
    };
    let (outer, inner) = halves(&rings[0]);
    surface.strip(&inner, &outer);
    let (outer, inner) = halves(&rings[rings.len() - 1]);
    surface.strip(&outer, &inner);
    surface
}
