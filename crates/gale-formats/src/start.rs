//! Reads the date and time of step 0.

use std::str::FromStr;

use jiff::Timestamp;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

/// The date and time of step 0: RFC 3339, or a bare date or date and time, which is taken as UTC.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    pub(crate) instant: Timestamp,
    pub(crate) offset: Offset,
}

impl FromStr for Start {
    type Err = String;

    fn from_str(text: &str) -> Result<Start, String> {
        const EXAMPLES: &str = "such as 2025-03-01, 2025-03-01T09:30:00Z or 2025-03-01T09:30:00+01:00";
        let pieces = Pieces::parse(text.trim()).map_err(|_| format!("write a date and time that exist, {EXAMPLES}"))?;
        let offset = pieces.to_numeric_offset();
        // Taking a named zone for UTC would be wrong by hours, and RFC 3339 cannot write an offset's seconds.
        if offset.map_or(pieces.time_zone_annotation().is_some(), |offset| offset.seconds() % 60 != 0) {
            return Err(format!("give the time zone as an offset in hours and minutes, {EXAMPLES}"));
        }
        let offset = offset.unwrap_or(Offset::UTC);
        match offset.to_timestamp(pieces.date().to_datetime(pieces.time().unwrap_or_default())) {
            Ok(instant) if pieces.date().year() >= 0 => Ok(Start { instant, offset }),
            _ => Err("write a date from 0000-01-01 to 9999-12-30".to_owned()),
        }
    }
}
