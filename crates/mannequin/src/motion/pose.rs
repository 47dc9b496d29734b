//! One pose, set in an animator's terms. Angles are degrees, and limbs are described as if left.

use glam::{Mat3, Quat, Vec3, vec3};

use crate::skeleton::*;

/// Leans forward by `pitch`, to the right by `roll`, and then faces left by `yaw`.
pub fn turn(pitch: f32, yaw: f32, roll: f32) -> Quat {
    about(Vec3::Y, yaw) * about(Vec3::Z, roll) * about(Vec3::X, pitch)
}

fn about(axis: Vec3, degrees: f32) -> Quat {
    Quat::from_axis_angle(axis, degrees.to_radians())
}

/// An arm, measured from hanging straight down with the palm to the thigh.
#[derive(Clone, Copy, Debug, Default)]
pub struct Arm {
    /// Raises the shoulder.
    pub shrug: f32,
    pub forward: f32,
    pub outward: f32,
    /// Rolls the upper arm so that a bent forearm points away from the body.
    pub roll: f32,
    pub elbow: f32,
    /// Turns the palm towards the back.
    pub pronation: f32,
    /// Tilts the hand towards the thumb.
    pub wrist: f32,
    /// From 0, a flat hand, to 1, a fist.
    pub grip: f32,
}

/// Where a foot is, relative to the root.
#[derive(Clone, Copy, Debug)]
pub struct Foot {
    pub ankle: Vec3,
    /// Raises the heel.
    pub pitch: f32,
    /// Points the toes outwards.
    pub splay: f32,
    /// Bends the toes up.
    pub toes: f32,
}

impl Foot {
    /// A foot whose print is under `(x, z)`, rocked back on its heel or up on its ball by `pitch`.
    pub fn planted(x: f32, z: f32, splay: f32, pitch: f32) -> Self {
        let rest = FOOT.rest();
        let pivot = if pitch < 0.0 { vec3(rest.x, 0.0, HEEL_Z) } else { TOE.rest() } - rest;
        let rocked = turn(0.0, splay, 0.0) * pivot - turn(pitch, splay, 0.0) * pivot;
        Self { ankle: vec3(x, rest.y, z) + rocked, pitch, splay, toes: pitch.max(0.0) }
    }
}

#[derive(Clone, Debug)]
pub struct Pose {
    hips: Vec3,
    joint_to_parent: [Quat; BONES],
}

impl Pose {
    /// A pose with the hips moved from rest by `shift`, and the trunk and head turned. The
    /// rotations are in model space: the spine and neck each take half of the difference.
    pub fn new(shift: Vec3, [hips, chest, head]: [Quat; 3]) -> Self {
        let mut joint_to_parent = [Quat::IDENTITY; BONES];
        let (spine, neck) = (hips.slerp(chest, 0.5), chest.slerp(head, 0.5));
        let mut parent = Quat::IDENTITY;
        for (bone, to_model) in
            [(HIPS, hips), (SPINE, spine), (CHEST, chest), (NECK, neck), (HEAD, head)]
        {
            joint_to_parent[bone.index()] = parent.inverse() * to_model;
            parent = to_model;
        }
        Self { hips: HIPS.rest() + shift, joint_to_parent }
    }

    pub fn hips(&self) -> Vec3 {
        self.hips
    }

    pub fn rotation(&self, bone: Bone) -> Quat {
        self.joint_to_parent[bone.index()]
    }

    pub fn set_arm(&mut self, side: Side, arm: Arm) {
        let [along, back, thumbward] = Vec3::AXES.map(|axis| arm_to_model() * axis);
        // The shoulder follows the arm a little way.
        let clavicle = turn(0.0, -0.14 * arm.forward, arm.shrug);
        let upper_arm = about(Vec3::X, -arm.forward)
            * about(Vec3::Z, arm.outward + ARM_SLOPE.to_degrees() - 90.0)
            * about(along, -arm.roll);
        self.set(side, CLAVICLE, clavicle);
        self.set(side, UPPER_ARM, clavicle.inverse() * upper_arm);
        // Sharing the twist between elbow and wrist keeps both from narrowing.
        let twist = about(along, arm.pronation / 2.0);
        self.set(side, FOREARM, about(back, -arm.elbow) * twist);
        self.set(side, HAND, twist * about(back, -arm.wrist));

        for (index, finger) in FINGERS.iter().enumerate() {
            let [knuckle, middle, last] = Bone::finger(index);
            let (knuckle_turn, hinge, bends) = if index == 0 {
                let hinge = finger.direction().cross(-back - 1.2 * thumbward).normalize();
                let close = about(along, 32.0 * arm.grip) * about(back, 22.0 * arm.grip.sqrt());
                (close, hinge, [0.0, 28.0, 42.0])
            } else {
                // The fingers close up as they curl, and the little one curls most.
                let fan = finger.direction().dot(thumbward).to_degrees();
                let lead = 5.0 * index as f32;
                let close = about(back, fan * (2.5 * arm.grip - 0.4).min(0.9));
                (close, back.cross(finger.direction()), [60.0 + lead, 85.0 + lead, 55.0])
            };
            let [first, second, third] = bends.map(|bend| about(hinge, bend * arm.grip));
            self.set(side, knuckle, knuckle_turn * first);
            self.set(side, middle, second);
            self.set(side, last, third);
        }
    }

    /// Bends the leg so that the ankle reaches `foot`, with the knee over the toes.
    pub fn set_leg(&mut self, side: Side, foot: Foot) {
        let pelvis = side.rotation(self.rotation(HIPS));
        let hip = side.point(self.hips) + pelvis * (THIGH.rest() - HIPS.rest());
        let bones = [SHIN.rest() - THIGH.rest(), FOOT.rest() - SHIN.rest()];
        let [upper, lower] = bones.map(Vec3::length);

        let (direction, reach) = (foot.ankle - hip).normalize_and_length();
        let hinge = turn(0.0, 0.5 * foot.splay, 0.0) * Vec3::X;
        let along = ((reach * reach + upper * upper - lower * lower) / (2.0 * reach)).min(upper);
        let out = (upper * upper - along * along).sqrt();
        let knee = hip + direction * along + direction.cross(hinge).normalize() * out;

        let thigh = frame(knee - hip, hinge) * frame(bones[0], Vec3::X).inverse();
        let shin = frame(foot.ankle - knee, hinge) * frame(bones[1], Vec3::X).inverse();
        self.set(side, THIGH, pelvis.inverse() * thigh);
        self.set(side, SHIN, thigh.inverse() * shin);
        self.set(side, FOOT, shin.inverse() * turn(foot.pitch, foot.splay, 0.0));
        self.set(side, TOE, about(Vec3::X, -foot.toes));
    }

    fn set(&mut self, side: Side, bone: Bone, left: Quat) {
        self.joint_to_parent[bone.on(side).index()] = side.rotation(left).normalize();
    }
}

/// The rotation that points -y along `bone` and brings x as near to `hinge` as it can.
fn frame(bone: Vec3, hinge: Vec3) -> Quat {
    let y = -bone.normalize();
    let z = hinge.cross(y).normalize();
    Quat::from_mat3(&Mat3::from_cols(y.cross(z), y, z))
}
