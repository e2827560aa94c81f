//! The options that are part of what a program means, as users give them.

use std::collections::HashSet;
use std::fmt::Display;

use gale::{Kind, Options, Start, Timebase, Zone};
use gale_read::Reading;

use crate::remarks::{Front, Remark};

/// Names, each with a Gale expression.
pub type Pairs = [(String, String)];

/// All that decides a program's values, but for its source, its data and the seed.
#[derive(Clone)]
#[expect(missing_docs, reason = "each is described where `gale::Options` sets it")]
pub struct Meaning {
    pub default: f64,
    pub out_of_bounds: f64,
    pub tolerance: f64,
    pub max_iterations: u64,
    pub kind: Option<Kind>,
    pub rate: Option<String>,
    pub step: Option<String>,
    pub parameters: Vec<(String, String)>,
    pub keys: Vec<(String, String)>,
    pub across: Vec<String>,
    pub start: Option<Start>,
    pub zone: Option<Zone>,
    /// How files are read, and the limit on memory.
    pub reading: Reading,
}

impl Default for Meaning {
    fn default() -> Meaning {
        let gale_check::Options { default, out_of_bounds, tolerance, max_iterations, .. } = Default::default();
        let (kind, rate, step, parameters, keys, across, start, zone, reading) = Default::default();
        Meaning {
            default,
            out_of_bounds,
            tolerance,
            max_iterations,
            kind,
            rate,
            step,
            parameters,
            keys,
            across,
            start,
            zone,
            reading,
        }
    }
}

impl Meaning {
    /// The length of a step, if one was given.
    pub fn timebase(&self, front: Front) -> Result<Option<Timebase>, Remark> {
        match (&self.rate, &self.step) {
            (Some(_), Some(_)) => Err(Remark::new("give a rate or a step, not both", "")),
            (Some(rate), _) => Timebase::from_rate(rate).map(Some).map_err(|error| front.in_option("rate", &error)),
            (_, Some(step)) => Timebase::from_step(step).map(Some).map_err(|error| front.in_option("step", &error)),
            _ => Ok(None),
        }
    }

    /// The library's options, which still lack inputs and the means to read files.
    pub fn options(&self, front: Front) -> Result<Options, Remark> {
        if self.tolerance.is_nan() || self.tolerance < 0.0 {
            return Err(Remark::new("the tolerance must be 0 or more", ""));
        }
        let mut options = Options::new()
            .default_value(self.default)
            .out_of_bounds(self.out_of_bounds)
            .tolerance(self.tolerance)
            .max_iterations(self.max_iterations);
        options = self.kind.into_iter().fold(options, Options::kind);
        options = self.timebase(front)?.into_iter().fold(options, Options::timebase);
        options = self.start.iter().cloned().fold(options, Options::start);
        options = self.zone.iter().cloned().fold(options, Options::zone);
        options = self.reading.max_memory.into_iter().fold(options, Options::max_memory);
        Ok(varied(options, &self.parameters, &self.keys, &self.across))
    }

    /// What a file must record of it for its values to be made again: all that is not the default, but for the start.
    pub fn facts(&self) -> impl Iterator<Item = (&'static str, String)> + use<> {
        let lines = |pairs: &Pairs| {
            pairs.iter().map(|(name, value)| format!("{name}={value}")).reduce(|all, line| all + "\n" + &line)
        };
        let unusual = |value: fn(&Meaning) -> f64| {
            (value(self).to_bits() != value(&Meaning::default()).to_bits()).then(|| value(self).to_string())
        };
        let facts = [
            ("set", lines(&self.parameters)),
            ("each", lines(&self.keys)),
            ("across", (!self.across.is_empty()).then(|| self.across.join(","))),
            ("rate", self.rate.clone()),
            ("step", self.step.clone()),
            ("default", unusual(|own| own.default)),
            ("out_of_bounds", unusual(|own| own.out_of_bounds)),
            ("tolerance", unusual(|own| own.tolerance)),
            ("max_iterations", unusual(|own| own.max_iterations as f64)),
            ("dates", self.reading.dates.map(|order| order.name().to_owned())),
            ("decimal", self.reading.decimal.map(|mark| mark.name().to_owned())),
        ];
        facts.into_iter().filter_map(|(name, value)| Some((name, value?)))
    }
}

/// Sets the options that a compiled program can be given anew.
pub fn varied(options: Options, parameters: &Pairs, keys: &Pairs, across: &[String]) -> Options {
    let options = parameters.iter().fold(options, |options, (name, value)| options.set(name, value));
    let options = keys.iter().fold(options, |options, (name, list)| options.each(name, list));
    options.across(across.iter().map(|name| name.trim()))
}

/// The keys that are given at one time: some lists, and perhaps a number of paths.
pub fn keys(each: &Pairs, paths: Option<impl Display>) -> Result<Vec<(String, String)>, Remark> {
    let path = paths.map(|paths| ("path".to_owned(), format!("0..{paths}")));
    let (keys, mut names) = (Vec::from_iter(each.iter().cloned().chain(path)), HashSet::new());
    match keys.iter().find(|(name, _)| !names.insert(name.trim_start_matches('$').to_owned())) {
        Some((name, _)) => {
            Err(Remark::new(format!("the key `{name}` is given twice"), "give all its values in one list"))
        }
        None => Ok(keys),
    }
}
