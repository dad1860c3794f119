//! Readings of a fixed size with a sum, among noise. They are the second protocol of an image that also has a meter.

use parse_runtime::{Parser, Unit, checksum};

use crate::{Reply, Task};

#[derive(Unit)]
#[synchronize]
#[prefix(0x54)]
struct Reading {
    probe: u8,
    centikelvins: u16,
    #[checksum(checksum::XOR)]
    sum: u8,
}

/// Answers each good reading with one line.
pub struct Derived(Parser<Reading, 5>);

impl Task for Derived {
    fn new() -> Self {
        Self(Parser::new())
    }

    fn receive(&mut self, byte: u8, reply: &mut impl Reply) {
        let mut chunk = &[byte][..];
        while let Ok(Some(reading)) = self.0.feed_in_place(&mut chunk) {
            reply.send_line(u32::from(reading.probe) << 16 | u32::from(reading.centikelvins));
        }
    }
}
