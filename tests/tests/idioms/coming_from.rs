//! Each row of the guide's `coming-from.md` whose meaning differs from that of the other library's directive.

use std::ffi::CString;
use std::num::TryFromIntError;

use parse_runtime::ErrorKind::{Inconsistent, Mismatch, NoVariant, Offset, Rejected, Trailing, Truncated, Utf8};
use parse_runtime::testing::{parse, parse_prefix};
use parse_runtime::{Encode, Error, ErrorKind, Unit};

fn kind<T: Unit + std::fmt::Debug + PartialEq>(input: &[u8]) -> ErrorKind {
    parse::<T>(input).unwrap_err().kind()
}

#[test]
fn bytes_follows_the_byte_order_and_bits_does_not() {
    #[derive(Unit, Debug, PartialEq)]
    #[byte_order(little)]
    struct Numbers(#[bytes(5)] u64, #[bits(40)] u64);

    assert_eq!(parse(b"\x01\0\0\0\0\x01\0\0\0\0"), Ok(Numbers(1, 1 << 32)));
}

#[test]
fn bits_read_needs_a_check_against_rounding() {
    #[derive(Unit, Debug, PartialEq)]
    struct Rounded(u8, #[size(self.0 / 8)] Vec<u8>);

    #[derive(Unit, Debug, PartialEq)]
    struct Checked(#[requires(self.0.is_multiple_of(8))] u8, #[size(self.0 / 8)] Vec<u8>);

    assert_eq!(parse(b"\x0C\x07"), Ok(Rounded(12, vec![7])));
    assert_eq!(kind::<Checked>(b"\x0C\x07"), Rejected);
}

#[test]
fn pad_size_to_is_a_padded_window() {
    #[derive(Unit, Debug, PartialEq)]
    struct Padded(#[size(3, padded)] CString);

    #[derive(Unit, Debug, PartialEq)]
    struct Lenient(
        #[size(3)]
        #[eod]
        u8,
    );

    #[derive(Unit, Debug, PartialEq)]
    struct AtLeast(CString, #[skip(3_u64.saturating_sub(cx.offset()))] ());

    assert_eq!(parse(b"a\0."), Ok(Padded(c"a".into())));
    assert_eq!([kind::<Padded>(b"a\0"), kind::<Padded>(b"abc\0")], [Truncated; 2]);
    assert_eq!(parse(b"\x07"), Ok(Lenient(7)));
    assert_eq!(parse(b"a\0."), Ok(AtLeast(c"a".into(), ())));
    assert_eq!(parse(b"abc\0"), Ok(AtLeast(c"abc".into(), ())));
}

#[test]
fn a_null_string_holds_any_bytes() {
    #[derive(Unit, Debug, PartialEq)]
    struct Raw(#[until(0)] Vec<u8>, CString);

    #[derive(Unit, Debug, PartialEq)]
    struct Text(#[until(0)] String);

    assert_eq!(parse(b"\xFF\0\xFE\0"), Ok(Raw(vec![0xFF], c"\xFE".into())));
    assert_eq!(kind::<Text>(b"\xFF\0"), Utf8);
}

#[test]
fn an_absent_field_is_blank_and_not_default() {
    #[derive(Unit, Debug, PartialEq)]
    struct Gain(u8);

    impl Default for Gain {
        fn default() -> Self {
            Self(5)
        }
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Gains(bool, #[when(self.0)] Gain, #[when(self.0, otherwise = Gain::default())] Gain);

    assert_eq!(parse(b"\0"), Ok(Gains(false, Gain(0), Gain(5))));
}

#[test]
fn an_absent_field_has_no_padding() {
    #[derive(Unit, Debug, PartialEq)]
    struct Together(
        bool,
        #[when(self.0)]
        #[skip(1)]
        u8,
        u8,
    );

    #[derive(Unit, Debug, PartialEq)]
    struct Apart(bool, #[skip(1)] (), #[when(self.0)] u8, u8);

    assert_eq!(parse(b"\0\x07"), Ok(Together(false, 0, 7)));
    assert_eq!(parse(b"\0.\x07"), Ok(Apart(false, (), 0, 7)));
}

#[test]
fn map_takes_a_closure_and_a_blank() {
    #[derive(Debug, PartialEq)]
    struct Id(u8);

    #[derive(Unit, Debug, PartialEq)]
    struct Mapped(
        #[blank(Id(0))]
        #[convert(|raw: u8| Id(raw))]
        Id,
    );

    assert_eq!(parse(b"\x07"), Ok(Mapped(Id(7))));
}

#[test]
fn a_hook_gives_the_error_value_of_an_assertion() {
    fn check(value: u16) -> Result<(), TryFromIntError> {
        u8::try_from(value).map(drop)
    }

    #[derive(Unit, Debug, PartialEq)]
    struct Small(#[hook(check(self.0))] u16);

    let error = parse::<Small>(b"\x01\0").unwrap_err();
    assert_eq!(error.kind(), Rejected);
    let source = std::error::Error::source(&error);
    assert!(cfg!(feature = "compact") || source.unwrap().is::<TryFromIntError>());
}

#[test]
fn a_check_on_an_enum_comes_after_the_choice() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    #[requires(!matches!(self, Self::Short(0)))]
    enum Once {
        Short(u8),
        Long(u16),
    }

    #[derive(Unit, Debug, PartialEq)]
    #[switch(first)]
    enum Each {
        #[requires(self.0 != 0)]
        Short(u8),
        Long(u16),
    }

    assert_eq!(kind::<Once>(b"\0\x07"), Rejected);
    assert_eq!(parse(b"\0\x07"), Ok(Each::Long(7)));
}

#[test]
fn discriminants_are_tags_unless_the_variants_have_tokens() {
    #[derive(Unit, Debug, PartialEq)]
    #[repr(u8)]
    enum Tagged {
        Level(u8) = 1,
        Off = 2,
    }

    #[derive(Unit, Debug, PartialEq)]
    #[repr(u8)]
    enum Marked {
        #[prefix("L")]
        Level(u8) = 1,
        #[prefix("O")]
        Off = 2,
    }

    assert_eq!(parse(b"\x01\x07"), Ok(Tagged::Level(7)));
    assert_eq!(parse(b"L\x07"), Ok(Marked::Level(7)));
    assert_eq!(kind::<Marked>(b"\x01L\x07"), NoVariant);
}

#[test]
fn only_a_binding_keeps_an_unknown_tag() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = u8)]
    enum Command {
        #[case(tag @ 0..=9)]
        Bound(#[value(tag)] u8),
        #[case(_)]
        Unknown(u8),
    }

    assert_eq!(parse(b"\x05"), Ok(Command::Bound(5)));
    assert_eq!(parse(b"\x20\x07"), Ok(Command::Unknown(7)));
}

#[test]
fn try_is_backtrack_or_catch() {
    #[derive(Unit, Debug, PartialEq)]
    struct Tried(#[backtrack] Option<u32>, #[catch] Result<u16, Error>, u8);

    let Tried(long, short, last) = parse(b"\x07").unwrap();
    assert_eq!((long, short.unwrap_err().kind(), last), (None, Truncated, 7));
}

#[test]
fn on_error_replaces_only_the_message() {
    #[derive(Unit, Debug, PartialEq)]
    #[on_error(|_| cx.fail("no header"))]
    struct Header(u8, #[prefix("H")] u8);

    let error = parse::<Header>(b"\0X").unwrap_err();
    assert!(cfg!(feature = "compact") || error.message().to_string() == "no header", "{error}");
    tests::fails(Err::<(), _>(error), Mismatch, 1, "Header.1");
}

#[test]
fn only_parse_at_comes_back_from_a_seek() {
    #[derive(Unit, Debug, PartialEq)]
    struct Back(#[parse_at(1)] u8, u8);

    #[derive(Unit, Debug, PartialEq)]
    struct Stays(
        #[seek(1)]
        #[peek]
        u8,
        u8,
    );

    assert_eq!(parse_prefix(b"ab"), Ok((Back(b'b', b'a'), &b"b"[..])));
    assert_eq!(parse(b"ab"), Ok(Stays(b'b', b'b')));
}

#[test]
fn a_pointer_needs_an_origin_and_leaves_its_target_over() {
    #[derive(Unit, Debug, PartialEq)]
    struct Pointer(u8, #[parse_at(from_origin = self.0)] u8);

    #[derive(Unit, Debug, PartialEq)]
    #[unit(origin)]
    struct Bare(Pointer);

    #[derive(Unit, Debug, PartialEq)]
    #[unit(origin)]
    struct File(Pointer, #[eod] ());

    assert_eq!(kind::<Pointer>(b"\x01a"), Offset);
    assert_eq!(kind::<Bare>(b"\x01a"), Trailing);
    assert_eq!(parse(b"\x01a"), Ok(File(Pointer(1, b'a'), ())));
}

#[test]
fn a_length_is_solved_or_must_agree() {
    #[derive(Unit, Encode)]
    struct Solved(u8, #[size(self.0)] Vec<u8>);

    #[derive(Unit, Encode)]
    struct Stored(#[encode(stored)] u8, #[size(self.0)] Vec<u8>);

    assert_eq!(Solved(9, vec![7]).encode_to_vec(), Ok(vec![1, 7]));
    assert_eq!(Stored(9, vec![7]).encode_to_vec().unwrap_err().kind(), Inconsistent);
}

#[test]
fn a_size_of_kaitai_is_padded_and_for_each_element() {
    #[derive(Unit, Debug, PartialEq)]
    struct Strict(#[size(2)] u8);

    #[derive(Unit, Debug, PartialEq)]
    struct Rows(
        #[count(2)]
        #[each(size(3, padded))]
        Vec<u16>,
    );

    assert_eq!(kind::<Strict>(b"\x01."), Trailing);
    assert_eq!(parse(b"\0\x01.\0\x02."), Ok(Rows(vec![1, 2])));
}

#[test]
fn repeat_until_of_kaitai_keeps_the_last_element() {
    #[derive(Unit, Debug, PartialEq)]
    struct Lists(#[until_including(|item| *item == 0)] Vec<u16>, #[until(|item| *item == 0)] Vec<u16>);

    assert_eq!(parse(b"\0\x01\0\0\0\x02\0\0"), Ok(Lists(vec![1, 0], vec![2])));
}

#[test]
fn an_unknown_value_of_a_kaitai_enum_is_an_error() {
    #[derive(Unit, Debug, PartialEq)]
    #[repr(u8)]
    enum Protocol {
        Tcp = 6,
        Udp = 17,
    }

    assert_eq!(kind::<Protocol>(b"\x01"), NoVariant);
}

#[test]
fn an_instance_of_kaitai_is_read_at_once() {
    #[derive(Unit, Debug, PartialEq)]
    struct File(u8, #[parse_at(self.0)] u16);

    assert_eq!(kind::<File>(b"\x01a"), Truncated);
}
