//! What each fuzz target does with its bytes. They live here so that the tests can replay them.

use std::sync::Mutex;

use gale::{Diagnostic, Engine, ErrorKind, Options, Source, Timebase};
use gale_math::{Cpu, Operand, elementary};
use gale_vm::{Way, Ways};

use crate::{Choices, assert_agreement, generate};

/// Any bytes are refused with a short, clean message, or give a program on whose first steps the engines agree.
pub fn source(bytes: &[u8]) {
    let options = Options::new().max_iterations(20).resolver(|_, path| Ok(Source::new(path, path)));
    let checked = match Source::decode("fuzz", bytes).and_then(|source| gale::check(source, &options)) {
        Ok(checked) => checked,
        Err(error) => return assert_presentable(error.diagnostics()),
    };
    assert_presentable(checked.warnings());
    let program = checked.compile();
    assert!(!program.explain().is_empty());
    let [vm, walker] = [Engine::Vm, Engine::Walker].map(|engine| {
        let values = program.runner().engine(engine).threads(1).budget(200_000).values_at(20);
        values.inspect_err(|error| assert_presentable(error.diagnostics())).map(|values| format!("{values:?}"))
    });
    if ![&vm, &walker].iter().any(|run| run.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit)) {
        assert_eq!(vm.map_err(|error| error.to_string()), walker.map_err(|error| error.to_string()));
    }
}

/// Panics unless these diagnostics are few and short, and hold no control code.
pub fn assert_presentable(diagnostics: &[Diagnostic]) {
    assert!(diagnostics.len() <= 23);
    for diagnostic in diagnostics {
        let drawn = diagnostic.draw(false);
        assert!(
            drawn.len() < 30_000 && !drawn.contains(|letter: char| letter.is_control() && letter != '\n'),
            "{drawn}"
        );
        assert!(diagnostic.labels().iter().all(|label| label.source().text().get(label.span()).is_some()));
    }
}

/// A generated program gives the same bits however it is run. It gives the ways that this one has taken.
pub fn engines(bytes: &[u8]) -> Ways {
    let choices = &mut Choices::new(bytes);
    assert_agreement(&generate(choices), choices).1
}

/// Counts the inputs that have taken each way, and prints that whenever their number has doubled.
pub fn count(ways: Ways) {
    static COUNTS: Mutex<(u64, [u64; Way::ALL.len()])> = Mutex::new((0, [0; Way::ALL.len()]));
    let (inputs, counts) = &mut *COUNTS.lock().expect("no panic is survived");
    ways.iter().for_each(|way| counts[way as usize] += 1);
    *inputs += 1;
    if inputs.is_power_of_two() {
        let counts = Way::ALL.iter().zip(counts).map(|(way, count)| format!("{} {count}", way.name()));
        eprintln!("of {inputs} inputs: {}", counts.collect::<Vec<_>>().join(", "));
    }
}

/// Each elementary kernel that the `libm` crate has too is close to that, and gives the same bits in every form.
pub fn kernels(bytes: &[u8]) {
    use elementary::*;
    type Reference = fn(f64) -> f64;
    let x: Vec<f64> = bytes.as_chunks().0.iter().take(40).map(|&bytes| f64::from_le_bytes(bytes)).collect();
    let y: Vec<f64> = x.iter().rev().copied().collect();
    let unary: [(_, Reference); 17] = [
        (&SIN, libm::sin),
        (&COS, libm::cos),
        (&TAN, libm::tan),
        (&ASIN, libm::asin),
        (&ACOS, libm::acos),
        (&ATAN, libm::atan),
        (&SINH, libm::sinh),
        (&COSH, libm::cosh),
        (&TANH, libm::tanh),
        (&ASINH, libm::asinh),
        (&ACOSH, acosh),
        (&ATANH, libm::atanh),
        (&EXP, libm::exp),
        (&LN, libm::log),
        (&LOG2, libm::log2),
        (&LOG10, libm::log10),
        (&CBRT, libm::cbrt),
    ];
    let binary = [
        (&POW, libm::pow as fn(f64, f64) -> f64, ULP),
        (&HYPOT, libm::hypot, ULP),
        (&ATAN2, libm::atan2, ULP),
        (&FMOD, libm::fmod, 0),
    ];
    let mut out = vec![0.0; x.len()];
    for cpu in Cpu::available() {
        for (kernel, reference) in unary {
            (kernel.block)(cpu, &x, &mut out);
            for (&x, &got) in x.iter().zip(&out) {
                assert!(
                    distance(got, (kernel.one)(Cpu::best(), x)) == 0 && distance(got, reference(x)) <= ULP,
                    "{}({x:e})",
                    kernel.name
                );
                assert!(got.is_nan() || (kernel.range[0]..=kernel.range[1]).contains(&got), "{}({x:e})", kernel.name);
            }
        }
        for (kernel, reference, allowed) in binary {
            for second in [Operand::Varying(&y), Operand::Uniform(y.first().copied().unwrap_or(0.0))] {
                (kernel.block)(cpu, Operand::Varying(&x), second, &mut out);
                for (lane, (&x, &got)) in x.iter().zip(&out).enumerate() {
                    let y = second.at(lane);
                    let is_right = distance(got, (kernel.one)(Cpu::best(), x, y)) == 0
                        && distance(got, reference(x, y)) <= allowed;
                    assert!(is_right, "{}({x:e}, {y:e}) is {got:e}", kernel.name);
                }
            }
        }
    }
}

