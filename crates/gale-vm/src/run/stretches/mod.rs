//! Runs one long recurrence as many stretches side by side, where it forgets its start bit for bit.
//!
//! Each stretch starts a little early, from a guess. It is kept only if its whole state at its start equals the state in
//! which the one before it ended, and is otherwise computed again. So no choice made here can change a value.

mod probe;
mod state;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use gale_graph::Fault;
use gale_graph::engine::{Advance, Setting};
use rayon::prelude::*;

use super::band::{Band, Rows};
use super::buffer::Buffer;
use super::tile::Tile;
use super::{Machine, SHARED_BLOCK};
use crate::compile::{Compiled, LONGEST_LAG};
use crate::strategy::{Strategy, StretchSizes, Way};
use state::Parts;

/// After a search that has failed, the next comes when the run is this many times as far.
const PROBE_SPACING: u64 = 8;
/// Stretches start earlier if more than one in so many has not merged, and are given up at one in so many.
const FEW_FAILURES: usize = 32;
const MANY_FAILURES: usize = 3;
/// The doubles in a line of the cache.
const LINE: u64 = 8;
/// The most values in a block of a stream.
const LARGEST_BLOCK: usize = 1 << 21;

/// An engine that follows a recurrence one step after another.
pub(super) trait Follower: Advance {
    fn machine(&mut self) -> &mut Machine;
}

impl Follower for Machine {
    fn machine(&mut self) -> &mut Machine {
        self
    }
}

impl Follower for super::Pipeline {
    fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }
}

pub(super) struct Stretches<F> {
    follower: F,
    parts: Parts,
    strategy: Arc<Strategy>,
    /// How many steps early a stretch starts, for as long as they merge and that pays.
    warm_up: Option<u64>,
    next_probe: u64,
    memories: Vec<Buffer>,
}

/// How the steps of a round are shared out.
#[derive(Clone, Copy)]
struct Shape {
    bands: usize,
    width: usize,
    length: u64,
    warm_up: u64,
}

/// What a stretch has come to: the states at its start and at its end, unless it has met an error.
type Ends = Option<[Vec<f64>; 2]>;

/// An engine that does what `follower` would, but in stretches if its strategy has those.
pub(super) fn around(mut follower: impl Follower + 'static) -> Box<dyn Advance> {
    let (strategy, compiled) = (follower.machine().strategy.clone(), &follower.machine().compiled);
    let Some(parts) = strategy.has(Way::Stretches).then(|| compiled.state()).flatten() else {
        return Box::new(follower);
    };
    let next_probe = strategy.stretched.start + strategy.sizes.stretches.settling;
    Box::new(Stretches { follower, parts: Parts(parts), strategy, warm_up: None, next_probe, memories: Vec::new() })
}

/// The rows of some steps, in columns that start at the step `origin`.
fn rows<'a>(columns: &'a mut [&mut [f64]], origin: u64, steps: &Range<u64>) -> Vec<&'a mut [f64]> {
    let rows = (steps.start - origin) as usize..(steps.end - origin) as usize;
    columns.iter_mut().map(|column| &mut column[rows.clone()]).collect()
}

impl<F: Follower> Advance for Stretches<F> {
    fn advance(&mut self, steps: Range<u64>, columns: &mut [&mut [f64]]) -> Result<(), Fault> {
        let mut step = steps.start;
        while step < steps.end {
            if self.warm_up.is_none() && step >= self.next_probe {
                let rest = step..self.strategy.stretched.end.max(step);
                self.warm_up = probe::warm_up(self.follower.machine(), &self.parts, rest)?;
                self.next_probe = step.saturating_add(step.max(self.sizes().least_phase).saturating_mul(PROBE_SPACING));
            }
            let shape = self.shape(step, steps.end.min(self.strategy.stretched.end).saturating_sub(step));
            let end = match shape {
                Some(Shape { bands, width, length, .. }) => step + (bands * width) as u64 * length,
                None if self.warm_up.is_none() => steps.end.min(self.next_probe.max(step + 1)),
                // A stretch cannot start before its phase does.
                None if step < self.earliest() => steps.end.min(self.earliest()),
                None => steps.end,
            };
            let mut own = rows(columns, steps.start, &(step..end));
            match shape {
                Some(shape) => {
                    let (failed, all) = (self.round(step, shape, &mut own)?, shape.bands * shape.width);
                    let longer = if failed * FEW_FAILURES > all { shape.warm_up * 3 / 2 } else { shape.warm_up };
                    self.warm_up = (failed * MANY_FAILURES < all && longer <= probe::LONGEST_WARM_UP).then_some(longer);
                    self.next_probe = end.saturating_mul(PROBE_SPACING);
                }
                None => self.follower.advance(step..end, &mut own)?,
            }
            step = end;
        }
        Ok(())
    }

