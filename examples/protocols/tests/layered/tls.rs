use parse_runtime::{ErrorKind, Parser, testing};
use protocols::tls::{Body, Certificate, Content, Direction, Handshake, ProtocolName, Record, Version};

use crate::{assert_fails, damaged, sized};

const CHANGE_CIPHER_SPEC: &[u8] = b"\x14\x03\x03\0\x01\x01";

fn record(kind: u8, fragment: &[u8]) -> Vec<u8> {
    [&[kind, 3, 3], &sized(2, fragment)[..]].concat()
}

fn message(kind: u8, body: &[u8]) -> Vec<u8> {
    [&[kind], &sized(3, body)[..]].concat()
}

fn extension(kind: u8, data: &[u8]) -> Vec<u8> {
    [&[0, kind], &sized(2, data)[..]].concat()
}

fn client_hello(extensions: Option<&[Vec<u8>]>) -> Vec<u8> {
    let extensions = extensions.map_or(vec![], |list| sized(2, &list.concat()));
    message(1, &[&[3, 3][..], &[9; 32], b"\x01s\0\x04\x0A\x0A\x13\x01\x01\0", &extensions].concat())
}

fn modern_hello() -> Vec<u8> {
    client_hello(Some(&[
        extension(99, b"?"),
        extension(0, b"\0\x08\0\0\x05a.org"),
        extension(16, b"\0\x03\x02h2"),
        extension(43, b"\x04\x03\x04\x03\x03"),
    ]))
}

#[track_caller]
fn contents(input: &[u8]) -> Vec<Content> {
    let (records, error) = testing::stream::<Record>(input);
    assert_eq!(error, None);
    records.into_iter().map(|record| record.content).collect()
}

#[track_caller]
fn messages(input: &[u8]) -> Vec<Handshake> {
    let lists = contents(input).into_iter().map(|content| match content {
        Content::Handshake(messages) => messages,
        _ => vec![],
    });
    lists.flatten().collect()
}

#[test]
fn a_client_hello_is_read_across_records_of_any_length() {
    let hello = modern_hello();
    for len in [1, 3, 40, hello.len()] {
        let found = messages(&hello.chunks(len).flat_map(|fragment| record(22, fragment)).collect::<Vec<_>>());
        let [Handshake { body: Ok(Body::ClientHello(hello)), .. }] = &found[..] else { panic!("{found:?}") };
        assert_eq!(
            (hello.extensions.server_name(), &*hello.cipher_suites),
            (Some(&b"a.org"[..]), &[0xA0A, 0x1301][..])
        );
        assert_eq!(hello.extensions.protocols(), [ProtocolName(b"h2".to_vec())]);
        assert_eq!(hello.extensions.supported_versions(), [Version::TLS_1_3, Version(0x0303)]);
    }
}

#[test]
fn a_hello_may_lack_extensions() {
    for hello in [client_hello(None), client_hello(Some(&[]))] {
        let body = messages(&record(22, &hello)).remove(0).body.unwrap();
        assert_eq!(body.extensions().unwrap().server_name(), None);
    }
}

#[test]
fn a_record_holds_several_messages() {
    let extensions = sized(2, &[extension(0, b""), extension(43, b"\x03\x04")].concat());
    let hello = message(2, &[&[3, 3][..], &[9; 32], b"\0\x13\x01\0", &extensions].concat());
    let flight = [hello, message(11, &sized(3, b"\0\0\x02ab\0\0\x01c")), message(12, b"key"), message(14, b"")];
    let bodies: Vec<_> = messages(&record(22, &flight.concat())).into_iter().map(|found| found.body.unwrap()).collect();
    let Body::ServerHello(hello) = &bodies[0] else { panic!("{bodies:?}") };
    assert_eq!((hello.chosen_version().to_string(), hello.cipher_suite), ("TLS 1.3".into(), 0x1301));
    assert!(!hello.is_retry_request());
    let chain = vec![Certificate(b"ab".to_vec()), Certificate(b"c".to_vec())];
    assert_eq!(bodies[1..], [Body::Certificates(chain), Body::Other(()), Body::ServerHelloDone]);
}

#[test]
fn records_are_opaque_once_the_sender_encrypts() {
    let (hello, alert) = (record(22, &client_hello(None)), record(21, &[1, 0]));
    let found =
        contents(&[&alert, &hello, CHANGE_CIPHER_SPEC, &hello, &record(21, &[7; 18]), &record(23, b"")].concat());
    assert_eq!(found[0], Content::Alert { level: 1, description: 0 });
    assert_eq!(found[2..], [Content::ChangeCipherSpec, Content::Opaque(()), Content::Opaque(()), Content::Opaque(())]);
}

#[test]
fn a_second_hello_of_tls_1_3_may_follow_a_change_of_cipher() {
    let hello = record(22, &modern_hello());
    assert_eq!(messages(&[&hello, CHANGE_CIPHER_SPEC, &hello].concat()).len(), 2);
    assert_eq!(messages(&[&hello, CHANGE_CIPHER_SPEC, &record(22, &[1; 40])].concat()).len(), 1);
}

#[test]
fn a_retry_request_is_told_by_its_random() {
    let random = [0xCF21_AD74_E59A_6111_BE1D_8C02_1E65_B891, 0xC2A2_1116_7ABB_8C5E_079E_09E2_C8A8_339C];
    let hello = message(2, &[&[3, 3], random.map(u128::to_be_bytes).as_flattened(), b"\0\x13\x01\0"].concat());
    assert!(matches!(&messages(&record(22, &hello))[0].body, Ok(Body::ServerHello(hello)) if hello.is_retry_request()));
}

#[test]
fn a_malformed_message_harms_no_other() {
    let bad = client_hello(Some(&[extension(0, b"\0\x08\0\0\x06a.org")]));
    let mut found = messages(&record(22, &[bad, message(14, b"")].concat()));
    assert_eq!(found[1].body, Ok(Body::ServerHelloDone));
    assert_fails(found.remove(0).body, "ServerNames");
}

#[test]
fn a_bad_record_header_ends_the_stream() {
    for (input, offset, path) in [
        (&b"GET / HTTP/1.1"[..], 0, "Record.kind"),
        (b"\x16\x02\x03\0\0", 1, "Record.version"),
        (b"\x17\x03\x03\x48\x01", 3, "Record.len"),
    ] {
        let error = testing::stream::<Record>(input).1.unwrap();
        assert_eq!((error.offset(), error.path().to_string()), (offset, path.into()));
    }
}

#[test]
fn a_message_that_is_cut_between_records_is_reported_at_the_end() {
    for (fragment, outcome) in [(&b"\x0E\0\0\0"[..], Ok(())), (b"\x0C\xFF\xFF\xFFkey", Err(ErrorKind::Truncated))] {
        let mut direction = Direction::default();
        Parser::<Record>::new().feed_with(&mut direction, &mut &record(22, fragment)[..]).unwrap().unwrap();
        assert_eq!(direction.finish().map_err(|error| error.kind()), outcome);
    }
}

#[test]
fn damage_keeps_the_records_before_it() {
    let hello = modern_hello();
    let good = [&record(22, &hello[..50]), &record(22, &hello[50..]), CHANGE_CIPHER_SPEC].concat();
    for input in damaged(&good) {
        let (records, error) = testing::stream::<Record>(&[&record(21, &[1, 0])[..], &input].concat());
        assert_eq!(records[0].content, Content::Alert { level: 1, description: 0 });
        assert!(error.is_none_or(|error| error.offset() >= 7));
    }
}
