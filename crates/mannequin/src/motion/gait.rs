//! Walking and running. The feet follow paths over the ground, and the legs are solved to fit.
//!
//! Phase runs from 0 to 1 over two steps, from the landing of the left foot. Angles are degrees.

use glam::vec3;
use throng_rig::model::{Clip, Marker, RootMotion};

use super::pose::{Arm, Foot, Pose, turn};
use super::{KEYS_PER_SECOND, sample, swing};
use crate::curve::{ease, through};
use crate::skeleton::{ROOT, Side};

/// A value that swings about its mean by an amplitude.
struct Sway(f32, f32);

impl Sway {
    fn at(&self, phase: f32, peak: f32) -> f32 {
        self.0 + self.1 * swing(phase, peak)
    }
}

pub struct Gait {
    name: &'static str,
    /// Even, so that both footfalls are keys.
    frames: usize,
    /// Metres a second.
    speed: f32,
    /// The phase at which the foot leaves the ground.
    lift_off: f32,
    /// How far ahead of the root the foot lands, and how far to the side.
    reach: f32,
    track: f32,
    /// The foot's pitch by phase.
    pitch: &'static [(f32, f32)],
    /// Where the ankle passes in the air: the phase, its height and its lead on the root.
    flight: &'static [(f32, f32, f32)],
    /// The height of the hips from rest, and the phase of a step at which they are highest.
    bob: Sway,
    crest: f32,
    /// How far the hips move over the standing foot.
    sway: f32,
    lean: f32,
    /// How far the hips turn with the legs, and the chest against them.
    twist: [f32; 2],
    /// The phase at which the left arm is furthest forward.
    arm_peak: f32,
    shoulder: Sway,
    elbow: Sway,
    /// The rest of the arm's pose.
    outward: f32,
    roll: f32,
    grip: f32,
}

pub const WALK: Gait = Gait {
    name: "walk",
    frames: 32,
    speed: 1.2,
    lift_off: 0.6,
    reach: 0.3,
    track: 0.078,
    pitch: &[
        (-0.1, -8.0),
        (-0.02, -20.0),
        (0.11, 0.0),
        (0.3, 0.0),
        (0.42, 9.0),
        (0.5, 25.0),
        (0.6, 56.0),
        (0.66, 60.0),
        (0.8, 16.0),
        (0.9, -8.0),
        (0.98, -20.0),
        (1.11, 0.0),
    ],
    flight: &[(0.69, 0.24, -0.26), (0.8, 0.165, 0.01), (0.91, 0.115, 0.26)],
    bob: Sway(-0.017, 0.012),
    crest: 0.54,
    sway: 0.018,
    lean: 3.0,
    twist: [6.0, 5.0],
    arm_peak: 0.51,
    shoulder: Sway(-4.0, 16.0),
    elbow: Sway(22.0, 11.0),
    outward: 10.0,
    roll: -6.0,
    grip: 0.3,
};

pub const RUN: Gait = Gait {
    name: "run",
    frames: 22,
    speed: 3.2,
    lift_off: 0.32,
    reach: 0.26,
    track: 0.062,
    pitch: &[
        (-0.15, 6.0),
        (-0.04, -12.0),
        (0.045, 0.0),
        (0.14, 0.0),
        (0.23, 18.0),
        (0.32, 54.0),
        (0.5, 104.0),
        (0.68, 62.0),
        (0.85, 6.0),
        (0.96, -12.0),
        (1.045, 0.0),
    ],
    flight: &[(0.42, 0.33, -0.50), (0.56, 0.43, -0.33), (0.72, 0.32, 0.02), (0.88, 0.17, 0.31)],
    bob: Sway(-0.036, 0.034),
    crest: 0.8,
    sway: 0.008,
    lean: 11.0,
    twist: [6.0, 11.0],
    arm_peak: 0.4,
    shoulder: Sway(-8.0, 36.0),
    elbow: Sway(88.0, 14.0),
    outward: 14.0,
    roll: -16.0,
    grip: 0.8,
};

