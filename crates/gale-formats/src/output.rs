//! What can be asked for, and the combinations that make no sense.

use std::ops::Range;

use gale::{Channel, Program, STEP_LIMIT, Start, Timebase};

use crate::Error;
use crate::format::OutputFormat;
use crate::number::{Endian, NumberType};

/// What to write, and how. Its [`encoder`](Self::encoder) does the writing.
#[derive(Clone, Debug, Default)]
pub struct Output {
    pub(crate) format: OutputFormat,
    pub(crate) window: Range<u64>,
    pub(crate) decimals: Option<u32>,
    pub(crate) threads: usize,
    pub(crate) dtype: Option<NumberType>,
    pub(crate) endian: Endian,
    pub(crate) clamp: bool,
    pub(crate) start: Option<Start>,
    pub(crate) width: Option<u64>,
    pub(crate) timebase: Timebase,
    pub(crate) metadata: Vec<(String, String)>,
    pub(crate) measurement: Option<String>,
    pub(crate) name: Option<String>,
    pub(crate) is_terminal: bool,
}

impl Output {
    /// The window is the steps that will be written, which headers state. An endless run ends at [`STEP_LIMIT`].
    pub fn new(format: OutputFormat, window: Range<u64>) -> Output {
        Output { format, window, ..Output::default() }
    }

    /// Takes the length of a step from a program, and its start and the width of its image if the format has a use for them.
    #[must_use]
    pub fn of_program(self, program: &Program) -> Output {
        let start = program.start().filter(|_| self.format.has_start()).cloned();
        let width = program.image_size().filter(|_| self.format == OutputFormat::Png).map(|[width, _]| width);
        self.timebase(program.timebase().clone()).start(start).width(width)
    }

    /// The number of decimals to round to, before any change of type (no rounding).
    #[must_use]
    pub fn decimals(self, decimals: impl Into<Option<u32>>) -> Output {
        Output { decimals: decimals.into(), ..self }
    }

    /// The most threads to encode on, or 0 for all cores (0).
    #[must_use]
    pub fn threads(self, threads: usize) -> Output {
        Output { threads, ..self }
    }

    /// The type of every channel that asks for none (the format's own choice).
    #[must_use]
    pub fn dtype(self, dtype: impl Into<Option<NumberType>>) -> Output {
        Output { dtype: dtype.into(), ..self }
    }

    /// The byte order of `raw`, `hex` and `npy` (little).
    #[must_use]
    pub fn endian(self, endian: Endian) -> Output {
        Output { endian, ..self }
    }

    /// Whether a value that does not fit saturates, rather than being an error (no).
    #[must_use]
    pub fn clamp(self, clamp: bool) -> Output {
        Output { clamp, ..self }
    }

    /// The date and time of step 0, which adds a `time` column (none).
    #[must_use]
    pub fn start(self, start: impl Into<Option<Start>>) -> Output {
        Output { start: start.into(), ..self }
    }

    /// The number of steps in a row of a `png` (one for each member).
    #[must_use]
    pub fn width(self, width: impl Into<Option<u64>>) -> Output {
        Output { width: width.into(), ..self }
    }

    /// The length of a step (1 ms).
    #[must_use]
    pub fn timebase(self, timebase: Timebase) -> Output {
        Output { timebase, ..self }
    }

    /// Keys and values that Arrow, Parquet and PNG record (none).
    #[must_use]
    pub fn metadata(self, metadata: Vec<(String, String)>) -> Output {
        Output { metadata, ..self }
    }

    /// The name that each line of `influx` starts with (`gale`).
    #[must_use]
    pub fn measurement(self, measurement: impl Into<Option<String>>) -> Output {
        Output { measurement: measurement.into(), ..self }
    }

    /// What the names in a C header start with (`gale`).
    #[must_use]
    pub fn name(self, name: impl Into<Option<String>>) -> Output {
        Output { name: name.into(), ..self }
    }

    /// Whether the destination is a terminal, where even CSV must escape control codes (no).
    #[must_use]
    pub fn for_terminal(self, is_terminal: bool) -> Output {
        Output { is_terminal, ..self }
    }

    /// Its format.
    pub fn format(&self) -> OutputFormat {
        self.format
    }

    /// The number of steps, unless the run is endless.
    pub(crate) fn steps(&self) -> Option<u64> {
        (self.window.end < STEP_LIMIT).then(|| self.window.end.saturating_sub(self.window.start))
    }

