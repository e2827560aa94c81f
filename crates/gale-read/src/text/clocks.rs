//! Joins a column of dates and the column of times of day beside it.

use std::sync::Arc;

use gale_graph::calendar::{DAY, Times};
use gale_graph::data::{Cells, Column};

use super::dates;

/// The dates take in the times of day. Those may come first only if a date repeats, and so needs them.
///
/// Where there are bare dates and then texts, it fails with the first row whose text is no time of day.
pub(super) fn add_times_of_day(pair: &mut [Column]) -> Result<(), Option<usize>> {
    let [first, second] = pair else { return Err(None) };
    let (days, positions, texts, is_second) = match (&mut first.cells, &mut second.cells) {
        (Cells::Times(days), Cells::Texts(positions, texts)) => (days, positions, texts, true),
        (Cells::Texts(positions, texts), Cells::Times(days)) if days.ticks.windows(2).any(|two| two[0] == two[1]) => {
            (days, positions, texts, false)
        }
        _ => return Err(None),
    };
    let is_midnight = |&ticks: &i64| ticks == Times::NONE || ticks % (DAY / days.tick_nanoseconds) == 0;
    if texts.len() < 2 || days.zone.is_some() || !days.ticks.iter().all(is_midnight) {
        return Err(None);
    }
    let positions = (**positions).as_ref();
    let clocks: Vec<i64> = texts[1..].iter().map_while(|text| dates::time_of_day(text)).collect();
    if clocks.len() + 1 < texts.len() {
        return Err(positions.iter().position(|&position| position as usize > clocks.len()).filter(|_| is_second));
    }
    let mut times = Times::clone(days);
    clocks.iter().try_for_each(|&clock| dates::refine(&mut times, clock)).ok_or(None)?;
    for (ticks, &position) in times.ticks.iter_mut().zip(positions).filter(|(ticks, _)| **ticks != Times::NONE) {
        let clock = (position as usize).checked_sub(1).map(|position| clocks[position] / times.tick_nanoseconds);
        *ticks = clock.and_then(|clock| ticks.checked_add(clock)).unwrap_or(Times::NONE);
    }
    *days = Arc::new(times);
    Ok(())
}
