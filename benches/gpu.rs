//! The compute passes beside the textbook way, waiting for the GPU to finish each frame.
//! `THRONG_BENCH_MODEL` names a model to use.
#![allow(missing_docs, reason = "criterion's macros write public functions")]

mod device;
mod support;

use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use device::straightforward::Straightforward;
use device::{Running, finish};
use support::textbook::Textbook;
use support::{CHARACTERS, FRAME, Scene};
use throng::{Pass, wgpu};
use throng_render::Gpu;

fn gpu(criterion: &mut Criterion) {
    let (model, gpu) = (support::model(), Gpu::open().unwrap_or_else(|error| panic!("{error}")));
    println!("adapter: {}", gpu.name());
    for count in [1_000, 10_000, 100_000] {
        let mut group = criterion.benchmark_group(format!("gpu/{count}"));
        group
            .sample_size(10)
            .sampling_mode(SamplingMode::Flat)
            .warm_up_time(Duration::from_secs(1));
        group.throughput(Throughput::Elements(count as u64));

        let mut running = Running::new(&gpu, support::crowd(&model, Scene::OneClip, count));
        for (name, pass) in [("sample pass", Pass::Sample), ("hierarchy pass", Pass::Hierarchy)] {
            group.bench_function(name, |b| {
                b.iter_custom(|n| (0..n).map(|_| running.pass(pass)).sum())
            });
        }
        group.bench_function("both passes", |b| b.iter(|| running.frame()));
        group.bench_function("host", |b| b.iter_custom(|n| host_time(&mut running, n)));

        for scene in [Scene::Fade, Scene::LayersWithIk].into_iter().filter(|_| count == CHARACTERS)
        {
            let mut running = Running::new(&gpu, support::crowd(&model, scene, count));
            group.bench_function(scene.name(), |b| b.iter(|| running.frame()));
        }
        if let Some(mut kernels) = Straightforward::new(&gpu, &model, count) {
            group.bench_function("straightforward kernels", |b| b.iter(|| kernels.frame(FRAME)));
        }
        let mut textbook = Textbook::new(&model, count);
        let buffers = palette_buffers(&gpu, size_of_val(textbook.palettes()));
        group.bench_function("textbook loop and upload", |b| {
            b.iter(|| {
                textbook.frame(FRAME);
                let parts = bytemuck::cast_slice::<_, u8>(textbook.palettes()).chunks(BUFFER_BYTES);
                buffers
                    .iter()
                    .zip(parts)
                    .for_each(|(to, part)| gpu.queue().write_buffer(to, 0, part));
                finish(&gpu, gpu.device().create_command_encoder(&Default::default()));
            });
        });
    }
}

/// The host's share of `frames` frames. Criterion asks for as many as fill seconds of that share,
/// and each comes with a whole frame to wait for, so this stops early and scales up.
fn host_time(running: &mut Running, frames: u64) -> Duration {
    let start = Instant::now();
    let (mut total, mut done) = (Duration::ZERO, 0);
    while done < frames && (done < 3 || start.elapsed() < Duration::from_millis(200)) {
        total += running.frame();
        done += 1;
    }
    total.mul_f64(frames as f64 / done as f64)
}

/// What one binding holds.
const BUFFER_BYTES: usize = 128 << 20;

fn palette_buffers(gpu: &Gpu, bytes: usize) -> Vec<wgpu::Buffer> {
    let buffer = |start| {
        gpu.device().create_buffer(&wgpu::BufferDescriptor {
            label: Some("textbook palettes"),
            size: usize::min(bytes - start, BUFFER_BYTES) as u64,
            usage: wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        })
    };
    (0..bytes).step_by(BUFFER_BYTES).map(buffer).collect()
}

criterion_group!(benches, gpu);
criterion_main!(benches);
