//! What `carry_size` counts beside the widest number and the attempt under way.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use parse_runtime::testing::stream_with_carry;
use parse_runtime::{Error, Unit, carry_size};
use tests::ended;

/// Parses one unit with the carry that `carry_size` gives.
macro_rules! fits {
    ($type:ty, $input:expr) => {
        let units = ended(stream_with_carry::<$type, { carry_size::<$type>().unwrap() }>($input));
        assert_eq!(units.map(|units| units.len()), Ok(1));
    };
}

#[test]
fn a_class_run_in_a_look_ahead_is_seen_until_it_has_won() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix("<")]
    enum Word {
        #[prefix("aa;")]
        Fixed,
        #[suffix(regex("[a,]+"))]
        Run,
        #[prefix(0x6261_u16)]
        Other,
    }

    #[derive(Unit)]
    enum Race {
        Decimal(#[radix(10)] u64),
        Word(#[regex("[0-9a-z]+")] ()),
    }

    #[derive(Unit)]
    struct Raced(#[each(prefix(regex("[ab]+")))] heapless::Vec<u8, 2>, #[regex("[ac]+")] ());

    #[derive(Unit, Debug, PartialEq)]
    struct Signed(#[radix(10)] Option<i8>);

    assert_eq!([carry_size::<Word>(), carry_size::<Race>(), carry_size::<Raced>()], [Some(4), None, None]);
    assert_eq!(ended(stream_with_carry::<Word, 4>(b"<aa,aaaaa,<aa;")), Ok(vec![Word::Run, Word::Fixed]));
    let signed = stream_with_carry::<Signed, { carry_size::<Signed>().unwrap() }>(b"-7");
    assert_eq!(ended(signed), Ok(vec![Signed(Some(-7))]));
}

#[test]
fn pointers_and_collections_need_the_carry_of_what_they_hold() {
    #[derive(Unit)]
    struct Peeking(#[peek] [u16; 10], u8);

    #[derive(Unit)]
    struct Holder<T>(T);

    assert_eq!(carry_size::<Peeking>(), Some(22));
    assert_eq!(carry_size::<Holder<Rc<Peeking>>>(), Some(22));
    assert_eq!(carry_size::<Holder<Box<[Peeking]>>>(), Some(22));
    assert_eq!(carry_size::<Holder<VecDeque<Peeking>>>(), Some(22));
    assert_eq!(carry_size::<Holder<BTreeMap<u8, Peeking>>>(), Some(22));
}

#[test]
fn a_look_ahead_through_blanks_has_no_bound() {
    #[derive(Unit)]
    #[ignoring(" ")]
    #[prefix("+")]
    struct Plus;

    #[derive(Unit)]
    enum Sign {
        Plus(Plus),
        #[prefix("-")]
        Minus,
    }

    assert_eq!([carry_size::<Plus>(), carry_size::<Sign>()], [Some(1), None]);
}

#[test]
fn a_delimiter_of_any_length_and_a_regex_that_may_stray_have_no_bound() {
    #[derive(Unit)]
    struct Delimited(#[until(regex("[a-c]+"))] heapless::String<3>);

    #[derive(Unit)]
    struct Straying(#[regex("a(b+;)?")] heapless::String<3>);

    #[derive(Unit)]
    struct Word(
        #[regex("[a-z]+;")]
        #[max_size(8)]
        String,
    );

    assert_eq!([carry_size::<Delimited>(), carry_size::<Straying>(), carry_size::<Word>()], [None, None, Some(40)]);
}

#[test]
fn an_attempt_is_kept_up_to_the_end_of_a_peek_inside_it() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Message {
        Long([u8; 6], #[peek] [u8; 6], #[literal("a")] u8),
        Short(#[literal("b")] u8),
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Both(Message, [u8; 5]);

    fits!(Both, b"......a.....");
}

#[test]
fn a_catch_keeps_what_comes_before_its_window() {
    #[derive(Unit, Debug, PartialEq)]
    struct Caught(
        #[catch]
        #[skip(9)]
        #[prefix("<")]
        #[size(prefix = u16)]
        Result<u8, Error>,
    );

    fits!(Caught, b".........<\0\x01a");
}

#[test]
fn a_search_for_a_field_keeps_an_earlier_one_that_may_be_refused() {
    #[derive(Unit, Debug, PartialEq)]
    struct Record(
        #[requires(self.0.is_ascii())]
        #[size(12)]
        heapless::String<12>,
        #[synchronize]
        #[literal(";")]
        u8,
    );

    fits!(Record, b"abcdefghijkl;");
}

#[test]
fn the_token_that_a_search_goes_on_behind_is_counted() {
    #[derive(Unit)]
    #[synchronize(after = "END\r\n")]
    struct Line(u8);

    assert_eq!(carry_size::<Line>(), Some(5));
}

#[test]
fn a_maximum_size_does_not_bound_a_jump_unless_a_window_does() {
    #[derive(Unit)]
    #[max_size(4)]
    struct Pointer(u8, #[parse_at(self.0)] u8);

    #[derive(Unit)]
    #[max_size(8)]
    struct Enclosed(#[size(8, padded)] Pointer);

    assert_eq!(carry_size::<Pointer>(), None);
    assert!(carry_size::<Enclosed>().is_some_and(|size| size >= 8));
}
