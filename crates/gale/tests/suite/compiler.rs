//! What the compiler makes of programs whose speed or memory depends on it.

use crate::series;

fn explained(source: &str) -> String {
    gale::compile(source).unwrap().explain()
}

/// The listing of the phase that has no end.
fn last_phase(source: &str) -> String {
    let listing = explained(source);
    listing.rsplit("from step").next().unwrap().to_owned()
}

#[test]
fn the_listing_shows_stages_and_history() {
    let sources = [
        "127 + sin($t)/2 + 2*pow(10, 4)",
        "if $t%1000=0: sin($t) @ 100",
        "if $t=0: 128 else: max(0, min(255, $[$t-1] + normR(0, 40)))",
        "sin($[$t-1]) + 0.5*$[$t-5000]",
    ];
    insta::assert_snapshot!(sources.map(|source| format!("━━━ {source}\n{}", explained(source))).concat());
}

#[test]
fn history_is_bounded_wherever_the_index_is() {
    let cases = [
        ("$t-1", "the latest step"),
        ("$t-700", "the latest 700 steps"),
        ("$t-1-$t%5", "the latest 5 steps"),
        ("$t-intR(1, 10)", "the latest 9 steps"),
        ("max(0, $t-30)", "the latest 30 steps"),
        ("$t%1000", "the first 1000 steps"),
        ("if $t%2=0: 0 else: $t-2", "the first step and the latest 2 steps"),
        ("$t//100*100-1", "the latest 1"),
        ("round($t-100-50*sin($t))", "the latest 1"),
        ("$t//2", "every step"),
    ];
    for (index, kept) in cases {
        let listing = explained(&format!("$[{index}] + 1"));
        assert!(listing.contains(&format!("value: {kept}")), "{index}: {listing}");
    }
}

#[test]
fn costly_work_in_a_seldom_taken_arm_stays_in_its_cycle() {
    let is_in_cycle = |source: &str, work: &str| last_phase(source).split_once("per step").unwrap().1.contains(work);
    assert!(is_in_cycle("if unifR(0, 1) < 0.01: gammaR(2, 40) else: 0.9 $[$t-1]", "draw gamma"));
    assert!(is_in_cycle("if $[$t-1] > 9: sum(k: 1, 99) { sin(k $t) } else: $[$t-1] + 0.01", "sin"));
    assert!(!is_in_cycle("if $[$t-1] > 9: 0 else: $[$t-1] + normR(0, 1)", "draw normal"));
}

#[test]
fn cycles_in_series_share_a_step() {
    assert_eq!(explained("let y = sin($t) + 0.5 y[$t-1]; 0.1 y + 0.9 $[$t-1]").matches("per step").count(), 1);
}

#[test]
fn long_lags_and_far_gathers_run_per_block() {
    for source in ["if $t < 1: 1 else: sin($[$t-16])", "$[$t//2] + 1"] {
        assert!(!last_phase(source).contains("per step"), "{source}");
    }
}

#[test]
fn a_long_elif_table_becomes_a_search() {
    let arms: Vec<String> = (0..100).map(|arm| format!("$t%1000 < {}: {}", 10 * arm + 10, arm * arm)).collect();
    let source = format!("if {}", arms.join(" elif "));
    assert!(explained(&source).contains("search a table") && explained(&source).lines().count() < 12);
    assert!(
        series(&source, 0..3000).iter().zip(0..).all(|(&value, step)| value == f64::from(step % 1000 / 10).powi(2))
    );
}

#[test]
fn names_and_functions_leave_no_trace() {
    let named = "let wave(size, period) = size*sin($t/period); let trend = 100 + 0.001$t; let daily = wave(10, 1000); trend + daily";
    assert_eq!(explained(named), explained("100 + 0.001*$t + 10*sin($t/1000)"));
}

#[test]
fn a_named_series_is_computed_once() {
    let listing = explained("let x = sin($t); out a = x*x + x; out b = x + a[$t-1]; out c = x @ 10");
    assert_eq!(listing.matches("sin").count(), 1, "{listing}");
}

#[test]
fn only_the_true_cycle_runs_per_step() {
    let listing = last_phase("let drive = sin($t); let y = 0.9y[$t-1] + drive; out z = exp(y) + drive[$t-1]");
    let per_step: String = listing.split("\n  per ").filter(|stage| stage.starts_with("step")).collect();
    assert!(per_step.contains("recall y") && !per_step.contains("sin") && !per_step.contains("exp"), "{listing}");
}

#[test]
fn a_constant_list_is_one_table_and_a_long_loop_is_not_unrolled() {
    assert_eq!(explained("transform(0..500, k -> sin(k))[$t]").matches("index a table of 500").count(), 1);
    let listing = explained("sum(k: 1, 1e6) { sin(k $t)/k }");
    assert!(
        listing.contains("repeat") && listing.matches("sin").count() == 1 && !listing.contains("per step"),
        "{listing}"
    );
}

#[test]
fn a_moving_average_keeps_only_its_window() {
    for sum in ["sum(k: 0, 99) { x[$t-k] }", "sum(k: $t-99, $t) { x[k] }"] {
        assert!(explained(&format!("let x = normR(0, 1); {sum}")).contains("x: the latest 99 steps"), "{sum}");
    }
}

#[test]
fn a_repeating_pattern_is_copied_with_the_same_values() {
    for (source, period) in [
        ("if $t%1000=0: 255 @ 100", 1000),
        ("sin($t%7) * (($t+3)%30<4) @ 4", 420),
        ("if $t<4321: $t else: $t%6 @ 5", 30),
    ] {
        assert!(explained(source).contains(&format!("repeats every {period} steps")), "{source}");
        series(source, 4000..30_000);
    }
    assert!(
        ["$t%10 + normR(0, 1)", "($t-5)%10", "$t%2.5", "$t%10 + $t"]
            .iter()
            .all(|source| !explained(source).contains("repeats"))
    );
}

#[test]
fn a_choice_takes_in_its_comparison_and_what_it_scales() {
    let cases = [
        ("if u < 0.3: 2 else: $t", "select within"),
        ("if z < 0: 0 else: z", "select within"),
        ("if z != 0: $t else: 2", "select within"),
        ("z * (if u > 0.5: 2 else: -0.0) + 5", "switch"),
        ("let c = u < 0.3; (if c: 1 else: 7) + (if c: 2 else: 3) z", "(3x + 7)"),
        ("let c = u < 0.3; ((if c: 1 else: 7) + (if c: 2 else: 3) z) / (c + u)", "(3x + 7)"),
        ("(if u < 0.3: 1 else: 7) + (if u < 0.6: 2 else: 3) z", "switch (x + 1)"),
        ("sum(k: 1, 1 + $t % 3) { (if u < 0.3: 1 else: 7) + (if u < 0.3: 2 else: 3) sin(k z) }", "sin"),
    ];
    for (formula, part) in cases {
        let source = format!("let u = unifR(0, 1); let z = round(normR(0, 2)); {formula}");
        let listing = explained(&source);
        assert!(listing.contains(part), "{formula}\n{listing}");
        series(&source, 0..1500);
    }
}
