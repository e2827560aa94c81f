//! Exact numbers, lists whose length varies and the letters of texts, against plain Rust; and their mistakes.

use gale::{Options, Value};

use crate::mistakes::gallery;
use crate::series;

fn exactly(source: &str) -> String {
    let program = gale::check(source, &Options::new().calculator(true).exact(true)).unwrap().compile();
    program.runner().value_at(0).unwrap().to_string()
}

#[test]
fn fractions_are_those_of_whole_number_arithmetic() {
    fn divisor(a: i64, b: i64) -> i64 {
        if b == 0 { a.abs() } else { divisor(b, a % b) }
    }
    let shown = |(above, below): (i64, i64)| match divisor(above, below) * below.signum() {
        common if common == below => (above / common).to_string(),
        common => format!("{}/{}", above / common, below / common),
    };
    let fractions = [(-7_i64, 3_i64), (-4, 6), (0, 5), (5, 1), (9, 4)];
    for ((a, b), (c, d)) in fractions.into_iter().flat_map(|x| fractions.map(|y| (x, y))).filter(|(_, y)| y.0 != 0) {
        let (x, y) = (a * d, c * b);
        let floor = (x * y.signum()).div_euclid(y.abs());
        let expected = [
            (x + y, b * d),
            (x - y, b * d),
            (a * c, b * d),
            (x, y),
            (x % y, b * d),
            (floor, 1),
            (x - floor * y, b * d),
            (x.min(y), b * d),
        ];
        let source = format!(
            "let x = {a}/{b}; let y = {c}/{d}; [x + y, x - y, x y, x / y, x % y, x // y, mod(x, y), min(x, y)]"
        );
        assert_eq!(exactly(&source), format!("[{}]", expected.map(shown).join(", ")), "{source}");
    }
}

#[test]
fn remove_keeps_the_order_for_every_choice_of_nine_items() {
    let digits = series(
        "sum(transform(0..9, k -> 10^k join(remove(1..10, x -> $t // 2^(x - 1) % 2 = 1), 0 * (0..9))[k]))",
        0..512,
    );
    for (removed, digits) in digits.into_iter().enumerate() {
        let kept = (1..10).filter(|item| removed >> (item - 1) & 1 == 0).rev();
        assert_eq!(digits, kept.fold(0.0, |digits, item| digits * 10.0 + f64::from(item)), "{removed:09b}");
    }
}

#[test]
fn a_slice_is_the_same_whether_or_not_the_length_is_known() {
    let bounds = ["", "0", "1", "3", "9", "-1", "-2", "-9"];
    for (from, to, step) in
        bounds.iter().flat_map(|from| bounds.iter().flat_map(move |to| [1, 2, -1, -3].map(|step| (from, to, step))))
    {
        let slice = format!("[{from}..{to} by {step}]");
        let fixed = (0..5).map(|length| format!("text((1..{length} + 1){slice})")).collect::<Vec<_>>().join(", ");
        let source = format!(
            "let known = [{fixed}][$t]; let digits = remove(1..5, x -> x > $t); text(digits{slice}) = known and text(digits){slice} = known"
        );
        let runner = gale::compile(&source[..]).unwrap().runner();
        assert!((0..5).all(|step| runner.value_at(step).unwrap() == Value::Condition(true)), "{slice}");
    }
}

#[test]
fn mistakes() {
    let sources = [
        "at([1, 2, 3], $t)",
        "at(\"abc\", 3)",
        "remove([1], x -> $t = 1)[0]",
        "sum(remove([1, 2], x -> x = $t) + [1, 2])",
        "sum(iter(1e9, xs: []) { append(xs, 1) })",
        "let [a] = remove([1, 2], x -> x = $t); a",
        "interp($t, remove([1, 2], x -> x = $t), [1, 2])",
        "sum(remove([1, red], x -> $t = 1))",
        "out [a, b] = sequence { 1: [1, 2]; 1: [3] }",
        "[1] < [2]",
        "$t[1..2]",
        "[..3][0]",
        "max(0..1e9)",
        "(1,5)",
        "let k: Z = 1.5; k",
        "let xs: List of R = [1, i]; xs[0]",
        "$t as real + 1",
        "let word = \"on\"; word[1]",
        "pixel(0.5, i, 1)",
        "pixel(8, 1, i)",
        "pixel(8, i, 1) + pixel(9, i, 1)",
        "label(i, 0, 0, \"a\")",
        "sqrt(-1)",
        "e^2π i",
        "$t <- 1",
        "length(0..-5)",
        "f(x) = 3\nf(2)",
        "n = 5\n2n",
        "for k in 0..3 do k",
        "while x < 3 do x",
        "write $t",
        "[1] @@ [2]",
    ];
    let exact = ["9^9^9", "sum(k: 1, 1e9) { k }", "iter(100, x: 1/3) { x - x^2 }"];
    insta::assert_snapshot!(gallery(&Options::new(), &sources) + &gallery(&Options::new().exact(true), &exact));
}
