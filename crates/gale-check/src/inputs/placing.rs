//! Gives each row of an input its step.

use std::sync::Arc;

use gale_graph::calendar::{Calendar, SECOND, Stride, Times, Zone};
use gale_graph::data::{Cells, Column, DataError, Samples, Sheet};
use gale_graph::duration;
use gale_graph::mapping::Input;
use gale_syntax::shorten;

use super::positions::{Misplaced, Positions};
use super::resampling::{Fit, Resampling, gather, spread};

pub(super) const UNSTACK: &str = "it seems to hold several series; give each a column, as pandas' `pivot` does, \
                                  or combine them, as in `read(file, column, \"sum\")`";
/// How many steps before step 0 a resampled input reaches.
const LOOK_BACK: f64 = 1e6;

/// The program's steps.
#[derive(Clone)]
pub(crate) struct Grid {
    pub stride: Stride,
    pub calendar: Option<Arc<Calendar>>,
    /// The calendar of the times that are no dates.
    pub stopwatch: Option<Arc<Calendar>>,
}

pub(super) fn in_words(stride: Stride) -> String {
    match stride {
        Stride::Nanoseconds(length, parts) => duration::of_steps(1, (length, parts)),
        Stride::Days(days) => format!("{days} d"),
        Stride::Months(months) => format!("{months} mo"),
        Stride::Rows => "a row".to_owned(),
    }
}

/// The error in a sheet's times, which stops every column from being read.
fn without_times(message: &str, help: &str) -> DataError {
    match help.contains("--dates") {
        true => DataError::new(message, help),
        false => DataError::new(message, format!("{help}; or say `--time none` to make each row one step")),
    }
}

fn without_time(sheet: &Sheet, row: usize) -> DataError {
    let what = if sheet.elapsed.is_some() { "a time" } else { "a date from the year 0 to 9999" };
    without_times(
        &format!("{} has no usable time", sheet.place(row)),
        &format!("every row needs {what}; give it one, or remove it"),
    )
}

/// The rows from the oldest to the newest. Those of one time keep their order, unless all run backwards.
fn oldest_first(instants: &[i128]) -> Vec<usize> {
    let mut rows: Vec<usize> = (0..instants.len()).collect();
    if !instants.is_sorted() && instants.iter().rev().is_sorted() {
        rows.reverse();
    }
    rows.sort_by_key(|&row| instants[row]);
    rows
}

impl Grid {
    fn calendar_of(&self, sheet: &Sheet) -> Option<&Calendar> {
        if sheet.elapsed.is_some() { self.stopwatch.as_deref() } else { self.calendar.as_deref() }
    }

    fn zone(&self) -> &Zone {
        static UTC: Zone = Zone::UTC;
        self.calendar.as_ref().map_or(&UTC, |calendar| calendar.start().zone())
    }

    fn instants(&self, sheet: &Sheet, times: &Times) -> Result<Vec<i128>, DataError> {
        times.instants(self.zone()).enumerate().map(|(row, own)| own.ok_or_else(|| without_time(sheet, row))).collect()
    }

    pub(super) fn positions(&self, sheet: &Sheet, fit: Fit) -> Result<Positions, DataError> {
        let rows = sheet.rows();
        if let Some(short) = sheet.columns.iter().find(|column| column.rows().is_some_and(|own| own != rows)) {
            let message = format!("in {}, `{}` is shorter than the other columns", sheet.name, shorten(&short.name));
            return Err(DataError::new(message, "give them all one length"));
        }
        if let Some(Cells::Unreadable(_, error)) = sheet.axis().map(|axis| &axis.cells) {
            return Err(without_times(error.message(), error.help().unwrap_or_default()));
        }
        match (sheet.clock(), sheet.rate, self.stride) {
            (Some(times), ..) => self.by_times(sheet, times, fit),
            (_, Some(rate), Stride::Nanoseconds(length, parts)) => {
                let (above, below) = (SECOND as u128 * u128::from(parts), u128::from(rate) * u128::from(length));
                let fraction =
                    |scaled: u128| if fit == Fit::Within { 0.0 } else { (scaled % below) as f64 / below as f64 };
                let step = |scaled: u128| (scaled / below) as f64 + fraction(scaled);
                Positions::new(
                    (0..rows).map(|row| {
                        Ok(if above == below { row as f64 } else { step(above.saturating_mul(row as u128)) })
                    }),
                )
            }
            (_, Some(_), Stride::Days(_) | Stride::Months(_)) => Err(DataError::new(
                format!("{} has a sample rate, and a step is days or months", sheet.name),
                "leave out `--step`",
            )),
            _ => Ok(Positions::plain(rows)),
        }
    }

