//! What the user sees for each kind of mistake. Review changes with `cargo insta review`.

use gale::{Engine, Kind, Options};

/// Everything that checking a program and running its first steps has to say. Both engines must say the same.
pub(crate) fn drawn(source: &str, options: &Options) -> String {
    let program = match gale::check(source, options) {
        Ok(checked) => checked.compile(),
        Err(error) => return error.to_string(),
    };
    let [vm, walker] = [Engine::Vm, Engine::Walker].map(|engine| {
        let (sender, heard) = std::sync::mpsc::channel();
        let runner = program.runner().engine(engine).on_warning(move |warning| _ = sender.send(warning.to_string()));
        _ = runner.end();
        let run = runner.stream(0..2000).and_then(|mut stream| {
            while stream.next_block()?.is_some() {}
            Ok(())
        });
        heard.try_iter().chain(run.err().map(|error| error.to_string())).collect::<Vec<_>>()
    });
    assert_eq!(vm, walker);
    let said: Vec<String> = program.warnings().iter().map(ToString::to_string).chain(vm).collect();
    assert!(!said.is_empty(), "nothing is said of {source}");
    said.join("\n")
}

pub(crate) fn gallery(options: &Options, sources: &[&str]) -> String {
    sources.iter().map(|source| format!("━━━ {source:?}\n{}\n\n", drawn(source, options))).collect()
}

#[test]
fn syntax() {
    let sources = [
        "",
        "# only a comment",
        "(1 + 2",
        "1 + 2)",
        "max(1, $[$t-1)",
        "1 +",
        "1 + * 2",
        "max(1, , 2)",
        "if $t < 3 255 else: 0",
        "if $t < 3 sin($t) else: 0",
        "if : 1",
        "if $t =< 3: 1",
        "5 else: 2",
        "else: 2",
        "if $t < 1: 1 else: 2 else: 3",
        "$t < 3: 1",
        "if $t < 1: 1 if $t < 2: 2",
        "1 + if $t < 1: 1 else: 2",
        "2 * not $t < 1",
        "1+2,3",
        "if $t < 1,000: 1",
        "(1, 2)",
        "$t && $t",
        "\"on",
        r#""a\b""#,
        "5 @",
        "(5 @ 2) + 1",
        "5 @ 2 @ 3",
        "$t < 1 || $t > 2",
        "$t < 1 | $t > 2",
    ];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}

#[test]
fn a_shell_swallowed_the_step() {
    let said = ["127+sin()/2", "if <3: 1", "if %1000=0: 255", "2*()", "[-1]+1"].map(|source| {
        format!("━━━ {source:?}\n{}\n\n", gale::compile(gale::Source::from(source).typed_in_shell()).unwrap_err())
    });
    insta::assert_snapshot!(said.concat());
}

#[test]
fn names_and_calls() {
    let sources = [
        "sinn($t)",
        "sqr($t)",
        "normr(0, 1)",
        "frobnicate(1)",
        "Pi",
        "x + 1",
        "sin + 1",
        "$T",
        "$ + 1",
        "pow(2)",
        "sqrt(1,5)",
        "constrain(1, 2)",
        "max()",
        "pi[0]",
        "normR(0, -1)",
        "unifR(2, 1)",
        "poissonR(inf)",
        "betaR(0, 0)",
    ];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}

#[test]
fn kinds_and_intervals() {
    let sources = [
        "if $t%2: 1",
        "not \"on\"",
        "if $t=0: \"a\" else: 1",
        "\"a\" + 1",
        "$[$t/2]",
        "$[$t - 1.0]",
        "$[$t - sqrt(4)]",
        "5 @ 0",
        "5 @ -1",
        "5 @ 1.5",
        "5 @ $t",
        "5 @ 1e30",
    ];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}

