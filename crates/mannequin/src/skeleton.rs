//! The joints and where they rest. Only the left side is described: the right is its reflection.

use std::f32::consts::FRAC_PI_4;

use glam::{Quat, Vec3, vec3};
use throng_rig::model::Joint;
use throng_rig::{JointId, Transform};

const TRUNK_BONES: usize = 6;
const SIDE_BONES: usize = 23;
const FIRST_FINGER_BONE: usize = 14;
pub const BONES: usize = TRUNK_BONES + 2 * SIDE_BONES;

pub const ROOT: Bone = Bone(0);
pub const HIPS: Bone = Bone(1);
pub const SPINE: Bone = Bone(2);
pub const CHEST: Bone = Bone(3);
pub const NECK: Bone = Bone(4);
pub const HEAD: Bone = Bone(5);
pub const THIGH: Bone = Bone(6);
pub const SHIN: Bone = Bone(7);
pub const FOOT: Bone = Bone(8);
pub const TOE: Bone = Bone(9);
pub const CLAVICLE: Bone = Bone(10);
pub const UPPER_ARM: Bone = Bone(11);
pub const FOREARM: Bone = Bone(12);
pub const HAND: Bone = Bone(13);

/// How far below the horizontal the arms rest. Half way suits both a hanging and a raised arm.
pub const ARM_SLOPE: f32 = FRAC_PI_4;
/// The distances from the shoulder to the elbow and to the wrist.
pub const ELBOW: f32 = 0.28;
pub const WRIST: f32 = 0.525;

/// Where the sole ends, along z.
pub const HEEL_Z: f32 = -0.08;
pub const TIP_Z: f32 = 0.195;

/// Turns arm space into model space. In arm space x runs down the left arm, y leaves the back of
/// the hand, and z is forward, on the side of the thumb.
pub fn arm_to_model() -> Quat {
    Quat::from_rotation_z(-ARM_SLOPE)
}

/// The model position of a point in arm space, measured from the shoulder.
pub fn on_arm(point: Vec3) -> Vec3 {
    vec3(0.178, 1.382, -0.012) + arm_to_model() * point
}

/// The model position of a point in arm space, measured from the wrist.
pub fn on_hand(point: Vec3) -> Vec3 {
    on_arm(point + Vec3::X * WRIST)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// This side's version of a point or direction on the left.
    pub fn point(self, left: Vec3) -> Vec3 {
        if self == Self::Left { left } else { left.with_x(-left.x) }
    }

    /// This side's version of a rotation on the left.
    pub fn rotation(self, left: Quat) -> Quat {
        if self == Self::Left { left } else { Quat::from_xyzw(left.x, -left.y, -left.z, left.w) }
    }
}

/// A straight finger of the left hand, in arm space from the wrist.
#[derive(Debug)]
pub struct Finger {
    name: &'static str,
    knuckle: Vec3,
    tip: Vec3,
    pub radius: f32,
}

pub const FINGERS: [Finger; 5] = [
    Finger::new("thumb", vec3(0.018, -0.006, 0.018), vec3(0.100, -0.034, 0.088), 0.0120),
    Finger::new("index", vec3(0.090, 0.0, 0.030), vec3(0.176, 0.0, 0.042), 0.0102),
    Finger::new("middle", vec3(0.093, 0.002, 0.010), vec3(0.187, 0.002, 0.013), 0.0104),
    Finger::new("ring", vec3(0.090, 0.001, -0.010), vec3(0.178, 0.001, -0.016), 0.0099),
    Finger::new("little", vec3(0.084, -0.002, -0.029), vec3(0.155, -0.002, -0.043), 0.0090),
];

impl Finger {
    /// Where the three joints and the tip lie, as shares of the length.
    pub const STATIONS: [f32; 4] = [0.0, 0.44, 0.73, 1.0];

    const fn new(name: &'static str, knuckle: Vec3, tip: Vec3, radius: f32) -> Self {
        Self { name, knuckle, tip, radius }
    }

    /// The model position at a share of the length.
    pub fn at(&self, share: f32) -> Vec3 {
        on_hand(self.knuckle.lerp(self.tip, share))
    }

