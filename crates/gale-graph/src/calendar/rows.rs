//! A column of times in an input, and the start and the stride that it suggests.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, Offset};

use super::start::Start;
use super::zone::Zone;
use super::{DAY, SECOND, Stride, month_number};

/// The rows from which a stride is judged.
const SAMPLE: usize = 1 << 16;

#[derive(Clone, Debug)]
pub struct Times {
    /// Since 1970, or [`NONE`](Self::NONE).
    pub ticks: Vec<i64>,
    pub tick_nanoseconds: i64,
    /// With none, the ticks are local times, in whatever zone the program has.
    pub zone: Option<Zone>,
}

fn as_wall(local: i128) -> Option<DateTime> {
    Some(Offset::UTC.to_datetime(Timestamp::from_nanosecond(local).ok()?))
}

fn at_offset(local: i128, offset: Offset) -> i128 {
    local - i128::from(offset.seconds()) * i128::from(SECOND)
}

/// The first and the last instant at which the clocks show a time.
fn instants_of(local: i128, zone: &Zone) -> Option<[i128; 2]> {
    let offsets = match zone.0.to_ambiguous_timestamp(as_wall(local)?).offset() {
        AmbiguousOffset::Fold { before, after } => [before, after],
        AmbiguousOffset::Gap { before: offset, .. } | AmbiguousOffset::Unambiguous { offset } => [offset; 2],
    };
    Some(offsets.map(|offset| at_offset(local, offset)))
}

fn next_after(last: i128, [earlier, later]: [i128; 2]) -> i128 {
    if earlier <= last && last < later { later } else { earlier }
}

impl Times {
    /// A row that has no time, as NumPy marks it.
    pub const NONE: i64 = i64::MIN;

    fn nanoseconds(&self) -> impl DoubleEndedIterator<Item = Option<i128>> {
        self.ticks
            .iter()
            .map(|&ticks| (ticks != Times::NONE).then(|| i128::from(ticks) * i128::from(self.tick_nanoseconds)))
    }

    /// Whether the newest comes first.
    pub fn are_falling(&self) -> bool {
        let mut known = self.ticks.iter().filter(|&&ticks| ticks != Times::NONE);
        known.next().zip(known.next_back()).is_some_and(|(first, last)| first > last)
    }

    /// Each row's instant. Going from the oldest row to the newest, a local time that comes twice is the later one if the
    /// earlier would not be a step forward.
    pub fn instants<'a>(&'a self, zone: &'a Zone) -> impl Iterator<Item = Option<i128>> + 'a {
        let fixed = if self.zone.is_some() { Some(Offset::UTC) } else { zone.0.to_fixed_offset().ok() };
        let is_backwards = fixed.is_none() && self.are_falling();
        let (mut last, mut later) = (i128::MIN, Vec::new());
        for (row, local) in (0..self.ticks.len()).rev().zip(self.nanoseconds().rev()).take_while(|_| is_backwards) {
            let Some(both) = local.and_then(|local| instants_of(local, zone)) else { continue };
            last = next_after(last, both);
            later.extend((last != both[0]).then_some(row));
        }
        self.nanoseconds().enumerate().map(move |(row, local)| {
            last = match fixed {
                Some(offset) => at_offset(local?, offset),
                None if is_backwards => {
                    instants_of(local?, zone)?[usize::from(later.pop_if(|own| *own == row).is_some())]
                }
                None => next_after(last, instants_of(local?, zone)?),
            };
            Some(last)
        })
    }

    /// The rows whose local time comes twice, each with its two instants.
    pub fn in_doubt<'a>(&'a self, zone: &'a Zone) -> impl Iterator<Item = (usize, [i128; 2])> + 'a {
        let may_fold = self.zone.is_none() && zone.0.to_fixed_offset().is_err();
        let rows = self.nanoseconds().enumerate().take_while(move |_| may_fold);
        rows.filter_map(|(row, local)| Some((row, instants_of(local?, zone).filter(|both| both[0] != both[1])?)))
    }

    /// The months from each row to the next, if no two share a month and most are equally many apart.
    pub fn months_apart(&self, zone: &Zone) -> Option<i64> {
        let walls = self.walls(zone);
        let gaps = gaps(walls.iter().map(|&wall| month_number(wall).into()));
        let least = *gaps.first().filter(|_| gaps.len() + 1 == walls.len())?;
        (gaps[gaps.len() / 2] == least && gaps.iter().all(|gap| gap % least == 0)).then_some(least as i64)
    }

