//! No byte is lost between two filters, or after the end of one.

use parse_runtime::filter::{Chain, Output, Progress};
use parse_runtime::{Base64, Error, ErrorKind, Filter, Sink, Unit, Zlib, testing};
use tests::fails;

use crate::samples::gzip;

/// Takes at most so many bytes in a call.
struct Sips(usize);

impl Filter for Sips {
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        let (sip, rest) = input.split_at(self.0.min(input.len()));
        *input = rest;
        output.write(sip).map(|()| Progress::More)
    }
}

#[test]
fn the_second_of_a_chain_is_called_until_it_has_taken_all() {
    #[derive(Unit, Debug, PartialEq)]
    struct Text(u8, #[filter(Chain::new(Base64::new(), Sips(self.0.into())), type = Chain<Base64, Sips>)] String);

    assert_eq!(testing::parse(b"\x02aGVsbG8h"), Ok(Text(2, "hello!".into())));
    fails(testing::parse::<Text>(b"\x00aGVsbG8h"), ErrorKind::NoProgress, 1, "Text.1");
}

#[test]
fn so_is_the_second_filter_of_a_sink() {
    #[derive(Unit, Debug, PartialEq)]
    struct All(String);

    let mut sink = Sink::new();
    sink.connect::<All>();
    sink.connect_filter(Base64::new()).and_then(|()| sink.connect_filter(Sips(1))).unwrap();
    sink.write(b"aGVsbG8h").and_then(|()| sink.close()).unwrap();
    assert_eq!(sink.take(), Some(All("hello!".into())));
}

#[test]
fn half_a_magic_number_after_a_member_is_given_back() {
    #[derive(Unit, Debug, PartialEq)]
    struct Followed(#[filter(Zlib::new())] String, Vec<u8>);
    #[derive(Unit, Debug, PartialEq)]
    struct Enclosed(#[size(prefix = u8)] Followed, u8);

    for rest in [&b"\x1F"[..], b"\x1F\x1F", b"\x1F\x1F\x8B", b"\x8B"] {
        let input = [&gzip(b"hi"), rest].concat();
        let expected = || Followed("hi".into(), rest.to_vec());
        assert_eq!(testing::parse(&input), Ok(expected()));
        let input = [&[u8::try_from(input.len()).unwrap()], &input[..], b"\x8B"].concat();
        assert_eq!(testing::parse(&input), Ok(Enclosed(expected(), 0x8B)));
    }
}
