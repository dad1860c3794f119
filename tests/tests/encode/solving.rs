//! Lengths, counts, flags and selectors that are worked out from later fields.

use parse_runtime::{Encode, U24, Unit, Varint};

use crate::{refused, same, writes};

#[derive(Unit, Encode, Debug, PartialEq, Clone)]
#[switch(selector = u8)]
enum Body {
    #[case(1)]
    Level(u16),
    #[case(2)]
    Text(String),
    #[case(3 | 4)]
    Either,
}

#[derive(Unit, Encode, Debug)]
#[prefix(0xAA)]
struct Frame {
    #[requires(self.len >= 1)]
    len: u8,
    kind: u8,
    #[size(self.len - 1)]
    #[switch(self.kind)]
    body: Body,
}

#[test]
fn a_size_and_a_selector_are_solved() {
    writes(&Frame { len: 0, kind: 0, body: Body::Level(500) }, b"\xAA\x03\x01\x01\xF4");
    writes(&Frame { len: 9, kind: 1, body: Body::Text("hi".into()) }, b"\xAA\x03\x02hi");
    refused(&Frame { len: 1, kind: 0, body: Body::Text("x".repeat(255)) }, "Frame.body", 3);
}

#[test]
fn a_selector_with_several_values_is_stored_and_checked() {
    writes(&Frame { len: 0, kind: 4, body: Body::Either }, b"\xAA\x01\x04");
    refused(&Frame { len: 0, kind: 1, body: Body::Either }, "Frame.body.Either", 3);
}

#[test]
fn a_multiple_must_have_no_remainder() {
    #[derive(Unit, Encode, Debug)]
    struct Header {
        #[bits(4)]
        version: u8,
        #[bits(4)]
        words: u8,
        #[size(usize::from(self.words) * 4 - 1)]
        options: Vec<u8>,
    }
    writes(&Header { version: 4, words: 0, options: vec![7; 3] }, b"\x41\x07\x07\x07");
    refused(&Header { version: 4, words: 1, options: vec![7; 4] }, "Header.options", 1);
    refused(&Header { version: 4, words: 1, options: vec![7; 63] }, "Header.options", 1);
}

#[test]
fn the_first_attribute_solves_and_later_ones_agree_or_solve_another() {
    #[derive(Unit, Encode, Debug)]
    struct Table {
        rows: U24,
        width: Varint,
        #[count(self.rows)]
        keys: Vec<u8>,
        #[count(self.rows)]
        flags: Vec<bool>,
        #[size(self.rows * self.width)]
        cells: Vec<u8>,
    }
    let table = |flags: &[bool]| Table {
        rows: U24(0),
        width: Varint(0),
        keys: vec![1, 2],
        flags: flags.into(),
        cells: vec![9; 4],
    };
    writes(&table(&[true, false]), b"\0\0\x02\x02\x01\x02\x01\0\x09\x09\x09\x09");
    refused(&table(&[true]), "Table.flags", 6);
}

