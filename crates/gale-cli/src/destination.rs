//! Where output goes. A file is written under a temporary name beside it, and takes its place only when it is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gale::Runner;
use tempfile::TempPath;

use crate::compression::Compressor;
use crate::failure::Failure;
use crate::interrupt;

pub(crate) struct Destination {
    out: BufWriter<File>,
    compressor: Option<Compressor>,
    name: String,
    replacement: Option<Replacement>,
}

/// Dropping it removes the temporary file.
struct Replacement {
    temporary: TempPath,
    target: PathBuf,
    is_interrupted: Arc<AtomicBool>,
}

impl Destination {
    /// Opens a path, or standard output for none or `-`.
    pub(crate) fn open(path: Option<&Path>) -> Result<Destination, Failure> {
        let path = path.filter(|path| *path != Path::new("-"));
        let name = path.map_or("the output".to_owned(), |path| path.display().to_string());
        let opened = path.map_or_else(|| Ok((standard_output()?, None)), open);
        let (file, replacement) = opened.map_err(|error| Failure::writing(&name, &error))?;
        Ok(Destination { out: BufWriter::with_capacity(1 << 16, file), compressor: None, name, replacement })
    }

    /// As [`open`](Self::open), for anything but a program. The name may ask for it to be compressed.
    pub(crate) fn open_for_values(path: Option<&Path>) -> Result<Destination, Failure> {
        refuse_program(path)?;
        let compressor = path.map(Compressor::for_file).transpose()?.flatten();
        Ok(Destination { compressor, ..Destination::open(path)? })
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.out.get_ref().is_terminal()
    }

    /// Makes a run stop in good order on Ctrl-C, if there is a temporary file to remove.
    pub(crate) fn guard(&self, runner: Runner) -> Runner {
        match &self.replacement {
            Some(replacement) => runner.cancel_flag(replacement.is_interrupted.clone()),
            None => runner,
        }
    }

    /// Writes something, and passes it on at once, so that whoever reads a pipe need not wait for more.
    pub(crate) fn write(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> Result<(), gale_formats::Error>,
    ) -> Result<(), Failure> {
        let written = match &mut self.compressor {
            Some(compressor) => write(compressor.input()).and_then(|()| Ok(compressor.pass_on(&mut self.out)?)),
            None => write(&mut self.out),
        };
        match self.out.flush().map_err(gale_formats::Error::Io).and(written) {
            Ok(()) => Ok(()),
            Err(gale_formats::Error::Io(error)) => Err(Failure::writing(&self.name, &error)),
            Err(other) => Err(other.into()),
        }
    }

    pub(crate) fn commit(mut self) -> Result<(), Failure> {
        if let Some(compressor) = self.compressor.take() {
            self.write(|out| Ok(out.write_all(&compressor.finish()?)?))?;
        }
        let Some(Replacement { temporary, target, is_interrupted }) = self.replacement else { return Ok(()) };
        let failed = |error: io::Error| Failure::writing(&self.name, &error);
        if target.exists() {
            // The old contents are given up only once the new ones are surely on the disk.
            self.out.get_ref().sync_data().map_err(failed)?;
        }
        if is_interrupted.load(Ordering::Relaxed) {
            return Err(Failure::Interrupted);
        }
        drop(self.out);
        temporary.persist(target).map_err(|error| failed(error.error))
    }
}

pub(crate) fn refuse_program(path: Option<&Path>) -> Result<(), Failure> {
    if path.and_then(|path| path.extension()).is_some_and(|extension| extension.eq_ignore_ascii_case("gale")) {
        return Err(Failure::usage(
            "values would be written over a program",
            "give `-o` a name that does not end in .gale",
        ));
    }
    Ok(())
}

fn open(path: &Path) -> io::Result<(File, Option<Replacement>)> {
    let existing = fs::metadata(path).ok();
    // `/dev/stdout` may lead to a file, but one that is already open and must not be swapped for another.
    let is_open_stream =
        ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|streams| path.starts_with(streams));
    if is_open_stream || existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok((File::options().write(true).append(is_open_stream).open(path)?, None));
    }
    if existing.is_some() {
        // Renaming would replace even a file that the user may not write.
        File::options().write(true).open(path)?;
    }
    let is_interrupted = interrupt::on_any_ending()?;
    let target = behind_links(path)?;
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |path: &Path| create(path, existing.is_some());
    let made = tempfile::Builder::new().prefix(".gale-").suffix(".part").make_in(folder, create);
    let (file, temporary) = made.map_err(|error| match error.kind() {
        io::ErrorKind::PermissionDenied => io::Error::other(format!(
            "the folder {} does not allow new files, and a file is replaced by way of one; redirect with `>` instead",
            folder.display()
        )),
        _ => error,
    })?.into_parts();
    if let Some(existing) = existing {
        inherit(&file, &existing)?;
    }
    Ok((file, Some(Replacement { temporary, target, is_interrupted })))
}

/// A file that will replace another is private until it has that one's permissions. Any other follows the user's mask.
fn create(path: &Path, is_private: bool) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if is_private { 0o600 } else { 0o666 });
    options.write(true).create_new(true).open(path)
}

/// Gives a file the owner, the group and the permissions of another, as far as that is allowed.
fn inherit(file: &File, old: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
        if fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid()))).is_err() {
            // Another group gets only what everyone had.
            return file.set_permissions(fs::Permissions::from_mode(old.mode() & 0o707 | (old.mode() & 0o7) << 3));
        }
    }
    file.set_permissions(old.permissions())
}

/// The file that a symbolic link leads to, whether or not it exists yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        match fs::read_link(&path) {
            Ok(next) => path = path.parent().unwrap_or(Path::new("")).join(next),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// Standard output without its line buffer, which would search every block for a line break.
fn standard_output() -> io::Result<File> {
    #[cfg(unix)]
    let own = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let own = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    own.map(File::from)
}
