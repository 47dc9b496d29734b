//! The headline ratios. A shared machine changes speed from minute to minute, so this runs one
//! frame of each contender in turn, round after round, and gives the median of each round's ratio.
//! `THRONG_BENCH_MODEL` names a model to use.

mod device;
mod support;

use std::hint::black_box;
use std::time::{Duration, Instant};

use device::Running;
use device::straightforward::Straightforward;
use support::textbook::Textbook;
use support::{CHARACTERS, FRAME, Scene};
use throng::glam::Vec3;
use throng::{CpuPoser, Crowd, CrowdError, JointId, LookAt, Model, Movement, Parent, Pass, Target};
use throng_render::Gpu;

const ROUNDS: usize = 31;

/// A name, and a frame that returns its own time.
type Contender<'a> = (String, Box<dyn FnMut() -> Duration + 'a>);

fn main() {
    // `cargo bench FILTER` and `cargo test --benches` reach here too.
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let is_wanted =
        |argument: &String| argument == "--bench" || "ratios".contains(argument.as_str());
    if arguments.is_empty() || !arguments.iter().all(is_wanted) {
        return;
    }
    let (model, gpu) = (support::model(), Gpu::open().unwrap_or_else(|error| panic!("{error}")));
    println!("{}; CPU path on {}", gpu.name(), CpuPoser::new().instruction_set());
    println!("\n{CHARACTERS} characters of {} joints", model.joints.len());
    race(contenders(&gpu, &model), ROUNDS);

    let crowd = |count| Running::new(&gpu, support::crowd(&model, Scene::OneClip, count));
    println!("\nHost time in an idle frame");
    let host = |count| -> Contender {
        let mut running = crowd(count);
        (format!("{count} characters"), Box::new(move || running.frame()))
    };
    race([1_000, 100_000].map(host).into(), ROUNDS);

    println!("\nBoth passes, on a large crowd");
    let whole = |count| {
        let mut running = crowd(count);
        let each = running.posing.stats().buffer_bytes / count as u64;
        timed(format!("{count} characters, of {each} bytes each"), move || running.frame())
    };
    race([100_000, 1_000_000].map(whole).into(), 5);
}

fn contenders<'a>(gpu: &Gpu, model: &Model) -> Vec<Contender<'a>> {
    let mut textbook = Textbook::new(model, CHARACTERS);
    let mut all = vec![timed("textbook loop", move || black_box(&mut textbook).frame(FRAME))];
    if let Some(mut kernels) = Straightforward::new(gpu, model, CHARACTERS) {
        all.push(timed("GPU, straightforward kernels", move || kernels.frame(FRAME)));
    }
    let running = |scene| Running::new(gpu, support::crowd(model, scene, CHARACTERS));
    for pass in [Pass::Sample, Pass::Hierarchy] {
        let mut running = running(Scene::OneClip);
        all.push((format!("GPU, one clip, {pass:?} alone"), Box::new(move || running.pass(pass))));
    }
    for scene in Scene::ALL {
        let mut running = running(scene);
        all.push(timed(format!("GPU, {}", scene.name()), move || running.frame()));
    }
    let mut running = Running::new(gpu, beside_a_hero(model).expect("the scene suits the model"));
    all.push(timed("GPU, one clip, beside a hero", move || running.frame()));
    // Rayon takes 0 to mean a thread for each core.
    for (threads, name) in [(1, "one thread"), (0, "all threads")] {
        for scene in Scene::ALL {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let (mut crowd, mut poser) =
                (support::crowd(model, scene, CHARACTERS), CpuPoser::new());
            all.push(timed(format!("CPU, {name}, {}", scene.name()), move || {
                crowd.advance(FRAME);
                pool.install(|| black_box(&mut poser).pose(&crowd));
            }));
        }
    }
    all
}

/// The one-clip crowd, with one character that brings in the stages for the other features.
fn beside_a_hero(model: &Model) -> Result<Crowd, CrowdError> {
    let mut crowd = support::crowd(model, Scene::OneClip, CHARACTERS);
    let [hero, prop] = [0, 1].map(|index| crowd.characters().nth(index).expect("there are more"));
    let (clip, joint) = (crowd.clips(crowd.rig_of(hero)?)?[0], JointId::new(0));
    crowd.play(hero.layer(1), clip)?;
    crowd.set_weight(hero.layer(1), 0.5)?;
    crowd.set_movement(hero, Movement::RootMotion)?;
    crowd.set_control(hero, LookAt::new(joint, Vec3::Z, Target::World(Vec3::ONE)))?;
    crowd.attach(prop, Parent::Joint(hero, joint))?;
    Ok(crowd)
}

fn timed<'a, T>(name: impl Into<String>, mut frame: impl FnMut() -> T + 'a) -> Contender<'a> {
    let frame = move || {
        let start = Instant::now();
        frame();
        start.elapsed()
    };
    (name.into(), Box::new(frame))
}

/// Prints each one's time, and its ratio to the first.
fn race(mut contenders: Vec<Contender>, rounds: usize) {
    let mut round = || contenders.iter_mut().map(|(_, frame)| frame().as_secs_f64()).collect();
    round();
    let rounds: Vec<Vec<f64>> = (0..rounds).map(|_| round()).collect();
    let median = |of: &dyn Fn(&Vec<f64>) -> f64| {
        let mut values: Vec<_> = rounds.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    for (index, (name, _)) in contenders.iter().enumerate() {
        let (time, ratio) =
            (median(&|round| round[index]), median(&|round| round[index] / round[0]));
        println!("  {name:44} {:10.3} ms {ratio:8.3}", time * 1e3);
    }
}
