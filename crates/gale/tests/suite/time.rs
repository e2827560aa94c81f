//! The rule for time: edges against exact fractions, and one meaning for every way to write a frequency or a duration.

use fastrand::Rng;
use gale::{Options, STEP_LIMIT, Timebase};
use num_rational::BigRational as Fraction;
use num_traits::{Signed, ToPrimitive};

use crate::{same_bits, series, values};

fn ratio(above: u64, below: u64) -> Fraction {
    Fraction::new(above.into(), below.into())
}

/// A number from 1 up to `limit`, with no decimals, a few, or as many as a double shows. It comes with its digits.
fn decimal(rng: &mut Rng, limit: u64) -> (Fraction, String) {
    let places = rng.choice([0, 0, 0, 1, 3, 14]).unwrap();
    let digits = rng.u64(10u64.pow(places)..limit * 10u64.pow(places));
    (ratio(digits, 10u64.pow(places)), format!("{digits}e-{places}"))
}

#[test]
fn edges_are_where_exact_fractions_put_them() {
    let (mut rng, mut on_edges) = (Rng::with_seed(1), 0);
    for _ in 0..400 {
        let (rate, rate_text) = match rng.u8(..4) {
            0 => (ratio(1000, 1), "1kHz".to_owned()),
            1 => (ratio(44_100, 1), "44.1kHz".to_owned()),
            2 => (ratio(30_000, 1001), "30000/1001Hz".to_owned()),
            _ => decimal(&mut rng, 5000),
        };
        let ((hertz, f), (milliseconds, w)) = (decimal(&mut rng, 500), decimal(&mut rng, 20));
        let (period, width) = (&rate / hertz, milliseconds * &rate / ratio(1000, 1));
        let (eighths, tenths, delay) = (rng.u64(..8), rng.u64(1..10), rng.u64(..50));
        // Half of the windows hold a step at which a cycle starts exactly.
        let (anywhere, repeat) =
            (rng.u64(..STEP_LIMIT - 64) >> rng.choice([0, 0, 20, 50]).unwrap(), period.numer().to_u64());
        let from =
            repeat.filter(|_| rng.bool()).map_or(anywhere, |repeat| (anywhere / repeat * repeat).saturating_sub(5));

        let options = Options::new().timebase(Timebase::from_rate(&rate_text).unwrap());
        let mut check = |source: String, tolerance: f64, expected: &dyn Fn(Fraction) -> Fraction| {
            let got = values(&gale::check(&*source, &options).unwrap().compile(), from..from + 40);
            for (step, got) in (from..).zip(got) {
                let expected = expected(ratio(step, 1)).to_f64().unwrap();
                assert!(
                    (got - expected).abs() <= tolerance,
                    "{source} at {rate_text} is {got} at {step}, not {expected}"
                );
                on_edges += usize::from((ratio(step, 1) / &period).is_integer());
            }
        };
        let truth = |holds: bool| ratio(holds.into(), 1);
        let turn = |step: Fraction| (step / &period + ratio(eighths, 8)).fract();
        let angle = format!("2π * {f}Hz * $t + {eighths}π/4");
        check(format!("pulse({f}Hz, {w}ms)"), 0.0, &|step| truth(step % &period < width));
        check(format!("$t % (1/{f}Hz)"), 0.0, &|step| step % &period);
        check(format!("($t - {delay}) % {f}Hz"), 0.0, &|step| (step - ratio(delay, 1)) % &period);
        check(format!("square({angle}, 0.{tenths})"), 0.0, &|step| {
            truth(turn(step) < ratio(tenths, 10)) * ratio(2, 1) - ratio(1, 1)
        });
        check(format!("saw({angle})"), 5e-16, &|step| turn(step) * ratio(2, 1) - ratio(1, 1));
        check(format!("triangle({f}Hz)"), 1e-15, &|step| {
            ratio(1, 1) - ((step / &period).fract() * ratio(4, 1) - ratio(2, 1)).abs()
        });
        if ratio(from, 1) / &period < ratio(1 << 40, 1) {
            check(format!("$t // (1/{f}Hz)"), 0.0, &|step| (step / &period).floor());
        }
    }
    assert!(on_edges > 1000, "{on_edges}");
}

/// The first values of a program, and those of a pulse whose period is its value, or nothing if it is refused.
fn as_value_and_period(call: &str) -> Option<Vec<f64>> {
    let run = |source: String| {
        Some(values(&gale::compile(source).ok().filter(|program| program.channels()[0].columns().len() == 1)?, 0..300))
    };
    // Beside a plain number, a time turns into steps.
    Some([run(format!("({call}) + 0.125"))?, run(format!("pulse({call}, 1)")).unwrap_or_default()].concat())
}

