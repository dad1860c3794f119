//! After each unit, the codec leaves the rest of the stream in the read buffer.

use bytes::{Buf, Bytes, BytesMut};
use parse_runtime::{Codec, Parser, Unit};
use tokio_util::codec::Decoder;

use super::Word;

#[derive(Unit, Debug, PartialEq)]
struct Blob(#[size(prefix = u8)] Bytes);

#[test]
fn the_rest_is_in_the_buffer_for_any_cut() {
    let stream = b"\x01a\x02bc\x00\x03def";
    for cut in 0..=stream.len() {
        let mut codec = Codec::<Parser<Blob>>::default();
        let mut buffer = BytesMut::new();
        let mut ends = Vec::new();
        for (read, fed) in [(&stream[..cut], cut), (&stream[cut..], stream.len())] {
            buffer.extend_from_slice(read);
            while let Some(Blob(body)) = codec.decode(&mut buffer).unwrap() {
                let end = fed - buffer.len();
                assert_eq!((&body[..], &buffer[..]), (&stream[end - body.len()..end], &stream[end..fed]));
                ends.push(end);
            }
        }
        assert_eq!(ends, [2, 5, 6, 10]);
    }
}

#[test]
fn the_caller_may_take_and_change_bytes_between_units() {
    let mut codec = Codec::<Parser<Blob>>::default();
    let mut buffer = BytesMut::from("\x01a\x01b--\x01c\x01d");
    let mut next = |buffer: &mut BytesMut| codec.decode(buffer).unwrap().unwrap().0;
    assert_eq!(next(&mut buffer), "a");
    buffer.make_ascii_uppercase();
    assert_eq!(next(&mut buffer), "B");
    buffer.advance(2);
    assert_eq!(next(&mut buffer), "C");
    buffer.clear();
    buffer.extend_from_slice(b"\x05later");
    assert_eq!(next(&mut buffer), "later");
    assert!(buffer.is_empty());
}

#[test]
fn what_was_read_ahead_goes_back_into_the_buffer() {
    let mut codec = Codec::<Parser<Word>>::default();
    let mut buffer = BytesMut::from("aaa");
    assert_eq!(codec.decode(&mut buffer).unwrap(), None);
    buffer.extend_from_slice(b"ab");
    assert_eq!(codec.decode(&mut buffer).unwrap(), Some(Word::A));
    assert_eq!(buffer, "aaab");
    assert_eq!(codec.decode(&mut buffer).unwrap(), Some(Word::Long));
    assert_eq!(codec.parser().position(), 5);

    buffer.extend_from_slice(b"aa");
    assert_eq!(codec.decode_eof(&mut buffer).unwrap(), Some(Word::A));
    assert_eq!(buffer, "a");
}

#[test]
fn a_reset_after_an_error_finds_the_rest_in_the_buffer() {
    #[derive(Unit, Debug)]
    #[prefix("<")]
    struct Marked(#[size(1)] Bytes);

    let mut codec = Codec::<Parser<Marked>>::default();
    let mut buffer = BytesMut::from("?<a");
    codec.decode(&mut buffer).unwrap_err();
    assert_eq!(buffer, "?<a");
    buffer.advance(1);
    codec.parser_mut().reset();
    assert_eq!(codec.decode(&mut buffer).unwrap().unwrap().0, "a");
}
