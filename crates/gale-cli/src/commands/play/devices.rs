//! Opens what a run is played to and listens to: serial ports, other devices, pipes and the standard streams.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use serialport::{ClearBuffer, SerialPort};

use crate::destination::{self, Device, PATIENCE};
use crate::failure::{Console, Failure};

pub(super) const USUAL_BAUD: u32 = 115_200;

/// What a name stands for.
pub(super) enum Found {
    Standard,
    Port(Port),
    /// Opening a pipe waits for its other end, so that is left for later.
    Other,
}

pub(super) fn find(path: &Path, baud: u32) -> Result<Found, Failure> {
    let name = path.to_string_lossy();
    if name == "-" {
        return Ok(Found::Standard);
    }
    let Some(held) = as_port(path)? else { return Ok(Found::Other) };
    // Some boards on Windows send nothing until they are told that someone listens.
    let opened = serialport::new(name.as_ref(), baud).dtr_on_open(true).timeout(10 * PATIENCE).open();
    drop(held);
    opened.map(|port| Found::Port(Port(port))).map_err(|error| unopened(path, &error.into()))
}

/// If it is a serial port, a file that keeps it open. Closing it in between would restart a board once more.
#[cfg(unix)]
fn as_port(path: &Path) -> Result<Option<Option<File>>, Failure> {
    use rustix::fs::{Mode, OFlags};
    use std::os::unix::fs::FileTypeExt;
    let kind = std::fs::metadata(path).map_err(|error| unopened(path, &error))?.file_type();
    if kind.is_char_device() {
        let flags = OFlags::WRONLY | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let file = rustix::fs::open(path, flags, Mode::empty()).map_err(|error| unopened(path, &error.into()))?;
        return Ok(Some(File::from(file)).filter(destination::is_port).map(Some));
    }
    if kind.is_fifo() { Ok(None) } else { Err(no_device(path)) }
}

#[cfg(windows)]
fn as_port(path: &Path) -> Result<Option<Option<File>>, Failure> {
    let name = path.to_string_lossy().to_uppercase();
    match name.trim_start_matches(r"\\.\").strip_prefix("COM").map(str::parse::<u32>) {
        Some(Ok(_)) => Ok(Some(None)),
        _ if destination::is_device(path) => Ok(None),
        _ => Err(std::fs::metadata(path).map_or_else(|error| unopened(path, &error), |_| no_device(path))),
    }
}

fn no_device(path: &Path) -> Failure {
    Failure::error(format!("{} is not a port, a device or a pipe", path.display()))
        .help(format!("{}; `gale run -o` writes a file, and `--replay` reads a log", ports()))
}

pub(super) fn unopened(path: &Path, error: &io::Error) -> Failure {
    let help = match error.kind() {
        io::ErrorKind::PermissionDenied if cfg!(target_os = "linux") => {
            "a serial port is mostly open to the group `dialout`; join it, and log in again".to_owned()
        }
        _ if path.exists() => "another program, such as a serial monitor, may have it open".to_owned(),
        _ => ports(),
    };
    Failure::error(format!("{} could not be opened: {error}", path.display())).help(help)
}

fn ports() -> String {
    // The library panics on a Linux that lacks this folder.
    let can_ask = !cfg!(target_os = "linux") || std::fs::read_dir("/sys/class/tty").is_ok();
    let all = can_ask.then(serialport::available_ports).into_iter().flatten().flatten();
    let mut names: Vec<String> = all.map(|port| port.port_name).collect();
    names.sort();
    if names.is_empty() {
        "no serial ports are connected".to_owned()
    } else {
        format!("the serial ports are {}", names.join(", "))
    }
}