/// How far the toes point outwards.
const SPLAY: f32 = 5.0;

impl Gait {
    pub fn clip(&self) -> Clip {
        let mut clip = sample(self.name, self.frames, self.stride(), |phase| self.pose(phase));
        clip.root_motion = Some(RootMotion::Translation(ROOT.id()));
        clip.markers = vec![Marker::new("step.l", 0.0), Marker::new("step.r", clip.duration / 2.0)];
        clip
    }

    /// The distance covered in one cycle.
    fn stride(&self) -> f32 {
        self.speed * self.frames as f32 / KEYS_PER_SECOND
    }

    fn pose(&self, phase: f32) -> Pose {
        let over_left = swing(phase, self.lift_off / 2.0);
        let left_leg_ahead = swing(phase, self.arm_peak + 0.5);
        let hip_drop = 3.0 * swing(phase, 0.15);
        let nod = swing(2.0 * phase, self.crest + 0.6);
        let [hips, chest] = self.twist.map(|twist| twist * left_leg_ahead);
        let mut pose = Pose::new(
            vec3(self.sway * over_left, self.bob.at(2.0 * phase, self.crest), 0.0),
            [
                turn(0.7 * self.lean, -hips, hip_drop),
                turn(self.lean * (1.0 + 0.12 * nod), chest, -0.4 * hip_drop),
                turn(0.3 * self.lean + 0.7 * nod, 0.15 * chest, 0.0),
            ],
        );
        for (side, phase) in [(Side::Left, phase), (Side::Right, (phase + 0.5).fract())] {
            pose.set_leg(side, self.foot(phase));
            pose.set_arm(side, self.arm(phase));
        }
        pose
    }

    /// The forearm and then the hand trail the upper arm.
    fn arm(&self, phase: f32) -> Arm {
        Arm {
            shrug: -2.0,
            forward: self.shoulder.at(phase, self.arm_peak),
            outward: self.outward - 1.5 * swing(phase, self.arm_peak),
            roll: self.roll,
            elbow: self.elbow.at(phase, self.arm_peak + 0.05),
            pronation: 10.0,
            wrist: 6.0 * swing(phase, self.arm_peak + 0.12),
            grip: self.grip,
        }
    }

    fn foot(&self, phase: f32) -> Foot {
        let mut foot =
            if phase <= self.lift_off { self.planted(phase) } else { self.lifted(phase) };
        foot.ankle.z -= self.stride() * phase;
        foot
    }

    /// The foot on the ground, measured from where the cycle began.
    fn planted(&self, phase: f32) -> Foot {
        Foot::planted(self.track, self.reach, SPLAY, through(self.pitch, phase))
    }

    /// The foot in the air, measured from where the cycle began.
    fn lifted(&self, phase: f32) -> Foot {
        // A key just inside each stance carries the foot's velocity across the join.
        const JOIN: f32 = 0.02;
        let leaving = [self.lift_off - JOIN, self.lift_off].map(|at| (at, self.planted(at).ankle));
        let passing = (self.flight.iter())
            .map(|&(at, y, lead)| (at, vec3(self.track + 0.012, y, self.stride() * at + lead)));
        let landing = [0.0, JOIN]
            .map(|at| (1.0 + at, self.planted(at).ankle + vec3(0.0, 0.0, self.stride())));
        let path: Vec<_> = leaving.into_iter().chain(passing).chain(landing).collect();
        let ankle = [0, 1, 2].map(|axis| {
            through(&path.iter().map(|&(at, point)| (at, point[axis])).collect::<Vec<_>>(), phase)
        });
        let bend = self.planted(self.lift_off).toes;
        Foot {
            ankle: ankle.into(),
            toes: bend * ease(self.lift_off + 0.16, self.lift_off, phase),
            ..self.planted(phase)
        }
    }
}
