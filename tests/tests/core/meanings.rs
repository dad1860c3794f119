//! Grammars that once compiled to something else than they say, or did not compile.

use parse_runtime::ErrorKind::{Mismatch, NoProgress, Truncated};
use parse_runtime::testing::{parse, stream, with};
use parse_runtime::{Error, Options, Parser, Unit};

#[test]
fn an_element_that_runs_to_the_end_is_allowed_where_it_can_be_right() {
    #[derive(Unit, Debug, PartialEq)]
    struct Rest(String);
    #[derive(Unit, Debug, PartialEq)]
    struct Once(#[count(1)] Vec<Rest>);
    #[derive(Unit, Debug, PartialEq)]
    struct Pairs(#[separator(",")] Vec<(u8, String)>);
    #[derive(Unit, Debug, PartialEq)]
    struct Sometimes(u8, #[when(self.0 == 0)] String);
    #[derive(Unit, Debug, PartialEq)]
    struct UpToTheLast(Vec<Sometimes>);

    assert_eq!(parse(b"ab"), Ok(Once(vec![Rest("ab".into())])));
    assert_eq!(parse(b"1a,2bc"), Ok(Pairs(vec![(b'1', "a".into()), (b'2', "bc".into())])));
    assert_eq!(parse(b"\x01\0x"), Ok(UpToTheLast(vec![Sometimes(1, String::new()), Sometimes(0, "x".into())])));
}

#[test]
fn a_delimiter_on_a_list_of_strings_is_for_each() {
    #[derive(Unit, Debug, PartialEq)]
    struct Environment(
        #[until(0)]
        #[suffix(0)]
        Vec<String>,
        #[until("\n")] Vec<Vec<u8>>,
    );
    let expected = Environment(vec!["A=1".into(), "B=".into()], vec![b"x".to_vec(), Vec::new()]);
    assert_eq!(parse(b"A=1\0B=\0\0x\n\n"), Ok(expected));
}

#[test]
fn a_unit_may_hold_itself_behind_a_catch() {
    #[derive(Unit, Debug, PartialEq)]
    struct Wrapped(Box<Shell>);
    #[derive(Unit, Debug, PartialEq)]
    struct Shell(#[prefix("[")] u8, #[catch] Result<Wrapped, Error>);

    let outer = parse::<Shell>(b"[1[2").unwrap();
    let inner = outer.1.unwrap().0;
    assert_eq!((outer.0, inner.0, inner.1.unwrap_err().kind()), (b'1', b'2', Truncated));
    assert_eq!(parse::<Shell>(b"?").unwrap_err().kind(), Mismatch);
}

#[test]
fn discriminants_are_tags_beside_fields() {
    #[derive(Unit, Debug, PartialEq)]
    #[repr(u16)]
    enum Request {
        Stop = 0x100,
        Move(u8),
        Turn { by: i8 } = 7,
        Wait,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[repr(u8)]
    enum ByToken {
        A(#[prefix("a")] u8) = 1,
        B(#[prefix("b")] u8) = 2,
    }
    let requests = vec![Request::Stop, Request::Move(9), Request::Turn { by: -1 }, Request::Wait];
    assert_eq!(stream(b"\x01\0\x01\x01\x09\0\x07\xFF\0\x08"), (requests, None));
    assert_eq!(stream(b"b1a2"), (vec![ByToken::B(b'1'), ByToken::A(b'2')], None));
}

#[test]
fn a_refused_token_ends_a_list_and_leaves_an_option_empty() {
    #[derive(Unit, Debug, PartialEq)]
    #[ignoring(" ")]
    struct Word(
        #[not("end")]
        #[not(regex("x+!"))]
        #[regex("[a-z]+")]
        String,
    );
    #[derive(Unit, Debug, PartialEq)]
    struct Block(#[count(..)] Vec<Word>, String);
    #[derive(Unit, Debug, PartialEq)]
    #[byte_order(little)]
    struct Id(#[not(0x00FF_u16)] u16);
    #[derive(Unit, Debug, PartialEq)]
    struct Entry(Option<Id>, u16);

    let block = |words: &[&str], rest: &str| Block(words.iter().map(|it| Word((*it).into())).collect(), rest.into());
    assert_eq!(parse(b"en xx ending"), Ok(block(&["en", "xx"], "ending")));
    assert_eq!(parse(b"a xxx!"), Ok(block(&["a"], "xxx!")));
    assert_eq!(parse(b"\xFF\0"), Ok(Entry(None, 0xFF00)));
    assert_eq!(parse(b"\0\xFF\0\x01"), Ok(Entry(Some(Id(0xFF00)), 1)));
}

#[test]
fn a_char_holds_any_one_character() {
    const YEN: &str = "¥";
    #[derive(Unit, Debug, PartialEq)]
    #[unit(symbol = char)]
    struct Signs(#[literal('£')] char, #[literal(YEN)] char, #[regex("[€$]")] char);
    assert_eq!(parse(&['£', '¥', '€']), Ok(Signs('£', '¥', '€')));
}

#[test]
fn a_comment_in_an_ignored_regex_ends_with_it() {
    #[derive(Unit, Debug, PartialEq)]
    #[ignoring(regex(r"(?x) _+ # fillers"))]
    #[ignoring(regex(" "))]
    struct Two(#[radix(10)] u8, #[radix(10)] u8);
    assert_eq!(parse(b"1_ _2"), Ok(Two(1, 2)));
}

#[test]
fn a_pattern_may_be_open_at_its_start() {
    #[derive(Unit, Debug, PartialEq)]
    enum Level {
        Low(#[matches(..=9)] u8),
        High(#[matches(..200 | 255)] u8),
    }
    assert_eq!(stream(&[9, 10, 255]), (vec![Level::Low(9), Level::High(10), Level::High(255)], None));
}

#[test]
fn a_parameter_may_hold_references() {
    #[derive(Unit, Debug, PartialEq)]
    #[params(names: Option<&[&str]>, seen: Option<&mut u8>)]
    #[on_done(if let Some(seen) = seen { **seen += 1 })]
    struct Name(#[convert(|index: u16| names.map_or(0, |names| names[usize::from(index)].len()))] usize);
    #[derive(Unit, Debug, PartialEq)]
    struct Names(
        #[var] u8,
        #[count(2)]
        #[args(Some(&["a", "bcd"][..]), Some(&mut self.0))]
        Vec<Name>,
    );

    assert_eq!(parse(&[0, 1, 0, 0]), Ok(Names(2, vec![Name(3), Name(1)])));
    assert_eq!(with(|| Options::new().args((None, None))).parse(&[0, 5]), Ok(Name(0)));
}

#[test]
fn offsets_in_other_input_count_from_its_start() {
    #[derive(Unit, Debug, PartialEq)]
    struct Head(
        u8,
        #[parse_from(b"wxyz")]
        #[take_while(cx.offset() < 3)]
        Vec<u8>,
    );
    assert_eq!(stream(&[1, 2]), (vec![Head(1, b"wxy".to_vec()), Head(2, b"wxy".to_vec())], None));
}

#[test]
fn positions_before_the_unit_do_not_wrap() {
    #[derive(Unit, Debug, PartialEq)]
    struct Back(#[seek(from_origin = 1)] (), #[value(cx.offset())] u64, #[align_to(3)] u8);
    #[derive(Unit, Debug, PartialEq)]
    #[unit(origin)]
    struct File([u8; 5], Back, #[eod] ());
    assert_eq!(parse::<File>(b"abcdef").unwrap().1, Back((), 0, b'c'));
}

#[test]
fn an_element_that_seeks_back_has_consumed_nothing() {
    #[derive(Unit, Debug, PartialEq)]
    struct Glance(u8, #[seek(0)] ());
    #[derive(Unit, Debug, PartialEq)]
    struct All(Vec<Glance>);
    #[derive(Unit, Debug, PartialEq)]
    struct Some(#[count(..)] Vec<Glance>, u8);
    assert_eq!(parse::<All>(b"a").unwrap_err().kind(), NoProgress);
    assert_eq!(parse(b"a"), Ok(Some(Vec::new(), b'a')));
}

#[test]
fn a_tap_sees_nothing_of_an_attempt_that_is_given_up() {
    #[derive(Unit, Debug, PartialEq)]
    struct Scanned(
        #[var] Vec<u8>,
        #[scan]
        #[tap(|raw| self.0.extend(raw))]
        #[prefix("#")]
        #[requires(self.1 > 0xFF)]
        u16,
    );
    #[derive(Unit, Debug, PartialEq)]
    struct Caught(
        #[var] Vec<u8>,
        #[catch]
        #[tap(|raw| self.0.extend(raw))]
        #[suffix("!")]
        Result<u8, Error>,
        #[tap(|raw| self.0.extend(raw))] u16,
    );
    #[derive(Unit, Debug, PartialEq)]
    struct Found(
        #[var] Vec<u8>,
        bool,
        #[synchronize]
        #[tap(|raw| self.0.extend(raw))]
        #[prefix("<")]
        #[suffix(">")]
        u8,
    );

    assert_eq!(parse::<Scanned>(b".#\0#ab").unwrap().0, b"#ab");
    assert_eq!(parse::<Caught>(b"ab").unwrap().0, b"ab");
    assert_eq!(parse::<Found>(b"?<<<a>").unwrap().0, b"<a>");
    assert_eq!(parse::<Found>(b"\x01<a>").unwrap().0, b"<a>");
}

#[test]
fn an_empty_match_waits_for_nothing() {
    #[derive(Unit, Debug, PartialEq)]
    struct Lazy(u8, #[regex("a*", shortest)] String);
    assert_eq!(Parser::<Lazy>::new().feed(&mut &[7][..]), Ok(Option::Some(Lazy(7, String::new()))));
}

#[test]
fn blanks_that_one_variant_skips_do_not_lead_to_the_token_of_another() {
    #[derive(Unit, Debug, PartialEq)]
    #[ignoring(" ")]
    #[prefix("+")]
    struct Plus;

    #[derive(Unit, Debug, PartialEq)]
    enum Sign {
        Plus(Plus),
        #[prefix("-")]
        Minus,
        #[case(_)]
        Other(String),
    }

    assert_eq!(parse(b"  +"), Ok(Sign::Plus(Plus)));
    assert_eq!(parse(b"-"), Ok(Sign::Minus));
    assert_eq!(parse(b" -"), Ok(Sign::Other(" -".into())));
}

#[test]
fn each_attempt_at_a_switch_any_has_the_arguments_from_the_start_of_its_unit() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(any)]
    enum Word {
        #[prefix("ab")]
        First,
        #[prefix("ac")]
        Second,
    }

    #[derive(Unit, Debug, PartialEq)]
    #[params(start: u64)]
    struct Placed(Word, #[value(start)] u64);

    #[derive(Unit, Debug, PartialEq)]
    #[switch(selector = u64)]
    enum Selected {
        #[case(3)]
        AtThree(Word),
        #[case(_)]
        Elsewhere(Word),
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Line(u8, #[args(cx.offset())] Placed, #[switch(cx.offset())] Selected);

    assert_eq!(parse(b".acac"), Ok(Line(b'.', Placed(Word::Second, 1), Selected::AtThree(Word::Second))));
}

#[test]
fn a_caught_unit_takes_arguments_that_name_cx() {
    #[derive(Unit, Debug, PartialEq)]
    #[params(start: u64)]
    struct Placed(u8, #[value(start)] u64);

    #[derive(Unit, Debug, PartialEq)]
    struct Line(
        u8,
        #[catch]
        #[args(cx.offset())]
        Result<Placed, Error>,
    );

    assert_eq!(parse(b"ab"), Ok(Line(b'a', Ok(Placed(b'b', 1)))));
}