#[test]
fn a_kind_was_asked_for() {
    let integers = ["$t/2", "if $t=0: 1.5 else: 2", "pow(2, -1)", "$t < 1"];
    let mut all = gallery(&Options::new().kind(Kind::Integer), &integers);
    all += &gallery(&Options::new().kind(Kind::Integer).default_value(0.5), &["if $t=0: 1"]);
    for (kind, source) in [(Kind::Real, "\"on\""), (Kind::Condition, "$t"), (Kind::Text, "1")] {
        all += &gallery(&Options::new().kind(kind), &[source]);
    }
    insta::assert_snapshot!(all);
}

#[test]
fn at_a_step() {
    let integers =
        ["pow(3, $t) % 7", "2^(5 - $t)", "floor(1/(1500 - $t))", "9007199254740993", "9007199254740990 + $t"];
    let mut all = gallery(&Options::new().kind(Kind::Integer), &integers);
    all += &gallery(&Options::new(), &["$[5 % ($t-3)]"]);
    all += &gallery(&Options::new().out_of_bounds(0.5), &["$[$[$t-1]]"]);
    insta::assert_snapshot!(all);
}

#[test]
fn warnings() {
    let sources = ["max(1 2)", "$t=1 or $t=2 and $t=3", "$[$t]", "$[$t+1]", "$[-1]", "if $t%1000=0: 255 @ 300"];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}

#[test]
fn wrong_stimuli() {
    let sources = [
        "pulse(40Hz, 200us)",
        "let p = $t % 10ms; p < 300us",
        "$t % 30Hz < 500us",
        "pulse(3kHz, 1)",
        "sin(2π 1kHz $t)",
        "square(2*pi*440*t)",
        "saw(700Hz)",
        "chirp(1Hz, 2kHz, 1s)",
        "sin(440Hz)",
        "cos(2π 440Hz)",
        "let f = 100Hz + 10Hz sin($t/99); sin(2π f $t + 1)",
        "$t % unifR(2s, 4s)",
        "$t > 2024-12-25",
        "sin($t) * -20.dB",
        "50.Hz in .rad/.s",
        "sin($t) - 6dB",
        "$t @ 30Hz",
    ];
    let set = gallery(&Options::new().set("f", "2000"), &["let $f = 1kHz; $f", "let $f = 1s; $f", "let $f = 1.kg; $f"]);
    insta::assert_snapshot!(gallery(&Options::new(), &sources) + &set);
}

#[test]
fn right_stimuli_draw_no_warning() {
    let sources = [
        "sin(2π * [262Hz, 330Hz][$t // 1s] * $t)",
        "sin(2π (10Hz + 1Hz $t/1s) $t)",
        "let f = unifR(1Hz, 9Hz) @ 1s; sin(2π f $t)",
        "cos(π $t)",
        "sin(5 $t)",
        "2 cos(2π 50Hz) $[$t-1] - $[$t-2] + 1",
        "unifR(0, 1ms) < 500us",
        "2024 - 12 - 25",
        "60.dB - 20.dB * $t/1s",
        "saw(2π 1Hz $t) @ 7",
        "let gap = unifR(2s, 4s) @ 1min; $t % gap",
        "if false: pulse(40Hz, 200us)",
        "sin(2π 5Hz $t + sin($t/99))",
    ];
    for source in sources {
        assert!(gale::compile(source).unwrap().warnings().is_empty(), "{source}");
    }
}

