//! What the tracer and the hex view print.

use parse_runtime::{HexView, Options, Tracer, Unit};

use crate::{Items, Longest, MESSAGE, Message, Part, cuts};

#[test]
fn the_tracer_prints_the_lanes_of_a_race() {
    let mut trace = String::new();
    Options::new().observer(Tracer::new(&mut trace)).parse_prefix::<Longest>(b"\x07abc").unwrap();
    let expected = r#"begin Longest at 0
  try at 0
    Longest.Long.0 0..1 = 7
    Longest.Long.1 1..3 = b"ab"
  given up: Longest.Long.2: mismatch at offset 3: expected "!"
  try at 0
    Longest.Short.0 0..1 = 7
    Longest.Short.1 1..2
  chosen 0..2
end Longest 0..2 = Short
"#;
    assert_eq!(trace, expected);
}

/// The view of a stream, which must be the same wherever it is cut.
pub fn hex<T: Unit>(input: &[u8], color: bool) -> String {
    let mut views = cuts(input).map(|chunks| {
        let mut view = String::new();
        let mut parser = Options::new().observer(HexView::new(input, &mut view).color(color)).parser::<T>();
        for mut chunk in chunks {
            while let Ok(Some(_)) = parser.feed(&mut chunk) {}
        }
        while let Ok(Some(_)) = parser.finish() {}
        drop(parser);
        view
    });
    let first = views.next().unwrap();
    views.for_each(|view| assert_eq!(view, first));
    first
}

#[test]
fn the_hex_view_shows_each_byte_once_beside_its_field() {
    let expected = r#"00000000  4d                       M         Message
00000001  01 02                    ..        Message.id = 258
00000003  02                       .         Message.parts
00000004  01                       .         Message.parts[0]
00000005  68 69 3b                 hi;       Message.parts[0].Text.0 = "hi"
00000008  02                       .         Message.parts[1]
00000009  05                       .         Message.parts[1].Pair.0.0 = 5
0000000a  ff                       .         Message.parts[1].Pair.0.1 = -1
0000000b  09                       .         Message.wait = 9s
"#;
    assert_eq!(hex::<Message>(MESSAGE, false), expected);
}

#[test]
fn the_hex_view_marks_the_place_of_an_error_and_of_a_skip() {
    let view = hex::<Message>(&MESSAGE[..8], false);
    let tail = "00000000  4d 01 02 02 01 68 69 3b  M....hi;\n00000008\n          ^^\n";
    assert!(
        view.contains("\nerror: Message.parts[1]: input ends too early at offset 8") && view.ends_with(tail),
        "{view}"
    );
    let view = hex::<Items>(b"??<1>", false);
    assert!(view.starts_with("00000000  3f 3f                    ??        skipped: "), "{view}");
}

#[test]
fn the_hex_view_cuts_a_long_field_short() {
    let input = format!("\x01{};", "x".repeat(99)).into_bytes();
    let view = hex::<Part>(&input, false);
    assert!(view.contains("xx…\n") && view.ends_with("00000021  … 68 more\n"), "{view}");

    let mut view = String::new();
    Options::new().observer(HexView::new(&input, &mut view).lines_per_field(2)).parse::<Part>(&input).unwrap();
    assert!(view.ends_with("00000011  … 84 more\n"), "{view}");
}

#[test]
fn nothing_from_the_input_reaches_a_terminal_as_a_control() {
    #[derive(Default)]
    struct Raw(String);

    impl std::fmt::Debug for Raw {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str(&self.0)
        }
    }

    #[derive(Unit)]
    struct Hostile {
        #[until(";")]
        #[convert(|text: &str| Raw(text.into()))]
        raw: Raw,
        #[until(";")]
        #[hook(cx.fail_with(&self.text))]
        text: String,
    }

    let input = "\x1b[2J\u{9b}\u{202e}\r\né;".repeat(2);
    let mut trace = String::new();
    assert!(Options::new().observer(Tracer::new(&mut trace)).parse::<Hostile>(input.as_bytes()).is_err());
    for text in [hex::<Hostile>(input.as_bytes(), false), trace] {
        assert_eq!(text.matches(r"\u{1b}[2J\u{9b}\u{202e}\r\né").count(), 2, "{text}");
        assert!(!text.contains(['\x1b', '\u{9b}', '\u{202e}', '\r']), "{text}");
    }
}

#[test]
fn colour_adds_nothing_but_escape_sequences() {
    let coloured = hex::<Message>(&MESSAGE[..10], true);
    let mut pieces = coloured.split("\x1b[");
    let plain: String = pieces.next().into_iter().chain(pieces.map(|piece| piece.split_once('m').unwrap().1)).collect();
    assert_ne!(plain, coloured);
    assert_eq!(plain, hex::<Message>(&MESSAGE[..10], false));
}
