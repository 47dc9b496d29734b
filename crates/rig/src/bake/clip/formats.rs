//! Gives each track the smallest format that keeps the clip within its goal.
//!
//! Every track starts as small as it could be if it were the only one. The clip is then played
//! against its source; wherever the skin strays too far, the most harmful track above that point
//! moves up a format. Playing the whole clip with no such change ends the search, and is also the
//! measurement that is reported.

use glam::Vec3;

use super::channel::{Channel, Kind};
use super::gauge::Miss;
use super::keys::{Column, from_point, to_point};
use super::moment::{self, Moment};
use super::pack::MAX_BYTES;
use super::trial::Trial;
use crate::baked::{KeyFormat, PackedTrack};

/// The harm that one track may do at the start of each attempt, as a share of the goal. Harm is an
/// overestimate, so the first is generous. Later attempts are for clips that take too many changes.
const ALLOWANCES: [f64; 4] = [2.0, 0.25, 0.02, 0.0];
/// An attempt may play the clip this many times, and play this many stops again, or fewer if that
/// would pose more than this many joints.
const PLAYS: usize = 3;
const MAX_RETRIES: usize = 512;
const RETRY_JOINTS: usize = 1 << 18;
/// A large rig needs more changes, and each play of it costs more. To keep the work linear, one
/// play leads to another change for every few joints beyond a small rig's, up to a limit.
const SMALL_RIG: usize = 64;
const JOINTS_PER_CHANGE: usize = 16;
const MAX_CHANGES: usize = 64;
/// The harm, as a share of the goal, that is worth doing to keep a scale at rest. A clip in which
/// all are needs no scale tracks.
const REST_SCALE_ALLOWANCE: f64 = 0.05;

/// What a clip stores for each channel.
pub(super) struct Keys {
    /// By channel, for those that have no column.
    pub constants: Vec<Vec3>,
    /// In channel order.
    pub columns: Vec<Column>,
}

impl Keys {
    /// The length of a row.
    fn row_words(&self) -> usize {
        let joints = self.columns.iter().filter(|column| column.channel.kind != Kind::Weight);
        joints.map(|column| column.track.format() as usize).sum()
    }
}

/// The keys at `rows`, and the largest distance between them and the source, which has its own at
/// `moments`. With no `goal`, every track that changes is stored as floats.
pub(super) fn choose(
    trial: &mut Trial,
    rows: &[Moment],
    moments: &[Moment],
    goal: Option<f64>,
) -> (Keys, f64) {
    let mut search =
        Search { keys: sample(trial, rows), stops: moment::merge(rows, moments), rows, trial };
    let mut allowances = &ALLOWANCES[ALLOWANCES.len() - 1..];
    if let Some(goal) = goal {
        search.keep_scales_at_rest(goal * REST_SCALE_ALLOWANCE);
        allowances = &ALLOWANCES;
    }
    for (index, &point) in search.keys.constants.iter().enumerate() {
        let kind = Channel::at(index, search.trial.source.slot_count).kind;
        search.trial.played[index] = from_point(kind, point);
    }
    let goal = goal.unwrap_or(f64::MAX);
    let error = allowances.iter().find_map(|share| search.attempt(goal * share, goal));
    (search.keys, error.expect("the last attempt has nothing left to change"))
}

fn sample(trial: &Trial, rows: &[Moment]) -> Keys {
    let source = trial.source;
    let mut pose = source.first_pose();
    let kind = |index| Channel::at(index, source.slot_count).kind;
    let constants = pose.iter().enumerate().map(|(index, &v)| to_point(kind(index), v)).collect();
    let mut points: Vec<_> = source.moving.iter().map(|_| Vec::with_capacity(rows.len())).collect();
    for &row in rows {
        source.sample(row, &mut pose);
        for (channel, points) in source.moving.iter().zip(&mut points) {
            points.push(to_point(channel.kind, pose[channel.index]));
        }
    }
    let columns = source.moving.iter().zip(points).map(|(&channel, p)| Column::new(channel, p));
    Keys { constants, columns: columns.collect() }
}

struct Search<'a, 'b> {
    trial: &'a mut Trial<'b>,
    keys: Keys,
    rows: &'a [Moment],
    /// The rows and the source's keys. Between two stops both are smooth.
    stops: Vec<Moment>,
}

impl Search<'_, '_> {
    fn keep_scales_at_rest(&mut self, allowance: f64) {
        let (source, levers) = (self.trial.source, &self.trial.gauge.levers);
        let settle = |index: usize, scale: Vec3| {
            let rest = match source.reference {
                Some(_) => Vec3::ONE,
                None => {
                    source.rest_scales[Channel::at(index, source.slot_count).slot()].origin.into()
                }
            };
            if f64::from(scale.distance(rest)) * levers[index] <= allowance { rest } else { scale }
        };
        for index in (Kind::Scale as usize..levers.len()).step_by(3) {
            self.keys.constants[index] = settle(index, self.keys.constants[index]);
        }
        for column in self.keys.columns.iter_mut().filter(|c| c.channel.kind == Kind::Scale) {
            let scale = settle(column.channel.index, column.track.origin.into());
            column.encode(PackedTrack::constant(scale));
        }
    }

