//! The functions that exist for the sake of complex numbers. A real argument counts as one.

use gale_math::complex::{CBRT, SQRT};

use super::Body::{Complex as OfComplex, General};
use super::{Call, Function, row};
use crate::values::Complex;
use crate::values::Term;
use crate::values::{Cause, Scalar, Value};

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    row(&["re"], "z", "the real part", ["re(3 + 4i)", "3"], OfComplex(|_, z| real(z[0].re()))).units(1.0),
    row(&["im"], "z", "the imaginary part", ["im(3 + 4i)", "4"], OfComplex(|_, z| real(z[0].im()))).units(1.0),
    row(&["arg"], "z", "the angle of z, from -π to π", ["arg(i)/pi", "0.5"], OfComplex(|_, z| real(z[0].angle()))).units(0.0),
    row(&["conj"], "z", "z with its imaginary part negated", ["conj(3 + 4i)", "3-4i"], super::Body::LikeArguments(|x| x[0]))
        .complex(|_, z| z[0].conjugate().into()).units(1.0),
    row(&["abs_sq"], "z", "the square of the size of z", ["abs_sq(3 + 4i)", "25"], OfComplex(|_, z| real(z[0].size_squared()))).units(2.0),
    row(&["recip"], "z", "1/z", ["recip(2i)", "0-0.5i"], super::Body::Real(|x| 1.0 / x[0]))
        .complex(|x, z| (Complex::from(x.checker.builder.constant(1.0)) / z[0]).into()).units(-1.0),
    row(&["signre"], "z", "the sign of the real part", ["signre(-3 + 4i)", "-1"], OfComplex(|_, z| Scalar::integer(z[0].re().sign()).into())).units(0.0),
    row(&["signim"], "z", "the sign of the imaginary part", ["signim(-3 + 4i)", "1"], OfComplex(|_, z| Scalar::integer(z[0].im().sign()).into())).units(0.0),
    row(&["isnan"], "z", "whether a number, or either part of it, is NaN", ["isnan(0/0)", "true"],
        OfComplex(|_, z| Scalar::condition(!z[0].equals(z[0])).into())).units(0.0),
    row(&["argbr"], "z, shift", "the angle of z that is above shift - π and at most shift + π", ["argbr(-i, pi)/pi", "1.5"],
        General(|x| on_branch(x, |z, shift| real(z[0].angle_on_branch(shift))))),
    row(&["logbr"], "z, shift", "the logarithm with that angle", ["im(logbr(1, 2pi))/pi", "2"],
        General(|x| on_branch(x, |z, shift| z[0].ln_on_branch(shift).into()))),
    row(&["powbr"], "z, w, shift", "z to the power w, by that logarithm", ["powbr(4, 0.5, 2pi) ≈ -2", "true"],
        General(|x| on_branch(x, |z, shift| z[0].pow_with(z[1], z[0].ln_on_branch(shift)).into()))),
    row(&["sqrtbr"], "z, shift", "the square root with half that angle", ["re(sqrtbr(4, 2pi))", "-2"],
        General(|x| on_branch(x, |z, shift| z[0].root_on_branch(&SQRT, 2.0, shift).into()))),
    row(&["cbrtbr"], "z, shift", "the cube root with a third of that angle", ["cbrtbr(-8, 3pi) ≈ -2", "true"],
        General(|x| on_branch(x, |z, shift| z[0].root_on_branch(&CBRT, 3.0, shift).into()))),
];

pub(super) fn real(term: Term<'_>) -> Value<'_> {
    Scalar::real(term, Cause::Function).into()
}

/// The last argument is the real shift of the branch.
fn on_branch<'a>(call: &mut Call<'_, 'a>, build: fn(&[Complex<'a>], Term<'a>) -> Value<'a>) -> Option<Value<'a>> {
    let (shift, numbers) = call.arguments.split_last()?;
    let numbers: Vec<Complex> = numbers.iter().map(|number| call.checker.as_complex(number)).collect();
    Some(build(&numbers, call.checker.as_number(shift).term))
}
