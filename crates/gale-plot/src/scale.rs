//! The vertical axis of a panel: where a value goes, and round ticks with short labels.
//!
//! Any finite range works, from a few subnormals to ±1e308. Ticks are read from decimal text, not multiplied up,
//! so that each is the double nearest to a round number.

/// A labelled place on an axis, from 0 at its start to 1 at its end.
pub(crate) struct Tick {
    pub at: f64,
    pub label: String,
}

impl Tick {
    pub(crate) fn with_unit(self, unit: &str) -> Tick {
        Tick { label: format!("{} {unit}", self.label), ..self }
    }
}

pub(crate) enum Scale {
    /// There is no finite value.
    Empty,
    Constant(f64),
    /// Labels count from `offset`, which is 0 unless the range is tiny beside its values.
    Numbers {
        low: f64,
        high: f64,
        offset: f64,
        is_whole: bool,
    },
    Levels(Vec<String>),
    /// Colours, which fill the panel and have no height.
    Strip,
}

impl Scale {
    pub(crate) fn numbers(range: Option<(f64, f64)>, is_whole: bool) -> Scale {
        let Some((low, high)) = range else { return Scale::Empty };
        if low == high {
            return Scale::Constant(low);
        }
        let span = high - low;
        let offset = if span < low.abs() * 1e-5 {
            (1..17).map(|digits| round(low, digits)).find(|near| (near - low).abs() <= span).unwrap_or(low)
        } else {
            0.0
        };
        Scale::Numbers { low, high, offset, is_whole }
    }

    /// Where a value goes, from 0 at the bottom to 1 at the top.
    pub(crate) fn height(&self, value: f64) -> f64 {
        match self {
            Scale::Numbers { low, high, .. } => fraction(value, *low, *high),
            Scale::Levels(levels) if levels.len() > 1 => value / (levels.len() - 1) as f64,
            Scale::Empty | Scale::Constant(_) | Scale::Levels(_) | Scale::Strip => 0.5,
        }
    }

    /// What a reader must know to read the ticks.
    pub(crate) fn note(&self) -> Option<String> {
        match *self {
            Scale::Empty => Some("no finite values".to_owned()),
            Scale::Numbers { offset, .. } if offset != 0.0 => Some(format!("offset {}", number(offset))),
            _ => None,
        }
    }

    /// The bottom and the top, for a panel too low for round ticks. Every level is included.
    pub(crate) fn ends(&self) -> Vec<Tick> {
        match *self {
            Scale::Empty | Scale::Strip => Vec::new(),
            Scale::Constant(value) => {
                let short = round(value, 7);
                vec![Tick { at: 0.5, label: format!("{}{}", if short == value { "" } else { "≈" }, number(short)) }]
            }
            Scale::Numbers { low, high, offset, .. } => {
                // Enough digits to resolve a hundredth of the range, and all those of a modest whole part.
                let place = magnitude((high - low).min(f64::MAX)) - 2;
                let place = if place < 5 { place.min(0) } else { place };
                let end = |at, value: f64| {
                    let digits = if value == 0.0 { 0 } else { magnitude(value) - place + 1 };
                    Tick { at, label: relative(if digits > 0 { round(value, digits as usize) } else { 0.0 }, offset) }
                };
                vec![end(0.0, low - offset), end(1.0, high - offset)]
            }
            Scale::Levels(ref levels) => {
                let tick =
                    |(level, name): (usize, &String)| Tick { at: self.height(level as f64), label: name.clone() };
                levels.iter().enumerate().map(tick).collect()
            }
        }
    }

    /// Round ticks from the bottom up, with about `most` intervals or fewer.
    pub(crate) fn ticks(&self, most: usize) -> Vec<Tick> {
        let Scale::Numbers { low, high, offset, is_whole } = *self else { return self.ends() };
        let (low, high, most) = (low - offset, high - offset, most.clamp(2, 12) as f64);
        let least = (high / most - low / most).max(if is_whole { 1.0 } else { 1e-322 });
        let exponent = magnitude(least);
        let decimal = |digits: i64| format!("{digits}e{exponent}").parse().unwrap_or(f64::NAN);
        let stride = [1, 2, 5].into_iter().find(|&stride| decimal(stride) >= least).unwrap_or(10);
        let first = (low / decimal(stride)).floor() as i64;
        let values = (first - 1..first + 16).map(|count| decimal(count * stride));
        let ticks = values.map(|value| Tick { at: fraction(value, low, high), label: relative(value, offset) });
        // A sampled sine peaks just short of 1, and should still have that tick.
        let ticks: Vec<Tick> = ticks.filter(|tick| (-0.01..=1.01).contains(&tick.at)).collect();
        if ticks.len() < 2 { self.ends() } else { ticks }
    }
}

/// How far `value` is from `low` to `high`, even if their difference overflows.
pub(crate) fn fraction(value: f64, low: f64, high: f64) -> f64 {
    let shrink = if (high - low).is_finite() { 1.0 } else { 0.5 };
    (value * shrink - low * shrink) / (high * shrink - low * shrink)
}

/// The power of ten of the leading digit.
fn magnitude(value: f64) -> i32 {
    libm::log10(value.abs()).floor() as i32
}

/// Rounds to some significant digits. Next to the largest double, where that would overflow, it rounds down.
pub(crate) fn round(value: f64, digits: usize) -> f64 {
    let nearest = |value: f64| format!("{value:.*e}", digits - 1).parse().ok().filter(|near: &f64| near.is_finite());
    nearest(value).or_else(|| nearest(value * (1.0 - libm::exp10(-(digits as f64)) * 3.0))).unwrap_or(value)
}

fn number(value: f64) -> String {
    // Adding 0 turns −0 into 0.
    if value == 0.0 || (1e-4..1e7).contains(&value.abs()) { (value + 0.0).to_string() } else { format!("{value:e}") }
}

fn relative(value: f64, offset: f64) -> String {
    format!("{}{}", if offset != 0.0 && value >= 0.0 { "+" } else { "" }, number(value))
}
