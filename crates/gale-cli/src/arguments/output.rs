//! The options that say where the values go, and in what form.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::LazyLock;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use gale::Program;
use gale_formats::{Dtype, Endian, Extras, Format, Settings};

use crate::compression::inner_extension;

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

/// A format, or with none InfluxDB's line protocol.
type AnyFormat = Option<Format>;

static FORMATS: LazyLock<Vec<AnyFormat>> =
    LazyLock::new(|| Format::ALL.iter().copied().map(Some).chain([None]).collect());

fn format_name(format: AnyFormat) -> &'static str {
    format.map_or("influx", Format::name)
}

pub(crate) fn format_names() -> Vec<&'static str> {
    FORMATS.iter().copied().map(format_name).collect()
}

fn of_extension(extension: &str) -> Option<AnyFormat> {
    let is_influx = ["influx", "lp"].iter().any(|known| known.eq_ignore_ascii_case(extension));
    Format::from_extension(extension).map(Some).or(is_influx.then_some(None))
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// Write to a file, whose extension picks the format, and .gz or .zst after it compresses; it is replaced only once the run has succeeded
    #[arg(short, long = "output", value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format [default: text]
    #[arg(short, long, value_parser = by_name(&FORMATS, format_name))]
    format: Option<AnyFormat>,
    /// The name that each line of `influx` starts with [default: gale]
    #[arg(long, value_name = "NAME")]
    pub measurement: Option<String>,
    /// How many steps make a row of a `png` [default: that of `pixel`]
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
    pub round: Option<u32>,
    /// Write each step when its time comes, and say afterwards how late the steps were
    #[arg(long)]
    pub realtime: bool,
}

impl Output {
    /// Whether nothing asks for data, rather than text for a person.
    pub(crate) fn is_for_reading(&self) -> bool {
        matches!((self.format, self.dtype, &self.output), (None | Some(Some(Format::Text)), None, None))
    }

    fn extension(&self) -> Option<&str> {
        inner_extension(self.output.as_ref()?)
    }

    /// The file's extension, if that was to choose the format and names none.
    pub(crate) fn unknown_extension(&self) -> Option<&str> {
        self.extension().filter(|extension| self.format.is_none() && of_extension(extension).is_none())
    }

    fn format(&self) -> AnyFormat {
        self.format.or_else(|| of_extension(self.extension()?)).unwrap_or(Some(Format::Text))
    }

    pub(crate) fn extras(&self) -> Extras {
        let mut extras = Extras::default();
        extras.is_24_bit = self.dtype == Some(NumberType::I24);
        extras.measurement = self.format().is_none().then(|| self.measurement.clone().unwrap_or("gale".to_owned()));
        extras
    }

    /// `wants_times` is for a start that can have no other purpose than a `time` column.
    pub(super) fn settings(&self, program: &Program, window: Range<u64>, wants_times: bool) -> Settings {
        let format = self.format().unwrap_or(Format::Text);
        Settings {
            format,
            decimals: self.round,
            width: self.width.or(program.image_size().filter(|_| format == Format::Png).map(|[width, _]| width)),
            dtype: self.dtype.map(|dtype| if let NumberType::Plain(dtype) = dtype { dtype } else { Dtype::I32 }),
            endian: self.endian,
            clamp: self.clamp,
            start: program.start().filter(|_| wants_times || format.has_times()).cloned(),
            timebase: program.timebase().clone(),
            window,
            ..Settings::default()
        }
    }
}
