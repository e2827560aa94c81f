//! Listens to the console itself. Through the C library's signals, Ctrl-C crashes a program under Wine.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// What Windows itself gives a program that Ctrl-C has ended.
const CONTROL_C_EXIT: u32 = 0xC000_013A;

static IS_CAUGHT: AtomicBool = AtomicBool::new(false);
static FLAGS: Mutex<Vec<Arc<AtomicBool>>> = Mutex::new(Vec::new());

/// Catches Ctrl-C and Ctrl-Break.
pub(crate) fn on_interrupt() -> io::Result<Arc<AtomicBool>> {
    let flags = || FLAGS.lock().unwrap_or_else(PoisonError::into_inner);
    let (mut all, flag) = (flags(), Arc::<AtomicBool>::default());
    if all.is_empty() {
        let raise = move || {
            IS_CAUGHT.store(true, Ordering::SeqCst);
            flags().iter().for_each(|flag| flag.store(true, Ordering::SeqCst));
        };
        ctrlc::set_handler(raise).map_err(io::Error::other)?;
    }
    all.push(flag.clone());
    Ok(flag)
}

/// Ends the process as a caught Ctrl-C would have.
pub(crate) fn die_of_signal() {
    if IS_CAUGHT.load(Ordering::SeqCst) {
        std::process::exit(CONTROL_C_EXIT.cast_signed());
    }
}
