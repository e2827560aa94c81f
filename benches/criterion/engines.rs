//! The VM with native cycles and alone, the walker, and a hand-written loop on each workload, on one thread; compile time; and the vector kernels.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};
use gale::{Engine, Jit};
use gale_benches::{by_hand, workloads};
use gale_math::{Cpu, Operand, complex, elementary, special};

const STEPS: usize = 10_000_000;

fn engines(criterion: &mut Criterion) {
    let mut values = vec![0.0; STEPS];
    for workload in workloads() {
        let mut group = criterion.benchmark_group(workload.name);
        group.throughput(Throughput::Elements(STEPS as u64)).sampling_mode(SamplingMode::Flat);
        let runner = gale::compile(workload.source).expect("a workload compiles").runner().threads(1);
        for (name, engine, jit) in
            [("native", Engine::Vm, Jit::On), ("vm", Engine::Vm, Jit::Off), ("walker", Engine::Walker, Jit::Off)]
        {
            let runner = runner.clone().engine(engine).jit(jit);
            group.bench_function(name, |bencher| bencher.iter(|| runner.fill(0, black_box(&mut values))));
        }
        if let Some(by_hand) = by_hand::find(workload.name) {
            group.bench_function("by_hand", |bencher| bencher.iter(|| by_hand(black_box(&mut values))));
        }
        group.throughput(Throughput::Elements(1));
        group.bench_function("compile", |bencher| bencher.iter(|| gale::compile(black_box(workload.source))));
    }
}

/// The kernels are vectorised by the compiler, and no test would notice if one no longer were.
fn kernels(criterion: &mut Criterion) {
    let inputs: Vec<f64> = (1..=512).map(|lane| f64::from(lane) * 0.37).collect();
    let (cpu, mut out) = (Cpu::best(), vec![0.0; inputs.len()]);
    let mut group = criterion.benchmark_group("kernel");
    group.throughput(Throughput::Elements(inputs.len() as u64));
    for kernel in
        [&elementary::SIN, &elementary::EXP, &elementary::LN, &elementary::TANH, &elementary::ATAN, &special::ERF]
    {
        group.bench_function(kernel.name, |bencher| bencher.iter(|| (kernel.block)(cpu, black_box(&inputs), &mut out)));
    }
    for kernel in [&elementary::POW, &elementary::FMOD, &complex::EXP.re, &complex::LN.re] {
        let (x, y) = (Operand::Varying(&inputs), Operand::Uniform(1.7));
        group.bench_function(kernel.name, |bencher| bencher.iter(|| (kernel.block)(cpu, black_box(x), y, &mut out)));
    }
}

fn main() {
    let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200));
    let mut criterion = brief.measurement_time(Duration::from_secs(1)).configure_from_args();
    engines(&mut criterion);
    kernels(&mut criterion);
    criterion.final_summary();
}
