//! An expression that looks into other values sees them as they will parse back, whatever holds them.

use parse_runtime::{Encode, U24, Unit, checksum};

use super::{refused, same, writes};

#[derive(Debug, Unit, Encode)]
struct Text {
    len: u8,
    #[size(self.len)]
    bytes: Vec<u8>,
}

fn stale(len: u8, bytes: &[u8]) -> Text {
    Text { len, bytes: bytes.into() }
}

#[test]
fn the_elements_of_a_list_have_their_solved_fields() {
    #[derive(Debug, Unit, Encode)]
    struct Short {
        #[count(prefix = u8)]
        #[requires(self.texts.iter().all(|text| text.len < 3))]
        texts: Vec<Text>,
        #[count(self.texts.iter().map(|text| usize::from(text.len)).sum::<usize>())]
        marks: Vec<u8>,
    }
    let texts = vec![stale(1, b"a"), stale(9, b"bc"), stale(9, b"")];
    writes(&Short { texts, marks: vec![7; 3] }, b"\x03\x01a\x02bc\0\x07\x07\x07");
    refused(&Short { texts: vec![stale(0, b"abc")], marks: vec![] }, "Short.texts", 0);
    refused(&Short { texts: vec![stale(0, b"a")], marks: vec![] }, "Short.marks", 3);
}

#[test]
fn so_has_what_any_other_type_holds() {
    macro_rules! check {
        ($(#[$attribute:meta])* $type:ty, |$text:ident| $held:expr, |$field:ident| $len:expr) => {{
            #[allow(clippy::ptr_arg, reason = "one form for all types")]
            fn len($field: &$type) -> u8 {
                $len
            }
            #[derive(Debug, Unit, Encode)]
            struct Outer($(#[$attribute])* $type, #[count(len(&self.0))] Vec<u8>);
            let held = |$text| $held;
            let bytes = Outer(held(stale(0, b"a")), vec![7]).encode_to_vec().unwrap();
            same::<Outer>(&bytes);
            refused(&Outer(held(stale(0, b"a")), vec![]), "Outer.1", bytes.len() as u64 - 1);
        }};
    }
    check!(#[when(true)] Option<Text>, |text| Some(text), |field| field.as_ref().unwrap().len);
    check!(Box<Text>, |text| Box::new(text), |field| field.len);
    check!([Text; 1], |text| [text], |field| field[0].len);
    check!((u8, Text), |text| (5, text), |field| field.1.len);
    check!(#[count(1)] heapless::Vec<Text, 2>, |text| [text].into(), |field| field[0].len);
    check!(#[count(1)] #[each(prefix("-"))] Vec<Text>, |text| vec![text], |field| field[0].len);
    check!(#[size(2)] #[catch] Result<Text, parse_runtime::Error>, |text| Ok(text), |field| field.as_ref().unwrap().len);
}

#[test]
fn a_variant_has_its_solved_fields() {
    #[derive(Debug, Unit, Encode)]
    #[switch(tag = u8)]
    enum Name {
        #[case(0)]
        None,
        #[case(extra @ 1..=2)]
        Some {
            #[value(extra)]
            extra: u8,
            len: u8,
            #[size(self.len + extra)]
            bytes: Vec<u8>,
        },
    }
    #[derive(Debug, Unit, Encode)]
    struct Entry(Name, #[when(matches!(self.0, Name::Some { len: 1.., .. }))] Option<u8>);
    let name = || Name::Some { extra: 1, len: 0, bytes: b"ab".into() };
    writes(&Entry(name(), Some(7)), b"\x01\x01ab\x07");
    writes(&Entry(Name::None, None), b"\0");
    refused(&Entry(name(), None), "Entry.1", 4);
}

#[test]
fn a_nested_sum_is_the_computed_one() {
    #[derive(Debug, Unit, Encode)]
    struct Head(u16, #[checksum(checksum::FLETCHER_8)] [u8; 2]);
    #[derive(Debug, Unit, Encode)]
    struct Packet {
        #[byte_order(little)]
        head: Head,
        #[checksum(checksum::SUM, from = data, to = data, first = self.head.1)]
        sum: u8,
        data: u8,
    }
    writes(&Packet { head: Head(1, [0; 2]), sum: 0, data: 4 }, &[1, 0, 1, 2, 7, 4]);
}

#[test]
fn a_deep_tree_that_looks_into_its_children_is_not_measured_twice_at_each_level() {
    #[derive(Debug, Unit, Encode)]
    struct Tree {
        len: u8,
        #[size(self.len)]
        #[requires(self.children.iter().all(|child| child.len < self.len))]
        children: Vec<Tree>,
    }
    let leaf = Tree { len: 99, children: Vec::new() };
    let tree = (0..40).fold(leaf, |child, _| Tree { len: 99, children: vec![child] });
    assert_eq!(tree.encode_to_vec().unwrap(), (0..=40).rev().collect::<Vec<u8>>());
}

#[test]
fn a_nested_unit_knows_its_distance_from_the_origin() {
    #[derive(Debug, Unit, Encode)]
    struct Aligned(#[skip(cx.origin_offset().unwrap() % 2)] u16);
    #[derive(Debug, Unit, Encode)]
    #[unit(origin)]
    struct Solved(u8, #[size(self.0)] Aligned);
    #[derive(Debug, Unit, Encode)]
    #[unit(origin)]
    struct Prefixed(#[size(prefix = u8)] Aligned);
    writes(&Solved(0, Aligned(7)), &[3, 0, 0, 7]);
    writes(&Prefixed(Aligned(7)), &[3, 0, 0, 7]);
}

#[test]
fn an_inverse_that_loses_something_is_refused_however_its_type_is_spelled() {
    type Raw = u8;
    #[derive(Debug, Unit, Encode)]
    struct Even(
        #[convert(|raw: Raw| u16::from(raw) * 2)]
        #[encode(try_with = |value| u8::try_from(value / 2))]
        u16,
        #[convert(|(high, low): (U24, u8)| high.0 + u32::from(low))]
        #[encode(with = |value| (U24(value & 0xFF), 0))]
        u32,
    );
    writes(&Even(4, 1), &[2, 0, 0, 1, 0]);
    refused(&Even(5, 1), "Even.0", 0);
    refused(&Even(4, 256), "Even.1", 1);
}

#[test]
fn a_length_that_its_type_rounds_is_refused() {
    #[derive(Debug, Unit, Encode)]
    struct Words(u8);
    impl From<Words> for u64 {
        fn from(words: Words) -> Self {
            Self::from(words.0) * 4
        }
    }
    impl TryFrom<u64> for Words {
        type Error = std::num::TryFromIntError;

        fn try_from(bytes: u64) -> Result<Self, Self::Error> {
            (bytes / 4).try_into().map(Self)
        }
    }
    #[derive(Debug, Unit, Encode)]
    struct Block(#[size(prefix = Words)] Vec<u8>);
    writes(&Block(vec![7; 4]), &[1, 7, 7, 7, 7]);
    refused(&Block(vec![7; 5]), "Block.0", 0);
}
