//! What format 2 keeps, and its stored snapshots.
//!
//! A file holds those of one grammar at each byte of one input. `STORE_FORMAT_2=1` writes all files of a build anew,
//! which is right only while no release has the format.

use std::fmt::Debug;
use std::{env, fs, io};

use parse_runtime::{Error, ErrorKind, Parser, Reader, Snapshot, SnapshotError, Unit, testing};

use super::{Counted, First, Longest, Number, RECORD, Record, Settled, Twice, feed, finish, snapshot_after};

const BUILD: &str = if cfg!(feature = "compact") { "compact" } else { "plain" };
/// Where the number of the format stands.
const FORMAT: std::ops::Range<usize> = 19..21;

#[derive(Unit)]
struct Stored(#[size(prefix = u16)] Vec<u8>);

/// Checks that each stored snapshot leads to the outcome of an unbroken parse, and gives that.
fn resumes<T: Unit + Snapshot + PartialEq + Debug>(name: &str, input: &[u8]) -> (Vec<T>, Option<Error>) {
    let path = format!("tests/snapshots/version-2/{name}-{BUILD}.bin");
    if env::var_os("STORE_FORMAT_2").is_some() {
        let framed = |bytes: Vec<u8>| [&u16::try_from(bytes.len()).unwrap().to_be_bytes(), &bytes[..]].concat();
        let snapshots = (0..=input.len()).map(|at| snapshot_after::<T>(&input[..at]));
        fs::write(&path, snapshots.flat_map(framed).collect::<Vec<_>>()).unwrap();
    }
    let stored = Vec::<Stored>::parse(&fs::read(&path).unwrap()).unwrap();
    assert_eq!(stored.len(), input.len() + 1);
    let outcome = |cut: usize, snapshot: Option<&[u8]>| {
        let mut parser = Parser::<T>::new();
        let mut values = Vec::new();
        feed(&mut parser, &input[..cut], &mut values);
        if let Some(snapshot) = snapshot {
            parser = Parser::new();
            assert_eq!(snapshot[FORMAT], [2, 0]);
            assert_eq!(parser.restore(snapshot), Ok(()), "{path} at {cut}");
        }
        feed(&mut parser, &input[cut..], &mut values);
        finish(parser, values)
    };
    let unbroken = outcome(0, None);
    for (cut, Stored(snapshot)) in stored.iter().enumerate() {
        assert_eq!(outcome(cut, Some(snapshot)), unbroken, "{path} at {cut}");
    }
    unbroken
}

#[test]
fn stored_snapshots_open() {
    assert_eq!(resumes::<Record>("record", RECORD).0.len(), 1);
    assert_eq!(resumes::<Twice<First>>("first", b"1\n2\n.").0.len(), 1);
    assert_eq!(resumes::<Twice<Longest>>("longest", b"1\n2\n?3\n.").0.len(), 1);
    assert_eq!(resumes::<Settled>("any", b"1\n2\n.").0.len(), 1);
    assert_eq!(resumes::<Counted>("context", b"\x05ab..\x06aa..").0.len(), 2);
    assert_eq!(resumes::<Number>("failed", b"1\n2x3").1.map(|error| error.kind()), Some(ErrorKind::Mismatch));
}

#[test]
fn stored_snapshots_of_a_grammar_with_code_and_constants_open() {
    const WIDTHS: [usize; 2] = [1, 2];
    const PING: u8 = 1;

    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot, origin)]
    #[switch(tag = u8)]
    enum Message<const MOST: u8> {
        #[case(PING | b'p')]
        Ping,
        #[case(kind @ 2..=3)]
        Data {
            #[requires(matches!(self.len, 1..=9) && self.len <= MOST, "too long")]
            #[convert(|raw: u8| if raw > 0x7F { raw & 0x7F } else { raw })]
            len: u8,
            #[size(usize::from(self.len) * WIDTHS[usize::from(kind) - 2])]
            #[suffix(nocase("End"))]
            text: String,
        },
    }

    let expected = vec![Message::Ping, Message::Data { len: 1, text: "hi".into() }];
    assert_eq!(resumes::<Message<4>>("code", b"p\x03\x81hiEND"), (expected, None));
}

#[test]
fn a_failure_that_has_been_searched_from_is_not_searched_from_again() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    #[switch(first)]
    enum Reading {
        Tagged(#[size(5)] Tagged),
        Zero(#[matches(0)] u64),
    }

    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    #[prefix("<<")]
    struct Tagged(
        #[synchronize]
        #[literal(">")]
        (),
    );

    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Entry(#[catch(thru = ",")] Result<Reading, Error>, String);

    let input = b"<?,345678,tail";
    let (entries, _) = resumes::<Entry>("searched", input);
    assert_eq!(entries[0].1, "tail");
    assert_eq!(testing::snapshots::<Entry>(input), (entries, None));
}

#[test]
fn a_failed_parser_keeps_its_partial_value_and_the_words_of_its_error() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Pair(u8, #[hook(|second| cx.fail_with(format_args!("no\t{second}")))] u8);

    let mut first = Parser::<Pair>::new();
    let error = first.feed(&mut &[7, 8][..]).unwrap_err();
    let mut second = Parser::<Pair>::new();
    second.restore(&first.snapshot().unwrap()).unwrap();
    assert_eq!(second.partial(), Some(&Pair(7, 8)));
    assert_eq!(second.finish().unwrap_err().to_string(), error.to_string());
}

#[derive(Unit, Debug, PartialEq)]
#[unit(snapshot)]
struct Short(#[size(prefix = u8)] u16);

#[test]
fn a_caught_error_keeps_its_sizes() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(snapshot)]
    struct Lenient(#[catch(thru = ";")] Result<Short, Error>, u8);

    let input = b"\x03abc;z";
    let shown = |lenient: &Lenient| lenient.0.as_ref().unwrap_err().to_string();
    let mut parser = Parser::<Lenient>::new();
    parser.restore(&snapshot_after::<Lenient>(&input[..5])).unwrap();
    let restored = shown(&parser.feed(&mut &input[5..]).unwrap().unwrap());
    assert_eq!(restored, shown(&Lenient::parse(input).unwrap()));
    assert_eq!(restored.contains("the size is 3"), BUILD == "plain");
}

#[test]
fn a_restored_failure_is_still_known_not_to_be_the_end_of_the_input() {
    let mut parser = Parser::<Short>::new();
    parser.restore(&snapshot_after::<Short>(b"\x01ab")).unwrap();
    let mut reader = Reader::new(parser, &b""[..]);
    let error = io::Error::from(reader.next().unwrap().unwrap_err());
    assert_eq!(error.kind(), io::ErrorKind::InvalidData);
}

#[test]
fn a_later_format_is_refused_by_its_number() {
    const CRC: crc::Crc<u64> = crc::Crc::<u64>::new(&crc::CRC_64_XZ);
    let mut snapshot = snapshot_after::<Number>(b"1");
    snapshot.truncate(snapshot.len() - 8);
    snapshot[FORMAT].copy_from_slice(&[3, 0]);
    snapshot.extend(CRC.checksum(&snapshot).to_le_bytes());
    assert_eq!(Parser::<Number>::new().restore(&snapshot), Err(SnapshotError::Version(3)));
}
