//! The built-in units. Each is defined exactly, by a decimal or a ratio of two.

use super::{Dimension, Rotation, Unit};
use crate::fraction::{Fraction, PI_DIGITS, decimal};

const BASES: [&str; 7] = ["kg", "m", "s", "A", "K", "mol", "cd"];

/// The names of a unit, its size in base units, and the power of each of the first few [`BASES`].
type Row = (&'static str, &'static str, &'static [i64]);

/// These take a prefix.
#[rustfmt::skip]
const METRIC: &[Row] = &[
    ("g", "0.001", &[1]), ("m", "1", &[0, 1]), ("s", "1", &[0, 0, 1]), ("A", "1", &[0, 0, 0, 1]), ("K", "1", &[0, 0, 0, 0, 1]),
    ("mol", "1", &[0, 0, 0, 0, 0, 1]), ("cd lm", "1", &[0, 0, 0, 0, 0, 0, 1]), ("lx", "1", &[0, -2, 0, 0, 0, 0, 1]),
    ("Hz Bq", "1", &[0, 0, -1]), ("N", "1", &[1, 1, -2]), ("Pa", "1", &[1, -1, -2]), ("J", "1", &[1, 2, -2]),
    ("W", "1", &[1, 2, -3]), ("C", "1", &[0, 0, 1, 1]), ("V", "1", &[1, 2, -3, -1]), ("F", "1", &[-1, -2, 4, 2]),
    ("ohm Ω", "1", &[1, 2, -3, -2]), ("S", "1", &[-1, -2, 3, 2]), ("Wb", "1", &[1, 2, -2, -1]), ("T", "1", &[1, 0, -2, -1]),
    ("H", "1", &[1, 2, -2, -2]), ("Gy Sv", "1", &[0, 2, -2]), ("kat", "1", &[0, 0, -1, 0, 0, 1]), ("rad sr", "1", &[]),
    ("L l", "0.001", &[0, 3]), ("bar", "1e5", &[1, -1, -2]), ("eV", "1.602176634e-19", &[1, 2, -2]),
    ("Wh", "3600", &[1, 2, -2]), ("Ah", "3600", &[0, 0, 1, 1]), ("cal", "4.184", &[1, 2, -2]),
];

#[rustfmt::skip]
const OTHERS: &[Row] = &[
    ("sec", "1", &[0, 0, 1]), ("min", "60", &[0, 0, 1]), ("h hr hour", "3600", &[0, 0, 1]), ("d day", "86400", &[0, 0, 1]),
    ("week", "604800", &[0, 0, 1]), ("yr year", "31557600", &[0, 0, 1]), ("rpm", "1/60", &[0, 0, -1]),
    ("deg", "π/180", &[]), ("percent", "0.01", &[]), ("tonne", "1000", &[1]), ("ha", "1e4", &[0, 2]),
    ("in inch", "0.0254", &[0, 1]), ("ft foot", "0.3048", &[0, 1]), ("yd yard", "0.9144", &[0, 1]), ("mi mile", "1609.344", &[0, 1]),
    ("nmi", "1852", &[0, 1]), ("acre", "4046.8564224", &[0, 2]), ("mph", "0.44704", &[0, 1, -1]), ("kn knot", "1852/3600", &[0, 1, -1]),
    ("oz", "0.028349523125", &[1]), ("lb", "0.45359237", &[1]), ("st stone", "6.35029318", &[1]), ("lbf", "4.4482216152605", &[1, 1, -2]),
    ("gal", "0.003785411784", &[0, 3]), ("qt", "0.000946352946", &[0, 3]), ("pt", "0.000473176473", &[0, 3]),
    ("floz", "0.0000295735295625", &[0, 3]), ("impgal", "0.00454609", &[0, 3]), ("psi", "4.4482216152605/0.00064516", &[1, -1, -2]),
    ("atm", "101325", &[1, -1, -2]), ("mmHg", "133.322387415", &[1, -1, -2]), ("hp", "745.69987158227022", &[1, 2, -3]),
    ("BTU", "1055.05585262", &[1, 2, -2]),
];

#[rustfmt::skip]
const PREFIXES: &[(&str, i32)] = &[
    ("", 0), ("a", -18), ("f", -15), ("p", -12), ("n", -9), ("u", -6), ("μ", -6), ("m", -3), ("c", -2), ("d", -1),
    ("da", 1), ("h", 2), ("k", 3), ("M", 6), ("G", 9), ("T", 12), ("P", 15), ("E", 18),
];

pub(crate) fn find(name: &str) -> Option<Unit> {
    let row = |rows: &'static [Row], name: &str| rows.iter().find(|row| row.0.split(' ').any(|known| known == name));
    let prefixed =
        || PREFIXES.iter().find_map(|&(prefix, power)| Some((row(METRIC, name.strip_prefix(prefix)?)?, power)));
    let (&(_, size, powers), power_of_ten) = row(OTHERS, name).map(|row| (row, 0)).or_else(prefixed)?;
    let (above, below) = size.split_once('/').unwrap_or((size, "1"));
    let scale: Fraction = decimal(if above == "π" { PI_DIGITS } else { above })? / decimal(below)?
        * decimal(&format!("1e{power_of_ten}"))?;
    let dimension: Dimension = BASES
        .iter()
        .zip(powers)
        .filter(|(_, power)| **power != 0)
        .map(|(&base, &power)| (base.into(), power))
        .collect();
    let counts = |symbols: &[&str]| i64::from(symbols.iter().any(|symbol| name.ends_with(symbol)));
    let rotation = Rotation { angles: counts(&["rad", "deg"]), turns: counts(&["rpm"]), cycles: counts(&["Hz"]) };
    Some(Unit::named(name, scale, dimension, rotation))
}

/// The built-in unit that a misspelling or a spelt-out name may stand for.
pub(crate) fn nearest(name: &str) -> Option<&'static str> {
    #[rustfmt::skip]
    const WORDS: [(&str, &str); 10] = [
        ("meter", "m"), ("metre", "m"), ("second", "s"), ("minute", "min"), ("gram", "g"), ("volt", "V"), ("amp", "A"), ("feet", "ft"),
        ("degC", "K"), ("degF", "K"),
    ];
    let word = WORDS.iter().find(|(word, _)| *word == name.trim_end_matches('s')).map(|&(_, symbol)| symbol);
    let names = METRIC.iter().chain(OTHERS).flat_map(|row| row.0.split(' '));
    word.or_else(|| crate::suggest::nearest(name, ["kg", "km"].into_iter().chain(names)))
}

#[test]
fn every_unit_is_well_formed_and_in_the_manual() {
    let manual = include_str!("../../../../../docs/values.md");
    for name in METRIC.iter().chain(OTHERS).flat_map(|row| row.0.split(' ')) {
        assert!(find(name).is_some() && manual.split(['`', ' ', '\n']).any(|word| word == name), "{name}");
    }
}
