//! Errors against mpmath, and special values against a C library. Run with `--nocapture` to see the worst errors.

use gale_math::complex::{CBRT, DIGAMMA, GAMMA, INV_GAMMA};

use crate::table::{ELEMENTARY, GAMMA_FAMILY, apply, cases, name};

/// The distance between two numbers, which is infinite if just one of them is NaN.
fn distance(found: f64, expected: f64) -> f64 {
    match (found - expected).abs() {
        _ if found == expected || (found.is_nan() && expected.is_nan()) => 0.0,
        gap if gap.is_nan() => f64::INFINITY,
        gap => gap,
    }
}

fn ulp_error(found: f64, expected: f64) -> f64 {
    let size = expected.abs().min(f64::MAX.next_down());
    distance(found, expected) / (size.next_up() - size)
}

fn worst(label: &str, errors: impl Iterator<Item = (f64, [f64; 2])>) -> f64 {
    let (error, argument) = errors.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    println!("{label}: {error:.1e} at {argument:?}");
    error
}

#[test]
fn each_part_of_an_elementary_function_is_within_a_few_ulp() {
    let errors = ELEMENTARY.map(|kernel| {
        let errors = cases(name(kernel)).into_iter().map(|(z, expected)| {
            let found = apply(kernel, z);
            (ulp_error(found[0], expected[0]).max(ulp_error(found[1], expected[1])), z)
        });
        worst(name(kernel), errors)
    });
    assert!(errors.iter().all(|&error| error <= 6.0), "{errors:?}");
}

#[test]
fn the_gamma_family_is_accurate_relative_to_the_size_of_its_result() {
    let mut passed = true;
    for kernel in GAMMA_FAMILY {
        // These two are exponentials, of a logarithm whose rounding error grows with the argument.
        let exponential = [&GAMMA, &INV_GAMMA].contains(&kernel);
        for (sizes, growing_bound) in [(0.0..10.0, 1.5e-14), (10.0..30.0, 4e-14), (30.0..f64::INFINITY, 4e-13)] {
            let in_range = cases(name(kernel)).into_iter().filter(|(z, _)| sizes.contains(&z[0].abs().max(z[1].abs())));
            let errors = in_range.map(|(z, expected)| {
                let found = apply(kernel, z);
                let size = expected[0].abs().max(expected[1].abs());
                if exponential && size.is_infinite() {
                    return (distance(found[0].abs().max(found[1].abs()), size), z);
                }
                // The reflection cancels next to the negative zeros of digamma, so there its error is absolute.
                let least = if kernel == &DIGAMMA && z[0] < 0.0 { 1.0 } else { f64::MIN_POSITIVE };
                let gap = distance(found[0], expected[0]).max(distance(found[1], expected[1]));
                (gap / size.clamp(least, f64::MAX), z)
            });
            let bound = if exponential { growing_bound } else { 1e-14 };
            passed &= worst(&format!("{} {sizes:?}", name(kernel)), errors) <= bound;
        }
    }
    assert!(passed);
}

#[test]
fn special_values_agree_with_c() {
    let mut wrong = Vec::new();
    for kernel in ELEMENTARY.into_iter().filter(|&kernel| kernel != &CBRT) {
        for (z, expected) in cases(&format!("special {}", name(kernel))) {
            for (part, (found, expected)) in apply(kernel, z).into_iter().zip(expected).enumerate() {
                let agrees = if sign_is_open(name(kernel), z, part) {
                    ulp_error(found.abs(), expected.abs()) <= 4.0
                } else {
                    ulp_error(found, expected) <= 4.0 && (found.is_nan() || found.signum() == expected.signum())
                };
                if !agrees {
                    wrong.push(format!("{}{z:?}, part {part}: {found:?}, not {expected:?}", name(kernel)));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// Whether Annex G leaves the sign of this part of the result unspecified.
fn sign_is_open(name: &str, [re, im]: [f64; 2], part: usize) -> bool {
    match name {
        "sin" => sign_is_open("sinh", [im, re], 1 - part),
        "cos" => sign_is_open("cosh", [im, re], part),
        "tan" => sign_is_open("tanh", [im, re], 1 - part),
        "asin" => sign_is_open("asinh", [im, re], 1 - part),
        "atan" => sign_is_open("atanh", [im, re], 1 - part),
        "sqrt" | "acos" => part == 1 && im.is_nan(),
        "exp" => re.is_infinite() && !im.is_finite(),
        "sinh" => part == 0 && !im.is_finite(),
        "cosh" => part == 1 && (re.is_nan() || !im.is_finite()),
        "tanh" => part == 1 && !im.is_finite(),
        "asinh" | "atanh" => part == 0 && re.is_nan(),
        _ => false,
    }
}
