//! The sweatshirt and trousers, which are also the trunk and limbs. Each is the left half of a
//! coarse cage, mirrored and subdivided.

use glam::{Quat, Vec2, Vec3, vec2, vec3};

use super::surface::{Section, Surface, circle, squared_off};
use super::vertex::{Vertex, Weights};
use crate::curve::ease;
use crate::skeleton::*;

const DENIM: Vec3 = vec3(0.035, 0.06, 0.125);
/// The shade of the collar, cuffs and hem.
const RIBBING: f32 = 0.62;

/// Points from the middle of the front, around the left side, to the middle of the back.
type Row = [Vec3; 7];

/// The rows whose three middle points frame the armhole.
#[rustfmt::skip]
const YOKE: [Row; 3] = [
    [vec3(0.0, 1.265, 0.124), vec3(0.085, 1.265, 0.122), vec3(0.148, 1.280, 0.066),
     vec3(0.160, 1.262, -0.008), vec3(0.152, 1.280, -0.082), vec3(0.088, 1.270, -0.120),
     vec3(0.0, 1.270, -0.116)],
    [vec3(0.0, 1.348, 0.108), vec3(0.082, 1.350, 0.104), vec3(0.160, 1.355, 0.062),
     vec3(0.170, 1.355, -0.010), vec3(0.164, 1.358, -0.086), vec3(0.086, 1.360, -0.120),
     vec3(0.0, 1.360, -0.116)],
    [vec3(0.0, 1.402, 0.080), vec3(0.064, 1.412, 0.070), vec3(0.155, 1.420, 0.038),
     vec3(0.170, 1.442, -0.012), vec3(0.155, 1.426, -0.064), vec3(0.072, 1.434, -0.092),
     vec3(0.0, 1.434, -0.096)],
];

pub fn shirt() -> Surface {
    let neckline = |y: f32, half_width: f32, front: f32, back: f32| {
        row(y, half_width, [front, back], 1.0).map(|point| point - Vec3::Y * 0.28 * point.z)
    };
    let rows = [
        (row(0.925, 0.170, [0.110, -0.124], 0.85), RIBBING),
        (row(0.958, 0.167, [0.109, -0.121], 0.85), RIBBING),
        (row(0.966, 0.178, [0.121, -0.128], 0.85), 1.0),
        (row(1.060, 0.154, [0.112, -0.102], 0.85), 1.0),
        (row(1.170, 0.158, [0.118, -0.108], 0.85), 1.0),
        (YOKE[0], 1.0),
        (YOKE[1], 1.0),
        (YOKE[2], 1.0),
        (neckline(1.450, 0.074, 0.060, -0.082), 0.9),
        (neckline(1.468, 0.061, 0.049, -0.073), RIBBING),
    ];
    let mut cage = Surface::default();
    let rows = rows.map(|(row, shade)| {
        cage.add(row.map(|point| Vertex::new(point, Vec3::splat(shade), trunk_weights(point))))
    });
    let [.., armpit, breast, shoulder, _, _] = &rows;
    for pair in rows.windows(2) {
        if pair.contains(breast) {
            cage.strip(&pair[0][..3], &pair[1][..3]);
            cage.strip(&pair[0][4..], &pair[1][4..]);
        } else {
            cage.strip(&pair[0], &pair[1]);
        }
    }

    // Around the armhole, with the share of each point that follows the arm.
    let armhole = [
        (armpit[2], 0.15),
        (armpit[3], 0.15),
        (armpit[4], 0.15),
        (breast[4], 0.3),
        (shoulder[4], 0.25),
        (shoulder[3], 0.25),
        (shoulder[2], 0.25),
        (breast[2], 0.3),
    ];
    for (index, share) in armhole {
        let weights = &mut cage.vertices[index].weights;
        *weights = weights.shared(UPPER_ARM, share);
    }
    sleeve(&mut cage, armhole.map(|(index, _)| index).to_vec());
    cage.mirrored().subdivided().closed()
}

