//! `std::io::Read` and `BufRead`.

use std::io::ErrorKind::{Interrupted, InvalidData, TimedOut, UnexpectedEof, WouldBlock};
use std::io::{self, BufReader, Read};

use parse_runtime::{Error, ErrorKind, Limits, Options, Parser, ReadError, Reader, Unit};

use super::{Name, Script, Word, name};

impl Read for Script<io::ErrorKind> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.next(buffer)?)
    }
}

fn kinds<T>(items: impl Iterator<Item = Result<T, ReadError<io::Error>>>) -> Vec<Result<T, io::ErrorKind>> {
    items.map(|item| item.map_err(|error| io::Error::from(error).kind())).collect()
}

#[test]
fn any_size_of_buffer_gives_the_same_units() {
    for size in 1..10 {
        let source = BufReader::with_capacity(size, &b"\x02hi\0\x03you"[..]);
        let names = kinds(Reader::from_buf_read(Parser::<Name>::new(), source));
        assert_eq!(names, [Ok(name("hi")), Ok(name("")), Ok(name("you"))]);
    }
}

#[test]
fn errors_of_the_source_lose_nothing() {
    let reads = [Ok("\x03a"), Err(Interrupted), Ok("b"), Err(WouldBlock), Err(TimedOut), Ok("c\x01d"), Ok("")];
    let names = kinds(Reader::new(Parser::<Name>::new(), Script::of(reads)));
    assert_eq!(names, [Err(WouldBlock), Err(TimedOut), Ok(name("abc")), Ok(name("d"))]);
}

#[test]
fn a_unit_that_has_come_is_given_without_another_read() {
    let mut source = BufReader::new(Script::<io::ErrorKind>::of([Ok("aaa"), Ok("a")]));
    let mut parser = Parser::<Word>::new();
    assert_eq!(parser.read(&mut source).unwrap(), Some(Word::A));

    let mut source = BufReader::new(Script::<io::ErrorKind>::of([Ok("aaa"), Ok("?")]));
    parser.reset();
    for _ in 0..3 {
        assert_eq!(parser.read(&mut source).unwrap(), Some(Word::A));
    }
}

#[test]
fn the_end_of_the_source_ends_a_unit_or_cuts_it() {
    assert_eq!(kinds(Reader::new(Parser::<String>::new(), &b"all"[..])), [Ok("all".into())]);
    assert_eq!(kinds(Reader::new(Parser::<Word>::new(), &b"aa"[..])), [Ok(Word::A), Ok(Word::A)]);
    assert_eq!(kinds(Reader::new(Parser::<Name>::new(), io::empty())), []);
    assert_eq!(kinds(Reader::new(Parser::<Name>::new(), &b"\x01a\x02b"[..])), [Ok(name("a")), Err(UnexpectedEof)]);
}

#[test]
fn a_source_may_grow_after_its_end() {
    let mut names = Reader::new(Parser::<Name>::new(), Script::of([Ok("\x01a"), Ok(""), Ok("\x01b"), Ok("")]));
    assert_eq!((kinds(&mut names), kinds(&mut names)), (vec![Ok(name("a"))], vec![Ok(name("b"))]));
}

#[test]
fn a_parse_error_ends_the_iterator_until_a_reset() {
    let mut words = Reader::new(Parser::<Word>::new(), Script::of([Ok("a?"), Ok("aaab"), Ok("")]));
    assert_eq!(kinds(&mut words), [Ok(Word::A), Err(InvalidData)]);
    words.get_mut().read_exact(&mut [0]).unwrap();
    words.parser_mut().reset();
    assert_eq!(kinds(words), [Ok(Word::Long)]);
}

#[test]
fn the_rest_has_what_was_read_ahead() {
    for size in 1..8 {
        let mut words = Reader::from_buf_read(Parser::<Word>::new(), BufReader::with_capacity(size, &b"aaa rest"[..]));
        assert_eq!(words.next().unwrap().unwrap(), Word::A);
        assert_eq!(
            words.parser().carried().len() + words.get_ref().buffer().len() + words.get_ref().get_ref().len(),
            7
        );
        assert_eq!(io::read_to_string(words.into_rest()).unwrap(), "aa rest");
    }
}

#[test]
fn the_options_of_the_parser_hold() {
    #[derive(Unit, Debug, PartialEq)]
    #[params(extra: u8)]
    #[unit(context = u32)]
    struct Row(
        u8,
        #[size(self.0 + extra)]
        #[hook(*cx.context() += 1)]
        Vec<u8>,
    );

    let (mut rows, mut events) = (0, 0);
    let options = Options::new().args((1,)).context(&mut rows).limits(Limits::new().stored_bytes(2)).on_event(|_| {
        events += 1;
        std::ops::ControlFlow::Continue(())
    });
    let mut reader = Reader::new(options.parser::<Row>(), &b"\x01ab\x02abc"[..]);
    assert_eq!(reader.next().unwrap().unwrap(), Row(1, b"ab".into()));
    let error = io::Error::from(reader.next().unwrap().unwrap_err()).downcast::<Error>().unwrap();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Limit, 6));
    drop(reader);
    assert!(rows == 1 && events > 0);
}
