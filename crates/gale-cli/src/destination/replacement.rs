//! Writes a file under a temporary name beside it, which takes its place only when it is whole.

use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf, Prefix};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tempfile::TempPath;

use crate::failure::Failure;
use crate::interrupt;

/// Dropping it removes the temporary file.
pub(super) struct Replacement {
    temporary: TempPath,
    target: PathBuf,
    pub is_interrupted: Arc<AtomicBool>,
}

impl Replacement {
    pub(super) fn commit(self, file: File, name: &str) -> Result<(), Failure> {
        let Replacement { mut temporary, target, is_interrupted } = self;
        if target.exists() {
            // The old contents are given up only once the new ones are surely on the disk.
            file.sync_data().map_err(|error| Failure::writing(name, &error))?;
        }
        drop(file);
        // On Windows a file that is open cannot be replaced, and a virus scanner opens each for a moment.
        let mut tries_left = if cfg!(windows) { 20 } else { 0 };
        let error = loop {
            if is_interrupted.load(Ordering::Relaxed) {
                return Err(Failure::Interrupted);
            }
            match fs::rename(&temporary, &target) {
                Ok(()) => {
                    temporary.disable_cleanup(true);
                    return Ok(());
                }
                Err(error) if tries_left == 0 => break error,
                Err(_) => std::thread::sleep(Duration::from_millis(50)),
            }
            tries_left -= 1;
        };
        let failure = Failure::error(format!("{name} could not be replaced: {error}"));
        Err(match kept_beside(temporary, &target) {
            Some(kept) => {
                failure.help(format!("it may be open in another program; the new file is {}", kept.display()))
            }
            None => failure,
        })
    }
}

/// Saves a finished file that cannot have its name, as it may have taken hours.
fn kept_beside(mut temporary: TempPath, target: &Path) -> Option<PathBuf> {
    let name = target.file_name()?.to_string_lossy();
    for number in 1..100 {
        let other = target.with_file_name(format!("new{number}-{name}"));
        match temporary.persist_noclobber(&other) {
            Ok(()) => return Some(other),
            Err(refused) => temporary = refused.path,
        }
    }
    temporary.keep().ok()
}

/// Whether it is one of Windows' devices or pipes, such as `NUL` or `COM3`.
pub(crate) fn is_device(path: &Path) -> bool {
    let whole = std::path::absolute(path).unwrap_or_default();
    matches!(whole.components().next(), Some(Component::Prefix(own)) if matches!(own.kind(), Prefix::DeviceNS(_)))
}

/// Fails now if the file cannot be replaced later. Renaming would replace even one that the user may not write.
fn check_access(path: &Path) -> io::Result<()> {
    let mut options = File::options();
    #[cfg(windows)]
    {
        const WRITE_AND_DELETE: u32 = 0x4001_0000;
        std::os::windows::fs::OpenOptionsExt::access_mode(&mut options, WRITE_AND_DELETE);
    }
    options.write(true).open(path).map(drop)
}

/// A device or a pipe is written directly, and needs no replacement.
pub(super) fn open(path: &Path) -> io::Result<(File, Option<Replacement>)> {
    let existing = fs::metadata(path).ok();
    // `/dev/stdout` may lead to a file, but one that is already open and must not be swapped for another.
    let is_open_stream =
        ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|streams| path.starts_with(streams));
    if is_open_stream || is_device(path) || existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok((File::options().write(true).append(is_open_stream).open(path)?, None));
    }
    if existing.is_some() {
        check_access(path)?;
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
#[cfg_attr(not(unix), expect(unused_variables, reason = "a file there has the permissions of its folder"))]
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
