//! Attributes that go wrong only together, as random grammars show them.

use parse_runtime::ErrorKind::{Mismatch, NoProgress, TooLong, Truncated};
use parse_runtime::testing::{parse, stream, with};
use parse_runtime::{Base64, Discard, Error, Limits, Options, Span, Unit};
use tests::{fails, log, logged};

#[derive(Unit, Debug, PartialEq)]
#[prefix("$")]
#[on_init(log(cx.position()))]
struct Announced(u8);

#[test]
fn a_search_runs_the_same_hooks_wherever_the_noise_is_cut() {
    #[derive(Unit, Debug, PartialEq)]
    struct List(#[synchronize] Vec<Announced>);

    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[prefix("$")]
    #[on_error(|error| log(error.offset()))]
    struct Item(u8);

    assert_eq!(logged(b"...$a"), (Ok(List(vec![Announced(b'a')])), "0, 1, 2, 3".into()));
    assert_eq!(logged(b"...$a"), (Ok(Item(b'a')), "0, 1, 2".into()));
}

#[test]
fn a_search_tries_a_unit_that_can_do_without_its_prefix() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[prefix("$")]
    #[suffix(";")]
    struct Item(#[synchronize] u8);
    assert_eq!(stream(b"xyz;"), (vec![Item(b'z')], None));
}

#[test]
fn an_element_that_finishes_before_it_reads_makes_no_progress() {
    #[derive(Unit, Debug, PartialEq)]
    #[on_init(cx.finish())]
    struct Hasty(u8);

    #[derive(Unit, Debug, PartialEq)]
    struct List(Discard<Hasty>);
    fails(parse::<List>(b"a"), NoProgress, 0, "List.0");
}

#[test]
fn recovery_starts_at_an_error_that_lies_ahead_of_the_last_attempt() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Choice {
        #[prefix("a;b")]
        Long,
        #[prefix("c")]
        Short,
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Line(#[catch(thru = ";")] Result<Choice, Error>, String);

    #[derive(Unit, Debug, PartialEq)]
    struct Cut(#[catch(thru = ";")] Result<u32, Error>, String);

    let Line(choice, rest) = parse(b"a;x;rest").unwrap();
    fails(choice, Mismatch, 2, "Line.0.Long");
    assert_eq!(rest, "rest");
    let Cut(number, rest) = parse(b"a;b").unwrap();
    fails(number, Truncated, 3, "Cut.0");
    assert_eq!(rest, "");
}

#[test]
fn blanks_are_skipped_after_a_tag() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = u8)]
    #[ignoring(" ")]
    enum Command {
        #[case(b'w')]
        Wait(#[radix(10)] u8),
        #[case(b'q')]
        Quit,
    }
    assert_eq!(parse(b" w 12 "), Ok(Command::Wait(12)));
    assert_eq!(parse(b"q "), Ok(Command::Quit));
}

#[test]
fn any_store_takes_a_count_in_an_item_that_ignores() {
    type Numbers = Vec<u16>;

    #[derive(Unit, Debug, PartialEq)]
    #[ignoring(" ")]
    struct Words(#[count(2)] Span, #[count(3)] heapless::String<3>, #[count(2)] Numbers);
    let Words(span, text, numbers) = parse(b" ab c d \0\x01 \0\x02").unwrap();
    assert_eq!((span.range(), &*text, numbers), (1..3, "c d", vec![1, 2]));
}

#[test]
fn a_list_that_is_there_and_empty_is_some() {
    #[derive(Unit, Debug, PartialEq)]
    struct Lists {
        #[when(true)]
        #[take_while(false)]
        plain: Option<Vec<u16>>,
        #[when(true)]
        #[catch]
        #[count(..)]
        #[radix(10)]
        caught: Option<Result<Vec<u16>, Error>>,
        #[until(|number| *number == 0)]
        #[radix(10)]
        #[prefix(",")]
        ended: Option<Vec<u16>>,
    }
    assert_eq!(parse(b",0"), Ok(Lists { plain: Some(vec![]), caught: Some(Ok(vec![])), ended: Some(vec![]) }));
}

#[test]
fn an_expression_with_cx_may_give_a_temporary() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(context = u8)]
    struct Text {
        #[until(*cx.context() + b';')]
        word: String,
        #[parse_from(cx.offset().to_string())]
        #[radix(10)]
        len: u8,
    }
    assert_eq!(parse(b"ab;"), Ok(Text { word: "ab".into(), len: 3 }));
}

#[test]
fn a_variant_that_has_lost_a_race_keeps_no_input() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(longest)]
    enum Race {
        #[prefix("abcdef")]
        Long,
        #[prefix("x")]
        Lost,
    }
    let narrow = || Options::new().limits(Limits::new().carried_bytes(2));
    assert_eq!(with(narrow).stream(b"abcdef"), (vec![Race::Long], None));
}

#[test]
fn a_field_with_arguments_is_searched_for_only_after_an_earlier_failure() {
    #[derive(Unit, Debug, PartialEq)]
    #[params(_scale: u8)]
    #[prefix("$")]
    struct Sample(u8);

    #[derive(Unit, Debug, PartialEq)]
    struct Line {
        #[prefix("=")]
        scale: u8,
        #[synchronize]
        #[args(self.scale.min(9))]
        sample: Sample,
    }
    fails(parse::<Line>(b"=1.$a"), Mismatch, 2, "Line.sample");
    assert_eq!(parse(b"?1.$a"), Ok(Line { scale: 0, sample: Sample(b'a') }));
}

