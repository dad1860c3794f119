use parse_runtime::{Error, ErrorKind, Parser, Unit};
use protocols::dns::{Data, Message, RecordType};

use crate::{at_every_cut, damaged, first_unit, hex, place, sample_frames};

/// A response header and the question `Ab.org A`, whose name is at offset 12. The answers start at 24.
fn response(answer_count: usize, answers: &str) -> Vec<u8> {
    hex(&format!("0007 8180 0001 {answer_count:04x} 0000 0000  024162 036f7267 00 0001 0001 {answers}"))
}

fn answer(kind: u16, data: &str) -> Vec<u8> {
    response(1, &format!("c00c {kind:04x} 0001 0000003c {:04x} {data}", hex(data).len()))
}

fn query(name: &str) -> Vec<u8> {
    hex(&format!("0007 0100 0001 0000 0000 0000 {name} 0001 0001"))
}

fn whole(bytes: &[u8]) -> Result<Message, Error> {
    Message::parse_prefix(bytes).map(|(message, _)| message)
}

fn pushed(chunks: &[&[u8]]) -> Result<Message, Error> {
    first_unit!(Parser::<Message>::new(), chunks)
}

fn parse(bytes: &[u8]) -> Result<Message, Error> {
    let message = whole(bytes);
    assert_eq!(at_every_cut(bytes, pushed), message);
    message
}

#[test]
fn the_header_has_its_flags() {
    let header = parse(&hex("1234 ad93 0000 0000 0000 0000")).unwrap().header;
    assert_eq!((header.id, header.response, header.opcode, header.rcode), (0x1234, true, 5, 3));
    assert_eq!((header.authoritative, header.truncated, header.recursion_desired), (true, false, true));
    assert_eq!((header.recursion_available, header.authentic_data, header.checking_disabled), (true, false, true));
}

#[test]
fn pointers_are_followed_through_other_pointers_and_case_is_kept() {
    let bytes = response(2, "c00c 0005 0001 0000003c 0004 0178c00f  0179c024 0002 0001 0000003c 0002 c028");
    let message = parse(&bytes).unwrap();
    assert_eq!((message.questions[0].name.to_string().as_str(), message.questions[0].kind), ("Ab.org", RecordType::A));
    let answers: Vec<_> = message
        .answers
        .iter()
        .map(|a| format!("{} {} {} {}", a.name, a.ttl, a.kind, a.data.as_ref().unwrap()))
        .collect();
    assert_eq!(answers, ["Ab.org 60 CNAME x.org.", "y.x.org 60 NS y.x.org."]);
}

#[test]
fn pointers_count_from_the_start_of_their_own_message() {
    let bytes = answer(5, "c00f");
    let stream = bytes.repeat(2);
    let (mut parser, mut chunk) = (Parser::<Message>::new(), &stream[..]);
    for _ in 0..2 {
        assert_eq!(parser.feed(&mut chunk), Ok(Some(whole(&bytes).unwrap())));
    }
}

