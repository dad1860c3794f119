//! `bytes::Buf`, and fields that share a `Bytes`.

use bytes::{Buf, Bytes, BytesMut};
use parse_runtime::{Base64, ErrorKind, Limits, Options, Parser, Unit};

use super::{Name, name};

#[derive(Unit, Debug, PartialEq)]
pub struct Packet(#[size(prefix = u16)] pub Bytes);

fn lies_in(field: &[u8], input: &[u8]) -> bool {
    input.as_ptr_range().contains(&field.as_ptr())
}

#[test]
fn a_buf_is_read_through_all_its_chunks() {
    let input = b"\x02hi\x03you\x01";
    for cut in 0..=input.len() {
        let (mut parser, mut buf) = (Parser::<Name>::new(), input[..cut].chain(&input[cut..]));
        assert_eq!((parser.feed_buf(&mut buf), buf.remaining()), (Ok(Some(name("hi"))), 5));
        assert_eq!(parser.feed_buf(&mut buf), Ok(Some(name("you"))));
        assert_eq!((parser.feed_buf(&mut buf), buf.remaining()), (Ok(None), 0));
    }
}

#[test]
fn a_field_is_shared_just_if_it_lies_in_one_chunk() {
    // It is longer than what is stitched onto a cut length, and so comes in two pieces after one.
    let body: Vec<u8> = (0..100).collect();
    let input = [&[0, 100], &body[..]].concat();
    for cut in 0..=input.len() {
        let chunks = [&input[..cut], &input[cut..]].map(Bytes::copy_from_slice);
        let mut parser = Parser::<Packet>::new();
        let Packet(field) = chunks.iter().find_map(|chunk| parser.feed_bytes(&mut chunk.clone()).unwrap()).unwrap();
        assert_eq!(field, body);
        assert_eq!(chunks.iter().any(|chunk| lies_in(&field, chunk)), cut <= 2 || cut == input.len(), "{cut}");
    }
}

#[derive(Unit, Debug, PartialEq)]
struct Mixed {
    #[count(2)]
    packets: Vec<Packet>,
    #[until(";")]
    line: Bytes,
    #[parse_from(b"other")]
    elsewhere: Bytes,
    #[filter(Base64::new())]
    decoded: Bytes,
}

#[test]
fn nested_fields_share_and_those_of_other_input_do_not() {
    let input = BytesMut::from(&b"\0\x01a\0\x02bcline;aGk="[..]);
    let (range, expected) = (input.as_ptr_range(), Mixed::parse(&input).unwrap());
    let mixed: Mixed = Options::new().parse_bytes(input).unwrap();
    assert_eq!(mixed, expected);
    let fields = [&mixed.packets[0].0, &mixed.packets[1].0, &mixed.line, &mixed.elsewhere, &mixed.decoded];
    assert_eq!(fields.map(|field| range.contains(&field.as_ptr())), [true, true, true, false, false]);
}

#[test]
fn a_parser_keeps_no_hold_on_a_chunk() {
    let (mut parser, input) = (Parser::<Packet>::new(), Bytes::from(b"\0\x01a\0\x01b".to_vec()));
    let mut chunk = input.clone();
    while let Some(Packet(field)) = parser.feed_bytes(&mut chunk).unwrap() {
        assert!(lies_in(&field, &input));
    }
    drop(chunk);
    assert!(input.is_unique());
}

#[test]
fn a_shared_field_counts_against_the_limit_as_a_copy_does() {
    let (options, input) = (|| Options::new().limits(Limits::new().stored_bytes(2)), b"\0\x03abc");
    let copied = options().parse::<Packet>(input).unwrap_err();
    assert_eq!(copied.kind(), ErrorKind::Limit);
    assert_eq!(options().parse_bytes::<Packet>(&input[..]), Err(copied));
}
