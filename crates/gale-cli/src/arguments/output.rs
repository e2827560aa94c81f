//! The options that say where the values go, and in what form.

use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use gale::Program;
use gale_formats::{Endian, NumberType, OutputFormat};
use gale_front::Named;

use crate::compression::inner_extension;
use crate::failure::Failure;

/// Reads a value by its name.
pub(super) fn by_name<T: Named>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::names()).try_map(|name| T::named("this", &name).map_err(|remark| remark.message))
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// Write to a file, whose extension picks the format, and .gz or .zst after it compresses; it is replaced only once the run has succeeded
    #[arg(short, long = "output", value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Also write a row for each labelled segment, to a .tsv (as BIDS has events), .csv or .parquet file
    #[arg(long, value_name = "FILE")]
    pub trials: Option<PathBuf>,
    /// The format [default: text]
    #[arg(short, long, value_parser = by_name::<OutputFormat>())]
    format: Option<OutputFormat>,
    /// The name that each line of `influx` starts with [default: gale]
    #[arg(long, value_name = "NAME")]
    pub measurement: Option<String>,
    /// How many steps make a row of a `png` [default: that of `pixel`]
    #[arg(long, value_name = "N")]
    pub width: Option<u64>,
    /// The type of each number; an integer type rounds ties up [default: f64, or i16 for wav]
    #[arg(long, value_parser = by_name::<NumberType>())]
    pub dtype: Option<NumberType>,
    /// Spread -X to X over an integer `--dtype`, or 0 to X over an unsigned one; X may have a unit, as in 10.V
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub full_scale: Option<String>,
    /// The byte order of `raw`, `hex` and `npy`
    #[arg(long, default_value = "little", value_parser = by_name::<Endian>())]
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
        matches!((self.format, self.dtype, &self.output), (None | Some(OutputFormat::Text), None, None))
            && self.trials.is_none()
            && self.full_scale.is_none()
    }

    /// The file for the trials of a run that also writes its values.
    pub(crate) fn trials_beside_values(&self) -> Result<Option<&Path>, Failure> {
        let whole = |path: &Path| std::path::absolute(path).ok();
        let values = self.output.as_deref().unwrap_or(Path::new("-"));
        if self.trials.as_deref().is_some_and(|trials| whole(trials) == whole(values)) {
            let help = "give each a file of its own; `gale check --trials` writes only the trials";
            return Err(Failure::usage("the values and the trials would go to the same place", help));
        }
        Ok(self.trials.as_deref())
    }

    pub(crate) fn extension(&self) -> Option<&str> {
        inner_extension(self.output.as_ref()?)
    }

    /// The file's extension, if that was to choose the format and names none.
    pub(crate) fn unknown_extension(&self) -> Option<&str> {
        self.extension().filter(|extension| self.format.is_none() && OutputFormat::from_extension(extension).is_none())
    }

    /// `wants_times` is for a start that can have no other purpose than a `time` column.
    pub(super) fn of(&self, program: &Program, window: Range<u64>, wants_times: bool) -> gale_formats::Output {
        let format = self.format.or_else(|| OutputFormat::from_extension(self.extension()?)).unwrap_or_default();
        let output = gale_formats::Output::new(format, window)
            .of_program(program)
            .decimals(self.round)
            .dtype(self.dtype)
            .endian(self.endian)
            .clamp(self.clamp)
            .measurement(self.measurement.clone())
            .name(
                self.output
                    .as_deref()
                    .and_then(Path::file_stem)
                    .filter(|&stem| stem != "-")
                    .map(|stem| stem.to_string_lossy().into_owned()),
            );
        let output = self.width.into_iter().fold(output, gale_formats::Output::width);
        if wants_times { output.start(program.start().cloned()) } else { output }
    }
}
