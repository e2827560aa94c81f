//! The options that bring in data and the calendar.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use gale::{Options, Start, Zone};
use gale_read::{DateOrder, DecimalMark, Reading};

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
    tz: Option<Zone>,
    /// How a file's 01/02/2024 is read, where the file cannot tell
    #[arg(long, value_name = "ORDER", value_parser = by_name(&[DateOrder::DayFirst, DateOrder::MonthFirst], DateOrder::name))]
    dates: Option<DateOrder>,
    /// A file's decimal mark, where 1,234 leaves that open
    #[arg(long, value_name = "MARK", value_parser = by_name(&[DecimalMark::Point, DecimalMark::Comma], DecimalMark::name))]
    decimal: Option<DecimalMark>,
    /// The most that inputs, lookups and members may keep, as in 500MB [default: half of the machine's memory]
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<bytesize::ByteSize>,
    #[arg(skip)]
    files: Arc<Files>,
}

impl World {
    pub(super) fn add_to(&self, mut options: Options) -> Result<Options, Failure> {
        let (mut reading, files) = (Reading::default(), self.files.clone());
        (reading.max_memory, reading.dates, reading.decimal) =
            (self.max_memory.map(|size| size.as_u64()), self.dates, self.decimal);
        for path in &self.inputs {
            options = options.input(files.read("", path, &reading)?);
        }
        options = reading.max_memory.into_iter().fold(options, Options::max_memory);
        options = self.tz.iter().cloned().fold(self.start.iter().cloned().fold(options, Options::start), Options::zone);
        Ok(options.reader(move |asker, path| files.read(asker, Path::new(path), &reading)))
    }

    pub(crate) fn has_inputs(&self) -> bool {
        !self.inputs.is_empty()
    }

    /// What a file must record of these.
    pub(super) fn facts(&self) -> [(&'static str, Option<String>); 3] {
        let inputs = self.inputs.iter().map(|path| path.display().to_string()).reduce(|all, path| all + "\n" + &path);
        let [dates, decimal] =
            [self.dates.map(DateOrder::name), self.decimal.map(DecimalMark::name)].map(|name| name.map(str::to_owned));
        [("input", inputs), ("dates", dates), ("decimal", decimal)]
    }
}
