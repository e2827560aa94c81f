//! Reads files as people save them, and as no one should.

#![allow(clippy::disallowed_methods, reason = "the system's functions are the reference")]

mod damage;
mod dialects;
mod instruments;
mod jsonl;
mod saved;
#[cfg(feature = "arrow")]
mod tables;

use gale_read::Reading;

/// Each row of a program over a file, after the start if there is one, and then any warning. Or else the error.
fn shown_with(program: &str, file: &[u8], reading: &Reading) -> Result<String, String> {
    let data = gale_read::read("a.csv", file, reading)
        .map_err(|error| format!("{error}; {}", error.help().unwrap_or_default()))?;
    let told = |first: &gale::Diagnostic| format!("{}; {}", first.message(), first.help().unwrap_or_default());
    let checked = gale::check(program, &gale::Options::new().reader(move |_, _| Ok(data.clone())));
    let program = checked.map_err(|error| told(&error.diagnostics()[0]))?.compile();
    let row =
        |step| program.runner().values_at(step).unwrap().iter().map(ToString::to_string).collect::<Vec<_>>().join("|");
    let rows = (0..program.runner().end().unwrap().unwrap()).map(row);
    let parts = program
        .start()
        .map(ToString::to_string)
        .into_iter()
        .chain(rows)
        .chain(program.warnings().iter().take(1).map(told));
    Ok(parts.collect::<Vec<_>>().join(" "))
}

fn shown(program: &str, file: impl AsRef<[u8]>) -> Result<String, String> {
    shown_with(program, file.as_ref(), &Reading::default())
}
