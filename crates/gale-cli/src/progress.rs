//! A progress bar on standard error, once a run has proved long, and only if that is a terminal.

use std::io::{self, IsTerminal};
use std::ops::Range;
use std::time::{Duration, Instant};

use gale::{Block, Stream, Trial};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::failure::Failure;

const PATIENCE: Duration = Duration::from_millis(500);

/// What a run hands out.
pub(crate) enum Piece<'a> {
    Values(&'a Block<'a>),
    Trials(Vec<Trial>),
}

/// Hands each block of a stream to `take`, and then its trials. A bar would be in the way of values that go to the terminal themselves.
pub(crate) fn for_each_piece(
    mut stream: Stream,
    window: &Range<u64>,
    may_show: bool,
    mut take: impl FnMut(Piece) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (began, may_show, mut bar) = (Instant::now(), may_show && io::stderr().is_terminal(), None);
    while let Some(block) = stream.next_block()? {
        take(Piece::Values(&block))?;
        if may_show && began.elapsed() > PATIENCE {
            let done = block.steps().end - window.start;
            bar.get_or_insert_with(|| new_bar(window, done)).set_position(done);
        }
        take(Piece::Trials(stream.take_trials()))?;
    }
    Ok(())
}

fn new_bar(window: &Range<u64>, done: u64) -> ProgressBar {
    let template = match window.end {
        gale::STEP_LIMIT => "{spinner} {human_pos} steps",
        _ => "{wide_bar} {percent:>3}%  {human_pos} steps, {eta} left",
    };
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    let bar = ProgressBar::new(window.end - window.start)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear)
        .with_position(done);
    bar.reset_eta();
    bar
}
