//! The choices of output as they were released, in types that cannot grow. They convert into an [`Output`].

use std::ops::Range;

use gale::{Channel, Start, Timebase};

use crate::format::OutputFormat;
use crate::number::{Endian, NumberType, named};
use crate::output::Output;
use crate::{Encoder, Error};

named! {
    /// A way of writing a series.
    Format {
        /// One step a line, with tabs between channels.
        Text = "text",
        /// Aligned columns under a header.
        Table = "table",
        /// The numbers' bytes, with no header.
        Raw = "raw",
        /// The bytes of `raw` in hexadecimal, one step a line.
        Hex = "hex",
        /// Comma-separated values under a header.
        Csv = "csv",
        /// One JSON object a line.
        Jsonl = "jsonl",
        /// CSV with only the first step and those at which something changes.
        Events = "events",
        /// A NumPy array.
        Npy = "npy",
        /// WAV audio.
        Wav = "wav",
        /// Arrow IPC, also known as Feather.
        Arrow = "arrow",
        /// Parquet.
        Parquet = "parquet",
        /// An image, with a pixel for each step.
        Png = "png",
    }
}

named! {
    /// A type of number to write.
    Dtype {
        /// A double.
        F64 = "f64",
        /// A single-precision float.
        F32 = "f32",
        /// A signed integer of 64 bits.
        I64 = "i64",
        /// A signed integer of 32 bits.
        I32 = "i32",
        /// A signed integer of 16 bits.
        I16 = "i16",
        /// A signed byte.
        I8 = "i8",
        /// An unsigned integer of 32 bits.
        U32 = "u32",
        /// An unsigned integer of 16 bits.
        U16 = "u16",
        /// An unsigned byte.
        U8 = "u8",
    }
}

impl Format {
    /// The format that a file's extension stands for. The extension has no dot, and may be in either case.
    pub fn from_extension(extension: &str) -> Option<Format> {
        let found = OutputFormat::from_extension(extension)?;
        Format::ALL.iter().copied().find(|&format| found == format.into())
    }

    /// Whether it would garble a terminal.
    pub fn is_binary(self) -> bool {
        OutputFormat::from(self).is_binary()
    }

    /// Whether it has a place for the time of each step.
    pub fn has_times(self) -> bool {
        OutputFormat::from(self).has_times()
    }
}

impl From<Format> for OutputFormat {
    fn from(format: Format) -> OutputFormat {
        OutputFormat::from_extension(format.name()).expect("no name is ever taken away")
    }
}

impl From<Dtype> for NumberType {
    fn from(dtype: Dtype) -> NumberType {
        *NumberType::ALL.iter().find(|own| own.name() == dtype.name()).expect("no name is ever taken away")
    }
}

/// What to write, and how. An [`Output`] can ask for more.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The format.
    pub format: Format,
    /// The number of decimals to round to, before any change of type.
    pub decimals: Option<u32>,
    /// The most threads to print on, or 0 for all cores.
    pub threads: usize,
    /// The type of every channel that asks for none, or none for the format's own choice.
    pub dtype: Option<Dtype>,
    /// The byte order of `raw`, `hex` and `npy`.
    pub endian: Endian,
    /// Whether a value that does not fit saturates, rather than being an error.
    pub clamp: bool,
    /// The date and time of step 0, which adds a `time` column.
    pub start: Option<Start>,
    /// The number of steps in a row of a `png`.
    pub width: Option<u64>,
    /// The length of a step.
    pub timebase: Timebase,
    /// The steps that will be written, which headers state. An endless run ends at [`gale::STEP_LIMIT`].
    pub window: Range<u64>,
    /// Keys and values that Arrow, Parquet and PNG record.
    pub metadata: Vec<(String, String)>,
    /// Whether the destination is a terminal, where even CSV must escape control codes.
    pub is_terminal: bool,
}

/// What can be asked for besides the [`Settings`], whose fields and types are promised as they are.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Extras {
    /// With [`Dtype::I32`], each number has only 24 bits, in three bytes. It is for `wav`, `raw` and `hex`.
    pub is_24_bit: bool,
    /// With [`Format::Text`], the lines are InfluxDB's line protocol, for this measurement.
    pub measurement: Option<String>,
}

impl From<&Settings> for Output {
    fn from(settings: &Settings) -> Output {
        let Settings {
            format,
            decimals,
            threads,
            dtype,
            endian,
            clamp,
            start,
            width,
            timebase,
            window,
            metadata,
            is_terminal,
        } = settings.clone();
        let (format, dtype, measurement) = (format.into(), dtype.map(NumberType::from), None);
        Output {
            name: None,
            format,
            window,
            decimals,
            threads,
            dtype,
            endian,
            clamp,
            start,
            width,
            timebase,
            metadata,
            measurement,
            is_terminal,
        }
    }
}

impl TryFrom<(&Settings, &Extras)> for Output {
    type Error = Error;

    fn try_from((settings, extras): (&Settings, &Extras)) -> Result<Output, Error> {
        let mut output = Output::from(settings).measurement(extras.measurement.clone());
        if extras.measurement.is_some() && settings.format == Format::Text {
            output.format = OutputFormat::Influx;
        }
        match (extras.is_24_bit, settings.dtype) {
            (false, _) => Ok(output),
            (true, Some(Dtype::I32)) => Ok(output.dtype(NumberType::I24)),
            (true, _) => Err(Error::unsuited("only an `i32` can have 24 bits", "set `dtype` to `Dtype::I32`")),
        }
    }
}

/// As [`Output::encoder`].
pub fn encoder(settings: &Settings, channels: &[Channel]) -> Result<Box<dyn Encoder>, Error> {
    Output::from(settings).encoder(channels)
}

/// As [`encoder`], with more to ask for.
pub fn encoder_with(settings: &Settings, extras: &Extras, channels: &[Channel]) -> Result<Box<dyn Encoder>, Error> {
    Output::try_from((settings, extras))?.encoder(channels)
}

/// As [`Output::rehearsal`].
pub fn rehearsal(settings: &Settings, extras: &Extras, channels: &[Channel]) -> Result<Box<dyn Encoder>, Error> {
    Output::try_from((settings, extras))?.rehearsal(channels)
}

impl crate::Narrowing {
    /// As [`Output::narrowing`].
    pub fn new(settings: &Settings) -> Self {
        Output::from(settings).narrowing()
    }
}
