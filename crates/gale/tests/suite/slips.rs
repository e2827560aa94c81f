//! What is said of programs that are natural to write, and would give something else than was meant.

use gale::Options;

use crate::mistakes::gallery;

#[test]
fn in_protocols() {
    let sources = [
        "sequence { let train = pulse(20Hz, 5ms); 2s: train }",
        "let burst = sequence { 5ms: 1 }; sequence { 1s: 0; 1s: burst }",
        "let order = shuffleR([1, 2, 3]); order[$t // 1s]",
        "sequence { repeat(f: [100Hz, 600Hz]) { 1s: sine(f) } }",
        "sine(440)",
        "sequence { repeat(w: [200us, 1ms]) { 1s: pulse(20Hz, w) } }",
        "pulse(20Hz, 50ms)",
        "pulse(5ms, 20Hz)",
        "db(-20dB)",
        "length(-40dB..-10dB by 10dB)",
        "unifR(60, 120s)",
        "option start = 2025-01-01; hour($t) < 7h",
        "out [a, b] = sequence { 1s: [0, 0]; 1s: [1, \"CS+\"] }",
    ];
    let set = gallery(&Options::new().set("level", "-40"), &["let $level = -20dB; $level"])
        + &gallery(&Options::new().set("i", "0.01.A"), &["let $i = 5.mA; $i"]);
    insta::assert_snapshot!(gallery(&Options::new(), &sources) + &set);
}

#[test]
fn from_pandas() {
    let sources = [
        "let y = $t; y.shift(1)",
        "let y = $t; y.cumsum()",
        "$t - mean($t)",
        "let y = $t; $t / 1y",
        "$t / 6mo",
        "$t in [1, 2]",
        "$t > \"2024-01-02\"",
        "round($t, 2)",
        "[1, 2, 3][1:]",
    ];
    let keys = gallery(&Options::new().each("lfit", "[1, 2]"), &["let $lift = 1; $lift", "let lfit = 1; lfit"]);
    insta::assert_snapshot!(gallery(&Options::new(), &sources) + &keys);
}
