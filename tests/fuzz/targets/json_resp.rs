//! The recursive text formats: JSON, and Redis replies and commands.

#![no_main]

use parse_fuzz::units;
use protocols::{json, resp};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    assert!(units::<json::Document>(input).iter().all(|document| document.value.count() <= input.len()));
    drop(units::<resp::Value>(input));
    drop(units::<resp::Command>(input));
});
