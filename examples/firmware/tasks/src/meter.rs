//! Reports of a power meter: a start byte, a length, a tagged body and a CRC-16, among noise.

use parse_runtime::{Parser, Unit, checksum};

use crate::{Reply, Task};

/// The longest frame.
const LONGEST: usize = 20;

#[derive(Unit)]
#[synchronize]
#[prefix(0xA5)]
#[byte_order(little)]
struct Frame {
    #[matches(1..=16)]
    len: u8,
    #[size(self.len, padded)]
    report: Report,
    #[checksum(checksum::CRC_16_MODBUS, from = len)]
    crc: u16,
}

#[derive(Unit)]
#[switch(tag = u8)]
enum Report {
    #[case(1)]
    Power { decivolts: u16, milliamps: u16 },
    #[case(2)]
    Energy { watt_hours: u32 },
    #[case(_)]
    Other,
}

fn answer(report: &Report, reply: &mut impl Reply) {
    reply.send_line(match *report {
        Report::Power { decivolts, milliamps } => u32::from(decivolts) * u32::from(milliamps),
        Report::Energy { watt_hours } => watt_hours,
        Report::Other => 0,
    });
}

/// Answers each good frame with one line.
pub struct Derived(Parser<Frame, LONGEST>);

impl Task for Derived {
    fn new() -> Self {
        Self(Parser::new())
    }

    fn receive(&mut self, byte: u8, reply: &mut impl Reply) {
        let mut chunk = &[byte][..];
        while let Ok(Some(frame)) = self.0.feed_in_place(&mut chunk) {
            answer(&frame.report, reply);
        }
    }
}

/// The same by hand. It too finds a good frame that starts inside a bad one.
pub struct ByHand {
    held: [u8; LONGEST],
    len: usize,
}

enum Found {
    TooLittle,
    Noise,
    Frame(Report, usize),
}

fn find(held: &[u8]) -> Found {
    let size = match *held {
        [] | [0xA5] => return Found::TooLittle,
        [0xA5, len @ 1..=16, ..] => usize::from(len) + 4,
        _ => return Found::Noise,
    };
    let Some([_, covered @ .., low, high]) = held.get(..size) else { return Found::TooLittle };
    let shift = |crc: u16, _| if crc & 1 == 0 { crc >> 1 } else { crc >> 1 ^ 0xA001 };
    if covered.iter().fold(0xFFFF, |crc, &byte| (0..8).fold(crc ^ u16::from(byte), shift))
        != u16::from_le_bytes([*low, *high])
    {
        return Found::Noise;
    }
    let report = match *covered {
        [_, 1, a, b, c, d, ..] => {
            Report::Power { decivolts: u16::from_le_bytes([a, b]), milliamps: u16::from_le_bytes([c, d]) }
        }
        [_, 2, a, b, c, d, ..] => Report::Energy { watt_hours: u32::from_le_bytes([a, b, c, d]) },
        [_, 1 | 2, ..] => return Found::Noise,
        _ => Report::Other,
    };
    Found::Frame(report, size)
}

impl Task for ByHand {
    fn new() -> Self {
        Self { held: [0; LONGEST], len: 0 }
    }

    fn receive(&mut self, byte: u8, reply: &mut impl Reply) {
        if let Some(place) = self.held.get_mut(self.len) {
            *place = byte;
            self.len += 1;
        }
        loop {
            let used = match find(self.held.get(..self.len).unwrap_or_default()) {
                Found::TooLittle => return,
                Found::Noise => 1,
                Found::Frame(report, size) => {
                    answer(&report, reply);
                    size
                }
            };
            self.len -= used;
            for to in 0..self.len {
                if let (Some(byte), Some(place)) = (self.held.get(to + used).copied(), self.held.get_mut(to)) {
                    *place = byte;
                }
            }
        }
    }
}
