//! Gives each row of an input its step.

use std::cell::OnceCell;
use std::sync::Arc;

use gale_graph::calendar::{Calendar, SECOND, Stride, Times};
use gale_graph::data::{Cells, Column, DataError, Samples, Sheet};
use gale_graph::mapping::Input;
use gale_graph::{STEP_LIMIT, duration};
use gale_syntax::shorten;

pub(super) const UNSTACK: &str = "it seems to hold several series; give each a column, as pandas' `pivot` does";

/// How a step gets a value when no row falls on it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Resampling {
    /// It is missing, and every row must fall on a step of its own.
    None,
    Hold,
    Linear,
}

/// The program's steps.
#[derive(Clone)]
pub(crate) struct Grid {
    pub stride: Stride,
    pub calendar: Option<Arc<Calendar>>,
}

/// The step of each row, which may have a fraction.
#[derive(Default)]
pub(super) struct Positions {
    rows: usize,
    first: f64,
    /// It is empty for as long as each row is at the whole step after that of the one before.
    listed: Vec<f64>,
    are_stacked: OnceCell<bool>,
    /// The newest row comes first.
    are_falling: bool,
}

impl Positions {
    fn new(steps: impl Iterator<Item = Result<f64, DataError>>) -> Result<Positions, DataError> {
        let mut all = Positions::default();
        for step in steps {
            let step = step?;
            if all.rows == 0 {
                all.first = step.floor();
            }
            if !all.listed.is_empty() || step != all.first + all.rows as f64 {
                all.listed.extend((all.listed.len()..all.rows).map(|row| all.first + row as f64).chain([step]));
            }
            all.rows += 1;
        }
        Ok(all)
    }

    fn at(&self, row: usize) -> f64 {
        self.listed.get(row).copied().unwrap_or(self.first + row as f64)
    }

    /// The first step that the rows cover, and the one after the last.
    pub(super) fn span(&self) -> [f64; 2] {
        let extreme = |pick: fn(f64, f64) -> f64| self.listed.iter().copied().reduce(pick);
        let last = extreme(f64::max).unwrap_or(self.first + self.rows as f64 - 1.0);
        [extreme(f64::min).unwrap_or(self.first).ceil(), last.floor() + 1.0]
    }

    /// Whether the times come mostly twice or more, as they do where a file holds several series.
    pub(super) fn are_stacked(&self) -> bool {
        *self.are_stacked.get_or_init(|| {
            let mut steps = self.listed.clone();
            steps.sort_unstable_by(f64::total_cmp);
            steps.dedup();
            steps.len() > 1 && 3 * steps.len() <= 2 * self.rows
        })
    }

    /// The first row that has no step of its own, or is out of order.
    fn first_misplaced(&self) -> Option<usize> {
        let is_in_order = |row: usize| match self.are_falling {
            true => self.listed[row] < self.listed[row - 1],
            false => self.listed[row] > self.listed[row - 1],
        };
        (0..self.listed.len()).find(|&row| row > 0 && !is_in_order(row) || self.listed[row].fract() != 0.0)
    }

    /// How many steps between the rows have none, if each row has its own.
    pub(super) fn empty_steps(&self) -> Option<usize> {
        let [first, end] = self.span();
        self.first_misplaced().is_none().then(|| ((end - first) as usize).saturating_sub(self.rows))
    }

    /// How many rows come after the last step that they cover.
    pub(super) fn after_last_step(&self) -> usize {
        let last = self.span()[1] - 1.0;
        self.listed.iter().filter(|&&step| step > last).count()
    }

    pub(super) fn end(&self) -> u64 {
        (self.span()[1] as u64).min(STEP_LIMIT)
    }
}

pub(super) fn in_words(stride: Stride) -> String {
    match stride {
        Stride::Nanoseconds(length, parts) => duration::of_steps(1, (length, parts)),
        Stride::Days(days) => format!("{days} d"),
        Stride::Months(months) => format!("{months} mo"),
    }
}

/// The error in a sheet's times, which stops every column from being read.
fn without_times(message: &str, help: &str) -> DataError {
    match help.contains("--dates") {
        true => DataError::new(message, help),
        false => DataError::new(message, format!("{help}; without that column, each row would be one step")),
    }
}

