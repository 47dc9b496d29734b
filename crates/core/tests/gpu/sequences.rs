//! Random sequences of calls, good and bad, after which the GPU has to agree with the CPU.

use std::time::Duration;

use fastrand::Rng;
use throng::glam::{Affine3A, Vec3};
use throng::model::{AdditiveReference, RootMotion};
use throng::testing::*;
use throng::*;

use crate::support::{Harness, difference};

/// Every handle stays in its list for good, so some are stale, and some of another rig.
struct Director {
    rng: Rng,
    crowd: Crowd,
    rigs: Vec<RigId>,
    clips: Vec<ClipId>,
    masks: Vec<MaskId>,
    characters: Vec<CharacterId>,
}

fn bake_rigs() -> [Rig; 3] {
    let travelling = |seed| {
        let mut model = random_model(seed, 9);
        let root = model.joints.iter().position(|joint| joint.parent.is_none()).unwrap();
        model.clips[0].root_motion = Some(RootMotion::TranslationAndYaw(JointId::new(root)));
        model.clips.push(model.clips[3].clone().into_additive(AdditiveReference::FirstFrame));
        model
    };
    let gaits = [walk(1.0, 1.0, 0.0), walk(0.6, 2.0, -1.3), lift(0.0, [1.0; 2])];
    [
        travelling(1).bake(&BakeOptions::default()).unwrap(),
        travelling(2).bake(&BakeOptions::exact()).unwrap(),
        arm(gaits).bake(&BakeOptions::exact()).unwrap(),
    ]
}

impl Director {
    fn new(seed: u64, rigs: &[Rig]) -> Self {
        let mut crowd = Crowd::new();
        let rigs: Vec<_> = rigs.iter().map(|rig| crowd.add_rig(rig)).collect();
        Self {
            rng: Rng::with_seed(seed),
            clips: rigs.iter().flat_map(|&rig| crowd.clips(rig).unwrap()).copied().collect(),
            masks: rigs.iter().map(|&rig| crowd.add_mask(rig, &Mask::all()).unwrap()).collect(),
            characters: rigs
                .iter()
                .map(|&rig| crowd.spawn(rig, Affine3A::IDENTITY).unwrap())
                .collect(),
            rigs,
            crowd,
        }
    }

    /// Mostly from `low` to `high`, with each end more likely than the rest.
    fn number(&mut self, low: f32, high: f32) -> f32 {
        match self.rng.u8(..60) {
            0 => [f32::NAN, f32::INFINITY, f32::NEG_INFINITY][self.rng.usize(..3)],
            1..6 => low,
            6..11 => high,
            _ => low + (high - low) * self.rng.f32(),
        }
    }

    fn point(&mut self) -> Vec3 {
        random_vector(&mut self.rng) * self.number(1.0, 4.0)
    }

    fn target(&mut self) -> Target {
        if self.rng.bool() { Target::Model(self.point()) } else { Target::World(self.point()) }
    }

    fn transform(&mut self) -> Transform {
        let scale =
            Vec3::new(if self.rng.u8(..5) == 0 { -1.0 } else { 1.0 }, self.number(0.8, 1.2), 1.0);
        let rotation = random_rotation(&mut self.rng);
        Transform { translation: self.point(), rotation, scale }
    }

    fn character(&mut self) -> CharacterId {
        let live = self.rng.choice(self.crowd.characters().collect::<Vec<_>>());
        live.filter(|_| self.rng.u8(..20) > 0).unwrap_or(pick(&mut self.rng, &self.characters))
    }

    fn joint(&mut self, rig: RigId) -> JointId {
        JointId::new(self.rng.usize(..=self.crowd.rig(rig).map_or(0, |rig| rig.joints().len())))
    }

    fn blend(&mut self, rig: RigId) -> Result<Blend, CrowdError> {
        let mut clips = self.crowd.clips(rig)?.to_vec();
        if clips.is_empty() || self.rng.u8(..20) == 0 {
            clips.clone_from(&self.clips);
        }
        let count = if self.rng.bool() { 1 } else { self.rng.usize(2..=4) };
        Blend::new((0..count).map(|_| (pick(&mut self.rng, &clips), self.number(0.1, 1.0))))
    }

    fn play(&mut self, rig: RigId) -> Result<Play, CrowdError> {
        let mode = pick(&mut self.rng, &[LoopMode::Loop, LoopMode::Once, LoopMode::PingPong]);
        let play = Play::new(self.blend(rig)?).with_mode(mode).with_speed(self.number(-2.0, 2.0));
        Ok(match self.rng.u8(..4) {
            0 => play.in_step(),
            1 => play.at_time(self.number(-1.0, 3.0)),
            2 => play.with_events(),
            _ => play,
        })
    }

    fn control(&mut self, rig: RigId) -> Result<Control, CrowdError> {
        let (joint, weight) = (self.joint(rig), self.number(0.0, 1.0));
        let Transform { translation, rotation, scale } = self.transform();
        let (replace, target, pole) =
            (JointOverride::new(joint).with_weight(weight), self.target(), self.target());
        let baked = self.crowd.rig(rig)?;
        let above = |joint| baked.joint(joint).and_then(|joint| joint.parent).unwrap_or(joint);
        let limb = [above(above(joint)), above(joint), joint];
        Ok(match self.rng.u8(..6) {
            0 => replace.with_rotation(rotation).into(),
            1 => replace.with_translation(translation).with_scale(scale.abs()).into(),
            2 => LookAt::new(joint, self.point(), target)
                .with_max_angle(self.number(0.0, 4.0))
                .with_weight(weight)
                .into(),
            _ => TwoBoneIk::new(limb, target, pole).with_weight(weight).into(),
        })
    }

