//! Each decoder, saved at each byte of a sample and restored, gives the values of an unbroken parse.

use parse_runtime::{Error, Options, testing};
use protocols::capture::{Reader, pcap, pcapng};
use protocols::net::Frame;
use protocols::{dns, gnss, http, json, png, resp, tls, zip};

macro_rules! sample {
    ($name:literal) => {
        include_bytes!(concat!("../../samples/", $name))
    };
}

#[track_caller]
fn count<T>((units, error): (Vec<T>, Option<Error>)) -> usize {
    assert_eq!(error, None);
    units.len()
}

#[test]
fn capture_files() {
    assert_eq!(count(testing::snapshots::<pcap::Pcap<'static>>(&sample!("lookup.pcap")[..240])), 3);
    let (blocks, _cut_short) = testing::snapshots::<pcapng::Block<'static>>(&sample!("lookup.pcapng")[..500]);
    assert!(blocks.iter().any(|block| block.body.packet().is_some()));
}

#[test]
fn network_layers() {
    let mut frames = 0;
    let outcome = Reader::new().feed(sample!("lookup.pcap"), |packet| {
        let options = || Options::new().args((packet.link_type.unwrap(),));
        frames += count(testing::with(options).snapshots::<Frame<Vec<u8>>>(packet.data));
    });
    assert_eq!((outcome, frames), (Ok(()), 14));
}

#[test]
fn a_dns_message_with_pointers_and_a_bad_record() {
    let message = b"\0\x07\x81\x80\0\x01\0\x02\0\0\0\0\x07example\x03org\0\0\x05\0\x01\
        \xC0\x0C\0\x0F\0\x01\0\0\0\x3C\0\x01a\
        \xC0\x0C\0\x05\0\x01\0\0\0\x3C\0\x06\x03www\xC0\x0C";
    let (messages, _) = testing::snapshots::<dns::Message>(message);
    assert!(messages[0].answers[0].data.is_err());
    assert_eq!(messages[0].answers[1].data.as_ref().unwrap().to_string(), "www.example.org.");
}

#[test]
fn http_heads() {
    let request = "\r\nGET /café HTTP/1.1\r\nHost: example.org \r\nAccept: */*\n\r\n".as_bytes();
    assert_eq!(count(testing::snapshots::<http::RequestHead>(request)), 1);
    assert_eq!(count(testing::snapshots::<http::spans::RequestHead<2>>(request)), 1);
    assert_eq!(count(testing::snapshots::<http::ResponseHead>(b"HTTP/1.0 200 OK\r\nA: b\r\n folded\r\n\r\n")), 1);
    assert_eq!(count(testing::snapshots::<http::spans::ResponseHead<2>>(b"HTTP/1.1 204\r\nA: b\r\n\r\n")), 1);
}

#[test]
fn json_texts() {
    assert_eq!(count(testing::snapshots::<json::Document>(sample!("settings.json"))), 1);
    assert_eq!(count(testing::snapshots::<json::Document>(br#"[[{"\ud83d\ude00\n":[-1.5e3,null]}],true]"#)), 1);
}

#[test]
fn redis_values_and_commands() {
    let values = b"%1\r\n+a\r\n*2\r\n:-7\r\n$?\r\n;2\r\nhi\r\n;0\r\n,1.5\r\n|1\r\n#t\r\n_\r\n=5\r\ntxt:x\r\n";
    assert_eq!(count(testing::snapshots::<resp::Value>(values)), 3);
    assert_eq!(count(testing::snapshots::<resp::Command>(b"*2\r\n$3\r\nGET\r\n$1\r\nk\r\nSET \"a\\x41\" 'b'\r\n")), 2);
}

#[test]
fn a_noisy_receiver() {
    let (messages, _) = testing::snapshots::<gnss::Message<128>>(sample!("receiver.nmea"));
    assert!(messages.iter().any(|message| matches!(message, gnss::Message::Nmea(sentence) if sentence.data.is_ok())));
    assert_eq!(
        count(testing::snapshots::<gnss::Message<128>>(b"\xB5\x62\x09\xB5\x62\x05\x01\x02\0\x06\x01\x0F\x38")),
        1
    );
}

#[test]
fn a_zip_archive() {
    let (archives, _) = testing::snapshots::<zip::Archive>(sample!("notes.zip"));
    assert_eq!(archives[0].entries.len(), 2);
}

#[test]
fn tls_handshake_messages() {
    let extensions = b"\0\x13\0\0\0\x06\0\x04\0\0\x01a\0\x10\0\x05\0\x03\x02h2";
    let hello = [&b"\x01\0\0\x3E\x03\x03"[..], &[7; 32], b"\0\0\x02\x13\x01\x01\0", extensions].concat();
    let certificates_and_a_short_hello = b"\x0B\0\0\x08\0\0\x05\0\0\x02ab\x02\0\0\x01\x03";
    let (messages, _) = testing::snapshots::<tls::Handshake>(&[&hello[..], certificates_and_a_short_hello].concat());
    assert_eq!(messages.iter().map(|message| message.body.is_ok()).collect::<Vec<_>>(), [true, true, false]);
}

#[test]
fn a_png_header() {
    assert_eq!(count(testing::snapshots::<png::Header>(b"\0\0\0\x02\0\0\0\x03\x08\x06\0\0\x01")), 1);
}
