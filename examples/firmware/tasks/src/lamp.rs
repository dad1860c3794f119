//! Orders to a lamp, with a CRC-8, in SLIP frames.

use parse_runtime::{Parser, Slip, Unit, checksum};

use crate::{Reply, Task};

/// The longest frame, without its escapes.
const LONGEST: usize = 6;

#[derive(Unit)]
#[synchronize]
#[frame(0xC0)]
#[filter(Slip::new())]
struct Packet {
    order: Order,
    #[checksum(checksum::CRC_8_SMBUS)]
    crc: u8,
}

#[derive(Unit)]
#[switch(tag = u8)]
enum Order {
    #[case(0)]
    Off,
    #[case(1)]
    Colour([u8; 3]),
    #[case(2)]
    Blink { on_millis: u16, off_millis: u16 },
}

fn answer(order: &Order, reply: &mut impl Reply) {
    reply.send_line(match *order {
        Order::Off => 0,
        Order::Colour([red, green, blue]) => u32::from_be_bytes([0, red, green, blue]),
        Order::Blink { on_millis, off_millis } => u32::from(on_millis) + u32::from(off_millis),
    });
}

/// Answers each good frame with one line.
pub struct Derived(Parser<Packet, LONGEST>);

impl Task for Derived {
    fn new() -> Self {
        Self(Parser::new())
    }

    fn receive(&mut self, byte: u8, reply: &mut impl Reply) {
        let mut chunk = &[byte][..];
        while let Ok(Some(packet)) = self.0.feed_in_place(&mut chunk) {
            answer(&packet.order, reply);
        }
    }
}

/// The same by hand.
pub struct ByHand {
    held: [u8; LONGEST],
    len: u8,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Plain,
    Escaped,
    Bad,
}

fn decode(frame: &[u8]) -> Option<Order> {
    let (crc, covered) = frame.split_last()?;
    let shift = |crc: u8, _| if crc < 0x80 { crc << 1 } else { crc << 1 ^ 7 };
    (covered.iter().fold(0, |crc, byte| (0..8).fold(crc ^ byte, shift)) == *crc).then_some(())?;
    match *covered {
        [0] => Some(Order::Off),
        [1, red, green, blue] => Some(Order::Colour([red, green, blue])),
        [2, a, b, c, d] => {
            Some(Order::Blink { on_millis: u16::from_be_bytes([a, b]), off_millis: u16::from_be_bytes([c, d]) })
        }
        _ => None,
    }
}

impl Task for ByHand {
    fn new() -> Self {
        Self { held: [0; LONGEST], len: 0, stage: Stage::Plain }
    }

    fn receive(&mut self, byte: u8, reply: &mut impl Reply) {
        let plain = match (core::mem::replace(&mut self.stage, Stage::Bad), byte) {
            (stage, 0xC0) => {
                let frame = self.held.get(..self.len.into()).filter(|_| stage == Stage::Plain);
                if let Some(order) = frame.and_then(decode) {
                    answer(&order, reply);
                }
                (self.len, self.stage) = (0, Stage::Plain);
                return;
            }
            (Stage::Plain, 0xDB) => return self.stage = Stage::Escaped,
            (Stage::Plain, _) => byte,
            (Stage::Escaped, 0xDC) => 0xC0,
            (Stage::Escaped, 0xDD) => 0xDB,
            (Stage::Escaped | Stage::Bad, _) => return,
        };
        if let Some(place) = self.held.get_mut(usize::from(self.len)) {
            *place = plain;
            (self.len, self.stage) = (self.len + 1, Stage::Plain);
        }
    }
}
