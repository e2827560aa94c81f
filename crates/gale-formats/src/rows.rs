//! Turns a block into rows of values that fit their columns' types.

use std::borrow::Cow;
use std::ops::Range;

use gale::{Block, Channel};

use crate::Error;
use crate::columns::{Column, Layout, Type};

impl Layout {
    /// Some rows of a block, cut short before the first that cannot be written, and the reason if there is one.
    pub(crate) fn rows<'a>(&'a self, block: &'a Block, range: Range<usize>) -> (Rows<'a>, Result<(), Error>) {
        let (mut count, mut outcome) = (range.len(), Ok(()));
        if let Some(clock) = self.times().filter(|clock| count > 0 && block.step(range.end - 1) >= clock.end) {
            count = range.clone().take_while(|&row| block.step(row) < clock.end).count();
            let what = format!("the time of step {}", block.step(range.start + count));
            outcome = Err(clock.out_of_range(&what, clock.decimals));
        }
        let kept = block.kept().filter(|_| self.drops_rows).map(|kept| &kept[range.clone()]);
        let fit = |column: &Column| {
            let (fitted, misfit) = self.fitted(column, &block.column(column.source)[range.start..][..count], kept);
            if let Some(number) = misfit {
                count = fitted.len();
                outcome = Err(self.misfit(column, &place(block, range.start + count), number));
            }
            fitted
        };
        let numbers = self.columns.iter().map(fit).collect();
        (Rows { layout: self, count, block, first_row: range.start, numbers, kept }, outcome)
    }

    /// The numbers before the first that does not fit, and that one. What is dropped need not fit.
    fn fitted<'a>(&self, column: &Column, numbers: &'a [f64], kept: Option<&[f64]>) -> (Cow<'a, [f64]>, Option<f64>) {
        let fitting = column.fitting(self.fitting);
        let written = || match kept {
            Some(kept) => {
                numbers.iter().zip(kept).map(|(&number, &kept)| if kept == 0.0 { 0.0 } else { number }).collect()
            }
            None => Cow::Borrowed(numbers),
        };
        let fitted = match (column.holds, &self.clock) {
            (Type::Number(dtype), _) if fitting.changes_nothing(dtype) => return (numbers.into(), None),
            (Type::Number(_), _) if column.is_level => fitting.apply_to_levels(&written()),
            (Type::Number(dtype), _) => fitting.apply(&written(), dtype),
            (Type::Timestamp(decimals), Some(clock)) => {
                let fits = |&step: &f64| step.is_nan() && column.has_nulls || clock.instant(step, decimals).is_some();
                written().iter().copied().take_while(fits).collect()
            }
            _ => return (numbers.into(), None),
        };
        let misfit = numbers.get(fitted.len()).copied();
        (fitted.into(), misfit)
    }

    fn misfit(&self, column: &Column, place: &str, number: f64) -> Error {
        match (column.holds, &self.clock) {
            (Type::Number(dtype), _) => {
                column.fitting(self.fitting).misfit(&column.name, place, number, dtype, column.is_level)
            }
            (Type::Timestamp(decimals), Some(clock)) if !number.is_nan() => {
                clock.out_of_range(&format!("`{}` at {place}", column.name), decimals)
            }
            _ => Error::unsuited(
                format!("`{}` is the time of NaN at {place}", column.name),
                "give it a step, or write `missing`",
            ),
        }
    }
}

/// As in `step 5 (host = 7)`.
fn place(block: &Block, row: usize) -> String {
    let key = |(position, key): (usize, &Channel)| {
        format!("{} = {}", key.name(), gale_graph::escape::plain(&block.value(position, row).to_string()))
    };
    let keys: Vec<String> =
        block.channels().iter().take_while(|channel| channel.is_key()).enumerate().map(key).collect();
    let step = block.step(row);
    if keys.is_empty() { format!("step {step}") } else { format!("step {step} ({})", keys.join(", ")) }
}

/// Consecutive rows, perhaps none, that are ready to be written.
pub(crate) struct Rows<'a> {
    pub layout: &'a Layout,
    pub count: usize,
    block: &'a Block<'a>,
    first_row: usize,
    numbers: Vec<Cow<'a, [f64]>>,
    kept: Option<&'a [f64]>,
}

impl<'a> Rows<'a> {
    /// A column of numbers, of conditions as 1 and 0, or of timestamps as steps.
    #[inline]
    pub(crate) fn numbers(&self, column: usize) -> &[f64] {
        &self.numbers[column][..self.count]
    }

    pub(crate) fn text(&self, column: usize, row: usize) -> Cow<'a, str> {
        self.block.text(self.layout.columns[column].channel, self.first_row + row)
    }

    /// A timestamp's nanoseconds since 1970, unless it is null.
    pub(crate) fn instant(&self, column: usize, row: usize) -> Option<i128> {
        let Type::Timestamp(decimals) = self.layout.columns[column].holds else { return None };
        self.layout.clock.as_ref()?.instant(self.numbers[column][row], decimals)
    }

    #[inline]
    pub(crate) fn is_null(&self, column: usize, row: usize) -> bool {
        let Column { has_nulls, holds, .. } = self.layout.columns[column];
        has_nulls
            && if holds == Type::Text { self.text(column, row).is_empty() } else { self.numbers[column][row].is_nan() }
    }

    #[inline]
    pub(crate) fn step(&self, row: usize) -> u64 {
        self.block.step(self.first_row + row)
    }

    #[inline]
    pub(crate) fn member(&self, row: usize) -> u64 {
        self.block.member(self.first_row + row)
    }

    #[inline]
    pub(crate) fn is_kept(&self, row: usize) -> bool {
        self.kept.is_none_or(|kept| kept[row] != 0.0)
    }

    pub(crate) fn are_all_kept(&self) -> bool {
        self.kept.is_none()
    }

    /// The rows to write.
    pub(crate) fn kept(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.count).filter(|&row| self.is_kept(row))
    }
}
