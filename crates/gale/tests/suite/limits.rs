//! Each limit from either side, and programs that are huge or hostile. All run on a thread with a 2 MiB stack.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gale::{ErrorKind, Options, Source, Value};

use crate::WAYS;

/// The value at step 3, or the whole message.
fn outcome_with(source: &str, options: &Options) -> Result<f64, String> {
    let run = || {
        let program = gale::check(source, options).map_err(|error| error.to_string())?.compile();
        let [native, vm, walker] =
            WAYS.map(|(engine, jit)| program.runner().engine(engine).jit(jit).value_at(3).unwrap());
        assert_eq!([&native, &vm], [&walker; 2]);
        if let Value::Real(value) = vm { Ok(value) } else { panic!("{vm:?} is no real") }
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(2 << 20).spawn_scoped(scope, run).unwrap().join().unwrap()
    })
}

fn outcome(source: &str) -> Result<f64, String> {
    outcome_with(source, &Options::new())
}

#[track_caller]
fn assert_refused(outcome: Result<f64, String>, words: &str) {
    let message = outcome.unwrap_err();
    assert!(message.len() < 12_000 && message.contains(words), "{}", &message[..message.floor_char_boundary(2000)]);
}

/// `program(limit)` gives `value`, and `program(limit + 1)` is refused with a message that states the limit.
#[track_caller]
fn assert_limit(limit: usize, value: f64, program: impl Fn(usize) -> String) {
    assert_eq!(outcome(&program(limit)), Ok(value));
    assert_refused(outcome(&program(limit + 1)), &limit.to_string());
}

fn nested(before: &str, inside: &str, after: &str, depth: usize) -> String {
    before.repeat(depth) + inside + &after.repeat(depth)
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn source_size() {
    assert_limit(4 << 20, 3.0, |size| "$t #".to_owned() + &"x".repeat(size - 4));
    assert!(
        Source::decode("big", &vec![b' '; Source::MAX_ENCODED_SIZE + 1]).unwrap_err().to_string().contains("4 MiB")
    );
}

#[test]
fn nesting() {
    for (before, after) in [
        ("(", ")"),
        ("-", ""),
        ("abs(", ")"),
        ("{", "}"),
        ("if $t > 0: ", ""),
        ("[", "][0]"),
        ("1 + 0 * (", ") * 1 + 2"),
    ] {
        assert_limit(500, 3.0, |depth| nested(before, "$t", after, depth));
    }
    assert_limit(500, 3.0, |depth| nested("", "$t", "^1", depth));
    for (before, after) in [
        ("restart($t > 9) { ", " }"),
        ("restart(", ") { true }"),
        ("sequence { (1): ", " }"),
        ("iter((1), x: 0) { ", " }"),
        ("iterate(x: ", ") { x } until true"),
    ] {
        assert_refused(outcome(&nested(before, "$t", after, 501)), "500");
    }
}

#[test]
fn expanded_size() {
    let doubling = |count| {
        format!(
            "let f0(x) = x + 1\n{}\nf{count}($t)",
            joined(count, "\n", |n| format!("let f{}(x) = f{n}(f{n}(x))", n + 1))
        )
    };
    assert_eq!(outcome(&doubling(17)), Ok(3.0 + f64::from(1 << 17)));
    assert_refused(outcome(&doubling(18)), "2000000 operations");
    assert_refused(outcome(&doubling(60)), "2000000 operations");
}

#[test]
fn imports() {
    let options = Options::new().resolver(|_, path| {
        let next = path.parse::<usize>().unwrap() - 1;
        Ok(Source::new(path, &if next == 0 { "let x = $t".to_owned() } else { format!("import \"{next}\"") }))
    });
    assert_eq!(outcome_with("import \"1000\"; x", &options), Ok(3.0));
    assert_refused(outcome_with("import \"1001\"; x", &options), "1000 files");
}

#[test]
fn lists() {
    assert_limit(250_000, 3.0, |length| format!("append(0..{length} - 1, 0)[$t]"));
    let grown = |length: usize| gale::compile(&format!("iter({length} + $t, xs: []) {{ append(xs, 3) }}[0]")[..]);
    assert_eq!(grown(1000).unwrap().runner().value_at(0).unwrap(), Value::Real(3.0));
    assert!(grown(1001).unwrap().runner().value_at(0).unwrap_err().to_string().contains("1000"));
    assert_limit(200, 3.0, |depth| nested("[", "$t", "]", depth) + &"[0]".repeat(depth));
    let doubled = joined(40, "\n", |n| format!("let a{} = [a{n}, a{n}]", n + 1));
    assert_refused(outcome(&format!("let a0 = $t\n{doubled}\nlength(a40)")), "250000 items");
}

#[test]
fn calls_and_loops_inside_each_other() {
    let chain = |depth: usize| joined(depth - 1, "\n", |n| format!("let f{}(x) = f{}(x)", n + 2, n + 1));
    assert_limit(200, 3.0, |depth| format!("let f1(x) = x\n{}\nf{depth}($t)", chain(depth)));
    assert_limit(10, 3.0, |depth| nested("sum(k: $t, $t) { ", "k/1", " }", depth));
}

#[test]
fn kept_history() {
    for (engine, jit) in WAYS {
        let runner = gale::compile("$[$t//2] + 1").unwrap().runner().engine(engine).jit(jit);
        assert!(runner.clone().max_memory(8000).value_at(999).is_ok());
        let error = runner.clone().max_memory(8000).value_at(1000).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("8.0 kB"), "{error}");
        assert_eq!(runner.stream(0..10_000_000_000_000).unwrap_err().kind(), ErrorKind::Limit);
        assert!(
            gale::compile("$[$t-900] + 1")
                .unwrap()
                .runner()
                .engine(engine)
                .jit(jit)
                .max_memory(8000)
                .stream(0..gale::STEP_LIMIT)
                .is_ok()
        );
    }
}