    /// The type of a real number.
    pub(crate) fn number_type(&self) -> NumberType {
        self.dtype.unwrap_or(match self.format {
            OutputFormat::Wav => NumberType::I16,
            OutputFormat::Png => NumberType::U8,
            _ => NumberType::F64,
        })
    }

    /// A channel's full scale, if it is written in a way that has a use for one.
    pub(crate) fn full_scale(&self, channel: &Channel) -> Option<f64> {
        let is_integer = NumberType::of(channel).unwrap_or(self.number_type()).limits().is_some();
        channel.full_scale().filter(|_| is_integer || matches!(self.format, OutputFormat::Wav | OutputFormat::Edf))
    }

    /// A format that has one type for all its numbers takes the one that the channels ask for.
    pub(crate) fn with_own_types(&self, channels: &[Channel]) -> Result<Output, Error> {
        let own = || channels.iter().filter(|channel| !channel.is_key());

        let Some(dtype) = own().find_map(NumberType::of).filter(|_| self.format.is_array()) else {
            return Ok(self.clone());
        };
        match own().find(|channel| NumberType::of(channel).unwrap_or(self.number_type()) != dtype) {
            Some(other) => Err(Error::unsuited(
                format!(
                    "`{}` has one type for all channels, and `{}` is not {}",
                    self.format.name(),
                    other.name(),
                    dtype.name()
                ),
                "give them all one type, or write `-f raw`, `-f csv` or `-f parquet`",
            )),
            None => Ok(Output { dtype: Some(dtype), ..self.clone() }),
        }
    }

    pub(crate) fn check(&self, channels: &[Channel]) -> Result<(), Error> {
        let (name, is_24_bit) = (self.format.name(), self.dtype == Some(NumberType::I24));
        if let Some(typed) = channels.iter().find(|channel| is_24_bit && channel.dtype().is_some()) {
            let message = format!("`{}` has a type of its own, and `i24` is for all channels or none", typed.name());
            return Err(Error::unsuited(message, "leave out one or the other"));
        }
        if is_24_bit && !matches!(self.format, OutputFormat::Wav | OutputFormat::Raw | OutputFormat::Hex) {
            let help = "`i24` is for `wav`, `raw` and `hex`; choose `i32` here";
            return Err(Error::unsuited(format!("`{name}` has no numbers of 24 bits"), help));
        }
        if self.start.is_some() && !self.format.has_start() {
            let help = "leave out `--start`, or write a format with a time column, such as `-f csv` or `-f parquet`";
            return Err(Error::unsuited(format!("`{name}` has no place for the time of each step"), help));
        }
        if self.endian == Endian::Big
            && !matches!(self.format, OutputFormat::Raw | OutputFormat::Hex | OutputFormat::Npy)
        {
            let help = "leave out `--endian`, which is for `raw`, `hex` and `npy`";
            return Err(Error::unsuited(format!("`{name}` has no choice of byte order"), help));
        }
        if self.width.is_some() && self.format != OutputFormat::Png {
            let help = "leave out `--width`, or draw an image with `-f png` or `-o NAME.png`";
            return Err(Error::unsuited(format!("`{name}` has no rows of pixels to give a width"), help));
        }
        if self.format == OutputFormat::Png && self.number_type() != NumberType::U8 {
            let message = format!("`png` has no pixels of type {}", self.number_type().name());
            return Err(Error::unsuited(message, "leave out `--dtype`"));
        }
        if self.format == OutputFormat::Edf && self.dtype.is_some() {
            return Err(Error::unsuited("`edf` always has 16 bits, over each channel's range", "leave out `--dtype`"));
        }
        if channels.iter().any(|own| own.full_scale().is_some())
            && channels.iter().all(|own| self.full_scale(own).is_none())
        {
            let help = "give a type of integer, as in `--dtype i16`";
            return Err(Error::unsuited("`--full-scale` maps values onto integers, and none are written", help));
        }
        let endless_format = match self.format {
            OutputFormat::Npy => Some("raw"),
            OutputFormat::Parquet => Some("arrow"),
            _ => None,
        };
        match (endless_format, self.steps()) {
            (Some(other), None) => Err(Error::unsuited(
                format!("`{name}` cannot hold an endless series"),
                format!("give it an end with `--to`, or stream it with `-f {other}`"),
            )),
            _ => Ok(()),
        }
    }
}
