//! The `tokio_util` decoder.

use std::task::Poll;

use bytes::BytesMut;
use parse_runtime::{Codec, ErrorKind, Parser, ReadError};
use tokio::io::{AsyncWriteExt, duplex};
use tokio_stream::StreamExt;
use tokio_util::codec::{Decoder, FramedRead};

use super::buf::Packet;
use super::{Name, Word, name, poll_once};

fn ready<F: Future>(future: F) -> F::Output {
    let Poll::Ready(output) = poll_once(future) else { panic!("it waits") };
    output
}

#[test]
fn a_read_that_is_dropped_loses_nothing() {
    fn sendable<T: Send>(value: T) -> T {
        value
    }
    let (mut near, far) = duplex(64);
    let mut names = FramedRead::new(far, Codec::new(sendable(Parser::<Name>::new())));
    ready(near.write_all(b"\x02A")).unwrap();
    assert!(poll_once(sendable(names.next())).is_pending());
    ready(near.write_all(b"B")).unwrap();
    assert_eq!(ready(names.next()).unwrap().unwrap(), name("AB"));
    drop(near);
    assert!(ready(names.next()).is_none());
}

#[test]
fn the_end_of_the_stream_ends_units_or_cuts_one() {
    let words = FramedRead::new(&b"aaa"[..], Codec::<Parser<Word>>::default());
    assert_eq!(ready(words.collect::<Result<Vec<_>, _>>()).unwrap(), [Word::A, Word::A, Word::A]);

    let mut packets = FramedRead::new(&b"\0\x01a\0\x01b\0\x02c"[..], Codec::<Parser<Packet>>::default());
    assert_eq!(ready(packets.next()).unwrap().unwrap().0, "a");
    assert_eq!(ready(packets.next()).unwrap().unwrap().0, "b");
    let Some(Err(ReadError::Parse(error))) = ready(packets.next()) else { panic!("the last unit is cut") };
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Truncated, 9));
    assert!(ready(packets.next()).is_none());
}

#[test]
fn fields_share_the_read_buffer_and_later_reads_keep_their_order() {
    let (mut codec, mut buffer) = (Codec::<Parser<Packet>>::default(), BytesMut::with_capacity(64));
    buffer.extend_from_slice(b"\0\x01a\0\x01b\0\x02c");
    let start = buffer.as_ptr();
    assert_eq!(codec.decode(&mut buffer).unwrap().unwrap().0.as_ptr(), start.wrapping_add(2));
    buffer.extend_from_slice(b"d\0\x01e");
    assert_eq!(codec.decode(&mut buffer).unwrap().unwrap().0.as_ptr(), start.wrapping_add(5));
    let cut = codec.decode(&mut buffer).unwrap().unwrap().0;
    let last = codec.decode(&mut buffer).unwrap().unwrap().0;
    assert_eq!((&*cut, &*last), (&b"cd"[..], &b"e"[..]));
    assert_eq!(last.as_ptr(), start.wrapping_add(12));
    assert_eq!(codec.decode(&mut buffer).unwrap(), None);
}

#[test]
fn the_rest_has_what_was_read_ahead() {
    let (mut codec, mut buffer) = (Codec::<Parser<Word>>::default(), BytesMut::from("aaa"));
    assert_eq!(codec.decode(&mut buffer).unwrap(), None);
    buffer.extend_from_slice(b" rest");
    assert_eq!(codec.decode(&mut buffer).unwrap(), Some(Word::A));
    assert_eq!(codec.into_rest(buffer), "aa rest");
}
