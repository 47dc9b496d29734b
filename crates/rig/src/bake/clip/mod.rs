//! Clip compression: from authored tracks to quantised rows on one timeline.
//!
//! 1. [`source`] gives the pose to be stored at any moment, less the travel that [`root`] extracts.
//! 2. [`rows`] picks moments until interpolating between them is close enough.
//! 3. [`formats`] spends what is left of the tolerance on making the [`keys`] small.
//! 4. [`pack`] lays them out.
//!
//! Every decision is taken on the one measure of [`gauge`]: a distance on the skin.

mod channel;
mod formats;
mod gauge;
mod keys;
mod moment;
mod pack;
mod root;
mod rows;
mod source;
mod trial;

pub(super) use pack::rest_clip;

use self::gauge::Gauge;
use self::rows::Demand;
use self::source::Source;
use self::trial::Trial;
use super::{BakeError, BakeWarning, ModelPart, Tolerance};
use crate::baked::{ClipData, RigData, phase_at};
use crate::model::Clip;

/// What [`Tolerance::Exact`] follows curves to, as a share of the model's size.
const EXACT_TOLERANCE: f64 = 1e-6;
/// Rows cannot bring `f32` keys closer than this share of the model's size.
const FINEST_FIT: f64 = 1e-7;
/// The share of the tolerance that the choice of rows may use. Quantisation gets what is left.
const ROW_SHARE: f64 = 0.5;
/// The share that both may use together. The rest is for the peaks between measured moments.
const MEASURED_SHARE: f64 = 0.95;

/// The most cells in a clip, where a cell is one joint or moving track at one time. Baking takes
/// time and memory in proportion to the cells.
const MAX_CELLS: usize = 1 << 25;
/// The most cells at the authored key times of all of a model's clips.
const MAX_MODEL_CELLS: usize = 1 << 27;
/// The cells that rows between the keys may always add to a clip, however few keys it has, and the
/// most that all of a model's clips get in this way.
const SPARE_CELLS: usize = 1 << 22;
const SPARE_MODEL_CELLS: usize = 1 << 25;
/// Beyond that, this many rows may be added for each authored key time.
const SPARE_ROWS_PER_KEY: usize = 3;

/// Bakes checked clips for one rig.
pub(super) struct ClipBaker<'a> {
    rig: &'a RigData,
    /// The diagonal of the model's box at rest, or 1 if that is a point.
    size: f64,
    /// In model units.
    tolerance: f64,
    spare_cells: usize,
    cells_so_far: usize,
    pub warnings: Vec<BakeWarning>,
}

impl<'a> ClipBaker<'a> {
    /// A baker that will be given `clip_count` clips.
    pub fn new(rig: &'a RigData, clip_count: usize) -> Self {
        let [low, high] = rig.rest_bounds.map(|corner| corner.as_dvec3());
        let size = Some(low.distance(high)).filter(|&size| size > 0.0).unwrap_or(1.0);
        let tolerance = match rig.options.tolerance {
            Tolerance::Relative(share) => f64::from(share) * size,
            Tolerance::Absolute(distance) => distance.into(),
            Tolerance::Exact => EXACT_TOLERANCE * size,
        };
        let spare_cells = SPARE_CELLS.min(SPARE_MODEL_CELLS / clip_count.max(1));
        Self { rig, size, tolerance, spare_cells, cells_so_far: 0, warnings: Vec::new() }
    }

    pub fn bake(&mut self, clip: &Clip) -> Result<ClipData, BakeError> {
        let rig = self.rig;
        let exact = rig.options.tolerance == Tolerance::Exact;
        let mut source = Source::new(clip, rig);
        let mut moments = source.key_moments(|_| true);
        let demand = self.demand(clip, &source, moments.len())?;
        // The path's rows count as keys from here on, but earn no more rows between them.
        let most_spare_rows = moments.len().saturating_mul(rows::MAX_PARTS);
        source.travel = root::extract(clip, &source, &rig.skeleton, self.size, demand);
        if let Some(travel) = &source.travel {
            moments = moment::merge(&moments, &travel.rows);
            source.moving = travel.with_moved_channels(&source.moving);
        }
        let mut demand = self.demand(clip, &source, moments.len())?;
        demand.spare_rows = demand.spare_rows.min(most_spare_rows);
        self.cells_so_far += moments.len() * self.cells_per_row(&source);

        let gauge = Gauge::new(rig, &source, self.size);
        let mut trial = Trial::new(&source, gauge, rig.options.rotation);
        let (rows, row_error) = rows::choose(&moments, demand, &mut trial);
        let rows_fit = row_error <= demand.distance;
        // Where the rows already miss, finer keys would buy nothing.
        let goal = self.tolerance * MEASURED_SHARE + if rows_fit { 0.0 } else { row_error };
        let (keys, error) = formats::choose(&mut trial, &rows, &moments, (!exact).then_some(goal));

        // The exact setting promises floats, so their rounding is no miss.
        if error > self.tolerance && !(exact && rows_fit) {
            let (reached, wanted) = (error as f32, self.tolerance as f32);
            let clip = clip.name.clone();
            self.warnings.push(BakeWarning::ToleranceMissed { clip, reached, wanted });
        }
        let markers = clip.markers.iter();
        let mut markers: Vec<_> =
            markers.map(|m| (phase_at(m.time, clip.duration), m.name.as_str().into())).collect();
        markers.sort_by_key(|&(phase, _)| phase);
        Ok(ClipData {
            markers,
            max_error: error as f32,
            ..pack::clip(clip, rig, &source, &rows, &keys)?
        })
    }

    fn cells_per_row(&self, source: &Source) -> usize {
        self.rig.skeleton.slot_count() + source.moving.len()
    }

    /// What the rows of a clip must achieve, unless it has too many key times to be baked.
    fn demand(&self, clip: &Clip, source: &Source, count: usize) -> Result<Demand, BakeError> {
        let width = self.cells_per_row(source);
        let limit = MAX_CELLS / width;
        if count > limit {
            let (part, what) = (ModelPart::Clip(clip.name.clone()), "different key times");
            return Err(BakeError::TooMany { part, what, count, limit });
        }
        let cells = self.cells_so_far + count * width;
        if cells > MAX_MODEL_CELLS {
            let (part, what) = (ModelPart::Model, "joint and track values at its clips' key times");
            return Err(BakeError::TooMany { part, what, count: cells, limit: MAX_MODEL_CELLS });
        }
        let exact = self.rig.options.tolerance == Tolerance::Exact;
        let share = if exact { MEASURED_SHARE } else { ROW_SHARE };
        Ok(Demand {
            distance: (self.tolerance * share).max(self.size * FINEST_FIT),
            keep_every_key: exact,
            spare_rows: (self.spare_cells / width + SPARE_ROWS_PER_KEY * count).min(limit - count),
        })
    }
}
