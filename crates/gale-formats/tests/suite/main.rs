//! Writes series in every format, and reads them back with readers that share no code with the encoders.

#[cfg(feature = "arrow")]
mod columnar;
mod image;
mod kinds;
mod limits;
mod lines;
mod packed;
mod times;

use gale::{Program, Value};
use gale_formats::{Dtype, Error, Format, Settings, encoder};

/// Doubles of every size, with both zeros, both infinities and NaNs of either sign.
const REALS: &str = "if $t%50=1: sqrt(-$t) elif $t%50=2: -sqrt(-$t) elif $t%50=3: inf elif $t%50=4: -inf \
                     elif $t%50=5: -0.5 * 0 elif $t%50=6: 0 else: normR(0, 1) * 10^($t%61 - 30)";

/// A channel of each kind.
fn mixed() -> String {
    format!("out x = {REALS}\nout on = $t%3=0\nout word = if $t%2=0: \"a, \\\"b\\\"\\n\" else: \"\"")
}

fn settings(format: Format, steps: u64) -> Settings {
    Settings { format, window: 0..steps, threads: 1, ..Settings::default() }
}

fn typed(format: Format, steps: u64, dtype: Dtype) -> Settings {
    Settings { dtype: Some(dtype), ..settings(format, steps) }
}

fn compile(source: &str) -> Program {
    gale::compile(source).unwrap_or_else(|error| panic!("{source}: {error}"))
}

/// What was written, even if it ended in an error.
fn attempt(program: &Program, settings: &Settings, block_steps: usize) -> (Vec<u8>, Result<(), Error>) {
    let mut out = Vec::new();
    let outcome = encoder(settings, program.channels()).and_then(|mut encoder| {
        let mut stream = program.runner().stream(settings.window.clone()).unwrap().block_steps(block_steps);
        while let Some(block) = stream.next_block().unwrap() {
            encoder.write(&block, &mut out)?;
        }
        encoder.finish(&mut out)
    });
    (out, outcome)
}

/// The file, from blocks of an awkward length. Where blocks leave no trace in a format, other lengths must agree.
fn write(source: &str, settings: &Settings) -> Vec<u8> {
    let program = compile(source);
    let in_blocks = |steps| {
        let (bytes, outcome) = attempt(&program, settings, steps);
        outcome.unwrap();
        bytes
    };
    let bytes = in_blocks(97);
    if !matches!(settings.format, Format::Table | Format::Arrow | Format::Parquet) {
        assert!(bytes == in_blocks(1) && bytes == in_blocks(1 << 20), "blocks changed {source}");
    }
    bytes
}

fn print(source: &str, settings: &Settings) -> String {
    String::from_utf8(write(source, settings)).unwrap()
}

/// What an endless run has written after its first block.
fn first_block(source: &str, settings: &Settings, steps: usize) -> Vec<u8> {
    let (program, mut out) = (compile(source), Vec::new());
    let mut stream = program.runner().stream(settings.window.clone()).unwrap().block_steps(steps);
    encoder(settings, program.channels()).unwrap().write(&stream.next_block().unwrap().unwrap(), &mut out).unwrap();
    out
}

/// What was written, and the error's message and help.
fn failure(source: &str, settings: &Settings) -> (Vec<u8>, String) {
    match attempt(&compile(source), settings, 1 << 20) {
        (bytes, Err(Error::Unsuited { message, help })) => (bytes, format!("{message}; {help}")),
        (_, other) => panic!("{source} gave {other:?}"),
    }
}

/// The message of an error that comes before any block.
fn refusal(source: &str, settings: &Settings) -> String {
    encoder(settings, compile(source).channels()).err().expect("a refusal").to_string()
}

fn generated(source: &str, steps: u64) -> Vec<Vec<Value>> {
    let (mut stream, mut rows) = (compile(source).runner().stream(0..steps).unwrap(), Vec::new());
    while let Some(block) = stream.next_block().unwrap() {
        let values = |row| (0..block.channels().len()).map(|channel| block.value(channel, row)).collect();
        rows.extend((0..block.rows()).map(values));
    }
    rows
}

/// Unlike `==`, debugging text tells the zeros apart and takes NaN for NaN.
fn assert_same(read: &[Vec<Value>], source: &str, steps: u64) {
    let generated = generated(source, steps);
    assert_eq!(read.len(), generated.len());
    for (step, (read, generated)) in read.iter().zip(&generated).enumerate() {
        assert_eq!(format!("{read:?}"), format!("{generated:?}"), "step {step}");
    }
}
