#![no_main]

use gale_conformance::targets::{count, engines};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| count(engines(bytes)));
