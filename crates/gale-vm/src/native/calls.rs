//! What native code calls for anything that is more than a few instructions. These are the interpreter's own kernels,
//! so the bits cannot differ.

use std::cell::RefCell;

use gale_graph::history::History;
use gale_graph::meter::REPORT_SIZE;
use gale_math::random::{Sampler, Stream};
use gale_math::{Binary, Unary};

use crate::bytecode::operation::{Context, Operation};

/// The first argument of every call.
pub(super) struct Host<'a> {
    pub context: Context<'a>,
    /// What the code refers to by number.
    pub operations: &'a [Operation],
    pub streams: &'a [Stream],
    /// The inputs of the next cue, which can have any number of them.
    pub handed: RefCell<Vec<f64>>,
}

/// The operations that loops may do before they must report to the meter.
pub(super) const FULL_TANK: i64 = REPORT_SIZE as i64;

pub(super) extern "C" fn function(host: &Host, kernel: &Unary, x: f64) -> f64 {
    (kernel.one)(host.context.cpu, x)
}

pub(super) extern "C" fn function2(host: &Host, kernel: &Binary, x: f64, y: f64) -> f64 {
    (kernel.one)(host.context.cpu, x, y)
}

pub(super) extern "C" fn draw(
    host: &Host,
    sampler: &Sampler,
    stream: usize,
    step: f64,
    round: f64,
    a: f64,
    b: f64,
) -> f64 {
    (sampler.one)(host.context.cpu, host.streams[stream], [step, round, a, b])
}

pub(super) extern "C" fn compute(host: &Host, operation: usize, a: f64, b: f64, c: f64) -> f64 {
    host.operations[operation].one(host.context, [a, b, c, 0.0])
}

pub(super) extern "C" fn hand(host: &Host, input: f64) -> f64 {
    *host.handed.borrow_mut().push_mut(input)
}

pub(super) extern "C" fn cue(host: &Host, cue: u64) -> f64 {
    let mut inputs = host.handed.borrow_mut();
    let value = host.context.cues.read(cue as u32, &inputs).value;
    inputs.clear();
    value
}

pub(super) extern "C" fn past(_: &Host, history: &History, point: u64) -> f64 {
    history.get(point)
}

/// Reports the work that has used up the fuel, and gives more, or none if the run must stop.
pub(super) extern "C" fn refuel(host: &Host, fuel: i64) -> i64 {
    if host.context.meter.spend((FULL_TANK - fuel) as u64) { FULL_TANK } else { 0 }
}
