//! `gale bench`: times each way of running one program, then compares their bits.

use std::ops::Range;
use std::time::{Duration, Instant};

use gale::{Engine, Jit, Runner};
use gale_front::Front;

use crate::failure::Failure;

/// The times are for one step of one of the `members`.
pub(super) fn compare(runner: &Runner, steps: Range<u64>, members: u64) -> Result<String, Failure> {
    Front::Command.needs_steps("a benchmark", &steps)?;
    let [native, vm] = [Jit::On, Jit::Off].map(|jit| runner.clone().engine(Engine::Vm).jit(jit));
    let (walker, count) = (runner.clone().engine(Engine::Walker), steps.end - steps.start);
    let per_step =
        |runner| Ok::<_, Failure>(best_time(runner, &steps)?.as_secs_f64() * 1e9 / count as f64 / members as f64);
    let (compiled, alone, slow) = (per_step(&native)?, per_step(&vm)?, per_step(&walker)?);
    if let Some(step) = first_difference(&walker, [&vm, &native], &steps)? {
        return Err(Failure::error(format!("the engines differ at step {step}"))
            .help("this is a fault in Gale: please report it"));
    }
    Ok(format!(
        "native  {compiled:9.2} ns per step\nvm      {alone:9.2} ns per step\nwalker  {slow:9.2} ns per step\n\
         The VM is {:.1} times as fast as the walker, and {:.1} times with native cycles;\n\
         the bits of all {count} steps agree.\n",
        slow / alone,
        slow / compiled
    ))
}

/// The best of as many runs as fit in a fifth of a second.
fn best_time(runner: &Runner, steps: &Range<u64>) -> Result<Duration, Failure> {
    let (began, mut best) = (Instant::now(), Duration::MAX);
    while began.elapsed() < Duration::from_millis(200) {
        let start = Instant::now();
        let mut stream = runner.stream(steps.clone())?;
        while stream.next_block()?.is_some() {}
        best = best.min(start.elapsed());
    }
    Ok(best)
}

fn first_difference(reference: &Runner, others: [&Runner; 2], steps: &Range<u64>) -> Result<Option<u64>, Failure> {
    let stream = |runner: &Runner| runner.stream(steps.clone()).map(|stream| stream.block_rows(1 << 16));
    let (mut reference, mut others) = (stream(reference)?, [stream(others[0])?, stream(others[1])?]);
    while let Some(a) = reference.next_block()? {
        for other in &mut others {
            let Some(b) = other.next_block()? else { return Ok(Some(a.steps().start)) };
            let differs = |(x, y): (&f64, &f64)| x.to_bits() != y.to_bits() && !(x.is_nan() && y.is_nan());
            let columns = a.channels().iter().flat_map(gale::Channel::columns);
            let rows = columns.filter_map(|column| a.column(column).iter().zip(b.column(column)).position(differs));
            if let Some(row) = rows.min() {
                return Ok(Some(a.step(row)));
            }
        }
    }
    Ok(None)
}
