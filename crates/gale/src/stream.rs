//! A run that hands out its values a block at a time.

use std::fmt;
use std::ops::Range;

use gale_graph::engine::Advance;

use crate::foresight::Live;
use crate::listener::Listener;
use crate::trials::Recorder;
use crate::{Block, Error, Kind, Program, Trial};

/// A run in progress, made by [`Runner::stream`](crate::Runner::stream).
pub struct Stream {
    pub(crate) program: Program,
    engine: Box<dyn Advance>,
    listener: Listener,
    recorder: Option<Recorder>,
    pub(crate) live: Option<Live>,
    pub(crate) remaining: Range<u64>,
    has_started: bool,
    /// With none, the engine chooses.
    block_steps: Option<usize>,
    /// Those that have a row at each step.
    members: Range<u64>,
    columns: Vec<Vec<f64>>,
    /// An error that waits until the values before it have been handed out.
    error: Option<Error>,
}

impl Stream {
    pub(crate) fn new(
        program: Program,
        engine: Box<dyn Advance>,
        (listener, recorder): (Listener, Option<Recorder>),
        window: Range<u64>,
        members: Range<u64>,
    ) -> Stream {
        let keys = program.channels().iter().filter(|channel| channel.is_key()).count();
        let columns = vec![Vec::new(); program.family().outline.computed + keys];
        Stream {
            program,
            engine,
            listener,
            recorder,
            live: None,
            remaining: window,
            has_started: false,
            block_steps: None,
            members,
            columns,
            error: None,
        }
    }

    /// Sets the number of steps in each block but the last. It changes no value.
    #[must_use]
    pub fn block_steps(self, steps: usize) -> Stream {
        Stream { block_steps: Some(steps.max(1)), ..self }
    }

    /// As [`block_steps`](Self::block_steps), with as many whole steps as come to about this many rows.
    #[must_use]
    pub fn block_rows(self, rows: usize) -> Stream {
        let members = self.members();
        self.block_steps(rows / members)
    }

    fn members(&self) -> usize {
        (self.members.end - self.members.start) as usize
    }

    /// The next block, or none after the last.
    ///
    /// When a run stops at a step, every value before that step is handed out first, and then the error, once.
    pub fn next_block(&mut self) -> Result<Option<Block<'_>>, Error> {
        let least = if self.program.family().keys.is_empty() { 256 } else { 1 };
        let chosen = || (self.engine.block_values() / self.columns.len() / self.members()).max(least);
        self.next_steps(self.block_steps.unwrap_or_else(chosen))
    }

    /// As [`next_block`](Self::next_block), for so many steps.
    pub fn next_steps(&mut self, steps: usize) -> Result<Option<Block<'_>>, Error> {
        let (first_step, members) = (self.remaining.start, self.members());
        let mut steps = (self.remaining.end - first_step).min(steps as u64) as usize;
        if steps > 0 {
            self.remaining.start += steps as u64;
            let mut outcome = self.compute(first_step..self.remaining.start);
            if let Some(live) = &mut self.live {
                live.end.update(&self.program.family().models[0]);
                if let Some(end) = live.end.step().filter(|&end| live.stops_at_end && end <= self.remaining.start) {
                    (steps, self.remaining.start) = (end.saturating_sub(first_step) as usize, self.remaining.end);
                    outcome = outcome.or_else(|error| if error.step() >= Some(end) { Ok(()) } else { Err(error) });
                }
            }
            if let Err(error) = self.listener.after(&self.program, outcome) {
                steps = error.step().map_or(0, |step| step.saturating_sub(first_step) as usize);
                (self.remaining.start, self.error) = (self.remaining.end, Some(error));
            }
            if let Some(recorder) = &mut self.recorder {
                recorder.reach(&self.program, first_step + steps as u64);
            }
            if self.remaining.is_empty() {
                self.stop();
            }
        }
        if steps == 0 {
            return self.error.take().map_or(Ok(None), Err);
        }
        let (outline, columns, first_member) = (&self.program.family().outline, &self.columns[..], self.members.start);
        Ok(Some(Block { outline, columns, first_step, first_member, members, rows: 0..steps * members }))
    }

    /// Ends the run after the steps that have been handed out. A labelled segment that is playing ends there too.
    pub fn stop(&mut self) {
        self.stop_at(self.remaining.end);
    }

    /// As [`stop`](Self::stop), for a run whose steps from this one on were computed, but never used.
    pub fn stop_at(&mut self, end: u64) {
        self.remaining.start = self.remaining.end;
        self.recorder.iter_mut().for_each(|recorder| recorder.cut(end));
    }

    /// One row for this step, with what a rig is to be [sent last](crate::Options::rest), unless that is nothing.
    /// A program with members has none.
    pub fn rest(&mut self, step: u64) -> Option<Block<'_>> {
        let outline = &self.program.family().outline;
        let rest = outline.rest.as_ref().filter(|_| self.program.family().keys.is_empty())?;
        // The row is kept, and a timestamp shows the step itself.
        let values = rest.iter().copied().chain(std::iter::repeat(1.0));
        self.columns.iter_mut().zip(values).for_each(|(column, value)| *column = vec![value]);
        for channel in outline.channels.iter().filter(|channel| channel.kind() == Kind::Timestamp) {
            self.columns[channel.columns().start][0] = step as f64;
        }
        Some(Block { outline, columns: &self.columns, first_step: step, first_member: 0, members: 1, rows: 0..1 })
    }

    /// The trials that have ended since the last call, if its runner [keeps them](crate::Runner::keep_trials). They
    /// come in the order in which they began, so each also waits for those that began before it.
    ///
    /// ```
    /// let program = gale::compile(r#"sequence { 1s: 0; until $t ≥ 1200 as "wait": 1 }"#)?;
    /// let mut stream = program.runner().keep_trials().stream(0..2000)?;
    /// while stream.next_block()?.is_some() {}
    /// assert_eq!(stream.take_trials()[0].steps, 1000..1200);
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn take_trials(&mut self) -> Vec<Trial> {
        self.recorder.iter().flat_map(|recorder| recorder.take(&self.program)).collect()
    }

    /// The trials that have begun but cannot yet be taken, as they would be if the run stopped now.
    pub fn pending_trials(&self) -> Vec<Trial> {
        self.recorder.iter().flat_map(|recorder| recorder.pending(&self.program)).collect()
    }

    fn compute(&mut self, steps: Range<u64>) -> Result<(), Error> {
        let (family, members) = (self.program.family(), self.members());
        let rows = (steps.end - steps.start) as usize * members;
        let (computed, keys) = self.columns.split_at_mut(family.outline.computed);
        if !std::mem::replace(&mut self.has_started, true) {
            self.engine.reach(&family.models[0], steps.start).map_err(|fault| self.program.stopped(fault))?;
            for member in self.members.clone() {
                keys.iter_mut().zip(family.positions(member)).for_each(|(own, (key, at))| own.push(key.values.at(at)));
            }
        }
        for column in keys {
            (column.len()..rows).step_by(members).for_each(|_| column.extend_from_within(..members));
        }
        computed.iter_mut().for_each(|column| column.resize(rows, 0.0));
        let mut columns: Vec<&mut [f64]> = computed.iter_mut().map(Vec::as_mut_slice).collect();
        self.engine.advance(steps, &mut columns).map_err(|fault| self.program.stopped(fault))
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}
