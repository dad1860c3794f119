//! One side of a WebSocket connection, and frames that are written again.

#![no_main]

use parse_fuzz::units;
use parse_runtime::{Encode, Unit};
use protocols::websocket::{Frame, Received};

const GRANTED: &[u8] = b"HTTP/1.1 101\nUpgrade: websocket\nSec-WebSocket-Extensions: permessage-deflate\n\n";

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    drop(units::<Received>(input));
    drop(units::<Received>(&[GRANTED, input].concat()));
    for frame in units::<Frame>(input) {
        let again = Frame::parse(&frame.encode_to_vec().unwrap()).unwrap();
        assert_eq!((again.opcode, again.key, again.payload), (frame.opcode, frame.key, frame.payload));
    }
});
