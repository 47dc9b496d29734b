//! Loading and baking, and how their time and memory grow with the file.
//!
//! Each case is a generated file, and the same with ten times the vertices, joints, keys or clips.
//! `THRONG_BENCH_MODEL=path` adds a file of your own.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use peak_alloc::PeakAlloc;
use throng::glam::{Quat, Vec2, Vec3};
use throng::model::{Clip, Influence, Joint, JointTracks, Mesh, Skin, SkinWeights, Track};
use throng::{BakeOptions, JointId, Model, Rig, Transform};
use throng_import::{LoadOptions, NoSideFiles, load, load_bytes, save_bytes};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// How many times the time and memory a file ten times the size may take.
const TARGET: f64 = 12.0;
const ROUNDS: usize = 11;
/// Vertices around the tube that is skinned.
const RING: usize = 16;

#[derive(Clone, Copy)]
struct Size {
    rings: usize,
    joints: usize,
    keys: usize,
    clips: usize,
}

/// In each case, the part that grows is most of the file from the start.
fn cases(times: usize) -> [(&'static str, Size); 4] {
    let small = Size { rings: 8, joints: 16, keys: 20, clips: 1 };
    [
        ("vertices", Size { rings: 400 * times, ..small }),
        ("joints", Size { joints: 100 * times, rings: 100 * times, ..small }),
        ("keys", Size { keys: 300 * times, ..small }),
        ("clips", Size { clips: 15 * times, ..small }),
    ]
}

/// A tube skinned to a binary tree of joints that all sway.
fn model(size: Size) -> Model {
    let mut model = Model::new();
    for joint in 0..size.joints {
        let parent = joint.checked_sub(1).map(|below| JointId::new(below / 2));
        model.add_joint(Joint::new("", parent, Transform::from_translation(0.1 * Vec3::Y)));
    }
    let skin = model.add_skin(Skin::at_rest((0..size.joints).map(JointId::new).collect()));

    let mut mesh = Mesh::default();
    let mut influences = Vec::new();
    for (ring, side) in (0..size.rings).flat_map(|ring| (0..RING).map(move |side| (ring, side))) {
        let uv = Vec2::new(side as f32 / RING as f32, ring as f32 / size.rings as f32);
        let normal = Quat::from_rotation_y(uv.x * std::f32::consts::TAU) * Vec3::Z;
        mesh.positions.push(0.1 * normal + uv.y * Vec3::Y);
        mesh.normals.push(normal);
        mesh.uvs.push(uv);
        let joint = (ring * size.joints / size.rings) as u32;
        influences.extend([joint, joint / 2].map(|index| Influence { index, weight: 0.5 }));
        if ring > 0 {
            let [a, b] = [side, (side + 1) % RING].map(|side| (ring * RING + side) as u32);
            mesh.indices.extend([a, a - RING as u32, b - RING as u32, a, b - RING as u32, b]);
        }
    }
    mesh.skinning = Some(SkinWeights::new(skin, 2, influences));
    model.add_mesh(mesh);

    for number in 0..size.clips {
        let mut clip = Clip::new(format!("sway{number}"), (size.keys - 1) as f32 / 30.0);
        for joint in 0..size.joints {
            let sway = |time: f32| 0.3 * (4.0 * time + (joint + number) as f32).sin();
            let times = (0..size.keys).map(|key| key as f32 / 30.0);
            let keys = Track::linear(times.map(|time| (time, Quat::from_rotation_z(sway(time)))));
            clip.joints.push(JointTracks::new(JointId::new(joint)).with_rotation(keys));
        }
        model.clips.push(clip);
    }
    model
}

fn open(name: &str, file: &[u8]) -> Rig {
    let loaded = load_bytes(file, name, &mut NoSideFiles, &LoadOptions::default()).unwrap();
    loaded.model.bake(&BakeOptions::default()).unwrap()
}

/// Runs `work` once. Returns its seconds, and the most bytes that it had on the heap.
fn cost(work: impl FnOnce() -> Rig) -> [f64; 2] {
    HEAP.reset_peak_usage();
    let (before, start) = (HEAP.current_usage(), Instant::now());
    let _rig = black_box(work());
    [start.elapsed().as_secs_f64(), (HEAP.peak_usage() - before) as f64]
}

/// Has criterion time `work`. Returns whether the command line let it.
fn bench(criterion: &mut Criterion, id: BenchmarkId, bytes: u64, work: impl Fn() -> Rig) -> bool {
    let mut has_run = false;
    let mut group = criterion.benchmark_group("load");
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Bytes(bytes));
    group.bench_function(id, |bencher| {
        has_run = true;
        bencher.iter(&work);
    });
    has_run
}

/// How many times the time and the memory the large file takes. Each round opens the small file
/// ten times and then the large one, so that both meet the machine at the same speed.
fn growth(name: &str, [small, large]: &[Vec<u8>; 2]) -> [f64; 2] {
    let mut rounds = [(); ROUNDS].map(|()| {
        let small = [(); 10].map(|()| cost(|| open(name, small)));
        let large = cost(|| open(name, large));
        [0, 1].map(|figure| 10.0 * large[figure] / small.iter().map(|run| run[figure]).sum::<f64>())
    });
    rounds.sort_by(|a, b| a[0].total_cmp(&b[0]));
    rounds[ROUNDS / 2]
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    let mut report = Vec::new();

    for format in ["glb", "m3d"] {
        for ((part, small), (_, large)) in cases(1).into_iter().zip(cases(10)) {
            let name = format!("{part}.{format}");
            let files = [small, large].map(|size| save_bytes(&model(size), &name).unwrap().bytes);
            let ran = [("1x", &files[0]), ("10x", &files[1])].map(|(times, file)| {
                let id = BenchmarkId::new(&name, times);
                bench(&mut criterion, id, file.len() as u64, || open(&name, file))
            });
            if ran != [true; 2] {
                continue;
            }
            let file = files[1].len() as f64 / files[0].len() as f64;
            let [time, memory] = growth(&name, &files);
            let verdict = if time.max(memory) <= TARGET { "within" } else { "OVER" };
            report.push(format!(
                "{name:<13} file x{file:<5.1} time x{time:<5.1} memory x{memory:<5.1} {verdict} {TARGET}"
            ));
        }
    }

    if let Ok(path) = std::env::var("THRONG_BENCH_MODEL") {
        let length = std::fs::metadata(&path).expect("THRONG_BENCH_MODEL names a file").len();
        let work = || {
            let loaded = load(&path, &LoadOptions::default()).unwrap();
            loaded.model.bake(&BakeOptions::default()).unwrap()
        };
        if bench(&mut criterion, BenchmarkId::from_parameter("model"), length, work) {
            report.push(format!("{path}: {:.1} MB at the peak", cost(work)[1] / 1e6));
        }
    }
    criterion.final_summary();
    println!("{}", report.join("\n"));
}
