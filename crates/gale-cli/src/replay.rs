//! `--replay`: gives a program the `in`s of a log, and sees that it then does what the log says.

use std::ops::Range;
use std::path::Path;

use gale::{Kind, Program, Runner};
use gale_syntax::shorten;

use crate::failure::Failure;
use crate::log::{self, Reader};
use crate::progress::{self, Piece};

/// The program with the log's `in`s. `window` is the steps that are asked for.
pub(crate) fn with_ins(program: &Program, path: &Path, window: &Range<u64>) -> Result<Program, Failure> {
    let (mut log, names) = (Reader::open(path)?, log::names(program));
    if program.channels()[0].is_key() {
        return Err(Failure::error("a log is of one member, and this program has keys").help("leave out the keys"));
    }
    if log.names != names {
        let (logged, own) = (log.names.join(", "), names.join(", "));
        let message = format!("{} has the columns {}, and this program would log {own}", log.name, shorten(&logged));
        return Err(Failure::error(message).help("replay a log with the program that made it"));
    }
    let (mut changes, mut steps) = (vec![Vec::<(u64, f64)>::new(); program.ins().len()], None);
    while let Some(step) = log.next()? {
        steps.get_or_insert(step..step).end = step + 1;
        for ((own, changes), cell) in program.ins().iter().zip(&mut changes).zip(log.row.iter().skip(1)) {
            let value =
                log::number(cell).filter(|&value| own.kind() != Kind::Condition || value == 0.0 || value == 1.0);
            let value = value.ok_or_else(|| log.wrong(&format!("`{}` cannot be `{}`", own.name(), shorten(cell))))?;
            if changes.last().is_none_or(|last| last.1.to_bits() != value.to_bits()) {
                changes.push((step, value));
            }
        }
    }
    let Range { start, end } = steps.unwrap_or_default();
    if window.start < start || window.end > end {
        let message = format!("{} has only the steps from {start} up to {end}", log.name);
        return Err(Failure::error(message).help("leave out `--from` and `--to`, or keep them within those"));
    }
    Ok(program.with_ins(changes)?)
}

/// Fails at the first step of the window at which a channel differs from the log.
pub(crate) fn compare(runner: &Runner, path: &Path, window: &Range<u64>) -> Result<(), Failure> {
    let mut log = Reader::open(path)?;
    let (mut next, mut logged) = (log.next()?, csv::StringRecord::new());
    progress::for_each_piece(runner.stream(window.clone())?, window, true, |piece| {
        let Piece::Values(block) = piece else { return Ok(()) };
        for row in 0..block.rows() {
            let (step, mut is_new) = (block.step(row), log::may_differ(block.channels().iter(), block, row));
            while next.is_some_and(|next| next <= step) {
                std::mem::swap(&mut logged, &mut log.row);
                (next, is_new) = (log.next()?, true);
            }
            if !is_new {
                continue;
            }
            let cells = logged.iter().skip(logged.len().saturating_sub(block.channels().len()));
            for ((channel, own), cell) in block.channels().iter().zip(log::channel_cells(block, row)).zip(cells) {
                let bits = |cell: &str| log::number(cell).filter(|_| channel.kind() != Kind::Text).map(f64::to_bits);
                if own != cell && bits(&own).is_none_or(|own| Some(own) != bits(cell)) {
                    let (name, own, cell) = (channel.name(), shorten(&own), shorten(cell));
                    let message = format!("at step {step}, `{name}` is `{own}`, but {} has `{cell}`", log.name);
                    return Err(Failure::error(message)
                        .help("a replay needs the program, the seed and the options of the run that was logged"));
                }
            }
        }
        Ok(())
    })
}
