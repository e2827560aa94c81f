//! Sequences, restarts, assertions and options, through the library.

use gale::{Engine, Options, Source};

use crate::mistakes::gallery;
use crate::{same_bits, series, values};

const EXPERIMENT: &str = include_str!("../../../../docs/examples/trials.gale");

fn columns(runner: &gale::Runner, from: u64, to: u64) -> [Vec<f64>; 2] {
    let [mut light, mut tone] = [(); 2].map(|()| vec![0.0; (to - from) as usize]);
    runner.fill_columns(from, &mut [&mut light, &mut tone]).unwrap();
    [light, tone]
}

#[test]
fn an_experiment_has_balanced_blocks_and_gaps_in_range_and_any_window_is_its_slice() {
    const SECOND: usize = 48_000;
    let (program, mut orders) = (gale::compile(EXPERIMENT).unwrap(), Vec::new());
    assert!(program.warnings().is_empty());
    let without_past = gale::compile(EXPERIMENT.split("assert").next().unwrap()).unwrap();
    assert!(!without_past.has_lookups());
    for seed in 0..2 {
        let runner = program.runner().seed(seed);
        let end = runner.end().unwrap().unwrap();
        let [light, tone] = columns(&runner, 0, end);
        let mut onsets = vec![light.iter().position(|&level| level > 0.0).unwrap()];
        while let after = onsets[onsets.len() - 1] + SECOND / 5
            && let Some(gap) = light[after..].iter().position(|&level| level > 0.0)
        {
            onsets.push(after + gap);
        }
        assert_eq!((onsets[0], onsets.len()), (5 * SECOND, 12));
        let ends = onsets[1..].iter().copied().chain([end as usize]);
        let gaps: Vec<usize> = onsets.iter().zip(ends).map(|(onset, next)| next - onset - SECOND / 5).collect();
        assert!(
            gaps.iter().all(|gap| (2 * SECOND..=4 * SECOND).contains(gap))
                && gaps.windows(2).all(|two| two[0] != two[1])
        );

        let decibels =
            |&onset: &usize| (20.0 * tone[onset..][..SECOND / 5].iter().fold(0.0, |a, b| b.max(a)).log10()).round();
        for block in onsets.chunks(3) {
            let mut levels: Vec<f64> = block.iter().map(decibels).collect();
            orders.push(levels.clone());
            levels.sort_by(f64::total_cmp);
            assert_eq!(levels, [-40.0, -20.0, -6.0]);
        }
        for (onset, engine) in onsets.iter().zip([Engine::Vm, Engine::Walker].iter().cycle()) {
            let (from, to) = (onset - 700, onset + 10_000);
            let window = columns(&without_past.runner().seed(seed).engine(*engine), from as u64, to as u64);
            assert!(same_bits(&window[0], &light[from..to]) && same_bits(&window[1], &tone[from..to]));
        }
        let late = columns(&runner, onsets[1] as u64, onsets[1] as u64 + 999);
        assert!(same_bits(&late[1], &tone[onsets[1]..][..999]));
    }
    assert!(orders.iter().any(|order| *order != orders[0]));
}

#[test]
fn boundaries_are_those_of_exact_fractions() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let parts: Vec<(u128, u128)> = (0..3).map(|_| (random.u128(1..5000), random.u128(1..100))).collect();
        let written: Vec<String> = parts.iter().map(|(above, below)| format!("{above}/{below}")).collect();
        let common: u128 = parts.iter().map(|part| part.1).product();
        let lengths: Vec<u128> = parts.iter().map(|(above, below)| above * common / below).collect();
        let from = random.u64(..1 << 40) >> random.u32(..40);
        let expected = (from..from + 300).map(|step| match u128::from(step) * common % lengths.iter().sum::<u128>() {
            place if place < lengths[0] => 0.0,
            place if place < lengths[0] + lengths[1] => 1.0,
            _ => 2.0,
        });
        let expected: Vec<f64> = expected.collect();
        for source in [
            format!("sequence {{ repeat {{ {}: 0; {}: 1; {}: 2 }} }}", written[0], written[1], written[2]),
            format!("sequence {{ repeat {{ repeat(k: 0, 2) {{ [{}][k]: k }} }} }}", written.join(", ")),
        ] {
            assert_eq!(series(&source, from..from + 300), expected, "{source} from {from}");
        }
    }
}

