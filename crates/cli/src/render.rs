//! `throng render`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::error::ErrorKind;
use throng::{Crowd, LoopMode, Play};
use throng_import::{Textures, printable};
use throng_render::{Gpu, Picture, Renderer, save_gif};

use crate::names::find_clip;
use crate::source::Source;
use crate::stage::{Stage, phase};
use crate::terminal::{busy, counting};
use crate::{Result, values};

/// The crowd that is drawn when neither a file nor a count is given.
const DEFAULT_CROWD: usize = 400;
const GIF_FRAMES_PER_SECOND: f32 = 25.0;
const MAX_FRAMES: usize = 500;
/// Over all frames, which are held in memory together.
const MAX_PIXELS: u64 = 1 << 29;

/// Draw a model or a crowd of it to a PNG, an animated GIF or a contact sheet
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  throng render --out crowd.png
  throng render Fox.glb --clip Run --out run.gif
  throng render Fox.glb --clip Walk --sheet 8 --out walk.png
  throng render soldier.m3d --instances 10000 --size 1920x1080 --out army.png"
)]
pub struct Args {
    /// A .png, or a .gif of one cycle of the clip
    #[arg(long, value_name = "OUT.png", value_parser = output)]
    out: Output,
    /// How many characters, each at its own phase [default: 1; 400 of the built-in character]
    #[arg(long, value_name = "N", value_parser = values::count(values::MAX_INSTANCES))]
    instances: Option<usize>,
    /// A clip's name or index. Without one, the characters take the clips in turn
    #[arg(long)]
    clip: Option<String>,
    /// The time in the first character's clip, clamped to it
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = values::seconds)]
    time: f32,
    /// The size of each frame [default: 1280x720; 640x360 in a GIF; 300x400 in a sheet]
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<[u32; 2]>,
    /// Lay N evenly spaced moments of the clip side by side
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "8", value_parser = values::count(MAX_FRAMES))]
    sheet: Option<usize>,
    /// Draw the skeleton over the skin
    #[arg(long)]
    skeleton: bool,
    #[command(flatten)]
    source: Source,
}

#[derive(Clone)]
enum Output {
    Png(PathBuf),
    Gif(PathBuf),
}

fn output(text: &str) -> std::result::Result<Output, &'static str> {
    let path = PathBuf::from(text);
    match path.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "png" => Ok(Output::Png(path)),
        Some(extension) if extension == "gif" => Ok(Output::Gif(path)),
        _ => Err("give a name that ends in .png or .gif"),
    }
}

pub fn run(args: &Args, out: &mut impl Write) -> Result {
    if matches!((&args.out, args.sheet), (Output::Gif(_), Some(_))) {
        clap::Error::raw(ErrorKind::ArgumentConflict, "--sheet writes a .png, not a .gif\n").exit();
    }
    let mut model = args.source.open(Textures::Decode)?.model;
    if let Some(clip) = &args.clip {
        model.clips = vec![model.clips.swap_remove(find_clip(&model, clip)?)];
    }
    let is_showcase = args.source.file.is_none() && args.sheet.is_none();
    let count = args.instances.unwrap_or(if is_showcase { DEFAULT_CROWD } else { 1 });
    model.clips.truncate(count);

    let duration = model.clips.first().map_or(0.0, |clip| clip.duration);
    let (frames, default_size) = match (&args.out, args.sheet) {
        (_, Some(frames)) => (frames, [300, 400]),
        (Output::Gif(_), _) => {
            (((duration * GIF_FRAMES_PER_SECOND) as usize).clamp(1, MAX_FRAMES), [640, 360])
        }
        (Output::Png(_), _) => (1, [1280, 720]),
    };
    let size = args.size.unwrap_or(default_size);
    if frames as u64 * u64::from(size[0] * size[1]) > MAX_PIXELS {
        return Err(format!(
            "{frames} frames of that size are too many pixels; give a smaller --size"
        )
        .into());
    }

    let mut crowd = Crowd::new();
    let stage = Stage::new(&args.source, &model, &mut crowd)?;
    let (characters, mut scene) = stage.fill(&mut crowd, count)?;
    scene.skeletons = args.skeleton;
    let start = args.time.clamp(0.0, duration);
    for (index, (&character, &clip)) in
        characters.iter().zip(stage.clips.iter().cycle()).enumerate()
    {
        let own = crowd.clip(clip)?.duration();
        let play = Play::new(clip).at_time(start + phase(index) * own);
        // A still of the very end shows the last pose. In a GIF every clip has to close its loop.
        let play = match frames {
            1 if index == 0 => play.with_mode(LoopMode::Once),
            1 => play,
            _ => play.with_speed(speed_to_loop(own, duration)),
        };
        crowd.play(character, play)?;
    }

    let mut renderer = Renderer::new(&Gpu::open()?)?;
    let step = Duration::try_from_secs_f32(duration / frames as f32)?;
    let mut pictures = Vec::with_capacity(frames);
    for frame in counting("drawing", frames) {
        if args.sheet.is_some() {
            let time = start + step.as_secs_f32() * frame as f32;
            scene.caption =
                format!("{:.2} s", if time > duration { time - duration } else { time });
        }
        pictures.push(renderer.render(&mut crowd, &scene, size)?);
        crowd.advance(step);
    }

    let path = busy("writing", || match &args.out {
        Output::Gif(path) => {
            save_gif(path, &pictures, step.max(Duration::from_millis(20))).map(|()| path)
        }
        Output::Png(path) => {
            let columns = frames.min((2 * frames).isqrt().max(4));
            Picture::sheet(&pictures, columns).save_png(path).map(|()| path)
        }
    })?;
    Ok(writeln!(out, "wrote {}", printable(&path.to_string_lossy()))?)
}

/// The speed nearest to 1 at which a clip of `own` seconds fits a whole number of times in `all`.
fn speed_to_loop(own: f32, all: f32) -> f32 {
    Some((all / own).round().max(1.0) * own / all).filter(|speed| speed.is_finite()).unwrap_or(1.0)
}
