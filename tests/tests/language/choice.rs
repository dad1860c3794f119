//! The ways in which an enum picks its variant.

use parse_runtime::ErrorKind::{Ambiguous, Mismatch, NoVariant, Truncated};
use parse_runtime::testing::{parse, parse_prefix, stream, with};
use parse_runtime::{Options, Unit};
use tests::{decided_after, ended, fails};

#[derive(Unit, Debug, Clone, Copy, PartialEq)]
#[repr(u16)]
enum Kind {
    Zero,
    Ten = 10,
    Eleven,
}

#[test]
fn a_fieldless_enum_is_read_as_its_repr() {
    assert_eq!(parse(&[0, 0, 0, 10, 0, 11]), Ok([Kind::Zero, Kind::Ten, Kind::Eleven]));
    fails(parse::<Kind>(&[0, 1]), NoVariant, 0, "Kind");
}

#[test]
fn a_tag_is_any_unit_and_cases_take_guards_and_bindings() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = (Kind, u8))]
    enum Message {
        #[case((Kind::Zero, _))]
        Empty,
        #[case((Kind::Ten, len) if len < 3)]
        Short(#[size(len)] String),
        #[case((kind, len @ 3..))]
        Long {
            first: u16,
            #[value(Some(kind))]
            kind: Option<Kind>,
            #[size(len - 2)]
            rest: String,
        },
    }
    let long = Message::Long { first: 1, kind: Some(Kind::Ten), rest: "c".into() };
    assert_eq!(
        stream(b"\0\0\x09\0\x0A\x02ab\0\x0A\x03\0\x01c"),
        (vec![Message::Empty, Message::Short("ab".into()), long], None)
    );
    fails(parse::<Message>(b"\0\x0B\x01"), NoVariant, 0, "Message");
}

