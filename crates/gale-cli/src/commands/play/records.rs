//! `--log` and `--trials`, written as the run goes. A thread does the writing, so that a slow disk delays no step.
//!
//! Each file always ends as it would if the run had stopped there. That ending is written over when the run goes on.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;

use gale::{Block, Channel, Program, Trial};
use gale_formats::TrialWriter;

use crate::failure::Failure;
use crate::{destination, log, trials};

/// Refuses a name that cannot be written as the run goes, or that would cost someone a file.
pub(super) fn check_names(log: Option<&Path>, trials: Option<&Path>, program: &Program) -> Result<(), Failure> {
    let has = |path: &Path, all: &[&str]| {
        all.iter().any(|own| path.extension().unwrap_or_default().eq_ignore_ascii_case(own))
    };
    if let Some(path) = trials {
        if !has(path, &["tsv", "csv"]) {
            return Err(Failure::usage(
                "the trials are written as the run goes, as text",
                "end their name in .tsv or .csv",
            ));
        }
        trials::writer(path, program)?;
    }
    if log.is_some_and(|path| path == Path::new("-") || has(path, &["gz", "zst", "parquet", "tsv"])) {
        return Err(Failure::usage("the log is a plain CSV file", "give it a name such as session.csv"));
    }
    destination::refuse_program(log)?;
    if log.zip(trials).is_some_and(|(log, trials)| std::path::absolute(log).ok() == std::path::absolute(trials).ok()) {
        return Err(Failure::usage("the log and the trials would go to the same place", "give each a file of its own"));
    }
    match log.into_iter().chain(trials).find(|path| path.symlink_metadata().is_ok()) {
        Some(path) => Err(Failure::error(format!("{} exists, and may be the record of a session", path.display()))
            .help("give another name, or move that file away")),
        None => Ok(()),
    }
}

/// Bytes that stay, and an ending that replaces the one before.
type Addition = [Vec<u8>; 2];

/// A file, and the thread that writes it.
struct Scribe {
    path: PathBuf,
    additions: Sender<Addition>,
    thread: JoinHandle<io::Result<()>>,
}

impl Scribe {
    fn new(path: &Path) -> Result<Scribe, Failure> {
        let (additions, given) = mpsc::channel();
        let thread =
            File::create_new(path).and_then(|file| std::thread::Builder::new().spawn(move || write(file, &given)));
        let thread = thread.map_err(|error| Failure::writing(&path.display().to_string(), &error))?;
        Ok(Scribe { path: path.to_owned(), additions, thread })
    }

    fn finish(self) -> Result<(), Failure> {
        drop(self.additions);
        self.thread.join().unwrap_or(Ok(())).map_err(|error| Failure::writing(&self.path.display().to_string(), &error))
    }
}

fn write(mut file: File, additions: &Receiver<Addition>) -> io::Result<()> {
    let (mut kept, mut length) = (0, 0);
    while let Ok([mut bytes, mut ending]) = additions.recv() {
        for [more, later] in additions.try_iter() {
            bytes.extend(more);
            ending = later;
        }
        let (start, old_length) = (kept, length);
        kept += bytes.len() as u64;
        length = kept + ending.len() as u64;
        // The file is whole between any two calls to the system, so a kill cannot leave half a row.
        if length < old_length {
            file.set_len(start)?;
        }
        file.seek(SeekFrom::Start(start))?;
        file.write_all(&[bytes, ending].concat())?;
        // Some file systems cannot do this, and a full disk shows in the write.
        _ = file.sync_data();
    }
    Ok(())
}

struct Log {
    scribe: Scribe,
    ins: Vec<Channel>,
    /// The rows that the scribe has not been given.
    bytes: Vec<u8>,
    cells: Vec<String>,
    /// The latest step, unless it has a row.
    unwritten: Option<u64>,
}

impl Log {
    fn row(&self, step: u64) -> Vec<u8> {
        log::line([&step.to_string()].into_iter().chain(&self.cells))
    }
}

pub(super) struct Records {
    log: Option<Log>,
    trials: Option<(TrialWriter, Scribe)>,
}

impl Records {
    /// `program` is that of a live stream, whose `in`s have columns.
    pub(super) fn create(log: Option<&Path>, trials: Option<&Path>, program: &Program) -> Result<Records, Failure> {
        let (ins, bytes) = (program.ins().to_vec(), log::line(&log::names(program)));
        let log = log.map(Scribe::new).transpose()?;
        match trials.map(|path| Ok((trials::writer(path, program)?, Scribe::new(path)?))).transpose() {
            Ok(trials) => Ok(Records {
                log: log.map(|scribe| Log { scribe, ins, bytes, cells: Vec::new(), unwritten: None }),
                trials,
            }),
            Err(failure) => {
                // An empty log would be in the way of the next try.
                if let Some(scribe) = log {
                    let path = scribe.path.clone();
                    _ = scribe.finish().map(|()| std::fs::remove_file(path));
                }
                Err(failure)
            }
        }
    }

    /// Takes note of steps that have been played.
    pub(super) fn note(&mut self, block: &Block) {
        let Some(own) = &mut self.log else { return };
        for row in 0..block.rows() {
            own.unwritten = Some(block.step(row));
            if log::may_differ(own.ins.iter().chain(block.channels()), block, row)
                && let cells = log::cells(&own.ins, block, row)
                && cells != own.cells
            {
                (own.cells, own.unwritten) = (cells, None);
                own.bytes.extend(own.row(block.step(row)));
            }
        }
    }

    /// Brings the files up to date, with the trials that have ended and those that have not. It fails if either file has.
    pub(super) fn save(&mut self, ended: &[Trial], pending: &[Trial]) -> Result<(), Failure> {
        let mut is_well = true;
        if let Some(own) = &mut self.log {
            let ending = own.unwritten.map(|step| own.row(step)).unwrap_or_default();
            is_well &= own.scribe.additions.send([std::mem::take(&mut own.bytes), ending]).is_ok();
        }
        if let Some((writer, scribe)) = &mut self.trials {
            let mut addition = Addition::default();
            [ended, pending]
                .into_iter()
                .zip(&mut addition)
                .try_for_each(|(trials, bytes)| writer.write(trials, bytes))?;
            is_well &= scribe.additions.send(addition).is_ok();
        }
        if is_well { Ok(()) } else { self.finish() }
    }

    pub(super) fn finish(&mut self) -> Result<(), Failure> {
        let log = self.log.take().map_or(Ok(()), |log| log.scribe.finish());
        log.and(self.trials.take().map_or(Ok(()), |(_, scribe)| scribe.finish()))
    }
}