#[test]
fn long_flat_programs_are_ordinary() {
    assert_eq!(outcome(&joined(100_000, " + ", |n| format!("{n}$t"))), Ok(3.0 * 4_999_950_000.0));
    assert_eq!(
        outcome(&format!("if {}", joined(10_000, " elif ", |n| format!("$t % 20000 < {n}: {n} + $t")))),
        Ok(7.0)
    );
    assert_eq!(
        outcome(&format!("let a0 = $t\n{}\na20000", joined(20_000, "\n", |n| format!("let a{} = 1 + a{n}", n + 1)))),
        Ok(20_003.0)
    );
    assert_eq!(
        outcome(&format!("let xs = transform(0..20000, k -> k + $t); xs[$t] + $[$t-1]{}", " - 0".repeat(20_000))),
        Ok(12.0)
    );
}

#[test]
fn floods_get_short_messages() {
    assert_refused(outcome(&nested("(", "1", ")", 100_000)), "500 levels");
    assert_refused(outcome(&"(".repeat(100_000)), "never closed");
    assert_refused(outcome(&("-".repeat(200_000) + "1")), "500 levels");
    assert_refused(outcome(&joined(20_000, " + ", |n| format!("x{n}"))), "more, not shown");
    assert_refused(outcome(&"if $t: ?\n".repeat(20_000)), "more, not shown");
    assert_refused(outcome(&"x".repeat(1_000_000)), "not a known name");
    let message = outcome("1 + \x1b[2J \u{202e} \"\x07\" \0").unwrap_err();
    assert!(!message.contains(['\x1b', '\x07', '\0', '\u{202e}']), "{message}");
}

/// Programs that would never end: a long loop per block, one inside a cycle, and very many steps.
const ENDLESS: [&str; 4] = [
    "sum(k: 1, 1e15) { sin(k $t) }",
    "iter(1e15, x: $[$t-1]) { x/2 }",
    "sum(i: 1, 1e9) { sum(j: 1, 100 + i) { $[$t-1] } }",
    "$[$t-1] + normR(0, 1)",
];

#[test]
fn a_run_can_be_cancelled_anywhere() {
    for (source, (engine, jit)) in ENDLESS.into_iter().flat_map(|source| WAYS.map(|way| (source, way))) {
        let flag = Arc::new(AtomicBool::new(false));
        let runner = gale::compile(source).unwrap().runner().engine(engine).jit(jit).cancel_flag(flag.clone());
        let run = std::thread::spawn(move || runner.value_at(1 << 50));
        std::thread::sleep(std::time::Duration::from_millis(20));
        flag.store(true, Ordering::Relaxed);
        assert_eq!(run.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled, "{source}");
    }
}

#[test]
fn a_budget_stops_only_what_exceeds_it() {
    for (engine, jit) in WAYS {
        let runner = |source| gale::compile(source).unwrap().runner().engine(engine).jit(jit).budget(100_000);
        for source in ENDLESS {
            assert_eq!(runner(source).value_at(1 << 50).unwrap_err().kind(), ErrorKind::Limit, "{source}");
        }
        assert!(runner("sum(k: 1, 100) { k $t }").fill(0, &mut [0.0; 10]).is_ok());
    }
}

#[test]
fn a_window_behind_many_different_intervals_is_reached_within_a_budget() {
    let series = joined(45, "\n", |n| {
        format!("let a{n} = $t{} @ {}", joined(n, "", |m| format!(" + a{m}")), (1u64 << n) + n as u64)
    });
    let runner = gale::compile(format!("{series}\na44")).unwrap().runner().budget(100_000);
    assert_eq!(runner.value_at(1 << 50).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn pieces_of_text_and_powers_of_units() {
    let text = |count| format!("let _label = text({}); 1", joined(count, ", ", |_| "$t".to_owned()));
    assert_eq!(outcome(&text(100)), Ok(1.0));
    assert_refused(outcome(&text(101)), "at most 100 pieces");
    assert_eq!(outcome("1.m^60 * 1.kg^40"), Ok(1.0));
    assert_refused(outcome("1.m^60 * 1.kg^41"), "at most 100");
}

#[test]
fn memories_stay_within_the_limits() {
    assert_refused(outcome("shuffleR((0..5000) + $t)[0]"), "2000000 operations");
    assert_refused(outcome("median(transform(0..200000, k -> k $t))"), "2000000 operations");
    assert_refused(outcome("let s = [prev(s), prev(s)]; 1"), "250000 items");
    assert_eq!(outcome(&nested("prev(", "1", ", 1)", 150)), Ok(1.0));
    assert_refused(outcome(&nested("{ let m = prev(m) + ", "1", "; m }", 40)), "2000000 operations");
    assert!(outcome(&nested("let f(a = {", "1", "}, 2) = a; 1", 100)).is_err());
    let runner = gale::compile("moving_median($t, 1e9)").unwrap().runner().max_memory(1 << 20);
    assert_eq!(runner.value_at(1 << 30).unwrap_err().kind(), ErrorKind::Limit);
}
