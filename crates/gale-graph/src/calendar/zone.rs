//! Time zones.

use std::fmt;
use std::str::FromStr;

use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::{Offset, TimeZone};

/// A time zone: a name such as `Europe/Berlin`, with its daylight saving, or an offset such as `+05:30`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Zone(pub(super) TimeZone);

impl Zone {
    /// Coordinated Universal Time.
    pub const UTC: Zone = Zone(TimeZone::UTC);

    /// The zone that is always this many seconds ahead of UTC, if those are whole minutes and under a day.
    pub fn ahead_by(seconds: i32) -> Option<Zone> {
        let offset = Offset::from_seconds(seconds).ok().filter(|_| seconds % 60 == 0 && seconds.abs() < 86_400);
        offset.map(|offset| Zone(TimeZone::fixed(offset)))
    }

    /// Its name, unless it is only an offset.
    pub fn name(&self) -> Option<&str> {
        self.0.iana_name()
    }
}

impl FromStr for Zone {
    type Err = String;

    fn from_str(text: &str) -> Result<Zone, String> {
        let text = text.trim();
        let found = match text.starts_with(['+', '-']) {
            true => DateTimeParser::new().parse_time_zone(text).ok().and_then(|zone| zone.to_fixed_offset().ok()),
            false => None,
        };
        let named = || TimeZone::get(text).ok().filter(|zone| !zone.is_unknown()).map(Zone);
        found.and_then(|offset| Zone::ahead_by(offset.seconds())).or_else(named).ok_or_else(|| {
            let guess = nearest(text).map(|name| format!("did you mean {name}? ")).unwrap_or_default();
            format!("{guess}write a time zone that exists, such as Europe/Berlin, UTC or +05:30")
        })
    }
}

/// The zone whose name, or whose city, is a slip away.
fn nearest(text: &str) -> Option<String> {
    let text: String = text.to_lowercase().replace(' ', "_").chars().take(40).collect();
    let scored = jiff::tz::db().available().map(|name| {
        let lower = name.as_str().to_lowercase();
        let city = lower.rsplit('/').next().unwrap_or_default();
        (strsim::osa_distance(&text, &lower).min(strsim::osa_distance(&text, city)), name.to_string())
    });
    scored.min().filter(|&(distance, _)| distance <= text.len() / 5).map(|(_, name)| name)
}

impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let minutes = self.0.to_fixed_offset().map_or(0, Offset::seconds) / 60;
        match self.name() {
            Some(name) => f.write_str(name),
            None => {
                write!(f, "{}{:02}:{:02}", if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60)
            }
        }
    }
}
