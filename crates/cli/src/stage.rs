//! A crowd of one model, laid out to be looked at. `render` and `view` share it.

use throng::{BakeOptions, CharacterId, ClipId, Crowd, LodSource, Model, RigId};
use throng_render::{Bounds, Grid, Scene, Tint, Tinted};

use crate::source::Source;
use crate::{Result, values};

/// Where character number `index` is in its clip. The first is at the start, and steps of the
/// golden ratio keep the rest apart.
pub fn phase(index: usize) -> f32 {
    (index as f64 * 0.618_033_988_749_895).fract() as f32
}

/// A baked model in a [`Crowd`].
pub struct Stage {
    pub clips: Vec<ClipId>,
    rig: RigId,
    bounds: Bounds,
    tinted: Tinted,
}

impl Stage {
    /// Adds the model to `crowd`, with room around each character for all of its clips.
    pub fn new(source: &Source, model: &Model, crowd: &mut Crowd) -> Result<Self> {
        let rig = source.bake(model, &BakeOptions::default().with_lods(LodSource::Generated))?;
        let rig = crowd.add_rig(&rig);
        Ok(Self {
            clips: crowd.clips(rig)?.to_vec(),
            rig,
            bounds: Bounds::of_model(model, &model.clips),
            tinted: match source.file {
                Some(_) => Tinted::Everything,
                None => Tinted::Material("shirt".to_owned()),
            },
        })
    }

    /// Replaces the characters with `count` new ones, and returns them with a scene that shows them.
    pub fn fill(&self, crowd: &mut Crowd, count: usize) -> Result<(Vec<CharacterId>, Scene)> {
        values::check_crowd_fits(crowd.rig(self.rig)?, count)?;
        crowd
            .characters()
            .collect::<Vec<_>>()
            .into_iter()
            .try_for_each(|old| crowd.despawn(old))?;

        let grid = Grid::new(self.bounds, count);
        let mut characters = Vec::with_capacity(count);
        for (index, place) in grid.places().enumerate() {
            let character = crowd.spawn(self.rig, place)?;
            // A file keeps its own colours.
            if self.tinted != Tinted::Everything {
                crowd.set_user_data(character, Tint::varied(index).into())?;
            }
            characters.push(character);
        }
        let mut scene = grid.scene();
        scene.tinted = self.tinted.clone();
        // One clip that swings a sword through the floor should not lift the rest off it.
        let [low, high] = crowd.rig(self.rig)?.rest_bounds();
        if let Some(ground) = &mut scene.ground
            && low.y.abs() < 0.02 * (high.y - low.y)
            && ground.height > low.y - 0.5 * (high.y - low.y)
        {
            ground.height = ground.height.max(low.y);
        }
        Ok((characters, scene))
    }
}
