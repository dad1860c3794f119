//! What goes wrong in other parsers with enums, errors, bits and names.

use parse_runtime::ErrorKind::{Mismatch, NoVariant, Truncated};
use parse_runtime::Unit;
use parse_runtime::testing::{parse, parse_prefix, stream};
use tests::{ended, fails};

#[derive(Unit, Debug, PartialEq)]
#[switch(tag = u8)]
enum Tagged {
    #[case(1)]
    Byte(u8),
    #[case(2)]
    Word(u16),
}

// Pitfall 18.
#[test]
fn an_unknown_tag_is_named() {
    fails(parse::<Tagged>(&[7]), NoVariant, 0, "Tagged");
    let text = Tagged::parse(&[7]).unwrap_err().to_string();
    assert!(text.starts_with("Tagged: no variant matches at offset 0") && text.ends_with("found 7"), "{text}");
}

// Pitfall 19.
#[test]
fn a_cut_variant_is_a_truncation() {
    #[derive(Unit, Debug, PartialEq)]
    struct All(Vec<Tagged>);
    assert_eq!(parse(&[1, 9]), Ok(All(vec![Tagged::Byte(9)])));
    fails(parse::<All>(&[1, 9, 2, 0]), Truncated, 4, "All.0[1].Word.0");
}

// Pitfall 20.
#[test]
fn a_catch_all_keeps_its_tag() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(tag = u8)]
    enum Kind {
        #[case(0)]
        One,
        #[case(1)]
        Two,
        #[case(n)]
        Unknown(#[value(n)] u8),
    }
    assert_eq!(stream(&[1, 5]), (vec![Kind::Two, Kind::Unknown(5)], None));
}

// Pitfall 21.
#[test]
fn a_selector_is_not_read_again() {
    #[derive(Unit, Debug, PartialEq)]
    #[switch(selector = u16)]
    enum Body {
        #[case(0x0201..=0x02FF)]
        Ranged(u8),
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Message(u16, #[switch(self.0)] Body);
    assert_eq!(parse_prefix(&[2, 5, 0xAA, 1]), Ok((Message(0x0205, Body::Ranged(0xAA)), &[1][..])));
}

// Pitfall 23.
#[test]
fn a_list_ends_on_a_look_at_its_trailer() {
    #[derive(Unit, Debug, PartialEq)]
    #[prefix(1)]
    struct Record(u8);
    #[derive(Unit, Debug, PartialEq)]
    struct File(Vec<Record>, #[literal(0xFF)] u8);
    assert_eq!(parse(&[1, 10, 1, 11, 0xFF]), Ok(File(vec![Record(10), Record(11)], 0xFF)));
}

// Pitfall 24.
#[test]
fn a_bad_magic_has_its_place_in_the_stream() {
    #[derive(Unit, Debug, PartialEq)]
    struct Page {
        #[literal("PG")]
        magic: [u8; 2],
        number: u8,
    }
    #[derive(Unit, Debug, PartialEq)]
    struct Book(Vec<Page>);
    fails(parse::<Book>(b"PG\x01PG\x02QG\x03"), Mismatch, 6, "Book.0[2].magic");
    fails(ended(stream::<Page>(b"PG\x01PG\x02QG\x03")), Mismatch, 6, "Page.magic");
}

// Pitfall 25.
#[test]
fn low_bits_first_cross_bytes() {
    #[derive(Unit, Debug, PartialEq)]
    #[byte_order(little)]
    #[bit_order(lsb0)]
    struct Two(#[bits(20)] u32, #[bits(12)] u16);
    #[derive(Unit, Debug, PartialEq)]
    #[byte_order(little)]
    #[bit_order(lsb0)]
    struct Padded(#[bits(1)] u8, #[bits(24)] u32, #[bits(7)] ());
    assert_eq!(parse(&[0xBC, 0x0A, 0xF0, 0xDE]), Ok(Two(0xABC, 0xDEF)));
    assert_eq!(parse(&[0xFF, 1, 0, 0]), Ok(Padded(1, 255, ())));
}

// Pitfall 26.
#[test]
fn bits_are_numbered_from_either_end() {
    #[derive(Unit, Debug, PartialEq)]
    struct High(#[bits(1)] u8, #[bits(7)] u8);
    #[derive(Unit, Debug, PartialEq)]
    #[bit_order(lsb0)]
    struct Low(#[bits(1)] u8, #[bits(7)] u8);
    assert_eq!(parse(&[0x80, 0x80]), Ok((High(1, 0), Low(0, 64))));
}

// Pitfall 27. Bytes that start in mid-byte are refused at compile time; this is the form that parses.
#[test]
fn a_long_run_lies_between_two_groups_of_bits() {
    #[derive(Unit, Debug, PartialEq)]
    struct Long(#[bits(4)] u8, #[bits(4)] u8, [u8; 240], #[bits(4)] u8, #[bits(4)] u8);
    assert_eq!(parse(&[0xFF; 242]), Ok(Long(15, 15, [0xFF; 240], 15, 15)));
}

// Pitfall 28.
#[test]
fn a_signed_bit_field_extends_its_sign() {
    #[derive(Unit, Debug, PartialEq)]
    struct Sample(#[bits(14)] i16, #[bits(2)] u8);
    assert_eq!(parse(&[0xFF, 0xFD]), Ok(Sample(-1, 1)));
}

// Pitfall 29.
#[test]
fn names_do_not_clash_with_generated_ones() {
    #[derive(Unit, Debug, PartialEq)]
    struct Result;
    #[derive(Unit, Debug, PartialEq)]
    struct Option;
    #[derive(Unit, Debug, PartialEq)]
    struct Names {
        rest: u8,
        input: u8,
        #[requires(self.state > self.input)]
        state: u8,
        r#type: u8,
        result: Result,
        option: Option,
    }
    let names = Names { rest: 1, input: 2, state: 3, r#type: 4, result: Result, option: Option };
    assert_eq!(parse(&[1, 2, 3, 4]), Ok(names));
    fails(parse::<Names>(&[1, 2, 3]), Truncated, 3, "Names.type");
}

// Pitfall 30.
#[test]
fn a_macro_may_supply_the_derive_or_the_expression() {
    macro_rules! unit {
        ($($item:tt)*) => {
            #[derive(Unit, Debug, PartialEq)]
            $($item)*
        };
    }
    macro_rules! counted {
        ($name:ident, $len:ident: $type:ty) => {
            unit! { struct $name { $len: $type, #[size(self.$len)] body: String } }
        };
    }
    unit! { struct Outside { len: u8, #[size(self.len)] body: String } }
    counted!(Inside, len: u8);
    assert_eq!(parse(b"\x01A"), Ok(Outside { len: 1, body: "A".into() }));
    assert_eq!(parse(b"\x01A"), Ok(Inside { len: 1, body: "A".into() }));
}

include!(concat!(env!("OUT_DIR"), "/keywords.rs"));

// Pitfall 32.
#[test]
fn the_longer_of_three_hundred_keywords_wins() {
    assert_eq!(parse(b"DATETIME;"), Ok(Keyword::DateTime));
    assert_eq!(parse(b"DATE;"), Ok(Keyword::Date));
    assert_eq!(parse(b"D2;"), Ok(Keyword::D2));
    assert_eq!(parse(b"D297;"), Ok(Keyword::D297));
    fails(parse::<Keyword>(b"DATETIM;"), Mismatch, 4, "Keyword.Date");
}
