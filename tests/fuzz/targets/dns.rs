//! DNS messages as datagrams and on a stream, and their text.

#![no_main]

use parse_fuzz::{assert_printable, units};
use protocols::dns::{Framed, Message};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let framed = units::<Framed>(input).into_iter().map(|framed| framed.message);
    for message in units::<Message>(input).into_iter().chain(framed) {
        for record in [message.answers, message.authorities, message.additionals].iter().flatten() {
            assert!(record.name.labels().map(|label| 1 + label.len()).sum::<usize>() < 255);
            let data = record.data.as_ref().map_or_else(ToString::to_string, ToString::to_string);
            assert_printable(&format!("{} {} {data}", record.name, record.kind));
        }
    }
});
