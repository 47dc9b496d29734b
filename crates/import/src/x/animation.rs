//! `Animation` objects: the keys of one frame.

use glam::{Affine3A, Quat, Vec3};
use throng_rig::model::{JointId, JointTracks, Track};

use super::MIRROR;
use super::parser::{Child, Id, Parser};
use crate::Limit;
use crate::common::direct3d::keys;
use crate::common::{Context, Fault, Result};

/// Keys in our space, with their times in ticks.
#[derive(Default)]
pub(super) struct Animation {
    pub(super) frame: Id,
    rotations: Vec<(f64, Quat)>,
    scales: Vec<(f64, Vec3)>,
    translations: Vec<(f64, Vec3)>,
    matrices: Vec<(f64, Affine3A)>,
}

impl Animation {
    pub(super) fn read(parser: &mut Parser) -> Result<Self> {
        let mut animation = Self::default();
        while let Some(child) = parser.child()? {
            match child {
                Child::Reference(frame) => animation.frame = frame,
                Child::Object(template, _) if template == "animationkey" => {
                    animation.read_keys(parser)?;
                }
                Child::Object(..) => parser.skip()?,
            }
        }
        parser.cx.claim(Limit::Keys, animation.key_count())?;
        Ok(animation)
    }

    fn read_keys(&mut self, parser: &mut Parser) -> Result<()> {
        let vector = |parser: &mut Parser| parser.floats("a key's value").map(Vec3::from);
        match parser.index(5, "a key type")? {
            0 => append(parser, &mut self.rotations, 4, |parser| {
                // The file has the conjugate, w first; the mirror then negates x and y again.
                let [w, x, y, z] = parser.floats("a key's value")?;
                Ok(Quat::from_xyzw(x, y, -z, w))
            }),
            1 => append(parser, &mut self.scales, 3, vector),
            2 => append(parser, &mut self.translations, 3, |parser| Ok(vector(parser)? * MIRROR)),
            // The documentation calls matrices 3, and Direct3D writes 4.
            _ => append(parser, &mut self.matrices, 16, Parser::matrix),
        }
    }

    /// Over all of the tracks that it becomes.
    pub(super) fn key_count(&self) -> usize {
        self.rotations.len() + self.scales.len() + self.translations.len() + 3 * self.matrices.len()
    }

    /// The tracks, and the time of the last key. Separate keys win over matrices.
    pub(super) fn tracks(
        &self,
        joint: JointId,
        ticks_per_second: f64,
        cx: &mut Context,
    ) -> (JointTracks, f32) {
        let mut clock = Clock { ticks_per_second, end: 0.0 };
        let mut tracks = match clock.convert(&self.matrices) {
            Some(matrices) => {
                keys::tracks(joint, &keys::split_matrices(&matrices, &self.frame.name, cx))
            }
            None => JointTracks::new(joint),
        };
        tracks.rotation = clock.convert(&self.rotations).map(Track::linear).or(tracks.rotation);
        tracks.scale = clock.convert(&self.scales).map(Track::linear).or(tracks.scale);
        tracks.translation =
            clock.convert(&self.translations).map(Track::linear).or(tracks.translation);
        (tracks, clock.end)
    }
}

/// Turns ticks into seconds, and remembers the latest.
struct Clock {
    ticks_per_second: f64,
    end: f32,
}

impl Clock {
    /// The keys in order of time, if there are any.
    fn convert<T: Copy>(&mut self, keys: &[(f64, T)]) -> Option<Vec<(f32, T)>> {
        let in_seconds = |&(tick, value): &(f64, T)| ((tick / self.ticks_per_second) as f32, value);
        let mut keys: Vec<_> = keys.iter().map(in_seconds).collect();
        keys.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.end = self.end.max(keys.last()?.0);
        Some(keys)
    }
}

/// Reads the rest of an `AnimationKey`, whose keys have `width` numbers each.
fn append<'a, 'cx, T>(
    parser: &mut Parser<'a, 'cx>,
    keys: &mut Vec<(f64, T)>,
    width: u32,
    value: impl Fn(&mut Parser<'a, 'cx>) -> Result<T>,
) -> Result<()> {
    let count = parser.count(2 + width as usize, "keys")?;
    parser.cx.check(Limit::Keys, keys.len() + count)?;
    for _ in 0..count {
        let tick = parser.real("a key's time")?;
        let found = parser.integer("a count")?;
        if found != width {
            return Err(Fault::malformed(format_args!("a key of {width} numbers"), found));
        }
        keys.push((tick, value(parser)?));
    }
    parser.finish()
}