fn sleeve(cage: &mut Surface, armhole: Vec<usize>) {
    let along = arm_to_model() * Vec3::X;
    let deltoid = Section {
        centre: on_arm(vec3(0.058, 0.002, 0.0)),
        axis: Quat::from_rotation_z(0.3) * along,
        radii: vec2(0.062, 0.060),
    };
    let weights = Weights::of(CLAVICLE).shared(UPPER_ARM, 0.85);
    let mut ring = cage.extrude(&armhole, deltoid, |point| Vertex::new(point, Vec3::ONE, weights));

    // The distance down the arm, the radii, the forearm's share and the shade.
    for (distance, radii, share, shade) in [
        (0.140, vec2(0.050, 0.054), 0.0, 1.0),
        (ELBOW - 0.045, vec2(0.043, 0.046), 0.08, 1.0),
        (ELBOW, vec2(0.043, 0.046), 0.5, 1.0),
        (ELBOW + 0.05, vec2(0.043, 0.045), 0.95, 1.0),
        (WRIST - 0.062, vec2(0.035, 0.039), 1.0, 1.0),
        (WRIST - 0.054, vec2(0.026, 0.031), 1.0, RIBBING),
        (WRIST - 0.018, vec2(0.025, 0.030), 1.0, RIBBING),
    ] {
        let section = Section { centre: on_arm(Vec3::X * distance), axis: along, radii };
        let weights = Weights::of(UPPER_ARM).shared(FOREARM, share);
        ring =
            cage.extrude(&ring, section, |point| Vertex::new(point, Vec3::splat(shade), weights));
    }
}

pub fn trousers() -> Surface {
    let mut cage = Surface::default();
    let vertex = |point: Vec3| {
        let under_shirt = ease(0.87, 0.95, point.y);
        Vertex::new(point, DENIM * (1.0 - 0.4 * under_shirt), trunk_weights(point))
    };
    // The legs leave the seat along the crease of the hip, which rises towards the side.
    let seat = row(0.835, 0.178, [0.094, -0.120], 0.8).map(|p| p + Vec3::Y * 0.12 * p.x);
    let rows =
        [seat, row(0.915, 0.163, [0.100, -0.119], 0.85), row(0.965, 0.150, [0.095, -0.104], 0.85)]
            .map(|row| cage.add(row.map(vertex)));
    for pair in rows.windows(2) {
        cage.strip(&pair[0], &pair[1]);
    }
    let mut ring = cage.add([vertex(vec3(0.0, 0.79, -0.008))]);
    ring.extend(rows[0].iter().rev());

    // The centre, the radii and the shin's share.
    for (centre, radii, share) in [
        (vec3(0.092, 0.740, 0.000), vec2(0.079, 0.089), 0.0),
        (vec3(0.095, 0.565, 0.010), vec2(0.063, 0.067), 0.05),
        (vec3(0.096, 0.495, 0.014), vec2(0.058, 0.063), 0.5),
        (vec3(0.097, 0.425, 0.001), vec2(0.056, 0.060), 0.95),
        (vec3(0.100, 0.320, -0.012), vec2(0.056, 0.062), 1.0),
        (vec3(0.104, 0.150, -0.013), vec2(0.043, 0.048), 1.0),
        (vec3(0.104, 0.098, -0.012), vec2(0.045, 0.053), 1.0),
    ] {
        let weights = Weights::of(THIGH)
            .fading_to(HIPS, [0.68, 1.0], centre.y)
            .shared(SHIN, share)
            .fading_to(FOOT, [0.15, 0.04], centre.y);
        ring = cage.extrude(&ring, Section { centre, axis: Vec3::NEG_Y, radii }, |point| {
            // Denim wears pale down the front.
            let wear = ease(0.0, 0.07, point.z - centre.z);
            Vertex::new(point, DENIM * (1.0 + 0.35 * wear), weights)
        });
    }
    cage.mirrored().subdivided().closed()
}

/// A level row between two depths, squared off by `power`.
fn row(y: f32, half_width: f32, [front, back]: [f32; 2], power: f32) -> Row {
    let around: Vec<Vec2> = circle(12).map(|point| squared_off(point, power)).collect();
    std::array::from_fn(|i| {
        vec3(half_width * around[i].y, y, front.midpoint(back) + (front - back) / 2.0 * around[i].x)
    })
}

/// Both garments take their weights from here, so they move as one where they overlap.
fn trunk_weights(point: Vec3) -> Weights {
    // The lap follows the thigh sooner than the seat does.
    let thigh = ease(0.97, 0.74, point.y - 0.2 * point.z);
    let clavicle = ease(0.03, 0.17, point.x) * ease(1.24, 1.40, point.y);
    Weights::of(HIPS)
        .shared(THIGH, thigh * (0.6 + 0.4 * ease(0.0, 0.08, point.x)))
        .fading_to(SPINE, [0.97, 1.12], point.y)
        .fading_to(CHEST, [1.10, 1.28], point.y)
        .shared(CLAVICLE, 0.85 * clavicle)
}
