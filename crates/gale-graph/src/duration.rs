//! Lengths of time, in words.

const SECOND: u128 = crate::calendar::SECOND as u128;

/// An exact duration, such as `5 h 20 min 0.25 s` or `1.5 ms`.
pub fn in_words(mut nanoseconds: u128) -> String {
    let mut parts = Vec::new();
    for (unit, length) in [("d", 86_400 * SECOND), ("h", 3600 * SECOND), ("min", 60 * SECOND)] {
        if nanoseconds >= length {
            parts.push(format!("{} {unit}", nanoseconds / length));
            nanoseconds %= length;
        }
    }
    let (unit, length) = match nanoseconds {
        1..1000 if parts.is_empty() => ("ns", 1),
        1000..1_000_000 if parts.is_empty() => ("µs", 1000),
        1_000_000..SECOND if parts.is_empty() => ("ms", 1_000_000),
        _ => ("s", SECOND),
    };
    if nanoseconds > 0 || parts.is_empty() {
        parts.push(format!("{} {unit}", nanoseconds as f64 / length as f64));
    }
    parts.join(" ")
}

/// How long some steps last, to the nanosecond, given the length of one as a fraction.
pub fn of_steps(steps: u64, (numerator, denominator): (u64, u64)) -> String {
    in_words((u128::from(steps) * u128::from(numerator) + u128::from(denominator / 2)) / u128::from(denominator))
}
