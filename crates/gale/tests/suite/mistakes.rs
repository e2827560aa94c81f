//! What the user sees for each kind of mistake. Review changes with `cargo insta review`.

use gale::{Engine, Kind, Options};

/// Everything that checking a program and running its first steps has to say. Both engines must say the same.
pub(crate) fn drawn(source: &str, options: &Options) -> String {
    let program = match gale::check(source, options) {
        Ok(checked) => checked.compile(),
        Err(error) => return error.to_string(),
    };
    let [vm, walker] = [Engine::Vm, Engine::Walker].map(|engine| {
        let mut stream = program.runner().engine(engine).stream(0..2000)?;
        while stream.next_block()?.is_some() {}
        Ok::<(), gale::Error>(())
    });
    let [vm, walker] = [vm, walker].map(|run| run.err().map(|error| error.to_string()));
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
        "if $t < 3: 1 else 0",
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
    ];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}

#[test]
fn a_shell_swallowed_the_step() {
    insta::assert_snapshot!(gallery(
        &Options::new(),
        &["127+sin()/2", "if <3: 1", "if %1000=0: 255", "2*()", "[-1]+1"]
    ));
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
fn several_in_one_run() {
    insta::assert_snapshot!(drawn("if $t < 10 000 sinn($t)\nelif $t%2: (1 +)\nelse: pow(2) @ 0", &Options::new()));
}
