//! Redis replies and commands.

#![no_main]

use parse_fuzz::units;
use protocols::resp;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    drop(units::<resp::Value>(input));
    drop(units::<resp::Command>(input));
});
