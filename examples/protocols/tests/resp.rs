//! RESP values and commands.

use parse_runtime::{ErrorKind, Parser, Unit, testing};
use protocols::resp::{Command, Value};

#[track_caller]
fn value(text: &str) -> Value {
    testing::parse(text.as_bytes()).unwrap()
}

#[track_caller]
fn commands(text: &str) -> Vec<Vec<String>> {
    let (commands, error) = testing::stream::<Command>(text.as_bytes());
    assert_eq!(error, None);
    let words = |command: Command| command.words.into_iter().map(|word| String::from_utf8(word).unwrap()).collect();
    commands.into_iter().map(words).collect()
}

fn bulk(text: &str) -> Value {
    Value::Bulk(Some(text.into()))
}

#[test]
fn version_2_has_five_types_and_two_nulls() {
    let items = vec![
        Value::Simple("OK".into()),
        Value::Error("ERR no".into()),
        Value::Integer(i64::MIN),
        bulk("a\r\nb"),
        bulk(""),
        Value::Bulk(None),
        Value::Array(None),
        Value::Array(Some(vec![])),
    ];
    let text = "*8\r\n+OK\r\n-ERR no\r\n:-9223372036854775808\r\n$4\r\na\r\nb\r\n$0\r\n\r\n$-1\r\n*-1\r\n*0\r\n";
    assert_eq!(value(text), Value::Array(Some(items)));
}

#[test]
fn version_3_adds_scalars() {
    assert_eq!(value("_\r\n"), Value::Null);
    assert_eq!([value("#t\r\n"), value("#f\r\n")], [Value::Boolean(true), Value::Boolean(false)]);
    assert_eq!([value(",-1.5e2\r\n"), value(",inf\r\n")], [Value::Double(-150.0), Value::Double(f64::INFINITY)]);
    assert!(matches!(value(",nan\r\n"), Value::Double(number) if number.is_nan()));
    assert_eq!(value("(-99999999999999999999\r\n"), Value::BigNumber("-99999999999999999999".into()));
    assert_eq!(value("!3\r\nE\nx\r\n"), Value::BulkError("E\nx".into()));
    let Value::Verbatim(verbatim) = value("=6\r\ntxt:hi\r\n") else { panic!("not verbatim") };
    assert_eq!((&verbatim.format, &*verbatim.text), (b"txt", &b"hi"[..]));
}

#[test]
fn version_3_adds_aggregates() {
    let pair = (bulk("k"), Value::Set(vec![Value::Integer(1), Value::Null]));
    assert_eq!(value("%1\r\n$1\r\nk\r\n~2\r\n:+1\r\n_\r\n"), Value::Map(vec![pair]));
    assert_eq!(value(">1\r\n$1\r\nm\r\n"), Value::Push(vec![bulk("m")]));
    let attributed = Value::Attributed { attributes: vec![(bulk("ttl"), Value::Integer(9))], value: bulk("v").into() };
    assert_eq!(value("*1\r\n|1\r\n$3\r\nttl\r\n:9\r\n$1\r\nv\r\n"), Value::Array(Some(vec![attributed])));
}

#[test]
fn streamed_values_equal_counted_ones() {
    assert_eq!(value("$?\r\n;2\r\nab\r\n;10\r\n0123456789\r\n;0\r\n"), bulk("ab0123456789"));
    assert_eq!(value("*?\r\n:1\r\n%?\r\n_\r\n_\r\n.\r\n.\r\n"), value("*2\r\n:1\r\n%1\r\n_\r\n_\r\n"));
}

#[test]
fn a_bad_value_fails_where_it_goes_wrong() {
    let cases = [
        ("@\r\n", ErrorKind::NoVariant, 0),
        ("+a\nb\r\n", ErrorKind::Mismatch, 2),
        ("$-2\r\n", ErrorKind::Mismatch, 2),
        ("$1\r\nab\r\n", ErrorKind::Mismatch, 5),
        (":9223372036854775808\r\n", ErrorKind::Conversion, 19),
        ("=3\r\ntxt\r\n", ErrorKind::Rejected, 1),
        ("$999999999999\r\nab", ErrorKind::Truncated, 17),
        ("*999999999999\r\n_\r\n", ErrorKind::Truncated, 18),
    ];
    for (text, kind, offset) in cases {
        let error = testing::parse::<Value>(text.as_bytes()).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (kind, offset), "{text:?}: {error}");
    }
}

#[test]
fn the_default_depth_is_a_limit_that_fits_a_small_stack() {
    let check = || {
        for (open, close) in [("*1\r\n", ""), ("%?\r\n_\r\n", ".\r\n"), ("|0\r\n", "")] {
            let pushed = |text: &str| Parser::<Value>::new().feed(&mut text.as_bytes());
            let (deepest, endless) = (format!("{}_\r\n{}", open.repeat(128), close.repeat(128)), open.repeat(10_000));
            assert_eq!(pushed(&deepest), Ok(Some(Value::parse(deepest.as_bytes()).unwrap())));
            let error = Value::parse(endless.as_bytes()).unwrap_err();
            assert_eq!((error.kind(), pushed(&endless)), (ErrorKind::Limit, Err(error)));
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn arrays_and_inline_commands_mix() {
    let expected = [&["SET", "k", "a\r\n"][..], &["ping"], &[], &["GET", "k"], &[], &[]];
    assert_eq!(
        commands("*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$3\r\na\r\n\r\nping\n\r\n  GET \t k \r\n*0\r\n*-1\r\n"),
        expected
    );
}

#[test]
fn inline_words_may_be_quoted() {
    let line = r#"SET "a b" "" "\x41\n\"\\\xZ" 'it\'s \n' k="v w""#;
    assert_eq!(commands(&format!("{line}\r\n")), [["SET", "a b", "", "A\n\"\\xZ", r"it's \n", "k=v w"]]);
}

#[test]
fn commands_before_a_bad_one_are_delivered() {
    for (bad, offset) in [("GET \"k\r\n", 13), ("*1\r\n:1\r\n", 10)] {
        let (commands, error) = testing::stream::<Command>(format!("PING\r\n{bad}").as_bytes());
        assert_eq!((commands.len(), error.map(|error| error.offset())), (1, Some(offset)), "{bad:?}");
    }
}

#[test]
fn an_endless_inline_command_is_refused() {
    let error = Command::parse(&vec![b'a'; 1 << 20]).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::TooLong, 64 << 10));
}
