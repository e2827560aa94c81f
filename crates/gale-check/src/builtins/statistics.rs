//! Statistics of a function's arguments, in their population forms.

use gale_math::elementary::{CBRT, EXP, LN, LOG2};

use super::Body::{General, Real};
use super::{Call, Complex, Function, Term, Value, reduce, row};
use crate::limits;
use crate::values::{Cause, Scalar};

#[rustfmt::skip]
pub(super) const ROWS: &[Function] = &[
    row(&["mean"], "x, …", "the average", ["mean(1, 2, 6)", "3"], Real(|x| rescaled(&x.terms(), mean, Term::is_finite)))
        .complex(complex_mean).units(1.0),
    row(&["stddev"], "x, …", "the population standard deviation", ["stddev(2, 4, 4, 4, 5, 5, 7, 9)", "2"],
        Real(|x| rescaled(&x.terms(), |x| moment(x, 2).sqrt(), |size| size.above(1e-140).and(size.is_finite())))).units(1.0),
    row(&["skewness"], "x, …", "the population skewness", ["skewness(0, 0, 0, 0, 5)", "1.5"], Real(|x| skewness(&x.terms())))
        .units(0.0),
    row(&["geomean"], "x, …", "the geometric mean", ["geomean(2, 8)", "4"], Real(|x| geometric_mean(&x.terms())))
        .units(1.0),
    row(&["median"], "x, …", "the middle value, or the mean of the two middle ones", ["median(1, 2, 30, 40)", "16"], Real(|x| median(&x.terms())))
        .units(1.0).later(),
    row(&["quantile"], "list, q", "the value that lies a share q of the way through the sorted items", ["quantile([1, 2, 3, 4, 5], 0.875)", "4.5"],
        General(quantile)).later(),
];

/// Batcher's odd-even merge sort, which needs no branch. A NaN spreads to every place.
pub(super) fn sorted<'a>(terms: &[Term<'a>]) -> Vec<Term<'a>> {
    let (mut terms, count) = (terms.to_vec(), terms.len());
    if terms.iter().all(|term| term.known.is_some_and(|known| !known.is_nan())) {
        terms.sort_by(|a, b| a.known.unwrap_or(0.0).total_cmp(&b.known.unwrap_or(0.0)));
        return terms;
    }
    for run in (0..usize::BITS).map(|power| 1 << power).take_while(|&run| run < count) {
        for gap in (0..=usize::ilog2(run)).rev().map(|power| 1usize << power) {
            if terms[0].builder.len() > limits::EXPANDED_SIZE {
                return terms;
            }
            let lows =
                (gap % run..count - gap).step_by(2 * gap).flat_map(|start| start..(start + gap).min(count - gap));
            for low in lows.filter(|low| low / (2 * run) == (low + gap) / (2 * run)) {
                (terms[low], terms[low + gap]) = (terms[low].min(terms[low + gap]), terms[low].max(terms[low + gap]));
            }
        }
    }
    terms
}

fn median<'a>(terms: &[Term<'a>]) -> Term<'a> {
    let (terms, middle) = (sorted(terms), terms.len() / 2);
    if terms.len() % 2 == 1 { terms[middle] } else { terms[middle - 1] / 2.0 + terms[middle] / 2.0 }
}

fn quantile<'a>(call: &mut Call<'_, 'a>) -> Option<Value<'a>> {
    let items: Vec<_> = call.list(0)?.items.iter().map(|item| item.clone().at(call.arguments[0].span)).collect();
    if items.is_empty() {
        call.complain(0, "have at least one item", "this list is empty".to_owned());
        return None;
    }
    let (unit, items) = call.checker.in_one_unit(&items)?;
    let numbers: Vec<Scalar> = items.iter().map(|item| call.checker.as_number(item)).collect();
    call.numbers = vec![numbers[0], call.number(1)];
    let (terms, last) =
        (sorted(&numbers.iter().map(|number| number.term).collect::<Vec<_>>()), (numbers.len() - 1) as f64);
    let place = call.valid(1, call[1].at_least(0.0).and(call[1].at_most(1.0)), "be from 0 to 1") * last;
    let [below, above] = [place.floor(), place.ceil()].map(|at| place.equals(place).choose(at, 0.0).pick(&terms));
    let value = place.equals(place.floor()).choose(below, below + (above - below) * (place - place.floor()));
    Some(Value::from(Scalar::real(value, Cause::Function).timed(Scalar::like(&numbers, value).time)).with_unit(&unit))
}

