//! `gale bench`: times both engines on one program, then compares their bits.

use std::ops::Range;
use std::time::{Duration, Instant};

use gale::{Engine, Runner};

use crate::failure::Failure;

pub(super) fn compare(runner: &Runner, steps: Range<u64>) -> Result<String, Failure> {
    if steps.is_empty() || steps.end == gale::STEP_LIMIT {
        return Err(Failure::usage("a benchmark needs some steps, and an end", "give one, as in `--to 1e7`"));
    }
    let [vm, walker] = [Engine::Vm, Engine::Walker].map(|engine| runner.clone().engine(engine));
    let count = steps.end - steps.start;
    let per_step = |runner| Ok::<_, Failure>(best_time(runner, &steps)?.as_secs_f64() * 1e9 / count as f64);
    let (fast, slow) = (per_step(&vm)?, per_step(&walker)?);
    if let Some(step) = first_difference(&vm, &walker, &steps)? {
        return Err(Failure::error(format!("the engines differ at step {step}"))
            .help("this is a fault in Gale: please report it"));
    }
    Ok(format!(
        "vm      {fast:9.2} ns per step\nwalker  {slow:9.2} ns per step\n\
         The VM is {:.1} times as fast, and the bits of all {count} steps agree.\n",
        slow / fast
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

fn first_difference(a: &Runner, b: &Runner, steps: &Range<u64>) -> Result<Option<u64>, Failure> {
    let stream = |runner: &Runner| runner.stream(steps.clone()).map(|stream| stream.block_steps(1 << 16));
    let (mut a, mut b) = (stream(a)?, stream(b)?);
    while let (Some(a), Some(b)) = (a.next_block()?, b.next_block()?) {
        let differs = |(x, y): (&f64, &f64)| x.to_bits() != y.to_bits() && !(x.is_nan() && y.is_nan());
        let columns = a.channels().iter().flat_map(gale::Channel::columns);
        if let Some(row) =
            columns.filter_map(|column| a.column(column).iter().zip(b.column(column)).position(differs)).min()
        {
            return Ok(Some(a.steps().start + row as u64));
        }
    }
    Ok(None)
}
