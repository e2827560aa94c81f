//! Turns Ctrl-C into a flag that cancels the run, for the times when there is something to tidy up or go back to.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub(crate) use unix::{die_of_signal, on_any_ending, on_any_stop, on_interrupt};
#[cfg(windows)]
pub(crate) use windows::{die_of_signal, on_interrupt, on_interrupt as on_any_ending, on_interrupt as on_any_stop};
