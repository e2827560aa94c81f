//! Places in a sequence, as whole numbers of a tiny part of a step.
//!
//! Every duration is rounded down to a tick. A boundary is then a hair early at worst, and as a step belongs to the
//! segment that has begun by its time, thirds of a step add up just as exact fractions do.

use crate::arithmetic::EXACT_LIMIT;

pub type Ticks = u128;

/// The last step, 2^53, is then 2^127 ticks.
const BITS: u32 = 74;
pub const STEP: Ticks = 1 << BITS;
pub const FOR_EVER: Ticks = 1 << 127;

/// The first step that is not before a place.
pub fn first_step(place: Ticks) -> u64 {
    place.div_ceil(STEP) as u64
}

/// A duration of 0 or more that was computed in doubles. Within a few roundings of a simple fraction, it is that.
pub fn of_double(steps: f64) -> Ticks {
    const LARGEST_DENOMINATOR: f64 = (1 << 16) as f64;
    let steps = steps.min(EXACT_LIMIT);
    let (whole, part) = (steps.floor(), steps - steps.floor());
    let ticks = Ticks::from(whole as u64) << BITS;
    // The convergents of a continued fraction are the simplest fractions near a number.
    let (mut before, mut latest, mut rest) = ([1.0, 0.0], [0.0, 1.0], part);
    while latest[1] <= LARGEST_DENOMINATOR {
        if (part - latest[0] / latest[1]).abs() <= (4.0 * f64::EPSILON * steps).min(1e-3) {
            return ticks + (Ticks::from(latest[0] as u64) << BITS) / Ticks::from(latest[1] as u64);
        }
        let term = rest.recip().floor();
        (before, latest, rest) = (latest, [0, 1].map(|at| term * latest[at] + before[at]), rest.recip() - term);
    }
    ticks + (part * STEP as f64) as Ticks
}

#[test]
fn computed_durations_add_up_as_the_fractions_that_were_meant() {
    for (duration, count, steps) in [(0.1, 10, 1), (3.0 * 0.1, 10, 3), (1000.0 / 3.0, 3, 1000), (0.3 / 0.1, 7, 21)] {
        assert_eq!(first_step(of_double(duration) * count * 1_000_000), steps * 1_000_000, "{duration}");
    }
    assert_eq!([0.0, 1e-300, f64::INFINITY].map(of_double), [0, 0, 1 << 127]);
    assert_eq!(first_step(of_double(1.0 + 1e-12)), 2);
}