/// Each of the two may be 2 units in the last place from the truth.
const ULP: u64 = 4;

/// `libm` leaves some negative arguments unchecked.
fn acosh(x: f64) -> f64 {
    if x < 1.0 { f64::NAN } else { libm::acosh(x) }
}

/// How many doubles apart two results are. A wrong sign, or a NaN for a number, is as far as can be.
fn distance(a: f64, b: f64) -> u64 {
    match (a.is_nan(), b.is_nan()) {
        (true, true) => 0,
        (false, false) => a.to_bits().abs_diff(b.to_bits()),
        _ => u64::MAX,
    }
}

/// The parsers of rates, durations, ranges and start times never panic, and a count that they accept reads back.
pub fn durations(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (step, text) = text.split_once('\n').unwrap_or(("", &text));
    let timebase = Timebase::from_step(step).or_else(|_| Timebase::from_rate(step)).unwrap_or_default();
    assert!(matches!(timebase.step_nanoseconds(), (1.., 1..)));
    if let Ok(start) = text.parse::<gale::Start>() {
        let first = |start| {
            gale::check("0", &Options::new().timebase(timebase.clone()).start(start)).ok()?.compile().instant(0.0)
        };
        assert_eq!(first(start.to_string().parse().expect("a start reads back")), first(start));
    }
    match timebase.steps(text).map(|steps| 0..steps).or_else(|_| timebase.window(text)) {
        Err(error) => assert_presentable(error.diagnostics()),
        Ok(window) => {
            assert!(window.start.max(window.end) <= gale::STEP_LIMIT);
            assert_eq!(timebase.window(&format!("{}-{}", window.start, window.end)).ok(), Some(window));
        }
    }
}

/// Any bytes are refused with a short, clean message, or give columns that a program can read.
pub fn readers(bytes: &[u8]) {
    const LIMIT: u64 = 8 << 20;
    let mut reading = gale_read::Reading::default();
    reading.max_memory = Some(LIMIT);
    let data = match gale_read::read("fuzz", bytes, &reading) {
        Ok(data) => data,
        Err(error) => return assert!(error.message().len() < 1000 && error.message().contains("fuzz")),
    };
    let (columns, zone) =
        (data.names().count(), ["UTC", "America/Havana"][bytes.len() % 2].parse().expect("it is a zone"));
    let options = Options::new().max_memory(LIMIT).zone(zone).reader(move |_, _| Ok(data.clone()));
    for (column, resampling) in (0..columns.min(4))
        .zip(["", ", \"hold\"", ", \"linear\"", ", \"sum\"", ", \"last\""].iter().cycle().skip(bytes.len() % 5))
    {
        match gale::check(format!("read(\"fuzz\", {column}{resampling})[$t - 1]"), &options) {
            Err(error) => assert_presentable(error.diagnostics()),
            Ok(checked) => {
                let runner = checked.compile().runner().threads(1);
                let last = runner.end().ok().flatten().expect("an input has an end").min(gale::STEP_LIMIT - 1);
                let [vm, walker] = [Engine::Vm, Engine::Walker]
                    .map(|engine| format!("{:?}", runner.clone().engine(engine).values_at(last)));
                assert_eq!(vm, walker);
            }
        }
    }
}
