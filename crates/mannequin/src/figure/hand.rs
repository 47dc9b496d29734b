//! The hands: a palm with a square socket for each finger, subdivided.

use glam::{Vec2, Vec3, vec3};

use super::SKIN;
use super::surface::{Ring, Section, Surface};
use super::vertex::{Vertex, Weights};
use crate::skeleton::*;

pub fn hands() -> Surface {
    let mut cage = Surface::default();
    let hand = Weights::of(HAND);
    let cuff = palm_ring(&mut cage, [-0.040, 0.021, 0.024], 0.45, Weights::of(FOREARM));
    let heel = palm_ring(&mut cage, [0.010, 0.019, 0.028], 0.55, hand.shared(FOREARM, 0.25));
    let middle = palm_ring(&mut cage, [0.054, 0.018, 0.045], 0.75, hand);
    let knuckles = palm_ring(&mut cage, [0.094, 0.013, 0.044], 0.9, hand);
    cage.bridge(&cuff, &heel);
    cage.bridge(&middle, &knuckles);
    // The quad that would join points 4 and 5 is the thumb's socket.
    let from_thumb = |ring: &Ring| [&ring[5..], &ring[..5]].concat();
    cage.strip(&from_thumb(&heel), &from_thumb(&middle));

    finger(&mut cage, 0, vec![heel[4], heel[5], middle[5], middle[4]]);
    for i in 0..4 {
        finger(&mut cage, 4 - i, [i, i + 1, 8 - i, 9 - i].map(|i| knuckles[i]).to_vec());
    }
    cage.mirrored().subdivided().closed()
}

/// Five points across the back of the hand towards the thumb, and five back across the palm. The
/// edges are `edge` times as thick as the middle.
fn palm_ring(cage: &mut Surface, [x, y, z]: [f32; 3], edge: f32, weights: Weights) -> Ring {
    let back = [-1.0, -0.5, 0.0, 0.5, 1.0_f32].map(|across| {
        let arch = across * across;
        vec3(x * (1.0 - 0.08 * arch), y * (1.0 + (edge - 1.0) * arch), z * across)
    });
    let palm = back.map(|point| point * vec3(1.0, -1.0, -1.0));
    cage.add(back.into_iter().chain(palm).map(|point| Vertex::new(on_hand(point), SKIN, weights)))
}

fn finger(cage: &mut Surface, index: usize, socket: Ring) {
    let finger = &FINGERS[index];
    let [first, second, third] = Bone::finger(index);
    for &corner in &socket {
        let weights = &mut cage.vertices[corner].weights;
        *weights = weights.shared(first, 0.25);
    }
    let [_, middle, last, tip] = Finger::STATIONS;
    let mut ring = socket;
    for (station, girth, weights) in [
        (middle, if index == 0 { 1.2 } else { 1.0 }, Weights::of(first).shared(second, 0.5)),
        (last + 0.04, 0.95, Weights::of(second).shared(third, 0.6)),
        (tip + 0.02, 0.9, Weights::of(third)),
    ] {
        let radii = Vec2::splat(finger.radius * girth);
        let section = Section { centre: finger.at(station), axis: finger.direction(), radii };
        let flush = Vec3::ONE.lerp(vec3(1.0, 0.9, 0.9), station);
        ring = cage.extrude(&ring, section, |point| Vertex::new(point, SKIN * flush, weights));
    }
    cage.faces.push(ring);
}
