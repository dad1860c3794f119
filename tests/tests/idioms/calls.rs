//! A `Parser` as a program holds it.

use std::sync::Mutex;

use parse_runtime::{ErrorKind, Parser, Unit};

#[derive(Unit, Debug, PartialEq)]
#[synchronize]
#[prefix(b"\xAA\x55")]
struct Frame {
    #[size(prefix = u8)]
    data: heapless::Vec<u8, 8>,
    #[var]
    seen: Vec<u8>,
    #[hook(self.seen.push(self.check))]
    check: u8,
}

#[test]
fn a_static_parser_is_fed_from_another_thread() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    static PARSER: Mutex<Parser<Frame>> = Mutex::new(Parser::new());
    std::thread::spawn(|| PARSER.lock().unwrap().feed(&mut &b"..\xAA\x55\x01"[..])).join().unwrap()?;
    let frame = PARSER.lock().unwrap().feed(&mut &b"x\x07"[..])?.ok_or("no frame")?;
    assert_eq!(frame.data, b"x");
    Ok(())
}

#[test]
fn a_unit_in_place_starts_afresh_also_after_a_gap() {
    let (mut parser, mut frames) = (Parser::<Frame>::default(), Vec::new());
    for mut chunk in [&b"\xAA\x55\x02ab\x01\xAA\x55\x01c\x02\xAA\x55\x03d"[..], b"f\x03\xAA\x55\0\x04"] {
        while let Some(frame) = parser.feed_in_place(&mut chunk).unwrap() {
            frames.push((frame.data.len(), frame.seen.clone()));
        }
        parser.gap(1).unwrap();
    }
    assert_eq!((frames, parser.finish()), (vec![(2, vec![1]), (1, vec![2]), (0, vec![4])], Ok(None)));
}

#[test]
fn another_protocol_takes_over_what_was_carried() {
    #[derive(Unit, Debug)]
    struct Greeting(#[regex("hi(!!!)?")] String);

    let (mut parser, mut chunk) = (Parser::<Greeting>::new(), &b"!rest"[..]);
    assert!(parser.feed(&mut &b"hi!"[..]).unwrap().is_none());
    assert_eq!(parser.feed(&mut chunk).unwrap().unwrap().0, "hi");
    assert_eq!([parser.carried(), chunk].concat(), b"!!rest");
    parser.reset();
    assert_eq!(parser.gap(3).unwrap_err().kind(), ErrorKind::Gap);
}

#[test]
fn a_generic_driver_needs_only_the_bound_unit() {
    struct Connection<T: Unit> {
        parser: Parser<T>,
    }
    fn last<T: Unit + Send>(
        connection: &mut Connection<T>,
        mut chunk: &[u8],
    ) -> Result<Option<T>, parse_runtime::Error> {
        while connection.parser.feed(&mut chunk)?.is_some() {}
        connection.parser.finish()
    }
    #[derive(Unit, Debug, Default, PartialEq)]
    struct Word(
        #[until(" ")]
        #[eod]
        String,
    );

    assert_eq!(last(&mut Connection { parser: Parser::new() }, b"a b"), Ok(Some(Word("b".into()))));
    let (mut word, owned) = (Word::default(), b"ab cd".to_vec());
    assert_eq!((word.parse_into(&owned), Word::parse_prefix(&owned)), (Ok(3), Ok((Word("ab".into()), &b"cd"[..]))));
}
