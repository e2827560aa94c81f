//! The clock of `gale play` and `--realtime`, which hands each step on when its time comes.
//!
//! Every time is worked out from the first step's on the monotonic clock, so lateness never adds up.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use gale::{Block, Program, Stream};
use gale_graph::duration::in_words;

use crate::failure::{Console, Failure};
use crate::progress::Piece;

/// About how much is computed at a time, and the longest sleep between two looks at Ctrl-C.
const STRETCH: Duration = Duration::from_millis(20);
/// No system wakes a process more finely than this, so a step counts as late only beyond it.
const GRAIN: Duration = Duration::from_millis(1);

/// Something to look at now and then while waiting, which ends the wait if it fails.
type Check<'a> = &'a dyn Fn() -> Result<(), Failure>;

pub(crate) struct Pacer<'a> {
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
    mut write: impl FnMut(Piece) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut pacer = Pacer::new(program, is_interrupted);
    let mut stream = stream.block_steps(pacer.steps_ahead().max(16).min((1 << 16) / program.members()) as usize);
    let mut run = || {
        while let Some(block) = stream.next_block()? {
            let mut row = 0;
            while row < block.rows() {
                let part = pacer.next_part(&block, row, &|| Ok(()))?;
                write(Piece::Values(&part))?;
                pacer.count((part.rows() / part.members()) as u64);
                row += part.rows();
            }
            write(Piece::Trials(stream.take_trials()))?;
        }
        // The last step lasts as long as any other.
        pacer.wait(&|| Ok(())).map(drop)
    };
    let outcome = run();
    if !matches!(outcome, Err(Failure::ClosedPipe)) {
        pacer.report(console);
    }
    outcome
}

impl Pacer<'_> {
    pub(crate) fn new<'a>(program: &Program, is_interrupted: &'a AtomicBool) -> Pacer<'a> {
        let (numerator, denominator) = program.timebase().step_nanoseconds();
        let step = (numerator.into(), denominator.into());
        Pacer { began: Instant::now(), step, is_interrupted, written: 0, late: 0, worst: Duration::ZERO }
    }

    /// How many steps to compute at a time.
    pub(crate) fn steps_ahead(&self) -> u64 {
        self.steps_due(STRETCH).min(1 << 14)
    }

    /// Waits for the step of a row, and gives all that is due from there on.
    pub(crate) fn next_part<'b>(&mut self, block: &Block<'b>, row: usize, check: Check) -> Result<Block<'b>, Failure> {
        if self.written == 0 {
            // Getting to the first step may have taken a while.
            self.began = Instant::now();
        }
        let steps = self.wait(check)?.min(((block.rows() - row) / block.members()) as u64);
        Ok(block.part(row..row + steps as usize * block.members()))
    }

    fn time_of(&self, step: u64) -> Duration {
        let nanoseconds = (u128::from(step) * self.step.0).div_ceil(self.step.1);
        Duration::from_nanos(u64::try_from(nanoseconds).unwrap_or(u64::MAX))
    }

    /// How many steps have begun by a time.
    pub(crate) fn steps_due(&self, time: Duration) -> u64 {
        u64::try_from(time.as_nanos() * self.step.1 / self.step.0 + 1).unwrap_or(u64::MAX)
    }

    /// Waits for the next step, and says how many are due. The clock starts with the first.
    pub(crate) fn wait(&self, check: Check) -> Result<u64, Failure> {
        while !self.is_interrupted.load(Ordering::Relaxed) {
            check()?;
            let now = if self.written == 0 { Duration::ZERO } else { self.began.elapsed() };
            match self.time_of(self.written).checked_sub(now) {
                Some(left) if !left.is_zero() => std::thread::sleep(left.min(STRETCH)),
                _ => return Ok(self.steps_due(now).saturating_sub(self.written).max(1)),
            }
        }
        Err(Failure::Interrupted)
    }

    fn tolerance(&self) -> Duration {
        self.time_of(1).max(GRAIN)
    }

    /// Takes note of steps that have just been written.
    pub(crate) fn count(&mut self, rows: u64) {
        let now = self.began.elapsed();
        self.worst = self.worst.max(now.saturating_sub(self.time_of(self.written)));
        let overdue = now.checked_sub(self.tolerance()).map_or(0, |then| self.steps_due(then));
        self.late += overdue.saturating_sub(self.written).min(rows);
        self.written += rows;
    }

    pub(crate) fn report(&self, console: Console) {
        let [worst, tolerance] = [self.worst, self.tolerance()].map(|time| in_words(time.as_micros() * 1000));
        let steps = if self.written == 1 { "1 step".to_owned() } else { format!("{} steps", self.written) };
        match self.late {
            _ if self.written == 0 => {}
            0 => console.note(&format!("{steps} in real time, at worst {worst} late.")),
            late => console.warn(
                &format!("of {steps} in real time, {late} came over {tolerance} late, and at worst {worst} late"),
                "later steps caught up; a busy machine, a slow reader or a costly program makes steps late",
            ),
        }
    }
}
