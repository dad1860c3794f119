//! Lists must end where the parser will end them.

use parse_runtime::{Encode, Unit};

use crate::{refused, same, writes};

#[test]
fn a_dropped_last_element_is_given() {
    #[derive(Unit, Encode, Debug)]
    struct Ids(
        #[until(|id| *id == 0)]
        #[encode(end = 0)]
        Vec<u16>,
        u8,
    );
    writes(&Ids(vec![7], 1), b"\0\x07\0\0\x01");
    refused(&Ids(vec![7, 0], 1), "Ids.0[1]", 2);
}

#[test]
fn a_stored_last_element_is_tested_with_its_solved_fields() {
    #[derive(Unit, Encode, Debug, Clone)]
    struct Chunk {
        len: u8,
        #[size(self.len)]
        data: Vec<u8>,
    }
    #[derive(Unit, Encode, Debug)]
    struct Chunks(#[until_including(|chunk| chunk.len == 0)] Vec<Chunk>);
    let chunks = |all: &[&[u8]]| Chunks(all.iter().map(|&data| Chunk { len: 0, data: data.into() }).collect());
    writes(&chunks(&[b"ab", b""]), b"\x02ab\0");
    refused(&chunks(&[b"ab"]), "Chunks.0", 0);
    refused(&chunks(&[b"", b""]), "Chunks.0[0]", 0);
}

#[test]
fn a_condition_sees_the_list_so_far() {
    #[derive(Unit, Encode, Debug)]
    struct Levels(#[take_while(self.0.last() != Some(&9))] Vec<u8>);
    writes(&Levels(vec![4, 9]), b"\x04\x09");
    refused(&Levels(vec![9, 9]), "Levels.0", 1);
    refused(&Levels(vec![4]), "Levels.0", 0);
}

#[test]
fn a_range_bounds_the_count_and_is_greedy() {
    #[derive(Unit, Encode, Debug)]
    struct Letters(
        #[count(1..=2)]
        #[matches(b'a'..=b'z')]
        Vec<u8>,
        u8,
    );
    writes(&Letters(b"ab".into(), b'c'), b"abc");
    refused(&Letters(b"a".into(), b'c'), "Letters.0", 1);
    refused(&Letters(b"".into(), 0), "Letters.0", 0);
    refused(&Letters(b"abc".into(), 0), "Letters.0", 0);
    refused(&Letters(b"a1".into(), 0), "Letters.0", 1);
}

#[test]
fn a_separator_is_refused_only_where_the_parser_would_take_it() {
    #[derive(Unit, Encode, Debug)]
    struct Words(#[separator(",")] Vec<String>);
    writes(&Words(vec!["a".into(), String::new(), "b".into()]), b"a,,b");
    writes(&Words(vec![]), b"");
    refused(&Words(vec!["a".into(), "b,c".into()]), "Words.0[1]", 2);
    refused(&Words(vec![String::new()]), "Words.0[0]", 0);

    #[derive(Unit, Encode, Debug)]
    struct Octets(#[separator(",")] [u8; 3]);
    same::<Octets>(b",,,,,");
}

#[test]
fn an_element_must_not_look_like_what_follows() {
    #[derive(Unit, Encode, Debug)]
    struct Samples(#[suffix(b"\xFF\xFF")] Vec<u16>);
    writes(&Samples(vec![0xFF00, 0x00FF]), b"\xFF\0\0\xFF\xFF\xFF");
    refused(&Samples(vec![1, 0xFFFF]), "Samples.0[1]", 2);
}

#[test]
fn a_value_that_reads_to_the_end_must_be_last() {
    #[derive(Unit, Encode, Debug)]
    #[switch(tag = u8)]
    enum Item {
        #[case(0)]
        Byte(u8),
        #[case(1)]
        Rest(Vec<u8>),
    }
    writes(&vec![Item::Byte(5), Item::Rest(vec![6])], b"\0\x05\x01\x06");
    #[derive(Unit, Encode, Debug)]
    struct Items(Vec<Item>);
    refused(&Items(vec![Item::Rest(vec![6]), Item::Byte(5)]), "Items.0[0].Rest.0", 2);
}

#[test]
fn trees_are_written() {
    #[derive(Unit, Encode, Debug)]
    enum Tree {
        Leaf(#[radix(10)] u32),
        #[prefix("(")]
        #[suffix(")")]
        Branch(#[separator(" ")] Vec<Tree>),
        #[prefix("'")]
        Quoted(Box<Tree>),
    }
    same::<Tree>(b"(1 '(22 () 333) ((4444 55555 666666 7777777 88888888 999999999)) '''0)");
}

#[test]
fn a_list_may_end_at_a_token_that_its_elements_refuse() {
    #[derive(Debug, Unit, Encode)]
    struct Line {
        #[count(..=14)]
        #[each(not(" :"), prefix(" "), regex("[a-z#:]+"))]
        words: Vec<String>,
        #[prefix(" :")]
        text: String,
    }
    writes(&Line { words: vec!["#c".into()], text: "hi".into() }, b" #c :hi");
    refused(&Line { words: vec![":c".into()], text: "hi".into() }, "Line.words[0]", 0);

    #[derive(Debug, Unit, Encode)]
    struct Archive {
        #[count(..)]
        #[each(not(0))]
        members: Vec<u16>,
        #[eod]
        end: Vec<u8>,
    }
    writes(&Archive { members: vec![0x101], end: vec![0, 0] }, &[1, 1, 0, 0]);
    writes(&Archive { members: vec![0x101], end: vec![] }, &[1, 1]);
    refused(&Archive { members: vec![0x101], end: vec![1, 0] }, "Archive.members", 2);
}
