//! Thousands of people who stroll, run, stop and wave.
//!
//! The GPU poses them and carries them along. The host only changes a few minds in each frame.

mod common;

use std::f32::consts::PI;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::Parser;
use fastrand::Rng;
use throng::glam::{Affine3A, Vec3, Vec3Swizzles};
use throng::{BakeOptions, CharacterId, ClipId, Crowd, LodSource, Movement, Play};
use throng_render::{Bounds, Detail, FrameTimer, Grid, Tint, Tinted};

/// Radians a second.
const TURN_RATE: f32 = 1.8;

/// A crowd of animated characters. Drag to orbit, and scroll to zoom.
#[derive(Parser)]
struct Args {
    /// A model to use in place of the built-in character.
    file: Option<PathBuf>,
    /// How many characters there are.
    #[arg(long, default_value_t = 4000, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    instances: u32,
    #[command(flatten)]
    output: common::Output,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let model = match &args.file {
        Some(file) => throng_import::load(file, &Default::default())?.model,
        None => throng_mannequin::model(),
    };
    let mut crowd = Crowd::new();
    let rig = crowd.add_rig(&model.bake(&BakeOptions::default().with_lods(LodSource::Generated))?);
    let grid = Grid::new(Bounds::of_model(&model, &model.clips), args.instances as usize);
    let mut scene = grid.scene();

    let mut clips = crowd.clips(rig)?.to_vec();
    if args.file.is_none() {
        clips.extend([crowd.find_clip(rig, "walk")?; 4]);
        scene.tinted = Tinted::Material("shirt".into());
        // An error of a whole pixel would take the eyes from the nearest faces.
        scene.detail = Detail::Within(0.5);
    }
    let mut random = Rng::with_seed(7);
    for (index, place) in grid.places().enumerate() {
        let person = crowd.spawn(rig, place.with_scale(Vec3::splat(0.92 + 0.14 * random.f32())))?;
        crowd.set_user_data(person, Tint::varied(index).into())?;
        crowd.set_movement(person, Movement::RootMotion)?;
        if let Some(&clip) = random.choice(&clips) {
            let play = Play::new(clip).at_phase(random.f32());
            crowd.play(person, play.with_speed(0.9 + 0.2 * random.f32()))?;
        }
    }

    let people = crowd.characters().collect();
    let mut director =
        Director { people, clips, area: grid.bounds(), random, visits: 0, turns: Vec::new() };
    let mut timer = FrameTimer::default();
    args.output.show(crowd, scene, 1.0, |crowd, scene, step| {
        scene.caption = format!("{} characters", crowd.len());
        if !step.is_zero() {
            scene.caption += &format!(", {:.1?} a frame", timer.tick(step));
        }
        director.direct(crowd, step)
    })
}

/// Visits everyone once a second, a few in each frame.
struct Director {
    people: Vec<CharacterId>,
    clips: Vec<ClipId>,
    area: Bounds,
    random: Rng,
    visits: usize,
    /// Who is turning, and how far they have still to turn.
    turns: Vec<(CharacterId, f32)>,
}

impl Director {
    fn direct(&mut self, crowd: &mut Crowd, step: Duration) -> Result<()> {
        let due = (crowd.clock().as_secs_f64() * self.people.len() as f64) as usize;
        for visit in (self.visits..due).take(self.people.len()) {
            self.visit(crowd, self.people[visit % self.people.len()])?;
        }
        self.visits = due;

        let most = TURN_RATE * step.as_secs_f32();
        for (person, remaining) in &mut self.turns {
            let angle = remaining.clamp(-most, most);
            *remaining -= angle;
            let turned = crowd.transform(*person)? * Affine3A::from_rotation_y(angle);
            crowd.set_transform(*person, turned)?;
        }
        self.turns.retain(|&(_, remaining)| remaining != 0.0);
        Ok(())
    }

    fn visit(&mut self, crowd: &mut Crowd, person: CharacterId) -> Result<()> {
        if self.random.u8(..6) == 0
            && let Some(&clip) = self.random.choice(&self.clips)
        {
            crowd.fade_to(person, Play::new(clip).in_step(), 0.5)?;
        }
        // Only those on the move steer: for the middle if they have strayed, else now and then.
        if crowd.take_displacement(person)?.translation != Vec3::ZERO {
            let place = crowd.transform(person)?;
            let (position, heading) = (place.translation.xz(), place.z_axis.xz());
            if position.abs().cmpgt(self.area.max.xz()).any() {
                self.turns
                    .push((person, (-position).angle_to(heading).clamp(-TURN_RATE, TURN_RATE)));
            } else if self.random.u8(..4) == 0 {
                self.turns.push((person, PI * (self.random.f32() - 0.5)));
            }
        }
        Ok(())
    }
}