#[test]
fn memory_and_the_library() {
    let sources = [
        "lowpass($t, 600Hz)",
        "bandpass($t, 90Hz, 20Hz)",
        "highpass($t, 9Hz, 9)",
        "lowpass(\"a\", 9Hz)",
        "lowpass($t)",
        "choiceR([1, 2], [0, 0])",
        "choiceR([1, 2], [1])",
        "choiceR(1, 2)",
        "shuffleR(3)",
        "mvnormR([0, 0], [[1, 2], [2, 1]])[0]",
        "markovR([[0.5, 0.6], [1, 0]])",
        "count($t)",
        "moving_mean($t, 2.5)",
        "delay($t, -1)",
        "filter([1], [0], $t)",
        "garchR(1, 0.5, 0.5)",
        "ode(x -> x, 1.m, 1.s)",
        "ode((a, b) -> a, 1, 1)",
        "ode(3, 1, 1)",
        "ode(s -> s[1], [1, 0], 1)[0]",
        "sine(2kHz)",
        "chirp(1Hz, 9Hz, 1s, \"cubic\")",
        "sum(k: 1, $t) { cumsum(k) }",
        "prev(sin)",
        "prev($t, \"a\")",
        "let s = prev(s, 1) > 0; let z = [prev(z)]; 1",
        "[1, 2] + [1, 2, 3]",
        "let [a, b] = [1, 2, 3]; a + b",
        "let [a, 2] = [1, 2]; a",
        "let f(a = 1, b) = a; f(1, 2)",
        "let f(a, b = 1) = a + b; f()",
        "{ let n = n + 1; n }",
        "out a = delay; out delay = 1",
        "let s = $t; { let s = s[$t-1] + 1; s }",
        "valid(1, true, \"x\")",
        "cumsum(10^15 $t)[0]",
        "$[cumsum(10^15 $t)]",
    ];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}

#[test]
fn hints_by_meaning() {
    let sources = [
        "csv(1)",
        "write(1)",
        "clamp(1)",
        "std(1)",
        "rand()",
        "noise",
        "100pA",
        "5V",
        "normR()",
        "pulse(20Hz, 50%)",
        "max(1, 2, )",
        "$t % 1.month",
        "sin(1.month)",
        "qux",
    ];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}

#[test]
fn several_in_one_run() {
    insta::assert_snapshot!(drawn("if $t < 10 000 sinn($t)\nelif $t%2: (1 +)\nelse: pow(2) @ 0", &Options::new()));
}

#[test]
fn declarations() {
    let sources = [
        "let a = 1",
        "let = 1; 2",
        "let if = 1; 2",
        "let a 1; a",
        "let f(1) = 2; 3",
        "let a =\nlet b = 2\na + b",
        "let a = 1\n  a + 1",
        "1\nlet a = 2\na",
        "out a = 1; 2",
        "let a = b; let b = 1; a",
        "let a = a + 1; a",
        "let a = 1; let a = 2; a",
        "let level = 1; levle",
        "let unused = 1; { let idle = 2; 3 }",
        "let a = $[$t-1]; out b = a",
        "let a = xs[0]; let xs = [1]; a",
        "{ let a = 1 }",
        "{ out a = 1; a }",
        "{ 1, 2 }",
        "import shapes; 1",
        "import \"shapes.gale\"; 1",
        "let s = 3; 2s",
        "5m",
        "1h 30min",
        "2πt",
        "2²³",
        "$t @ 0.5ms",
        "$[$t - 0.5ms]",
    ];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}

#[test]
fn parameters() {
    let mut all = gallery(&Options::new(), &["$intensity", "let $t = 1; 2", "out $a = 1", "{ let $a = 1; 2 }"]);
    for (name, value) in [("gian", "2"), ("gain", "1 +"), ("gain", "\"loud\""), ("gain", "")] {
        all += &gallery(&Options::new().set(name, value), &["let $gain = 1; $gain * $t"]);
    }
    insta::assert_snapshot!(all);
}

#[test]
fn functions() {
    let sources = [
        "let f(n) = f(n-1); f(3)",
        "let f(g) = g(g); f(f)",
        "let f(x, y) = x*y; f(1)",
        "let f(x, x) = x; f(1, 2)",
        "let noise(sd) = normR(0, sd)\nnoise(1) + noise(-1)",
        "let past(n) = $[$t - n]\npast(1/2)",
        "let past(n) = $[5 % n]\npast($t - 3)",
        "let f(x) = x; f + 1",
        "let f(x) = x @ 2; f(1)",
        "if $t < 1: sin else: cos",
        "let z = 1; cos 2z",
        "max($t 2)",
        "pow(2 $t)",
        "normR(mean = 0, sd = 1)",
        "let a = 2; a(1, 2)",
    ];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}

