//! Fits a double to the type that it is written as: `--round`, then `--full-scale` and `--dtype`, then `--clamp` or an error.
//!
//! The result is still a double, which a cast turns into that type with nothing more lost.

use gale::{Channel, Kind, Value};
pub(crate) use gale_graph::arithmetic::one_nan as to_f64;

use crate::rounding::round;
use crate::{Error, NumberType, Output, OutputFormat};

const BRIGHTEST: f64 = 255.0;

#[derive(Clone, Copy)]
pub(crate) struct Fitting {
    decimals: Option<u32>,
    clamps: bool,
    /// -1 to 1 stands for the whole range of the type.
    is_audio: bool,
    /// A level of NaN may be clamped to black.
    is_image: bool,
    is_key: bool,
    /// NaN is written as a null, so it fits any type.
    passes_nan: bool,
    /// The format has no NaN and no infinity.
    needs_finite: bool,
    full_scale: Option<f64>,
}

impl Fitting {
    pub(crate) fn new(output: &Output) -> Fitting {
        let (is_audio, is_image) = (output.format == OutputFormat::Wav, output.format == OutputFormat::Png);
        Fitting {
            decimals: output.decimals,
            clamps: output.clamp,
            is_audio,
            is_image,
            is_key: false,
            passes_nan: false,
            needs_finite: matches!(output.format, OutputFormat::Atf | OutputFormat::Edf),
            full_scale: None,
        }
    }

    /// Rounding or saturating a key could give two members the same one.
    pub(crate) fn for_keys(self) -> Fitting {
        Fitting { decimals: None, clamps: false, is_key: true, ..self }
    }

    pub(crate) fn for_values(self, passes_nan: bool, full_scale: Option<f64>) -> Fitting {
        Fitting { passes_nan, full_scale, ..self }
    }

    pub(crate) fn changes_nothing(self, dtype: NumberType) -> bool {
        dtype == NumberType::F64 && self.decimals.is_none() && !self.is_audio && !self.needs_finite
    }

    /// The numbers before the first that does not fit.
    pub(crate) fn apply(self, numbers: &[f64], dtype: NumberType) -> Vec<f64> {
        let mut fitted = Vec::with_capacity(numbers.len());
        let numbers = numbers.iter().map(|&number| round(number, self.decimals));
        match (self.is_audio, dtype.limits()) {
            _ if let Some(scale) = self.full_scale => {
                fitted.extend(numbers.map_while(|number| self.within(scale, number, dtype)));
            }
            (false, None) => fitted.extend(numbers.map_while(|number| self.float(number, dtype))),
            (false, Some(limits)) => fitted.extend(numbers.map_while(|number| self.integer(number, limits))),
            (true, None) => fitted.extend(numbers.map_while(|number| self.float_sample(number, dtype))),
            (true, Some(limits)) => fitted.extend(numbers.map_while(|number| self.integer_sample(number, limits))),
        }
        fitted
    }

    /// As [`apply`](Self::apply), for levels of light, where 0 to 1 stands for 0 to 255.
    pub(crate) fn apply_to_levels(self, numbers: &[f64]) -> Vec<f64> {
        let fit = |&number: &f64| match to_level(round(number, self.decimals) / self.full_scale.unwrap_or(1.0)) {
            level if (0.0..=BRIGHTEST).contains(&level) => Some(level),
            level if level.is_nan() && self.passes_nan => Some(level),
            level if level.is_nan() => (self.clamps && self.is_image).then_some(0.0),
            level => self.clamps.then_some(level.clamp(0.0, BRIGHTEST)),
        };
        let mut fitted = Vec::with_capacity(numbers.len());
        fitted.extend(numbers.iter().map_while(fit));
        fitted
    }

    fn float(self, number: f64, dtype: NumberType) -> Option<f64> {
        let narrowed = if dtype == NumberType::F32 { f64::from(number as f32) } else { number };
        if narrowed.is_infinite() && number.is_finite() {
            return self.clamps.then_some(f64::from(f32::MAX).copysign(number));
        }
        (narrowed.is_finite() || !self.needs_finite).then_some(narrowed)
    }

    /// The least value of a full scale, as a share of it. Sound swings both ways, whatever its type.
    fn least_share(self, dtype: NumberType) -> f64 {
        if !self.is_audio && dtype.limits().is_some_and(|(least, _)| least == 0) { 0.0 } else { -1.0 }
    }

    fn within(self, scale: f64, number: f64, dtype: NumberType) -> Option<f64> {
        let range = self.least_share(dtype) * scale..=scale;
        let number = if self.clamps { number.clamp(*range.start(), scale) } else { number };
        match dtype.limits() {
            None if self.is_audio => self.float_sample(number / scale, dtype),
            _ if !range.contains(&number) => (number.is_nan() && self.passes_nan).then_some(number),
            None => Some(number),
            Some((_, greatest)) if *range.start() == 0.0 => {
                Some(round_ties_up(number / scale * (greatest as f64 + 1.0)).min(greatest as f64))
            }
            Some(limits) => self.integer_sample(number / scale, limits),
        }
    }

