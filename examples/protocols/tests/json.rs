//! JSON texts, good and bad.

use parse_runtime::{Error, ErrorKind, Parser, Unit, testing};
use protocols::json::{Document, Member, Number, Value};

#[track_caller]
fn parse(text: impl AsRef<[u8]>) -> Result<Value, Error> {
    testing::parse::<Document>(text.as_ref()).map(|document| document.value)
}

fn member(name: &str, value: Value) -> Member {
    Member { name: name.into(), value }
}

fn byte_by_byte(text: &[u8]) -> Result<Value, Error> {
    let mut parser = Parser::<Document>::new();
    for mut byte in text.chunks(1) {
        assert_eq!(parser.feed(&mut byte)?, None);
    }
    Ok(parser.finish()?.unwrap().value)
}

#[test]
fn a_text_becomes_a_tree() {
    let items = vec![Value::Null, Value::Bool(true), Value::Bool(false), Value::Array(vec![]), Value::Object(vec![])];
    let tree = Value::Object(vec![member("a", Value::Array(items)), member("", Value::String("é".into()))]);
    assert_eq!(parse(r#"{"a":[null,true,false,[],{}],"":"é"}"#).unwrap(), tree);
    assert_eq!(parse(" {\r\n\t\"a\" : [ null , true,\nfalse , [ ] , { } ] , \"\" : \"é\" }\n").unwrap(), tree);
    assert_eq!(tree.count(), 8);
}

#[test]
fn repeated_names_are_kept_and_the_last_is_looked_up() {
    let object = parse(r#"{"a":null,"a":true}"#).unwrap();
    assert_eq!((object.count(), object.get("a"), object.get("b")), (3, Some(&Value::Bool(true)), None));
}

#[test]
fn integers_are_exact_and_other_numbers_are_rounded() {
    let cases = [
        ("0", Number::Unsigned(0)),
        ("18446744073709551615", Number::Unsigned(u64::MAX)),
        ("18446744073709551616", Number::Float(18_446_744_073_709_551_616.0)),
        ("-9223372036854775808", Number::Negative(i64::MIN)),
        ("-9223372036854775809", Number::Float(-9_223_372_036_854_775_808.0)),
        ("-0", Number::Float(-0.0)),
        ("0.1", Number::Float(0.1)),
        ("-12.5E+2", Number::Float(-1250.0)),
        ("1e2", Number::Float(100.0)),
        ("2.2250738585072011e-308", Number::Float(2.225_073_858_507_201e-308)),
        ("1e-999", Number::Float(0.0)),
    ];
    for (text, number) in cases {
        assert_eq!(format!("{:?}", parse(text).unwrap()), format!("{:?}", Value::Number(number)));
    }
    assert_eq!(parse("[1e999]").map_err(|error| (error.kind(), error.offset())), Err((ErrorKind::Conversion, 1)));
}

#[test]
fn escapes_are_undone() {
    let cases = [
        (r#""\"\\\/\b\f\n\r\t""#, "\"\\/\x08\x0C\n\r\t"),
        (r#""é\u00e9é\u0000\u20AC€""#, "ééé\0€€"),
        (r#""\uD834\udd1e𝄞""#, "𝄞𝄞"),
        (r#""\uD834a\uDD1E\uD834\u0041\uD834\n\uD834""#, "\u{FFFD}a\u{FFFD}\u{FFFD}A\u{FFFD}\n\u{FFFD}"),
        (r#""\uD834\uD834\uDD1E""#, "\u{FFFD}𝄞"),
    ];
    for (text, string) in cases {
        assert_eq!(parse(text).unwrap(), Value::String(string.into()), "{text}");
    }
}

#[test]
fn a_bad_text_fails_where_it_goes_wrong() {
    let cases: [(&[u8], u64); 22] = [
        (b"[1,]", 3),
        (b"[,1]", 1),
        (b"[1 2]", 3),
        (b"[1}", 2),
        (b"[]]", 2),
        (b"1 2", 2),
        (b"01", 1),
        (b"+1", 0),
        (b"[1.]", 2),
        (b"[-]", 2),
        (b"nul!", 3),
        (b"True", 0),
        (b"\x0C1", 0),
        (br#"{"a":1,}"#, 7),
        (br#"{"a" 1}"#, 5),
        (b"{a:1}", 1),
        (b"\"a\tb\"", 2),
        (br#""\x41""#, 2),
        (br#""\u12G4""#, 5),
        (b"\"a\xE9b\"", 2),
        (b"\"\\na\xE9b\"", 4),
        (b"\"\xED\xA0\x80\"", 1),
    ];
    for (text, offset) in cases {
        assert_eq!(parse(text).map_err(|error| error.offset()), Err(offset), "{}", text.escape_ascii());
    }
}

#[test]
fn a_text_cut_anywhere_is_truncated() {
    let text = br#"{"a": [true, -1, "\n\u00e9"]}"#;
    for len in 0..text.len() {
        assert_eq!(parse(&text[..len]).unwrap_err().kind(), ErrorKind::Truncated, "{len}");
    }
}

#[test]
fn a_utf8_byte_order_mark_is_skipped() {
    assert_eq!(parse("\u{FEFF} []").unwrap(), Value::Array(vec![]));
    assert_eq!(parse("\u{FEFF}").unwrap_err().kind(), ErrorKind::Truncated);
}

#[test]
fn a_wide_encoding_is_named() {
    for text in ["\u{FEFF}[1]", "[1]", "\"中\"", "7"] {
        let cases: [(Vec<u8>, &str); 4] = [
            (text.encode_utf16().flat_map(u16::to_le_bytes).collect(), "UTF-16"),
            (text.encode_utf16().flat_map(u16::to_be_bytes).collect(), "UTF-16"),
            (text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(), "UTF-32"),
            (text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(), "UTF-32"),
        ];
        for (bytes, name) in cases {
            let error = parse(bytes).unwrap_err();
            assert!(error.to_string().contains(name), "{text}: {error}");
        }
    }
}

#[test]
fn the_default_depth_is_a_limit_that_fits_a_small_stack() {
    let check = || {
        for (open, close) in [("[", "]"), ("{\"\":", "}")] {
            let deepest = format!("{}\"\\u00e9\"{}", open.repeat(128), close.repeat(128));
            assert_eq!(Document::parse(deepest.as_bytes()).unwrap().value.count(), 129);
            assert_eq!(byte_by_byte(deepest.as_bytes()).unwrap().count(), 129);
            let endless = open.repeat(100_000);
            let error = Document::parse(endless.as_bytes()).unwrap_err();
            assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("depth"), "{error}");
            assert!(error.offset() <= 129 * open.len() as u64);
            assert_eq!(byte_by_byte(endless.as_bytes()), Err(error));
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(check).unwrap().join().unwrap();
}

/// Reading a token again at each byte would take hours here.
#[test]
fn a_huge_token_can_come_byte_by_byte() {
    let zeros = "0".repeat(1 << 20);
    assert_eq!(byte_by_byte(format!("0.5{zeros}").as_bytes()), Ok(Value::Number(Number::Float(0.5))));
    assert_eq!(byte_by_byte(format!("\"{zeros}\"").as_bytes()), Ok(Value::String(zeros)));
}
