//! Catches signals.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};

/// The last signal that was caught, or 0.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// Catches Ctrl-C.
pub(crate) fn on_interrupt() -> io::Result<Arc<AtomicBool>> {
    catch(&[SIGINT])
}

/// Catches Ctrl-C and every other signal that politely ends a process.
pub(crate) fn on_any_ending() -> io::Result<Arc<AtomicBool>> {
    catch(&[SIGINT, SIGHUP, SIGQUIT, SIGTERM, SIGXFSZ])
}

/// The same, and the other signals that would leave a rig as it is, Ctrl-Z among them.
pub(crate) fn on_any_stop() -> io::Result<Arc<AtomicBool>> {
    let flag = on_any_ending()?;
    for signal in [SIGTSTP, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU] {
        signal_hook::flag::register(signal, Arc::clone(&flag))?;
    }
    Ok(flag)
}

fn catch(signals: &[i32]) -> io::Result<Arc<AtomicBool>> {
    let (flag, ignored) = (Arc::default(), ignored());
    for &signal in signals.iter().filter(|&&signal| ignored >> (signal - 1) & 1 == 0) {
        signal_hook::flag::register_usize(signal, Arc::clone(&CAUGHT), signal as usize)?;
        signal_hook::flag::register(signal, Arc::clone(&flag))?;
    }
    Ok(flag)
}

/// A bit for each signal that whoever started this process wants ignored, as `nohup` does a hang-up.
fn ignored() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // With no `/proc`, the sign of `nohup` is that no stream is a terminal.
    mask.unwrap_or_else(|| u64::from(!io::IsTerminal::is_terminal(&io::stderr())))
}

/// Ends the process as the caught signal would have. Only then does a shell stop its loop too.
pub(crate) fn die_of_signal() {
    if let signal @ 1.. = CAUGHT.load(Ordering::SeqCst) {
        _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
}
