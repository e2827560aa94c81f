//! Native code: its arithmetic on awkward numbers, and when it is used.

use gale::Jit;

use crate::{same_bits, series};

const AWKWARD: &str = "[0, -0.0, 1, -1, 0.5, -0.5, 0.49999999999999994, 1.5, 2, -2, 2.5, 3, 7, 5e-324, 1e308, -1e308, \
                       2^53, -2^53, 2^53 - 1, inf, -inf, NaN]";

/// Each operation runs inside a cycle on every pair, and gives what it gives outside one.
#[test]
fn every_operation_has_the_same_bits_in_a_cycle() {
    let operations = "-a; |a|; √a; floor(a); ceil(a); round(a); sgn(a); a+b; a-b; a*b; a/b; a//b; a%b; mod(a, b); a^b; a^2; a^3; a^4; \
        a^0.5; a^-1; a^10; a%1; a%2.5; mod(a, 1); mod(a, -2); min(a, b); max(a, b); min(a, 0); max(a, 0); min(a, -0.0); max(a, -0.0); \
        min(a, 2); max(a, -1); 1*(a<b); 1*(a≤b); 1*(a=b); 1*(a≠b); 1*(a<b and a≠1); 1*(a<b or a≠a); if a<b: a else: 0; \
        if a<b: 0 else: b; if a<b: 1 else: b; if a<b: -0.0 else: b; a*b+a; sin(a); exp(a); tanh(a); atan2(a, b); [4, 5, 6][n]; [a, b, 3][n]";
    for operation in operations.split("; ") {
        let program = |step: &str| {
            format!("let xs = {AWKWARD}; let n = {step}; let a = xs[n]; let b = xs[n // 22]; let y = {operation}; y")
        };
        // This is the step too, but it waits for the result before.
        let within = program("$t + (y[$t-1] = 123)");
        assert!(same_bits(&series(&within, 0..484), &series(&program("$t"), 0..484)), "{operation}");
    }
}

#[test]
fn lookups_reach_both_recent_values_and_the_history() {
    let source = "$[$t - 1 - floor(|$[$t-1]|) % 9000] / 2 + $t % 977 * 31 + $[$t-3000] / 8 + $[$t + floor($[$t-1])]";
    assert_eq!(series(source, 30_000..40_000), series(source, 0..40_000)[30_000..]);
}

#[test]
#[cfg(feature = "jit")]
fn the_listing_says_which_runs() {
    let explain = |source: &str, jit| gale::compile(source).unwrap().runner().jit(jit).explain();
    assert!(explain("$[$t-1] + 1", Jit::On).contains("per step, as native code\n"));
    assert!(explain("$[$t-1] + 1", Jit::Off).contains("per step, interpreted\n"));
    assert!(explain("$[$t-1] + 1", Jit::Auto).contains("as native code in runs of"));
    let huge: String = (0..3000).map(|n| format!(" + sin($[$t-1] + {n})")).collect();
    assert!(explain(&format!("1{huge}"), Jit::On).contains("interpreted, as it has over"));
    series(&format!("1{huge}"), 0..3);
}
