//! Reads the output of `scripts/reference.py` and prints each function's worst error, as in `docs/accuracy.md`.

#[path = "../tests/elementary/table.rs"]
mod table;

use gale_math::Cpu;
use table::{Measurement, measure};

fn main() -> std::io::Result<()> {
    let cpu = Cpu::best();
    let mut worst: Vec<Measurement> = Vec::new();
    for line in std::io::stdin().lines() {
        let case = measure(cpu, &line?);
        match worst.iter_mut().find(|known| known.name == case.name) {
            Some(known) if case.error > known.error => *known = case,
            Some(_) => {}
            None => worst.push(case),
        }
    }
    println!("| Function | Worst error (ULP) | At |\n|---|---|---|");
    for Measurement { name, arguments, error } in worst {
        let arguments: Vec<String> = arguments.iter().map(|argument| format!("{argument:?}")).collect();
        println!("| `{name}` | {error:.2} | {} |", arguments.join(", "));
    }
    Ok(())
}
