//! `--full-scale`, and what the formats for instruments refuse. The Python tests read those formats back.

use crate::{gale, output};

#[test]
fn a_full_scale_is_spread_over_the_type() {
    let codes = |program: &str, options: &str| {
        let words: Vec<&str> = [program, "--to", "3"].into_iter().chain(options.split(' ')).collect();
        output(&words).split_whitespace().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(codes("2.5 $t", "--dtype u8 --full-scale 5"), "0 128 255");
    assert_eq!(codes("(500 $t - 500) * 1.mV", "--dtype i16 --full-scale 1.V"), "-16384 0 16384");
    assert_eq!(codes("9 $t - 9", "--dtype u16 --full-scale 5 --clamp"), "0 0 65535");
    assert_eq!(codes("$t - 1", "--dtype i64 --full-scale 1"), format!("{} 0 {}", i64::MIN, i64::MAX));
    assert_eq!(
        codes("out x: i8 = $t / 2; out y = 0.5; out c = true", "--full-scale 1"),
        "0 0.5 true 64 0.5 true 127 0.5 true"
    );
    for dtype in ["u8", "i16", "i24", "f32"] {
        let sound = |words: &[&str]| gale(&[words, &["-f", "wav", "--dtype", dtype, "--to", "99"]].concat()).bytes;
        assert_eq!(sound(&["8 sin($t)", "--full-scale", "8"]), sound(&["sin($t)"]));
    }
}

#[test]
fn what_a_format_cannot_hold_is_explained() {
    let long_label = format!("sequence {{ 1 as \"{}\": 1 }}", "x".repeat(513));
    let cases: &[&[&str]] = &[
        &["1", "--full-scale", "5"],
        &["1", "--full-scale", "0", "--dtype", "u8"],
        &["1", "--full-scale", "5.V", "--dtype", "u8"],
        &["1 - $t", "--full-scale", "5", "--dtype", "u8"],
        &["1 / $t", "-f", "atf"],
        &["\"a\"", "-f", "atf"],
        &["1", "-f", "atf", "--paths", "8000"],
        &["1", "-f", "atf", "--step", "1mo"],
        &["out α = 1; out u03B1 = 2", "-f", "h"],
        &["1", "-f", "h", "--to", "inf"],
        &["1", "-f", "h", "--to", "1e8"],
        &["1", "-f", "h", "--realtime"],
        &["0 / $t", "-f", "edf"],
        &["$t", "-f", "edf", "--full-scale", "50"],
        &["1", "-f", "edf", "--dtype", "i32"],
        &["1", "-f", "edf", "--to", "0"],
        &["1", "-f", "edf", "--start", "1970-01-01"],
        &["1", "-f", "edf", "--paths", "10000"],
        &["1.7e308 (-1)^$t", "-f", "edf"],
        &["out a_very_long_name_1 = 1; out a_very_long_name_2 = 2", "-f", "edf"],
        &[&long_label, "-f", "edf"],
        &["1000 $t", "-f", "edf"],
        &["1e9 + sin($t)", "-f", "edf"],
        &["sin($t)", "-f", "edf", "--rate", "256", "--to", "7"],
        &["1.kg * 1.m^2 / 1.s^3 / 1.mol", "-f", "edf"],
    ];
    let said = |words: &&[&str]| format!("{:.90}\n{}", format!("{words:?}"), gale(words).said);
    insta::assert_snapshot!(cases.iter().map(said).collect::<Vec<_>>().join("\n"));
}
