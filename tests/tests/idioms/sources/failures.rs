//! What a source makes of a parse error.

use std::io::ErrorKind::{InvalidData, UnexpectedEof};
use std::io::{self, BufReader, Cursor};

use bytes::BytesMut;
use parse_runtime::{Base64, Codec, Options, Parser, Reader, Unit};
use tokio_util::codec::Decoder;

#[derive(Unit, Debug, PartialEq)]
#[prefix("+")]
struct Step(u8);

#[test]
fn only_a_reset_revives_a_reader() {
    let mut steps = Reader::new(Parser::<Step>::new(), &b"??+\x07"[..]);
    for _ in 0..2 {
        assert!(steps.next().unwrap().is_err());
        steps.parser_mut().with_context(|()| ());
        assert!(steps.next().is_none());
        io::BufRead::consume(steps.get_mut(), 1);
        assert!(steps.next().is_none());
        steps.parser_mut().reset();
    }
    assert_eq!(steps.next().unwrap().unwrap(), Step(7));
}

/// The kind of the error for `input`, on which all the sources must agree.
#[track_caller]
fn kind<T: Unit + std::fmt::Debug>(input: &[u8]) -> io::ErrorKind {
    let sought = io::Error::from(Options::new().parse_seekable::<T>(Cursor::new(input)).unwrap_err()).kind();
    for capacity in 1..=input.len() {
        let read = Parser::<T>::new().read(&mut BufReader::with_capacity(capacity, input));
        assert_eq!(io::Error::from(read.unwrap_err()).kind(), sought);
    }
    let decoded = Codec::new(Parser::<T>::new()).decode_eof(&mut BytesMut::from(input));
    assert_eq!(io::Error::from(decoded.unwrap_err()).kind(), sought);
    let embedded = Parser::<T>::new().read_embedded(&mut &input[..]);
    let Err(parse_runtime::ReadError::Parse(error)) = embedded else { panic!("it parses") };
    assert_eq!(io::Error::from(error).kind(), sought);
    sought
}

#[test]
fn only_the_end_of_the_input_is_an_unexpected_eof() {
    #[derive(Unit, Debug)]
    struct Sized(#[size(prefix = u8)] u32);
    #[derive(Unit, Debug)]
    struct Nested(#[size(prefix = u8)] Sized);
    #[derive(Unit, Debug)]
    struct Filtered(
        #[size(prefix = u8)]
        #[filter(Base64::new())]
        u32,
    );
    #[derive(Unit, Debug)]
    struct Inner(#[size(prefix = u8)] Vec<u8>, #[parse_from(&self.0)] u32);

    assert_eq!(kind::<Sized>(b"\x04ab"), UnexpectedEof);
    assert_eq!(kind::<Sized>(b"\x02ab"), InvalidData);
    assert_eq!(kind::<Sized>(b"\x02ab\x04abcd"), InvalidData);
    assert_eq!(kind::<Nested>(b"\x02\x04abcd"), InvalidData);
    assert_eq!(kind::<Filtered>(b"\x08YWJj"), UnexpectedEof);
    assert_eq!(kind::<Filtered>(b"\x04YWJj"), InvalidData);
    assert_eq!(kind::<Filtered>(b"\x03YWJ"), InvalidData);
    assert_eq!(kind::<Inner>(b"\x01ab"), InvalidData);
}
