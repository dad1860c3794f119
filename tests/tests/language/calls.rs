//! The whole-input calls, the push parser and errors.

use std::sync::Mutex;

use parse_runtime::ErrorKind::{Gap, Mismatch, NoProgress, Rejected, Trailing, Truncated};
use parse_runtime::testing::{parse, parse_prefix, stream};
use parse_runtime::{Metadata, Parser, Unit};
use tests::{decided_after, ended, fails};

use crate::frame::{Body, Frame};

const READING: &[u8] = b"\xB5\x62\x01\x02\0\xD7\0";
const LOG: &[u8] = b"\xB5\x62\x03\x03\0hi\0";
const OTHER: &[u8] = b"\xB5\x62\x09\x01\0!";

fn frames() -> Vec<Frame> {
    vec![
        Frame { kind: 1, len: 2, body: Body::Reading { celsius: 21.5 } },
        Frame { kind: 3, len: 3, body: Body::Log { line: "hi".into() } },
        Frame { kind: 9, len: 1, body: Body::Other(b"!".into()) },
    ]
}

#[test]
fn frames_are_the_same_at_every_split() -> Result<(), parse_runtime::Error> {
    let input = [READING, LOG, OTHER].concat();
    assert_eq!(stream(&input), (frames(), None));
    assert_eq!(Frame::parse(READING)?, frames()[0]);

    let (chunks, mut handled) = (input.chunks(5), Vec::new());
    let mut handle = |frame| handled.push(frame);
    let mut parser = Parser::<Frame>::new();
    for mut chunk in chunks {
        while let Some(frame) = parser.feed(&mut chunk)? {
            handle(frame);
        }
    }
    while let Some(frame) = parser.finish()? {
        handle(frame);
    }
    assert_eq!(handled, frames());
    Ok(())
}

#[test]
fn only_parse_minds_what_is_left_over() {
    let input = [LOG, b"rest"].concat();
    fails(parse::<Frame>(&input), Trailing, 8, "Frame");
    assert_eq!(parse_prefix(&input), Ok((frames().remove(1), &b"rest"[..])));
}

#[test]
fn empty_input_is_no_unit() {
    fails(parse::<Frame>(b""), Truncated, 0, "Frame");
    assert_eq!(stream::<Frame>(b""), (vec![], None));
}

