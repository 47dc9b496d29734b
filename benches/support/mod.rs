//! What the benchmarks share: the model, and crowds of it that do more or less work.
#![allow(dead_code, reason = "each benchmark uses a part")]

pub mod textbook;

use std::error::Error;
use std::path::Path;
use std::time::Duration;

use throng_import::LoadOptions;
use throng_rig::glam::Vec3;
use throng_rig::model::AdditiveReference;
use throng_rig::{
    BakeOptions, Crowd, JointId, Mask, Model, Play, Rig, Target, Transform, TwoBoneIk,
};

/// The characters in the standard workload.
pub const CHARACTERS: usize = 10_000;
/// One frame at 60 Hz.
pub const FRAME: Duration = Duration::from_nanos(16_666_667);
/// No benchmark runs long enough to see the end of this fade.
const FADE_SECONDS: f32 = 1e6;

/// The file that `THRONG_BENCH_MODEL` names, or else the mannequin.
pub fn model() -> Model {
    std::env::var_os("THRONG_BENCH_MODEL").map_or_else(throng_mannequin::model, load)
}

/// A model file with at least one clip.
pub fn load(path: impl AsRef<Path>) -> Model {
    let loaded = throng_import::load(path, &LoadOptions::default());
    let model = loaded.unwrap_or_else(|error| panic!("{error}")).model;
    assert!(!model.clips.is_empty(), "the model has no clip to play");
    model
}

/// What every character of a crowd does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scene {
    /// Loops the first clip.
    OneClip,
    /// Fades from that to the second clip, or to the first at another phase.
    Fade,
    /// Has three layers over the first clip (masked, at half weight, and additive), and reaches
    /// for a point with the limb that ends in the deepest joint.
    LayersWithIk,
}

impl Scene {
    pub const ALL: [Self; 3] = [Self::OneClip, Self::Fade, Self::LayersWithIk];

    pub fn name(self) -> &'static str {
        match self {
            Self::OneClip => "one clip",
            Self::Fade => "two-clip fade",
            Self::LayersWithIk => "four layers with IK",
        }
    }
}

/// `count` characters on a square grid, each at its own phase, baked with the default options.
pub fn crowd(model: &Model, scene: Scene, count: usize) -> Crowd {
    let rig = model.bake(&BakeOptions::default()).expect("the model bakes");
    crowd_of(model, &rig, scene, count).expect("the scene suits the model")
}

/// The same, for a rig that is already baked from `model`.
pub fn crowd_of(
    model: &Model,
    rig: &Rig,
    scene: Scene,
    count: usize,
) -> Result<Crowd, Box<dyn Error>> {
    let mut crowd = Crowd::new();
    let id = crowd.add_rig(rig);
    let clips = crowd.clips(id)?.to_vec();
    let play = |clip: usize, index: usize| {
        Play::new(clips[clip % clips.len()]).at_phase(phase(index + clip * count))
    };
    let [low, high] = rig.rest_bounds();
    let (spacing, columns) = ((high - low).max_element(), count.isqrt().max(1));
    for index in 0..count {
        let place = Vec3::new((index % columns) as f32, 0.0, (index / columns) as f32) * spacing;
        let character = crowd.spawn(id, Transform::from_translation(place))?;
        crowd.play(character, play(0, index))?;
        if scene == Scene::Fade {
            crowd.fade_to(character, play(1, index), FADE_SECONDS)?;
        }
    }
    if scene == Scene::LayersWithIk {
        let deepest = (0..model.joints.len()).map(|joint| chain(model, joint)).max_by_key(Vec::len);
        let limb = deepest.filter(|limb| limb.len() >= 3).ok_or("no limb has three joints")?;
        let mask = crowd.add_mask(id, &Mask::none().with_subtree(limb[limb.len() * 2 / 3], 1.0))?;
        let additive = model.clips[0].clone().into_additive(AdditiveReference::FirstFrame);
        let additive = crowd.add_clip(id, &rig.bake_clip(&additive)?)?;
        let (target, pole) = (Target::Model(low.midpoint(high)), Target::Model(high));
        for (index, character) in crowd.characters().enumerate().collect::<Vec<_>>() {
            crowd.play(character.layer(1), play(1, index))?;
            crowd.set_mask(character.layer(1), mask)?;
            crowd.play(character.layer(2), play(2, index))?;
            crowd.set_weight(character.layer(2), 0.5)?;
            crowd
                .play(character.layer(3), Play::new(additive).at_phase(phase(index + 3 * count)))?;
            crowd.set_control(
                character,
                TwoBoneIk::new([limb[2], limb[1], limb[0]], target, pole),
            )?;
        }
    }
    if scene == Scene::Fade {
        crowd.advance(Duration::from_secs_f32(FADE_SECONDS / 4.0));
    }
    Ok(crowd)
}

/// Where character number `index` starts in its clip. Steps of the golden ratio never repeat, and
/// keep neighbours far apart.
pub fn phase(index: usize) -> f32 {
    (index as f64 * 0.618_033_988_749_895).fract() as f32
}

/// A joint, its parent, and so on up to a root.
fn chain(model: &Model, joint: usize) -> Vec<JointId> {
    std::iter::successors(Some(JointId::new(joint)), |id| model.joints[id.index()].parent).collect()
}
