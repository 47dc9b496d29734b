//! The CPU path beside the textbook loop. `THRONG_BENCH_MODEL` names a model to use.
#![allow(missing_docs, reason = "criterion's macros write public functions")]

mod support;

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use rayon::ThreadPoolBuilder;
use support::textbook::Textbook;
use support::{CHARACTERS, FRAME, Scene};
use throng_rig::{BakeOptions, CpuPoser, JointId};

fn cpu(criterion: &mut Criterion) {
    let model = support::model();
    let rig = model.bake(&BakeOptions::default()).unwrap();
    let mut group = criterion.benchmark_group("cpu");
    group.sample_size(20).throughput(Throughput::Elements(CHARACTERS as u64));

    let mut textbook = Textbook::new(&model, CHARACTERS);
    group.bench_function("textbook loop", |b| b.iter(|| black_box(&mut textbook).frame(FRAME)));

    for scene in Scene::ALL {
        let mut crowd = support::crowd_of(&model, &rig, scene, CHARACTERS).unwrap();
        let mut poser = CpuPoser::new();
        // Rayon takes 0 to mean a thread for each core.
        for (threads, name) in [(1, "one thread"), (0, "all threads")] {
            let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            group.bench_function(format!("{}, {name}", scene.name()), |b| {
                b.iter(|| {
                    crowd.advance(FRAME);
                    pool.install(|| black_box(&mut poser).pose(&crowd));
                });
            });
        }
    }

    let crowd = support::crowd_of(&model, &rig, Scene::OneClip, CHARACTERS).unwrap();
    group.bench_function("one joint of each, by query", |b| {
        b.iter(|| {
            for (index, character) in crowd.characters().enumerate() {
                let joint = JointId::new(index % model.joints.len());
                black_box(crowd.joint_to_world(character, joint).unwrap());
            }
        });
    });
}

criterion_group!(benches, cpu);
criterion_main!(benches);
