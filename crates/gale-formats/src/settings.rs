//! What can be asked for: formats, types of number and byte orders, and the combinations that make no sense.

use std::ops::Range;

use gale::{Channel, STEP_LIMIT, Timebase};

use crate::{Error, Start};

/// An enum whose variants have names on the command line. The first is the default.
macro_rules! named {
    ($(#[$about:meta])* $type:ident { $($(#[$meaning:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub enum $type {
            #[default]
            $($(#[$meaning])* $variant,)*
        }

        impl $type {
            /// Every one of them.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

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

named! {
    /// The order of a number's bytes.
    Endian {
        /// The least significant byte first.
        Little = "little",
        /// The most significant byte first.
        Big = "big",
    }
}

impl Format {
    /// The format that a file's extension stands for. The extension has no dot, and may be in either case.
    pub fn from_extension(extension: &str) -> Option<Format> {
        match extension.to_ascii_lowercase().as_str() {
            "txt" | "tsv" => Some(Format::Text),
            "bin" | "pcm" => Some(Format::Raw),
            "ndjson" => Some(Format::Jsonl),
            "wave" => Some(Format::Wav),
            "feather" | "ipc" => Some(Format::Arrow),
            "pq" | "parq" => Some(Format::Parquet),
            name => Format::ALL.iter().copied().find(|format| format.name() == name),
        }
    }

    /// Whether it would garble a terminal.
    pub fn is_binary(self) -> bool {
        matches!(self, Format::Raw | Format::Npy | Format::Wav | Format::Arrow | Format::Parquet | Format::Png)
    }

    /// Whether it has a place for the time of each step.
    pub fn has_times(self) -> bool {
        !self.is_packed()
    }

    /// Whether it holds nothing but numbers.
    pub(crate) fn is_packed(self) -> bool {
        matches!(self, Format::Raw | Format::Hex | Format::Npy | Format::Wav | Format::Png)
    }

    /// Whether it names its columns, of which the first is `t`.
    pub(crate) fn has_names(self) -> bool {
        !self.is_packed() && self != Format::Text
    }
}

impl Dtype {
    /// The type that a channel asks for, which wins over that of the settings.
    pub(crate) fn of(channel: &Channel) -> Option<Dtype> {
        Dtype::ALL.iter().copied().find(|dtype| Some(dtype.name()) == channel.dtype())
    }

    pub(crate) fn bytes(self) -> usize {
        match self {
            Dtype::F64 | Dtype::I64 => 8,
            Dtype::F32 | Dtype::I32 | Dtype::U32 => 4,
            Dtype::I16 | Dtype::U16 => 2,
            Dtype::I8 | Dtype::U8 => 1,
        }
    }

    /// The least and the greatest value of an integer type.
    pub(crate) fn limits(self) -> Option<(i64, i64)> {
        match self {
            Dtype::F64 | Dtype::F32 => None,
            Dtype::I64 => Some((i64::MIN, i64::MAX)),
            Dtype::I32 => Some((i32::MIN.into(), i32::MAX.into())),
            Dtype::I16 => Some((i16::MIN.into(), i16::MAX.into())),
            Dtype::I8 => Some((i8::MIN.into(), i8::MAX.into())),
            Dtype::U32 => Some((0, u32::MAX.into())),
            Dtype::U16 => Some((0, u16::MAX.into())),
            Dtype::U8 => Some((0, u8::MAX.into())),
        }
    }
}

/// What to write, and how.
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

/// Whether an `i32` has only 24 bits.
#[derive(Clone, Copy)]
pub(crate) struct Width(pub bool);

impl Width {
    pub(crate) fn bytes(self, dtype: Dtype) -> usize {
        if self.0 { 3 } else { dtype.bytes() }
    }

    pub(crate) fn limits(self, dtype: Dtype) -> Option<(i64, i64)> {
        if self.0 { Some((-(1 << 23), (1 << 23) - 1)) } else { dtype.limits() }
    }

    pub(crate) fn name(self, dtype: Dtype) -> &'static str {
        if self.0 { "i24" } else { dtype.name() }
    }
}

impl Settings {
    /// The number of steps, unless the run is endless.
    pub(crate) fn steps(&self) -> Option<u64> {
        (self.window.end < STEP_LIMIT).then(|| self.window.end.saturating_sub(self.window.start))
    }

    /// The type of a real number.
    pub(crate) fn number_type(&self) -> Dtype {
        self.dtype.unwrap_or(match self.format {
            Format::Wav => Dtype::I16,
            Format::Png => Dtype::U8,
            _ => Dtype::F64,
        })
    }

    /// A format that has one type for all its numbers takes the one that the channels ask for.
    pub(crate) fn with_own_types(&self, channels: &[Channel]) -> Result<Settings, Error> {
        let own = || channels.iter().filter(|channel| !channel.is_key());
        let has_one_type = matches!(self.format, Format::Npy | Format::Wav | Format::Png);
        let Some(dtype) = own().find_map(Dtype::of).filter(|_| has_one_type) else { return Ok(self.clone()) };
        match own().find(|channel| Dtype::of(channel).unwrap_or(self.number_type()) != dtype) {
            Some(other) => Err(Error::unsuited(
                format!(
                    "`{}` has one type for all channels, and `{}` is not {}",
                    self.format.name(),
                    other.name(),
                    dtype.name()
                ),
                "give them all one type, or write `-f raw`, `-f csv` or `-f parquet`",
            )),
            None => Ok(Settings { dtype: Some(dtype), ..self.clone() }),
        }
    }

    pub(crate) fn check(&self, extras: &Extras, channels: &[Channel]) -> Result<(), Error> {
        let name = if extras.measurement.is_some() { "influx" } else { self.format.name() };
        if let Some(typed) = channels.iter().find(|channel| extras.is_24_bit && channel.dtype().is_some()) {
            let message = format!("`{}` has a type of its own, and `i24` is for all channels or none", typed.name());
            return Err(Error::unsuited(message, "leave out one or the other"));
        }
        if extras.is_24_bit
            && !(self.dtype == Some(Dtype::I32) && matches!(self.format, Format::Wav | Format::Raw | Format::Hex))
        {
            let help = "`i24` is for `wav`, `raw` and `hex`; choose `i32` here";
            return Err(Error::unsuited(format!("`{name}` has no numbers of 24 bits"), help));
        }
        if self.start.is_some() && !self.format.has_times() {
            let help = "leave out `--start`, or write a format with a time column, such as `-f csv` or `-f parquet`";
            return Err(Error::unsuited(format!("`{name}` has no place for the time of each step"), help));
        }
        if self.endian == Endian::Big && !matches!(self.format, Format::Raw | Format::Hex | Format::Npy) {
            let help = "leave out `--endian`, which is for `raw`, `hex` and `npy`";
            return Err(Error::unsuited(format!("`{name}` has no choice of byte order"), help));
        }
        if self.width.is_some() && self.format != Format::Png {
            let help = "leave out `--width`, or draw an image with `-f png` or `-o NAME.png`";
            return Err(Error::unsuited(format!("`{name}` has no rows of pixels to give a width"), help));
        }
        if self.format == Format::Png && self.number_type() != Dtype::U8 {
            let message = format!("`png` has no pixels of type {}", self.number_type().name());
            return Err(Error::unsuited(message, "leave out `--dtype`"));
        }
        let endless_format = match self.format {
            Format::Npy => Some("raw"),
            Format::Parquet => Some("arrow"),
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