fn mean<'a>(terms: &[Term<'a>]) -> Term<'a> {
    reduce(terms, |sum, term| sum + term) / terms.len() as f64
}

fn complex_mean<'a>(call: &mut Call<'_, 'a>, numbers: &[Complex<'a>]) -> Value<'a> {
    let sum = numbers[1..].iter().fold(numbers[0], |sum, &number| sum + number);
    (sum / call.checker.builder.constant(numbers.len() as f64).into()).into()
}

/// The average of a power of the distances from the mean.
fn moment<'a>(terms: &[Term<'a>], power: usize) -> Term<'a> {
    // Measuring from the first term makes the result exactly 0 for equal terms, whose own mean may be rounded.
    let shifted: Vec<Term> = terms.iter().map(|&term| term - terms[0]).collect();
    let centre = mean(&shifted);
    let raised = |&term: &Term<'a>| reduce(&vec![term - centre; power], |product, distance| product * distance);
    mean(&shifted.iter().map(raised).collect::<Vec<_>>())
}

fn skewness<'a>(terms: &[Term<'a>]) -> Term<'a> {
    let variance = moment(terms, 2);
    let skew = |terms: &[Term<'a>], variance: Term<'a>| moment(terms, 3) / (variance * variance.sqrt());
    let is_safe = variance.above(1e-180).and(variance.below(1e180));
    or_near_one(terms, is_safe, skew(terms, variance), |terms, _| skew(terms, moment(terms, 2)))
}

/// A statistic that grows with its terms.
fn rescaled<'a>(
    terms: &[Term<'a>],
    statistic: fn(&[Term<'a>]) -> Term<'a>,
    is_safe: fn(Term<'a>) -> Term<'a>,
) -> Term<'a> {
    let usual = statistic(terms);
    or_near_one(terms, is_safe(usual), usual, |terms, scale| statistic(terms) * scale)
}

/// Where the `usual` result may have overflowed or underflowed, `again` is given the terms divided by a power of two
/// that brings them near 1, and that power. Very long lists go without, to stay within the limit on size.
fn or_near_one<'a>(
    terms: &[Term<'a>],
    is_safe: Term<'a>,
    usual: Term<'a>,
    again: impl Fn(&[Term<'a>], Term<'a>) -> Term<'a>,
) -> Term<'a> {
    if terms.len() > 10_000 {
        return usual;
    }
    is_safe.settle(usual, || {
        let size = reduce(&terms.iter().map(|term| term.abs()).collect::<Vec<_>>(), Term::max);
        let scale = size.builder.constant(2.0).pow(size.apply(&LOG2).floor().min(1000.0).max(-1000.0));
        again(&terms.iter().map(|&term| term / scale).collect::<Vec<_>>(), scale)
    })
}

/// The root of the product keeps whole results exact. Logarithms take over where the product could overflow.
fn geometric_mean<'a>(terms: &[Term<'a>]) -> Term<'a> {
    let product = reduce(terms, |product, term| product * term);
    let root = match terms.len() {
        3 => product.apply(&CBRT),
        count => product.pow(1.0 / count as f64),
    };
    // The exponent of a higher root is rounded, which can put a whole root a little off.
    let root = root.round().pow(terms.len() as f64).equals(product).choose(root.round(), root);
    let safe = libm::scalbn(1.0, (1000 / terms.len()) as i32);
    let is_safe = reduce(terms, Term::min).at_least(1.0 / safe).and(reduce(terms, Term::max).at_most(safe));
    let logarithms: Vec<Term> = terms.iter().map(|term| term.apply(&LN)).collect();
    is_safe.choose(root, mean(&logarithms).apply(&EXP))
}
