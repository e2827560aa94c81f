//! Turns Ctrl-C into a flag that cancels the run, for the times when there is something to tidy up or go back to.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::SIGINT;

/// Catches Ctrl-C.
pub(crate) fn on_interrupt() -> io::Result<Arc<AtomicBool>> {
    let flag = Arc::default();
    signal_hook::flag::register(SIGINT, Arc::clone(&flag))?;
    Ok(flag)
}

/// Catches Ctrl-C and every other signal that politely ends a process.
pub(crate) fn on_any_ending() -> io::Result<Arc<AtomicBool>> {
    let flag = on_interrupt()?;
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM, SIGXFSZ};
        // Under `nohup` a hang-up must stay ignored, and there none of the standard streams is a terminal.
        let hang_up = io::IsTerminal::is_terminal(&io::stderr()).then_some(SIGHUP);
        for signal in [SIGTERM, SIGQUIT, SIGXFSZ].into_iter().chain(hang_up) {
            signal_hook::flag::register(signal, Arc::clone(&flag))?;
        }
    }
    Ok(flag)
}
