//! What is said of each way to misuse a wait, a branch, a label or an order.

use gale::Options;

use crate::mistakes::gallery;

#[test]
fn mistakes() {
    let sources = [
        "out x = sequence { until x > 0: 1; 1ms: 0 }",
        "out [tone, valve] = sequence { if valve > 0 { 1s: [0, 1] } }",
        "sequence { repeat { until $t ≥ 2: 1 } }",
        "sequence { 1s as 5: 1 }",
        "sequence { repeat(k: 1, 2) { 1s as text(\"trial \", k): 1 } }",
        "sequence { 1s until $t > 5 }",
        "sequence { until: 1 }",
        "sequence { until $t: 1 }",
        "sequence { $t > 5: 1 }",
        "sequence { if $t > 5 { 1s: 1 } else: 2s: 0 }",
        "sequence { repeat until $t > 5 }",
        "sequence { repeat(n: [2, 3]) { until moving_sum(1, n) > 2: 1 } }",
        "let trial() = sequence { 1s: 1 }; sequence { trial }",
        "let a = sequence { 1s: 1 }; let b = sequence { 1s: 2 }; sequence { [a, b][intR(0, 2)] }",
        "in words = \"a\"; words",
        "in pitch = 100Hz; sine(pitch)",
        "in width = unifR(1s, 2s); width",
        "let safe = 4; option rest = safe; safe",
        "in c = true; sequence { repeat(3) { 5ms: 1; if c { 0ms as \"hit\": 0 } else { 1ms: 0 } } }",
        "scatterR(5, 2, 2)[0]",
        "shuffleR([1, 1, 1, 2], 1)[0]",
        "shuffleR([$t, 1, 1], 1)[0]",
        "dot([1, 2], [1, 2, 3])",
        "copies(0, -1)[0]",
        "0x20000000000001",
    ];
    insta::assert_snapshot!(gallery(&Options::new(), &sources));
}

#[test]
fn a_wait_that_never_ends_is_named() {
    let said = |source| gale::compile(source).unwrap().runner().end().unwrap_err().to_string();
    let sources =
        ["sequence { 1s: 0; until $t < 0: 1 }", "each $k = [1, -1]; sequence { repeat until $k > 0 { 1h: 1 } }"];
    insta::assert_snapshot!(sources.map(said).join("\n"));
}

#[test]
fn a_wait_of_the_greatest_length_still_ends() {
    assert_eq!(gale::compile("sequence { until $t ≥ 1e8: 1 }").unwrap().runner().end().unwrap(), Some(100_000_000));
}
