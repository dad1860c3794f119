//! Conversions, conditions, computed fields, parameters and the context.

use std::num::ParseIntError;

use parse_runtime::ErrorKind::{Conversion, Rejected, Utf8};
use parse_runtime::testing::{parse, stream, with};
use parse_runtime::{Options, Parser, Unit};
use tests::{fails, log, logged};

#[test]
fn a_conversion_parses_its_argument_type() {
    #[derive(Unit, Debug, PartialEq)]
    struct Converted {
        #[convert(from = u8)]
        wide: u64,
        #[try_convert(from = u16)]
        narrow: u8,
        #[convert(|(a, b): (u8, u8)| u64::from(a + b) * self.wide)]
        scaled: u64,
        #[try_convert(|raw: u8| char::from_digit(raw.into(), 10))]
        digit: char,
    }
    assert_eq!(parse(&[2, 0, 3, 4, 5, 6]), Ok(Converted { wide: 2, narrow: 3, scaled: 18, digit: '6' }));
    fails(parse::<Converted>(&[2, 1, 3]), Conversion, 1, "Converted.narrow");
    fails(parse::<Converted>(&[2, 0, 3, 4, 5, 10]), Conversion, 5, "Converted.digit");
}

#[test]
fn a_conversion_may_borrow_its_bytes_when_pushed() {
    #[derive(Unit, Debug, PartialEq)]
    struct Texts {
        #[until(",")]
        #[try_convert(|text: &str| text.parse())]
        number: u64,
        #[size(prefix = u8)]
        #[convert(|raw: &[u8]| raw.len())]
        len: usize,
    }
    let input = format!("{}12,\x03abc", "0".repeat(60));
    assert_eq!(parse(input.as_bytes()), Ok(Texts { number: 12, len: 3 }));
    fails(parse::<Texts>(b"1\xFF,"), Utf8, 1, "Texts.number");
    let cause: ParseIntError = "1x".parse::<u64>().unwrap_err();
    assert_eq!(parse::<Texts>(b"1x,").unwrap_err().message().to_string(), cause.to_string());
}

#[test]
fn a_conversion_may_go_on_pointing_into_the_input() {
    #[derive(Unit, Debug, PartialEq)]
    struct Trimmed<'a>(
        #[until(",")]
        #[convert(|text: &str| text.trim())]
        &'a str,
        #[convert(|text: &'a str| text.split_once('='))] Option<(&'a str, &'a str)>,
    );
    assert_eq!(Trimmed::parse(b" a ,k=v"), Ok(Trimmed("a", Some(("k", "v")))));
}

#[test]
fn an_item_is_converted_as_a_whole() {
    #[derive(Unit, Debug, Default, PartialEq)]
    #[try_convert(from = u8)]
    enum Parity {
        #[default]
        Even,
        Odd,
    }
    impl TryFrom<u8> for Parity {
        type Error = &'static str;
        fn try_from(raw: u8) -> Result<Self, Self::Error> {
            if raw > 9 { Err("not a digit") } else { Ok(if raw.is_multiple_of(2) { Self::Even } else { Self::Odd }) }
        }
    }
    #[derive(Unit, Debug, Default, PartialEq)]
    #[regex("[a-z]+")]
    #[convert(|word: &str| Self(word.to_uppercase()))]
    struct Shout(String);
    assert_eq!(parse(b"\x03\x04hey"), Ok((Parity::Odd, Parity::Even, Shout("HEY".into()))));
    fails(parse::<Parity>(&[10]), Conversion, 0, "Parity");
}

#[test]
fn requirements_stand_on_fields_variants_and_items() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = u8)]
    #[requires(*self != Self::Range(0, 0), "empty")]
    enum Shape {
        #[case(1)]
        #[requires(self.0 <= self.1, "backwards")]
        Range(
            #[requires(self.0 < 100, "large")]
            #[requires(self.0 != 13, "unlucky")]
            u8,
            u8,
        ),
    }
    assert_eq!(parse(&[1, 2, 3]), Ok(Shape::Range(2, 3)));
    for (low, high, message) in [(100, 0, "large"), (13, 0, "unlucky"), (3, 2, "backwards"), (0, 0, "empty")] {
        let error = parse::<Shape>(&[1, low, high]).unwrap_err();
        assert_eq!((error.kind(), &*error.message().to_string()), (Rejected, message));
    }
}

#[test]
fn a_conditional_field_may_have_another_value() {
    #[derive(Unit, Debug, PartialEq)]
    struct Versioned {
        version: u8,
        #[when(self.version > 1, otherwise = 7)]
        #[hook(log("read"))]
        ttl: u16,
        #[when(self.version > 1)]
        #[prefix("#")]
        #[count(prefix = u8)]
        tags: Option<Vec<u8>>,
        #[when(self.version == 1)]
        #[value(self.ttl * 2)]
        doubled: Option<u16>,
    }
    assert_eq!(logged(&[1]), (Ok(Versioned { version: 1, ttl: 7, tags: None, doubled: Some(14) }), String::new()));
    let second = Versioned { version: 2, ttl: 9, tags: Some(vec![5]), doubled: None };
    assert_eq!(logged(b"\x02\0\x09#\x01\x05"), (Ok(second), "read".into()));
}

