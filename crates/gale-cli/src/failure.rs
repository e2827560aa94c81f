//! What can go wrong, how it is told, and the exit status that it gives.

use std::io::{self, IsTerminal, Write};

use clap::ColorChoice;
use gale::{Diagnostic, Runner};
use gale_front::Remark;
use gale_graph::escape::printable;

const RED: &str = "\x1b[31m";
const YELLOW: &str = "\x1b[33m";

/// Errors of Windows that have no kind in Rust.
const SHARING_VIOLATION: i32 = 32;
const PIPE_NOT_CONNECTED: i32 = 233;

pub(crate) enum Failure {
    /// The program was refused, or its run stopped.
    Program(gale::Error),
    /// Anything else, with its exit status.
    Other {
        status: u8,
        message: String,
        help: Option<String>,
    },
    /// Whoever was reading the output has stopped, which is no failure of ours.
    ClosedPipe,
    Interrupted,
    /// An error that has been told already.
    Reported,
}

/// The error of a write that a signal has cut short.
#[derive(Debug)]
pub(crate) struct Signalled;

impl std::fmt::Display for Signalled {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a signal came while it was taking nothing")
    }
}

impl std::error::Error for Signalled {}

impl Failure {
    pub(crate) fn error(message: impl Into<String>) -> Failure {
        Failure::Other { status: 1, message: message.into(), help: None }
    }

    pub(crate) fn usage(message: impl Into<String>, help: impl Into<String>) -> Failure {
        Failure::Other { status: 2, message: message.into(), help: Some(help.into()) }
    }

    pub(crate) fn writing(name: &str, error: &io::Error) -> Failure {
        match error.kind() {
            _ if error.get_ref().is_some_and(|cause| cause.is::<Signalled>()) => Failure::Interrupted,
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ if cfg!(windows) && error.raw_os_error() == Some(PIPE_NOT_CONNECTED) => Failure::ClosedPipe,
            _ if cfg!(windows) && error.raw_os_error() == Some(SHARING_VIOLATION) => {
                Failure::error(format!("{name} is open in another program"))
                    .help("close it there, or give another name")
            }
            _ => Failure::error(format!("{name} could not be written: {error}")),
        }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Failure {
        match self {
            Failure::Other { status, message, .. } => Failure::Other { status, message, help: Some(help.into()) },
            other => other,
        }
    }
}

impl From<gale::Error> for Failure {
    fn from(error: gale::Error) -> Failure {
        if error.kind() == gale::ErrorKind::Cancelled { Failure::Interrupted } else { Failure::Program(error) }
    }
}

impl From<gale::DataError> for Failure {
    fn from(error: gale::DataError) -> Failure {
        error.help().into_iter().fold(Failure::error(error.message()), Failure::help)
    }
}

impl From<Remark> for Failure {
    fn from(Remark { message, help }: Remark) -> Failure {
        Failure::Other { status: 2, message, help: Some(help).filter(|help| !help.is_empty()) }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::writing("the output", &error)
    }
}

impl From<gale_formats::Error> for Failure {
    fn from(error: gale_formats::Error) -> Failure {
        match error {
            gale_formats::Error::Io(error) => error.into(),
            gale_formats::Error::Unsuited { message, help } => Failure::error(message).help(help),
        }
    }
}

/// Standard error. If that cannot be written there is nobody left to tell, so its failures are ignored.
#[derive(Clone, Copy)]
pub(crate) struct Console {
    choice: ColorChoice,
    knows_codes: bool,
}

impl Console {
    pub(crate) fn new(choice: ColorChoice) -> Console {
        // A console on Windows shows colours only when it is asked to, and an old one cannot.
        let is_refused = anstyle_query::windows::enable_ansi_colors() == Some(false);
        Console { choice, knows_codes: !is_refused || anstyle_query::term_supports_ansi_color() }
    }

    fn colours(self, stream: impl IsTerminal) -> bool {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        let is_welcome = || stream.is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb";
        self.choice == ColorChoice::Always || self.choice == ColorChoice::Auto && self.knows_codes && is_welcome()
    }

    pub(crate) fn colours_output(self) -> bool {
        self.colours(io::stdout())
    }

    pub(crate) fn draw(self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            _ = io::stderr().write_all(diagnostic.draw(self.colours(io::stderr())).as_bytes());
        }
    }

    /// Shows the warnings of a run as they come.
    pub(crate) fn listen(self, runner: Runner) -> Runner {
        runner.on_warning(move |warning| self.draw(std::slice::from_ref(warning)))
    }

    pub(crate) fn warn(self, message: &str, help: &str) {
        self.say("Warning:", YELLOW, message, Some(help).filter(|help| !help.is_empty()));
    }

    pub(crate) fn remark(self, warning: Option<Remark>) {
        warning.iter().for_each(|Remark { message, help }| self.warn(message, help));
    }

    pub(crate) fn note(self, message: &str) {
        _ = writeln!(io::stderr(), "{}", printable(message));
    }

    /// A message that has no place in a program.
    fn say(self, heading: &str, colour: &str, message: &str, help: Option<&str>) {
        let (on, off) = if self.colours(io::stderr()) { (colour, "\x1b[0m") } else { ("", "") };
        let help = help.map(|help| format!("Help: {}\n", printable(help))).unwrap_or_default();
        _ = write!(io::stderr(), "{on}{heading}{off} {}\n{help}", printable(message));
    }

    /// Tells of a failure, and gives its exit status.
    pub(crate) fn report(self, failure: Failure) -> u8 {
        match failure {
            Failure::ClosedPipe => 0,
            Failure::Reported => 1,
            Failure::Interrupted => {
                _ = writeln!(io::stderr(), "Interrupted.");
                130
            }
            Failure::Program(error) => {
                self.draw(error.diagnostics());
                1
            }
            Failure::Other { status, message, help } => {
                self.say("Error:", RED, &message, help.as_deref());
                status
            }
        }
    }
}
