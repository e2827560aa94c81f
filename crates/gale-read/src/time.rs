//! Places the rows of some data by the column that the user names.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use gale::{Data, DataError, Zone};
use gale_graph::calendar::{DAY, SECOND, Times};
use gale_graph::data::{Cells, Holds, Sheet, folded};
use gale_syntax::shorten;

use crate::{Reading, text};

/// Each unit, in nanoseconds.
const UNITS: [(&str, i64); 7] =
    [("s", SECOND), ("ms", 1_000_000), ("us", 1000), ("ns", 1), ("min", 60 * SECOND), ("h", 3600 * SECOND), ("d", DAY)];
const UNITS_IN_WORDS: &str = "the unit is s, ms, us, ns, min, h or d; unix-s and the like to count from 1970; or excel";
/// What a spreadsheet calls the first of January 1970. Its days count a leap day in 1900, so earlier ones are a day off.
const SERIAL_1970: f64 = 25_569.0;
const FIRST_TRUE_SERIAL: f64 = 61.0;

/// Which column says when each row is: `NAME`, `NAME:UNIT` for one of numbers, or `none`. A position from 0 can be the name.
///
/// ```
/// let data = gale::Data::new("log").reals("ms", [500.0, 510.0, 530.0]).reals("x", [1.0, 2.0, 4.0]);
/// let time: gale_read::TimeColumn = "ms:ms".parse()?;
/// let options = gale::Options::new().input(time.apply(&data, &Default::default())?);
/// assert_eq!(gale::check("x[30ms]", &options)?.compile().runner().value_at(0)?, gale::Value::Real(4.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct TimeColumn {
    written: String,
    name: Option<String>,
    counts: Option<Counts>,
}

#[derive(Clone, Copy, Debug)]
enum Counts {
    /// Units of so many nanoseconds, from no date.
    Elapsed(i64),
    Unix(i64),
    Excel,
}

impl Counts {
    fn named(name: &str) -> Option<Counts> {
        let length = |name: &str| UNITS.iter().find(|unit| unit.0 == name).map(|unit| unit.1);
        match name.strip_prefix("unix-") {
            Some(unit) => length(unit).map(Counts::Unix),
            None if name == "excel" => Some(Counts::Excel),
            None => length(name).map(Counts::Elapsed),
        }
    }

    /// Digits that the largest of the numbers does not have are dropped, so that 0.1 and 0.3 are evenly spaced.
    fn times(self, numbers: &[f64]) -> Result<Times, usize> {
        let (origin, unit, finest, zone) = match self {
            Counts::Elapsed(unit) | Counts::Unix(unit) => (0.0, unit, 1, Some(Zone::UTC)),
            Counts::Excel => (SERIAL_1970, DAY, 1_000_000, None),
        };
        let largest = numbers.iter().filter(|own| own.is_finite()).fold(0.0, |most: f64, own| most.max(own.abs()));
        let are_whole = largest <= (1u64 << 53) as f64 && numbers.iter().all(|own| own.fract() == 0.0 || own.is_nan());
        let noise = (largest.next_up() - largest) * unit as f64 * 2.0;
        let mut ticks = (0..=9).map(|power| 10_i64.pow(power)).filter(|&tick| tick >= finest);
        let tick =
            if are_whole { unit.min(SECOND) } else { ticks.find(|&tick| tick as f64 >= noise).unwrap_or(SECOND) };
        let ticks = numbers.iter().enumerate().map(|(row, &number)| {
            let counted = number - origin;
            let whole = (counted.floor() as i128).saturating_mul(unit.into());
            let nanoseconds = whole.saturating_add(((counted - counted.floor()) * unit as f64).round() as i128);
            let is_usable = jiff::Timestamp::from_nanosecond(nanoseconds).is_ok()
                && !(matches!(self, Counts::Excel) && number < FIRST_TRUE_SERIAL);
            let rounded = || (nanoseconds + i128::from(tick / 2)).div_euclid(tick.into()).try_into().ok();
            if number.is_nan() { Ok(Times::NONE) } else { is_usable.then(rounded).flatten().ok_or(row) }
        });
        Ok(Times { ticks: ticks.collect::<Result<_, _>>()?, tick_nanoseconds: tick, zone })
    }
}

impl FromStr for TimeColumn {
    type Err = String;

