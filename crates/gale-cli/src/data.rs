//! Opens the files that a program reads as data. Each is read once, for as long as it does not change.

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use gale::{Data, DataError};
use gale_read::{Reading, TimeColumn};

/// A file's length and the time of its last change. Standard input and pipes have none.
type Version = Option<(u64, SystemTime)>;

type Outcome = Result<Data, DataError>;

#[derive(Default)]
pub(crate) struct Files {
    known: Mutex<HashMap<PathBuf, (Version, Outcome)>>,
    /// Where each path, as it was written, last led to a file.
    found: Mutex<HashMap<PathBuf, PathBuf>>,
}

impl Files {
    /// What the REPL has loaded from another folder becomes part of its own input, and must still find its files.
    fn find(&self, asker: &str, written: &Path) -> PathBuf {
        let path = Path::new(asker).parent().unwrap_or(Path::new("")).join(written);
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        if asker == crate::input::TYPED {
            return found.get(written).cloned().unwrap_or(path);
        }
        found.extend(path.exists().then(|| (written.to_owned(), path.clone())));
        path
    }

    /// Reads a path relative to the source that asks for it, or standard input for `-`.
    pub(crate) fn read(&self, asker: &str, path: &Path, reading: &Reading, time: Option<&TimeColumn>) -> Outcome {
        let is_standard = path == Path::new("-");
        let path = if is_standard { path.to_owned() } else { self.find(asker, path) };
        let metadata = path.metadata().ok().filter(|metadata| metadata.is_file() && !is_standard);
        let version = metadata.and_then(|metadata| Some((metadata.len(), metadata.modified().ok()?)));
        let identity = path.canonicalize().ok().filter(|_| !is_standard).unwrap_or(path.clone());
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, data)) = known.get(&identity).filter(|(own, _)| *own == version) {
            return data.clone();
        }
        let name = path.to_string_lossy();
        let data = match is_standard {
            true => gale_read::read("standard input", io::stdin().lock(), reading),
            false => File::open(&path)
                .map_err(|error| {
                    let help = if name.contains(['\n', '\t']) {
                        crate::input::ESCAPED_PATH
                    } else if asker.contains(std::path::is_separator) {
                        "the path is relative to the file that reads it"
                    } else {
                        ""
                    };
                    DataError::new(format!("{name} could not be read: {error}"), help)
                })
                .and_then(|file| gale_read::read(&name, file, reading)),
        };
        let data = data.and_then(|data| time.map_or(Ok(data.clone()), |time| time.apply(&data, reading)));
        known.insert(identity, (version, data.clone()));
        data
    }
}
