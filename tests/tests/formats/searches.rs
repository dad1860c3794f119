//! `#[commit]`, `#[backtrack]` and the arguments of `#[synchronize]`.

use parse_runtime::ErrorKind::{Capacity, Limit, Mismatch, Trailing};
use parse_runtime::testing::{parse, snapshots, stream, stream_with_carry};
use parse_runtime::{Base64, Error, Unit};
use tests::{ended, fails, with_gaps};

#[derive(Unit, Debug, PartialEq)]
#[unit(snapshot)]
struct Call(
    #[prefix("f(")] (),
    #[commit]
    #[radix(10)]
    #[suffix(")")]
    u8,
);

#[test]
fn commit_binds_a_choice_but_not_a_catch() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    #[switch(first)]
    enum Term {
        Call(Call),
        Text(#[eod] String),
    }

    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Lenient {
        Caught(#[catch] Result<Call, Error>, #[literal("!")] ()),
        Text(#[eod] String),
    }

    assert_eq!(ended(snapshots(b"f[1]")), Ok(vec![Term::Text("f[1]".into())]));
    fails(ended(snapshots::<Term>(b"f(12]")), Mismatch, 4, "Term.Call.0.1");
    assert_eq!(parse(b"f(12]"), Ok(Lenient::Text("f(12]".into())));
}

#[test]
fn after_a_commit_a_search_carries_nothing_and_goes_on_at_the_error() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    #[synchronize]
    #[prefix("$")]
    struct Record(
        #[commit]
        #[size(6)]
        heapless::String<6>,
        #[matches(b';')] u8,
    );

    let input = b"$a$bcde$second;";
    assert_eq!(ended(stream_with_carry::<Record, 2>(input)).unwrap()[0].0, "second");
    assert_eq!(ended(snapshots::<Record>(input)).unwrap().len(), 1);
}

#[derive(Unit, Debug, PartialEq)]
#[unit(snapshot)]
#[synchronize(after = "\r\n", within = 12)]
struct Reading(
    #[prefix("T=")]
    #[radix(10)]
    #[suffix("\r\n")]
    u8,
);

#[test]
fn after_goes_on_behind_the_next_token() {
    assert_eq!(ended(snapshots(b"T=1\r\nxT=2\r\nT=\r\nT=3\r\nT")), Ok(vec![Reading(1), Reading(3)]));
    assert_eq!(with_gaps(&[b"T=1\r\nT=2", b"T=4\r\nT=3\r\n"], 9), Ok(vec![Reading(1), Reading(3)]));
}

#[test]
fn an_error_behind_a_filter_is_searched_from_the_byte_that_showed_it() {
    #[derive(Unit, Debug, PartialEq)]
    struct Pair(#[matches(b'a'..=b'z')] u8, u8);

    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[prefix("$")]
    struct Record(
        #[commit]
        #[size(4)]
        #[filter(Base64::new())]
        (Pair, u8),
    );

    #[derive(Unit, Debug, PartialEq)]
    struct Line(
        #[size(8)]
        #[filter(Base64::new())]
        [Pair; 3],
        #[literal(";")] (),
    );

    #[derive(Unit, Debug, PartialEq)]
    struct Lines(#[synchronize(after = ";")] Vec<Line>);

    // In Base64, `YWJj` is "abc" and `MTIz` is "123".
    assert_eq!(ended(stream(b"$MT$YWJj")), Ok(vec![Record((Pair(b'a', b'b'), b'c'))]));
    let good = Line([Pair(b'a', b'b'), Pair(b'c', b'a'), Pair(b'b', b'c')], ());
    assert_eq!(parse(b"MTIz;YWJjYWJj;"), Ok(Lines(vec![good])));
}

#[test]
fn within_bounds_one_search() {
    assert_eq!(ended(stream(b"0123456789\r\nT=1\r\n0123456789\r\nT=2\r\n")), Ok(vec![Reading(1), Reading(2)]));
    let (readings, error) = stream::<Reading>(b"T=1\r\nabcde\r\nabcde\r\nT=2\r\n");
    assert_eq!((readings, error.map(|error| (error.kind(), error.offset()))), (vec![Reading(1)], Some((Limit, 17))));
}

#[test]
fn a_list_takes_after_and_within_too() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct List(#[synchronize(after = ";", within = 9)] Vec<Call>);

    let numbers = |input| ended(snapshots::<List>(input)).map(|all| all[0].0.iter().map(|it| it.1).collect::<Vec<_>>());
    assert_eq!(numbers(b"f(1)xf(2);f(3)f(;f(4)"), Ok(vec![1, 3, 4]));
    assert_eq!(numbers(b"f(1)0123456789;f(2)").unwrap_err().kind(), Limit);
}

#[derive(Unit, Debug, PartialEq)]
#[unit(snapshot)]
struct Pair(#[literal("a")] (), #[literal("b")] ());

#[test]
fn backtrack_gives_back_an_element_and_its_separator() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Line {
        #[backtrack]
        first: Option<Pair>,
        #[backtrack]
        #[separator(",")]
        more: Vec<Pair>,
        #[eod]
        rest: String,
    }

    let shape =
        |input| ended(snapshots::<Line>(input)).unwrap().pop().map(|it| (it.first.is_some(), it.more.len(), it.rest));
    assert_eq!(shape(b"abab,ab,ac"), Some((true, 2, ",ac".into())));
    assert_eq!(shape(b"ac"), Some((false, 0, "ac".into())));
    assert_eq!(shape(b"aba"), Some((true, 0, "a".into())));
}

#[test]
fn backtrack_lets_too_few_too_many_and_committed_elements_fail() {
    #[derive(Unit, Debug, PartialEq)]
    struct Some(
        #[backtrack]
        #[count(1..)]
        heapless::Vec<Pair, 2>,
    );

    #[derive(Unit, Debug, PartialEq)]
    struct Calls(#[backtrack] Vec<Call>, #[eod] ());

    fails(parse::<Some>(b"ac"), Mismatch, 1, "Some.0[0].1");
    fails(parse::<Some>(b"ababab"), Capacity, 4, "Some.0");
    fails(parse::<Some>(b"abac"), Trailing, 2, "Some");
    assert_eq!(parse::<Calls>(b"f(1)f[").unwrap().0.len(), 1);
    fails(parse::<Calls>(b"f(1)f(2]"), Mismatch, 7, "Calls.0[1].1");
}

#[test]
fn a_number_that_is_cut_short_after_a_commit_is_not_searched() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    enum Datagram {
        #[prefix("L")]
        Long(#[commit] u32),
        #[prefix("S")]
        Short(u8),
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Datagrams(#[synchronize] Vec<Datagram>);

    assert_eq!(ended(stream(b"S1LS2")), Ok(vec![Datagram::Short(b'1')]));
    assert_eq!(parse(b"S1LS2"), Ok(Datagrams(vec![Datagram::Short(b'1')])));
}

#[test]
fn an_option_gives_back_a_run_of_bytes_as_a_whole() {
    #[derive(Unit, Debug, PartialEq)]
    struct Words(
        #[backtrack]
        #[regex("[0-9]+;")]
        Option<Vec<u8>>,
        #[backtrack]
        #[literal("a")]
        Option<Vec<u8>>,
        Vec<u8>,
    );

    assert_eq!(parse(b"12;aa"), Ok(Words(Some(b"12;".into()), Some(b"a".into()), b"a".into())));
    assert_eq!(parse(b"12"), Ok(Words(None, None, b"12".into())));
}

#[test]
fn under_a_condition_it_is_the_list_that_gives_back() {
    #[derive(Unit, Debug, PartialEq)]
    struct Words(
        bool,
        #[when(self.0)]
        #[backtrack]
        #[regex("[a-z]+;")]
        Option<Vec<String>>,
        String,
    );

    assert_eq!(parse(b"\x01a;b;c"), Ok(Words(true, Some(vec!["a;".into(), "b;".into()]), "c".into())));
}