    /// The error that the clip ends with, unless the search took too long.
    fn attempt(&mut self, allowance: f64, goal: f64) -> Option<f64> {
        for column in &mut self.keys.columns {
            if column.error > 0.0 && (allowance == 0.0 || column.channel.kind == Kind::Weight) {
                column.set_format(KeyFormat::Float);
            }
            while harm(column, &self.trial.gauge.levers) > allowance {
                column.refine();
            }
        }
        if self.keys.row_words() * self.rows.len() * size_of::<u32>() > MAX_BYTES {
            // Packing will refuse the clip, so there is nothing to measure.
            return Some(f64::INFINITY);
        }
        let count = self.stops.len();
        let retries = MAX_RETRIES.min(RETRY_JOINTS / self.trial.source.slot_count);
        let mut order = scattered(count).cycle().peekable();
        let (mut passed, mut error) = (0, 0.0_f64);
        for _ in 0..PLAYS * count + retries {
            let miss = self.play_from(*order.peek()?);
            if miss.distance > goal && self.refine_above(miss.slot) {
                self.refine_elsewhere(miss.slot, goal);
                (passed, error) = (0, 0.0);
                continue;
            }
            order.next();
            (passed, error) = (passed + 1, error.max(miss.distance));
            if passed == count {
                return Some(error);
            }
        }
        None
    }

    /// The worst miss from one stop up to the next.
    fn play_from(&mut self, stop: usize) -> Miss {
        self.trial.gauge.misses.fill(0.0);
        let start = self.stops[stop];
        let row = start.row_in(self.rows);
        let span = [self.rows[row], self.rows[row + 1]];
        for (pose, row) in self.trial.ends.iter_mut().zip(row..) {
            for column in &self.keys.columns {
                pose[column.channel.index] = column.value(row);
            }
        }
        let interior = self.stops.get(stop + 1).into_iter().flat_map(|&end| start.interior(end));
        let misses = interior.chain([start]).map(|at| self.trial.compare(at, at.fraction(span)));
        misses.max_by(|a, b| a.distance.total_cmp(&b.distance)).unwrap_or_default()
    }

    /// Refines above a spread of the slots, other than `done`, that missed `goal` in the last play.
    fn refine_elsewhere(&mut self, done: usize, goal: f64) {
        let misses = &self.trial.gauge.misses;
        let more = (misses.len().saturating_sub(SMALL_RIG) / JOINTS_PER_CHANGE).min(MAX_CHANGES);
        let missed: Vec<_> = (0..misses.len()).filter(|&s| s != done && misses[s] > goal).collect();
        let count = more.min(missed.len());
        for pick in 0..count {
            self.refine_above(missed[pick * missed.len() / count]);
        }
    }

    /// Refines the most harmful track of `slot` and its ancestors, if any does harm.
    fn refine_above(&mut self, slot: usize) -> bool {
        let (gauge, columns) = (&self.trial.gauge, &mut self.keys.columns);
        let chain = std::iter::successors(Some(slot as u32), |&slot| gauge.parents[slot as usize]);
        let found = |channel| columns.binary_search_by_key(&channel, |c: &Column| c.channel).ok();
        let harms = chain.flat_map(Channel::of_slot).filter_map(found);
        let harms = harms.map(|index| (index, harm(&columns[index], &gauge.levers)));
        let worst = harms.filter(|&(_, harm)| harm > 0.0).max_by(|a, b| a.1.total_cmp(&b.1));
        worst.inspect(|&(index, _)| columns[index].refine()).is_some()
    }
}

/// About the most that a column's format moves any point. Morph weights are never rounded.
fn harm(column: &Column, levers: &[f64]) -> f64 {
    levers.get(column.channel.index).map_or(0.0, |lever| column.error * lever)
}

/// Each number below `count`, leaping about so that the changes come early and little of the play
/// before them is wasted. A long clip goes in runs, which stay in the cache.
fn scattered(count: usize) -> impl Iterator<Item = usize> + Clone {
    let length = count.div_ceil(128);
    let runs = count.div_ceil(length);
    let leap = (runs * 5 / 8..).find(|&leap| are_coprime(leap, runs)).unwrap_or(1);
    let starts = (0..runs).map(move |run| run * leap % runs * length);
    starts.flat_map(move |start| start..count.min(start + length))
}

fn are_coprime(a: usize, b: usize) -> bool {
    if b == 0 { a == 1 } else { are_coprime(b, a % b) }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_stop_is_played_once() {
        for count in 1..600 {
            let mut order: Vec<_> = super::scattered(count).collect();
            order.sort_unstable();
            assert!(order.into_iter().eq(0..count), "{count}");
        }
    }
}
