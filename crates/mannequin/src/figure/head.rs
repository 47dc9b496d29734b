//! The head and neck, with hair and features laid on the skull.

use std::f32::consts::PI;

use glam::{Quat, Vec2, Vec3, vec2, vec3};

use super::SKIN;
use super::surface::{Surface, circle, squared_off};
use super::vertex::{Vertex, Weights};
use crate::curve::{ease, through};
use crate::skeleton::*;

const HAIR: Vec3 = vec3(0.075, 0.034, 0.016);
const EYE: Vec3 = vec3(0.018, 0.011, 0.009);
const LIPS: Vec3 = vec3(0.27, 0.07, 0.05);
const BLUSH: Vec3 = vec3(0.70, 0.30, 0.21);

/// The middle of the skull, level with the eyes.
const CENTRE: Vec3 = vec3(0.0, 1.612, 0.005);
/// From `CENTRE` to the side, crown and brow.
const RADII: Vec3 = vec3(0.085, 0.112, 0.099);
/// From `CENTRE` down to the chin.
const CHIN: f32 = 0.122;

pub fn parts() -> Vec<Surface> {
    let mut parts = vec![neck(), skull(), hair(), nose(), mouth()];
    parts.extend([ear(), eye(), brow()].map(Surface::mirrored));
    parts.extend([-1.0, 1.0].map(glint));
    parts
}

fn vertex(position: Vec3, color: Vec3) -> Vertex {
    Vertex::new(position, color, Weights::of(HEAD))
}

/// The point of the skull at an angle from the front towards the left, and above the eyes.
fn on_skull(azimuth: f32, elevation: f32) -> Vec3 {
    let around = squared_off(Vec2::from_angle(azimuth), 1.0);
    let (up, out) = elevation.sin_cos();
    let jaw = (-up).max(0.0);
    // Below the eyes the head keeps its width to the jaw, and then runs forward to the chin.
    let out = out.max(0.0).powf(0.85 - 0.12 * jaw);
    let flat_face = 1.0 + 0.10 * around.x.max(0.0) * around.y * around.y;
    let x = RADII.x * around.y * out * flat_face * (1.0 - 0.16 * jaw * jaw);
    let z = RADII.z * around.x * out * flat_face * (1.0 - 0.28 * jaw * jaw) + 0.036 * jaw * jaw;
    let y = if up > 0.0 { RADII.y * up } else { CHIN * up * (1.0 - 0.14 * out * (1.0 - around.x)) };
    CENTRE + vec3(x, y, z)
}

/// The point `lift` above the face, given as arc lengths left of and above the bridge of the nose.
fn on_face(at: Vec2, lift: f32) -> Vec3 {
    let point = on_skull(at.x / RADII.x, at.y / CHIN);
    point + (point - CENTRE).normalize() * lift
}

fn skull() -> Surface {
    let elevations = [-86.0, -75.0, -62.0, -49.0, -36.0, -23.0, -10.0, 4.0, 19.0, 35.0, 55.0_f32];
    Surface::solid(elevations.map(|elevation| {
        let ring = circle(22).map(|around| {
            let point = on_skull(around.to_angle(), elevation.to_radians());
            let cheek = point.with_x(point.x.abs()).distance(on_face(vec2(0.058, -0.036), 0.0));
            vertex(point, SKIN.lerp(BLUSH, 0.6 * ease(0.04, 0.0, cheek)))
        });
        ring.collect()
    }))
}

fn neck() -> Surface {
    // The height, the radius, the depth of the middle, and how much of the light the jaw lets in.
    let levels =
        [(1.42, 0.056, -0.016, 0.9), (1.47, 0.047, -0.012, 0.95), (1.51, 0.046, -0.007, 0.7)];
    Surface::solid(levels.into_iter().chain([(1.57, 0.054, -0.008, 0.7)]).map(|level| {
        let (y, radius, z, light) = level;
        let weights =
            Weights::of(CHEST).fading_to(NECK, [1.42, 1.49], y).fading_to(HEAD, [1.47, 1.56], y);
        let ring = circle(12).map(|around| {
            let point = vec3(radius * around.y, y, z + radius * around.x);
            Vertex::new(point, SKIN * light, weights)
        });
        ring.collect()
    }))
}

