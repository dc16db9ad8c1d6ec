//! Any bytes through the three parsers, the CPU decoder and the transcoders. `tests/run fuzz` runs it.

#![no_main]

#[path = "../tests/support/consistency.rs"]
mod consistency;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| consistency::check_file(bytes));
