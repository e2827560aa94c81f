//! Functions of a complex number, each as two real kernels: one for each part of its result.
//!
//! Principal values, branch cuts, signed zeros, infinities and NaN follow Annex G of C99. The values come from the
//! `libm` crate, which is plain Rust, so the bits are the same everywhere. `blocks` has vector forms with those bits.

mod blocks;
mod digamma;
mod exponential;
mod gamma;
mod inverse;
mod number;
mod root;
mod series;

use crate::Binary;
pub(crate) use digamma::real_digamma;
pub(crate) use gamma::real_inverse_gamma;
use number::Complex;

/// A function of a complex number. Each half takes the argument's real and imaginary parts.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Kernel {
    /// Gives the real part of the result.
    pub re: Binary,
    /// Gives the imaginary part of the result.
    pub im: Binary,
}

macro_rules! kernel {
    ($name:literal, $function:path) => {
        Kernel { re: kernel!($name, $function, re), im: kernel!($name, $function, im) }
    };
    ($name:literal, $function:path; $forms:ident) => {
        Kernel {
            re: kernel!($name, $function, re, blocks::$forms[0]),
            im: kernel!($name, $function, im, blocks::$forms[1]),
        }
    };
    ($name:literal, $function:path, $part:ident, $form:expr) => {{
        const SCALAR: Binary = kernel!($name, $function, $part);
        Binary { block: |cpu, re, im, out| blocks::block(cpu, re, im, out, $form, SCALAR.one), ..SCALAR }
    }};
    ($name:literal, $function:path, $part:ident) => {
        Binary {
            name: concat!("complex_", $name, "_", stringify!($part)),
            one: |_, re, im| $function(Complex::argument(re, im)).$part,
            block: |_, re, im, out| {
                for (lane, out) in out.iter_mut().enumerate() {
                    *out = $function(Complex::argument(re.at(lane), im.at(lane))).$part;
                }
            },
        }
    };
}

/// The square root, with its cut on the negative real axis.
pub static SQRT: Kernel = kernel!("sqrt", root::sqrt; SQRT_FORMS);
/// The principal cube root, with its cut on the negative real axis.
pub static CBRT: Kernel = kernel!("cbrt", root::cbrt);
/// The exponential function.
pub static EXP: Kernel = kernel!("exp", exponential::exp; EXP_FORMS);
/// The natural logarithm, with its cut on the negative real axis.
pub static LN: Kernel = kernel!("ln", exponential::ln; LN_FORMS);
/// The sine.
pub static SIN: Kernel = kernel!("sin", exponential::sin; SIN_FORMS);
/// The cosine.
pub static COS: Kernel = kernel!("cos", exponential::cos; COS_FORMS);
/// The tangent.
pub static TAN: Kernel = kernel!("tan", exponential::tan; TAN_FORMS);
/// The inverse sine, with its cuts on the real axis beyond ±1.
pub static ASIN: Kernel = kernel!("asin", inverse::asin);
/// The inverse cosine, with its cuts on the real axis beyond ±1.
pub static ACOS: Kernel = kernel!("acos", inverse::acos);
/// The inverse tangent, with its cuts on the imaginary axis beyond ±i.
pub static ATAN: Kernel = kernel!("atan", inverse::atan);
/// The hyperbolic sine.
pub static SINH: Kernel = kernel!("sinh", exponential::sinh; SINH_FORMS);
/// The hyperbolic cosine.
pub static COSH: Kernel = kernel!("cosh", exponential::cosh; COSH_FORMS);
/// The hyperbolic tangent.
pub static TANH: Kernel = kernel!("tanh", exponential::tanh; TANH_FORMS);
/// The inverse hyperbolic sine, with its cuts on the imaginary axis beyond ±i.
pub static ASINH: Kernel = kernel!("asinh", inverse::asinh);
/// The inverse hyperbolic cosine, with its cut on the real axis below 1.
pub static ACOSH: Kernel = kernel!("acosh", inverse::acosh);
/// The inverse hyperbolic tangent, with its cuts on the real axis beyond ±1.
pub static ATANH: Kernel = kernel!("atanh", inverse::atanh);
/// The gamma function, which is infinite at its poles.
pub static GAMMA: Kernel = kernel!("gamma", gamma::gamma);
/// The reciprocal of the gamma function, which is zero at that function's poles.
pub static INV_GAMMA: Kernel = kernel!("invgamma", gamma::inverse_gamma);
/// The logarithm of the gamma function that is continuous except on the negative real axis.
pub static LOG_GAMMA: Kernel = kernel!("loggamma", gamma::log_gamma);
/// The derivative of the logarithm of the gamma function, which is infinite at its poles.
pub static DIGAMMA: Kernel = kernel!("digamma", digamma::digamma);
