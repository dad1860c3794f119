//! The scans that a tuned build does with vectors, against a plain loop. `.ci/aarch64` runs this under emulation too.

use parse_runtime::{Discard, Parser, Span, Unit};

/// Two blocks of 16 bytes and a tail.
const LONGEST: usize = 35;

/// Each byte at each place of a run, with and without a block after it.
fn inputs(member: u8) -> impl Iterator<Item = Vec<u8>> {
    let cases = (0..=LONGEST).flat_map(|len| [0, 20].map(|after| (len, after)));
    cases.flat_map(move |(len, after)| {
        (0..=u8::MAX).map(move |byte| [vec![member; len], vec![byte], vec![member; after]].concat())
    })
}

/// `len` gives the length of the run that a `T` has read.
fn agrees<T: Unit>(member: u8, is_member: impl Fn(u8) -> bool, len: impl Fn(&T) -> u64) {
    for input in inputs(member) {
        let expected = input.iter().take_while(|&&byte| is_member(byte)).count() as u64;
        assert_eq!(len(&T::parse(&input).unwrap()), expected, "{input:?}");

        let mut parser = Parser::<T>::new();
        for mut chunk in input.chunks(21) {
            assert!(parser.feed(&mut chunk).unwrap().is_none());
        }
        assert_eq!(len(&parser.finish().unwrap().unwrap()), expected, "{input:?} in chunks");
    }
}

macro_rules! runs {
    ($($name:ident: $regex:literal of $member:literal is $members:pat,)*) => {$(
        #[test]
        fn $name() {
            #[derive(Unit)]
            struct Run(#[regex($regex)] Span, #[eod] Discard<u8>);

            agrees::<Run>($member, |byte| matches!(byte, $members), |run| run.0.len());
        }
    )*};
}

runs! {
    one_range: "[0-9]*" of b'7' is b'0'..=b'9',
    letters_of_both_cases: "[a-zA-Z_]*" of b'Q' is b'a'..=b'z' | b'A'..=b'Z' | b'_',
    more_ranges_than_a_vector_tests: "[-!#%*.0-9A-Za-z^|~]*" of b'^' is
        b'-' | b'!' | b'#' | b'%' | b'*' | b'.' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'^' | b'|' | b'~',
    all_but_a_few: r#"[^"\\\x00-\x1F]*"# of 0xE9 is 0x20..=0x21 | 0x23..=0x5B | 0x5D..,
    a_member_among_the_control_bytes: r"[\t -~\x80-\xFF]*" of b'\t' is b'\t' | b' '..=b'~' | 0x80..,
    high_bytes: r"[\x80-\xBF]*" of 0x80 is 0x80..=0xBF,
}

/// Such text is scanned from the start of the word, which must not show.
#[test]
fn text_after_a_word() {
    #[derive(Unit)]
    struct Open(#[regex("[a-z]*")] Span, u8, #[regex("[^;]*")] Span, #[eod] Discard<u8>);

    #[derive(Unit)]
    struct Windowed(#[regex("[a-z]*")] Span, u8, #[size(18)] Text, #[eod] Discard<u8>);

    #[derive(Unit)]
    struct Text(#[regex("[^;]*")] Span, #[eod] Discard<u8>);

    for (word, text) in (0..=LONGEST).flat_map(|word| (0..=LONGEST).map(move |text| (word, text))) {
        for (between, end) in [("=", ""), ("=", ";"), (";", ""), (";", ";, and a block after that")] {
            let input = ["w".repeat(word), between.into(), "t".repeat(text), end.into()].concat().into_bytes();
            let start = word + 1;
            assert_eq!(Open::parse(&input).unwrap().2.range(), start..start + text, "{input:?}");
            let windowed = Windowed::parse(&input).ok().map(|it| it.2.0.range());
            assert_eq!(windowed, (text + end.len() >= 18).then_some(start..start + text.min(18)), "{input:?}");
        }
    }
}

#[test]
fn a_delimiter() {
    #[derive(Unit)]
    struct Line(#[until(";")] Span, #[eod] Discard<u8>);

    for input in inputs(b'a') {
        let expected = input.iter().position(|&byte| byte == b';').map(|len| len as u64);
        assert_eq!(Line::parse(&input).ok().map(|line| line.0.len()), expected, "{input:?}");
    }
}

#[test]
#[ignore = "only a tuned build has vectors"]
fn this_build_has_vectors() {
    assert!(std::hint::black_box(parse_runtime::engine::VECTOR_SCANS));
}
