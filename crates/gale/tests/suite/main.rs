//! Tests of the library through its public interface. One binary links faster than many.

#![allow(clippy::disallowed_methods, reason = "the system's functions are the reference")]

mod calculator;
mod compiler;
mod functions;
mod interface;
mod limits;
mod members;
mod mistakes;
mod native;
mod noise;
mod orders;
mod programs;
mod protocols;
mod responses;
mod saved_files;
mod slips;
mod strategy;
mod time;
mod warnings;

use gale::{Engine, Jit, Program};

const WAYS: [(Engine, Jit); 3] = [(Engine::Vm, Jit::On), (Engine::Vm, Jit::Off), (Engine::Walker, Jit::Off)];

/// The steps of a one-column program, after checking that the walker, the VM and native code give the same bits.
fn values(program: &Program, steps: std::ops::Range<u64>) -> Vec<f64> {
    let [native, vm, walker] = WAYS.map(|(engine, jit)| {
        let mut values = vec![0.0; (steps.end - steps.start) as usize];
        program.runner().engine(engine).jit(jit).fill(steps.start, &mut values).unwrap();
        values
    });
    assert!(same_bits(&vm, &walker) && same_bits(&native, &walker), "the engines differ");
    vm
}

fn series(source: &str, steps: std::ops::Range<u64>) -> Vec<f64> {
    values(&gale::compile(source).unwrap(), steps)
}

/// The first steps of one channel.
fn channel(source: &str, name: &str, steps: usize) -> Vec<f64> {
    let program = gale::compile(source).unwrap();
    let mut columns = vec![vec![0.0; steps]; program.channels().last().unwrap().columns().end];
    program.runner().fill_columns(0, &mut columns.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>()).unwrap();
    columns.swap_remove(program.channels().iter().find(|channel| channel.name() == name).unwrap().columns().start)
}

fn same_bits(a: &[f64], b: &[f64]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan())
}
