//! The choices that are part of what a program means.

use std::sync::Arc;

use crate::{Data, DataError, Kind, Rounding, Source, Start, Timebase, Zone};

/// How a program is read. The choices of a single run, such as its seed, belong to the [`Runner`](crate::Runner).
///
/// ```
/// let options = gale::Options::new().default_value(-1.0);
/// let program = gale::check("if $t > 0: 5", &options)?.compile();
/// assert_eq!(program.runner().value_at(0)?, gale::Value::Real(-1.0));
/// # Ok::<(), gale::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Options(pub(crate) gale_check::Options);

impl Options {
    /// The defaults.
    pub fn new() -> Options {
        Options::default()
    }

    /// The number that an `if` gives when no branch is taken (0).
    #[must_use]
    pub fn default_value(self, default: f64) -> Options {
        Options(gale_check::Options { default, ..self.0 })
    }

    /// The value of a lookup before step 0 or not in the past (0).
    #[must_use]
    pub fn out_of_bounds(self, out_of_bounds: f64) -> Options {
        Options(gale_check::Options { out_of_bounds, ..self.0 })
    }

    /// What a rig is [sent last](crate::Stream::rest): an expression for one value or for a list with one for each channel,
    /// or `none` (the program's own `option`, or else the value of no branch taken).
    #[must_use]
    pub fn rest(self, rest: impl ToString) -> Options {
        Options(gale_check::Options { rest: Some(rest.to_string()), ..self.0 })
    }

    /// An expression, such as `10` or `5.V`, for the [full scale](crate::Channel::full_scale) of the channels of numbers (none).
    #[must_use]
    pub fn full_scale(self, full_scale: impl ToString) -> Options {
        Options(gale_check::Options { full_scale: Some(full_scale.to_string()), ..self.0 })
    }

    /// The tolerance of `≈` (1e-10).
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Options {
        Options(gale_check::Options { tolerance, ..self.0 })
    }

    /// Refuses a program of any other kind. With [`Kind::Integer`], each value is exact or the run stops.
    #[must_use]
    pub fn kind(self, kind: Kind) -> Options {
        Options(gale_check::Options { kind: Some(kind), ..self.0 })
    }

    /// The length of a step, in which durations and frequencies are counted (the program's own `option`, or else that
    /// of its first input with times, or else 1 ms).
    #[must_use]
    pub fn timebase(self, timebase: Timebase) -> Options {
        Options(gale_check::Options { timebase: Some(timebase.0), ..self.0 })
    }

