//! Satellite messages from a noisy line.

use parse_runtime::Parser;
use protocols::gnss::{Message, carry, nmea};

use crate::{Reply, Task};

/// Enough for a standard sentence and for NAV-PVT.
const LONGEST: usize = 100;

/// Answers each good message with one line.
pub struct Receiver(Parser<Message<LONGEST>, { carry(LONGEST) }>);

impl Task for Receiver {
    fn new() -> Self {
        Self(Parser::new())
    }

    fn receive(&mut self, byte: u8, reply: &mut impl Reply) {
        let mut chunk = &[byte][..];
        while let Ok(Some(message)) = self.0.feed_in_place(&mut chunk) {
            match message {
                Message::Nmea(nmea::Sentence {
                    data: Ok(nmea::Data::Gga(nmea::Gga { position: Some(position), .. })),
                    ..
                }) => {
                    reply.send(b"fix ");
                    reply.send_hex(position.latitude.cast_unsigned());
                    reply.send(b" ");
                    reply.send_hex(position.longitude.cast_unsigned());
                }
                Message::Nmea(sentence) => reply.send(sentence.text.as_bytes()),
                Message::Ubx(frame) => {
                    reply.send(b"ubx ");
                    reply.send_hex(u32::from_be_bytes([0, 0, frame.class, frame.id]));
                }
            }
            reply.send(b"\n");
        }
    }
}
