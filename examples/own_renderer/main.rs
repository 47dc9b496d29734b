//! A crowd in a renderer that is not throng's: its own device, shader, pipeline and pass, with the
//! core crate alone. The two marked parts are all that the crowd adds.

mod host;

use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;
use throng::glam::Vec3;
use throng::{BakeOptions, Crowd, GpuCrowd, GpuOptions, Play, Transform, View};

use self::host::{Host, Result};

/// Draws a crowd with a toon shader.
#[derive(Parser)]
struct Args {
    /// The picture to write.
    #[arg(long, value_name = "FILE", default_value = "own_renderer.png")]
    out: PathBuf,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let host = Host::new()?;
    let Host { adapter, device, queue, world_to_clip, .. } = &host;
    let (model, my_wgsl) = (throng_mannequin::model(), include_str!("shader.wgsl"));

    // throng: once
    let mut crowd = Crowd::new();
    let rig = crowd.add_rig(&model.bake(&BakeOptions::default())?);
    let walk = crowd.find_clip(rig, "walk")?;
    for i in 0..100 {
        let place = Vec3::new((i % 10) as f32, 0.0, (i / 10) as f32);
        let character = crowd.spawn(rig, Transform::from_translation(place))?;
        crowd.play(character, Play::new(walk).at_phase(i as f32 * 0.618))?;
    }
    let mut gpu = GpuCrowd::new(adapter, device, &GpuOptions::default())?;
    let view = gpu.add_view(&View::new(*world_to_clip))?;
    let pipeline = host.pipeline(&(throng::wgsl(1) + my_wgsl), gpu.bind_group_layout());
    // throng: end

    let frame_time = Duration::from_millis(16);
    let mut encoder = device.create_command_encoder(&Default::default());
    // throng: in each frame
    crowd.advance(frame_time);
    gpu.set_view(view, &View::new(*world_to_clip))?;
    gpu.prepare(&mut crowd, queue, &mut encoder)?;
    gpu.record(&mut encoder);
    let mut pass = host.begin_pass(&mut encoder);
    pass.set_pipeline(&pipeline);
    gpu.draw(view, &mut pass, 1)?;
    // throng: end
    drop(pass);

    host.finish(encoder)?.save(&args.out)?;
    println!("Wrote {}", args.out.display());
    Ok(())
}
