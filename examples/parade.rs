//! The moving picture at the top of the README: a crowd on the march, as a seamless GIF.
//!
//! The camera keeps pace with the walkers and the paving is as long as their stride, so after one
//! stride the picture is where it began.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Parser;
use throng::glam::{Vec3, vec3};
use throng::{BakeOptions, Crowd, LodSource, Mask, Movement, Play, Transform};
use throng_render::{Bounds, Detail, Gpu, Grid, Ground, Renderer, Tint, Tinted, save_gif};

const PEOPLE: usize = 70 * 70;
/// Metres a second.
const WALKING_SPEED: f32 = 1.2;
const FRAMES: u32 = 27;
const SIZE: [u32; 2] = [640, 300];

/// Writes a looping GIF of a crowd on the march.
#[derive(Parser)]
struct Args {
    /// Where to write it. A name that does not end in .gif gets one frame, as a PNG.
    #[arg(long, value_name = "FILE", default_value = "parade.gif")]
    out: PathBuf,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let model = throng_mannequin::model();
    let mut crowd = Crowd::new();
    let rig = crowd.add_rig(&model.bake(&BakeOptions::default().with_lods(LodSource::Generated))?);
    let &[_, walk, _, wave] = crowd.clips(rig)?.try_into()?;
    let [seconds, wave_seconds] = [crowd.clip(walk)?.duration(), crowd.clip(wave)?.duration()];
    let shoulder = model.find_joint("clavicle.r").context("no right shoulder")?;
    let arm = crowd.add_mask(rig, &Mask::none().with_subtree(shoulder, 1.0))?;

    let grid = Grid::new(Bounds::of_model(&model, &model.clips), PEOPLE);
    let mut random = fastrand::Rng::with_seed(3);
    for (index, place) in grid.places().enumerate() {
        // Scaling along z would change the stride.
        let height = Vec3::splat(0.93 + 0.12 * random.f32()).with_z(1.0);
        let place = Transform::from_translation(place.translation).with_scale(height);
        let person = crowd.spawn(rig, place)?;
        crowd.set_user_data(person, Tint::varied(index).into())?;
        crowd.set_movement(person, Movement::RootMotion)?;
        crowd.play(person, Play::new(walk).at_phase(random.f32()))?;
        if random.u8(..6) == 0 {
            let once_a_stride = Play::new(wave).with_speed(wave_seconds / seconds);
            crowd.play(person.layer(1), once_a_stride.at_phase(random.f32()))?;
            crowd.set_mask(person.layer(1), arm)?;
        }
    }

    let mut scene = grid.scene();
    scene.tinted = Tinted::Material("shirt".into());
    scene.detail = Detail::Within(0.35);
    let stride = WALKING_SPEED * seconds;
    scene.ground = Some(Ground::new(0.0, stride));
    let camera = &mut scene.camera;
    camera.target = vec3(0.5 * grid.bounds().max.x, 1.45, grid.bounds().max.z - 3.0);
    (camera.distance, camera.yaw, camera.pitch, camera.fov) = (10.0, 0.38, 0.15, 0.5);

    let mut renderer = Renderer::new(&Gpu::open()?)?;
    if args.out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gif")) {
        let step = Duration::from_secs_f32(seconds) / FRAMES;
        let mut frames = Vec::new();
        for _ in 0..FRAMES {
            frames.push(renderer.render(&mut crowd, &scene, SIZE)?);
            crowd.advance(step);
            scene.camera.target.z += stride / FRAMES as f32;
        }
        save_gif(&args.out, &frames, step)?;
    } else {
        renderer.render(&mut crowd, &scene, SIZE)?.save_png(&args.out)?;
    }
    println!("Wrote {}", args.out.display());
    Ok(())
}
