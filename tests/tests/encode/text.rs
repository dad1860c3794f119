//! Tokens, delimiters and digits.

use parse_runtime::{Encode, Unit, testing};

use crate::{refused, same, writes};

#[test]
fn data_must_not_hold_its_delimiter_or_run_into_it() {
    #[derive(Unit, Encode, Debug)]
    struct Header(#[until(": ")] String, #[until("\r\n")] String, #[until("aa")] String);
    let header = |value: &str, last: &str| Header("k".into(), value.into(), last.into());
    writes(&header("v\r", "ab"), b"k: v\r\r\nabaa");
    refused(&header("v\r\nevil: 1", ""), "Header.1", 3);
    refused(&header("", "ba"), "Header.2", 5);
}

#[test]
fn a_stored_delimiter_must_end_its_run() {
    #[derive(Unit, Encode, Debug)]
    struct Lines(
        #[until_including("\n")] String,
        #[until_including(regex(";+"))]
        #[eod]
        String,
        #[count(..=1)] Vec<u8>,
    );
    let lines = |first: &str, second: &str, rest: &[u8]| Lines(first.into(), second.into(), rest.into());
    writes(&lines("a\n", "b;;", b"c"), b"a\nb;;c");
    writes(&lines("\n", "b", b""), b"\nb");
    refused(&lines("a", "", b""), "Lines.0", 0);
    refused(&lines("\n\n", "", b""), "Lines.0", 0);
    refused(&lines("\n", "b", b"c"), "Lines.1", 2);
    refused(&lines("\n", "b;", b";"), "Lines.1", 1);
}

#[test]
fn a_regex_that_stores_nothing_has_a_spelling() {
    #[derive(Unit, Encode, Debug)]
    #[prefix(regex(" *"))]
    struct Line(#[until(regex("\r?\n", encode = "\n"))] String);
    assert_eq!(testing::round_trip::<Line>(b"  hi\r\n"), b"hi\n");
    refused(&Line("hi\r".into()), "Line.0", 0);
    refused(&Line("a\nb".into()), "Line.0", 0);
    refused(&Line(" hi".into()), "Line", 0);
}

#[test]
fn a_delimiter_may_be_known_only_at_run_time() {
    #[derive(Unit, Encode, Debug)]
    struct Quoted(u8, #[until(self.0)] Vec<u8>);
    same::<Quoted>(b"'a\"b'");
    refused(&Quoted(b'a', b"cab".into()), "Quoted.1", 1);
}

#[test]
fn a_run_must_not_hold_the_token_that_follows() {
    #[derive(Unit, Encode, Debug)]
    struct Pair(String, #[prefix("=>")] String);
    writes(&Pair("a==".into(), "=>".into()), b"a===>=>");
    refused(&Pair("a=>b".into(), String::new()), "Pair.0", 0);
}

#[test]
fn stored_tokens_must_match() {
    #[derive(Unit, Encode, Debug)]
    #[byte_order(little)]
    #[suffix(0xCAFE_u16)]
    struct Tokens(
        #[literal(nocase("set"))] String,
        #[literal(7)] u16,
        #[regex("[a-z]+")] Vec<u8>,
        u8,
        #[literal(nocase("Ok"))] (),
    );
    let tokens = |verb: &str, number, name: &[u8], next| Tokens(verb.into(), number, name.into(), next, ());
    writes(&tokens("SeT", 7, b"ab", b'!'), b"SeT\x07\0ab!Ok\xFE\xCA");
    refused(&tokens("get", 7, b"ab", 0), "Tokens.0", 0);
    refused(&tokens("set", 8, b"ab", 0), "Tokens.1", 3);
    refused(&tokens("set", 7, b"a1", 0), "Tokens.2", 5);
    refused(&tokens("set", 7, b"ab", b'c'), "Tokens.2", 5);
}

#[test]
fn digits_take_their_form() {
    #[derive(Unit, Encode, Debug)]
    struct Numbers(
        #[radix(16)]
        #[suffix(",")]
        u32,
        #[radix(16)]
        #[encode(upper, width = 4)]
        #[suffix(",")]
        u32,
        #[size(3)]
        #[radix(10)]
        i16,
        #[radix(10)] i128,
        u8,
    );
    writes(&Numbers(255, 0xAB, -5, i128::MIN, b' '), b"ff,00AB,-05-170141183460469231731687303715884105728 ");
    writes(&Numbers(0, 0, 7, 0, b'a'), b"0,0000,0070a");
    refused(&Numbers(0, 0, 1000, 0, 0), "Numbers.2", 7);
    refused(&Numbers(0, 0, 0, 0, b'1'), "Numbers.3", 10);
}

#[test]
fn blanks_are_not_written_and_may_not_start_a_field() {
    #[derive(Unit, Encode, Debug)]
    #[ignoring(" ")]
    struct Setting(
        #[until("=")] String,
        #[radix(10)]
        #[separator(",")]
        Vec<u8>,
    );
    assert_eq!(testing::round_trip::<Setting>(b" a= 1 , 2 "), b"a=1,2");
    refused(&Setting(" a".into(), vec![]), "Setting", 0);
}

#[test]
fn guards_are_checked_against_what_follows() {
    #[derive(Unit, Encode, Debug)]
    struct Name(
        #[peek] u8,
        #[ahead(regex("[a-z]"))]
        #[not("end")]
        #[max_size(4)]
        String,
    );
    writes(&Name(0, "en".into()), b"en");
    refused(&Name(0, "1".into()), "Name.1", 0);
    refused(&Name(0, "ends".into()), "Name.1", 0);
    refused(&Name(0, "large".into()), "Name.1", 0);
}
