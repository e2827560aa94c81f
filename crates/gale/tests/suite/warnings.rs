//! Programs that run, but would give a wrong result in silence; and costs that once grew out of proportion.

use gale::{Engine, Jit, Options, Source};

use crate::mistakes::gallery;

#[test]
fn from_the_run() {
    let sources = [
        "iterate(n: 0) { n + 1 } until $t ≠ 3",
        "let root(x) = iterate(r: 1) { (r + x / r) / 2 } until |r² - x| < 1e-9; root(if $t = 4: -1 else: 2)",
        "ode(x -> 3000 (1 - x), 0, 0.001)",
        "out v = sequence { 1ms: -70 }; out ttl = sequence { 2ms: 1 }",
    ];
    insta::assert_snapshot!(gallery(&Options::default(), &sources));
}

#[test]
fn from_the_checker() {
    let sources = [
        "let beep = fade(2ms, 1ms); sequence { 3ms: 0; 2ms: beep }",
        "sequence { 1.5ms: -100; 1.5ms: 100 }",
        "sequence { repeat(a: 5, 1) { 1ms: a }; 1ms: 9 }",
        "sequence { 1ms: sine(choiceR([100Hz, 200Hz])) }",
        "interp(300Hz, [250, 8000], [88, 84])",
        "sine(500Hz)",
        "expR(5s)",
        "1/2 $t",
        "each $store = 1..4; [10, 20, 30][$store]",
        "length([1] * 8)",
        "ode(x -> cos($t / 10) - x, 0, 0.1)",
        "ode(x -> normR(0, 1), 0, 1)",
        "ode(v -> -v / 10ms, 1, 0.1ms)",
        "saw(3.14 * 1Hz)",
    ];
    insta::assert_snapshot!(gallery(&Options::default(), &sources));
}

#[test]
fn a_shell_is_blamed_only_where_it_can_be_the_cause() {
    let blames = |source: Source| gale::compile(source).unwrap_err().to_string().contains("your shell");
    let typed = |text: &str| Source::from(text).typed_in_shell();
    assert_eq!([typed("sin()"), typed("sin() + $t"), "sin()".into()].map(blames), [true, false, false]);
}

#[test]
fn the_large_part_of_a_program_is_named() {
    let large = "transform(0..500, a -> sum(transform(0..150, b -> sin(a b $t))))";
    let source = format!("let wide = {large}; let small = transform(0..200000, k -> k $t); wide[0] + small[0]");
    let error = gale::compile(&source).unwrap_err();
    assert!(source[error.diagnostics()[0].labels()[0].span()].contains("sin(a b $t)"), "{error}");
}

#[test]
fn every_nan_that_is_filled_in_has_the_same_bits() {
    let members = "each $k = 0..40; -($[$t-1] + $k) * sqrt(-1 - $t) - 0 / (0 $t)";
    for source in ["-sqrt(-1 - $t)", "-sqrt(-1 - $t) @ 7", "sqrt(-1 - $t) @ 7", members] {
        let runner = gale::compile(source).unwrap().runner();
        for runner in [runner.clone().jit(Jit::On), runner.clone().jit(Jit::Off), runner.engine(Engine::Walker)] {
            let mut values = [0.0; 400];
            runner.fill(3, &mut values).unwrap();
            assert!(values.iter().all(|value| value.to_bits() == 0x7ff8 << 48), "{source}");
        }
    }
}

#[test]
fn long_constant_weights_draw_as_those_that_vary_do() {
    let kernel = "transform(0..6, a -> transform(0..6, b -> 0.7^|a - b| ONE))";
    for source in ["choiceR(0..50, transform(0..50, k -> (k % 7) / 3 * ONE))", &format!("sum(mvnormR(0..6, {kernel}))")]
    {
        let [constant, varying] = ["min(1, 1)", "min(1, 1 + $t)"].map(|one| {
            let mut values = [0.0; 2000];
            gale::compile(source.replace("ONE", one)).unwrap().runner().fill(0, &mut values).unwrap();
            values.map(f64::to_bits)
        });
        assert_eq!(constant, varying, "{source}");
    }
}

#[test]
fn a_smooth_kernel_gives_its_covariance() {
    let source = "let g = (0..25) / 24
        let x = mvnormR(0 * g, transform(g, a -> transform(g, b -> exp(-2 (a - b)²))))
        x[0] x[12]";
    let mut values = vec![0.0; 20_000];
    gale::compile(source).unwrap().runner().fill(0, &mut values).unwrap();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    assert!((mean - (-0.5f64).exp()).abs() < 0.04, "{mean}");
}

#[test]
fn recurrences_can_call_each_other_forty_deep() {
    for inner in ["0.5 prev(y) + F(x)", "F(x + 0.5 prev(y))"] {
        let level =
            |k: usize| format!("let f{k}(x) = {{ let y = {}; y }}\n", inner.replace('F', &format!("f{}", k - 1)));
        let source = format!("let f0(x) = x\n{}f40($t + 1)", (1..=40).map(level).collect::<String>());
        assert_eq!(gale::compile(&source).unwrap().runner().value_at(1).unwrap(), gale::Value::Real(22.0));
    }
}
