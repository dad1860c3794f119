//! The binary streams that keep a context: TLS and MQTT.

#![no_main]

use parse_fuzz::units;
use protocols::{mqtt, tls};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    drop(units::<tls::Record>(input));
    drop(units::<mqtt::Packet>(input));
});
