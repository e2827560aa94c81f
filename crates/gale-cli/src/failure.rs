//! What can go wrong, how it is told, and the exit status that it gives.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::ColorChoice;
use gale::Diagnostic;

pub(crate) enum Failure {
    /// The program was refused, or its run stopped.
    Program(gale::Error),
    /// Anything else, with its exit status.
    Other { status: u8, message: String, help: Option<String> },
    /// Whoever was reading the output has stopped, which is no failure of ours.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn error(message: impl Into<String>) -> Failure {
        Failure::Other { status: 1, message: message.into(), help: None }
    }

    pub(crate) fn usage(message: impl Into<String>, help: impl Into<String>) -> Failure {
        Failure::Other { status: 2, message: message.into(), help: Some(help.into()) }
    }

    /// The library's complaint about an option's value.
    pub(crate) fn in_option(option: &str, error: &gale::Error) -> Failure {
        let first = &error.diagnostics()[0];
        Failure::usage(format!("in {option}, {}", first.message()), first.help().unwrap_or_default())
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
        Failure::Program(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::error(format!("the output could not be written: {error}")),
        }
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
    has_colour: bool,
}

impl Console {
    pub(crate) fn new(choice: ColorChoice) -> Console {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        let is_welcome = || io::stderr().is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb";
        Console { has_colour: choice == ColorChoice::Always || choice == ColorChoice::Auto && is_welcome() }
    }

    pub(crate) fn draw(self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            _ = io::stderr().write_all(diagnostic.draw(self.has_colour).as_bytes());
        }
    }

    pub(crate) fn report(self, failure: Failure) -> ExitCode {
        match failure {
            Failure::ClosedPipe => ExitCode::SUCCESS,
            Failure::Program(error) => {
                self.draw(error.diagnostics());
                ExitCode::FAILURE
            }
            Failure::Other { status, message, help } => {
                let heading = if self.has_colour { "\x1b[31mError:\x1b[0m" } else { "Error:" };
                let printable = |text: String| text.replace(char::is_control, "\u{fffd}");
                let help = help.map(|help| format!("Help: {}\n", printable(help))).unwrap_or_default();
                _ = write!(io::stderr(), "{heading} {}\n{help}", printable(message));
                ExitCode::from(status)
            }
        }
    }
}
