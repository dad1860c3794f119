//! Prints each IPv4 address in the text on standard input: `cargo run -p pages --bin addresses < server.log`.
//!
//! The text is pushed in as it is read, so a log of any size takes constant memory.

use std::error::Error;
use std::io::{self, BufRead, Write};
use std::net::Ipv4Addr;

use parse_runtime::{Parser, Unit};

/// What is not an address is taken a whole number at a time, so that `260.1.1.1` is not read as `60.1.1.1`.
#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(first)]
enum Piece {
    Address(Address),
    #[prefix(regex(r"[0-9]+(\.[0-9]+)*"))]
    OtherNumber,
    #[prefix(regex("[^0-9]+"))]
    Text,
}

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct Address {
    #[separator(".")]
    octets: [Octet; 4],
    #[not(regex(r"\.[0-9]"))]
    _end: (),
}

#[derive(Unit, Debug, PartialEq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct Octet(
    #[max_size(3)]
    #[radix(10)]
    u8,
);

fn print(piece: Piece, output: &mut impl Write) -> io::Result<()> {
    let Piece::Address(address) = piece else { return Ok(()) };
    writeln!(output, "{}", Ipv4Addr::from(address.octets.map(|octet| octet.0)))
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    let mut parser = Parser::<Piece>::new();
    while let mut chunk @ [_, ..] = input.fill_buf()? {
        let len = chunk.len();
        while let Some(piece) = parser.feed(&mut chunk)? {
            print(piece, &mut output)?;
        }
        input.consume(len);
    }
    while let Some(piece) = parser.finish()? {
        print(piece, &mut output)?;
    }
    Ok(())
}

#[test]
#[cfg(feature = "serde")]
fn a_snapshot_at_any_point_changes_nothing() {
    let (pieces, _) = parse_runtime::testing::snapshots::<Piece>(b"1.2.3.4.5 and 10.0.0.1.");
    assert!(matches!(pieces[..], [Piece::OtherNumber, Piece::Text, Piece::Address(_), Piece::Text]));
}
