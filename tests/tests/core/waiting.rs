//! A parser that holds the start of a unit shows the same as one whose machine has read it.

use std::fmt::Debug;

use parse_runtime::{ErrorKind, Options, Parser, Unit};
use tests::{Blind, decided_after, fails};

use crate::direct::{Body, Message, Point};

/// All that a caller can see of a parser while it is fed these chunks, and then finished.
macro_rules! transcript {
    ($parser:expr, $chunks:expr) => {{
        let mut parser = $parser;
        let mut seen = Vec::new();
        for mut chunk in $chunks.iter().copied() {
            loop {
                let fed = parser.feed(&mut chunk);
                seen.push(format!("{fed:?} at {} with {:?}", parser.position(), parser.partial()));
                if !matches!(fed, Ok(Some(_))) {
                    break seen.extend(fed.ok().map(|_| format!("{:?}", parser.carried())));
                }
            }
        }
        seen.push(format!("{:?}", parser.finish()));
        seen
    }};
}

/// An observer keeps the direct reader out.
#[track_caller]
pub fn shows_the_same<T: Unit + Debug>(input: &[u8]) {
    let splits = (0..=input.len()).map(|at| vec![&input[..at], &input[at..]]);
    for chunks in splits.chain([1, 2, 3, 7].map(|size| input.chunks(size).collect())) {
        let by_machine = transcript!(Options::new().observer(Blind).parser::<T>(), chunks);
        assert_eq!(transcript!(Parser::<T>::new(), chunks), by_machine, "{chunks:?}");
    }
}

const STREAM: &[u8] = b"\xB5\x62\x08\x01abcdefgh!\xB5\x62\x05\x02ab\x10cd!\xB5\x62\x04\x03abcd!\xB5\x62\x02\x05hi!";

#[test]
fn at_every_cut_of_a_stream_and_of_each_damaged_copy() {
    shows_the_same::<Message>(STREAM);
    for at in 0..STREAM.len() {
        for byte in [0, 3, 0xFF] {
            shows_the_same::<Message>(&[&STREAM[..at], &[byte], &STREAM[at + 1..]].concat());
        }
    }
}

#[test]
fn a_unit_that_is_too_long_or_has_too_many_checks_to_hold() {
    #[derive(Unit, Debug)]
    struct Block(#[count(prefix = u8)] Vec<u16>, [bool; 20]);

    shows_the_same::<Block>(&[&[150][..], &[7; 300], &[1; 20], &[1, 0, 9], &[0; 20]].concat());
}

#[test]
fn the_deciding_byte_decides() {
    assert_eq!(decided_after::<Message>(b"\xB5\x62\x05\x09ab\x10cd!"), Some(4));
    assert_eq!(decided_after::<Message>(b"\xB5\x62\x05\x02ab\xFFcd!"), Some(7));
    assert_eq!(decided_after::<Message>(b"\xB5\x62\x09\x01abcdefghi!"), Some(12));
}

#[test]
fn the_fields_that_have_come_can_be_seen() {
    let mut parser = Parser::<Message>::new();
    assert_eq!(parser.feed(&mut &b"\xB5\x62\x08\x01\x01\0\0\x02\x03"[..]), Ok(None));
    let body = Body::Line([Point { x: 1, y: 2 }, Point { x: 0, y: 0 }]);
    assert_eq!(parser.partial(), Some(&Message { len: 8, kind: 1, body }));
    assert_eq!((parser.position(), parser.carried()), (8, &[3][..]));
}

#[test]
fn a_gap_or_a_reset_meets_what_is_held() {
    let begun = || {
        let mut parser = Parser::<Point>::new();
        assert_eq!(parser.feed(&mut &[1, 0, 0][..]), Ok(None));
        parser
    };
    fails(begun().gap(1), ErrorKind::Gap, 3, "Point.y");

    let mut parser = begun();
    parser.reset();
    assert_eq!((parser.partial(), parser.position()), (None, 0));
    assert_eq!(parser.feed(&mut &[5, 0, 0, 6][..]), Ok(Some(Point { x: 5, y: 6 })));
}

#[test]
fn feeding_in_place_goes_on_with_what_is_held() {
    let mut parser = Parser::<Message>::new();
    assert_eq!(parser.feed(&mut &STREAM[..6]), Ok(None));
    let whole = Message::parse_prefix(STREAM).unwrap().0;
    assert_eq!(parser.feed_in_place(&mut &STREAM[6..]).unwrap().as_deref(), Some(&whole));
}

#[test]
fn a_parser_that_holds_can_be_shared_between_threads() {
    let mut parser = Parser::<Point>::new();
    assert_eq!(parser.feed(&mut &[9, 0, 0][..]), Ok(None));
    let x = std::thread::scope(|scope| scope.spawn(|| parser.partial().map(|point| point.x)).join());
    assert_eq!(x.unwrap(), Some(9));
}
