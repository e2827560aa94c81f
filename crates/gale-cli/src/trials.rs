//! `--trials`: writes the table of trials beside a run.

use std::path::Path;

use gale::{Program, Runner, Trial};
use gale_formats::{TrialFormat, TrialWriter};
use gale_front::Front;

use crate::compression::inner_extension;
use crate::destination::Destination;
use crate::failure::Failure;

/// With no file, it does nothing.
pub(crate) struct TrialsFile(Option<(TrialWriter, Destination)>);

pub(crate) fn writer(path: &Path, program: &Program) -> Result<TrialWriter, Failure> {
    let format = if path == Path::new("-") {
        Some(TrialFormat::Tsv)
    } else {
        inner_extension(path).and_then(TrialFormat::from_extension)
    };
    let unknown = || Failure::usage("the name after `--trials` gives no format", "end it in .tsv, .csv or .parquet");
    Front::Command.needs_labels(program)?;
    Ok(TrialWriter::new(format.ok_or_else(unknown)?, &program.trial_columns())?)
}

impl TrialsFile {
    pub(crate) fn open(path: Option<&Path>, program: &Program) -> Result<TrialsFile, Failure> {
        let open = |path| Ok((writer(path, program)?, Destination::open_for_values(Some(path))?));
        path.map(open).transpose().map(TrialsFile)
    }

    /// Makes a run keep its trials, and stop in good order on Ctrl-C.
    pub(crate) fn guard(&self, runner: Runner) -> Runner {
        self.0.iter().fold(runner, |runner, (_, destination)| destination.guard(runner.keep_trials()))
    }

    pub(crate) fn write(&mut self, trials: &[Trial]) -> Result<(), Failure> {
        let own = self.0.as_mut().filter(|_| !trials.is_empty());
        own.map_or(Ok(()), |(writer, destination)| destination.write(|out| writer.write(trials, out)))
    }

    pub(crate) fn commit(self) -> Result<(), Failure> {
        let Some((mut writer, mut destination)) = self.0 else { return Ok(()) };
        destination.write(|out| writer.finish(out))?;
        destination.commit()
    }
}