#[test]
fn bytes_that_are_read_one_by_one_synchronize_as_a_list() {
    #[derive(Unit, Debug, PartialEq)]
    struct Digits {
        #[prefix("=")]
        #[synchronize]
        #[matches(b'0'..=b'9')]
        digits: Vec<u8>,
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Line(
        #[literal("=")] (),
        #[synchronize]
        #[matches(b'0'..=b'9')]
        Vec<u8>,
    );

    assert_eq!(parse(b"=1x2"), Ok(Digits { digits: b"12".into() }));
    fails(parse::<Line>(b"12"), Mismatch, 0, "Line.0");
}

#[test]
fn a_window_with_eod_may_be_cut_short_just_at_the_maximum_size() {
    #[derive(Unit, Debug, PartialEq)]
    #[max_size(3)]
    struct Bounded(
        #[size(9)]
        #[eod]
        String,
    );
    assert_eq!(parse(b"abc"), Ok(Bounded("abc".into())));
    fails(parse::<Bounded>(b"abcd"), TooLong, 3, "Bounded.0");
}

#[test]
fn a_search_behind_a_filter_is_no_search_of_the_stream() {
    #[derive(Unit, Debug, PartialEq)]
    struct Inner(
        #[literal("x")] (),
        #[synchronize]
        #[literal("y")]
        (),
    );

    #[derive(Unit, Debug, PartialEq)]
    struct Outer(
        #[size(4)]
        #[filter(Base64::new())]
        Inner,
        #[synchronize]
        #[regex("[A-Za-z]+")]
        String,
    );
    assert_eq!(parse::<Outer>(b"YWJj").unwrap().1, "YWJj");
}

#[test]
fn a_converted_or_caught_list_synchronizes_its_elements_and_is_not_searched_for() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("=")]
    struct Converted(
        #[synchronize]
        #[convert(|list: Vec<Announced>| list.len())]
        usize,
    );
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("=")]
    struct Caught(
        #[synchronize]
        #[catch]
        Result<Vec<Announced>, Error>,
    );
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("=")]
    struct Single(
        #[synchronize]
        #[convert(|one: Announced| one.0)]
        u8,
    );

    assert_eq!(parse(b"=$a?$b"), Ok(Converted(2)));
    fails(parse::<Converted>(b"?$a"), Mismatch, 0, "Converted");
    assert_eq!(parse(b"=?$b"), Ok(Caught(Ok(vec![Announced(b'b')]))));
    fails(parse::<Caught>(b"?$a"), Mismatch, 0, "Caught");
    assert_eq!(parse(b"?$a"), Ok(Single(b'a')));
}

#[test]
fn truncate_cuts_a_list_and_the_tokens_in_it() {
    #[derive(Unit, Debug, PartialEq)]
    struct Words(
        #[regex("[a-z]+")]
        #[separator(",")]
        #[truncate]
        heapless::Vec<heapless::String<2>, 2>,
    );

    assert_eq!(parse::<Words>(b"abc,d,e").unwrap().0, ["ab", "d"]);
}

#[test]
fn skipped_noise_is_no_progress_of_the_unit_after_it() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[requires(self.0 == b'$')]
    struct Unmoved(#[peek] u8);

    let (units, error) = stream::<Unmoved>(b"?$");
    assert_eq!((units, error.map(|error| (error.kind(), error.offset()))), (vec![], Some((NoProgress, 1))));
}

#[test]
fn recovery_goes_on_from_the_start_of_a_refused_character() {
    macro_rules! recovers {
        ($input:expr, $($field:tt)*) => {{
            #[derive(Unit, Debug, PartialEq)]
            struct Text($($field)*, #[synchronize] u32);

            assert_eq!(parse::<Text>($input).unwrap().1.to_be_bytes(), $input[1..]);
        }};
    }

    recovers!(
        b"a\xF0\x9F\x98=",
        #[size(9)]
        String
    );
    recovers!(
        b"a\xF0\x9F\x98=",
        #[count(9)]
        String
    );
    recovers!(b"a\xF0\x9F\x98=", #[until(";;")] std::borrow::Cow<'static, str>);
    recovers!(
        b"a\xF0\x9F\x98=",
        #[regex("(?-u)[^;]+")]
        String
    );
    recovers!(
        b"a\xF0\x9F\x98=",
        #[count(9)]
        #[chunked(|_| ())]
        String
    );
    recovers!("a😀".as_bytes(), #[count(9)] heapless::String<2>);
}

#[test]
fn ignored_tokens_are_no_part_of_a_lone_value() {
    type Number = u8;

    #[derive(Unit, Debug, PartialEq)]
    #[params(_first: u8)]
    struct Second(u8);

    #[derive(Unit, Debug, PartialEq)]
    #[ignoring(" ")]
    struct Spaced {
        #[var]
        ends: Vec<u64>,
        #[radix(10)]
        #[hook(self.ends.push(cx.position()))]
        first: Number,
        #[args(self.first.count_ones().to_le_bytes()[0])]
        #[hook(self.ends.push(cx.position()))]
        second: Second,
    }

    assert_eq!(parse::<Spaced>(b"1  x  ").unwrap().ends, [1, 4]);
}
