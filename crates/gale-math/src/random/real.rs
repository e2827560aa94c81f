//! A double whose functions are the same on every platform, so that rand_distr's samplers are too.

use std::num::FpCategory;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use num_traits::{Float, FloatConst, Num, NumCast, One, ToPrimitive, Zero};
use rand::Rng;
use rand::distr::StandardUniform;
use rand_distr::{Distribution, Exp1, Open01, StandardNormal};

use super::maths;
use super::ziggurat::Ziggurat;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Real(pub f64);

/// Methods that take and give `Real`s, each beside the function of doubles that does its work.
macro_rules! through {
    ($($name:ident($($other:ident),*) $function:path;)*) => {$(
        #[inline]
        fn $name(self, $($other: Real),*) -> Real {
            Real($function(self.0, $($other.0),*))
        }
    )*};
}

/// Methods that say something about a number, as those of a double do.
macro_rules! facts {
    ($($name:ident $fact:ty;)*) => {$(
        #[inline]
        fn $name(self) -> $fact {
            Float::$name(self.0)
        }
    )*};
}

macro_rules! constants {
    ($($name:ident)*) => {$(
        #[inline]
        fn $name() -> Real {
            Real(f64::$name())
        }
    )*};
}

macro_rules! operators {
    ($($operator:ident $name:ident($($other:ident)?);)*) => {$(
        impl $operator for Real {
            type Output = Real;
            through! { $name($($other)?) $operator::$name; }
        }
    )*};
}

operators! { Add add(y); Sub sub(y); Mul mul(y); Div div(y); Rem rem(y); Neg neg(); }

impl Float for Real {
    constants! { nan infinity neg_infinity neg_zero min_value min_positive_value max_value }
    facts! {
        is_nan bool; is_infinite bool; is_finite bool; is_normal bool; is_sign_positive bool; is_sign_negative bool;
        classify FpCategory; integer_decode (u64, i16, i8);
    }
    through! { ln() maths::ln; exp() maths::exp; powf(y) maths::pow; }
    // IEEE 754 defines these exactly.
    through! {
        floor() f64::floor; ceil() f64::ceil; round() f64::round; trunc() f64::trunc; fract() f64::fract;
        abs() f64::abs; signum() f64::signum; recip() f64::recip; sqrt() f64::sqrt; mul_add(y, z) f64::mul_add;
    }
    // No sampler calls these.
    through! {
        max(y) libm::fmax; min(y) libm::fmin; abs_sub(y) libm::fdim; cbrt() libm::cbrt; hypot(y) libm::hypot;
        exp2() libm::exp2; exp_m1() libm::expm1; log2() libm::log2; log10() libm::log10; ln_1p() libm::log1p;
        sin() libm::sin; cos() libm::cos; tan() libm::tan; asin() libm::asin; acos() libm::acos; atan() libm::atan;
        sinh() libm::sinh; cosh() libm::cosh; tanh() libm::tanh; atan2(y) libm::atan2;
        asinh() libm::asinh; acosh() libm::acosh; atanh() libm::atanh;
    }

    #[inline]
    fn powi(self, exponent: i32) -> Real {
        let power = num_traits::pow(self.0, exponent.unsigned_abs() as usize);
        Real(if exponent < 0 { 1.0 / power } else { power })
    }

    fn log(self, base: Real) -> Real {
        self.ln() / base.ln()
    }

    fn sin_cos(self) -> (Real, Real) {
        (self.sin(), self.cos())
    }
}

impl FloatConst for Real {
    constants! {
        E FRAC_1_PI FRAC_1_SQRT_2 FRAC_2_PI FRAC_2_SQRT_PI FRAC_PI_2 FRAC_PI_3 FRAC_PI_4 FRAC_PI_6 FRAC_PI_8
        LN_10 LN_2 LOG10_E LOG2_E PI SQRT_2
    }
}

impl Zero for Real {
    constants! { zero }

    fn is_zero(&self) -> bool {
        self.0 == 0.0
    }
}

impl One for Real {
    constants! { one }
}

impl Num for Real {
    type FromStrRadixErr = num_traits::ParseFloatError;

    fn from_str_radix(text: &str, radix: u32) -> Result<Real, Self::FromStrRadixErr> {
        f64::from_str_radix(text, radix).map(Real)
    }
}

impl ToPrimitive for Real {
    fn to_i64(&self) -> Option<i64> {
        self.0.to_i64()
    }

    fn to_u64(&self) -> Option<u64> {
        self.0.to_u64()
    }

    fn to_f64(&self) -> Option<f64> {
        Some(self.0)
    }
}

impl NumCast for Real {
    #[inline]
    fn from<T: ToPrimitive>(number: T) -> Option<Real> {
        number.to_f64().map(Real)
    }
}

macro_rules! distributions {
    ($($name:ident $method:ident;)*) => {$(
        impl Distribution<Real> for $name {
            #[inline]
            fn sample<R: Rng + ?Sized>(&self, generator: &mut R) -> Real {
                Real(self.$method(generator))
            }
        }
    )*};
}

distributions! { StandardUniform sample; Open01 sample; StandardNormal draw; Exp1 draw; }
