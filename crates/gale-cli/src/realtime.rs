//! `--realtime`: hands each step on when its time comes.
//!
//! Every time is worked out from the first step's on the monotonic clock, so lateness never adds up.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use gale::{Program, Stream};
use gale_graph::duration::in_words;

use crate::failure::{Console, Failure};
use crate::progress::Piece;

/// About how much is computed at a time, and the longest sleep between two looks at Ctrl-C.
const STRETCH: Duration = Duration::from_millis(20);
/// No system wakes a process more finely than this, so a step counts as late only beyond it.
const GRAIN: Duration = Duration::from_millis(1);

struct Pacer<'a> {
    began: Instant,
    /// A step in nanoseconds, as a fraction.
    step: (u128, u128),
    is_interrupted: &'a AtomicBool,
    written: u64,
    late: u64,
    worst: Duration,
}

/// Hands a stream's steps to `write`, and then says how late they were.
pub(crate) fn pace(
    stream: Stream,
    program: &Program,
    is_interrupted: &AtomicBool,
    console: Console,
    write: impl FnMut(Piece) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (numerator, denominator) = program.timebase().step_nanoseconds();
    let step = (numerator.into(), denominator.into());
    let mut pacer = Pacer { began: Instant::now(), step, is_interrupted, written: 0, late: 0, worst: Duration::ZERO };
    let steps = pacer.steps_due(STRETCH).clamp(16, 1 << 14).min((1 << 16) / program.members());
    let outcome = pacer.run(stream.block_steps(steps as usize), write);
    if pacer.written > 0 && !matches!(outcome, Err(Failure::ClosedPipe)) {
        pacer.report(console);
    }
    outcome
}

impl Pacer<'_> {
    fn run(&mut self, mut stream: Stream, mut write: impl FnMut(Piece) -> Result<(), Failure>) -> Result<(), Failure> {
        while let Some(block) = stream.next_block()? {
            if self.written == 0 {
                // Getting to the first step may have taken a while.
                self.began = Instant::now();
            }
            let (mut row, members) = (0, block.members());
            while row < block.rows() {
                let now = self.wait_for(self.written)?;
                let steps = (self.steps_due(now) - self.written).clamp(1, ((block.rows() - row) / members) as u64);
                write(Piece::Values(&block.part(row..row + steps as usize * members)))?;
                self.count(steps);
                row += steps as usize * members;
            }
            write(Piece::Trials(stream.take_trials()))?;
        }
        // The last step lasts as long as any other.
        self.wait_for(self.written).map(drop)
    }

    fn time_of(&self, step: u64) -> Duration {
        let nanoseconds = (u128::from(step) * self.step.0).div_ceil(self.step.1);
        Duration::from_nanos(u64::try_from(nanoseconds).unwrap_or(u64::MAX))
    }

    /// How many steps have begun by a time.
    fn steps_due(&self, time: Duration) -> u64 {
        u64::try_from(time.as_nanos() * self.step.1 / self.step.0 + 1).unwrap_or(u64::MAX)
    }

    /// Gives the time at which it woke.
    fn wait_for(&self, step: u64) -> Result<Duration, Failure> {
        while !self.is_interrupted.load(Ordering::Relaxed) {
            let now = self.began.elapsed();
            match self.time_of(step).checked_sub(now) {
                Some(left) if !left.is_zero() => std::thread::sleep(left.min(STRETCH)),
                _ => return Ok(now),
            }
        }
        Err(Failure::Interrupted)
    }

    fn tolerance(&self) -> Duration {
        self.time_of(1).max(GRAIN)
    }

    /// Takes note of steps that have just been written.
    fn count(&mut self, rows: u64) {
        let now = self.began.elapsed();
        self.worst = self.worst.max(now.saturating_sub(self.time_of(self.written)));
        let overdue = now.checked_sub(self.tolerance()).map_or(0, |then| self.steps_due(then));
        self.late += overdue.saturating_sub(self.written).min(rows);
        self.written += rows;
    }

    fn report(&self, console: Console) {
        let [worst, tolerance] = [self.worst, self.tolerance()].map(|time| in_words(time.as_micros() * 1000));
        let steps = if self.written == 1 { "1 step".to_owned() } else { format!("{} steps", self.written) };
        match self.late {
            0 => console.note(&format!("{steps} in real time, at worst {worst} late.")),
            late => console.warn(
                &format!("of {steps} in real time, {late} came over {tolerance} late, and at worst {worst} late"),
                "later steps caught up; a busy machine, a slow reader or a costly program makes steps late",
            ),
        }
    }
}