impl Grid {
    pub(super) fn positions(&self, sheet: &Sheet, is_resampled: bool) -> Result<Positions, DataError> {
        let rows = sheet.rows();
        if let Some(short) = sheet.columns.iter().find(|column| column.rows().is_some_and(|own| own != rows)) {
            let message = format!("in {}, `{}` is shorter than the other columns", sheet.name, shorten(&short.name));
            return Err(DataError::new(message, "give them all one length"));
        }
        match (sheet.axis().map(|axis| &axis.cells), sheet.rate, self.stride) {
            (Some(Cells::Unreadable(_, error)), ..) => {
                Err(without_times(error.message(), error.help().unwrap_or_default()))
            }
            (Some(Cells::Times(times)), ..) => {
                let exact = Positions::new(self.steps_of(times).take(rows).enumerate().map(|(row, step)| {
                    let help = "every row needs a date from the year 0 to 9999; give it one, or remove it";
                    Some(step)
                        .filter(|step| step.is_finite())
                        .ok_or_else(|| without_times(&format!("{} has no usable time", sheet.place(row)), help))
                }))?;
                let exact = Positions { are_falling: times.are_falling(), ..exact };
                let is_between = !is_resampled && exact.listed.iter().any(|step| step.fract() != 0.0);
                Ok(is_between.then(|| self.by_month(times)).flatten().unwrap_or(exact))
            }
            (_, Some(rate), Stride::Nanoseconds(length, parts)) => {
                let (above, below) = (SECOND as u128 * u128::from(parts), u128::from(rate) * u128::from(length));
                let step = |scaled: u128| (scaled / below) as f64 + (scaled % below) as f64 / below as f64;
                Positions::new(
                    (0..rows).map(|row| {
                        Ok(if above == below { row as f64 } else { step(above.saturating_mul(row as u128)) })
                    }),
                )
            }
            (_, Some(_), _) => Err(DataError::new(
                format!("{} has a sample rate, and a step is days or months", sheet.name),
                "leave out `--step`",
            )),
            _ => Ok(Positions { rows, ..Positions::default() }),
        }
    }

    /// Where steps are months and each row has a month of its own, the day does not matter.
    fn by_month(&self, times: &Times) -> Option<Positions> {
        let calendar = self.calendar.as_ref()?;
        let steps = times.instants(calendar.start().zone()).map(|instant| calendar.step_in_month_of(instant?));
        let positions = Positions::new(steps.collect::<Option<Vec<f64>>>()?.into_iter().map(Ok)).ok()?;
        Some(Positions { are_falling: times.are_falling(), ..positions }).filter(|own| own.first_misplaced().is_none())
    }

    /// NaN for a row that has none.
    fn steps_of<'a>(&'a self, times: &'a Times) -> impl Iterator<Item = f64> + 'a {
        let known = self.calendar.iter().flat_map(|calendar| {
            times.instants(calendar.start().zone()).map(|instant| instant.map_or(f64::NAN, |at| calendar.step_of(at)))
        });
        known.chain(std::iter::repeat_n(f64::NAN, if self.calendar.is_some() { 0 } else { times.ticks.len() }))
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
        let (mut values, gap): (Samples, f64) = match cells {
            Cells::Unreadable(_, error) => return Err(error.clone()),
            Cells::Conditions(_) | Cells::Texts(..) if resampling == Resampling::Linear => {
                let message = format!("in {}, `{}` holds no numbers to draw a line through", sheet.name, shorten(name));
                return Err(DataError::new(message, "write \"hold\""));
            }
            Cells::Reals(values) | Cells::Conditions(values) => (values.clone(), f64::NAN),
            Cells::Texts(positions, _) => (positions.clone(), 0.0),
            Cells::Times(times) => {
                spend(8 * times.ticks.len() as u64)?;
                (Arc::new(self.steps_of(times).collect::<Vec<f64>>()), f64::NAN)
            }
        };
        if resampling == Resampling::None {
            self.check_rows(sheet, positions)?;
        }
        let [mut first, end] = positions.span();
        if resampling != Resampling::None || !positions.listed.is_empty() {
            // Rows long before step 0 could take any amount of memory for nothing.
            first = first.max(-LOOK_BACK);
            spend(((end - first) * 8.0) as u64)?;
            let mut steps = vec![gap; (end - first) as usize];
            spread((*values).as_ref(), positions, resampling, first, &mut steps);
            values = Arc::new(steps);
        }
        let greatest = match cells {
            Cells::Texts(_, texts) => Some(texts.len() as f64 - 1.0),
            Cells::Conditions(_) if !(*values).as_ref().iter().any(|value| value.is_nan()) => Some(1.0),
            _ => None,
        };
        Ok(Input { values, first, greatest })
    }