#[test]
fn work_is_that_of_the_window_and_of_the_segment_that_plays() {
    let is_cheap = |source: &str, from: u64| {
        let runner = gale::compile(source).unwrap().runner().budget(1_000_000);
        [Engine::Vm, Engine::Walker]
            .iter()
            .all(|&engine| runner.clone().engine(engine).fill(from, &mut [0.0; 99]).is_ok())
    };
    let shuffled = "sequence { repeat(1e9) { repeat(1e3) { repeat(f: shuffleR([1Hz, 2Hz, 3Hz])) { 7: sine(f) } } } }";
    assert!(is_cheap(shuffled, 20_000_000_000_000));
    assert!(!is_cheap("sequence { repeat { unifR(1, 2): 1 } }", 1_000_000_000));
    let costly = "sequence { 1s: $t; 1s: sum(k: 1, 1e6) { sin(k $t) }; 1s: cumsum($t) }";
    assert!(is_cheap(costly, 0) && !is_cheap(costly, 1000));
}

#[test]
fn threads_take_up_a_random_sequence_where_others_have_been() {
    let source = "sequence { repeat { let level = normR(0, 1); unifR(20, 200): level sin(exp(sin($t))) } }";
    let (program, mut threaded) = (gale::compile(source).unwrap(), vec![0.0; 1 << 20]);
    program.runner().threads(3).fill(0, &mut threaded).unwrap();
    assert!(same_bits(&threaded[1_000_000..], &values(&program, 1_000_000..1 << 20)));
}

#[test]
fn the_caller_wins_over_an_option_and_those_of_an_import_are_ignored() {
    let library = "option rate = 5Hz; option seed = 9; option to = 1; let x = 1; assert $t < 50, \"imported\"";
    let options = Options::new().resolver(move |_, path| Ok(Source::new(path, library)));
    let program = gale::check("import \"a\"; x 1s", &options).unwrap().compile();
    assert_eq!((values(&program, 0..1), program.seed(), program.runner().end().unwrap()), (vec![1000.0], 0, None));
    assert_eq!(program.runner().value_at(50).unwrap_err().diagnostics()[0].message(), "at step 50 (50 ms), imported");

    let (own, plain) = (gale::compile("option seed = -1; normR(0, 1)").unwrap(), gale::compile("normR(0, 1)").unwrap());
    assert_eq!(own.runner().value_at(0).unwrap(), plain.runner().seed(u64::MAX).value_at(0).unwrap());
    assert_eq!(own.runner().seed(0).value_at(0).unwrap(), plain.runner().value_at(0).unwrap());
}

#[test]
fn a_word_that_an_import_declares_stays_a_name() {
    let options = Options::new().resolver(|_, path| Ok(Source::new(path, "let sequence = 2; let assert = 5")));
    for (source, value) in [("sequence { 3 }", 6.0), ("assert -1", 4.0)] {
        let program = gale::parse(format!("import \"a\"\n{source}")).unwrap().check(&options).unwrap().compile();
        assert_eq!(values(&program, 0..1), [value]);
    }
}