    /// The date and time of step 0 (the program's own `option`, or else that of its first input with times).
    ///
    /// ```
    /// let options = gale::Options::new().start("2025-03-30T01:59:59.999".parse()?).zone("Europe/Berlin".parse()?);
    /// let runner = gale::check("hour($t)", &options)?.compile().runner();
    /// assert_eq!([runner.value_at(0)?, runner.value_at(1)?], [1.0, 3.0].map(gale::Value::Real));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn start(self, start: Start) -> Options {
        Options(gale_check::Options { start: Some(start), ..self.0 })
    }

    /// The zone in which all dates and times are local (the program's own `option`, or else that of the start).
    #[must_use]
    pub fn zone(self, zone: Zone) -> Options {
        Options(gale_check::Options { zone: Some(zone), ..self.0 })
    }

    /// The most rounds that an `iterate` takes (1000).
    #[must_use]
    pub fn max_iterations(self, rounds: u64) -> Options {
        Options(gale_check::Options { max_iterations: rounds.min(crate::STEP_LIMIT), ..self.0 })
    }

    /// Sets the parameter `$name` to a number or to any Gale expression, which is read on its own.
    ///
    /// ```
    /// let options = gale::Options::new().set("gain", 2.5).set("period", "2s");
    /// let program = gale::check("$gain * $period", &options)?.compile();
    /// assert_eq!(program.runner().value_at(0)?, gale::Value::Real(5000.0));
    /// # Ok::<(), gale::Error>(())
    /// ```
    #[must_use]
    pub fn set(mut self, name: &str, value: impl ToString) -> Options {
        let name = name.strip_prefix('$').unwrap_or(name);
        self.0.parameters.retain(|(earlier, _)| earlier != name);
        self.0.parameters.push((name.to_owned(), value.to_string()));
        self
    }

    /// Makes the parameter `$name` into a key, as `each $name = list` does. The list is a Gale expression, read on its own.
    ///
    /// There is one member for each combination of the keys. The program's own keys come first, and the first varies slowest.
    ///
    /// ```
    /// let program = gale::check("$gain * $t", &gale::Options::new().each("gain", "[10, 20]"))?.compile();
    /// let mut values = [0.0; 6];
    /// program.runner().fill(0, &mut values)?;
    /// assert_eq!(values, [0.0, 10.0, 20.0, 0.0, 20.0, 40.0]);
    /// # Ok::<(), gale::Error>(())
    /// ```
    #[must_use]
    pub fn each(mut self, name: &str, list: impl ToString) -> Options {
        let name = name.strip_prefix('$').unwrap_or(name);
        match self.0.keys.iter_mut().find(|(earlier, _)| earlier == name) {
            Some(earlier) => earlier.1 = list.to_string(),
            None => self.0.keys.push((name.to_owned(), list.to_string())),
        }
        self
    }

    /// Makes this many members, each with noise of its own, by the key `$path`.
    #[must_use]
    pub fn paths(self, count: u64) -> Options {
        self.each("path", format!("0..{count}"))
    }

    /// Puts out statistics over the members, one row a step, in place of the members themselves.
    ///
    /// They are `mean`, `sd`, `min`, `max`, `sum`, and percentiles such as `p95`. That of a channel `cpu` is `cpu_p95`.
    #[must_use]
    pub fn across(self, statistics: impl IntoIterator<Item = impl ToString>) -> Options {
        Options(gale_check::Options { across: statistics.into_iter().map(|name| name.to_string()).collect(), ..self.0 })
    }

    /// Allows `import`. The resolver is given the name of the importing source and the path as written, and gives the
    /// imported source or a reason. Sources with one name count as one file. The library itself never reads a file.
    ///
    /// ```
    /// let options = gale::Options::new().resolver(|_importer, path| match path {
    ///     "shapes" => Ok(gale::Source::new(path, "let double(x) = 2x")),
    ///     _ => Err("there is no such library".to_owned()),
    /// });
    /// gale::check("import \"shapes\"; double($t)", &options)?;
    /// # Ok::<(), gale::Error>(())
    /// ```
    #[must_use]
    pub fn resolver(self, resolver: impl Fn(&str, &str) -> Result<Source, String> + Send + Sync + 'static) -> Options {
        Options(gale_check::Options {
            resolver: Some(Arc::new(move |importer, path| Ok(resolver(importer, path)?.0))),
            ..self.0
        })
    }

    /// Allows `read`. The reader is given the name of the source that asks and the path as written. The same [`Data`],
    /// or a clone of it, counts as one file.
    #[must_use]
    pub fn reader(self, reader: impl Fn(&str, &str) -> Result<Data, DataError> + Send + Sync + 'static) -> Options {
        Options(gale_check::Options { reader: Some(Arc::new(move |asker, path| Ok(reader(asker, path)?.0))), ..self.0 })
    }

    /// Makes each column of some data a name. This can be done for several.
    #[must_use]
    pub fn input(mut self, data: Data) -> Options {
        self.0.inputs.push(data.0);
        self
    }

    /// Refuses inputs that take more than this many bytes, and is where a runner's own
    /// [limit](crate::Runner::max_memory) starts (half of the machine's memory).
    #[must_use]
    pub fn max_memory(self, bytes: u64) -> Options {
        Options(gale_check::Options { max_memory: Some(bytes), ..self.0 })
    }

    /// Whether a result can be a list, a function or an exact number (no). Its channel is then its text.
    ///
    /// ```
    /// let options = gale::Options::new().calculator(true).exact(true);
    /// let value = gale::check("[2^64 + 1, 0.1 + 0.2]", &options)?.compile().runner().value_at(0)?;
    /// assert_eq!(value.to_string(), "[18446744073709551617, 3/10]");
    /// # Ok::<(), gale::Error>(())
    /// ```
    #[must_use]
    pub fn calculator(self, is_calculator: bool) -> Options {
        Options(gale_check::Options { is_calculator, ..self.0 })
    }

    /// Whether constants are integers and fractions of up to 100,000 digits (no). Each is rounded to a double where it
    /// meets something that varies, or becomes a channel outside a [calculator](Self::calculator).
    #[must_use]
    pub fn exact(self, is_exact: bool) -> Options {
        Options(gale_check::Options { is_exact, ..self.0 })
    }

    /// How the numbers in a [calculator](Self::calculator)'s texts are rounded (not at all).
    #[must_use]
    pub fn rounding(self, rounding: Option<Rounding>) -> Options {
        Options(gale_check::Options { rounding, ..self.0 })
    }

    /// Whether to warn of a top-level `let` that is never used (yes).
    #[must_use]
    pub fn warn_of_unused(self, warns_of_unused: bool) -> Options {
        Options(gale_check::Options { warns_of_unused, ..self.0 })
    }
}

impl std::fmt::Debug for Options {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(f)
    }
}
