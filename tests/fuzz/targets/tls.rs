//! TLS records, and the handshake in them.

#![no_main]

use parse_fuzz::units;
use protocols::tls;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    drop(units::<tls::Record>(input));
});
