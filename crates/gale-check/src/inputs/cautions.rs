//! The warnings about inputs. Each cause is told once, at the first place that reads what it is about.

use std::sync::Arc;

use foldhash::HashMap;
use gale_graph::Model;
use gale_graph::calendar::{Stride, Times};
use gale_graph::data::{Cells, DataError};
use gale_syntax::{Problem, Problems, Span};

use super::placing::{UNSTACK, in_words};
use super::positions::Positions;
use super::resampling::Fit;
use super::{ColumnId, Inputs, Placed, gaps, timing, with_help};

#[derive(Default)]
pub(super) struct Told {
    /// The place of each warning, by its message.
    places: HashMap<String, Span>,
    /// What there is to say of the times of each sheet.
    timings: HashMap<usize, Option<DataError>>,
    /// Each placed column that has been read, and where that first was, by its [number](Placed::number).
    reads: HashMap<usize, (ColumnId, Placed, Span)>,
}

fn warning(caution: &DataError, span: Span) -> Problem {
    with_help(Problem::warning(caution.message()).at(span, "it is read here"), caution)
}

/// Whether times come mostly twice or more, and go back, as they do where series are written under each other.
fn are_stacked(times: &Times) -> bool {
    let is_in_order = times.ticks.is_sorted() || times.ticks.iter().rev().is_sorted();
    !is_in_order && Positions::new(times.ticks.iter().map(|&ticks| Ok(ticks as f64))).is_ok_and(|own| own.are_stacked())
}

impl Inputs {
    /// What there is to say where a column is read. `is_named` tells whether it is asked for by its name.
    pub(crate) fn warning(&mut self, id: ColumnId, placed: &Placed, is_named: bool, span: Span) -> Option<Problem> {
        let (sheet, Told { places, timings, reads }) = (&self.sheets[id.0], &mut self.told);
        reads.entry(placed.number).or_insert_with(|| (id, placed.clone(), span));
        let column = &sheet.columns[id.1];
        // What there is to say of the offsets of times is said when the zone is settled.
        let own = column.caution.iter().filter(|_| !matches!(column.cells, Cells::Times(_)));
        let mut all = (sheet.cautions.iter().chain(sheet.doubt_of_header.iter().filter(|_| !is_named)).chain(own))
            .chain(&*timings.entry(id.0).or_insert_with(|| timing::caution(sheet)))
            .chain(&placed.caution);
        let found = all.find(|caution| *places.entry(caution.message().to_owned()).or_insert(span) == span);
        found.map(|caution| warning(caution, span))
    }

    /// What placing a sheet does that may not be meant. A step that has been asked for is taken to be meant.
    pub(super) fn caution_of_placing(&self, sheet: usize, positions: &Positions, fit: Fit) -> Option<DataError> {
        let (name, stride) = (&self.sheets[sheet].name, self.grid.as_ref()?.stride);
        let step = in_words(stride);
        if stride == Stride::Rows && fit == Fit::Exact && self.sheets[sheet].clock().is_some_and(are_stacked) {
            return Some(DataError::new(
                format!("in {name}, many rows share their times, and each is a step"),
                UNSTACK,
            ));
        }
        if fit == Fit::Exact {
            return None;
        }
        if fit == Fit::Between && positions.are_stacked() {
            let message = format!("in {name}, many rows share their times, and only the last of each counts");
            return Some(DataError::new(message, UNSTACK));
        }
        let ([first, end], rows) = (positions.span(), self.sheets[sheet].rows());
        let what = match positions.after_last_step() {
            _ if self.is_step_given || self.settled.paced != Some(sheet) => return None,
            _ if fit == Fit::Within => {
                let is_uneven = self.grid.as_ref()?.positions(&self.sheets[sheet], Fit::Between).ok()?.have_fractions();
                is_uneven.then(|| "its rows are gathered into those".to_owned())?
            }
            _ if end - first >= 10.0 * rows as f64 => format!("its {rows} rows become {} steps", end - first),
            0 => return None,
            1 => "its last row comes after the last step".to_owned(),
            count => format!("its last {count} rows come after the last step"),
        };
        let message = format!("{name} is uneven, so a step is taken to be {step}, and {what}");
        Some(DataError::new(message, "choose the step with `--step`"))
    }

    /// The warnings that depend on the whole program.
    pub(crate) fn review(&self, model: &Model, problems: &mut Problems) {
        let mut reads: Vec<&(ColumnId, Placed, Span)> = self.told.reads.values().collect();
        reads.sort_unstable_by_key(|read| read.1.number);
        if self.uses_durations.get() && !self.is_step_given && self.settled.paced.is_none() && model.follows_input() {
            let mut firsts = reads.clone();
            firsts.sort_by_key(|read| read.0.0);
            firsts.dedup_by_key(|read| read.0.0);
            let found =
                firsts.iter().find_map(|(id, _, span)| Some((timing::unheeded_step(&self.sheets[id.0])?, *span)));
            found.into_iter().for_each(|(caution, span)| problems.push(warning(&caution, span)));
        }
        let found = gaps::feeding_recurrences(model).into_iter().find_map(|input| {
            let step = gaps::first_gap(input)?;
            Some((step, *reads.iter().find(|read| Arc::ptr_eq(&read.1.input.values, &input.values))?))
        });
        if let Some((step, &((sheet, column), _, span))) = found {
            let (name, file) = (timing::called(&self.sheets[sheet], column), &self.sheets[sheet].name);
            let message =
                format!("{name} of {file} has a gap at step {step}, and what remembers it stays missing from then on");
            let fill =
                "fill the gaps first, as in `read(file, column, \"linear\")`, with \"hold\", or with `fill(x, 0)`";
            let exact = self.positions.get(&(sheet, Fit::Exact)).and_then(|positions| positions.as_ref().ok());
            let help = match exact.and_then(|positions| positions.empty_steps()) {
                Some(1..) => format!("say `--step row` to pass over the times that have no row; or {fill}"),
                _ => fill.to_owned(),
            };
            problems.push(warning(&DataError::new(message, help), span));
        }
    }
}