#[test]
fn what_is_not_linear_or_is_stored_is_only_checked() {
    #[derive(Unit, Encode, Debug)]
    struct Square(u8, #[size(self.0 * self.0)] Vec<u8>, #[encode(stored)] u8, #[count(self.2)] Vec<u8>);
    writes(&Square(2, vec![1; 4], 1, vec![5]), b"\x02\x01\x01\x01\x01\x01\x05");
    refused(&Square(0, vec![1; 4], 1, vec![5]), "Square.1", 1);
    refused(&Square(0, vec![], 0, vec![5]), "Square.3", 2);
}

#[test]
fn parts_of_fields_are_solved() {
    #[derive(Unit, Encode, Debug, Clone)]
    struct Head {
        count: u8,
        kind: u8,
        has_tail: bool,
    }
    #[derive(Unit, Encode, Debug)]
    struct Message {
        head: Head,
        #[count(self.head.count)]
        #[switch(self.head.kind)]
        bodies: Vec<Body>,
        #[when(self.head.has_tail)]
        tail: Option<u8>,
    }
    let head = Head { count: 9, kind: 9, has_tail: false };
    writes(
        &Message { head, bodies: vec![Body::Level(1), Body::Level(2)], tail: Some(7) },
        b"\x02\x01\x01\0\x01\0\x02\x07",
    );
}

#[test]
fn conditions_are_solved_or_must_agree() {
    #[derive(Unit, Encode, Debug, Default)]
    struct Optional {
        is_short: bool,
        version: u8,
        #[when(!self.is_short)]
        first: Option<u8>,
        #[when(!self.is_short)]
        second: Option<u8>,
        #[when(self.version > 1)]
        extra: u8,
        #[when(self.version > 2, otherwise = 5)]
        more: u8,
    }
    let plain = || Optional { more: 5, ..Optional::default() };
    writes(&plain(), b"\x01\0");
    writes(
        &Optional { is_short: true, version: 3, first: Some(1), second: Some(2), extra: 3, more: 4 },
        b"\0\x03\x01\x02\x03\x04",
    );
    refused(&Optional { first: Some(1), ..plain() }, "Optional.second", 3);
    refused(&Optional { second: Some(1), ..plain() }, "Optional.second", 2);
    refused(&Optional { extra: 1, ..plain() }, "Optional.extra", 2);
    refused(&Optional::default(), "Optional.more", 2);
}

#[test]
fn an_absent_field_leaves_its_length_to_the_next() {
    #[derive(Unit, Encode, Debug)]
    struct Either {
        is_text: bool,
        len: u8,
        #[when(self.is_text)]
        #[size(self.len)]
        text: Option<String>,
        #[when(!self.is_text)]
        #[size(self.len)]
        data: Option<Vec<u8>>,
    }
    writes(&Either { is_text: true, len: 0, text: None, data: Some(vec![7]) }, b"\0\x01\x07");
    writes(&Either { is_text: false, len: 0, text: Some("ab".into()), data: None }, b"\x01\x02ab");
}

#[test]
fn a_tuple_of_fields_is_solved() {
    #[derive(Unit, Encode, Debug)]
    #[switch(selector = (u8, u8))]
    enum Payload {
        #[case((1, 2))]
        Fix(u8),
        #[case((5, _))]
        Any,
    }
    #[derive(Unit, Encode, Debug)]
    struct Packet(u8, u8, #[switch((self.0, self.1))] Payload);
    writes(&Packet(0, 0, Payload::Fix(3)), b"\x01\x02\x03");
    writes(&Packet(5, 6, Payload::Any), b"\x05\x06");
    refused(&Packet(0, 0, Payload::Any), "Packet.2.Any", 2);
}

#[test]
fn a_total_length_may_count_from_the_start() {
    #[derive(Unit, Encode, Debug)]
    struct Record {
        total: u8,
        #[until(0)]
        name: String,
        #[align_to(4)]
        #[size(self.total - cx.offset())]
        data: Vec<u8>,
    }
    writes(&Record { total: 0, name: "a".into(), data: vec![1, 2] }, b"\x06a\0\0\x01\x02");
}

#[test]
fn values_are_computed_anew_and_arguments_see_the_solution() {
    #[derive(Unit, Encode, Debug)]
    #[params(len: u8)]
    struct Inner(#[count(len)] Vec<u8>);
    #[derive(Unit, Encode, Debug)]
    struct Outer {
        len: u8,
        #[value(self.len - 1)]
        inner_len: u8,
        #[size(self.len - 1)]
        #[args(self.len - 1)]
        inner: Inner,
        #[count(self.inner_len)]
        echo: Vec<u8>,
    }
    writes(&Outer { len: 0, inner_len: 0, inner: Inner(vec![1, 2]), echo: vec![3, 4] }, b"\x03\x01\x02\x03\x04");
}

#[test]
fn an_expression_outside_a_unit_sees_its_solved_fields() {
    #[derive(Unit, Encode, Debug, Clone)]
    struct Keys(u8, #[count(self.0)] Vec<u8>);
    #[derive(Unit, Encode, Debug)]
    struct Map(Keys, #[count(self.0.0 & 7)] Vec<u8>);
    writes(&Map(Keys(0, vec![1]), vec![2]), b"\x01\x01\x02");
    refused(&Map(Keys(0, vec![1]), vec![]), "Map.1", 2);

    #[derive(Unit, Encode, Debug)]
    struct Unique {
        len: u8,
        #[count(self.len)]
        keys: Vec<u8>,
    }
    #[derive(Unit, Encode, Debug)]
    struct Holder(Unique, #[count(self.0.len & 7)] Vec<u8>);
    writes(&Holder(Unique { len: 0, keys: vec![1] }, vec![2]), b"\x01\x01\x02");

    #[derive(Default, Debug)]
    struct Handle;
    #[derive(Unit, Encode, Debug)]
    struct Stuck(u8, #[count(self.0)] Vec<u8>, #[var] Handle);
    #[derive(Unit, Encode, Debug)]
    struct Around(Stuck, #[count(self.0.0 & 7)] Vec<u8>);
    same::<Around>(b"\x01\x01\x02");
    refused(&Around(Stuck(0, vec![1], Handle), vec![]), "Around.0", 0);
}

#[test]
fn a_method_sees_the_solved_fields() {
    #[derive(Unit, Encode, Debug)]
    #[requires(self.is_short())]
    struct Short {
        len: u8,
        #[size(self.len)]
        text: String,
    }
    impl Short {
        fn is_short(&self) -> bool {
            self.len < 3
        }
    }
    writes(&Short { len: 9, text: "ab".into() }, b"\x02ab");
    refused(&Short { len: 0, text: "abc".into() }, "Short", 0);
}

#[test]
fn prefixes_are_measured() {
    #[derive(Unit, Encode, Debug)]
    #[byte_order(little)]
    struct Lists(#[size(prefix = u8)] Vec<u16>, #[count(prefix = Varint)] Vec<u16>, #[size(prefix = U24)] String);
    writes(&Lists(vec![1], vec![2, 3], "x".into()), b"\x02\x01\0\x02\x02\0\x03\0\x01\0\0x");
    refused(&Lists(vec![1; 128], vec![], String::new()), "Lists.0", 0);
}

#[test]
fn a_size_beside_eod_is_filled_with_zeros_or_ends_the_input() {
    #[derive(Unit, Encode, Debug)]
    struct Loose(
        #[size(3)]
        #[eod]
        u8,
        #[size(3)]
        #[eod]
        Vec<u8>,
        #[count(..=1)] Vec<u8>,
    );
    writes(&Loose(1, vec![2], vec![]), b"\x01\0\0\x02");
    refused(&Loose(1, vec![2], vec![3]), "Loose.1", 4);
    refused(&Loose(1, vec![2; 4], vec![]), "Loose.1", 3);
}

#[test]
fn a_size_beside_eod_may_have_a_case_for_the_rest() {
    #[derive(Unit, Encode, Debug)]
    struct Datagram(
        u8,
        #[size(if self.0 == 0 { u32::MAX } else { self.0 - 1 })]
        #[eod]
        Vec<u8>,
    );
    writes(&Datagram(0, vec![7]), b"\x02\x07");
    assert_eq!(Datagram(0, vec![7; 300]).encoded_len(), Ok(301));
    refused(&Datagram(9, vec![7; 300]), "Datagram.1", 1);
}