    fn from_str(text: &str) -> Result<TimeColumn, String> {
        let (name, counts) = match text.rsplit_once(':') {
            _ if text == "none" => (None, None),
            Some((name, unit)) => (Some(name), Some(Counts::named(unit).ok_or(UNITS_IN_WORDS)?)),
            None => (Some(text), None),
        };
        if name.is_some_and(|name| name.trim().is_empty()) {
            return Err("write a column's name, perhaps with a unit as in `elapsed:ms`, or `none`".to_owned());
        }
        Ok(TimeColumn { written: text.to_owned(), name: name.map(str::to_owned), counts })
    }
}

impl fmt::Display for TimeColumn {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.written)
    }
}

impl TimeColumn {
    /// The data with its rows placed so. A program may read several files, so one without that column only draws a warning.
    pub fn apply(&self, data: &Data, reading: &Reading) -> Result<Data, DataError> {
        let mut sheet = data.sheet().clone();
        let Some(name) = &self.name else {
            return Ok(Sheet { axis: None.into(), has_index: true, ..sheet }.into());
        };
        let Some(position) = position(&sheet, name)? else {
            let names: Vec<String> = data.names().take(12).map(|own| format!("`{}`", shorten(own))).collect();
            let message = format!("{} has no column `{}` for `--time`", sheet.name, shorten(name));
            sheet.cautions.insert(0, DataError::new(message, format!("its columns begin with {}", names.join(", "))));
            return Ok(sheet.into());
        };
        let times = self.times(&sheet, position, reading)?;
        sheet.has_index = true;
        if let (Some(Counts::Elapsed(_)), Some(times)) = (self.counts, &times) {
            return Ok(Sheet { elapsed: Some((position, times.clone())), axis: None.into(), ..sheet }.into());
        }
        times.into_iter().for_each(|times| sheet.columns[position].cells = Cells::Times(times));
        Ok(Sheet { axis: Some(position).into(), ..sheet }.into())
    }

    /// There are none if the column already holds times.
    fn times(&self, sheet: &Sheet, position: usize, reading: &Reading) -> Result<Option<Arc<Times>>, DataError> {
        let column = &sheet.columns[position];
        let name = shorten(&column.name);
        let refuse = |what: &str, help: &str| DataError::new(format!("in {}, `{name}` {what}", sheet.name), help);
        let in_row = |row: usize, [cause, cure]: [&str; 2]| {
            DataError::new(format!("the `{name}` in {} {cause}", sheet.place(row)), cure)
        };
        let times = match (&column.cells, self.counts) {
            (Cells::Times(_) | Cells::Unreadable(Holds::Times, _), None) => return Ok(None),
            (Cells::Unreadable(_, error), _) => return Err(error.clone()),
            (Cells::Reals(numbers), Some(counts)) => counts.times((**numbers).as_ref()).map_err(|row| {
                in_row(row, ["is out of range for that unit", "see that the unit is the one that the file counts in"])
            })?,
            (Cells::Reals(_), None) => {
                let help =
                    format!("say what they count, as in `--time {}:s`; {UNITS_IN_WORDS}", sheet.handle(position));
                return Err(refuse("holds numbers and not dates", &help));
            }
            (Cells::Texts(rows, texts), None) => {
                text::as_times((**rows).as_ref(), texts, reading.dates).map_err(|(row, words)| in_row(row, words))?
            }
            (Cells::Conditions(_), _) => return Err(refuse("holds conditions and not times", "name another column")),
            (_, Some(_)) => return Err(refuse("holds no numbers, and so has no unit", "give its name alone")),
        };
        Ok(Some(Arc::new(times)))
    }
}

fn position(sheet: &Sheet, name: &str) -> Result<Option<usize>, DataError> {
    let matching = |key: fn(&str) -> String| {
        let wanted = key(name);
        (0..sheet.columns.len()).filter(|&at| key(&sheet.columns[at].name) == wanted).collect::<Vec<_>>()
    };
    match Some(matching(str::to_owned)).filter(|same| !same.is_empty()).unwrap_or_else(|| matching(folded))[..] {
        [_, _, ..] => {
            Err(DataError::new(format!("{} has more than one column `{}`", sheet.name, shorten(name)), "rename one"))
        }
        ref found => Ok(found.first().copied().or(name.parse().ok().filter(|&at| at < sheet.columns.len()))),
    }
}
