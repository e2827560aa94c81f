//! The two halves of `sincos`, and the angle and the size of a point.

use std::f64::consts::{FRAC_2_PI, PI};

use super::coefficients::{self, ATAN, ATAN_ANCHORS, HALF_PI};
use super::{BinaryTwin, Twin, from_upper, horner, select, twin, upper_half};
use crate::elementary::arithmetic::{ROUNDER, flip_sign, two_to, within};
use crate::elementary::tiers::Lane;

pub(crate) static SIN: Twin = twin!([turned_sine::<0>], |x| libm::sincos(x).0);
pub(crate) static COS: Twin = twin!([turned_sine::<1>], |x| libm::sincos(x).1);
pub(crate) static ATAN2: BinaryTwin = twin!([angle], |y, x| libm::atan2(y, x));
pub(crate) static HYPOT: BinaryTwin = twin!([size], |x, y| libm::hypot(x, y));

/// The greatest power of two that is no more than the size of a normal number.
#[inline(always)]
fn octave(x: f64) -> f64 {
    f64::from_bits(x.to_bits() & f64::INFINITY.to_bits())
}

/// The right angles in `x`, in the low bits of a word, and the remainder in two pieces.
#[inline(always)]
fn reduce(x: f64) -> (u64, f64, f64) {
    let coarse = upper_half(x.abs());
    let is_first_turn = coarse <= from_upper(0x401c_463b);
    let shifted = select(is_first_turn, upper_half(x), x) * FRAC_2_PI + ROUNDER;
    let count = shifted - ROUNDER;
    // A further piece of π/2 is taken when many bits have cancelled. In the first turn, that is only next to an axis.
    let may_refine = !is_first_turn | (coarse == upper_half(count.abs() * (PI / 2.0)));
    let (mut rest, mut owed) = (x - count * HALF_PI[0][0], count * HALF_PI[0][1]);
    let mut goes_on = may_refine;
    for (piece, cancelled) in [(HALF_PI[1], two_to(16)), (HALF_PI[2], two_to(49))] {
        goes_on &= octave(rest - owed) * cancelled < octave(x);
        let taken = count * piece[0];
        let finer = rest - taken;
        owed = select(goes_on, count * piece[1] - ((rest - finer) - taken), owed);
        rest = select(goes_on, finer, rest);
    }
    let high = rest - owed;
    (shifted.to_bits(), high, (rest - high) - owed)
}

/// The sine of `x` and so many more right angles.
#[inline(always)]
fn turned_sine<const MORE: u64>(x: f64) -> Lane {
    let ([s, c], (right_angles, high, low)) = ([coefficients::SIN, coefficients::COS], reduce(x));
    let square = high * high;
    let (cube, fourth) = (square * high, square * square);

    let series = horner(square, &s[1..4]) + square * fourth * horner(square, &s[4..]);
    let sine = high - ((square * (0.5 * low - cube * series) - low) - cube * s[0]);
    let unreduced = select(x.abs() < from_upper(0x3e46_a09e), x, high + cube * (s[0] + square * series));
    let sine = select((MORE == 0) & (x.abs() < from_upper(0x3fe9_21fc)), unreduced, sine);

    let series = square * horner(square, &c[..3]) + fourth * fourth * horner(square, &c[3..]);
    let leading = 1.0 - 0.5 * square;
    let cosine = leading + (((1.0 - leading) - 0.5 * square) + (square * series - high * low));

    let right_angles = right_angles.wrapping_add(MORE);
    let value = flip_sign(select(right_angles & 1 == 0, sine, cosine), right_angles << 62);
    // Just past 7π/4 and 9π/4, `libm` does not take the nearest right angle.
    let is_late = (upper_half(x.abs()) == from_upper(0x4015_fdbc)) | (upper_half(x.abs()) == from_upper(0x401c_463b));
    Lane { value, valid: (x.abs() < from_upper(0x4139_21fb)) & !is_late }
}

#[inline(always)]
fn angle(y: f64, x: f64) -> Lane {
    let slope = (y / x).abs();
    // The tangent of the angle from the nearest anchor, as a fraction.
    let (mut above, mut below, mut anchor) = (slope, 1.0, ATAN_ANCHORS[0]);
    let fractions = [
        (0.4375, 2.0 * slope - 1.0, 2.0 + slope),
        (0.6875, slope - 1.0, slope + 1.0),
        (1.1875, slope - 1.5, 1.0 + 1.5 * slope),
        (2.4375, -1.0, slope),
    ];
    for at in 0..fractions.len() {
        let ((start, its_above, its_below), [high, low]) = (fractions[at], ATAN_ANCHORS[at + 1]);
        let applies = slope >= start;
        (above, below) = (select(applies, its_above, above), select(applies, its_below, below));
        anchor = [select(applies, high, anchor[0]), select(applies, low, anchor[1])];
    }
    let tangent = above / below;
    let square = tangent * tangent;
    let fourth = square * square;
    let series = square * horner(fourth, &ATAN[0]) + fourth * horner(fourth, &ATAN[1][..5]);
    let acute = anchor[0] - (tangent * series - anchor[1] - tangent);
    let value = select(x < 0.0, PI - (acute - 2.0 * ATAN_ANCHORS[4][1]), acute).copysign(y);
    Lane {
        value,
        valid: (x.abs() * two_to(60) > y.abs())
            & (y.abs() * two_to(60) > x.abs())
            & within(x.abs() + y.abs(), 0.0, two_to(900)),
    }
}

#[inline(always)]
fn size(x: f64, y: f64) -> Lane {
    let is_wide = x.abs() >= y.abs();
    let (larger, smaller) = (select(is_wide, x, y).abs(), select(is_wide, y, x).abs());
    let ([large, large_error], [small, small_error]) = (split_square(larger), split_square(smaller));
    let is_plain = (smaller >= two_to(-450)) & (smaller * two_to(63) > larger) & (larger < two_to(510));
    Lane { value: (small_error + large_error + small + large).sqrt(), valid: is_plain }
}

/// A square and its rounding error, by Dekker's splitting.
#[inline(always)]
fn split_square(x: f64) -> [f64; 2] {
    let scaled = x * (two_to(27) + 1.0);
    let head = x - scaled + scaled;
    let (tail, square) = (x - head, x * x);
    [square, head * head - square + 2.0 * head * tail + tail * tail]
}
