//! Padding, lengths of other forms, attributes for each element, and character sets.

use parse_runtime::{Encode, Unit, Varint};

use super::{refused, same, writes};

#[test]
fn padding_follows_the_value_and_a_delimiter_that_does_not_fit_is_left_out() {
    #[derive(Debug, Unit, Encode)]
    struct Name(
        #[size(4, padded)]
        #[until(0)]
        String,
    );
    writes(&Name("ab".into()), b"ab\0\0");
    writes(&Name("abcd".into()), b"abcd");
    refused(&Name("abcde".into()), "Name.0", 0);

    type Text = String;
    #[derive(Debug, Unit, Encode)]
    struct Spaced(
        #[size(3, padded = b' ')] String,
        #[size(3, padded = b' ')] Text,
        #[size(3, padded = b' ')]
        #[radix(8)]
        u8,
        #[size(3, padded = 0xFF)] (u8, u8),
    );
    writes(&Spaced("a".into(), "b".into(), 8, (1, 2)), b"a  b  10 \x01\x02\xFF");
    refused(&Spaced("a ".into(), "b".into(), 8, (1, 2)), "Spaced.0", 0);
    refused(&Spaced("a".into(), "b ".into(), 8, (1, 2)), "Spaced.1", 3);

    #[derive(Debug, Unit, Encode)]
    struct Whole(#[size(3, padded)] String);
    refused(&Whole("a".into()), "Whole.0", 0);

    #[derive(Debug, Unit, Encode)]
    struct Ended(
        #[size(2, padded)]
        #[until(|id| *id == 9)]
        #[encode(end = 9)]
        Vec<u8>,
    );
    writes(&Ended(vec![]), &[9, 0]);
    writes(&Ended(vec![1, 2]), &[1, 2]);
}

#[test]
fn a_padded_window_keeps_its_size_where_the_value_fits() {
    #[derive(Debug, Unit, Encode)]
    struct Record {
        len: u8,
        #[size(self.len, padded)]
        value: u16,
        #[size(prefix = u8, padded)]
        other: u8,
    }
    writes(&Record { len: 3, value: 1, other: 2 }, &[3, 0, 1, 0, 1, 2]);
    writes(&Record { len: 1, value: 1, other: 2 }, &[2, 0, 1, 1, 2]);
}

#[test]
fn an_inclusive_length_has_its_shortest_form() {
    #[derive(Debug, Unit, Encode)]
    struct Fixed(#[size(prefix = u16, inclusive)] Vec<u8>);
    writes(&Fixed(vec![7]), &[0, 3, 7]);

    #[derive(Debug, Unit, Encode)]
    struct Variable(#[size(prefix = Varint, inclusive)] Vec<u8>);
    assert_eq!(Variable(vec![0; 126]).encode_to_vec().unwrap()[..2], [127, 0]);
    assert_eq!(Variable(vec![0; 127]).encode_to_vec().unwrap()[..2], [0x81, 1]);
}

#[test]
fn each_element_has_its_attributes() {
    #[derive(Debug, Unit, Encode)]
    struct Table {
        size: u8,
        count: u8,
        #[count(self.count)]
        #[each(size(self.size, padded), until(0))]
        names: Vec<String>,
    }
    let names = vec!["a".to_owned(), "bcd".to_owned()];
    writes(&Table { size: 0, count: 0, names: names.clone() }, b"\x04\x02a\0\0\0bcd\0");
    writes(&Table { size: 3, count: 0, names }, b"\x03\x02a\0\0bcd");
    writes(&Table { size: 7, count: 0, names: vec![] }, b"\x07\0");

    #[derive(Debug, Unit, Encode)]
    struct Converted {
        #[count(prefix = u8)]
        #[each(convert(|raw: u8| char::from(raw)), prefix("-"))]
        #[encode(try_with = |letter| u8::try_from(*letter))]
        letters: Vec<char>,
        #[each(size(2), radix(16))]
        #[encode(upper)]
        digits: [u8; 2],
        #[count(2)]
        #[each(size(prefix = u8), bytes(3))]
        rows: Vec<Vec<i32>>,
    }
    let value = Converted { letters: vec!['a'], digits: [10, 255], rows: vec![vec![-2], vec![]] };
    writes(&value, b"\x01-a0AFF\x03\xFF\xFF\xFE\0");
    refused(&Converted { letters: vec!['€'], ..value }, "Converted.letters[0]", 2);
}

#[test]
fn an_integer_must_fit_its_bytes() {
    #[derive(Debug, Unit, Encode)]
    #[byte_order(little)]
    struct Number {
        size: u8,
        #[bytes(self.size)]
        value: u32,
    }
    writes(&Number { size: 2, value: 0x102 }, &[2, 2, 1]);
    writes(&Number { size: 0, value: 0 }, &[0]);
    refused(&Number { size: 1, value: 0x102 }, "Number.value", 1);
    refused(&Number { size: 5, value: 0 }, "Number.value", 1);
}

#[test]
fn text_is_written_in_its_charset() {
    #[derive(Debug, Unit, Encode)]
    struct Texts(
        #[size(prefix = u8)]
        #[charset(latin1)]
        String,
        #[until(0_u16)]
        #[charset(utf16)]
        String,
        #[size(4, padded = 0)]
        #[byte_order(little)]
        #[charset(utf16)]
        String,
        #[until(0)]
        #[charset(encoding_rs::SHIFT_JIS)]
        String,
        #[size(prefix = u8)]
        #[charset(lossy)]
        String,
    );
    let texts = |first: &str, fourth: &str| Texts(first.into(), "Āa".into(), "a".into(), fourth.into(), "é".into());
    writes(&texts("é", "あ"), b"\x01\xE9\x01\0\0a\0\0a\0\0\0\x82\xA0\0\x02\xC3\xA9");
    assert!(texts("€", "").encoded_len().is_err());
    refused(&texts("", "¥"), "Texts.3", 11);
}

#[test]
fn expressions_see_the_window_and_the_origin() {
    #[derive(Debug, Unit, Encode)]
    struct Body {
        #[requires(cx.origin_offset() == Some(2))]
        first: u8,
        #[when(cx.remaining().unwrap() >= 2)]
        second: Option<u16>,
    }
    #[derive(Debug, Unit, Encode)]
    #[unit(origin)]
    struct Record(#[size(prefix = u8)] Body);
    writes(&Record(Body { first: 1, second: Some(2) }), &[3, 1, 0, 2]);
    writes(&Record(Body { first: 1, second: None }), &[1, 1]);
}

#[test]
fn computed_tokens_and_backtracking_are_written() {
    #[derive(Debug, Unit, Encode)]
    struct Tagged {
        #[until(">")]
        name: String,
        #[backtrack]
        numbers: Vec<Number>,
        #[backtrack]
        #[suffix(exactly(&self.name))]
        last: Option<Number>,
    }
    #[derive(Debug, Unit, Encode)]
    struct Number(
        #[radix(10)]
        #[suffix(";")]
        u8,
    );
    same::<Tagged>(b"a>1;2;a");
}