    fn by_times(&self, sheet: &Sheet, times: &Times, fit: Fit) -> Result<Positions, DataError> {
        let calendar = self.calendar_of(sheet);
        let step_of = |instant: i128| match (calendar, fit) {
            (None, _) => f64::NAN,
            (Some(calendar), Fit::Within) => calendar.step_holding(instant),
            (Some(calendar), _) => calendar.step_of(instant),
        };
        let mut in_doubt = times.in_doubt(self.zone()).filter(|&(_, both)| step_of(both[0]) != step_of(both[1]));
        let is_in_order = |is_falling: bool| {
            times.instants(self.zone()).flatten().is_sorted_by(|a, b| if is_falling { a >= b } else { a <= b })
        };
        if fit != Fit::Between
            && !times.ticks.is_sorted_by(|a, b| a < b)
            && let Some((row, _)) = in_doubt.next()
            && !is_in_order(times.are_falling())
        {
            let message = format!(
                "the clocks show the time in {} twice, and the rows are in no order that tells which is meant",
                sheet.place(row)
            );
            return Err(DataError::new(message, "sort the rows, or write each time with its offset, such as +01:00"));
        }
        if let Some(ranked) = self.by_rank(sheet, times)? {
            return Ok(ranked);
        }
        let exact = Positions::new(times.instants(self.zone()).enumerate().map(|(row, instant)| {
            instant.map(step_of).filter(|step| step.is_finite()).ok_or_else(|| without_time(sheet, row))
        }))?;
        let is_between = fit == Fit::Exact && exact.have_fractions() && sheet.elapsed.is_none();
        Ok(is_between.then(|| self.by_month(times)).flatten().unwrap_or(exact))
    }

    /// Where the steps are this sheet's own rows, each has one, even if its time is that of another.
    fn by_rank(&self, sheet: &Sheet, times: &Times) -> Result<Option<Positions>, DataError> {
        if self.stride != Stride::Rows {
            return Ok(None);
        }
        let instants = self.instants(sheet, times)?;
        let order = oldest_first(&instants);
        let first = match self.calendar_of(sheet).and_then(Calendar::rows) {
            None => 0,
            Some((listed, first)) if order.iter().map(|&row| &instants[row]).eq(listed) => first,
            Some(_) => return Ok(None),
        };
        let mut steps = vec![0.0; order.len()];
        (first..).zip(order).for_each(|(step, row)| steps[row] = step as f64);
        Positions::new(steps.into_iter().map(Ok)).map(Some)
    }

    /// Where steps are months and each row has a month of its own, the day does not matter.
    fn by_month(&self, times: &Times) -> Option<Positions> {
        let calendar = self.calendar.as_ref()?;
        let steps = times.instants(self.zone()).map(|instant| calendar.step_in_month_of(instant?));
        let positions = Positions::new(steps.collect::<Option<Vec<f64>>>()?.into_iter().map(Ok)).ok()?;
        Some(positions).filter(|own| own.first_misplaced().is_none())
    }

