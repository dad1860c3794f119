//! Byte order, windows, bit fields and padding.

use parse_runtime::ErrorKind::{Length, NoVariant, Rejected, TooLong, Trailing, Truncated};
use parse_runtime::testing::{parse, parse_prefix};
use parse_runtime::{ByteOrder, U24, Unit};
use tests::{decided_after, fails};

#[derive(Unit, Debug, PartialEq)]
struct Inherits(u16);

#[test]
fn byte_order_is_inherited_unless_a_unit_names_its_own() {
    #[derive(Unit, Debug, PartialEq)]
    #[byte_order(big)]
    struct Own(Inherits);
    #[derive(Unit, Debug, PartialEq)]
    #[byte_order(little)]
    struct Outer(Inherits, Own, #[byte_order(native)] u16, #[count(prefix = u16)] Vec<Inherits>);
    let outer = Outer(Inherits(1), Own(Inherits(256)), u16::from_ne_bytes([1, 0]), vec![Inherits(1)]);
    assert_eq!(parse(&[1, 0].repeat(5)), Ok(outer));
}

#[test]
fn a_variant_has_its_own_byte_order() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = u16)]
    enum Either {
        #[case(1)]
        Big(u16),
        #[case(2)]
        #[byte_order(little)]
        Little(u16),
    }
    assert_eq!(parse(&[0, 1, 0, 1, 0, 2, 0, 1]), Ok([Either::Big(1), Either::Little(256)]));
}