#[test]
fn an_error_tells_kind_offset_path_and_cause() {
    let input = b"\xB5\x62\x02\x02\0hi";
    fails(parse::<Frame>(input), Truncated, 7, "Frame.body.Log.line");
    let error: Box<dyn std::error::Error + Send + Sync> = Frame::parse(input).unwrap_err().into();
    assert_eq!(error.to_string(), r#"Frame.body.Log.line: input ends too early at offset 7: expected b"\0""#);
    let error = parse::<Frame>(b"\xB5\x62\x02\x01\x04").unwrap_err();
    assert_eq!((error.kind(), error.offset()), (Rejected, 3));
    assert!(error.to_string().contains("self.len <= 1024"), "{error}");
}

#[test]
fn the_deciding_byte_delivers() {
    assert_eq!(decided_after::<Frame>(&[READING, LOG].concat()), Some(7));
    assert_eq!(decided_after::<Frame>(&[OTHER, LOG].concat()), Some(6));
    assert_eq!(decided_after::<Frame>(b"\xB6\x62\x01\x02\0"), Some(1));
    assert_eq!(decided_after::<Frame>(b"\xB5\x62\x02\x01\x04..."), Some(5));
}

#[test]
fn a_check_inside_a_run_of_fixed_fields_is_not_delayed() {
    #[derive(Unit)]
    struct Checked(u8, bool, u32, #[requires(self.3 == 0)] u8, u64);
    assert_eq!(decided_after::<Checked>(&[2; 15]), Some(2));
    assert_eq!(decided_after::<Checked>(&[1; 15]), Some(7));
    assert_eq!(decided_after::<Checked>(&[0; 20]), Some(15));
}

#[test]
fn parse_into_reuses_buffers_and_keeps_a_partial_value() {
    #[derive(Unit, Debug, Default, PartialEq)]
    struct Entry(#[until("=")] String, #[count(prefix = u8)] Vec<u16>, u8);
    let mut entry = Entry::default();
    assert_eq!(entry.parse_into(b"first=\x02\0\x01\0\x02\x09..."), Ok(12));
    let buffers = (entry.0.as_ptr(), entry.1.as_ptr());
    fails(entry.parse_into(b"k=\x02\0\x07\0"), Truncated, 6, "Entry.1[1]");
    assert_eq!(entry, Entry("k".into(), vec![7], 0));
    assert_eq!((entry.0.as_ptr(), entry.1.as_ptr()), buffers);
}

#[test]
fn a_unit_fed_in_place_keeps_nothing_of_the_last() {
    let input = [OTHER, LOG, READING, LOG, OTHER, OTHER].concat();
    let expected = ended(stream::<Frame>(&input)).unwrap();
    for size in 1..input.len() {
        let (mut parser, mut expected) = (Parser::<Frame>::new(), expected.iter());
        for mut chunk in input.chunks(size) {
            while let Some(frame) = parser.feed_in_place(&mut chunk).unwrap() {
                assert_eq!(Some(&*frame), expected.next());
            }
        }
        assert_eq!(expected.next(), None);
    }
}

#[test]
fn bytes_read_ahead_start_the_next_unit() {
    #[derive(Unit, Debug, PartialEq)]
    struct Piece(#[regex("a|abcd|[b-z]")] String);
    let mut parser = Parser::<Piece>::new();
    assert_eq!(parser.feed(&mut &b"abc"[..]), Ok(None));
    let mut chunk = &b"xy"[..];
    assert_eq!(parser.feed(&mut chunk), Ok(Some(Piece("a".into()))));
    assert_eq!((parser.carried(), chunk), (&b"bc"[..], &b"xy"[..]));
    let pieces = ended(stream::<Piece>(b"abcxabcdabc")).unwrap();
    assert_eq!(pieces.iter().map(|piece| &*piece.0).collect::<Vec<_>>(), ["a", "b", "c", "x", "abcd", "a", "b", "c"]);
}

#[test]
fn units_before_an_error_are_delivered() {
    let (units, error) = stream::<Frame>(&[READING, &LOG[..6]].concat());
    assert_eq!(units, frames()[..1]);
    fails(ended((units, error)), Truncated, 13, "Frame.body.Log.line");
}

#[test]
fn an_error_repeats_until_a_reset() {
    let mut parser = Parser::<Frame>::new();
    fails(parser.feed(&mut &b"\xB5!"[..]), Mismatch, 1, "Frame");
    fails(parser.feed(&mut &*READING), Mismatch, 1, "Frame");
    fails(parser.finish(), Mismatch, 1, "Frame");
    fails(parser.gap(1), Mismatch, 1, "Frame");
    parser.reset();
    assert_eq!(parser.feed(&mut &*READING), Ok(Some(frames().remove(0))));
}

#[test]
fn a_reset_drops_the_unit_under_way() {
    let mut parser = Parser::<Frame>::new();
    assert_eq!(parser.feed(&mut &READING[..6]), Ok(None));
    parser.reset();
    assert_eq!(parser.feed(&mut &*LOG), Ok(Some(frames().remove(1))));
}

#[test]
fn a_unit_that_consumes_nothing_is_an_error_in_a_stream() {
    #[derive(Unit, Debug, PartialEq)]
    struct Blanks(#[regex(" *")] String);
    fails(ended(stream::<Blanks>(b"  x")), NoProgress, 2, "Blanks");
}

#[test]
fn a_gap_is_an_error_where_nothing_recovers() {
    for (fed, path) in [(0, "Frame"), (4, "Frame.len"), (7, "Frame")] {
        let mut parser = Parser::<Frame>::new();
        parser.feed(&mut &READING[..fed]).unwrap();
        assert_eq!(parser.gap(0), Ok(()));
        fails(parser.gap(3), Gap, fed as u64, path);
    }
}

#[test]
fn a_parser_lives_in_a_static_and_moves_between_threads() {
    static PARSER: Mutex<Parser<Frame>> = Mutex::new(Parser::new());
    assert_eq!(PARSER.lock().unwrap().feed(&mut &LOG[..6]), Ok(None));
    let rest = std::thread::spawn(|| PARSER.lock().unwrap().feed(&mut &LOG[6..]));
    assert_eq!(rest.join().unwrap(), Ok(Some(frames().remove(1))));
}

#[test]
#[allow(clippy::duplicated_attributes, reason = "clippy takes two ports for one")]
fn metadata_is_read_at_run_time() {
    #[derive(Unit)]
    #[unit(description = "Text", mime_type = "text/*", mime_type = "a/b", port = 80, port = 8080)]
    struct Described;
    let Metadata { name, description, mime_types, ports, .. } = Metadata::of::<Described>();
    assert_eq!((name, description, mime_types, ports), ("Described", "Text", &["text/*", "a/b"][..], &[80, 8080][..]));
}

#[test]
fn metadata_takes_lists() {
    const MULTICAST: u16 = 5353;
    #[derive(Unit)]
    #[unit(mime_type = ["text/*", "a/b"], port = [53, MULTICAST])]
    struct Listed;
    let Metadata { mime_types, ports, .. } = Metadata::of::<Listed>();
    assert_eq!((mime_types, ports), (&["text/*", "a/b"][..], &[53, 5353][..]));
}

#[test]
fn the_test_kit_says_where_runs_differ() {
    #[derive(Unit, Debug, PartialEq)]
    struct Pieces(
        #[var] u8,
        #[size(3)]
        #[chunked(|_| self.0 += 1)]
        (),
    );
    let message = |check: fn()| *std::panic::catch_unwind(check).unwrap_err().downcast::<String>().unwrap();
    let found = "split at offset 1: Pieces(2, ()), ending at offset 3";
    assert_eq!(
        message(|| _ = parse::<Pieces>(b"abc")),
        format!("`Pieces` depends on how the input is cut\n  whole: Pieces(1, ()), ending at offset 3\n  {found}")
    );
    assert!(message(|| _ = stream::<Pieces>(b"abcdef")).ends_with(found));
    assert!(parse::<f32>(&[0xFF; 4]).unwrap().is_nan());
}
