//! Ethernet, IPv4 and TCP headers.

use std::process::ExitCode;

use benches::{Contest, input};
use fastrand::Rng;
use parse_runtime::{Parser, Unit};

use headers::Headers;

/// A contender. Its result is looked at where it lies, so that none pays for a move.
macro_rules! each {
    ($packets:ident, |$bytes:ident| $parse:expr, $parsed:pat => $result:ident, $common:expr) => {
        move |answers| {
            for packet in std::hint::black_box($packets) {
                let $bytes = &packet[..];
                match &$parse {
                    $parsed => answers.give($result, $common),
                    _ => panic!("a valid packet was refused"),
                }
            }
        }
    };
}

mod headers;
#[cfg(feature = "peers")]
mod peers;

fn packet(rng: &mut Rng) -> Vec<u8> {
    let (ip_words, tcp_words) = (if rng.u8(..20) == 0 { 6_u8 } else { 5 }, [5_u8, 5, 8, 8, 10][rng.usize(..5)]);
    let tcp = 14 + 4 * usize::from(ip_words);
    let mut bytes: Vec<u8> = (0..tcp + 4 * usize::from(tcp_words)).map(|_| rng.u8(..)).collect();
    bytes[12..15].copy_from_slice(&[8, 0, 0x40 | ip_words]);
    (bytes[20], bytes[23], bytes[tcp + 12]) = (bytes[20] & 0x7F, 6, tcp_words << 4);
    bytes
}

fn main() -> ExitCode {
    let packets = input::messages(1, 4096, packet);
    let (mut reused, mut parser) = (Headers::default(), Parser::<Headers>::new());
    let contest = Contest::new("packet", packets.len())
        .with("ours", each!(packets, |bytes| Headers::parse_prefix(bytes), Ok(parsed) => parsed, |parsed| parsed.0.clone()))
        .with("ours, reused", each!(packets, |bytes| reused.parse_into(bytes).map(|used| (&reused, used)), Ok(parsed) => parsed, |parsed| parsed.0.clone()))
        .with("ours, pushed", each!(packets, |bytes| parser.feed_in_place(&mut &*bytes), Ok(Some(parsed)) => parsed, |parsed| Headers::clone(parsed)));
    #[cfg(feature = "peers")]
    let contest = peers::enter(contest, packets);
    benches::run([contest])
}