/// A cap from the hairline to the crown, swept up and to one side above the brow.
fn hair() -> Surface {
    // Degrees of elevation by degrees of azimuth: brow, temple, sideburn, over the ear, nape.
    const HAIRLINE: [(f32, f32); 14] = [
        (0.0, 33.0),
        (14.0, 34.0),
        (28.0, 35.0),
        (42.0, 34.0),
        (54.0, 25.0),
        (64.0, 10.0),
        (72.0, -9.0),
        (82.0, -9.0),
        (89.0, 7.0),
        (103.0, 6.0),
        (116.0, -16.0),
        (135.0, -31.0),
        (158.0, -37.0),
        (180.0, -38.0),
    ];
    let right = HAIRLINE[1..13].iter().rev().map(|&(azimuth, elevation)| (-azimuth, elevation));
    let hairline: Vec<_> = HAIRLINE.into_iter().chain(right).collect();
    Surface::solid([0.0, 0.015, 0.10, 0.24, 0.40, 0.57, 0.74, 0.90].map(|rise: f32| {
        let ring = hairline.iter().enumerate().map(|(column, &(azimuth, lowest))| {
            let elevation = lowest + (90.0 - lowest) * rise;
            let root = on_skull(azimuth.to_radians(), elevation.to_radians());
            let quiff = ease(75.0, 15.0, (azimuth + 8.0).abs())
                * through(&[(0.0, 0.2), (0.22, 1.0), (1.0, 0.0)], rise);
            let depth = if rise == 0.0 {
                -0.004
            } else {
                0.006 + 0.014 * ease(-25.0, 50.0, elevation) * ease(-0.1, 0.2, rise)
            };
            let lock = if column % 2 == 0 { 1.0 } else { -1.0 } * (PI * rise).sin();
            let point = root
                + (root - CENTRE).normalize() * (depth + 0.001 * lock)
                + vec3(-0.012, 0.020, 0.020) * quiff * ease(0.0, 0.1, rise);
            vertex(point, HAIR * (0.8 + 0.6 * ease(0.0, 60.0, elevation) + 0.15 * lock))
        });
        ring.collect()
    }))
}

/// An ellipsoid with its poles on z, then moved and coloured by `place`.
fn bead(sides: usize, rings: usize, place: impl Fn(Vec3) -> Vertex) -> Surface {
    Surface::solid((0..rings).map(|ring| {
        let (radius, z) = (PI * (ring as f32 + 0.6) / (rings as f32 + 0.2)).sin_cos();
        circle(sides).map(|around| place((around * radius).extend(-z))).collect()
    }))
}

fn eye() -> Surface {
    bead(10, 3, |p| {
        vertex(on_face(vec2(0.033, 0.0) + p.truncate() * vec2(0.0078, 0.0125), p.z * 0.003), EYE)
    })
}

/// The highlight in an eye. Both sit on the same side, as if of one light.
fn glint(side: f32) -> Surface {
    bead(6, 2, |p| {
        let at = vec2(0.033 * side + 0.002, 0.0045) + p.truncate() * 0.0027;
        vertex(on_face(at, 0.0026 + p.z * 0.001), Vec3::ONE)
    })
}

/// A tapering line on the face along `path`, whose argument runs from -1 to 1.
fn stroke(half_width: f32, color: Vec3, path: impl Fn(f32) -> Vec2) -> Surface {
    bead(4, 6, |p| {
        let width = half_width * (1.0 - p.z * p.z).powf(-0.25);
        vertex(on_face(path(p.z) + Vec2::Y * p.x * width, p.y * 0.002), color)
    })
}

fn brow() -> Surface {
    stroke(0.0038, HAIR, |t| vec2(0.035 + 0.018 * t, 0.031 - 0.004 * t * t - 0.001 * t))
}

fn mouth() -> Surface {
    stroke(0.0028, LIPS, |t| vec2(0.027 * t, -0.068 + 0.009 * t * t))
}

fn nose() -> Surface {
    let bridge = on_face(vec2(0.0, -0.018), 0.0);
    // The height, the half width and the reach.
    let levels = [
        (-0.022, 0.007, 0.005),
        (-0.018, 0.0135, 0.015),
        (-0.010, 0.0145, 0.020),
        (0.002, 0.010, 0.014),
        (0.022, 0.006, 0.002),
    ];
    Surface::solid(levels.map(|(y, half_width, reach)| {
        let ring = circle(8).map(|around| {
            let point = bridge + vec3(half_width * around.y, y, reach * around.x - 0.002);
            vertex(point, SKIN.lerp(BLUSH, 25.0 * reach * around.x.max(0.0)))
        });
        ring.collect()
    }))
}

fn ear() -> Surface {
    let root = on_skull(96_f32.to_radians(), -0.12) + Vec3::X * 0.004;
    let ear_to_model = Quat::from_rotation_y(1.05) * Quat::from_rotation_z(-0.2);
    // From the back, over the rim, into the hollow: the size, the height and the shade.
    let levels = [(0.6, -0.009, 0.8), (1.0, -0.001, 1.0), (0.85, 0.005, 1.0), (0.5, 0.002, 0.65)];
    Surface::solid(levels.map(|(size, z, shade)| {
        let ring = circle(8).map(|around| {
            let point = (around * vec2(0.016, 0.024) * size).extend(z);
            vertex(root + ear_to_model * point, SKIN.lerp(BLUSH, 0.4) * shade)
        });
        ring.collect()
    }))
}
