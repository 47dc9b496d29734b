//! A whole frame at ground level in a crowd: posing, three shadow maps, and a 1280x720 picture
//! read back. It is drawn with culling and LOD, and then with every character in full.
//!
//! `THRONG_BENCH_MODEL` names a file to use in place of the built-in character, and
//! `THRONG_BENCH_INSTANCES` sets the size of the crowd.

mod support;

use std::env;
use std::time::{Duration, Instant};

use anyhow::Result;
use criterion::{Criterion, SamplingMode};
use throng::{BakeOptions, Crowd, LodSource, Play};
use throng_render::{Bounds, Detail, Gpu, Grid, Renderer, Scene};

const SIZE: [u32; 2] = [1280, 720];
/// A frame slower than this is timed once, since criterion would draw it a dozen times.
const TOO_SLOW_TO_SAMPLE: Duration = Duration::from_secs(2);

fn main() -> Result<()> {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    // `cargo test` runs a benchmark only to see that it works.
    let default_count =
        if env::args().any(|arg| arg == "--bench") { support::CHARACTERS } else { 10 };
    let count =
        env::var("THRONG_BENCH_INSTANCES").map_or(Ok(default_count), |text| text.parse())?;
    let (mut crowd, mut scene) = street(count)?;
    let gpu = Gpu::open()?;
    let mut renderer = Renderer::new(&gpu)?;
    let mut frame = |detail| {
        scene.detail = detail;
        crowd.advance(support::FRAME);
        let start = Instant::now();
        renderer.render(&mut crowd, &scene, SIZE).expect("the frame should draw");
        start.elapsed()
    };

    // Nothing is drawn for a case that the command line filters out.
    let mut group = criterion.benchmark_group(format!("frame/{count}"));
    group.sampling_mode(SamplingMode::Flat);
    let mut culled = Vec::new();
    group.bench_function("culling and LOD", |bencher| {
        bencher.iter(|| culled.push(frame(Detail::default())));
    });
    culled.sort();
    let Some(&culled) = culled.get(culled.len() / 2) else { return Ok(()) };

    let full = frame(Detail::Full);
    if full < TOO_SLOW_TO_SAMPLE {
        group.bench_function("in full", |bencher| bencher.iter(|| frame(Detail::Full)));
    }
    let ratio = full.div_duration_f64(culled);
    println!("{}, {count} characters:", gpu.name());
    println!("{culled:.1?} (median) with culling and LOD, {full:.1?} (once) in full: {ratio:.1}x");
    Ok(())
}

/// A square crowd, seen from the middle of one side by someone a little taller than the rest.
fn street(count: usize) -> Result<(Crowd, Scene)> {
    let model = support::model();
    let mut crowd = Crowd::new();
    let rig = crowd.add_rig(&model.bake(&BakeOptions::default().with_lods(LodSource::Generated))?);
    let clip = crowd.clips(rig)?[0];
    let character = Bounds::of_model(&model, model.clips.first());
    let grid = Grid::new(character, count);
    for (index, place) in grid.places().enumerate() {
        let id = crowd.spawn(rig, place)?;
        crowd.play(id, Play::new(clip).at_phase(support::phase(index)))?;
    }

    let mut scene = Scene::framing(character);
    let (camera, height) = (&mut scene.camera, character.size().y);
    (camera.distance, camera.yaw, camera.pitch, camera.fov) = (6.0 * height, 0.0, 0.03, 0.8);
    camera.target = [0.0, character.max.y, grid.bounds().max.z - 5.0 * height].into();
    Ok((crowd, scene))
}
