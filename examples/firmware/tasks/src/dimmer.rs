//! Commands to a dimmer and its answers, with a CRC-16, in COBS frames. Both ends encode what they send.

use parse_runtime::{Cobs, Encode, Parser, Unit, checksum};

use crate::{Reply, Task};

const CHANNELS: usize = 4;
const LONGEST_NAME: usize = 8;
/// The longest frame, without its stuffing.
const LONGEST: usize = LONGEST_NAME + 4;
/// Room for that with a COBS code and two delimiters. Whole words are cleared without linking `memset`.
const ROOM: usize = (LONGEST + 3).next_multiple_of(4);

#[derive(Unit, Encode)]
#[synchronize]
#[frame(0)]
#[filter(Cobs::new())]
#[byte_order(little)]
struct Request {
    command: Command,
    #[checksum(checksum::CRC_16_MCRF4XX)]
    crc: u16,
}

#[derive(Unit, Encode)]
#[switch(tag = u8)]
enum Command {
    #[case(1)]
    Set { channel: u8, level: u16 },
    #[case(2)]
    Rename(#[size(prefix = u8)] heapless::Vec<u8, LONGEST_NAME>),
    #[case(3)]
    Identify,
}

#[derive(Unit, Encode)]
#[frame(0)]
#[filter(Cobs::new())]
#[byte_order(little)]
struct Response {
    answer: Answer,
    #[checksum(checksum::CRC_16_MCRF4XX)]
    crc: u16,
}

#[derive(Unit, Encode)]
#[switch(tag = u8)]
enum Answer {
    #[case(0x81)]
    FormerLevel(u16),
    #[case(0x82)]
    Name(#[size(prefix = u8)] heapless::Vec<u8, LONGEST_NAME>),
    #[case(0xFF)]
    NoSuchChannel,
}

/// `clone` would link a panic.
fn copy(name: &[u8]) -> heapless::Vec<u8, LONGEST_NAME> {
    let mut copy = heapless::Vec::new();
    for &byte in name {
        _ = copy.push(byte);
    }
    copy
}

fn send(frame: &impl Encode, reply: &mut impl Reply) {
    let mut buffer = [0; ROOM];
    if let Ok(len) = frame.encode(&mut buffer) {
        reply.send(buffer.get(..len).unwrap_or_default());
    }
}

/// Answers each good command with a frame.
pub struct Device {
    parser: Parser<Request, LONGEST>,
    levels: [u16; CHANNELS],
    name: heapless::Vec<u8, LONGEST_NAME>,
}

impl Task for Device {
    fn new() -> Self {
        Self { parser: Parser::new(), levels: [0; CHANNELS], name: heapless::Vec::new() }
    }

    fn receive(&mut self, byte: u8, reply: &mut impl Reply) {
        let mut chunk = &[byte][..];
        while let Ok(Some(request)) = self.parser.feed_in_place(&mut chunk) {
            let answer = match &request.command {
                Command::Set { channel, level } => match self.levels.get_mut(usize::from(*channel)) {
                    Some(current) => Answer::FormerLevel(core::mem::replace(current, *level)),
                    None => Answer::NoSuchChannel,
                },
                Command::Rename(name) => {
                    self.name = copy(name);
                    Answer::Name(copy(name))
                }
                Command::Identify => Answer::Name(copy(&self.name)),
            };
            send(&Response { answer, crc: 0 }, reply);
        }
    }
}

/// Sends a command for each key. It parses nothing, so its image shows what encoding costs.
pub struct Remote;

impl Task for Remote {
    fn new() -> Self {
        Self
    }

    fn receive(&mut self, key: u8, reply: &mut impl Reply) {
        let command = match key {
            b'0'..=b'9' => Command::Set { channel: 1, level: u16::from(key - b'0') * 100 },
            b'?' => Command::Identify,
            _ => Command::Rename(copy(&[key])),
        };
        // The encoder is then compiled for any command, and not only for these.
        send(core::hint::black_box(&Request { command, crc: 0 }), reply);
    }
}