/// The device that a run is played to, and whether it is a person's terminal.
pub(super) fn output(found: Found, path: &Path, console: Console) -> Result<(Box<dyn Device>, bool), Failure> {
    Ok(match found {
        Found::Standard => (Box::new(Standard(io::stdout())), io::stdout().is_terminal()),
        Found::Port(port) => (Box::new(port), false),
        Found::Other => {
            let ((_opening, opened), note) =
                (mpsc::channel::<()>(), format!("Waiting for a reader of {}.", path.display()));
            std::thread::Builder::new().spawn(move || {
                if opened.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout) {
                    console.note(&note);
                }
            })?;
            let file = File::options().write(true).open(path).map_err(|error| unopened(path, &error))?;
            let is_terminal = file.is_terminal();
            (Box::new(Named(file)), is_terminal)
        }
    })
}

pub(super) struct Port(Box<dyn SerialPort>);

impl Port {
    pub(super) fn again(&self, path: &Path) -> Result<Port, Failure> {
        self.0.try_clone().map(Port).map_err(|error| unopened(path, &error.into()))
    }

    /// Waits until all that was written has left. Some systems would drop it on closing the port.
    pub(super) fn drain(&self) -> io::Result<()> {
        let (mut left, mut moved) = (self.backlog()?, Instant::now());
        while left > 0 {
            std::thread::sleep(Duration::from_millis(5));
            match self.backlog()? {
                now if now < left => (left, moved) = (now, Instant::now()),
                _ if moved.elapsed() < PATIENCE => {}
                _ => return Err(io::ErrorKind::TimedOut.into()),
            }
        }
        Ok(())
    }

    /// Drops what a stalled device has not taken, for which Linux would wait half a minute on closing the port.
    pub(super) fn abandon(&self) {
        if cfg!(unix) {
            _ = self.0.clear(ClearBuffer::Output);
        }
    }
}

impl Read for Port {
    /// Waits for as long as it takes. A port has no end.
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        loop {
            // On Windows a read that waits would hold up the writes to the same port.
            let ready = if cfg!(windows) { (self.0.bytes_to_read()? as usize).min(bytes.len()) } else { bytes.len() };
            if ready == 0 {
                std::thread::sleep(Duration::from_micros(250));
                continue;
            }
            match self.0.read(&mut bytes[..ready]) {
                Err(error) if error.kind() == io::ErrorKind::TimedOut => {}
                Ok(0) => return Err(io::ErrorKind::BrokenPipe.into()),
                outcome => return outcome,
            }
        }
    }
}

impl Write for Port {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Device for Port {
    fn backlog(&self) -> io::Result<u64> {
        Ok(self.0.bytes_to_write()?.into())
    }
}

/// A pipe or a device that was asked for by name.
struct Named(File);

impl Write for Named {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Device for Named {
    #[cfg(unix)]
    fn backlog(&self) -> io::Result<u64> {
        use std::os::unix::fs::FileTypeExt;
        check_presence(&self.0)?;
        Ok(if self.0.metadata()?.file_type().is_fifo() { rustix::io::ioctl_fionread(&self.0).unwrap_or(0) } else { 0 })
    }
}

/// Its reader may take a while to start, so it has stalled only once its pipe is full.
struct Standard(io::Stdout);

impl Write for Standard {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Rust's own standard output would be locked by a write that is stuck. A console on Windows needs it.
        match cfg!(windows) && self.0.is_terminal() {
            true => self.0.write_all(bytes).and_then(|()| self.0.flush()).map(|()| bytes.len()),
            false => destination::standard_output()?.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Device for Standard {
    #[cfg(unix)]
    fn backlog(&self) -> io::Result<u64> {
        check_presence(&self.0).map(|()| 0)
    }
}

/// Fails if the other end has gone, which a run that has nothing to send would not notice.
#[cfg(unix)]
fn check_presence(file: &impl std::os::fd::AsFd) -> io::Result<()> {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let mut asked = [PollFd::new(file, PollFlags::OUT)];
    _ = poll(&mut asked, Some(&Timespec::default()));
    let is_gone = asked[0].revents().intersects(PollFlags::ERR | PollFlags::HUP);
    if is_gone { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(()) }
}