#[test]
fn attributes_compose_in_any_order() {
    #[derive(Unit, Debug, PartialEq)]
    struct Forwards {
        n: u8,
        #[when(self.n > 0)]
        #[size(prefix = u8)]
        #[count(self.n)]
        #[convert(|items: Vec<u16>| items.iter().sum::<u16>())]
        #[requires(self.sum != Some(0))]
        sum: Option<u16>,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Backwards {
        n: u8,
        #[requires(self.sum != Some(0))]
        #[convert(|items: Vec<u16>| items.iter().sum::<u16>())]
        #[count(self.n)]
        #[size(prefix = u8)]
        #[when(self.n > 0)]
        sum: Option<u16>,
    }
    for (input, sum) in [(&[0][..], None), (&[2, 4, 0, 1, 0, 2], Some(3))] {
        assert_eq!(parse(input), Ok(Forwards { n: input[0], sum }));
        assert_eq!(parse(input), Ok(Backwards { n: input[0], sum }));
    }
    fails(parse::<Backwards>(&[1, 2, 0, 0]), Rejected, 1, "Backwards.sum");
}

#[test]
fn computed_fields_read_nothing() {
    #[derive(Unit, Debug, PartialEq)]
    struct Places {
        #[hook(self.seen += 1)]
        byte: u8,
        #[value(cx.offset())]
        offset: u64,
        #[value(cx.position())]
        position: u64,
        #[var(10)]
        seen: u8,
        #[var]
        notes: Vec<String>,
    }
    let places = |byte, position| Places { byte, offset: 1, position, seen: 11, notes: vec![] };
    assert_eq!(stream(&[7, 8]), (vec![places(7, 1), places(8, 2)], None));
}

#[test]
fn the_question_mark_fails_the_parse() {
    #[derive(Unit, Debug, PartialEq)]
    struct Asked {
        #[until(":")]
        text: String,
        #[size(self.text.parse::<u8>()?)]
        body: Vec<u8>,
        #[value(*self.body.first()?)]
        first: u8,
    }
    assert_eq!(parse::<Asked>(b"2:ab").unwrap().first, b'a');
    fails(parse::<Asked>(b"x:"), Rejected, 2, "Asked.body");
    fails(parse::<Asked>(b"0:"), Rejected, 2, "Asked.first");
}

#[derive(Unit, Debug, PartialEq)]
#[params(width: u8, names: &[&str], total: &mut u32)]
struct Cell {
    #[size(width)]
    #[radix(10)]
    #[hook(*total += u32::from(self.number))]
    number: u8,
    #[value(names[usize::from(self.number) % names.len()].to_owned())]
    name: String,
}

#[test]
fn parameters_go_by_value_and_by_reference() {
    #[derive(Unit, Debug, PartialEq)]
    struct Row {
        #[var(vec!["even", "odd"])]
        names: Vec<&'static str>,
        #[var]
        total: u32,
        width: u8,
        #[args(self.width, &self.names, &mut self.total)]
        cells: Vec<Cell>,
    }
    let row = parse::<Row>(b"\x021013").unwrap();
    assert_eq!(row.cells, [Cell { number: 10, name: "even".into() }, Cell { number: 13, name: "odd".into() }]);
    assert_eq!(row.total, 23);
}

#[test]
fn arguments_come_from_the_caller() {
    let (names, mut total) = (&["only"][..], 0);
    let mut parser = Options::new().args((1, names, &mut total)).parser::<Cell>();
    for digit in [b"3", b"4"] {
        assert_eq!(parser.feed(&mut &digit[..]).unwrap().unwrap().name, "only");
    }
    drop(parser);
    assert_eq!(Options::new().args((2, names, &mut total)).parse::<Cell>(b"10").unwrap().number, 10);
    assert_eq!(total, 17);
}

#[test]
fn each_expression_is_evaluated_once() {
    fn noted<T>(name: &str, value: T) -> T {
        log(name);
        value
    }
    #[derive(Unit, Debug, PartialEq)]
    #[params(len: u8)]
    #[switch(selector = u8)]
    enum Inner {
        #[case(0)]
        Only(u16, #[size(len)] Vec<u8>),
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Outer {
        #[when(noted("when", true))]
        #[skip(noted("skip", 2))]
        #[size(noted("size", 8))]
        #[count(noted("count", 2))]
        #[switch(noted("switch", 0))]
        #[args(noted("args", 2))]
        items: Option<Vec<Inner>>,
        #[max_size(noted("max_size", 4))]
        #[until(b"\0")]
        text: String,
        #[take_while(noted("take_while", self.last.is_empty()))]
        last: Vec<u16>,
    }
    let (result, evaluated) = logged::<Outer>(b"..aabbccddab\0zz");
    assert_eq!(result.unwrap().text, "ab");
    assert_eq!(evaluated, "when, skip, size, count, switch, args, switch, args, max_size, take_while, take_while");
}

#[derive(Unit, Debug, PartialEq)]
#[unit(context = u32)]
struct Counted(#[hook(*cx.context() += u32::from(self.0))] u16);

#[test]
fn nested_units_share_the_context() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(context = u32)]
    struct Sum(u8, #[count(self.0)] Vec<Counted>, #[value(*cx.context())] u32);
    assert_eq!(parse::<Sum>(&[2, 0, 1, 0, 2]).unwrap().2, 3);
    let (sums, _) = with(|| Options::new().context(100)).stream::<Sum>(&[1, 0, 1, 1, 0, 2]);
    assert_eq!((sums[0].2, sums[1].2), (101, 103));
}

#[test]
fn a_context_may_be_lent_for_each_feed() {
    let (mut parser, mut total) = (Parser::<Counted>::new(), 0);
    assert_eq!(parser.feed_with(&mut total, &mut &[0][..]), Ok(None));
    assert_eq!(parser.feed_with(&mut total, &mut &[5][..]), Ok(Some(Counted(5))));
    assert_eq!((total, parser.with_context(|own| *own)), (5, 0));
}

#[test]
fn a_gap_runs_its_hooks_on_the_lent_context() {
    #[derive(Unit)]
    #[unit(context = u32)]
    #[on_error(|_error| *cx.context() += 1)]
    struct Pair(u16);

    let (mut parser, mut failures) = (Parser::<Pair>::new(), 0);
    assert!(parser.feed_with(&mut failures, &mut &[0][..]).unwrap().is_none());
    assert_eq!(parser.gap_with(&mut failures, 3).unwrap_err().kind(), parse_runtime::ErrorKind::Gap);
    assert_eq!((failures, parser.with_context(|own| *own)), (1, 0));
}

#[test]
fn a_failing_condition_or_initial_value_names_its_field() {
    #[derive(Unit, Debug, PartialEq)]
    struct When(u8, #[when(self.0.checked_sub(1)? > 0, otherwise = self.0.checked_sub(2)?)] u8);
    #[derive(Unit, Debug, PartialEq)]
    enum Initial {
        #[prefix("a")]
        Set(#[var("x".parse()?)] u8),
    }

    fails(parse::<When>(&[0]), Rejected, 1, "When.1");
    fails(parse::<When>(&[1]), Rejected, 1, "When.1");
    assert_eq!(parse(&[2, 7]), Ok(When(2, 7)));
    fails(parse::<Initial>(b"a"), Rejected, 0, "Initial.Set.0");
}

#[test]
fn a_question_mark_works_in_the_length_of_a_vec() {
    #[derive(Unit, Debug, PartialEq)]
    struct Zeros(u8, #[value(vec![0; usize::from(self.0.checked_sub(1)?)])] Vec<u8>);

    assert_eq!(parse(&[3]), Ok(Zeros(3, vec![0, 0])));
    fails(parse::<Zeros>(&[0]), Rejected, 1, "Zeros.1");
}

#[test]
fn a_part_of_the_context_is_lent_as_an_argument() {
    #[derive(Unit, Debug, PartialEq)]
    #[params(sum: &mut u32)]
    struct Term(#[hook(*sum += u32::from(self.0))] u16);
    #[derive(Unit, Debug, PartialEq)]
    #[unit(context = (u8, u32))]
    struct Part(
        #[count(2)]
        #[args(&mut cx.context().1)]
        Vec<Term>,
        #[value(cx.context().1)] u32,
    );
    #[derive(Unit, Debug, PartialEq)]
    #[unit(context = u32)]
    struct Whole(#[args(cx.context())] Term, #[value(*cx.context())] u32);

    assert_eq!(parse(&[0, 1, 0, 2]), Ok(Part(vec![Term(1), Term(2)], 3)));
    assert_eq!(parse(&[0, 7]), Ok(Whole(Term(7), 7)));
}

#[test]
fn parse_owned_lends_nothing() {
    #[derive(Unit)]
    struct Text<'a>(std::borrow::Cow<'a, str>);

    let text: Text<'static> = Options::new().parse_owned(&Vec::from("short-lived")).unwrap();
    assert!(matches!(text.0, std::borrow::Cow::Owned(text) if text == "short-lived"));
}

#[test]
fn otherwise_means_the_same_on_an_alias_of_option() {
    type Maybe = Option<u16>;
    type Number = u16;
    #[derive(Unit, Debug, PartialEq)]
    struct Aliased(
        bool,
        #[when(self.0, otherwise = 5)] Option<u16>,
        #[when(self.0, otherwise = 5)] Maybe,
        #[when(self.0, otherwise = Some(6))] Maybe,
        #[when(self.0, otherwise = None)] Maybe,
        #[when(self.0, otherwise = 7)] Number,
        #[when(self.0, otherwise = Default::default())] Number,
        #[when(self.0, otherwise = 8_u8.into())] Number,
    );
    let parse = parse_runtime::testing::parse;
    assert_eq!(parse(&[0]), Ok(Aliased(false, Some(5), Some(5), Some(6), None, 7, 0, 8)));
    let all = [1, 0, 1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 0, 7];
    assert_eq!(parse(&all), Ok(Aliased(true, Some(1), Some(2), Some(3), Some(4), 5, 6, 7)));
}
