//! Root motion: fits a path to a joint's travel, and takes that path out of the pose.
//!
//! What is taken out is the path as it is stored, not the travel that it was fitted to. So the
//! path and the pose add up to the authored clip however closely the path fits.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DMat3, DQuat, DVec3, DVec4, Vec3};

use super::channel::{self, Channel, Kind, quat};
use super::moment::{self, Moment};
use super::rows::{self, Demand, Fit, Shape};
use super::source::Source;
use crate::baked::{RootPath, Skeleton, Slot};
use crate::model::{Clip, RootMotion, RootMotionScope};

/// A joint that is nearly upside down has no heading to speak of, and keeps the one that it had.
/// These are 1 + cos(tilt) where its own heading starts to count, and where it counts in full.
const UPRIGHT: [f64; 2] = [0.25, 0.5];

/// A path, and how to take it out of a pose.
pub(super) struct Travel {
    pub rows: Vec<Moment>,
    /// As [`RootPath::points`].
    points: Vec<Vec3>,
    turns: bool,
    /// The slots that are moved against the path.
    slots: Vec<Slot>,
    /// The space that those slots are in. It does not move, shear or stretch unevenly.
    parent_to_model: DAffine3,
    model_to_parent: DAffine3,
}

/// The travel that `clip` asks to have extracted.
pub(super) fn extract(
    clip: &Clip,
    source: &Source,
    skeleton: &Skeleton,
    size: f64,
    demand: Demand,
) -> Option<Travel> {
    let motion = clip.root_motion.filter(|_| clip.additive.is_none())?;
    let turns = matches!(motion, RootMotion::TranslationAndYaw(_));
    let mut chain: Vec<_> = skeleton.chain(skeleton.slots[motion.joint().index()]).collect();
    chain.reverse();
    let keys = source.key_moments(|channel| {
        channel.kind != Kind::Weight && chain.binary_search(&(channel.slot() as Slot)).is_ok()
    });
    let mut tracker = Tracker::new(source, &chain, size);
    if turns {
        tracker.count_turns(&keys);
    }
    let (rows, _) = rows::choose(&keys, demand, &mut tracker);
    let mut points: Vec<_> = rows.iter().map(|&row| tracker.point(row).as_vec3()).collect();
    points[0] = Vec3::ZERO;

    let (slots, parent_to_model) = match clip.root_motion_scope {
        RootMotionScope::Model => ((0..skeleton.level_ends[0]).collect(), DAffine3::IDENTITY),
        RootMotionScope::Joint => {
            let ancestors = &chain[..chain.len() - 1];
            let fixed = ancestors.iter().take_while(|&&slot| is_fixed_frame(source, slot)).count();
            let frame = joint_to_model(source, &chain[..fixed], rows[0]);
            match frame.matrix3.determinant().is_normal() {
                true => (vec![chain[fixed]], frame),
                false => (vec![chain[0]], DAffine3::IDENTITY),
            }
        }
    };
    Some(Travel {
        rows,
        points,
        turns,
        slots,
        parent_to_model,
        model_to_parent: parent_to_model.inverse(),
    })
}

impl Travel {
    pub fn path(&self) -> RootPath {
        RootPath { timeline: moment::timeline(&self.rows), points: self.points.clone() }
    }

    /// `channels` and those that [`remove`](Self::remove) changes, in order.
    pub fn with_moved_channels(&self, channels: &[Channel]) -> Vec<Channel> {
        let moved = self.slots.iter().flat_map(|&slot| Channel::of_slot(slot)).filter(|channel| {
            channel.kind == Kind::Translation || channel.kind == Kind::Rotation && self.turns
        });
        let mut channels: Vec<_> = moved.chain(channels.iter().copied()).collect();
        channels.sort();
        channels.dedup();
        channels
    }

    /// Takes the path out of the authored pose at `moment`.
    pub fn remove(&self, moment: Moment, pose: &mut [DVec4]) {
        let row = moment.row_in(&self.rows);
        let fraction = moment.fraction([self.rows[row], self.rows[row + 1]]);
        let point = self.points[row].as_dvec3().lerp(self.points[row + 1].as_dvec3(), fraction);
        let (shift, yaw) = (DVec3::new(point.x, 0.0, point.y), point.z);
        // A mirror reverses the sense of a turn.
        let to_parent = self.model_to_parent.matrix3;
        let up = to_parent.y_axis.normalize() * to_parent.determinant().signum();
        let (in_model, in_parent) =
            (DQuat::from_rotation_y(-yaw), DQuat::from_axis_angle(up, -yaw));
        for &slot in &self.slots {
            let [rotation, translation, _] = Channel::of_slot(slot).map(|channel| channel.index);
            let place = self.parent_to_model.transform_point3(pose[translation].truncate());
            pose[translation] =
                self.model_to_parent.transform_point3(in_model * (place - shift)).extend(0.0);
            pose[rotation] = (in_parent * quat(pose[rotation])).into();
        }
    }
}

