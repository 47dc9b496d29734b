//! The clips that stay on the spot. They share their footprints, so a fade between them does not
//! slide.

use glam::vec3;
use throng_rig::model::Clip;

use super::pose::{Arm, Foot, Pose, turn};
use super::{sample, swing};
use crate::skeleton::Side;

/// Two breaths, while the weight moves from one foot to the other and back.
pub fn idle() -> Clip {
    sample("idle", 180, 0.0, |phase| {
        // Flattening the peaks makes the weight dwell on each foot.
        let on_left = 1.15 * swing(phase, 0.25) - 0.15 * swing(3.0 * phase, 0.75);
        let breath = swing(2.0 * phase, 0.45);
        let glance = 9.0 * swing(phase, 0.35) + 2.0 * swing(2.0 * phase, 0.1);
        let mut pose = stand(on_left, breath, [1.0 - breath, glance, on_left]);
        for side in Side::BOTH {
            let hip_out = if side == Side::Left { on_left } else { -on_left };
            pose.set_arm(side, hanging(breath, hip_out));
        }
        pose
    })
}

/// Three waves of the right hand to each breath.
pub fn wave() -> Clip {
    sample("wave", 60, 0.0, |phase| {
        let breath = swing(phase, 0.45);
        let outwards = |lag: f32| swing(3.0 * phase, 0.25 + lag);
        let on_left = 0.7 + 0.12 * swing(phase, 0.2) + 0.04 * outwards(0.1);
        let mut pose = stand(on_left, breath, [-2.0 - breath, -4.0, -5.0 + swing(phase, 0.6)]);
        pose.set_arm(Side::Left, hanging(breath, on_left));
        let waving = Arm {
            shrug: 8.0 + breath,
            forward: 44.0,
            outward: 50.0 - 2.0 * outwards(-0.08),
            roll: 30.0 + 13.0 * outwards(0.0),
            elbow: 106.0 - 11.0 * outwards(0.0),
            pronation: 28.0,
            wrist: -14.0 * outwards(0.12),
            grip: 0.03,
        };
        pose.set_arm(Side::Right, waving);
        pose
    })
}

/// All but the arms. `on_left` and `breath` run from -1 to 1.
fn stand(on_left: f32, breath: f32, [pitch, yaw, roll]: [f32; 3]) -> Pose {
    let mut pose = Pose::new(
        vec3(0.028 * on_left, -0.0015 - 0.0035 * on_left * on_left, 0.005),
        [
            turn(0.0, 2.0 * on_left, 2.8 * on_left),
            turn(-1.1 * breath, 0.2 * yaw, -2.0 * on_left),
            turn(pitch, yaw, roll),
        ],
    );
    for side in Side::BOTH {
        pose.set_leg(side, Foot::planted(0.112, -0.015, 9.0, 0.0));
    }
    pose
}

/// A relaxed arm, which makes room when the hip on its side moves out.
fn hanging(breath: f32, hip_out: f32) -> Arm {
    Arm {
        shrug: -2.5 + 1.2 * breath,
        forward: -3.0 - breath,
        outward: 10.0 + 2.0 * hip_out + 0.5 * breath,
        roll: -8.0,
        elbow: 16.0 + 1.5 * breath,
        pronation: 12.0,
        wrist: 0.0,
        grip: 0.3,
    }
}
