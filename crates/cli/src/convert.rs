//! `throng convert`.

use std::io::Write;
use std::path::PathBuf;

use throng_import::{Textures, printable};

use crate::Result;
use crate::source::{Reading, Source};
use crate::terminal::{busy, warn_all};

/// Write a model as .glb or .m3d
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  throng convert tiny.x tiny.m3d\n  throng convert hero.fbx hero.glb --anim walk.fbx --anim run.fbx"
)]
pub struct Args {
    /// A model in any format that throng reads
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Its extension chooses the format. A file that is there stays whole unless all goes well
    #[arg(value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args, out: &mut impl Write) -> Result {
    let source = Source { file: Some(args.input.clone()), reading: args.reading.clone() };
    let model = source.open(Textures::Decode)?.model;
    warn_all(busy("writing", || throng_import::save(&model, &args.output))?);
    Ok(writeln!(out, "wrote {}", printable(&args.output.to_string_lossy()))?)
}