#[test]
fn mistakes() {
    let sources = [
        "sequence { 255 }",
        "sequence { 1s }",
        "sequence { }",
        "sequence { : 1 }",
        "sequence { 1s: }",
        "sequence { 1s: 1 2s: 0 }",
        "sequence { 1s: 1, 2s: 0 }",
        "sequence { 1s: 1 repeat(2) { 1s: 0 } }",
        "sequence { 1s: 1 @ 10 }",
        "sequence { out x = 1; 1s: x }",
        "sequence { 1s: 1",
        "sequence(1s, 2)",
        "seqence { 1s: 1 }",
        "repeat(3) { 1s: 1 }",
        "let sequence = sequence { 1s: 1 }; sequence",
        "sequence { -1ms: 1 }",
        "sequence { 40Hz: 1 }",
        "sequence { 2.m: 1 }",
        "sequence { $t < 5: 1 }",
        "sequence { \"rest\": 1s }",
        "let x = $t; sequence { x: 1 }",
        "let gap = unifR(2s, 4s); sequence { gap: 1 }",
        "sum(k: 1, 3) { sequence { k: 1 } }",
        "sequence { 1s: 1; 1s: \"off\" }",
        "sequence { 1s: [1, 2]; 1s: 0 }[0]",
        "sequence { 1s: 1.V; 1s: 1.A }",
        "sequence { repeat { 0: 1 } }",
        "sequence { 1s: 1; repeat { } }",
        "sequence { repeat() { 1s: 1 } }",
        "sequence { repeat 3 { 1s: 1 } }",
        "sequence { repeat(2.5) { 1s: 1 } }",
        "sequence { repeat(1min) { 1s: 1 } }",
        "sequence { repeat(unifR(1, 3)) { 1s: 1 } }",
        "sequence { repeat($t) { 1s: 1 } }",
        "sequence { repeat(k: 5) { 1s: k } }",
        "sequence { repeat([1, 2]) { 1s: 1 } }",
        "sequence { repeat(1, 5) { 1s: 1 } }",
        "sequence { 200us: 1; 1s: 0 }",
        "sequence { repeat(width: [500us, 2ms]) { width: 1; 1s: 0 } }",
        "sequence { repeat { 1s: 1 }; 1s: 0 }",
        "sequence { let gap = 1s; 1s: 0 }",
        "sequence { repeat { let gap = normR(5, 3); gap: 1 } }",
        "sequence { 5: 1; repeat(intR(-3, 0)) { 1: 1 } }",
        "sequence { 5: 1; repeat { 0 unifR(0, 1): 1 } }",
        "sequence { repeat(k: 0, 2) { let x = [1, 2][7 % (1 - k)]; 3: x } }",
        "restart { $t }",
        "restart(5) { $t }",
        "restart($t = 5) $t",
        "assert $t < 1.5s, \"too long\"; $t",
        "let v = 2.mV $t; let on = $t > 3; assert not on or 0.V ≤ v < 0.01.V; v",
        "let phase = if $t < 9: \"rest\" else: \"trial\"; assert phase = \"rest\"; 1",
        "assert $t; 1",
        "assert $t < 5, text($t); 1",
        "assert($t < 5, \"late\"); 1",
        "{ assert $t < 5; 1 }",
        "let $n = 0; assert $n > 0; 1",
        "option rat = 1kHz; 1",
        "option rate = fast; 1",
        "option rate = 1kHz; option step = 1s; 1",
        "option to = 1.5; 1",
        "option seed = 1.5; 1",
        "option to =; 1",
        "option rate 48kHz; 1",
    ];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}

#[test]
fn ten_thousand_trials_can_be_shuffled_as_one_list() {
    let program = gale::compile("sequence { repeat(2) { repeat(k: shuffleR(0..10000)) { 1: k } } }").unwrap();
    let played = values(&program, 0..20_000);
    assert_ne!(played[..10_000], played[10_000..]);
    for round in played.chunks(10_000) {
        let (mut sorted, rises) = (round.to_vec(), round.windows(2).filter(|pair| pair[0] < pair[1]).count());
        sorted.sort_by(f64::total_cmp);
        assert!(sorted.into_iter().eq((0..10_000).map(f64::from)) && (4850..5150).contains(&rises), "{rises}");
    }
}