/// Whether a slot stands still and keeps angles, so that a rigid motion is one inside it too.
fn is_fixed_frame(source: &Source, slot: Slot) -> bool {
    let channels = Channel::of_slot(slot);
    let scale = source.start[channels[Kind::Scale as usize].index].truncate().abs();
    let is_even = scale.min_element() > scale.max_element() * (1.0 - 1e-6);
    is_even && !channels.into_iter().any(|channel| source.is_animated(channel))
}

/// The authored matrix of the last of `chain`, which runs down from a root.
fn joint_to_model(source: &Source, chain: &[Slot], moment: Moment) -> DAffine3 {
    let values = |slot| Channel::of_slot(slot).map(|channel| source.authored(channel, moment));
    let locals = chain.iter().map(|&slot| channel::joint_to_parent(values(slot)));
    locals.fold(DAffine3::IDENTITY, |above, local| above * local)
}

/// Follows a joint along the ground.
struct Tracker<'a> {
    source: &'a Source<'a>,
    chain: &'a [Slot],
    /// The distance at which an error in the heading is measured.
    radius: f64,
    /// Where the joint starts, and the inverse of how it is turned there.
    origin: DVec3,
    unturn: DMat3,
    /// The heading, not wrapped, at moments close enough to count whole turns by. Empty if the
    /// path does not turn.
    guide_moments: Vec<Moment>,
    guide_yaws: Vec<f64>,
    ends: [DVec3; 2],
}

impl<'a> Tracker<'a> {
    fn new(source: &'a Source, chain: &'a [Slot], radius: f64) -> Self {
        let start = joint_to_model(source, chain, Moment::at(0.0));
        Self {
            source,
            chain,
            radius,
            origin: start.translation,
            unturn: start.matrix3.inverse(),
            guide_moments: Vec::new(),
            guide_yaws: Vec::new(),
            ends: [DVec3::ZERO; 2],
        }
    }

    fn count_turns(&mut self, keys: &[Moment]) {
        let between = keys.windows(2).flat_map(|pair| pair[0].interior(pair[1]).chain([pair[1]]));
        self.guide_moments = keys[..1].iter().copied().chain(between).collect();
        let mut yaw = 0.0;
        for &moment in &self.guide_moments {
            yaw = self.yaw_near(yaw, joint_to_model(self.source, self.chain, moment).matrix3);
            self.guide_yaws.push(yaw);
        }
    }

    /// How far the joint has turned about the vertical since the start: of the angles that are
    /// whole turns apart, the nearest to `guess`.
    fn yaw_near(&self, guess: f64, joint_to_model: DMat3) -> f64 {
        let DMat3 { x_axis: x, z_axis: z, .. } = joint_to_model * self.unturn;
        let (x, z) = (x.normalize_or_zero(), z.normalize_or_zero());
        let (sine, cosine) = (z.x - x.z, x.x + z.z);
        let trust = (sine.hypot(cosine) - UPRIGHT[0]) / (UPRIGHT[1] - UPRIGHT[0]);
        guess + ((sine.atan2(cosine) - guess + PI).rem_euclid(TAU) - PI) * trust.clamp(0.0, 1.0)
    }

    /// The point of the path that leaves the joint above its starting place, facing as it did.
    fn point(&self, moment: Moment) -> DVec3 {
        let placed = joint_to_model(self.source, self.chain, moment);
        let mut yaw = 0.0;
        if !self.guide_yaws.is_empty() {
            let (moments, yaws) = (&self.guide_moments, &self.guide_yaws);
            let row = moment.row_in(moments);
            let fraction = moment.fraction([moments[row], moments[row + 1]]);
            yaw = self.yaw_near(yaws[row] + (yaws[row + 1] - yaws[row]) * fraction, placed.matrix3);
        }
        let shift = placed.translation - DQuat::from_rotation_y(yaw) * self.origin;
        DVec3::new(shift.x, shift.z, yaw)
    }
}

impl Fit for Tracker<'_> {
    fn shape(&self) -> Shape {
        Shape::Curved
    }

    fn start_at(&mut self, moment: Moment) {
        self.ends[0] = self.point(moment);
    }

    fn end_at(&mut self, moment: Moment) -> bool {
        self.ends[1] = self.point(moment);
        true
    }

    fn distance(&mut self, moment: Moment, fraction: f64) -> f64 {
        let miss = self.ends[0].lerp(self.ends[1], fraction) - self.point(moment);
        miss.truncate().length() + miss.z.abs() * self.radius
    }
}
