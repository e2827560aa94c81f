//! What a canvas is given to draw, whichever view it came from: traces, the axis below them, and notes below that.

use std::borrow::Cow;
use std::ops::Range;

use gale_graph::calendar::Calendar;

use crate::frequency::Band;
use crate::label::shorten;
use crate::scale::Tick;
use crate::shading::Shading;
use crate::time::{Clock, TimeAxis};
use crate::trace::Trace;

/// What runs from left to right.
#[derive(Clone, Copy)]
pub(crate) enum Across {
    Time(Clock),
    Frequency(Band),
}

pub(crate) struct Figure<'a> {
    pub traces: Cow<'a, [Trace]>,
    pub across: Across,
    /// The calendar and the window, if the steps have dates.
    pub dates: Option<(&'a Calendar, &'a Range<u64>)>,
    pub shading: Option<&'a Shading>,
    pub notes: Vec<String>,
}

impl Figure<'_> {
    /// Ticks with about `most` intervals or fewer, and all the notes to go below them.
    pub(crate) fn axis(&self, most: usize) -> (Vec<Tick>, Vec<String>) {
        let (ticks, caption) = match self.across {
            Across::Time(clock) => {
                let dated = self.dates.and_then(|(calendar, window)| TimeAxis::of_dates(calendar, window, most));
                let axis = dated.unwrap_or_else(|| clock.axis(most));
                (axis.ticks, axis.caption)
            }
            Across::Frequency(band) => (band.ticks(most), None),
        };
        (ticks, caption.into_iter().chain(self.notes.iter().cloned()).collect())
    }
}

/// Packs the notes into at most `most` lines no wider than `room`, after one for any traces that are `hidden`.
pub(crate) fn footer(
    hidden: usize,
    notes: &[String],
    most: usize,
    room: f64,
    measure: impl Fn(&str) -> f64,
) -> Vec<String> {
    let mut lines = Vec::from_iter((hidden > 0).then(|| format!("{hidden} more not shown")));
    for note in notes {
        let is_full = lines.len() >= most;
        match lines.last_mut() {
            Some(line) if is_full || measure(&format!("{line}; {note}")) <= room => *line += &format!("; {note}"),
            _ => lines.push(note.clone()),
        }
    }
    // Cutting measures the text once for each character that it drops, and no canvas shows this many.
    lines.iter().map(|line| shorten(&String::from_iter(line.chars().take(2000)), room, &measure)).collect()
}