#[test]
fn byte_order_may_be_chosen_by_the_input() {
    #[derive(Unit, Debug, PartialEq)]
    #[byte_order(if self.mark == 0xFFFE { ByteOrder::Little } else { ByteOrder::Big })]
    struct Marked {
        mark: u16,
        plain: u16,
        nested: Inherits,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct OneField(bool, #[byte_order(if self.0 { ByteOrder::Little } else { ByteOrder::Big })] u16, u16);
    assert_eq!(parse(&[0xFF, 0xFE, 1, 0, 2, 0]), Ok(Marked { mark: 0xFFFE, plain: 1, nested: Inherits(2) }));
    assert_eq!(parse(&[0xFE, 0xFF, 0, 1, 0, 2]), Ok(Marked { mark: 0xFEFF, plain: 1, nested: Inherits(2) }));
    assert_eq!(parse(&[1, 1, 0, 1, 0]), Ok(OneField(true, 1, 256)));
}

#[test]
fn a_window_must_be_used_up() {
    #[derive(Unit, Debug, PartialEq)]
    struct Windows(#[size(prefix = u8)] Inherits, #[size(prefix = U24)] Vec<u16>, u8);
    assert_eq!(parse(&[2, 0, 1, 0, 0, 4, 0, 2, 0, 3, 4]), Ok(Windows(Inherits(1), vec![2, 3], 4)));
    fails(parse::<Windows>(&[3, 0, 1, 0, 0]), Trailing, 3, "Windows.0");
    assert_eq!(decided_after::<Windows>(&[3, 0, 1, 0, 0]), Some(3));
    fails(parse::<Windows>(&[2, 0, 1, 0, 0, 3, 0, 2, 0, 3, 4]), Truncated, 9, "Windows.1[1]");
    fails(parse::<Windows>(&[2, 0, 1, 0, 0, 4, 0, 2]), Truncated, 8, "Windows.1");
}

#[test]
fn an_inner_window_stays_inside_the_outer() {
    #[derive(Unit, Debug, PartialEq)]
    struct Inner(#[size(prefix = u8)] Vec<u8>, Vec<u8>);
    #[derive(Unit, Debug, PartialEq)]
    struct Outer(#[size(prefix = u8)] Inner, u8);
    assert_eq!(parse(&[3, 1, 7, 8, 9]), Ok(Outer(Inner(vec![7], vec![8]), 9)));
    assert_eq!(parse(&[1, 0, 9]), Ok(Outer(Inner(vec![], vec![]), 9)));
    fails(parse::<Outer>(&[3, 3, 7, 8, 9]), Truncated, 2, "Outer.0.0");
}

#[test]
fn eod_skips_what_a_field_leaves_of_its_window() {
    #[derive(Unit, Debug, PartialEq)]
    struct Padded {
        #[size(4)]
        #[eod]
        number: Inherits,
        #[size(4)]
        #[eod]
        #[until(b'\0')]
        name: String,
        #[until("\n")]
        #[eod]
        line: String,
    }
    let padded = |name: &str, line: &str| Padded { number: Inherits(1), name: name.into(), line: line.into() };
    assert_eq!(parse_prefix(b"\0\x01..a\0..l\n!"), Ok((padded("a", "l"), &b"!"[..])));
    assert_eq!(parse(b"\0\x01..abcdl"), Ok(padded("abcd", "l")));
    assert_eq!(parse(b"\0\x01."), Ok(padded("", "")));
}

#[test]
fn a_delimiter_must_end_its_window() {
    #[derive(Unit, Debug, PartialEq)]
    struct Name(
        #[size(3)]
        #[until(";")]
        String,
    );
    assert_eq!(parse(b"ab;"), Ok(Name("ab".into())));
    fails(parse::<Name>(b"a;b"), Trailing, 2, "Name.0");
    fails(parse::<Name>(b"abc;"), Truncated, 3, "Name.0");
}

#[test]
fn a_maximum_size_fails_as_soon_as_more_is_needed() {
    #[derive(Unit, Debug, PartialEq)]
    #[max_size(4)]
    #[prefix("<")]
    struct Item(#[until(">")] String);
    #[derive(Unit, Debug, PartialEq)]
    struct Word(
        #[max_size(3)]
        #[regex("[a-z]+")]
        String,
        #[max_size(2)]
        #[radix(10)]
        u32,
        #[max_size(2)] Vec<u8>,
    );
    assert_eq!(parse(b"<ab><>"), Ok([Item("ab".into()), Item(String::new())]));
    fails(parse::<Item>(b"<abc>"), TooLong, 4, "Item.0");
    assert_eq!(decided_after::<Item>(b"<abcdef>"), Some(4));
    assert_eq!(parse(b"abc12.."), Ok(Word("abc".into(), 12, b"..".into())));
    fails(parse::<Word>(b"abcd1"), TooLong, 3, "Word.0");
    fails(parse::<Word>(b"a123"), TooLong, 3, "Word.1");
    fails(parse::<Word>(b"a1..."), TooLong, 4, "Word.2");
}

#[test]
fn lengths_are_widened_and_checked() {
    #[derive(Unit, Debug, PartialEq)]
    struct Words(u8, #[size(self.0 * 4 - 400)] Vec<u8>);
    #[derive(Unit, Debug, PartialEq)]
    struct Mixed(i8, u64, #[count(self.1 / self.0 + (self.0 << 1) % 2)] Vec<u8>);
    assert_eq!(parse(&[101, 1, 2, 3, 4]), Ok(Words(101, vec![1, 2, 3, 4])));
    fails(parse::<Words>(&[99]), Length, 1, "Words.1");
    assert_eq!(parse(&[2, 0, 0, 0, 0, 0, 0, 0, 2, 7]), Ok(Mixed(2, 2, vec![7])));
    for divisor in [0, 0xFF] {
        fails(parse::<Mixed>(&[divisor, 0, 0, 0, 0, 0, 0, 0, 2]), Length, 9, "Mixed.2");
    }
}

#[test]
#[allow(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "a float is one of the cases")]
#[allow(clippy::needless_bitwise_bool, clippy::absurd_extreme_comparisons, reason = "so are comparisons under a `|`")]
fn the_usual_methods_in_a_length_are_checked_too() {
    macro_rules! sizes {
        ($($size:expr => $expected:expr,)*) => {$({
            #[derive(Unit, Debug, PartialEq)]
            struct Sized(#[size($size)] Vec<u8>);
            let input = [0; 300];
            let found = Sized::parse_prefix(&input).map(|(run, _)| run.0.len()).map_err(|error| error.kind());
            assert_eq!(found, $expected, "{}", stringify!($size));
        })*};
    }
    const FEW: u8 = 2;
    const MANY: u8 = 255;
    const YES: bool = true;
    const NO: bool = false;

    sizes! {
        (MANY - 4).min(9) => Ok(9),
        (FEW - 4).min(9) => Err(Length),
        (FEW - 4).max(1) as usize => Ok(1),
        MANY.min(FEW * 200) => Ok(255),
        (MANY * 4).clamp(1, 280) => Ok(280),
        (MANY * 4).clamp(9, FEW) => Err(Length),
        (MANY * 2).saturating_sub(500) => Ok(10),
        (FEW * 2).saturating_sub(500) => Ok(0),
        MANY.next_multiple_of(8) => Ok(256),
        MANY.next_multiple_of(FEW - 2) => Err(Length),
        (MANY + 2).div_ceil(8) => Ok(33),
        FEW.pow(8) => Ok(256),
        FEW.pow(MANY) => Err(Length),
        usize::from(MANY + FEW) => Ok(257),
        (FEW - 3) as u32 => Err(Length),
        ((FEW - 4) as usize).min(9) => Err(Length),
        usize::from(FEW - 4).min(9) => Err(Length),
        u64::from((FEW - 4) as u32) => Err(Length),
        (if FEW < MANY { FEW - 3 } else { 0 }) as usize => Err(Length),
        MANY.clamp(9, FEW) => Err(Length),
        -i8::MIN => Ok(128),
        (MANY + 3) & !(FEW + 1) => Ok(256),
        (1 << 32 | 1 << 31 | 5) & !(1 << 31) & !0x1_0000_0000 => Ok(5),
        !FEW => Ok(253),
        !FEW & !MANY => Ok(0),
        (f32::from(FEW) * 1.5) as usize => Ok(3),
        usize::from(YES ^ NO) => Ok(1),
        usize::from((FEW > 1) | (MANY < 1)) => Ok(1),
        2_u8.pow(FEW.into()) => Ok(4),
        2_u8.pow(u64::from(FEW).try_into()?) => Ok(4),
        match FEW { 2 => return MANY + 1, _ => 0 } => Ok(256),
        match FEW { 0 => 1, 1 => None?, _ => Err("no such size")? } => Err(Rejected),
    }
}

#[derive(Unit, Debug, PartialEq)]
#[repr(u8)]
enum Mode {
    Off = 0,
    On = 2,
}

#[test]
fn bit_fields_pack_from_the_top() {
    #[derive(Unit, Debug, PartialEq)]
    struct Header {
        #[bits(4)]
        #[requires(self.version == 4)]
        version: u8,
        #[bits(4)]
        #[convert(|words: u8| words * 4)]
        len: u8,
        whole: u8,
        #[bits(1)]
        flag: bool,
        #[bits(2)]
        mode: Mode,
        #[bits(13)]
        offset: u16,
    }
    let header = Header { version: 4, len: 20, whole: 7, flag: true, mode: Mode::On, offset: 0x1234 };
    assert_eq!(parse(&[0x45, 7, 0b1101_0010, 0x34]), Ok(header));
    fails(parse::<Header>(&[0x65, 7, 0, 0]), Rejected, 0, "Header.version");
    assert_eq!(decided_after::<Header>(&[0x65, 7, 0, 0]), Some(1));
    fails(parse::<Header>(&[0x45, 7, 0b0010_0000, 0]), NoVariant, 2, "Header.mode");
}

#[test]
fn bit_fields_agree_with_reading_bit_by_bit() {
    #[derive(Unit, Debug, PartialEq)]
    struct High(#[bits(3)] u8, #[bits(70)] u128, #[bits(7)] i8, #[bits(64)] u64);
    #[derive(Unit, Debug, PartialEq)]
    #[bit_order(lsb0)]
    struct Low(#[bits(3)] u8, #[bits(70)] u128, #[bits(7)] i8, #[bits(64)] u64);
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let input: [u8; 18] = std::array::from_fn(|_| random.u8(..));
        let bit = |at: usize, shift: usize| u128::from(input[at / 8] >> shift & 1);
        let ranges = [0..3, 3..73, 73..80, 80..144];
        let high = ranges.clone().map(|range| range.fold(0, |value, at| value << 1 | bit(at, 7 - at % 8)));
        let low = ranges.map(|range| range.rev().fold(0, |value, at| value << 1 | bit(at, at % 8)));
        let High(a, b, c, d) = parse(&input).unwrap();
        assert_eq!([a.into(), b, (c.cast_unsigned() & 0x7F).into(), d.into()], high);
        assert_eq!(c < 0, high[2] >= 64);
        let Low(a, b, c, d) = parse(&input).unwrap();
        assert_eq!([a.into(), b, (c.cast_unsigned() & 0x7F).into(), d.into()], low);
    }
}

#[test]
fn a_bitfield_is_one_integer_in_the_byte_order_in_force() {
    #[derive(Unit, Debug, PartialEq)]
    #[bitfield(u32)]
    struct Flags(#[bits(31)] bool, #[bits(1..=2)] Mode, #[bits(0..12)] u16, #[value(self.2 + 1)] u16);
    #[derive(Unit, Debug, PartialEq)]
    struct Both(Flags, #[byte_order(little)] Flags);
    let flags = || Flags(true, Mode::On, 0x105, 0x106);
    assert_eq!(parse(&[0x80, 0, 1, 5, 5, 1, 0, 0x80]), Ok(Both(flags(), flags())));
}

#[test]
fn padding_counts_from_the_start_of_the_unit() {
    #[derive(Unit, Debug, PartialEq)]
    struct Padded(u8, #[skip(self.0)] u8, #[align_to(4)] u8, #[align_to(2)] ());
    assert_eq!(parse(&[9, 1, 0, 2, 0, 3, 0]), Ok((9_u8, Padded(1, 2, 3, ()))));
    assert_eq!(parse(&[2, 0, 0, 2, 3, 0]), Ok(Padded(2, 2, 3, ())));
    fails(parse::<Padded>(&[9, 0, 0]), Truncated, 3, "Padded.1");
}
