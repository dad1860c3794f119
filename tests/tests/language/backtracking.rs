//! Looking ahead, scanning and catching on a field.

use parse_runtime::ErrorKind::{self, Conversion, Mismatch, Rejected, Truncated};
use parse_runtime::testing::{parse, parse_prefix, stream};
use parse_runtime::{Error, Unit};
use tests::fails;

#[derive(Unit, Debug, PartialEq)]
#[prefix("<")]
#[suffix(">")]
struct Tag(#[regex("[a-z]+")] String);

#[test]
fn ahead_and_not_consume_nothing() {
    #[derive(Unit, Debug, PartialEq)]
    struct Name(
        #[ahead(regex("[a-z]"))]
        #[not("end")]
        #[regex("[a-z0-9]+")]
        String,
        #[not(end)] (),
    );
    assert_eq!(parse_prefix(b"en1 "), Ok((Name("en1".into(), ()), &b" "[..])));
    fails(parse::<Name>(b"1a "), Mismatch, 0, "Name.0");
    fails(parse::<Name>(b"ends "), Mismatch, 0, "Name.0");
    fails(parse::<Name>(b"en"), Mismatch, 2, "Name.1");
}

#[test]
fn ahead_and_not_try_a_whole_unit() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Piece {
        Markup(
            #[ahead(unit = Tag)]
            #[until_including(">")]
            String,
        ),
        Byte(#[not(unit = Tag)] u8),
    }
    assert_eq!(stream(b"<a<b>"), (vec![Piece::Byte(b'<'), Piece::Byte(b'a'), Piece::Markup("<b>".into())], None));
}

#[test]
fn peek_goes_back_to_where_the_field_began() {
    #[derive(Unit, Debug, PartialEq)]
    struct Peeked(
        #[peek] u8,
        #[peek]
        #[until(";")]
        String,
        #[size(self.0 - b'0')] String,
    );
    let line = format!("2{}", "x".repeat(40));
    let input = format!("{line};");
    assert_eq!(parse_prefix(input.as_bytes()), Ok((Peeked(b'2', line, "2x".into()), &input.as_bytes()[2..])));
}

#[test]
fn scan_skips_until_the_field_parses() {
    #[derive(Unit, Debug, PartialEq)]
    struct Thru(#[scan] Tag);
    #[derive(Unit, Debug, PartialEq)]
    struct Large(
        #[scan]
        #[radix(10)]
        #[requires(self.0 > 500)]
        u16,
    );
    assert_eq!(stream(b"a < b <c<d> <e>"), (vec![Thru(Tag("d".into())), Thru(Tag("e".into()))], None));
    fails(parse::<Thru>(b"a <b"), Truncated, 4, "Thru.0");
    assert_eq!(parse(b"12 499 501"), Ok(Large(501)));
}

#[test]
fn scan_with_peek_stops_before_the_field() {
    #[derive(Unit, Debug, PartialEq)]
    struct To(
        #[scan]
        #[peek]
        Tag,
        String,
    );
    assert_eq!(parse(b"a<<b>c"), Ok(To(Tag("b".into()), "<b>c".into())));
}

#[test]
fn scan_back_finds_the_last_within_its_reach() {
    #[derive(Unit, Debug, PartialEq)]
    struct Last(#[scan(back = 6)] Tag, String);
    assert_eq!(parse(b"<a><b><c>.<"), Ok(Last(Tag("c".into()), ".<".into())));
    assert_eq!(parse(b"<a>..."), Ok(Last(Tag("a".into()), "...".into())));
    assert_eq!(parse::<Last>(b"<a>....").unwrap_err().kind(), Mismatch);
    assert_eq!(parse::<Last>(b"").unwrap_err().kind(), Mismatch);
}

#[derive(Debug, PartialEq)]
struct Failure(ErrorKind, u64);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(error.kind(), error.offset())
    }
}

#[test]
fn catch_goes_back_to_the_start_of_the_field() {
    #[derive(Unit, Debug, PartialEq)]
    struct Tried(u8, #[catch] Result<Tag, Failure>, String);
    assert_eq!(parse(b"1<a>b"), Ok(Tried(b'1', Ok(Tag("a".into())), "b".into())));
    assert_eq!(parse(b"1<ab!"), Ok(Tried(b'1', Err(Failure(Mismatch, 4)), "<ab!".into())));
    assert_eq!(parse(b"1<ab"), Ok(Tried(b'1', Err(Failure(Truncated, 4)), "<ab".into())));
}

#[test]
fn catch_skips_the_window() {
    #[derive(Unit, Debug, PartialEq)]
    struct Packet(
        #[catch]
        #[size(prefix = u8)]
        Result<Tag, Failure>,
    );
    let packets = [Err(Failure(Mismatch, 2)), Ok(Tag("a".into())), Err(Failure(Truncated, 12))].map(Packet);
    assert_eq!(stream(b"\x04<!..\x03<a>\x02<a"), (packets.into(), None));
}

#[test]
fn catch_takes_the_failures_of_other_attributes_and_only_its_kinds() {
    #[derive(Unit, Debug, PartialEq)]
    struct Line {
        #[catch(kind = Conversion | Rejected, thru = regex("\r?\n"))]
        #[regex("[0-9a-z]+")]
        #[try_convert(|text: &str| text.parse())]
        #[requires(self.number != Ok(0))]
        #[suffix("\n")]
        number: Result<u8, Failure>,
    }
    let lines = [Ok(1), Err(Failure(Conversion, 2)), Err(Failure(Rejected, 7)), Ok(2)].map(|number| Line { number });
    assert_eq!(stream(b"1\n300\r\n0\n2\n"), (lines.into(), None));
    fails(parse::<Line>(b"!\n"), Mismatch, 0, "Line.number");
}

#[test]
fn catch_goes_with_when() {
    #[derive(Unit, Debug, PartialEq)]
    struct Maybe(
        bool,
        #[when(self.0)]
        #[catch]
        Option<Result<Tag, Failure>>,
        u8,
    );
    assert_eq!(
        stream(b"\0a\x01b"),
        (vec![Maybe(false, None, b'a'), Maybe(true, Some(Err(Failure(Mismatch, 3))), b'b')], None)
    );
}
