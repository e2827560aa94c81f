//! The date and time of step 0.

use std::fmt;
use std::str::FromStr;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::fmt::temporal::{Pieces, PiecesOffset};
use jiff::tz::{AmbiguousOffset, Offset};

use super::Stride;
use super::zone::Zone;

const EXAMPLES: &str = "such as 2025-03-01, 2025-03-01T09:30:00Z or 2025-03-01T09:30:00+01:00";
const RANGE: &str = "write a date from 0000-01-01 to 9999-12-30";

/// The date and time of step 0: RFC 3339, perhaps with a zone in brackets, or `now`.
///
/// A bare date, or date and time, is local to the zone that is given beside it, or else UTC.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    pub(super) instant: Timestamp,
    pub(super) zone: Zone,
    /// What the clock on the wall shows. Days are counted from this, even if the zone skipped it.
    pub(super) wall: DateTime,
    /// The day that months lead to, where an input has shown it.
    pub(super) day_of_month: Option<i8>,
    is_bare: bool,
    is_now: bool,
    caution: Option<&'static str>,
}

impl Start {
    /// A warning, if what was written had to be read in some way.
    pub fn caution(&self) -> Option<&'static str> {
        self.caution
    }

    /// Its zone.
    pub fn zone(&self) -> &Zone {
        &self.zone
    }

    /// Whether it was given with neither an offset nor a zone.
    pub fn is_bare(&self) -> bool {
        self.is_bare
    }

    /// Whether it was given as `now`, which is the whole second in which it was read.
    pub fn is_now(&self) -> bool {
        self.is_now
    }

    /// The same instant in another zone or, if it is bare, the same local time.
    pub fn in_zone(&self, zone: &Zone) -> Result<Start, String> {
        let moved = if self.is_bare { Start::local(self.wall, zone)? } else { Start::at(self.instant, zone)? };
        Ok(Start { is_now: self.is_now, caution: moved.caution.or(self.caution), ..moved })
    }

    pub(crate) fn at(instant: Timestamp, zone: &Zone) -> Result<Start, String> {
        let (wall, zone) = (zone.0.to_datetime(instant), zone.clone());
        let start = Start { instant, zone, wall, day_of_month: None, is_bare: false, is_now: false, caution: None };
        if wall.year() < 0 { Err(RANGE.to_owned()) } else { Ok(start) }
    }

    pub(crate) fn bare(wall: DateTime) -> Result<Start, String> {
        Ok(Start { is_bare: true, ..Start::local(wall, &Zone::UTC)? })
    }

    pub(crate) fn on_day_of_month(self, day_of_month: Option<i8>) -> Start {
        Start { day_of_month, ..self }
    }

    /// The beginning of the step that holds it, if steps were counted from its midnight, or for months from its January.
    pub fn rounded_down(&self, stride: Stride) -> Option<Start> {
        let midnight = self.wall.start_of_day();
        let moved = match stride {
            Stride::Nanoseconds(length, parts) => {
                let (length, parts) = (i128::from(length), i128::from(parts));
                let midnight = Start::local(midnight, &self.zone).ok()?.instant.as_nanosecond();
                let steps = (self.instant.as_nanosecond() - midnight) * parts / length;
                Start::at(Timestamp::from_nanosecond(midnight + steps * length / parts).ok()?, &self.zone)
            }
            Stride::Days(_) => Start::local(midnight, &self.zone),
            Stride::Months(months) => {
                let month = self.wall.month() - (i64::from(self.wall.month() - 1) % months) as i8;
                Start::local(midnight.with().month(month).day(1).build().ok()?, &self.zone)
            }
            Stride::Rows => return None,
        };
        Some(Start { is_bare: self.is_bare, caution: None, ..moved.ok()? })
    }

    fn local(wall: DateTime, zone: &Zone) -> Result<Start, String> {
        let readings = zone.0.to_ambiguous_timestamp(wall);
        let caution = match readings.offset() {
            AmbiguousOffset::Fold { .. } => Some("the clocks show that time twice, and the first is taken"),
            // A date means the beginning of its day, whenever that is.
            AmbiguousOffset::Gap { .. } if wall != wall.start_of_day() => {
                Some("the clocks skip that time, so it is taken as if they had not yet been put forward")
            }
            _ => None,
        };
        Ok(Start { wall, caution, ..Start::at(readings.compatible().map_err(|_| RANGE)?, zone)? })
    }
}

impl FromStr for Start {
    type Err = String;

    fn from_str(text: &str) -> Result<Start, String> {
        let text = text.trim();
        if text == "now" {
            if cfg!(all(target_family = "wasm", target_os = "unknown")) {
                return Err(format!("there is no clock here, so write the date and time, {EXAMPLES}"));
            }
            let second = Timestamp::from_second(Timestamp::now().as_second()).map_err(|_| RANGE)?;
            return Ok(Start { is_now: true, ..Start::at(second, &Zone::UTC)? });
        }
        let is_month = matches!(text.as_bytes(), [_, _, _, _, b'-', _, _]);
        let whole = if is_month { format!("{text}-01") } else { text.to_owned() };
        let pieces = Pieces::parse(&whole).map_err(|_| format!("write a date and time that exist, {EXAMPLES}"))?;
        let wall = pieces.date().to_datetime(pieces.time().unwrap_or_default());
        let named = pieces.to_time_zone().map_err(|_| "write a time zone that exists, such as [Europe/Berlin]")?;
        let start = match (pieces.to_numeric_offset(), named.map(Zone)) {
            (None, None) => Start::bare(wall)?,
            (None, Some(zone)) => Start::local(wall, &zone)?,
            (Some(offset), named) => {
                let is_utc = matches!(pieces.offset(), Some(PiecesOffset::Zulu));
                with_offset(wall, offset, named, is_utc)?
            }
        };
        // A leap second is read as the second before it.
        let clock = text.split(['T', 't', ' ']).nth(1);
        let clock = clock.and_then(|rest| rest.split(['.', ',', 'Z', 'z', '+', '-', '[']).next());
        let is_leap = wall.second() == 59 && clock.is_some_and(|clock| clock.ends_with("60"));
        let leap = is_leap.then_some("timestamps have no leap seconds, so the start is taken as the second before");
        Ok(Start { caution: leap.or(start.caution), ..start })
    }
}

fn with_offset(wall: DateTime, offset: Offset, named: Option<Zone>, is_utc: bool) -> Result<Start, String> {
    // RFC 3339 cannot write an offset's seconds.
    let fixed = Zone::ahead_by(offset.seconds())
        .ok_or_else(|| format!("write an offset of under 24 hours, in hours and minutes, {EXAMPLES}"))?;
    let instant = offset.to_timestamp(wall).map_err(|_| RANGE)?;
    match named {
        Some(zone) if !is_utc && (zone.0.to_offset(instant).seconds() - offset.seconds()).abs() >= 60 => {
            Err("that time zone has another offset at that time".to_owned())
        }
        named => Start::at(instant, &named.unwrap_or(fixed)),
    }
}

/// It reads back as the same time in the same zone.
impl fmt::Display for Start {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.zone.name() {
            _ if self.is_bare => write!(f, "{}", self.wall),
            Some("UTC") => write!(f, "{}", self.instant),
            Some(name) if Start::local(self.wall, &self.zone).is_ok_and(|read| read.instant == self.instant) => {
                write!(f, "{}[{name}]", self.wall)
            }
            Some(name) => write!(f, "{}[{name}]", self.instant),
            None => write!(f, "{}{}", self.wall, self.zone),
        }
    }
}