    fn change_assets(&mut self, baked: &[Rig]) -> Result<(), CrowdError> {
        let rig = pick(&mut self.rng, &self.rigs);
        match self.rng.u8(..8) {
            0 => {
                let added = self.crowd.add_rig(&baked[self.rng.usize(..baked.len())]);
                self.rigs.push(added);
            }
            1 => {
                let cast = self.crowd.characters().filter(|&id| self.crowd.rig_of(id) == Ok(rig));
                for character in cast.collect::<Vec<_>>() {
                    self.crowd.despawn(character)?;
                }
                self.crowd.remove_rig(rig)?;
            }
            2 => {
                let clip = self.rng.choice(self.crowd.rig(rig)?.clips()).unwrap().clone();
                self.clips.push(self.crowd.add_clip(rig, &clip)?);
            }
            3 => self.crowd.remove_clip(pick(&mut self.rng, &self.clips))?,
            4 => self.crowd.remove_mask(pick(&mut self.rng, &self.masks))?,
            _ => {
                let mask = Mask::none().with_subtree(self.joint(rig), self.number(0.0, 1.0));
                let mask = mask.with_joint(self.joint(rig), 1.0);
                self.masks.push(self.crowd.add_mask(rig, &mask)?);
            }
        }
        Ok(())
    }

    fn call(&mut self, baked: &[Rig]) -> Result<(), CrowdError> {
        let (id, other) = (self.character(), self.character());
        let rig = self.crowd.rig_of(id).unwrap_or(self.rigs[0]);
        let layer = id.layer(pick(&mut self.rng, &[0, 0, 0, 0, 1, 1, 2, 7, 8]));
        let (weight, signed, transform) =
            (self.number(0.0, 1.0), self.number(-3.0, 3.0), self.transform());
        let (play, control, joint) = (self.play(rig), self.control(rig), self.joint(rig));
        let parent = pick(&mut self.rng, &[Parent::Character(other), Parent::Joint(other, joint)]);
        let (crowd, rng) = (&mut self.crowd, &mut self.rng);
        match rng.u8(..38) {
            0..3 => {
                crowd.spawn(pick(rng, &self.rigs), transform).map(|id| self.characters.push(id))
            }
            3 => crowd.despawn(id),
            4..7 => crowd.play(layer, play?),
            7..13 => crowd.fade_to(layer, play?, weight),
            13 => crowd.stop(layer, weight),
            14 => crowd.pause(layer),
            15 => crowd.resume(layer),
            16 => crowd.set_speed(layer, signed),
            17 => crowd.seek(layer, signed),
            18 => crowd.scrub(layer, signed),
            19 => self.blend(rig).and_then(|blend| self.crowd.set_blend(layer, blend)),
            20 => crowd.set_weight(layer, weight),
            21..24 => crowd.set_mask(layer, Some(pick(rng, &self.masks)).filter(|_| weight > 0.1)),
            24 | 25 => crowd.set_control(id, control?),
            26 => crowd.clear_controls(id, joint),
            27 | 28 => crowd.set_movement(id, Movement::RootMotion),
            29 => crowd.set_movement(id, Movement::Manual),
            30 => crowd.set_transform(id, transform),
            31 => crowd.teleport(id, transform),
            32 => crowd.attach(id, parent),
            33 => crowd.attach_at(id, parent, transform),
            34 => crowd.detach(id),
            35 => crowd.set_morph_weight(id, MeshId::new(0), rng.usize(..3), signed),
            _ => self.change_assets(baked),
        }
    }
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

/// The largest difference, as a share of the largest element if that is over 1.
fn error(found: &[Affine3A], expected: &[Affine3A]) -> f32 {
    difference(found, expected)
        / difference(expected, &vec![Affine3A::ZERO; expected.len()]).max(1.0)
}

#[test]
fn the_gpu_agrees_with_the_cpu_after_any_calls() {
    let rigs = bake_rigs();
    let mut harness = Harness::shared();
    let (mut accepted, mut refused, mut compared) = (0, 0, 0);
    for seed in 0..16 {
        let mut director = Director::new(seed, &rigs);
        for frame in 0..50 {
            for _ in 0..pick(&mut director.rng, &[0, 1, 5, 40]) {
                *(if director.call(&rigs).is_ok() { &mut accepted } else { &mut refused }) += 1;
            }
            let Director { crowd, rng, .. } = &mut director;
            crowd.advance(Duration::from_micros(pick(
                rng,
                &[0, 16_667, 16_667, 130_000, 1_700_000],
            )));
            if rng.u8(..12) == 0 {
                drop(harness.begin(crowd));
                continue;
            }
            let characters: Vec<_> = crowd.characters().collect();
            for (pose, id) in harness.poses(crowd, &characters).into_iter().zip(characters) {
                let joints = error(&pose.joint_to_model, &crowd.pose(id).unwrap());
                let world = error(&[pose.model_to_world], &[crowd.model_to_world(id).unwrap()]);
                assert!(
                    joints < 1e-3 && world < 1e-3,
                    "seed {seed}, frame {frame}: off by {joints} and {world}: {:#?}",
                    crowd.records()[id]
                );
                compared += 1;
            }
        }
    }
    assert!(
        accepted > 3000 && refused > 1000 && compared > 3000,
        "{accepted} {refused} {compared}"
    );
}
