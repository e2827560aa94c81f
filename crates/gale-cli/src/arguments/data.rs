//! The options that bring in data and the calendar.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use gale::{Options, Start, Zone};
use gale_read::{DateOrder, DecimalMark, Reading, TimeColumn};

use super::output::by_name;
use crate::data::Files;
use crate::failure::Failure;

#[derive(Args)]
#[command(next_help_heading = "Data and dates")]
pub(crate) struct World {
    /// Make each column of a file a name; `-` is standard input; may be repeated
    #[arg(long = "input", value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// The date and time of step 0, as in 2026-03-01T09:00 or `now`; adds a `time` column
    #[arg(long, value_name = "TIME")]
    pub start: Option<Start>,
    /// The time zone of all dates and times, as in Europe/Berlin
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    pub(super) tz: Option<Zone>,
    /// The column that says when each row is; numbers need a unit, as in elapsed:ms, ts:unix-s or day:excel; or `none`
    #[arg(long, value_name = "COLUMN")]
    time: Option<TimeColumn>,
    /// How a file's 01/02/2024 is read, where the file cannot tell
    #[arg(long, value_name = "ORDER", value_parser = by_name::<DateOrder>())]
    dates: Option<DateOrder>,
    /// A file's decimal mark, where 1,234 leaves that open
    #[arg(long, value_name = "MARK", value_parser = by_name::<DecimalMark>())]
    decimal: Option<DecimalMark>,
    /// The most that inputs, lookups and members may keep, as in 500MB [default: half of the machine's memory]
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<bytesize::ByteSize>,
    #[arg(skip)]
    files: Arc<Files>,
}

impl World {
    pub(crate) fn reads_standard_input(&self) -> bool {
        self.inputs.iter().any(|path| path == Path::new("-"))
    }

    pub(super) fn reading(&self) -> Reading {
        let mut reading = Reading::default();
        (reading.max_memory, reading.dates, reading.decimal) =
            (self.max_memory.map(|size| size.as_u64()), self.dates, self.decimal);
        reading
    }

    /// Adds the inputs, and the means to read other files.
    pub(super) fn add_to(&self, mut options: Options) -> Result<Options, Failure> {
        let (reading, files, time) = (self.reading(), self.files.clone(), self.time.clone());
        for path in &self.inputs {
            options = options.input(files.read("", path, &reading, time.as_ref())?);
        }
        Ok(options.reader(move |asker, path| files.read(asker, Path::new(path), &reading, time.as_ref())))
    }

    pub(crate) fn has_inputs(&self) -> bool {
        !self.inputs.is_empty()
    }

    /// The paths of the inputs, a line each, and the column of their times.
    pub(super) fn facts(&self) -> impl Iterator<Item = (&'static str, String)> + use<> {
        let inputs = self.inputs.iter().map(|path| path.display().to_string()).reduce(|all, path| all + "\n" + &path);
        inputs
            .map(|inputs| ("input", inputs))
            .into_iter()
            .chain(self.time.as_ref().map(|time| ("time", time.to_string())))
    }
}
