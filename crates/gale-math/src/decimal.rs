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
        // Most fractions show in their last bits, which no whole number below 2^32 has set.
        if number.to_bits() as u16 != 0 && number.abs() < 4e9 {
            return self.real.format_finite(number);
        }
        let whole = number as i64;
        // Comparing bits leaves out -0.
        if (whole as f64).to_bits() == number.to_bits() && whole.unsigned_abs() <= 1 << 53 {
            return self.whole.format(whole);
        }
        let text = self.real.format(number);
        text.strip_suffix(".0").unwrap_or(text)
    }
}

#[test]
fn numbers_read_back_and_have_no_needless_digits() {
    let cases = [
        (0.0, "0"),
        (-0.0, "-0"),
        (-255.0, "-255"),
        (0.1, "0.1"),
        (0.5, "0.5"),
        (3999999999.0, "3999999999"),
        (999999999999.0, "999999999999"),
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