    /// `spend` is asked for any memory that this takes.
    pub(super) fn place(
        &self,
        sheet: &Sheet,
        column: usize,
        positions: &Positions,
        resampling: Resampling,
        spend: &mut dyn FnMut(u64) -> Result<(), DataError>,
    ) -> Result<Input, DataError> {
        let Column { name, cells, .. } = &sheet.columns[column];
        let refuse = |what: &str, help: &str| {
            Err(DataError::new(format!("in {}, `{}` holds no numbers {what}", sheet.name, shorten(name)), help))
        };
        let (mut values, gap): (Samples, f64) = match (cells, resampling) {
            (Cells::Unreadable(_, error), _) => return Err(error.clone()),
            (Cells::Conditions(_) | Cells::Texts(..), Resampling::Linear) => {
                return refuse("to draw a line through", "write \"hold\"");
            }
            (Cells::Texts(..), Resampling::Sum | Resampling::Mean | Resampling::Min | Resampling::Max) => {
                return refuse("to calculate with", "write \"count\", \"first\" or \"last\"");
            }
            (Cells::Reals(values) | Cells::Conditions(values), _) => (values.clone(), f64::NAN),
            (Cells::Texts(positions, _), _) => (positions.clone(), 0.0),
            (Cells::Times(_), _) if self.calendar.is_none() => {
                return refuse("but dates, and step 0 has none", "name it with `--time`, or give a `--start`");
            }
            (Cells::Times(times), _) => {
                spend(8 * times.ticks.len() as u64)?;
                let step = |instant| Some(self.calendar.as_ref()?.step_of(instant?));
                let steps = times.instants(self.zone()).map(|instant| step(instant).unwrap_or(f64::NAN));
                (Arc::new(steps.collect::<Vec<f64>>()), f64::NAN)
            }
        };
        if resampling == Resampling::None {
            self.check_rows(sheet, positions)?;
        }
        let empty = if matches!(resampling, Resampling::Sum | Resampling::Count) { 0.0 } else { gap };
        let [mut first, end] = positions.span();
        if resampling != Resampling::None || !positions.are_consecutive() {
            // Rows long before step 0 could take any amount of memory for nothing.
            first = first.max(-LOOK_BACK);
            spend(((end - first) * 8.0) as u64)?;
            let (cells, mut steps) = ((*values).as_ref(), vec![empty; (end - first) as usize]);
            if resampling.fit() == Fit::Within {
                let instants = sheet.clock().map(|times| self.instants(sheet, times)).transpose()?;
                let mut rows = instants.map_or_else(|| (0..cells.len()).collect(), |own| oldest_first(&own));
                rows.retain(|&row| !cells[row].is_nan() && cells[row] != gap);
                gather(cells, &rows, positions, resampling, first, &mut steps);
            } else {
                spread(cells, positions, resampling, first, &mut steps);
            }
            values = Arc::new(steps);
        }
        let steps = || (*values).as_ref().iter().copied();
        let greatest = match cells {
            _ if resampling == Resampling::Count => Some(steps().fold(0.0, f64::max)),
            _ if resampling.gives_numbers() => None,
            Cells::Texts(_, texts) => Some(texts.len() as f64 - 1.0),
            Cells::Conditions(_) if !steps().any(f64::is_nan) => Some(1.0),
            _ => None,
        };
        Ok(Input { values, first, greatest, outside: if greatest.is_some() { 0.0 } else { empty } })
    }

    /// Refuses rows that do not each have a step of their own.
    fn check_rows(&self, sheet: &Sheet, positions: &Positions) -> Result<(), DataError> {
        const RESAMPLE: &str =
            "resample it, as in `read(file, column, \"hold\")`, or with \"linear\", \"mean\" or \"sum\"";
        let Some((row, how)) = positions.first_misplaced() else { return Ok(()) };
        let months = sheet.times().and_then(|own| own.months_apart(self.zone()));
        let (cause, help) = match (how, self.stride) {
            (Misplaced::Repeats(other), _) => (
                format!(
                    "is the same as in {}",
                    sheet.line(other).map_or(format!("row {other}"), |line| format!("line {line}"))
                ),
                "combine them, as in `read(file, column, \"mean\")` or with \"last\"; say `--step row` to keep both; \
                 or give local times their `--tz`"
                    .to_owned(),
            ),
            (_, Stride::Rows) => ("is not among the rows that are the steps".to_owned(), RESAMPLE.to_owned()),
            (_, stride) => (
                format!("falls between two steps of {}", in_words(stride)),
                match months.filter(|&months| stride != Stride::Months(months)) {
                    _ if sheet.clock().is_none() => format!("{RESAMPLE}; or else keep to its own rate"),
                    Some(months) => {
                        format!("no two rows share a month, so say `--step {months}mo` or `--step row`; or {RESAMPLE}")
                    }
                    None => format!(
                        "say `--step row` to make each row a step; {RESAMPLE}; or give another `--step`, `--start` or `--tz`"
                    ),
                },
            ),
        };
        let help = if positions.are_stacked() { UNSTACK.to_owned() } else { help };
        Err(DataError::new(format!("the time{} in {} {cause}", self.shown(sheet, row), sheet.place(row)), help))
    }

    /// A row's time, after a space.
    fn shown(&self, sheet: &Sheet, row: usize) -> String {
        let mut bytes = Vec::new();
        if let (Some(Cells::Times(times)), Some(calendar)) = (sheet.axis().map(|axis| &axis.cells), &self.calendar)
            && let Some(Some(instant)) = times.instants(calendar.start().zone()).nth(row)
        {
            bytes.push(b' ');
            calendar.print(instant, gale_graph::calendar::decimals_of(instant), &mut bytes);
        }
        String::from_utf8_lossy(&bytes).into_owned()
    }
}
