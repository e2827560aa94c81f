//! Doubles as decimal text, the same in every locale.

/// Room for the text of one number.
#[derive(Default)]
pub struct Printer {
    real: zmij::Buffer,
    whole: itoa::Buffer,
}

impl Printer {
    /// An empty printer.
    #[inline]
    pub fn new() -> Printer {
        Printer::default()
    }

    /// The shortest text that reads back to the same double, with no `.0`, or `NaN`, `inf` or `-inf`.
    #[inline]
    pub fn shortest(&mut self, number: f64) -> &str {
        let whole = number as i64;
        // Comparing bits leaves out -0.
        if (whole as f64).to_bits() == number.to_bits() && whole.unsigned_abs() <= 1 << 53 {
            return self.whole.format(whole);
        }
        let text = self.real.format(number);
        if whole as f64 == number { text.strip_suffix(".0").unwrap_or(text) } else { text }
    }
}

#[test]
fn numbers_read_back_and_have_no_needless_digits() {
    let cases = [
        (0.0, "0"),
        (-0.0, "-0"),
        (-255.0, "-255"),
        (0.1, "0.1"),
        (9007199254740994.0, "9007199254740994"),
        (1e22, "1e+22"),
        (5e-324, "5e-324"),
        (f64::NAN, "NaN"),
        (f64::INFINITY, "inf"),
        (f64::NEG_INFINITY, "-inf"),
    ];
    for (number, text) in cases {
        assert_eq!(Printer::new().shortest(number), text);
    }
}
