//! Reads the date and time of step 0.

use std::str::FromStr;

use jiff::Timestamp;
use jiff::fmt::temporal::{Pieces, PiecesOffset};
use jiff::tz::Offset;

/// The date and time of step 0: RFC 3339, or a bare date or date and time, which is taken as UTC.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    pub(crate) instant: Timestamp,
    pub(crate) offset: Offset,
    caution: Option<&'static str>,
}

impl Start {
    /// A warning, if a part of what was written has no effect.
    pub fn caution(&self) -> Option<&'static str> {
        self.caution
    }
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
        let is_utc = matches!(pieces.offset(), Some(PiecesOffset::Zulu));
        let offset = offset.unwrap_or(Offset::UTC);
        if offset.seconds().abs() >= 24 * 3600 {
            return Err(format!("write an offset of under 24 hours, {EXAMPLES}"));
        }
        let instant = offset.to_timestamp(pieces.date().to_datetime(pieces.time().unwrap_or_default()));
        let instant =
            instant.ok().filter(|_| pieces.date().year() >= 0).ok_or("write a date from 0000-01-01 to 9999-12-30")?;
        match pieces.to_time_zone() {
            Ok(Some(zone)) if !is_utc && zone.to_offset(instant) != offset => {
                return Err("that time zone has another offset at that time".to_owned());
            }
            // A system with no list of zones cannot tell.
            Err(_) if !jiff::tz::db().is_definitively_empty() => {
                return Err("write a time zone that exists, such as [Europe/Berlin], or leave it out".to_owned());
            }
            _ => {}
        }
        // A leap second is read as the second before it.
        let clock = text
            .trim()
            .split(['T', 't', ' '])
            .nth(1)
            .and_then(|rest| rest.split(['.', ',', 'Z', 'z', '+', '-', '[']).next());
        let is_leap =
            pieces.time().is_some_and(|time| time.second() == 59) && clock.is_some_and(|clock| clock.ends_with("60"));
        let caution = match pieces.time_zone_annotation() {
            _ if is_leap => Some("timestamps have no leap seconds, so the start is taken as the second before"),
            Some(_) => Some("the times keep the start's offset, and do not follow its zone's daylight saving"),
            None => None,
        };
        Ok(Start { instant, offset, caution })
    }
}