    fn integer(self, number: f64, (least, greatest): (i64, i64)) -> Option<f64> {
        let (whole, least, greatest) = (round_ties_up(number), least as f64, greatest as f64);
        // The greatest i64 is no double. It becomes 2^63, which adding 1 leaves alone and a cast saturates.
        if whole >= least && whole < greatest + 1.0 {
            return (whole == number || !self.is_key).then_some(whole);
        }
        (if number.is_nan() { self.passes_nan } else { self.clamps }).then(|| whole.clamp(least, greatest))
    }

    fn float_sample(self, number: f64, dtype: NumberType) -> Option<f64> {
        self.float(if self.clamps { number.clamp(-1.0, 1.0) } else { number }, dtype).filter(|level| level.is_finite())
    }

    fn integer_sample(self, number: f64, (least, greatest): (i64, i64)) -> Option<f64> {
        let level = if self.clamps { number.clamp(-1.0, 1.0) } else { number };
        // Readers divide by this power of two, so 0.5 comes back exactly. +1 has no code, and takes the one below.
        let half_range = (greatest as f64 - least as f64 + 1.0) / 2.0;
        let silence = least as f64 + half_range;
        (level.abs() <= 1.0).then(|| (round_ties_up(level * half_range) + silence).min(greatest as f64))
    }

    /// Says why a number did not fit.
    pub(crate) fn misfit(self, name: &str, place: &str, number: f64, dtype: NumberType, is_level: bool) -> Error {
        let target = match (self.is_audio, dtype.limits()) {
            _ if let Some(scale) = self.full_scale => {
                let [least, greatest] = [self.least_share(dtype) * scale, scale].map(Value::Real);
                format!("the full scale ({least} to {greatest})")
            }
            _ if self.needs_finite && !number.is_finite() => "a format of finite numbers".to_owned(),
            _ if self.is_image => "a pixel (0 to 1)".to_owned(),
            _ if is_level => "a colour in u8 (0 to 1)".to_owned(),
            (true, _) => "WAV's full scale (-1 to 1)".to_owned(),
            (false, Some((least, greatest))) => format!("{} ({least} to {greatest})", dtype.name()),
            (false, None) => dtype.name().to_owned(),
        };
        let help = match (number.is_nan(), self.is_audio) {
            _ if self.is_key => {
                "a key must fit as it is; choose another `--dtype`, or `-f npy`, which needs no column for it"
            }
            (true, _) if self.is_image => "give the program a number for that step, or draw it black with `--clamp`",
            (true, _) => "give the program a number for that step; not even `--clamp` can choose one for NaN",
            (false, _) if self.full_scale.is_some() => "give a larger `--full-scale`, or saturate it with `--clamp`",
            (false, _) if self.needs_finite && number.is_infinite() => "limit the series, as with `min` and `max`",
            (false, _) if is_level => "scale the series to lie from 0 to 1, or saturate it with `--clamp`",
            (false, true) => "scale the series down, or saturate it with `--clamp`",
            (false, false) => "saturate it with `--clamp`, or choose a wider `--dtype`",
        };
        Error::unsuited(format!("`{name}` is {} at {place}, which does not fit {target}", Value::Real(number)), help)
    }
}

impl NumberType {
    /// Some values of a channel as a table in this type would have them, each still a double, or else why one does not fit.
    pub fn fit(self, channel: &Channel, values: &[f64]) -> Result<Vec<f64>, Error> {
        let fitting = Fitting::new(&Output::default()).for_values(channel.may_be_missing(), None);
        let is_level = self == NumberType::U8 && channel.kind() == Kind::Colour;
        let fitted = if is_level { fitting.apply_to_levels(values) } else { fitting.apply(values, self) };
        match values.get(fitted.len()) {
            Some(&misfit) => {
                Err(fitting.misfit(channel.name(), &format!("row {}", fitted.len()), misfit, self, is_level))
            }
            None => Ok(fitted),
        }
    }
}

/// The whole level of light that is nearest to a share of the brightest.
pub(crate) fn to_level(share: f64) -> f64 {
    round_ties_up(share * BRIGHTEST)
}

/// Adding a half first would round twice, and take the double just below 0.5 to 1.
fn round_ties_up(number: f64) -> f64 {
    let floor = number.floor();
    floor + if number - floor >= 0.5 { 1.0 } else { 0.0 }
}

/// As [`to_f64`], for single precision.
#[inline]
pub(crate) fn to_f32(number: f64) -> f32 {
    if number.is_nan() { f32::from_bits(0x7fc0 << 16) } else { number as f32 }
}
