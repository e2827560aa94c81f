//! What WebAssembly's host calls. Text passes a byte at a time, so that no pointer is needed.

#![allow(unsafe_code, reason = "an export needs a fixed name")]

use std::sync::Mutex;

/// The table, and then the report or the message of a panic.
static TEXT: Mutex<Vec<u8>> = Mutex::new(Vec::new());

#[unsafe(no_mangle)]
extern "C" fn probe_push(byte: u8) {
    TEXT.lock().unwrap().push(byte);
}

#[unsafe(no_mangle)]
extern "C" fn probe_run(random_programs: u32) {
    std::panic::set_hook(Box::new(|panic| *TEXT.lock().unwrap() = panic.to_string().into_bytes()));
    let table = String::from_utf8(std::mem::take(&mut TEXT.lock().unwrap())).unwrap();
    let report = crate::of_table(&table) + &crate::of_random_programs(random_programs.into());
    *TEXT.lock().unwrap() = report.into_bytes();
}

/// -1 comes after the last.
#[unsafe(no_mangle)]
extern "C" fn probe_byte(position: usize) -> i32 {
    TEXT.lock().unwrap().get(position).map_or(-1, |&byte| byte.into())
}
