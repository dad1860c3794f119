//! `min_size`, `max_size` and `carry_size`.

use parse_runtime::testing::stream_with_carry;
use parse_runtime::{Cobs, Encode, Error, ErrorKind, Grammar, Hdlc, Rbsp, Unit, carry_size, max_size, min_size};
use tests::ended;

fn bounds<T: Grammar>() -> (usize, Option<usize>) {
    (min_size::<T>(), max_size::<T>())
}

const NAME: usize = 6;

#[test]
fn a_fixed_size_is_exact() {
    #[derive(Unit)]
    #[prefix(0xAA55_u16)]
    struct Fixed(
        #[bits(11)] [u16; 8],
        #[size(NAME + 2, padded = 0)] String,
        #[skip(1)]
        #[bytes(3)]
        u32,
        #[count(2)] Vec<u16>,
    );

    #[derive(Unit)]
    #[unit(bits)]
    struct Bits(bool, #[bits(3)] [u8; 3]);

    assert_eq!(bounds::<Fixed>(), (29, Some(29)));
    assert_eq!(bounds::<Bits>(), (2, Some(2)));
}

#[test]
fn capacities_and_lengths_bound_the_rest() {
    #[derive(Unit)]
    #[switch(tag = u8)]
    enum Command {
        #[case(0)]
        Stop,
        #[case(1)]
        Samples(#[count(prefix = u8)] heapless::Vec<u16, 4>),
        #[case(2)]
        Name(#[until(0)] heapless::String<12>),
    }

    #[derive(Unit)]
    struct Block(u8, #[size(self.0)] Vec<u8>);

    #[derive(Unit)]
    #[max_size(40)]
    struct Line(#[until("\n")] String);

    #[derive(Unit)]
    struct Tree(#[count(prefix = u8)] Vec<Tree>);

    assert_eq!(bounds::<Command>(), (1, Some(14)));
    assert_eq!(bounds::<Block>(), (1, Some(256)));
    assert_eq!(bounds::<Line>(), (1, Some(40)));
    assert_eq!(bounds::<Tree>(), (1, None));
}

#[test]
fn the_carry_size_is_enough() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[prefix("$")]
    struct Searched(#[size(prefix = u8)] heapless::Vec<u8, 40>, u16);

    #[derive(Unit, Debug, PartialEq)]
    struct Trailed(#[eod] heapless::Vec<u16, 40>, [u8; 50]);

    let input = [&b"$\x28"[..], &[0; 42]].concat();
    assert_eq!(ended(stream_with_carry::<Searched, { carry_size::<Searched>().unwrap() }>(&input)).unwrap().len(), 1);
    let trailed = ended(stream_with_carry::<Trailed, { carry_size::<Trailed>().unwrap() }>(&[0; 60])).unwrap();
    assert_eq!(trailed[0].0.len(), 5);
}

#[test]
fn ignored_tokens_and_an_origin_need_a_carry() {
    #[derive(Unit)]
    #[ignoring("   ")]
    struct Spaced(u8, u8);

    #[derive(Unit)]
    #[unit(origin)]
    struct Origin(u16, u8, u16);

    assert_eq!([carry_size::<Spaced>(), carry_size::<Origin>()], [Some(3), Some(5)]);
}

#[test]
fn the_carry_holds_a_number_that_starts_inside_a_byte() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(bits)]
    struct Shifted(bool, u32, u8);

    let units = stream_with_carry::<Shifted, { carry_size::<Shifted>().unwrap() }>(&[0x80, 0, 0, 0, 0x81, 0]);
    assert_eq!(ended(units), Ok(vec![Shifted(true, 1, 2)]));
}

#[test]
fn alignment_separators_and_counted_regexes_keep_a_size_fixed() {
    #[derive(Unit)]
    #[prefix("A")]
    struct Aligned(
        #[align_to(4)] u8,
        #[skip(4)]
        #[align_to(4)]
        u16,
    );

    #[derive(Unit)]
    struct AlignedLate(#[until(0)] heapless::String<4>, #[align_to(4)] u8);

    #[derive(Unit)]
    struct Address(
        #[separator(":")]
        #[each(size(2), radix(16))]
        [u8; 6],
    );

    #[derive(Unit)]
    struct Code(#[regex("[A-Z]{3}")] String, #[regex("(ab|c)d{0,2}")] String);

    assert_eq!(bounds::<Aligned>(), (14, Some(14)));
    assert!(Aligned::parse(b"A...1.......23").is_ok());
    assert_eq!(bounds::<AlignedLate>(), (2, Some(9)));
    assert_eq!(bounds::<Address>(), (17, Some(17)));
    assert_eq!(bounds::<Code>(), (4, Some(7)));
}

#[test]
fn a_caught_window_and_decoded_text_are_bounded() {
    #[derive(Unit)]
    struct Caught(
        #[catch]
        #[size(prefix = u8)]
        Result<u16, Error>,
    );

    #[derive(Unit)]
    struct Names(
        #[until(0)]
        #[charset(latin1)]
        heapless::String<4>,
        #[until(0_u16)]
        #[charset(utf16)]
        heapless::String<4>,
    );

    assert_eq!(max_size::<Caught>(), Some(256));
    assert_eq!(bounds::<Names>(), (3, Some(15)));
    assert!(Names::parse(b"abcd\0\0a\0b\0c\0d\0\0").is_ok());
}

#[test]
fn byte_stuffing_is_counted_at_its_worst() {
    type Escapes = Hdlc;

    #[derive(Unit, Encode)]
    struct Escaped(
        #[frame(0x7E)]
        #[filter(Escapes::new())]
        [u8; 3],
    );

    #[derive(Unit)]
    struct Blocks(#[filter(Cobs::new())] heapless::Vec<u8, 254>);

    #[derive(Unit)]
    struct Prevented(#[filter(Rbsp::new())] u32);

    assert_eq!(bounds::<Escaped>(), (4, Some(7)));
    assert_eq!(Escaped([0x7E; 3]).encoded_len(), Ok(7));
    assert_eq!(bounds::<Blocks>(), (0, Some(256)));
    assert!(Blocks::parse(&[&[0xFF; 255][..], &[1]].concat()).is_ok());
    assert_eq!(bounds::<Prevented>(), (4, Some(6)));
    assert!(Prevented::parse(&[0, 0, 3, 0, 0, 3]).is_ok());
}

#[test]
fn the_test_kit_fills_the_carry_behind_a_filter_as_a_device_does() {
    #[derive(Unit, Debug, PartialEq)]
    struct Length(
        #[filter(Hdlc::new())]
        #[convert(|bytes: &[u8]| bytes.len())]
        usize,
    );

    assert_eq!(stream_with_carry::<Length, 64>(&[1; 50]), (vec![Length(50)], None));
    assert_eq!(stream_with_carry::<Length, 40>(&[1; 50]).1.map(|error| error.kind()), Some(ErrorKind::Capacity));
}

#[test]
fn a_seek_may_end_a_unit_before_what_it_has_read() {
    #[derive(Unit)]
    struct Back(u32, #[seek(0)] u8);

    #[derive(Unit)]
    struct Rewound(#[seek(from_origin = 0)] u8);

    #[derive(Unit)]
    #[unit(origin)]
    struct File(u32, Rewound);

    assert_eq!(Back::parse_prefix(b"abcd").unwrap().1, b"bcd");
    assert_eq!(File::parse_prefix(b"abcd").unwrap().1, b"bcd");
    assert_eq!([bounds::<Back>(), bounds::<File>()], [(0, None); 2]);
}

#[test]
fn a_caught_window_is_skipped_past_its_maximum_size() {
    #[derive(Unit)]
    struct Caught(
        #[catch]
        #[max_size(4)]
        #[size(prefix = u8)]
        Result<u16, Error>,
    );

    assert!(Caught::parse(b"\x09.........").is_ok_and(|caught| caught.0.is_err()));
    assert_eq!(max_size::<Caught>(), Some(256));
}
