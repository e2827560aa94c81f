//! Links the command at a fixed address on x86-64 Linux, where relocating it was a third of the time that it takes to start.
//!
//! The stack, the heap, libraries and native code still get random addresses. `GALE_PIE=1` gives the command one too.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-env-changed=GALE_PIE");
    let is_static = var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|features| features.contains("crt-static"));
    if var("TARGET").is_ok_and(|target| target == "x86_64-unknown-linux-gnu") && !is_static && var("GALE_PIE").is_err()
    {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
