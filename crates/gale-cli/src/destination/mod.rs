//! Where output goes: a file, a device or standard output, perhaps by way of a compressor.

mod outlet;
mod replacement;
mod terminal;

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use gale::Runner;

use crate::compression::Compressor;
use crate::failure::Failure;
pub(crate) use outlet::{Device, Outlet, PATIENCE};
use replacement::Replacement;
#[cfg(windows)]
pub(crate) use replacement::is_device;
#[cfg(unix)]
pub(crate) use terminal::is_port;

pub(crate) struct Destination {
    out: BufWriter<File>,
    /// What is written to in its place. A console on Windows takes UTF-16, into which only Rust's own standard output turns text.
    detour: Option<BufWriter<Box<dyn Write>>>,
    compressor: Option<Compressor>,
    name: String,
    replacement: Option<Replacement>,
}

impl Destination {
    /// Opens a path, or standard output for none or `-`.
    pub(crate) fn open(path: Option<&Path>) -> Result<Destination, Failure> {
        let path = path.filter(|path| *path != Path::new("-"));
        let name = path.map_or("the output".to_owned(), |path| path.display().to_string());
        let opened = path.map_or_else(|| Ok((standard_output()?, None)), replacement::open);
        let (file, replacement) = opened.map_err(|error| Failure::writing(&name, &error))?;
        let is_console = cfg!(windows) && path.is_none() && file.is_terminal();
        Ok(Destination {
            out: BufWriter::with_capacity(1 << 16, file),
            detour: is_console.then(|| BufWriter::new(Box::new(io::stdout()) as Box<dyn Write>)),
            compressor: None,
            name,
            replacement,
        })
    }

    /// As [`open`](Self::open), for anything but a program. The name may ask for it to be compressed.
    pub(crate) fn open_for_values(path: Option<&Path>) -> Result<Destination, Failure> {
        refuse_program(path)?;
        let compressor = path.map(Compressor::for_file).transpose()?.flatten();
        Ok(Destination { compressor, ..Destination::open(path)? })
    }

    /// Says whether it is a terminal. A serial port that is to get a binary format is none, and is made to change no byte.
    pub(crate) fn prepare(&self, is_binary: bool) -> Result<bool, Failure> {
        terminal::prepare(self.out.get_ref(), is_binary).map_err(|error| Failure::writing(&self.name, &error))
    }

    /// Lets a signal that is being caught end a write that nobody reads.
    pub(crate) fn yield_to(&mut self, is_interrupted: Arc<AtomicBool>) -> io::Result<()> {
        if self.replacement.is_none() && self.detour.is_none() {
            let outlet = Outlet::new(Box::new(self.out.get_ref().try_clone()?), is_interrupted, None)?;
            self.detour = Some(BufWriter::with_capacity(1 << 16, Box::new(outlet)));
        }
        Ok(())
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
        let out: &mut dyn Write = self.detour.as_mut().map_or(&mut self.out, |detour| detour);
        let written = match &mut self.compressor {
            Some(compressor) => write(compressor.input()).and_then(|()| Ok(compressor.pass_on(out)?)),
            None => write(out),
        };
        match out.flush().map_err(gale_formats::Error::Io).and(written) {
            Ok(()) => Ok(()),
            Err(gale_formats::Error::Io(error)) => Err(Failure::writing(&self.name, &error)),
            Err(other) => Err(other.into()),
        }
    }

    pub(crate) fn commit(mut self) -> Result<(), Failure> {
        if let Some(compressor) = self.compressor.take() {
            self.write(|out| Ok(out.write_all(&compressor.finish()?)?))?;
        }
        self.replacement.map_or(Ok(()), |replacement| replacement.commit(self.out.into_parts().0, &self.name))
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

/// Standard output without its line buffer, which would search every block for a line break.
pub(crate) fn standard_output() -> io::Result<File> {
    #[cfg(unix)]
    let own = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let own = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    own.map(File::from)
}