#[test]
fn a_tag_may_be_bytes_or_text() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = [u8; 4])]
    enum Chunk {
        #[case(b"IHDR")]
        Header(u8),
        #[case(name)]
        Other(#[value(name)] [u8; 4]),
    }
    #[derive(Unit, Debug, PartialEq)]
    #[switch(selector = &str)]
    enum Value {
        #[case("n" | "number")]
        Number(#[radix(10)] u8),
        #[case(_)]
        Text(String),
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Entry(#[until("=")] String, #[switch(&self.0)] Value);
    assert_eq!(parse(b"IHDR\x01IEND"), Ok([Chunk::Header(1), Chunk::Other(*b"IEND")]));
    assert_eq!(parse(b"n=12"), Ok(Entry("n".into(), Value::Number(12))));
    assert_eq!(parse(b"s=12"), Ok(Entry("s".into(), Value::Text("12".into()))));
}

#[test]
fn a_selector_comes_from_a_field_or_the_caller() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(selector = Kind)]
    enum Body {
        #[case(Kind::Zero)]
        Byte(u8),
        #[case(Kind::Ten)]
        Word(u16),
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Bodies(Kind, #[switch(self.0)] Box<Body>, #[switch(self.0)] Vec<Body>);
    assert_eq!(parse(&[0, 10, 0, 1, 0, 2]), Ok(Bodies(Kind::Ten, Box::new(Body::Word(1)), vec![Body::Word(2)])));
    fails(parse::<Bodies>(&[0, 11, 0]), NoVariant, 2, "Bodies.1");
    assert_eq!(
        with(|| Options::new().selector(Kind::Zero)).stream(&[1, 2]),
        (vec![Body::Byte(1), Body::Byte(2)], None)
    );
}

#[derive(Unit, Debug, PartialEq)]
#[switch(lookahead)]
enum Token {
    Word(#[regex("[a-z]+")] String),
    Hex(#[regex("[a-f]+[0-9]*")] String),
    #[prefix("if")]
    If,
    Number(#[radix(10)] i8),
    Sign(#[matches(b'-' | b'*')] u8),
    #[prefix(" ")]
    Blank,
}

#[test]
fn the_longest_token_wins_then_a_literal_then_the_earlier() {
    use Token::{Blank, Hex, If, Number, Sign, Word};
    let word = |text: &str| Word(text.into());
    let tokens =
        vec![If, Blank, word("iffy"), Sign(b'*'), word("i"), Number(-1), word("fe"), Sign(b'-'), Hex("fe1".into())];
    assert_eq!(stream(b"if iffy*i-1fe-fe1"), (tokens, None));
    fails(ended(stream::<Token>(b"if!")), NoVariant, 2, "Token");
}

#[test]
fn look_ahead_waits_no_longer_than_it_must() {
    #[derive(Unit, Debug, PartialEq)]
    enum Method {
        #[prefix("POST")]
        Post,
        #[prefix("PUT")]
        Put,
        #[prefix("GET")]
        Get,
    }
    for (input, needed) in [("PUT ", 3), ("POST ", 4), ("GET ", 3), ("PAT ", 2), ("X ", 1), ("GO ", 2)] {
        assert_eq!(decided_after::<Method>(input.as_bytes()), Some(needed), "{input}");
    }
    fails(parse::<Method>(b"PO"), Truncated, 2, "Method");
    fails(parse::<Method>(b"PAT"), NoVariant, 0, "Method");
    assert_eq!(decided_after::<Token>(b"if x"), Some(3));
}

#[test]
fn one_variant_takes_the_rest_and_the_end() {
    #[derive(Unit, Debug, PartialEq)]
    enum Escape {
        #[case(_)]
        Plain(Option<u8>),
        #[prefix("\\n")]
        Newline,
    }
    assert_eq!(
        parse(b"\\n\\t"),
        Ok([Escape::Newline, Escape::Plain(Some(b'\\')), Escape::Plain(Some(b't')), Escape::Plain(None)])
    );
}

#[test]
fn look_ahead_goes_through_recursion_and_optional_fields() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("(")]
    struct Open;
    #[derive(Unit, Debug, PartialEq)]
    #[suffix(")")]
    struct Group(Open, Vec<Item>);
    #[derive(Unit, Debug, PartialEq)]
    enum Item {
        Group(Box<Group>),
        Name(#[literal("$")] Option<()>, #[matches(b'a'..=b'z')] u8),
    }
    let group = |items| Item::Group(Box::new(Group(Open, items)));
    assert_eq!(
        parse(b"(a($b)())"),
        Ok(group(vec![Item::Name(None, b'a'), group(vec![Item::Name(Some(()), b'b')]), group(vec![])]))
    );
}

#[test]
fn ordered_choice_reports_the_failure_that_got_furthest() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Statement {
        Call(
            #[regex("[a-z]+")] String,
            #[prefix("(")]
            #[suffix(")")]
            #[radix(10)]
            u8,
        ),
        Assignment(
            #[regex("[a-z]+")] String,
            #[prefix("=")]
            #[suffix(";")]
            #[radix(10)]
            u8,
        ),
    }
    let name = "long".repeat(20);
    assert_eq!(parse(format!("{name}=1;").as_bytes()), Ok(Statement::Assignment(name, 1)));
    assert_eq!(stream(b"f(1)x=2;"), (vec![Statement::Call("f".into(), 1), Statement::Assignment("x".into(), 2)], None));
    fails(parse::<Statement>(b"f(x)"), Mismatch, 2, "Statement.Call.1");
    fails(parse::<Statement>(b"f=1"), Truncated, 3, "Statement.Assignment.1");
    fails(parse::<Statement>(b"1"), NoVariant, 0, "Statement");
}

#[test]
fn ordered_choice_leaves_the_window_of_a_failed_variant() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Guess {
        Sized(#[size(prefix = u8)] u16),
        Short(
            #[max_size(2)]
            #[until(";")]
            String,
        ),
        Raw([u8; 4]),
    }
    assert_eq!(
        stream(b"\x02\0\x01\x01;\x01abc"),
        (vec![Guess::Sized(1), Guess::Short("\x01".into()), Guess::Raw(*b"\x01abc")], None)
    );
}

#[test]
fn the_variant_that_consumes_most_wins_and_the_earlier_on_a_tie() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(longest)]
    enum Number {
        Integer(#[radix(10)] u32),
        Float(
            #[radix(10)] u32,
            #[prefix(".")]
            #[radix(10)]
            u32,
        ),
        Hex(#[radix(16)] u32),
        #[prefix("..")]
        Range,
    }
    use Number::{Float, Hex, Integer, Range};
    assert_eq!(stream(b"12..3.5..1f.."), (vec![Integer(12), Range, Float(3, 5), Range, Hex(31), Range], None));
    fails(parse::<Number>(b"x"), NoVariant, 0, "Number");
    fails(parse::<Number>(b".x"), Mismatch, 1, "Number.Range");
}

#[test]
fn any_lets_the_rest_of_the_unit_decide() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(any)]
    enum Number {
        Byte(u8),
        Word(u16),
        Long(u32),
    }
    #[derive(Unit, Debug, PartialEq)]
    #[suffix(";")]
    struct Ended(Number);
    assert_eq!(stream(b"\x01;\0\x02\0\x03;"), (vec![Ended(Number::Byte(1)), Ended(Number::Long(0x2_0003))], None));
    assert_eq!(parse_prefix(b"\0\x01;ab"), Ok((Ended(Number::Word(1)), &b"ab"[..])));
    fails(parse::<Ended>(b"a;;"), Ambiguous, 0, "Ended");
    fails(parse::<Ended>(b"abcde"), Mismatch, 4, "Ended");
}
