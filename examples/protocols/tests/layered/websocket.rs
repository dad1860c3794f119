use parse_runtime::testing::{round_trip, stream};
use parse_runtime::{Encode, ErrorKind, Limits, Parser, Unit};
use protocols::websocket::{Body, Close, Event, Frame, Message, Opcode, Received};

use crate::assert_fails;

const CLIENT: &[u8] = include_bytes!("../../../samples/streams/client.websocket");
const PLAIN: &[u8] = b"HTTP/1.1 101\nUpgrade: websocket\n\n";
const DEFLATE: &[u8] = b"HTTP/1.1 101\nUpgrade: websocket\nSec-WebSocket-Extensions: permessage-deflate\n\n";

fn messages(input: &[u8]) -> Vec<Message> {
    let (all, error) = stream::<Received>(input);
    assert_eq!(error, None);
    all.into_iter().filter_map(|it| if let Event::Message(message) = it.event { Some(message) } else { None }).collect()
}

fn frame(opcode: Opcode, payload: &[u8], change: impl FnOnce(&mut Frame)) -> Vec<u8> {
    let mut frame = Frame::new(opcode, payload.to_vec());
    change(&mut frame);
    frame.encode_to_vec().unwrap()
}

#[test]
fn messages_are_unmasked_joined_and_inflated_with_the_window_of_earlier_ones() {
    let text = Body::Text("good morning, café".into());
    let found = messages(CLIENT).into_iter().map(|it| (it.fragments(), it.is_compressed(), it.interrupts, it.body));
    assert_eq!(
        found.collect::<Vec<_>>(),
        [
            (1, false, true, Body::Ping(b"?".into())),
            (2, true, false, text.clone()),
            (1, true, false, text),
            (1, false, false, Body::Binary((0..126).collect())),
            (1, false, false, Body::Close(Some(Close { code: 1000, reason: "bye".into() }))),
        ]
    );
}

#[test]
fn a_fragment_may_end_inside_a_character_or_before_the_marker_of_a_flush() {
    let split_character = b"\x01\x01\xC3\x80\x01\xA9";
    let split_flush = b"\x41\x07\0\x01\0\xFE\xFFa\0\x80\x0B\0\0\xFF\xFF\0\x01\0\xFE\xFFb\0";
    let found = messages(&[DEFLATE, split_character, split_flush, b"\x81\0\xC1\x01\0\x88\0"].concat());
    let [accent, letters, empty] = ["é", "ab", ""].map(|text| Body::Text(text.into()));
    let bodies: Vec<_> = found.into_iter().map(|message| message.body).collect();
    assert_eq!(bodies, [accent, letters, empty.clone(), empty, Body::Close(None)]);
}

#[test]
fn what_the_protocol_forbids_is_an_error() {
    for (head, frames, words) in [
        (&b"HTTP/1.1 400\n\n"[..], &b""[..], "refuses the upgrade"),
        (b"GET / HTTP/1.1\n\n", b"", "no `Upgrade: websocket`"),
        (b"GET / HTTP/1.1\nUpgrade: websocket\n\n", b"\x81\0", "not masked"),
        (PLAIN, b"\x81\x80mask", "is masked"),
        (PLAIN, b"\xC1\x01\0", "no permessage-deflate"),
        (DEFLATE, b"\xC9\0", "only the first frame"),
        (DEFLATE, b"\xC1\x01\x07", "corrupt deflate data"),
        (PLAIN, b"\x91\0", "reserved bit"),
        (PLAIN, b"\x83\0", "opcode"),
        (PLAIN, b"\x80\0", "continues no message"),
        (PLAIN, b"\x01\0\x81\0", "inside another"),
        (PLAIN, b"\x09\0", "fragmented"),
        (PLAIN, b"\x89\x7E", "longer than 125 bytes"),
        (PLAIN, b"\x82\x7F\x7F\0\0\0\0\0\0\0", "longer than 64 MiB"),
        (PLAIN, b"\x81\x01\xFF", "UTF-8"),
        (PLAIN, b"\x88\x01\x03", "code"),
        (PLAIN, b"\x01\x01a", "ends too early"),
    ] {
        assert_fails(stream::<Received>(&[head, frames].concat()).1.map_or(Ok(()), Err), words);
    }
}

#[test]
fn what_a_message_inflates_to_is_limited() {
    let bomb = miniz_oxide::deflate::compress_to_vec(&vec![0; 200_000], 1);
    let input = [DEFLATE, &frame(Opcode::Binary, &bomb, |frame| frame.is_compressed = true)].concat();
    let mut parser = Parser::<Received>::with_limits(Limits::new().stored_bytes(100_000));
    let mut rest = &input[..];
    assert!(parser.feed(&mut rest).unwrap().is_some());
    assert_eq!(parser.feed(&mut rest).err().map(|error| error.kind()), Some(ErrorKind::Limit));
}

#[test]
fn a_frame_is_written_with_its_mask_and_the_shortest_length() {
    for (len, start) in [(125, &b"\x82\xFD"[..]), (126, b"\x82\xFE\0\x7E"), (1 << 16, b"\x82\xFF\0\0\0\0\0\x01\0\0")] {
        let bytes = frame(Opcode::Binary, b"", |frame| {
            frame.payload = vec![0; len];
            frame.key = Some(*b"mask");
        });
        assert_eq!(bytes, [start, &b"mask".repeat(len)[..4 + len]].concat());
        assert_eq!(Frame::parse(&bytes).unwrap().payload, vec![0; len]);
    }
    assert_eq!(round_trip::<Frame>(b"\x81\x7E\0\x02hi"), b"\x81\x02hi");
    assert_fails(Frame::new(Opcode::Ping, vec![0; 126]).encode_to_vec(), "longer than 125 bytes");
}
