//! Ethernet, IPv4 and TCP headers.

mod headers;
mod peers;

use std::hint::black_box;
use std::io::Cursor;

use binrw::BinRead;
use deku::DekuContainerRead;
use fastrand::Rng;
use parse_runtime::{Parser, Unit};

use crate::contest::{Answers, Contest};
use headers::Headers;

type Work = Box<dyn FnMut(&[Vec<u8>], &mut Answers)>;

fn packet(rng: &mut Rng) -> Vec<u8> {
    let (ip_words, tcp_words) = (if rng.u8(..20) == 0 { 6_u8 } else { 5 }, [5_u8, 5, 8, 8, 10][rng.usize(..5)]);
    let tcp = 14 + 4 * usize::from(ip_words);
    let mut bytes: Vec<u8> = (0..tcp + 4 * usize::from(tcp_words)).map(|_| rng.u8(..)).collect();
    bytes[12..15].copy_from_slice(&[8, 0, 0x40 | ip_words]);
    (bytes[20], bytes[23], bytes[tcp + 12]) = (bytes[20] & 0x7F, 6, tcp_words << 4);
    bytes
}

pub fn contest() -> Contest {
    let mut rng = Rng::with_seed(1);
    let packets: &[Vec<u8>] = (0..1024).map(|_| packet(&mut rng)).collect::<Vec<_>>().leak();
    let each = move |mut parse: Work| move |answers: &mut Answers| parse(black_box(packets), answers);
    macro_rules! each {
        (|$bytes:ident| $parse:expr, $parsed:pat => $result:ident, $common:expr) => {
            each(Box::new(move |packets, answers| {
                for packet in packets {
                    let $bytes = &packet[..];
                    match &$parse {
                        $parsed => answers.give($result, $common),
                        _ => panic!("a valid packet was refused"),
                    }
                }
            }))
        };
    }
    let (mut reused, mut parser) = (Headers::default(), Parser::<Headers>::new());
    Contest::new("Ethernet + IPv4 + TCP", packets.len())
        .with("ours", each!(|bytes| reused.parse_into(bytes).map(|used| (&reused, used)), Ok(parsed) => parsed, |parsed| parsed.0.clone()))
        .with("ours, by value", each!(|bytes| Headers::parse_prefix(bytes), Ok(parsed) => parsed, |parsed| parsed.0.clone()))
        .with("ours, pushed", each!(|bytes| parser.feed_in_place(&mut &*bytes), Ok(Some(parsed)) => parsed, |parsed| Headers::clone(parsed)))
        .with("by hand", each!(|bytes| peers::by_hand(bytes), Some(parsed) => parsed, |parsed| parsed.0.clone()))
        .with("etherparse", each!(|bytes| peers::with_etherparse(bytes), Some(parsed) => parsed, peers::from_etherparse))
        .with("nom", each!(|bytes| peers::with_nom(bytes), Ok(parsed) => parsed, |parsed| parsed.1.clone()))
        .with("binrw", each!(|bytes| <Headers as BinRead>::read(&mut Cursor::new(bytes)), Ok(parsed) => parsed, Headers::clone))
        .with("deku", each!(|bytes| Headers::from_bytes((bytes, 0)), Ok(parsed) => parsed, |parsed| parsed.1.clone()))
}
