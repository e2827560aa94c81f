//! Turns steps into the bytes that a device is sent, and sees whether a serial line can carry them.

use std::io;

use gale::{Block, Program};
use gale_formats::{Changes, Encoder, Output, OutputFormat};

use crate::arguments::{LineEnd, Rig};
use crate::failure::Failure;

/// A start bit, eight bits and a stop bit.
const BITS_A_BYTE: f64 = 10.0;
/// A line must carry the bytes of each stretch of about this many seconds within it.
const STRETCH: f64 = 0.1;

pub(super) struct Wire {
    encoder: Box<dyn Encoder>,
    rehearsal: Box<dyn Encoder>,
    changes: Option<Changes>,
    format: OutputFormat,
    line_end: LineEnd,
}

impl Wire {
    pub(super) fn new(output: &Output, program: &Program, rig: &Rig) -> Result<Wire, Failure> {
        Ok(Wire {
            encoder: output.encoder(program.channels())?,
            rehearsal: output.rehearsal(program.channels())?,
            changes: rig.on_change.then(|| output.changes(program.channels())).transpose()?,
            format: output.format(),
            line_end: rig.eol.unwrap_or(LineEnd::Lf),
        })
    }

    /// Fails if a value does not fit its type.
    pub(super) fn check(&mut self, block: &Block) -> Result<(), gale_formats::Error> {
        self.rehearsal.write(block, &mut io::sink())
    }

    /// The bytes of the next steps, which may be none.
    pub(super) fn next(&mut self, block: &Block) -> Result<Vec<u8>, Failure> {
        let Some(rows) = self.changes.as_mut().map(|changes| changes.of(block)) else { return self.all(block) };
        let each = rows.into_iter().map(|row| self.all(&block.part(row..row + 1)));
        Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// The bytes of steps, whether or not they are changes.
    pub(super) fn all(&mut self, block: &Block) -> Result<Vec<u8>, Failure> {
        let mut bytes = Vec::new();
        self.encoder.write(block, &mut bytes)?;
        if self.format.is_binary() {
            return Ok(bytes);
        }
        let mut lines = Vec::with_capacity(bytes.len());
        let is_empty = |line: &&[u8]| self.format == OutputFormat::Text && line.iter().all(|&byte| byte == b'\t');
        for line in bytes.split_inclusive(|&byte| byte == b'\n').map(|line| &line[..line.len() - 1]) {
            if !is_empty(&line) {
                lines.extend_from_slice(line);
                lines.extend_from_slice(self.line_end.bytes());
            }
        }
        Ok(lines)
    }
}

/// Counts the bytes of each stretch of steps against a baud rate.
pub(super) struct Meter {
    baud: u32,
    step_seconds: f64,
    /// The steps of a stretch.
    pub stretch: u64,
    steps: u64,
    bytes: usize,
}

impl Meter {
    /// `steps` is the length of the run, which may be less than a stretch.
    pub(super) fn new(baud: u32, program: &Program, steps: u64) -> Meter {
        let (nanoseconds, parts) = program.timebase().step_nanoseconds();
        let step_seconds = nanoseconds as f64 / parts as f64 / 1e9;
        let stretch = ((STRETCH / step_seconds).round() as u64).min(steps).clamp(1, 1 << 16);
        Meter { baud, step_seconds, stretch, steps: 0, bytes: 0 }
    }

    /// Takes the bytes of a block. If they are too many, it gives a message and its help.
    pub(super) fn count(&mut self, block: &Block, bytes: usize) -> Option<[String; 2]> {
        (self.steps, self.bytes) = (self.steps + block.rows() as u64, self.bytes + bytes);
        let seconds = self.steps.max(self.stretch) as f64 * self.step_seconds;
        let (needed, baud) = ((self.bytes as f64 * BITS_A_BYTE / seconds).round(), self.baud);
        let first = block.steps().end - self.steps;
        if self.steps >= self.stretch {
            (self.steps, self.bytes) = (0, 0);
        }
        (needed > baud.into()).then(|| {
            [
                format!("from step {first}, this needs {needed} baud, and the line has {baud}"),
                "raise `--baud`, or send less: `--on-change`, `-f raw --dtype u8`, `--round` or a lower `--rate`"
                    .into(),
            ]
        })
    }
}
