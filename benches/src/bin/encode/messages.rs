//! An exchange's order feed. By hand, the length is filled in after the body is written.

use fastrand::Rng;
use parse_runtime::{Encode, Unit};

use crate::put;

#[derive(Unit, Encode)]
pub struct Message {
    #[size(prefix = u16)]
    event: Event,
}

#[derive(Unit, Encode, Clone)]
#[cfg_attr(feature = "peers", derive(binrw::BinWrite))]
#[switch(tag = u8)]
enum Event {
    #[case(b'A')]
    #[cfg_attr(feature = "peers", bw(magic = b'A', assert(matches!(side, b'B' | b'S'))))]
    Add {
        stamp: Stamp,
        order: u64,
        #[matches(b'B' | b'S')]
        side: u8,
        shares: u32,
        stock: [u8; 8],
        price: u32,
    },
    #[case(b'E')]
    #[cfg_attr(feature = "peers", bw(magic = b'E'))]
    Execute { stamp: Stamp, order: u64, shares: u32, trade: u64 },
    #[case(b'N')]
    #[cfg_attr(feature = "peers", bw(magic = b'N'))]
    News { stamp: Stamp, text: Vec<u8> },
}

#[derive(Unit, Encode, Clone)]
#[cfg_attr(feature = "peers", derive(binrw::BinWrite))]
struct Stamp {
    book: u16,
    seconds: u32,
    nanoseconds: u32,
}

pub fn values(rng: &mut Rng, count: usize) -> Vec<Message> {
    let mut messages = Vec::new();
    while messages.len() < count {
        let (tag, len) = [(b'A', 36), (b'A', 36), (b'E', 31), (b'N', rng.u8(20..80))][rng.usize(..4)];
        // Events of one kind come in bursts.
        for _ in 0..8 {
            let mut bytes: Vec<u8> = [0, len, tag].into_iter().chain((1..len).map(|_| rng.u8(..))).collect();
            bytes[21] = b'B';
            messages.push(Message::parse(&bytes).expect("a message"));
        }
    }
    messages
}

#[inline]
#[allow(clippy::mut_mut, reason = "it moves the caller's slice on")]
fn put_head(buffer: &mut &mut [u8], tag: u8, stamp: &Stamp) -> Option<()> {
    put(buffer, &[tag])?;
    put(buffer, &stamp.book.to_be_bytes())?;
    put(buffer, &stamp.seconds.to_be_bytes())?;
    put(buffer, &stamp.nanoseconds.to_be_bytes())
}

pub fn by_hand(message: &Message, buffer: &mut [u8]) -> Option<usize> {
    let (prefix, body) = buffer.split_first_chunk_mut()?;
    let len = match &message.event {
        Event::Add { stamp, order, side, shares, stock, price } => {
            matches!(side, b'B' | b'S').then_some(())?;
            let body = &mut body.get_mut(..36)?;
            put_head(body, b'A', stamp)?;
            put(body, &order.to_be_bytes())?;
            put(body, &[*side])?;
            put(body, &shares.to_be_bytes())?;
            put(body, stock)?;
            put(body, &price.to_be_bytes())?;
            36
        }
        Event::Execute { stamp, order, shares, trade } => {
            let body = &mut body.get_mut(..31)?;
            put_head(body, b'E', stamp)?;
            put(body, &order.to_be_bytes())?;
            put(body, &shares.to_be_bytes())?;
            put(body, &trade.to_be_bytes())?;
            31
        }
        Event::News { stamp, text } => {
            let body = &mut body.get_mut(..11 + text.len())?;
            put_head(body, b'N', stamp)?;
            put(body, text)?;
            11 + text.len()
        }
    };
    *prefix = u16::try_from(len).ok()?.to_be_bytes();
    Some(2 + len)
}

/// binrw is told each length, which spares it a seek.
#[cfg(feature = "peers")]
pub mod peer {
    use super::Event;

    fn len(event: &Event) -> usize {
        match event {
            Event::Add { .. } => 36,
            Event::Execute { .. } => 31,
            Event::News { text, .. } => 11 + text.len(),
        }
    }

    #[binrw::binwrite]
    pub struct Message {
        #[bw(try_calc = u16::try_from(len(event)))]
        size: u16,
        event: Event,
    }

    pub fn copy(message: &super::Message) -> Message {
        Message { event: message.event.clone() }
    }
}
