//! The library's promises to its callers.

use gale::{Engine, Kind, Options, STEP_LIMIT, Simd, Timebase};

use crate::{same_bits, series};

#[test]
fn one_program_runs_on_many_threads_at_once() {
    let program = gale::compile("$[$t-1] + normR(0, 1)").unwrap();
    let run = |seed| {
        let mut values = vec![0.0; 5000];
        program.runner().seed(seed).fill(0, &mut values).unwrap();
        values
    };
    let together: Vec<Vec<f64>> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..4).map(|seed| scope.spawn(move || run(seed))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    assert_eq!(together, (0..4).map(run).collect::<Vec<_>>());
    assert_ne!(together[0], together[1]);
}

#[test]
fn a_far_window_costs_only_itself() {
    assert_eq!(series("$t % 1000 @ 10", STEP_LIMIT - 4..STEP_LIMIT), [980.0, 980.0, 990.0, 990.0]);
}

#[test]
fn a_stream_hands_out_every_value_before_an_error() {
    let program = gale::check("3^$t", &Options::new().kind(Kind::Integer)).unwrap().compile();
    for engine in [Engine::Vm, Engine::Walker] {
        let mut stream = program.runner().engine(engine).stream(30..100).unwrap();
        assert_eq!(stream.next_block().unwrap().unwrap().steps(), 30..34);
        assert_eq!(stream.next_block().unwrap_err().step(), Some(34));
        assert!(stream.next_block().unwrap().is_none());
    }
}

#[test]
fn an_error_in_a_held_value_reaches_a_window_that_starts_inside_it() {
    let program = gale::check("7 % ($t - 10) @ 10", &Options::new().kind(Kind::Integer)).unwrap().compile();
    for engine in [Engine::Vm, Engine::Walker] {
        assert_eq!(program.runner().engine(engine).value_at(15).unwrap_err().step(), Some(10));
        assert!(program.runner().engine(engine).value_at(20).is_ok());
    }
}

#[test]
fn calls_that_cannot_work_are_errors() {
    let runner = gale::compile("1").unwrap().runner();
    assert!(runner.fill(STEP_LIMIT, &mut [0.0]).is_err());
    assert!(runner.fill(u64::MAX, &mut [0.0]).is_err());
    assert!(runner.fill_columns(0, &mut []).is_err());
    assert!(runner.stream(std::ops::Range { start: 5, end: 4 }).is_err());
    assert!(gale::compile("\"on\"").unwrap().runner().fill(0, &mut [0.0]).is_err());
    let lacking = if cfg!(target_arch = "aarch64") { Simd::Avx2 } else { Simd::Neon };
    assert!(runner.simd(lacking).value_at(0).unwrap_err().to_string().contains("does not have"));
}

#[test]
fn threads_change_no_value() {
    let sources = [
        "sin($t) + normR(0, 1) + expR(1) @ 2",
        "if $t < 5000: normR(0, 1) else: 0.9*$[$t-1] + normR(0, 1)",
        "let slow = normR(0, 1) @ 7; let slower = slow @ 10; slower + normR(0, 1)",
        "0.5*$[$t-700] + normR(0, 1)*sin($t) + unifR(0, 1) @ 2",
    ];
    for source in sources {
        let runner = gale::compile(source).unwrap().runner();
        let mut expected = vec![0.0; 400_000];
        runner.clone().threads(1).fill(7, &mut expected).unwrap();
        for threads in [2, 3] {
            let (runner, mut filled, mut streamed) = (runner.clone().threads(threads), expected.clone(), Vec::new());
            filled.fill(0.0);
            runner.fill(7, &mut filled).unwrap();
            let mut stream = runner.stream(7..400_007).unwrap().block_steps(77_777);
            while let Some(block) = stream.next_block().unwrap() {
                streamed.extend_from_slice(block.column(0));
            }
            assert!(same_bits(&filled, &expected) && same_bits(&streamed, &expected), "{source}");
        }
    }
}

#[test]
fn threads_report_the_first_error() {
    for source in ["intR(1, 9) % ($t % 100000 - 99999)", "$[$t-1] + intR(1, 9) % ($t % 100000 - 99999)"] {
        let program = gale::check(source, &Options::new().kind(Kind::Integer)).unwrap().compile();
        assert_eq!(program.runner().threads(3).fill(0, &mut vec![0.0; 500_000]).unwrap_err().step(), Some(99_999));
    }
}

/// A seed gives the same series in every release.
#[test]
fn seeded_series_never_change() {
    let draws = [
        "unifR(2, 5)",
        "normR(1, 2)",
        "betaR(2, 3)",
        "gammaR(2, 3)",
        "expR(2)",
        "poissonR(30)",
        "intR(0, 1000)",
        "bernoulliR(0.5)",
        "lognormR(0, 1)",
        "studentR(5)",
        "pinkR()",
        "smoothR(10)",
        "sum(i: 1, 2) { sum(j: 1, 2) { unifR(0, 1) } }",
    ];
    let lines = draws.map(|draw| {
        let runner = gale::compile(format!("0*unifR(0, 1) + {draw}")).unwrap().runner().seed(42);
        format!("{draw}: {}\n", [0, 1, 1 << 40].map(|step| runner.value_at(step).unwrap().to_string()).join(" "))
    });
    insta::assert_snapshot!(lines.concat());
}

#[test]
fn counts_and_durations_are_exact() {
    let timebase = Timebase::default();
    let good = [
        ("5000", 5000),
        ("1e9", 1_000_000_000),
        ("1_000_000", 1_000_000),
        ("1.001s", 1001),
        ("5m", 300_000),
        ("5 min", 300_000),
        ("14d", 1_209_600_000),
        ("2ks", 2_000_000),
        ("1mh", 3600),
        ("1mm", 60),
        ("9007199254740992", STEP_LIMIT),
        ("inf", STEP_LIMIT),
    ];
    for (text, steps) in good {
        assert_eq!(timebase.steps(text).unwrap(), steps, "{text}");
    }
    for text in ["", "s", "-1", "1.5", "0.5ms", "5x", "1e", "1e999999999", "9007199254740993", "1..2", "NaN"] {
        assert!(timebase.steps(text).is_err(), "{text}");
    }
    for text in ["1e-3s-5", "1 – 5", "1..5", "1ms..0.005s"] {
        assert_eq!(timebase.window(text).unwrap(), 1..5, "{text}");
    }
}
