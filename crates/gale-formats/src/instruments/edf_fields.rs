//! The numbers in EDF's header, each of which must fit eight characters.

/// The width of a number's field.
pub(super) const WIDTH: usize = 8;
const MOST_RECORDS: u64 = 99_999_999;
/// The specification advises that a record be no larger than this.
const ADVISED_BYTES: u64 = 61_440;
const SECOND: u128 = 1_000_000_000;

/// Nanoseconds as seconds, exactly.
pub(super) fn seconds(nanoseconds: u128) -> String {
    let text = format!("{}.{:09}", nanoseconds / SECOND, nanoseconds % SECOND);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// The steps in each record, whose duration must be stated exactly. Where possible the records come out even.
pub(super) fn record_steps(steps: u64, (nanoseconds, parts): (u128, u128), signals: u64) -> Option<u64> {
    let is_exact = |&count: &u64| {
        let length = u128::from(count) * nanoseconds;
        length.is_multiple_of(parts) && seconds(length / parts).len() <= WIDTH && steps.div_ceil(count) <= MOST_RECORDS
    };
    let least = (1..=1 << 20).find(is_exact)?;
    let most = ((SECOND * parts / nanoseconds) as u64).min(ADVISED_BYTES / (2 * signals + 1)).max(least);
    let suited = || (least..=most).rev().filter(is_exact);
    Some(suited().find(|&count| steps.is_multiple_of(count)).unwrap_or(least))
}

/// The nearest number that fits a field and lies no further in. `outward` is 1 for an upper bound, and -1 for a lower.
pub(super) fn bound(number: f64, outward: f64) -> Option<(f64, String)> {
    let exponent: i32 = format!("{number:e}").split_once('e')?.1.parse().ok()?;
    let candidates = (0..WIDTH).flat_map(|digits| {
        let nudged = |place: i32| number + outward * format!("1e{}", place - digits as i32).parse().unwrap_or(0.0);
        let plain = [number, nudged(0)].map(|own| format!("{own:.digits$}"));
        plain.into_iter().chain([number, nudged(exponent)].map(|own| format!("{own:.digits$E}")))
    });
    let read = candidates.filter(|text| text.len() <= WIDTH).filter_map(|text| Some((text.parse().ok()?, text)));
    read.filter(|(own, _): &(f64, String)| own.is_finite() && (own - number) * outward >= 0.0).min_by(|a, b| {
        (a.0 * outward + 0.0).total_cmp(&(b.0 * outward + 0.0)).then(a.1.contains('E').cmp(&b.1.contains('E')))
    })
}
