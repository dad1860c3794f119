//! `embedded-io` and `embedded-io-async`.

use std::task::Poll;

use embedded_io::ErrorKind::{self, Interrupted, Other, TimedOut};
use embedded_io::{ErrorType, Read};
use parse_runtime::{Parser, ReadBuffer, ReadError};

use super::{Name, Script, Word, name, poll_once};

impl ErrorType for Script<ErrorKind> {
    type Error = ErrorKind;
}

impl Read for Script<ErrorKind> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        self.next(buffer)
    }
}

/// `TimedOut` in the script is a read that stays pending.
impl embedded_io_async::Read for Script<ErrorKind> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        match self.next(buffer) {
            Err(TimedOut) => std::future::pending().await,
            result => result,
        }
    }
}

#[test]
fn errors_of_the_source_lose_nothing() {
    let reads = [Ok("\x03a"), Err(Interrupted), Ok("b"), Err(Other), Ok("c\x01d"), Ok(""), Ok("\x02e"), Ok("")];
    let (mut parser, mut source) = (Parser::<Name>::new(), ReadBuffer::<_, 2>::new(Script::of(reads)));
    assert_eq!(parser.read_embedded(&mut source), Err(ReadError::Io(Other)));
    assert_eq!(parser.read_embedded(&mut source), Ok(Some(name("abc"))));
    assert_eq!(parser.read_embedded(&mut source), Ok(Some(name("d"))));
    assert_eq!(parser.read_embedded(&mut source), Ok(None));
    let Err(ReadError::Parse(error)) = parser.read_embedded(&mut source) else { panic!("the last unit is cut") };
    assert_eq!((error.kind(), error.offset()), (parse_runtime::ErrorKind::Truncated, 8));
}

#[test]
fn carried_units_come_without_a_read_and_the_rest_stays() {
    let mut source = ReadBuffer::<_, 8>::new(Script::<ErrorKind>::of([Ok("aaa"), Ok("xyz"), Ok("!")]));
    let mut parser = Parser::<Word>::new();
    for _ in 0..3 {
        assert_eq!(parser.read_embedded(&mut source), Ok(Some(Word::A)));
    }
    assert_eq!((parser.carried(), source.buffer()), (&b""[..], &b"xyz"[..]));
    let (mut first, mut second) = ([0; 2], [0; 2]);
    source.read_exact(&mut first).unwrap();
    source.read_exact(&mut second).unwrap();
    assert_eq!((&first, &second), (b"xy", b"z!"));
}

#[test]
fn a_future_that_is_dropped_loses_nothing() {
    let reads = [Ok("\x02A"), Err(TimedOut), Err(Interrupted), Ok("B"), Ok("")];
    let (mut parser, mut source) = (Parser::<Name>::new(), ReadBuffer::<_, 4>::new(Script::of(reads)));
    assert_eq!(poll_once(parser.read_embedded_async(&mut source)), Poll::Pending);
    assert_eq!(poll_once(parser.read_embedded_async(&mut source)), Poll::Ready(Ok(Some(name("AB")))));
    assert_eq!(poll_once(parser.read_embedded_async(&mut source)), Poll::Ready(Ok(None)));
}