    /// Refuses rows that do not each have a step of their own, in order.
    fn check_rows(&self, sheet: &Sheet, positions: &Positions) -> Result<(), DataError> {
        let Some(row) = positions.first_misplaced() else { return Ok(()) };
        let (listed, step) = (&positions.listed, in_words(self.stride));
        let order = row.checked_sub(1).map_or(std::cmp::Ordering::Greater, |before| match positions.are_falling {
            true => listed[before].total_cmp(&listed[row]),
            false => listed[row].total_cmp(&listed[before]),
        });
        let (cause, otherwise) = match order {
            _ if sheet.axis().is_none() => (format!("falls between two steps of {step}"), "keep to its own rate"),
            std::cmp::Ordering::Less => {
                let which = if positions.are_falling { "later" } else { "earlier" };
                (format!("is {which} than the one before"), "sort the rows, or give local times their `--tz`")
            }
            std::cmp::Ordering::Equal => {
                ("is the same as the one before".to_owned(), "remove one, or give local times their `--tz`")
            }
            std::cmp::Ordering::Greater => {
                (format!("falls between two steps of {step}"), "give another `--step`, `--start` or `--tz`")
            }
        };
        let months = sheet
            .times()
            .zip(self.calendar.as_ref())
            .and_then(|(own, calendar)| own.months_apart(calendar.start().zone()));
        let help = if positions.are_stacked() {
            UNSTACK.to_owned()
        } else if let Some(months) = months.filter(|&months| order.is_gt() && self.stride != Stride::Months(months)) {
            format!(
                "no two rows share a month, so say `--step {months}mo`; or resample it, as in `read(file, column, \"hold\")`"
            )
        } else {
            format!("resample it, as in `read(file, column, \"hold\")` or with \"linear\"; or else {otherwise}")
        };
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

/// How many steps before step 0 a resampled input reaches.
const LOOK_BACK: f64 = 1e6;

/// Writes rows into `steps`, which starts at the step `first` and is all gaps. A missing cell counts as no row.
fn spread(values: &[f64], positions: &Positions, resampling: Resampling, first: f64, steps: &mut [f64]) {
    let Some(&gap) = steps.first() else { return };
    let mut rows: Vec<usize> = (0..values.len()).filter(|&row| !values[row].is_nan() && values[row] != gap).collect();
    // Of equal times, the last stays last.
    rows.sort_by(|&a, &b| positions.at(a).total_cmp(&positions.at(b)));
    let mut points = rows.chunk_by(|&a, &b| positions.at(a) == positions.at(b)).map(|same| same[same.len() - 1]);
    let mut next = points.next();
    while let Some(row) = next {
        next = points.next();
        let (from, value, count) = (positions.at(row), values[row], steps.len());
        let to = match (resampling, next) {
            (Resampling::None, _) | (Resampling::Linear, None) => from.floor() + 1.0,
            (_, next) => next.map_or(f64::INFINITY, |next| positions.at(next)),
        };
        let [start, end] = [from, to].map(|step| ((step.ceil() - first) as usize).min(count));
        let slope = next.filter(|_| resampling == Resampling::Linear).map(|next| (values[next] - value) / (to - from));
        for (place, out) in steps.iter_mut().enumerate().take(end).skip(start) {
            let distance = first + place as f64 - from;
            *out = slope.filter(|_| distance > 0.0).map_or(value, |slope| slope * distance + value);
        }
    }
}
