//! The `throng` command. Each subcommand is a module with its arguments and a `run`.

mod bench;
mod convert;
mod info;
mod names;
mod obj;
mod pose;
mod render;
mod source;
mod stage;
mod terminal;
mod values;
mod view;

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

/// Whatever goes wrong is shown as its message, which names the cause and the remedy.
type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const EXAMPLES: &str = "\
Examples:
  throng render --out crowd.png                 a crowd of the built-in character
  throng view Fox.glb                           look at a file in a window
  throng info hero.fbx --anim run.fbx           joints, clips and what baking made of them
  throng pose Fox.glb --clip Run --time 0.3 --json
  throng convert tiny.x tiny.glb
  throng bench soldier.m3d --instances 100000

Formats: glTF, GLB, FBX, m3d, DirectX .x, CMO, SDKMESH and MD2.
Exit codes: 0 done, 1 bad input or device, 2 bad usage.";

/// Inspect, pose, draw, convert and time animated models.
#[derive(Parser)]
#[command(name = "throng", version, after_help = EXAMPLES)]
enum Command {
    Info(info::Args),
    Pose(pose::Args),
    Render(render::Args),
    View(view::Args),
    Convert(convert::Args),
    Bench(bench::Args),
}

fn main() -> ExitCode {
    let out = &mut io::BufWriter::new(io::stdout().lock());
    let result = match Command::parse() {
        Command::Info(args) => info::run(&args, out),
        Command::Pose(args) => pose::run(&args, out),
        Command::Render(args) => render::run(&args, out),
        Command::View(args) => view::run(args),
        Command::Convert(args) => convert::run(&args, out),
        Command::Bench(args) => bench::run(&args, out),
    };
    match result.and_then(|()| Ok(out.flush()?)) {
        Err(error) if !is_closed_pipe(&*error) => {
            terminal::report("error", error);
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// Whoever was reading has had enough, as `head` does.
fn is_closed_pipe(error: &(dyn Error + 'static)) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