    fn walls(&self, zone: &Zone) -> Vec<DateTime> {
        let zone = if self.zone.is_some() { zone } else { &Zone::UTC };
        let instants = self.nanoseconds().take(SAMPLE).filter_map(|at| Timestamp::from_nanosecond(at?).ok());
        instants.map(|instant| zone.0.to_datetime(instant)).collect()
    }

    /// The earliest of them, in a zone that is given or else in their own.
    pub fn start(&self, given: Option<&Zone>) -> Option<Start> {
        let least = self.ticks.iter().filter(|&&ticks| ticks != Times::NONE).min()?;
        let earliest = i128::from(*least) * i128::from(self.tick_nanoseconds);
        let start = match &self.zone {
            Some(zone) => Start::at(Timestamp::from_nanosecond(earliest).ok()?, zone),
            None => Start::bare(as_wall(earliest)?),
        };
        let start = given.into_iter().try_fold(start.ok()?, |start, zone| start.in_zone(zone)).ok()?;
        let walls = self.walls(start.zone());
        Some(start.on_day_of_month(day_of_month(&walls).filter(|_| walls.len() > 1)))
    }

    /// The distance that most rows keep, if there are two that differ.
    pub fn stride(&self, zone: &Zone) -> Option<Stride> {
        // Of many rows in no order, the first are no neighbours.
        if self.ticks.len() > SAMPLE && !self.ticks.is_sorted() && !self.ticks.iter().rev().is_sorted() {
            let mut ticks = self.ticks.clone();
            ticks.sort_unstable();
            if ticks.windows(2).all(|pair| pair[0] < pair[1]) {
                return Times { ticks, tick_nanoseconds: self.tick_nanoseconds, zone: self.zone.clone() }.stride(zone);
            }
        }
        let walls = self.walls(zone);
        if day_of_month(&walls).is_some() && walls.iter().all(|wall| wall.time() == walls[0].time()) {
            return usual(&gaps(walls.iter().map(|&wall| month_number(wall).into())))
                .map(|months| Stride::Months(months as i64));
        }
        let instants: Vec<i128> = self.instants(zone).take(SAMPLE).flatten().collect();
        let elapsed = gaps(instants.iter().copied());
        let on_the_wall = gaps(walls.iter().map(|wall| wall.duration_since(walls[0]).as_nanos()));
        let off_the_wall = walls.iter().filter(|wall| wall.time() != walls[0].time()).count();
        let off_the_clock = instants.iter().filter(|&at| (at - instants[0]) % i128::from(DAY) != 0).count();
        let usual_on_the_wall = usual(&on_the_wall)?;
        if usual_on_the_wall % i128::from(DAY) == 0 && off_the_wall <= off_the_clock {
            return u64::try_from(usual_on_the_wall).ok().map(|length| Stride::Days((length / DAY as u64) as i64));
        }
        // At 48 kHz, times are rounded to nanoseconds, and so their gaps differ by one.
        let (length, mean) = (usual(&elapsed)?, elapsed.iter().sum::<i128>() as f64 / elapsed.len() as f64);
        let hertz = (SECOND as f64 / mean).round();
        if elapsed[elapsed.len() - 1] - elapsed[0] == 1 && (SECOND as f64 / hertz - mean).abs() < 1.0 {
            return Some(Stride::Nanoseconds(SECOND as u64, hertz as u64));
        }
        Some(Stride::Nanoseconds(length.try_into().ok()?, 1))
    }
}

/// The day on which they all fall, or in a shorter month on its last.
fn day_of_month(walls: &[DateTime]) -> Option<i8> {
    let latest = walls.iter().map(|wall| wall.day()).max()?;
    [31, latest].into_iter().find(|&day| walls.iter().all(|wall| wall.day() == day.min(wall.days_in_month())))
}

/// The distances between neighbours that differ, in rising order.
fn gaps(places: impl Iterator<Item = i128>) -> Vec<i128> {
    let mut places: Vec<i128> = places.collect();
    places.sort_unstable();
    let mut gaps: Vec<i128> = places.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0).collect();
    gaps.sort_unstable();
    gaps
}

/// The least gap if the others are a few times that, as where rows are left out, and otherwise the middle one.
fn usual(gaps: &[i128]) -> Option<i128> {
    let (least, middle) = (*gaps.first()?, gaps[(gaps.len() - 1) / 2]);
    Some(if middle <= 8 * least && gaps.iter().all(|gap| gap % least == 0) { least } else { middle })
}
