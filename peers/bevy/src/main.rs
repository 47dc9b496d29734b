//! Times bevy_animation, the textbook loop and throng's CPU path in turn, on one model.
//!
//!     cargo run --release -- MODEL [CHARACTERS]
//!
//! Every character loops the model's first clip at its own phase. Bevy's figure is one `App::update`
//! with animation and transform propagation on all threads. It leaves out the inverse bind
//! multiply, which Bevy does in its renderer and the other rows include.

mod scene;
#[path = "../../../benches/support/mod.rs"]
mod support;

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use rayon::ThreadPoolBuilder;
use scene::BevyScene;
use support::textbook::Textbook;
use support::{CHARACTERS, FRAME, Scene};
use throng_rig::CpuPoser;

const ROUNDS: usize = 11;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let model = support::load(arguments.next().ok_or("give a model file, and optionally a count")?);
    let count = arguments.next().map_or(Ok(CHARACTERS), |count| count.parse())?;

    let mut textbook = Textbook::new(&model, count);
    let mut bevy = BevyScene::new(&textbook, count)?;
    let mut crowd = support::crowd(&model, Scene::OneClip, count);
    let mut poser = CpuPoser::new();
    let one_thread = ThreadPoolBuilder::new().num_threads(1).build()?;

    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        let mut pose = || {
            crowd.advance(FRAME);
            black_box(&mut poser).pose(&crowd);
        };
        rounds.push([
            milliseconds(|| black_box(&mut textbook).frame(FRAME)),
            milliseconds(|| bevy.frame()),
            milliseconds(|| one_thread.install(&mut pose)),
            milliseconds(&mut pose),
        ]);
    }
    let difference = bevy.difference_from(&textbook);
    if difference > 1e-2 {
        return Err(format!("Bevy's poses differ from the textbook loop's by {difference}").into());
    }

    let [textbook, bevy, one, all] = std::array::from_fn(|row| {
        let mut times: Vec<_> = rounds.iter().map(|round| round[row]).collect();
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    });
    let (joints, threads) = (model.joints.len(), rayon::current_num_threads());
    println!("{count} characters, {joints} joints, {threads} threads, {}", poser.instruction_set());
    println!("{:<28} {:>10} {:>12} {:>12}", "median frame", "ms", "of textbook", "times Bevy");
    for (name, time) in [
        ("textbook loop, one thread", textbook),
        ("bevy_animation, all threads", bevy),
        ("throng, one thread", one),
        ("throng, all threads", all),
    ] {
        println!("{name:<28} {time:>10.2} {:>12.3} {:>12.1}", time / textbook, bevy / time);
    }
    Ok(())
}

/// The time of the second of two frames, so that each row finds the caches as it left them.
fn milliseconds(mut frame: impl FnMut()) -> f64 {
    frame();
    let start = Instant::now();
    frame();
    start.elapsed().as_secs_f64() * 1e3
}
