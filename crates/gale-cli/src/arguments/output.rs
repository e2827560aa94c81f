//! The options that say where the values go, and in what form.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::LazyLock;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use gale::Program;
use gale_formats::{Dtype, Endian, Extras, Format, Settings, Start};

use crate::failure::Failure;

/// Reads one of a list of values by its name.
pub(super) fn by_name<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find =
        move |chosen: String| all.iter().copied().find(|&value| name(value) == chosen).ok_or("not a known value");
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(find)
}

#[derive(Clone, Copy, PartialEq)]
enum NumberType {
    Plain(Dtype),
    I24,
}

static NUMBER_TYPES: LazyLock<Vec<NumberType>> = LazyLock::new(|| {
    let with_narrower =
        |&dtype: &Dtype| [Some(NumberType::Plain(dtype)), (dtype == Dtype::I32).then_some(NumberType::I24)];
    Dtype::ALL.iter().flat_map(with_narrower).flatten().collect()
});

impl NumberType {
    fn name(self) -> &'static str {
        if let NumberType::Plain(dtype) = self { dtype.name() } else { "i24" }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// Write to a file, whose extension picks the format; it is replaced only once the run has succeeded
    #[arg(short, long = "output", value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format [default: text]
    #[arg(short, long, value_parser = by_name(Format::ALL, Format::name))]
    format: Option<Format>,
    /// How many steps make a row of a `png`
    #[arg(long, value_name = "N")]
    width: Option<u64>,
    /// The type of each number; an integer type rounds ties up [default: f64, or i16 for wav]
    #[arg(long, value_parser = by_name(&NUMBER_TYPES, NumberType::name))]
    dtype: Option<NumberType>,
    /// The byte order of `raw`, `hex` and `npy`
    #[arg(long, default_value = "little", value_parser = by_name(Endian::ALL, Endian::name))]
    endian: Endian,
    /// Saturate a value that does not fit the type, rather than stop
    #[arg(long)]
    clamp: bool,
    /// Round the output to N decimals, with ties to even
    #[arg(short, long, value_name = "N")]
    round: Option<u32>,
    /// The date and time of step 0, as in 2026-03-01T09:00:00Z; adds a `time` column
    #[arg(long, value_name = "TIME")]
    start: Option<Start>,
    /// Write each step when its time comes, and say afterwards how late the steps were
    #[arg(long)]
    pub realtime: bool,
}

impl Output {
    /// Whether nothing asks for data, rather than text for a person.
    pub(crate) fn is_for_reading(&self) -> bool {
        matches!((self.format, self.dtype, &self.start, &self.output), (None | Some(Format::Text), None, None, None))
    }

    /// The file's extension, if that was to choose the format and names none.
    pub(crate) fn unknown_extension(&self) -> Option<&str> {
        let extension = self.output.as_ref()?.extension()?.to_str()?;
        (self.format.is_none() && Format::from_extension(extension).is_none()).then_some(extension)
    }

    pub(crate) fn extras(&self) -> Extras {
        let mut extras = Extras::default();
        extras.is_24_bit = self.dtype == Some(NumberType::I24);
        extras
    }

    pub(crate) fn settings(&self, program: &Program, window: Range<u64>) -> Result<Settings, Failure> {
        let by_extension = || Format::from_extension(self.output.as_ref()?.extension()?.to_str()?);
        let format = self.format.or_else(by_extension).unwrap_or(Format::Text);
        Ok(Settings {
            format,
            decimals: self.round,
            width: self.width,
            dtype: self.dtype.map(|dtype| if let NumberType::Plain(dtype) = dtype { dtype } else { Dtype::I32 }),
            endian: self.endian,
            clamp: self.clamp,
            start: self.start.clone().or(own_start(program)?.filter(|_| format.has_times())),
            timebase: program.timebase().clone(),
            window,
            ..Settings::default()
        })
    }
}

/// That of the program's `option start`.
pub(crate) fn own_start(program: &Program) -> Result<Option<Start>, Failure> {
    let read = |text: &str| {
        text.parse()
            .map_err(|help| Failure::error(format!("in `option start`, `{text}` is not a usable time")).help(help))
    };
    program.start().map(read).transpose()
}
