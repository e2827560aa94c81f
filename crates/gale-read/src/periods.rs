//! Times that are counted in periods since 1970, as NumPy and pandas count them.

use gale_graph::calendar::{DAY, SECOND, Times};
use jiff::civil::Date;

#[derive(Clone, Copy)]
pub(crate) enum Period {
    Nanoseconds(i64),
    Months(i64),
}

impl Period {
    /// That of a unit of NumPy, such as `M` or `15m`.
    pub(crate) fn of_numpy(unit: &str) -> Option<Period> {
        let (count, unit) = unit.split_at(unit.find(|letter: char| !letter.is_ascii_digit())?);
        let count = if count.is_empty() { 1 } else { count.parse().ok().filter(|&count| count > 0)? };
        let length: i64 = match unit {
            "Y" => return Some(Period::Months(12i64.checked_mul(count)?)),
            "M" => return Some(Period::Months(count)),
            "W" => 7 * DAY,
            "D" => DAY,
            "h" => 3600 * SECOND,
            "m" => 60 * SECOND,
            "s" => SECOND,
            "ms" => 1_000_000,
            "us" => 1000,
            "ns" => 1,
            _ => return None,
        };
        length.checked_mul(count).map(Period::Nanoseconds)
    }

    /// The local times at which periods begin.
    pub(crate) fn times(self, counts: impl Iterator<Item = i64>) -> Times {
        let day = |month: i64| {
            let year = month.div_euclid(12).checked_add(1970)?.try_into().ok()?;
            let date = Date::new(year, month.rem_euclid(12) as i8 + 1, 1).ok()?;
            Some(date.duration_since(Date::constant(1970, 1, 1)).as_hours() / 24)
        };
        let (ticks, tick_nanoseconds) = match self {
            Period::Nanoseconds(length) => (counts.collect(), length),
            Period::Months(months) => {
                (counts.map(|count| count.checked_mul(months).and_then(day).unwrap_or(Times::NONE)).collect(), DAY)
            }
        };
        Times { ticks, tick_nanoseconds, zone: None }
    }
}