#[test]
fn the_common_record_types_are_decoded() {
    for (kind, data, expected) in [
        (1, "c0000201", "A 192.0.2.1"),
        (28, "20010db8000000000000000000000001", "AAAA 2001:db8::1"),
        (12, "00", "PTR ."),
        (6, "c00c c00f 00000001 00000002 00000003 00000004 00000005", "SOA Ab.org. org. 1 2 3 4 5"),
        (15, "000a 016dc00c", "MX 10 m.Ab.org."),
        (16, "03612262 00 021bff", r#"TXT "a\"b" "" "\027\255""#),
        (33, "0001 0002 01bb c00c", "SRV 1 2 443 Ab.org."),
        (41, "000a 0002 beef 000c 0000", "OPT key10=beef key12="),
        (65, "0001 00 0001 0003 026832", "HTTPS 1 . key1=026832"),
        (257, "00 056973737565 6361", r#"CAA 0 issue "ca""#),
        (99, "0102", r"TYPE99 \# 2 0102"),
        (1, "000102", r"A \# 3 000102"),
    ] {
        let record = parse(&answer(kind, data)).unwrap().answers.remove(0);
        assert_eq!(format!("{} {}", record.kind, record.data.unwrap()), expected);
    }
    assert_eq!(parse(&answer(5, "")).unwrap().answers[0].data, Ok(Data::Empty));
}

#[test]
fn odd_bytes_in_a_label_are_escaped() {
    let name = parse(&query("04 612e5c20 05 c3a9 0a c29b 00")).unwrap().questions.remove(0).name;
    assert_eq!((name.to_string().as_str(), name.labels().count()), (r"a\.\\ .é\010\194\155", 2));
}

#[test]
fn a_pointer_loop_is_an_error() {
    for bytes in
        [query("c00c"), query("0161 c00c"), query("c00e c00c"), answer(5, "c024"), answer(15, "0000 0161 c026")]
    {
        let error = parse(&bytes).unwrap_err();
        assert_eq!((error.kind(), error.to_string().contains("pointers loop")), (ErrorKind::Rejected, true), "{error}");
    }
}

#[test]
fn a_long_chain_of_pointers_meets_the_depth_limit() {
    let chain: Vec<_> =
        (0..1000).map(|index| format!("{:04x}", 0xC000 + if index == 0 { 12 } else { 34 + 2 * index })).collect();
    let last = 0xC000 + 36 + 2 * 999;
    let bytes =
        response(2, &format!("c00c 0063 0001 00000000 07d0 {} {last:04x} 0001 0001 00000000 0000", chain.concat()));
    assert_eq!(whole(&bytes).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(pushed(&bytes.chunks(1).collect::<Vec<_>>()), whole(&bytes));
}

#[test]
fn a_name_has_at_most_255_bytes() {
    let name =
        |last: usize| format!("{} {last:02x}{} 00", format!("3f{}", "61".repeat(63)).repeat(3), "62".repeat(last));
    assert_eq!(parse(&query(&name(61))).unwrap().questions[0].name.to_string().len(), 253);
    assert!(parse(&query(&name(62))).unwrap_err().to_string().contains("longer than 255 bytes"));
}

#[test]
fn bad_messages_are_errors_at_their_field() {
    for (bytes, expected) in [
        (query("4161 00"), "NoVariant at 12 in Message.questions[0].name.labels.end[0]"),
        (query("ffff"), "Offset at 14 in Message.questions[0].name.labels.end[0].Pointer.rest"),
        (answer(1, "c0000201")[..38].to_vec(), "Truncated at 38 in Message.answers[0].data"),
        (response(0xFFFF, ""), "Truncated at 24 in Message.answers[0].name.labels.end[0]"),
    ] {
        assert_eq!(place(parse(&bytes)), expected);
    }
}

#[test]
fn data_that_does_not_fit_its_length_spoils_only_its_record() {
    for (kind, data, expected) in [
        (5, "00 00", (ErrorKind::Trailing, 37)),
        (16, "05 61", (ErrorKind::Truncated, 37)),
        (41, "00 08", (ErrorKind::Truncated, 38)),
    ] {
        let bytes = response(2, &format!("c00c {kind:04x} 0001 00000000 0002 {data}  c00c 0001 0001 00000000 0000"));
        let answers = parse(&bytes).unwrap().answers;
        let error = answers[0].data.as_ref().unwrap_err();
        assert_eq!(((error.kind(), error.offset()), &answers[1].data), (expected, &Ok(Data::Empty)));
    }
}

#[test]
fn damage_gives_the_same_result_whole_and_byte_by_byte() {
    let frames = sample_frames();
    for message in [&frames[1][42..], &frames[13][46..]] {
        assert!(parse(message).unwrap().header.response);
        for bytes in damaged(message) {
            assert_eq!(pushed(&bytes.chunks(1).collect::<Vec<_>>()), whole(&bytes), "{bytes:02x?}");
        }
    }
}