#[test]
fn imports() {
    let options = Options::new().resolver(|_, path| match path {
        "broken.gale" => Ok(gale::Source::new(path, "let a = 1\nlet f(x) = sinn(x)")),
        "noise.gale" => Ok(gale::Source::new(path, "let noise(sd) = normR(0, sd)")),
        "other.gale" => Ok(gale::Source::new(path, "let noise = 1")),
        "a.gale" => Ok(gale::Source::new(path, "import \"b.gale\"")),
        "b.gale" => Ok(gale::Source::new(path, "import \"a.gale\"")),
        _ => Err("there is no such file".to_owned()),
    });
    let sources = [
        "import \"broken.gale\"; a",
        "import \"noise.gale\"; noise(-1)",
        "import \"noise.gale\"; let noise = 1; 2",
        "import \"noise.gale\"; import \"other.gale\"; 1",
        "import \"a.gale\"; 1",
        "import \"c.gale\"; 1",
    ];
    insta::assert_snapshot!(gallery(&options, &sources));
}

#[test]
fn loops_and_lists() {
    let sources = [
        "sum(k: 1, 5)",
        "sum(k: 1) { k }",
        "sum(k = 1, 3) { k }",
        "sum(k: 1, inf) { 1/k^2 }",
        "iterate(x: 1) { 2x }",
        "iter(3) { 1 }",
        "iter(2.5, x: 1) { 2x }",
        "iter(3, a: 0, b: 1) { b }",
        "iter(3, a: 0) { \"on\" }",
        "iterations(5)",
        "1 until $t > 2",
        "[1, 2]",
        "[1, 2] * 2",
        "[1, 2][$t/2]",
        "[][0]",
        "[1, \"a\"][$t]",
        "(if $t < 1: [1] else: [1, red])[0]",
        "sum(0..$t)",
        "sum(0..5 by 0)",
        "length(5)",
        "transform([1], 2)[0]",
        "max([])",
        "interp($t, [1, 2], [1])",
        "interp($t, [2, 1], [1, 2])",
        "square($t, 2)",
    ];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}

#[test]
fn complex_numbers_colours_and_text() {
    let sources = [
        "i < 1",
        "i % 2",
        "floor(1.5 + i)",
        "[1, 2][i]",
        "if i: 1",
        "rgb(i, 0, 0)",
        "red + 1",
        "red < blue",
        "red = 1",
        "sin(red)",
        "dark 1",
        "blend(red, blue, 0.5)",
        "if $t=0: red else: 1",
        "[red, 1][$t]",
        "iter(3, x: red) { 1 }",
        "text(red)",
        "text(\"a\", $t) + 1",
        "text($[$t-1], \"a\")",
    ];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}

#[test]
fn units() {
    let sources = [
        "2.m + 3.s",
        "2.m + 3",
        "1.hours + 1.s",
        "2.meters in .km",
        "20.degC in .K",
        "let .x = 2.x; 1.x",
        "1.m < 2.kg",
        "if $t=0: 1.m else: 1.kg",
        "max(1.m, 1.V)",
        "[1.m, 1.kg][$t]",
        "iter(3, x: 1.m) { x * 1.m }",
        "let v = if $t=0: 1.m else: v[$t-1] / 1.s; v",
        "sin(2.kg)",
        "2^(1.m)",
        "sqrt(2.m)",
        "(2.m)^$t",
        "1.m^200",
        "1.m in .kg",
        "1.m in 5",
        "1 @ 2.m",
        "let .x = $t; 1.x",
        "out .x = 1",
        "let in = 1; 2",
    ];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}
