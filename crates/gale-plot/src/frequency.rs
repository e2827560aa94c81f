//! The frequency axis: round ticks in the multiple of the hertz that suits the rate.

use crate::scale::{Scale, Tick, round};

const UNITS: [(&str, f64); 9] = [
    ("pHz", 1e-12),
    ("nHz", 1e-9),
    ("µHz", 1e-6),
    ("mHz", 1e-3),
    ("Hz", 1.0),
    ("kHz", 1e3),
    ("MHz", 1e6),
    ("GHz", 1e9),
    ("THz", 1e12),
];

/// The frequencies up to `highest`, from 0 or from minus that.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    pub highest: f64,
    pub is_two_sided: bool,
}

impl Band {
    pub(crate) fn unit(self) -> &'static str {
        in_unit(self.highest).1
    }

    /// A scale that counts in `unit`.
    pub(crate) fn scale(self) -> Scale {
        let (highest, _) = in_unit(self.highest);
        Scale::numbers(Some((if self.is_two_sided { -highest } else { 0.0 }, highest)), false)
    }

    /// Ticks with about `most` intervals or fewer.
    pub(crate) fn ticks(self, most: usize) -> Vec<Tick> {
        self.scale().ticks(most).into_iter().map(|tick| tick.with_unit(self.unit())).collect()
    }
}

/// A frequency to three digits, such as `2.5 kHz`.
pub(crate) fn rounded(hertz: f64) -> String {
    let (count, unit) = in_unit(hertz);
    format!("{} {unit}", round(count, 3))
}

fn in_unit(hertz: f64) -> (f64, &'static str) {
    let &(unit, size) = UNITS.iter().rfind(|unit| unit.1 <= hertz).unwrap_or(&UNITS[0]);
    (hertz / size, unit)
}
