//! Finding the way back into a damaged stream.

use parse_runtime::ErrorKind::{Gap, Mismatch, Truncated};
use parse_runtime::Unit;
use parse_runtime::testing::{parse, stream};
use tests::{fails, with_gaps};

#[derive(Unit, Debug, PartialEq)]
#[synchronize]
#[prefix("$$")]
#[suffix(";")]
struct Message(#[size(prefix = u8)] String);

#[derive(Unit, Debug, PartialEq)]
#[prefix("$$")]
#[suffix(";")]
struct Plain(#[size(prefix = u8)] String);

#[derive(Unit, Debug, PartialEq)]
struct Plains(#[synchronize] Vec<Plain>);

/// The messages that a stream and a repetition both find in the input.
#[track_caller]
fn found(input: &[u8]) -> Vec<String> {
    let (messages, error) = stream::<Message>(input);
    let texts: Vec<_> = messages.into_iter().map(|message| message.0).collect();
    assert_eq!(error, None);
    assert_eq!(parse(input), Ok(Plains(texts.iter().cloned().map(Plain).collect())));
    texts
}

#[test]
fn noise_is_skipped_before_between_and_after() {
    assert_eq!(found(b"..$$\x01a;$.$$$\x01b;.$$\x01"), ["a", "b"]);
    assert!(found(b"noise").is_empty());
}

#[test]
fn a_good_message_inside_the_claim_of_a_bad_one_is_found() {
    assert_eq!(found(b"$$\x0A$$\x01a;$$\x01b;$$\x01c;"), ["a", "b", "c"]);
    assert_eq!(found(b"$$\x7F$$\x01a;$$\x01b;"), ["a", "b"]);
}

#[test]
fn no_message_is_made_of_both_sides_of_a_gap() {
    let parts: [&[u8]; 4] = [b"$$\x01a;$$\x02b", b"c;$$\x01d;$", b"$\x01e;$$\x09$$\x01f;", b"$$\x01g;"];
    let texts = ["a", "d", "f", "g"].map(String::from);
    assert_eq!(with_gaps(&parts, 5), Ok(texts.clone().map(Message).into()));
    assert_eq!(with_gaps(&parts, 5), Ok(vec![Plains(texts.map(Plain).into())]));
    fails(with_gaps::<Plain>(&parts, 5), Gap, 9, "Plain.0");
}

#[test]
fn a_gap_takes_up_offsets() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[prefix("#")]
    struct Place(#[value(cx.position())] u64);
    assert_eq!(
        with_gaps(&[b"#", b".#", b"", b"#"], 1 << 33),
        Ok(vec![Place(1), Place((1 << 33) + 3), Place((3 << 33) + 4)])
    );
}

#[test]
fn a_marked_field_is_found_after_a_gap() {
    #[derive(Unit, Debug, PartialEq)]
    struct Record(
        #[size(4)] String,
        #[synchronize]
        #[prefix("|")]
        u8,
    );
    let records = with_gaps::<Record>(&[b"abcd|1ab", b"d|2abcd|3"], 1).unwrap();
    assert_eq!(records.iter().map(|record| record.1).collect::<Vec<_>>(), b"123");
}

#[test]
fn a_bad_element_uses_up_one_of_a_count() {
    #[derive(Unit, Debug, PartialEq)]
    struct Three(
        #[synchronize]
        #[count(3)]
        Vec<Plain>,
        u8,
    );
    assert_eq!(parse(b"$$\x01a;$$\x01b!$$\x01c;."), Ok(Three(vec![Plain("a".into()), Plain("c".into())], b'.')));
}

#[test]
fn recovery_stays_inside_its_window() {
    #[derive(Unit, Debug, PartialEq)]
    struct Boxed(#[size(prefix = u8)] Plains, u8);
    assert_eq!(parse(b"\x09$$\x01a;$$\x01b;"), Ok(Boxed(Plains(vec![Plain("a".into())]), b';')));
    assert_eq!(parse::<Boxed>(b"\x09$$\x01a;..").unwrap_err().kind(), Truncated);
}

#[test]
fn a_search_that_meets_the_end_is_not_started_again() {
    #[derive(Unit, Debug, PartialEq)]
    struct Record(
        #[literal("a")] (),
        #[synchronize]
        #[literal("b")]
        (),
        #[synchronize]
        #[literal("c")]
        (),
    );
    fails(parse::<Record>(b"..c"), Mismatch, 0, "Record.0");
}
