#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gale_conformance::targets::readers(bytes));
