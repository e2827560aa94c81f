//! Tells the terminal that a person is looking at from a serial port, which the system also calls one.

use std::fs::File;
use std::io::{self, IsTerminal};

/// Whether it is a terminal, and none of this process's own.
#[cfg(unix)]
pub(crate) fn is_port(file: &File) -> bool {
    use rustix::fs::fstat;
    let own = [fstat(io::stdout()), fstat(io::stderr())];
    let is_shown = fstat(file).is_ok_and(|this| own.iter().flatten().any(|own| own.st_rdev == this.st_rdev));
    file.is_terminal() && !is_shown && rustix::termios::tcgetsid(file).is_err()
}

#[cfg(windows)]
pub(crate) fn is_port(_: &File) -> bool {
    false
}

/// Makes a port pass every byte as it is, and says whether the file is a person's terminal.
pub(super) fn prepare(file: &File, is_binary: bool) -> io::Result<bool> {
    #[cfg(unix)]
    if is_binary && is_port(file) {
        use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
        let mut settings = tcgetattr(file)?;
        settings.make_raw();
        tcsetattr(file, OptionalActions::Now, &settings)?;
    }
    Ok(file.is_terminal() && !(is_binary && is_port(file)))
}
