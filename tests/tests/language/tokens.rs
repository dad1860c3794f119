//! Each kind of token, in each place that takes one.

use parse_runtime::ErrorKind::{Conversion, Mismatch, Truncated};
use parse_runtime::Unit;
use parse_runtime::testing::{parse, parse_prefix};
use tests::{decided_after, fails};

#[test]
fn literals_fail_at_their_first_wrong_byte() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix(b"G\0")]
    #[prefix("é")]
    #[prefix(b'\n')]
    #[suffix(0xCAFE_u16)]
    #[suffix(end)]
    struct Literals;
    let good = b"G\0\xC3\xA9\n\xCA\xFE";
    assert_eq!(parse(good), Ok(Literals));
    for at in 0..good.len() {
        let mut bad = *good;
        bad[at] ^= 1;
        fails(parse::<Literals>(&bad), Mismatch, at as u64, "Literals");
        assert_eq!(decided_after::<Literals>(&bad), Some(at + 1));
        fails(parse::<Literals>(&good[..at]), Truncated, at as u64, "Literals");
    }
    fails(parse::<Literals>(&[good, &b"!"[..]].concat()), Mismatch, 7, "Literals");
    assert_eq!(decided_after::<Literals>(good), None);
}

#[test]
fn a_number_is_in_the_byte_order_in_force() {
    #[derive(Unit, Debug, PartialEq)]
    enum Magic {
        #[prefix(0xCAFE_u16)]
        Cafe,
        Stored(#[literal(0x0102)] u16),
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Both(Magic, Magic, #[byte_order(little)] [Magic; 2]);
    let both = Both(Magic::Cafe, Magic::Stored(0x0102), [Magic::Cafe, Magic::Stored(0x0102)]);
    assert_eq!(parse(&[0xCA, 0xFE, 1, 2, 0xFE, 0xCA, 2, 1]), Ok(both));
}

#[test]
fn nocase_stores_what_was_written() {
    #[derive(Unit, Debug, PartialEq)]
    struct Header(#[literal(nocase("content-length"))] String, #[until(nocase("end"))] String);
    assert_eq!(parse(b"Content-LENGTH: enEnD"), Ok(Header("Content-LENGTH".into(), ": en".into())));
    fails(parse::<Header>(b"content\rlength"), Mismatch, 7, "Header.0");
}

#[test]
fn a_constant_is_a_token() {
    const MAGIC: &[u8] = b"PK";
    const VERSION: u16 = 0x0102;
    mod text {
        pub const CRLF: &str = "\r\n";
        pub const STOP: [u8; 2] = *b"..";
    }
    #[derive(Unit, Debug, PartialEq)]
    enum Record {
        #[prefix(MAGIC)]
        Line(#[until(text::CRLF)] String),
        Version(#[literal(VERSION)] u16),
        #[prefix(text::STOP)]
        Stop,
    }
    assert_eq!(parse(b"PKa\r\n\x01\x02.."), Ok([Record::Line("a".into()), Record::Version(258), Record::Stop]));
}

#[test]
fn end_is_the_end_of_the_window() {
    #[derive(Unit, Debug, PartialEq)]
    enum Terminator {
        #[prefix("\n")]
        Newline,
        #[prefix(end)]
        End,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Line(String, Terminator);
    #[derive(Unit, Debug, PartialEq)]
    struct Lines(#[size(2)] Line, Line, #[until(end)] String);
    let lines = Lines(Line("ab".into(), Terminator::End), Line("c".into(), Terminator::Newline), "d\n".into());
    assert_eq!(parse(b"abc\nd\n"), Ok(lines));
}

#[test]
fn a_regex_takes_the_longest_match_and_falls_back() {
    #[derive(Unit, Debug, PartialEq)]
    struct Number(#[regex(r"[0-9]|[0-9]+(\.[0-9]+)?")] String);
    assert_eq!(parse_prefix(b"12.50x"), Ok((Number("12.50".into()), &b"x"[..])));
    assert_eq!(parse_prefix(b"12.x"), Ok((Number("12".into()), &b".x"[..])));
    assert_eq!(parse_prefix(b"12."), Ok((Number("12".into()), &b"."[..])));
    fails(parse::<Number>(b"x"), Mismatch, 0, "Number.0");
}

#[test]
fn a_regex_that_cannot_grow_does_not_wait() {
    #[derive(Unit, Debug, PartialEq)]
    struct Comment(#[regex(r"/\*(?s:.)*\*/", shortest)] String);
    #[derive(Unit, Debug, PartialEq)]
    struct Code(#[regex("[0-9]{3}")] String);
    assert_eq!(parse_prefix(b"/* a */ b */"), Ok((Comment("/* a */".into()), &b" b */"[..])));
    assert_eq!(decided_after::<Comment>(b"/* a */ b */"), Some(7));
    assert_eq!(decided_after::<Code>(b"2000"), Some(3));
}

#[test]
fn a_regex_of_one_length_fills_an_array() {
    #[derive(Unit, Debug, PartialEq)]
    struct Address(#[regex("[A-Z]{2}")] [u8; 2], #[regex("GGA|RMC")] [u8; 3]);
    assert_eq!(parse(b"GPRMC"), Ok(Address(*b"GP", *b"RMC")));
    fails(parse::<Address>(b"GPRMB"), Mismatch, 4, "Address.1");
}

#[test]
fn a_regex_matches_bytes_unless_told_otherwise() {
    #[derive(Unit, Debug, PartialEq)]
    struct Words(#[regex(r"(?u)\p{Greek}+")] String, #[regex(r".")] Vec<u8>, #[regex(r"[\x80-\xFF]*")] Vec<u8>);
    assert_eq!(parse("αβé".as_bytes()), Ok(Words("αβ".into(), vec![0xC3], vec![0xA9])));
}

#[test]
fn a_long_run_of_a_class_stops_at_any_place() {
    #[derive(Unit, Debug, PartialEq)]
    struct Runs(
        #[regex(r"[^\r\n]*")] Vec<u8>,
        #[prefix("\n")]
        #[regex("[a-zA-Z0-9_-]*")]
        String,
        Vec<u8>,
    );
    for len in 0..50 {
        let (line, word) = (b"\xFF\x0B".repeat(len)[..len].to_vec(), "aZ_9-".repeat(len)[..len].to_owned());
        let input = [&line, &b"\n"[..], word.as_bytes(), b"[padding to fill a block"].concat();
        assert_eq!(parse(&input), Ok(Runs(line, word, b"[padding to fill a block".into())));
    }
}

#[test]
fn a_delimiter_may_be_a_regex_or_known_only_at_run_time() {
    #[derive(Unit, Debug, PartialEq)]
    struct Document {
        #[until(regex(r"\r?\n"))]
        marker: String,
        #[until(self.marker)]
        body: String,
        quote: u8,
        #[until_including(self.quote)]
        quoted: String,
    }
    let document = Document { marker: "E\rF".into(), body: "xE\r".into(), quote: b'/', quoted: "q/".into() };
    assert_eq!(parse(b"E\rF\r\nxE\rE\rF/q/"), Ok(document));
    fails(parse::<Document>(b"EOF\nbody EO"), Truncated, 11, "Document.body");
}

#[test]
fn matches_takes_any_pattern() {
    const ANSWER: u16 = 42;
    #[derive(Unit, Debug, PartialEq)]
    struct Patterns(
        #[matches(b'a'..=b'f' | b'_')] u8,
        #[matches(ANSWER | 1000..)] u16,
        #[matches([1, _])] [u8; 2],
        #[matches(next if next > self.0)] u8,
    );
    assert_eq!(parse(b"_\0\x2A\x01\x09z"), Ok(Patterns(b'_', 42, [1, 9], b'z')));
    fails(parse::<Patterns>(b"g"), Mismatch, 0, "Patterns.0");
    fails(parse::<Patterns>(b"a\0\x01"), Mismatch, 1, "Patterns.1");
    fails(parse::<Patterns>(b"a\0\x2A\x02\x09"), Mismatch, 3, "Patterns.2");
    fails(parse::<Patterns>(b"a\0\x2A\x01\x09a"), Mismatch, 5, "Patterns.3");
}

#[test]
fn radix_reads_digits_with_a_sign_if_signed() {
    #[derive(Unit, Debug, PartialEq)]
    struct Signed(#[radix(10)] i8);
    #[derive(Unit, Debug, PartialEq)]
    struct Radixes(
        #[radix(2)] u8,
        #[size(2)]
        #[radix(16)]
        u8,
        #[radix(36)] usize,
    );
    for (text, value) in [("-128", -128), ("+127", 127), ("0000007", 7), ("-0", 0)] {
        assert_eq!(parse(text.as_bytes()), Ok(Signed(value)));
    }
    fails(parse::<Signed>(b"128"), Conversion, 2, "Signed.0");
    fails(parse::<Signed>(b"-129"), Conversion, 3, "Signed.0");
    fails(parse::<Signed>(b"--1"), Mismatch, 1, "Signed.0");
    fails(parse::<Signed>(b"-"), Truncated, 1, "Signed.0");
    assert_eq!(parse(b"101fFZz"), Ok(Radixes(5, 255, 1295)));
    fails(parse::<Radixes>(b"-1"), Mismatch, 0, "Radixes.0");
}

#[test]
fn ignored_tokens_may_stand_around_every_field_and_token() {
    #[derive(Unit, Debug, PartialEq)]
    #[ignoring(regex("[ \n]+"))]
    #[ignoring(regex("#[^\n]*"))]
    #[prefix("let")]
    #[suffix(";")]
    struct Binding {
        #[regex("[a-z]+")]
        name: String,
        #[prefix("=")]
        #[prefix("[")]
        #[radix(10)]
        #[separator(",")]
        #[suffix("]")]
        values: Vec<u8>,
        #[literal("!")]
        bang: Option<()>,
    }
    let binding = |values: &[u8], bang| Binding { name: "x".into(), values: values.into(), bang };
    assert_eq!(parse(b"letx=[1,2];"), Ok(binding(&[1, 2], None)));
    assert_eq!(parse(b" let x = [ 1 #one\n , 2 ] ! ; #done\n "), Ok(binding(&[1, 2], Some(()))));
    assert_eq!(parse(b"let x = [ ] ;"), Ok(binding(&[], None)));
    fails(parse::<Binding>(b"l et"), Mismatch, 1, "Binding");
}

#[test]
fn look_ahead_passes_over_what_a_nested_unit_ignores() {
    #[derive(Unit, Debug, PartialEq)]
    #[ignoring(" ")]
    enum Atom {
        Number(#[radix(10)] u8),
        Word(#[regex("[a-z]+")] String),
    }
    #[derive(Unit, Debug, PartialEq)]
    #[suffix(".")]
    struct Sentence(Vec<Atom>);
    assert_eq!(parse(b"  1 ab  2 ."), Ok(Sentence(vec![Atom::Number(1), Atom::Word("ab".into()), Atom::Number(2)])));
}
