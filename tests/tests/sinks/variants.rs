//! The stricter and looser forms of the filters, and filters that are lent to one window after another.

use miniz_oxide::deflate::core::{CompressorOxide, TDEFLFlush, compress, create_comp_flags_from_zip_params};
use parse_runtime::filter::{BoxedFilter, Chain, Lent, Output};
use parse_runtime::{Base64, Deflate, Error, ErrorKind, Filter, Limits, Parser, Unit, Zlib, testing};
use tests::fails;

use crate::samples::{Random, deflate, gzip, zlib};

#[test]
fn strict_takes_only_zlib() {
    #[derive(Unit, Debug, PartialEq)]
    struct Object(#[filter(Zlib::strict())] String, u8);

    assert_eq!(testing::parse(&[&zlib(b"hi")[..], b"!"].concat()), Ok(Object("hi".into(), b'!')));
    fails(testing::parse::<Object>(&gzip(b"hi")), ErrorKind::Conversion, 0, "Object.0");
    fails(testing::parse::<Object>(&deflate(b"hi")), ErrorKind::Conversion, 0, "Object.0");
}

#[test]
fn a_gzip_member_ends_with_its_last_byte() {
    #[derive(Unit, Debug, PartialEq)]
    struct Member(#[filter(Zlib::gzip_member())] String);
    #[derive(Unit, Debug, PartialEq)]
    struct Members(Vec<Member>);

    let first = gzip(b"one");
    assert_eq!(Parser::<Member>::new().feed(&mut &first[..]), Ok(Some(Member("one".into()))));
    let members = Members(vec![Member("one".into()), Member("two".into())]);
    assert_eq!(testing::parse(&[first.clone(), gzip(b"two")].concat()), Ok(members));
    fails(testing::parse::<Member>(&zlib(b"hi")), ErrorKind::Conversion, 0, "Member.0");
    let cut = first.len() - 1;
    fails(testing::parse::<Member>(&first[..cut]), ErrorKind::Truncated, cut as u64, "Member.0");
}

#[test]
fn unpadded_base64_has_the_standard_alphabet() {
    #[derive(Unit, Debug, PartialEq)]
    struct Key(#[filter(Base64::unpadded())] Vec<u8>);

    assert_eq!(testing::parse(b"+/8"), Ok(Key(vec![0xFB, 0xFF])));
    assert_eq!(testing::parse(b"+/8="), Ok(Key(vec![0xFB, 0xFF])));
    fails(testing::parse::<Key>(b"-_8"), ErrorKind::Conversion, 0, "Key.0");
    fails(testing::parse::<Key>(b"aGk+a"), ErrorKind::Truncated, 5, "Key.0");
    fails(testing::parse::<Key>(b"aA="), ErrorKind::Truncated, 3, "Key.0");
}

/// "Hello" in the forms that section 7.2.3 of RFC 7692 shows.
const HELLO: &[u8] = b"\xF2\x48\xCD\xC9\xC9\x07\x00";
const HELLO_AGAIN: &[u8] = b"\xF2\x00\x11\x00\x00";
const HELLO_STORED: &[u8] = b"\x00\x05\x00\xFA\xFFHello\x00";
const HELLO_IN_A_LAST_BLOCK: &[u8] = b"\xF3\x48\xCD\xC9\xC9\x07\x00\x00";
const HELLO_IN_TWO_BLOCKS: &[u8] = b"\xF2\x48\x05\x00\x00\x00\xFF\xFF\xCA\xC9\xC9\x07\x00";

#[test]
fn flushed_data_ends_at_a_flush_and_nowhere_else() {
    #[derive(Unit, Debug, PartialEq)]
    struct Message(#[filter(Deflate::flushed())] String);

    for message in [HELLO, HELLO_STORED, HELLO_IN_A_LAST_BLOCK, HELLO_IN_TWO_BLOCKS] {
        assert_eq!(testing::parse(message), Ok(Message("Hello".into())));
        assert_eq!(testing::parse(&[message, b"\0\0\xFF\xFF"].concat()), Ok(Message("Hello".into())));
        fails(testing::parse::<Message>(&message[..2]), ErrorKind::Truncated, 2, "Message.0");
        let in_marker = [message, b"\0"].concat();
        fails(testing::parse::<Message>(&in_marker), ErrorKind::Truncated, in_marker.len() as u64, "Message.0");
    }
    assert_eq!(testing::parse(b"\0"), Ok(Message(String::new())));
    assert_eq!(testing::parse(&deflate(b"whole")), Ok(Message("whole".into())));
    // A partial flush, whose empty block has sent six of its ten bits.
    assert_eq!(testing::parse(b"\xF2\x48\xCD\xC9\xC9\x07\x08"), Ok(Message("Hello".into())));
    fails(testing::parse::<Message>(HELLO_AGAIN), ErrorKind::Conversion, 0, "Message.0");
}

/// Lends the filter to one window, which comes in pieces of this length.
fn window(filter: &mut impl Filter, bytes: &[u8], piece: usize) -> Result<Vec<u8>, Error> {
    let mut written = Vec::new();
    let mut keep = |bytes: &[u8]| {
        written.extend_from_slice(bytes);
        Ok(())
    };
    let mut output = Output::new(Limits::new(), &mut keep);
    for mut chunk in bytes.chunks(piece) {
        Lent(filter).feed(&mut chunk, &mut output)?;
    }
    Lent(filter).finish(&mut output).map(|()| written)
}

#[test]
fn a_lent_inflater_takes_its_context_over() {
    for first in [HELLO, HELLO_STORED, HELLO_IN_A_LAST_BLOCK, HELLO_IN_TWO_BLOCKS] {
        for piece in 1..=first.len() {
            let mut filter = Some(Deflate::flushed());
            assert_eq!(window(&mut filter, first, piece).unwrap(), b"Hello");
            assert_eq!(window(&mut filter, b"", piece).unwrap(), b"");
            assert_eq!(window(&mut filter, b"\0", piece).unwrap(), b"");
            assert_eq!(window(&mut filter, HELLO_AGAIN, piece).unwrap(), b"Hello");
        }
    }
}

#[test]
fn a_block_may_go_on_in_the_next_window() {
    let mut filter = Deflate::flushed();
    let texts = [&HELLO[..3], &HELLO[3..], HELLO_AGAIN].map(|bytes| window(&mut filter, bytes, 9).unwrap());
    assert_eq!(texts.concat(), b"HelloHello");
}

#[test]
fn many_messages_of_a_real_compressor_share_one_window() {
    let mut random = Random::new(5);
    for level in [0, 1, 6] {
        let mut compressor = CompressorOxide::new(create_comp_flags_from_zip_params(level, -15, 0));
        let mut filter = Deflate::flushed();
        for _ in 0..60 {
            let len = 1 + random.below(1500);
            let text = random.bytes(len, 5);
            let mut packed = vec![0; 4000];
            let (_, _, len) = compress(&mut compressor, &text, &mut packed, TDEFLFlush::Sync);
            let message = packed[..len].strip_suffix(b"\0\0\xFF\xFF").unwrap();
            assert!(window(&mut filter, message, 1 + random.below(20)).unwrap() == text);
        }
    }
}

#[test]
fn a_flush_goes_through_chains_and_boxes() {
    let mut first = Chain::new(Deflate::flushed(), ());
    let mut second: BoxedFilter = Box::new(Chain::new((), Deflate::flushed()));
    for message in [HELLO, HELLO_AGAIN] {
        assert_eq!(window(&mut first, message, 2).unwrap(), b"Hello");
        assert_eq!(window(&mut second, message, 2).unwrap(), b"Hello");
    }
}

#[test]
fn a_lent_filter_fails_at_the_start_of_the_window() {
    let mut filter = Base64::new();
    assert_eq!(window(&mut filter, b"aG", 9).unwrap(), b"h");
    assert_eq!(window(&mut filter, b"kh", 9).unwrap(), b"i!");
    fails(window(&mut filter, b"aG?", 9), ErrorKind::Conversion, 0, "");
}
