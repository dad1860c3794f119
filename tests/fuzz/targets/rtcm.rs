//! RTCM 3 frames among other messages, and the messages by themselves, where no checksum guards them.

#![no_main]

use parse_fuzz::units;
use protocols::rtcm::{Message, Mixed};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    drop(units::<Mixed<128>>(input));
    for message in units::<Message>(input) {
        if let Message::Msm7(message) = message {
            assert_eq!(message.satellites().count(), message.rough_ranges.len());
            assert_eq!(message.cells().count(), message.fine_ranges.len());
        }
    }
});