    /// From knuckle to tip, in model space.
    pub fn direction(&self) -> Vec3 {
        arm_to_model() * (self.tip - self.knuckle).normalize()
    }
}

/// One of the mannequin's joints. Parents come before their children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bone(usize);

impl Bone {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..BONES).map(Self)
    }

    /// The joints of one of [`FINGERS`], from the knuckle out.
    pub fn finger(finger: usize) -> [Self; 3] {
        [0, 1, 2].map(|joint| Self(FIRST_FINGER_BONE + 3 * finger + joint))
    }

    pub fn index(self) -> usize {
        self.0
    }

    pub fn id(self) -> JointId {
        JointId::new(self.0)
    }

    /// The same joint on `side`. A joint of the trunk is its own.
    pub fn on(self, side: Side) -> Self {
        match (self.side(), side) {
            (Some(Side::Left), Side::Right) => Self(self.0 + SIDE_BONES),
            (Some(Side::Right), Side::Left) => Self(self.0 - SIDE_BONES),
            _ => self,
        }
    }

    /// The same joint on the other side.
    pub fn opposite(self) -> Self {
        self.on(if self.side() == Some(Side::Left) { Side::Right } else { Side::Left })
    }

    /// The model position at rest.
    pub fn rest(self) -> Vec3 {
        self.side().unwrap_or(Side::Left).point(self.on(Side::Left).describe().2)
    }

    fn side(self) -> Option<Side> {
        self.0.checked_sub(TRUNK_BONES).map(|limb| Side::BOTH[limb / SIDE_BONES])
    }

    /// The name, parent and model position of a joint of the trunk or the left side.
    fn describe(self) -> (&'static str, Option<Self>, Vec3) {
        match self {
            ROOT => ("root", None, Vec3::ZERO),
            HIPS => ("hips", Some(ROOT), vec3(0.0, 0.95, 0.0)),
            SPINE => ("spine", Some(HIPS), vec3(0.0, 1.05, -0.01)),
            CHEST => ("chest", Some(SPINE), vec3(0.0, 1.21, -0.015)),
            NECK => ("neck", Some(CHEST), vec3(0.0, 1.445, -0.02)),
            HEAD => ("head", Some(NECK), vec3(0.0, 1.54, -0.005)),
            THIGH => ("thigh", Some(HIPS), vec3(0.088, 0.90, 0.0)),
            SHIN => ("shin", Some(THIGH), vec3(0.096, 0.495, 0.012)),
            FOOT => ("foot", Some(SHIN), vec3(0.104, 0.085, -0.015)),
            TOE => ("toe", Some(FOOT), vec3(0.104, 0.015, 0.115)),
            CLAVICLE => ("clavicle", Some(CHEST), vec3(0.025, 1.40, 0.01)),
            UPPER_ARM => ("upper_arm", Some(CLAVICLE), on_arm(Vec3::ZERO)),
            FOREARM => ("forearm", Some(UPPER_ARM), on_arm(Vec3::X * ELBOW)),
            HAND => ("hand", Some(FOREARM), on_hand(Vec3::ZERO)),
            Self(index) => {
                let finger = &FINGERS[(index - FIRST_FINGER_BONE) / 3];
                let joint = (index - FIRST_FINGER_BONE) % 3;
                let parent = if joint == 0 { HAND } else { Self(index - 1) };
                (finger.name, Some(parent), finger.at(Finger::STATIONS[joint]))
            }
        }
    }

    fn to_joint(self) -> Joint {
        let left = self.on(Side::Left);
        let (stem, parent, _) = left.describe();
        let parent = parent.map(|parent| parent.on(self.side().unwrap_or(Side::Left)));
        let number = left.0.checked_sub(FIRST_FINGER_BONE).map_or("", |i| ["1", "2", "3"][i % 3]);
        let suffix = self.side().map_or("", |side| if side == Side::Left { ".l" } else { ".r" });
        let offset = self.rest() - parent.map_or(Vec3::ZERO, Self::rest);
        let name = [stem, number, suffix].concat();
        Joint::new(name, parent.map(Self::id), Transform::from_translation(offset))
    }
}

pub fn joints() -> Vec<Joint> {
    Bone::all().map(Bone::to_joint).collect()
}