    fn block_values(&self) -> usize {
        let wanted = |warm_up: u64| {
            (self.strategy.threads * crate::bytecode::WIDTH * (self.sizes().length_ratio * warm_up) as usize)
                .clamp(SHARED_BLOCK, LARGEST_BLOCK)
        };
        self.warm_up.map_or(self.follower.block_values(), wanted)
    }
}

impl<F: Follower> Stretches<F> {
    fn sizes(&self) -> &'static StretchSizes {
        &self.strategy.sizes.stretches
    }

    fn earliest(&self) -> u64 {
        self.strategy.stretched.start + LONGEST_LAG + 1 + self.warm_up.unwrap_or(0)
    }

    /// The shape for a round of at most this many steps, if they are enough.
    fn shape(&mut self, step: u64, steps: u64) -> Option<Shape> {
        let warm_up = self.warm_up.filter(|_| step >= self.earliest())?;
        let widest = self.follower.machine().compiled.lanes(false).width as u64;
        let StretchSizes { length_ratio, shortest, longest, lane_multiple, .. } = *self.sizes();
        let lanes = steps / (length_ratio * warm_up).max(shortest);
        let bands = (lanes / (3 * lane_multiple)).clamp(1, self.strategy.threads as u64);
        let width = (lanes / bands).min(widest) / lane_multiple * lane_multiple;
        // An odd number of cache lines keeps the stretches from competing for the same sets of the cache.
        let length = ((steps / (bands * width).max(1)).min(longest) / (2 * LINE) * (2 * LINE)).saturating_sub(LINE);
        (width >= 2 * lane_multiple).then_some(Shape { bands: bands as usize, width: width as usize, length, warm_up })
    }

    /// Computes the steps of a round, and gives how many of its stretches had to be computed again.
    fn round(&mut self, start: u64, shape: Shape, columns: &mut [&mut [f64]]) -> Result<usize, Fault> {
        let (machine, parts) = (self.follower.machine(), &self.parts);
        let (compiled, setting, mut truth) = (&*machine.compiled, &machine.setting, parts.read(machine, start));
        let span = shape.width as u64 * shape.length;
        self.memories.resize_with(shape.bands, Default::default);
        let mut jobs: Vec<_> =
            (start..).step_by(span as usize).zip(&mut self.memories).map(|job| (job, Vec::new())).collect();
        for column in columns.iter_mut() {
            jobs.iter_mut().zip(column.chunks_mut(span as usize)).for_each(|(job, part)| job.1.push(part));
        }
        let run = |((first, memory), columns)| {
            run_band((compiled, setting), (parts, &truth), (first, shape), columns, memory)
        };
        let bands: Vec<Vec<Ends>> = match shape.bands {
            1 => jobs.into_iter().map(run).collect::<Result<_, _>>()?,
            _ => self.strategy.pool()?.install(|| jobs.into_par_iter().map(run).collect::<Result<_, _>>())?,
        };

        let (mut failed, mut step) = (0, start);
        for ends in bands.into_iter().flatten() {
            let steps = step..step + shape.length;
            truth = match ends {
                Some([first, last]) if state::are_equal(&first, &truth) => {
                    self.strategy.note(Way::Stretches);
                    last
                }
                _ => {
                    parts.write(machine, step, &truth);
                    machine.advance(steps.clone(), &mut rows(columns, start, &steps))?;
                    failed += 1;
                    parts.read(machine, steps.end)
                }
            };
            step = steps.end;
        }
        parts.write(machine, step, &truth);
        Ok(failed)
    }
}

/// Runs the stretches of one band, of which the first starts at the step `first`.
fn run_band(
    (compiled, setting): (&Compiled, &Setting),
    (parts, guess): (&Parts, &[f64]),
    (first, shape): (u64, Shape),
    columns: Vec<&mut [f64]>,
    tile: &mut Buffer,
) -> Result<Vec<Ends>, Fault> {
    let (model, end) = (&*compiled.model, first + shape.length);
    let code = (model, compiled.lanes(false));
    let mut band = Band::new(code, (shape.width, shape.length), Vec::new(), setting.window.end)?;
    parts.guess(&mut band, first - shape.warm_up, guess);
    let mut all: Vec<Ends> = vec![Some(Default::default()); shape.width];
    let mut tile = Tile::new(setting, tile, columns, shape.width);
    let mut watch = |rows: &Rows| {
        if rows.step >= first {
            rows.flagged(|flag| super::is_news(model, setting, flag, rows.step))
                .into_iter()
                .for_each(|lane| all[lane] = None);
        }
        if let Some(side) = [first, end].iter().position(|&step| step == rows.step + 1) {
            for (lane, ends) in all.iter_mut().enumerate() {
                ends.iter_mut().for_each(|ends| ends[side] = parts.of_lane(rows, lane));
            }
        }
        Ok(())
    };
    band.run(code, setting, first - shape.warm_up..first, None, &mut watch)?;
    band.run(code, setting, first..end, tile.as_mut(), &mut watch)?;
    tile.iter_mut().for_each(Tile::flush);
    Ok(all)
}
