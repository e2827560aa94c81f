//! Turns scalar code into a kernel's two forms, for one value and for a block.
//!
//! A kernel has one or two tiers without branches, each valid for some arguments, and a scalar fallback for the rest.
//! A lane takes the first tier that is valid for its own arguments, so its neighbours can change only its cost.

use crate::{Cpu, Operand};

/// The range of a function that has no bounds.
pub(crate) const UNBOUNDED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// What a tier gives for one lane.
#[derive(Clone, Copy)]
pub(crate) struct Lane {
    /// The result, or anything at all if not `valid`.
    pub(crate) value: f64,
    /// Whether the tier covers these arguments. Keep it cheap and independent of `value`: it is also computed alone.
    pub(crate) valid: bool,
}

impl Lane {
    /// The answer of a tier that covers nothing.
    pub(crate) const INVALID: Lane = Lane { value: 0.0, valid: false };
}

/// The ways to compute a function, in order of preference. A function of one number ignores `y`.
pub(crate) trait Tiers {
    fn first(x: f64, y: f64) -> Lane;

    #[inline(always)]
    fn second(_x: f64, _y: f64) -> Lane {
        Lane::INVALID
    }

    fn fallback(x: f64, y: f64) -> f64;
}

/// Computes one value.
#[inline(always)]
pub(crate) fn one<T: Tiers>(cpu: Cpu, x: f64, y: f64) -> f64 {
    cpu.run(
        #[inline(always)]
        move || {
            if T::first(x, y).valid {
                T::first(x, y).value
            } else if T::second(x, y).valid {
                T::second(x, y).value
            } else {
                T::fallback(x, y)
            }
        },
    )
}

/// Computes a block, with a loop for each mix of operands so that work on a uniform one is done once.
#[inline(always)]
pub(crate) fn block<T: Tiers>(cpu: Cpu, x: Operand, y: Operand, out: &mut [f64]) {
    use Operand::{Uniform, Varying};
    match (x, y) {
        (Uniform(x), Uniform(y)) => out.fill(one::<T>(cpu, x, y)),
        (Varying(x), Uniform(y)) => sweep::<T>(cpu, x.iter().map(move |&x| (x, y)), out),
        (Uniform(x), Varying(y)) => sweep::<T>(cpu, y.iter().map(move |&y| (x, y)), out),
        (Varying(x), Varying(y)) => sweep::<T>(cpu, x.iter().zip(y).map(|(&x, &y)| (x, y)), out),
    }
}

/// Runs each tier over the whole block, until every lane has its value.
#[inline(always)]
pub(crate) fn sweep<T: Tiers>(cpu: Cpu, arguments: impl Iterator<Item = (f64, f64)> + Clone, out: &mut [f64]) {
    cpu.run(
        #[inline(always)]
        move || {
            if suits_first::<T>(arguments.clone()) {
                // A flag as wide as a lane needs no packing, which is slow without AVX-512.
                let mut missed = 0;
                for (out, (x, y)) in out.iter_mut().zip(arguments.clone()) {
                    let lane = T::first(x, y);
                    *out = lane.value;
                    missed |= u64::from(!lane.valid);
                }
                if missed == 0 {
                    return;
                }
            }
            let mut missed = 0;
            for (out, (x, y)) in out.iter_mut().zip(arguments.clone()) {
                let (settled, lane) = (T::first(x, y).valid, T::second(x, y));
                *out = std::hint::select_unpredictable(settled, *out, lane.value);
                missed |= u64::from(!(settled | lane.valid));
            }
            if missed == 0 {
                return;
            }
            for (out, (x, y)) in out.iter_mut().zip(arguments) {
                if !T::first(x, y).valid && !T::second(x, y).valid {
                    *out = T::fallback(x, y);
                }
            }
        },
    );
}

/// Whether the first tier covers any lane. The first lane nearly always settles that.
#[inline(always)]
fn suits_first<T: Tiers>(arguments: impl Iterator<Item = (f64, f64)> + Clone) -> bool {
    let Some((x, y)) = arguments.clone().next() else { return false };
    if T::first(x, y).valid {
        return true;
    }
    // A loop with an early exit would not be vectorised.
    let mut any = false;
    for (x, y) in arguments {
        any |= T::first(x, y).valid;
    }
    any
}

/// Declares a type that implements [`Tiers`], from an expression in the two arguments for each tier.
macro_rules! tiers {
    ($name:ident, |$x:ident, $y:ident| [$first:expr $(, $second:expr)?], $fallback:expr) => {
        struct $name;

        impl $crate::elementary::tiers::Tiers for $name {
            #[inline(always)]
            fn first($x: f64, $y: f64) -> $crate::elementary::tiers::Lane {
                $first
            }

            $(#[inline(always)]
            fn second($x: f64, $y: f64) -> $crate::elementary::tiers::Lane {
                $second
            })?

            // Inlined, a fallback would make the common path save registers.
            #[cold]
            #[inline(never)]
            fn fallback($x: f64, $y: f64) -> f64 {
                $fallback
            }
        }
    };
}

/// A [`Unary`](crate::Unary) from its name, range, tiers and fallback.
macro_rules! unary {
    ($name:literal, $range:expr, [$($tier:expr),+], $fallback:expr) => {{
        use $crate::elementary::tiers::{one, sweep, tiers};
        tiers!(Function, |x, _y| [$($tier(x)),+], $fallback(x));
        $crate::Unary {
            name: $name,
            range: $range,
            one: |cpu, x| one::<Function>(cpu, x, 0.0),
            block: |cpu, x, out| sweep::<Function>(cpu, x.iter().map(|&x| (x, 0.0)), out),
        }
    }};
}

/// A [`Binary`](crate::Binary) from its name, tiers and fallback.
macro_rules! binary {
    ($name:literal, [$($tier:expr),+], $fallback:expr) => {{
        use $crate::elementary::tiers::{block, one, tiers};
        tiers!(Function, |x, y| [$($tier(x, y)),+], $fallback(x, y));
        $crate::Binary { name: $name, one: one::<Function>, block: block::<Function> }
    }};
}

pub(crate) use {binary, tiers, unary};
