//! `throng bench`.

mod gpu;

use std::io::Write;
use std::time::{Duration, Instant};

use clap::error::ErrorKind;
use serde_json::{Value, json};
use throng::{BakeOptions, CpuPoser, Crowd, GpuOptions, Play, Transform};
use throng_import::Textures;

use self::gpu::Bench;
use crate::Result;
use crate::source::Source;
use crate::stage::phase;
use crate::terminal::{counting, report, write_json};
use crate::values::{self, On};

/// One frame at 60 Hz.
const STEP: Duration = Duration::from_nanos(16_666_667);
/// Untimed frames, which upload the crowd and compile the pipelines.
const WARM_UP: usize = 3;

/// Time posing a crowd: every character in every frame, each at its own phase of the first clip
#[derive(clap::Args)]
#[command(after_help = "Examples:
  throng bench soldier.m3d --instances 100000
  throng bench soldier.m3d --sweep
  throng bench --on cpu --threads 1 --json")]
pub struct Args {
    /// How many characters
    #[arg(long, value_name = "N", default_value = "10000", value_parser = values::count(values::MAX_INSTANCES))]
    instances: usize,
    /// How many frames to take the medians over
    #[arg(long, value_name = "N", default_value = "50", value_parser = values::count(1_000_000))]
    frames: usize,
    /// The compute passes, or the CPU path
    #[arg(long, default_value = "gpu")]
    on: On,
    /// Threads for the CPU path [default: one for each core]
    #[arg(long, value_name = "N", value_parser = values::count(1024))]
    threads: Option<usize>,
    /// Also time other numbers of lanes for each character, in each compute pass
    #[arg(long)]
    sweep: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

/// Medians for one frame.
struct Figures {
    /// Until the palette is complete.
    frame: Duration,
    /// The library's own work on the host.
    host: Duration,
    upload_bytes: u64,
    buffer_bytes: u64,
    /// Sample and hierarchy, by the GPU's own clock, if it has one.
    passes: Option<[Duration; 2]>,
}

/// One point of a sweep: which pass's lanes were set, to what, and the result.
type Trial = (&'static str, u32, Figures);

pub fn run(args: &Args, out: &mut impl Write) -> Result {
    if args.sweep && args.on == On::Cpu {
        clap::Error::raw(ErrorKind::ArgumentConflict, "--sweep needs --on gpu\n").exit();
    }
    let (mut crowd, joints) = crowd(args)?;
    let mut sweep = Vec::new();
    let (adapter, figures) = match args.on {
        On::Cpu => on_cpu(args, &mut crowd)?,
        On::Gpu => {
            let bench = Bench::open()?;
            let mut time = |options| bench.time(&mut crowd, &options, args.frames);
            let figures = time(GpuOptions::default())?;
            let powers = (0..=6).map(|power| 1 << power).filter(|_| args.sweep);
            let fewer = powers.clone().filter(|&lanes| lanes < joints);
            for lanes in fewer.chain(args.sweep.then_some(joints)) {
                sweep.push((
                    "sample",
                    lanes,
                    time(GpuOptions::default().with_sample_lanes(lanes))?,
                ));
            }
            for lanes in powers {
                sweep.push((
                    "hierarchy",
                    lanes,
                    time(GpuOptions::default().with_hierarchy_lanes(lanes))?,
                ));
            }
            (bench.name, figures)
        }
    };

    if args.json {
        let head = json!({"adapter": adapter, "instances": args.instances, "joints": joints});
        let mut result = figures.added_to(head);
        if args.sweep {
            let trial = |(pass, lanes, figures): &Trial| {
                figures.added_to(json!({"pass": pass, "lanes": lanes}))
            };
            result["sweep"] = sweep.iter().map(trial).collect();
        }
        return write_json(&result, out);
    }
    writeln!(
        out,
        "{adapter}\n{} characters of {joints} joints, medians of {} frames\n",
        args.instances, args.frames
    )?;
    writeln!(out, "  frame      {:10.3} ms", milliseconds(figures.frame))?;
    for (pass, time) in
        ["sample", "hierarchy"].into_iter().zip(figures.passes.into_iter().flatten())
    {
        writeln!(out, "  {pass:10} {:10.3} ms", milliseconds(time))?;
    }
    if args.on == On::Gpu {
        writeln!(out, "  host       {:10.1} us", milliseconds(figures.host) * 1e3)?;
        writeln!(out, "  upload     {:10} bytes", figures.upload_bytes)?;
        writeln!(out, "  memory     {:10} bytes", figures.buffer_bytes)?;
    }
    if args.sweep {
        writeln!(out, "\n  pass       lanes   frame ms    pass ms")?;
    }
    for (pass, lanes, figures) in &sweep {
        let own = figures.passes.map(|passes| passes[usize::from(*pass == "hierarchy")]);
        let own = own.map_or("-".to_owned(), |time| format!("{:.3}", milliseconds(time)));
        writeln!(out, "  {pass:10} {lanes:5} {:10.3} {own:>10}", milliseconds(figures.frame))?;
    }
    Ok(())
}

/// The workload, and the joints in each character.
fn crowd(args: &Args) -> Result<(Crowd, u32)> {
    let mut model = args.source.open(Textures::Skip)?.model;
    model.clips.truncate(1);
    let rig = args.source.bake(&model, &BakeOptions::default())?;
    values::check_crowd_fits(&rig, args.instances)?;

    let mut crowd = Crowd::new();
    let id = crowd.add_rig(&rig);
    let clip = crowd.clips(id)?.first().copied();
    if clip.is_none() {
        report("warning", "the model has no clip, so this times its rest pose");
    }
    for index in 0..args.instances {
        let character = crowd.spawn(id, Transform::IDENTITY)?;
        if let Some(clip) = clip {
            crowd.play(character, Play::new(clip).at_phase(phase(index)))?;
        }
    }
    Ok((crowd, rig.joints().len() as u32))
}

fn on_cpu(args: &Args, crowd: &mut Crowd) -> Result<(String, Figures)> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(args.threads.unwrap_or(0)).build()?;
    let mut poser = CpuPoser::new();
    let frames = counting("timing", WARM_UP + args.frames).map(|_| {
        let start = Instant::now();
        crowd.advance(STEP);
        pool.install(|| poser.pose(crowd));
        start.elapsed()
    });
    let frame = median(frames.collect::<Vec<_>>().split_off(WARM_UP));
    let name =
        format!("CPU ({}, threads: {})", poser.instruction_set(), pool.current_num_threads());
    Ok((name, Figures { frame, host: frame, upload_bytes: 0, buffer_bytes: 0, passes: None }))
}

impl Figures {
    fn added_to(&self, mut object: Value) -> Value {
        object["frame_ms"] = milliseconds(self.frame).into();
        object["host_us"] = (milliseconds(self.host) * 1e3).into();
        object["upload_bytes"] = self.upload_bytes.into();
        object["buffer_bytes"] = self.buffer_bytes.into();
        if let Some([sample, hierarchy]) = self.passes {
            object["sample_ms"] = milliseconds(sample).into();
            object["hierarchy_ms"] = milliseconds(hierarchy).into();
        }
        object
    }
}

fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}

fn median<T: Copy + Ord + Default>(values: impl IntoIterator<Item = T>) -> T {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_unstable();
    values.get(values.len() / 2).copied().unwrap_or_default()
}