#[test]
fn every_function_reads_a_time_alike_with_and_without_its_dot() {
    let (mut compared, mut unlike) = (0, Vec::new());
    // A dotted number is rounded, and added up, in its own unit.
    let rounds = |name| ["round", "floor", "ceil", "intR", "cumsum"].contains(&name);
    // A label shows the unit as it was written.
    for function in gale::functions().filter(|function| !rounds(function.name()) && function.name() != "label") {
        let count = function.signature().matches(',').count() + 1;
        for (unit, timed) in
            ["Hz", "ms", "s"].into_iter().flat_map(|unit| (1..1 << count).map(move |timed| (unit, timed)))
        {
            let call = |dot: &str| {
                let argument = |at: usize| {
                    if timed >> at & 1 == 1 {
                        format!("{}{dot}{unit}", [16, 64, 32, 8, 4][at])
                    } else {
                        "0.5".to_owned()
                    }
                };
                format!("{}({})", function.name(), (0..count).map(argument).collect::<Vec<_>>().join(", "))
            };
            let [plain, dotted] = ["", "."].map(|dot| as_value_and_period(&call(dot)));
            if function.name() == "pow" && timed > 1 {
                // An exponent of thousands is past the limit on the powers in a unit.
                continue;
            }
            let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * a.abs() || same_bits(&[*a], &[*b]);
            if plain.is_some() != dotted.is_some() || !plain.iter().flatten().zip(dotted.iter().flatten()).all(is_close)
            {
                unlike.push(call("."));
            }
            compared += usize::from(plain.is_some());
        }
    }
    assert!(compared > 300 && unlike.is_empty(), "{compared}: {unlike:?}");
}

#[test]
fn a_frequency_stays_one_wherever_it_goes() {
    let expected = series("pulse(64, 1)", 1..300);
    let ways = [
        "F",
        "min(F, 2F)",
        "abs(-F)",
        "sqrt(F F)",
        "hypot(F, 0)",
        "lerp(F, F, $t)",
        "interp($t, [0, 1], [F, F])",
        "normR(F, 0)",
        "unifR(F, F)",
        "geomean(F, F)",
        "constrain(F, 0, 2F)",
        "[F, F][$t]",
        "(if $t > 0: F)",
        "sum([F/2, F/2])",
        "iter($t, x: F) { x }",
        "iter(1, x: 0) { x + F }",
        "(x -> x)(F)",
        "f[$t-1]",
        "find([F], x -> true, F)",
        "1/(1/F)",
        "re(F)",
        "stddev(0, 2F)",
    ];
    for (way, written) in
        ways.into_iter().flat_map(|way| ["15.625Hz", "15.625.Hz", "(1/64ms)"].map(|written| (way, written)))
    {
        let way = way.replace('F', &format!("({written})"));
        let way = way.replace("x: 0", &format!("x: 0 * {written}"));
        assert_eq!(series(&format!("let f = {written}; pulse({way}, 1)"), 1..300), expected, "{way}");
    }
}

#[test]
fn a_rate_that_is_added_up_is_an_angle() {
    let by_steps = series("let x = x[$t-1] + 0.005; square(x)", 0..2000);
    assert_eq!(series("let x = x[$t-1] + 5/1s; square(x)", 0..2000), by_steps);
    assert_eq!(
        series("let n = n[$t-1] + 1; square(2π 7Hz n)", 0..900),
        series("square(2π * 0.007 ($t + 1) + 0 sin($t))", 0..900)
    );
}

#[test]
fn huge_ranges_are_drawn_evenly() {
    for (source, divisor) in
        [("intR(-2^53, 2^53)", 2.0), ("intR(0, 3*2^51)", 2.0), ("intR(0, 3*2^51)", 3.0), ("intR(7, 5e15 + $t)", 5.0)]
    {
        let share = series(source, 0..40_000).iter().filter(|&draw| draw % divisor == 0.0).count() as f64 / 40_000.0;
        assert!((share - 1.0 / divisor).abs() < 0.01, "{source}: {share}");
    }
}

#[test]
fn student_draws_with_few_degrees_have_their_tail() {
    let draws = series("abs(studentR(0.02))", 0..200_000);
    // The chance of exceeding x is about 0.948 x^-0.02.
    let beyond = |limit: f64| draws.iter().filter(|&&draw| draw > limit).count();
    assert!(
        beyond(f64::MAX) <= 2 && (8..36).contains(&beyond(1e200)) && (150..235).contains(&beyond(1e150)),
        "{:?}",
        [1e150, 1e200].map(beyond)
    );
}
