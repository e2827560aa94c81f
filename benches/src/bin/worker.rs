//! Runs the Rust entrants for `peers/compare.py`, which interleaves them with those in other languages.
//!
//! Each line of input is `ENTRANT WORKLOAD STEPS`. The answer is the seconds taken, then every 9973rd value, or an empty
//! line if the entrant cannot state the workload.

use std::hint::black_box;
use std::io::{self, Write};
use std::time::Instant;

use gale_benches::evaluators::{self, Filler};
use gale_benches::{by_hand, workloads};

/// Sets up an entrant, which is not timed.
fn entrant(entrant: &str, name: &str) -> Option<Filler> {
    match entrant {
        "gale" => {
            let source = workloads().find(|workload| workload.name == name)?.source;
            let runner = gale::compile(source).expect("a workload compiles").runner().threads(1);
            Some(Box::new(move |out| runner.fill(0, out).expect("a workload runs")))
        }
        "Rust" => Some(Box::new(by_hand::find(name)?)),
        "exmex" => evaluators::exmex(name),
        "fasteval" => evaluators::fasteval(name),
        // This prints the values that the entrant before it left in the buffer.
        "zmij" => Some(Box::new(|values| print_with_zmij(values))),
        _ => None,
    }
}

fn print_with_zmij(values: &[f64]) {
    let (mut buffer, mut text) = (zmij::Buffer::new(), Vec::new());
    for block in values.chunks(1 << 14) {
        text.clear();
        for &value in block {
            text.extend_from_slice(buffer.format(value).as_bytes());
            text.push(b'\n');
        }
        black_box(&text);
    }
}

fn main() -> io::Result<()> {
    let mut values = Vec::new();
    for line in io::stdin().lines() {
        let line = line?;
        let [who, name, steps] = line.split(' ').collect::<Vec<_>>()[..] else { panic!("not a request: {line}") };
        values.resize(steps.parse().expect("a count of steps"), 1.0);
        let mut answer = Vec::new();
        if let Some(fill) = entrant(who, name) {
            let start = Instant::now();
            fill(&mut values);
            answer.push(start.elapsed().as_secs_f64());
            answer.extend(values.iter().step_by(9973));
        }
        writeln!(io::stdout(), "{}", answer.iter().map(f64::to_string).collect::<Vec<_>>().join(" "))?;
    }
    Ok(())
}
