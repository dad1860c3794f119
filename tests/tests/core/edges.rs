//! Forms that each work alone, at the places where they meet.

use std::borrow::Cow;
use std::rc::Rc;

use parse_runtime::ErrorKind::{Inconsistent, Truncated};
use parse_runtime::testing::{parse, stream};
use parse_runtime::{Cobs, Encode, Error, Unit, max_size, min_size};
use tests::fails;

#[test]
fn a_look_ahead_past_a_maximum_size_is_cut_where_the_input_is() {
    #[derive(Unit, Debug, PartialEq)]
    #[max_size(2)]
    enum Word {
        #[prefix(regex("[^;]*;{2,3}"))]
        Any,
        #[prefix("abab;")]
        Known,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Sized(#[size(prefix = u8)] Word);

    fails(parse::<Word>(b"a b"), Truncated, 3, "Word");
    fails(parse::<Sized>(b"\x03a bc"), Truncated, 4, "Sized.0");
    fails(parse::<Sized>(b"\x09a b"), Truncated, 4, "Sized.0");
}

#[test]
fn a_frame_that_is_cut_in_its_delimiter_lacks_the_byte_after_that() {
    #[derive(Unit, Debug, PartialEq)]
    struct Line<T>(#[frame("\r\n")] T);

    fails(parse::<Line<Vec<u8>>>(b"ab\r"), Truncated, 3, "Line.0");
    fails(parse::<Line<u16>>(b"ab\r"), Truncated, 3, "Line.0");
}

#[test]
fn text_behind_any_pointer_can_be_parsed_from() {
    #[derive(Unit, Debug, PartialEq)]
    struct Texts<'a> {
        #[size(1)]
        cow: Cow<'a, str>,
        #[size(1)]
        boxed: Box<str>,
        #[size(1)]
        counted: Rc<str>,
        #[parse_from(&self.cow)]
        first: u8,
        #[parse_from(self.boxed)]
        second: u8,
        #[parse_from(&self.counted)]
        third: u8,
    }

    let texts = parse::<Texts>(b"abc").unwrap();
    assert_eq!([texts.first, texts.second, texts.third], *b"abc");
}

#[test]
fn a_catch_ends_the_blank_of_a_cycle_of_three() {
    #[derive(Unit, Debug, PartialEq)]
    struct First(u8, #[catch] Result<Box<Second>, Error>);
    #[derive(Unit, Debug, PartialEq)]
    struct Second(u8, Box<Third>);
    #[derive(Unit, Debug, PartialEq)]
    struct Third(u8, Box<First>);

    let First(_, second) = First::parse_prefix(b"abcd").unwrap().0;
    assert_eq!(second.unwrap().1.1.1.map_err(|error| error.kind()), Err(Truncated));
}

#[test]
fn it_does_so_through_a_variant_that_is_marked_as_the_blank() {
    #[derive(Unit, Debug, PartialEq)]
    struct First(u8, #[catch] Result<Box<Second>, Error>);
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = u8)]
    enum Second {
        #[case(0)]
        #[blank]
        On(Box<Third>),
        #[case(1)]
        End,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Third(u8, Box<First>);

    let inner = First(b'c', Ok(Box::new(Second::End)));
    assert_eq!(parse(b"a\0bc\x01"), Ok(First(b'a', Ok(Box::new(Second::On(Box::new(Third(b'b', Box::new(inner)))))))));
}

#[test]
fn a_type_parameter_drops_its_padding_as_its_argument_would() {
    #[derive(Unit, Encode, Debug, PartialEq)]
    struct Slots<T>(#[size(3, padded = b' ')] T, #[each(size(3, padded = b' '))] Vec<T>);

    assert_eq!(parse(b"a  bc "), Ok(Slots(String::from("a"), vec!["bc".into()])));
    assert_eq!(parse(b"a  bc "), Ok(Slots(0x6120_u16, vec![0x6263])));
    assert_eq!(Slots(0x6120_u16, vec![]).encode_to_vec(), Ok(b"a  ".into()));
    assert_eq!(Slots(String::from("a "), vec![]).encode_to_vec().map_err(|error| error.kind()), Err(Inconsistent));
}

#[test]
fn a_search_goes_on_at_the_number_that_a_full_list_has_refused() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize(after = "$")]
    struct Numbers(#[count(prefix = u8)] heapless::Vec<u16, 1>);
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[prefix("$")]
    struct Committed(
        #[commit]
        #[count(prefix = u8)]
        #[matches(1..)]
        heapless::Vec<u8, 1>,
    );

    assert_eq!(stream(b"\x02ab$\x01\0\x07"), (vec![Numbers([7].into())], None));
    assert_eq!(stream(b"$\x02a$\x01\x07"), (vec![Committed([7].into())], None));
}

#[test]
fn a_parameter_that_stands_for_nothing_takes_its_count_or_its_window() {
    #[derive(Unit)]
    struct Skipped<T>(#[count(2)] T, #[size(prefix = u8)] T);

    assert_eq!((min_size::<Skipped<()>>(), max_size::<Skipped<()>>()), (3, Some(258)));
}

#[test]
fn a_selector_lasts_until_its_frame_or_filter_has_given_a_byte() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(selector = u8)]
    #[frame(0)]
    #[filter(Cobs::new())]
    enum Body {
        #[case(1)]
        Byte(u8),
        #[case(2)]
        Word(u16),
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Message(u8, #[switch(self.0)] Body);

    assert_eq!(parse(b"\x02\0\x03ab\0"), Ok(Message(2, Body::Word(0x6162))));
}

#[test]
fn a_generic_unit_may_have_wide_text_behind_a_filter() {
    #[derive(Unit, Debug, PartialEq)]
    #[frame(0)]
    #[filter(Cobs::new())]
    struct Packet<T>(
        #[charset(utf16)]
        #[until(0x3B3B_u16)]
        String,
        T,
    );

    assert_eq!(parse(b"\x06\x01\x01;;c\0"), Ok(Packet("ā".into(), b'c')));
}

#[test]
fn blanks_are_ignored_after_a_group_with_an_array_of_enums() {
    #[derive(Unit, Debug, PartialEq)]
    #[repr(u8)]
    enum Mode {
        Off,
        On,
    }
    #[derive(Unit, Debug, PartialEq)]
    #[ignoring(" ")]
    struct Modes(#[bits(4)] [Mode; 2], #[bits(4)] u8, #[bits(4)] u8);

    assert_eq!(parse(b"\x01 \x23"), Ok(Modes([Mode::Off, Mode::On], 2, 3)));
}

#[test]
fn backtracking_makes_a_list_of_tokens() {
    #[derive(Unit, Debug, PartialEq)]
    struct Words(
        #[backtrack]
        #[regex("a+,")]
        Vec<String>,
        String,
    );

    assert_eq!(parse(b"a,aa,ab"), Ok(Words(vec!["a,".into(), "aa,".into()], "ab".into())));
}
