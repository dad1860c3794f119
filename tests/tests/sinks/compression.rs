//! `Zlib`, `Deflate` and `Base64`, each at every split and on bad input.

use parse_runtime::filter::Output;
use parse_runtime::{Base64, Deflate, Error, ErrorKind, Filter, Limits, Options, Parser, Unit, Zlib, testing};
use tests::fails;

use crate::samples::{GZIP, Random, TEXT, ZLIB, deflate, gzip, zlib};

#[derive(Unit, Debug, PartialEq)]
struct Framed(#[filter(Zlib::new())] Vec<u8>);

#[derive(Unit, Debug, PartialEq)]
struct Raw(#[filter(Deflate::new())] Vec<u8>);

#[derive(Unit, Debug, PartialEq)]
struct Encoded(#[filter(Base64::new())] Vec<u8>);

#[test]
fn zlib_and_gzip_are_told_apart_by_their_headers() {
    assert_eq!(testing::parse(ZLIB), Ok(Framed(TEXT.into())));
    assert_eq!(testing::parse(GZIP), Ok(Framed(TEXT.into())));
    assert_eq!(testing::parse(&gzip(b"")), Ok(Framed(vec![])));
    fails(testing::parse::<Framed>(&deflate(TEXT)), ErrorKind::Conversion, 0, "Framed.0");
}

// Spicy case S45.
#[test]
fn raw_deflate_has_no_header() {
    assert_eq!(testing::parse(b"\x33\x34\x84\x01\x2e\x00"), Ok(Raw(b"1111111111\n".into())));
}

#[test]
fn a_missing_zlib_header_can_be_allowed() {
    #[derive(Unit, Debug, PartialEq)]
    struct Body(#[filter(Zlib::or_raw())] Vec<u8>);

    for input in [ZLIB, GZIP, &deflate(TEXT)] {
        assert_eq!(testing::parse(input), Ok(Body(TEXT.into())));
    }
    assert_eq!(testing::parse(&deflate(b"")), Ok(Body(vec![])));
}

#[test]
fn each_stream_ends_by_itself() {
    for rest in [&b""[..], b"rest of the input", b"\x1f\x00"] {
        assert_eq!(testing::parse_prefix(&[ZLIB, rest].concat()), Ok((Framed(TEXT.into()), rest)));
        assert_eq!(testing::parse_prefix(&[GZIP, rest].concat()), Ok((Framed(TEXT.into()), rest)));
        assert_eq!(testing::parse_prefix(&[&deflate(TEXT), rest].concat()), Ok((Raw(TEXT.into()), rest)));
    }
}

#[test]
fn gzip_members_that_follow_one_another_are_all_decoded() {
    assert_eq!(testing::parse(&[gzip(b"one "), gzip(b""), gzip(b"two")].concat()), Ok(Framed(b"one two".into())));
    let mut second = gzip(b"two");
    let checksum = second.len() - 8;
    second[checksum] ^= 1;
    fails(testing::parse::<Framed>(&[GZIP, &second].concat()), ErrorKind::Conversion, GZIP.len() as u64, "Framed.0");
}

#[test]
fn the_optional_parts_of_a_gzip_header_are_skipped_and_checked() {
    for extra in [&b"\x03\0abc"[..], b"\0\0"] {
        let mut header = [b"\x1f\x8b\x08\x1e\0\0\0\0\0\x03", extra, b"name\0comment\0"].concat();
        header.extend(&crc32fast::hash(&header).to_le_bytes()[..2]);
        assert_eq!(testing::parse(&[&header, &GZIP[10..]].concat()), Ok(Framed(TEXT.into())));
        header[4] = 1;
        let last = header.len() as u64 - 1;
        fails(testing::parse::<Framed>(&[&header, &GZIP[10..]].concat()), ErrorKind::Conversion, last, "Framed.0");
    }
}

#[test]
fn a_cut_stream_is_an_error_at_its_end() {
    for (sample, len) in [ZLIB, GZIP].into_iter().flat_map(|sample| (0..sample.len()).map(move |len| (sample, len))) {
        fails(testing::parse::<Framed>(&sample[..len]), ErrorKind::Truncated, len as u64, "Framed.0");
    }
    let raw = deflate(TEXT);
    for len in 0..raw.len() {
        fails(testing::parse::<Raw>(&raw[..len]), ErrorKind::Truncated, len as u64, "Raw.0");
    }
}

#[test]
fn a_flipped_bit_never_gives_other_text() {
    // The text flag, the time, the extra flags and the system of a gzip header are not checked.
    for (sample, unchecked) in [(ZLIB, 0..0), (GZIP, 3..10)] {
        for at in (0..sample.len()).filter(|at| !unchecked.contains(at)) {
            let mut input = sample.to_vec();
            input[at] ^= 1;
            assert!(testing::parse::<Framed>(&input).is_err(), "byte {at}");
        }
    }
}

#[test]
fn a_distance_before_the_start_is_refused() {
    // A fixed block with one match of length 3 at distance 1.
    fails(testing::parse::<Raw>(b"\x03\x02\x00"), ErrorKind::Conversion, 0, "Raw.0");
}

#[test]
fn output_longer_than_the_window_comes_out_whole() {
    let block = Random::new(1).bytes(20_011, 16);
    let text = block.repeat(5);
    let input = gzip(&text);
    for size in [1, 7, 4096, input.len()] {
        let mut parser = Parser::<Framed>::new();
        for mut chunk in input.chunks(size) {
            assert_eq!(parser.feed(&mut chunk), Ok(None));
        }
        assert!(parser.finish().unwrap().unwrap().0 == text, "in chunks of {size}");
    }
}

#[test]
fn output_meets_the_limit_at_the_same_byte_however_it_is_cut() {
    #[derive(Unit, Debug, PartialEq)]
    struct Two(u8, #[filter(Zlib::new())] Vec<u8>, #[filter(Zlib::new())] Vec<u8>);

    let input = [b"-", ZLIB, ZLIB].concat();
    let limited =
        |bytes| testing::with(move || Options::new().limits(Limits::new().filtered_bytes(bytes))).parse::<Two>(&input);
    assert_eq!(limited(84), Ok(Two(b'-', TEXT.into(), TEXT.into())));
    fails(limited(83), ErrorKind::Limit, 1 + ZLIB.len() as u64, "Two.2");
    assert!(limited(41).unwrap_err().to_string().ends_with("at offset 1: filtered bytes (`Limits::filtered_bytes`)"));
}

#[test]
fn a_bomb_stops_at_the_limit() {
    #[derive(Unit, Debug)]
    struct Bomb {
        #[var]
        seen: usize,
        #[filter(Zlib::new())]
        #[filter(Zlib::new())]
        #[chunked(|piece| self.seen += piece.len())]
        body: (),
    }

    let input = zlib(&gzip(&vec![0; 1 << 17]).repeat(256));
    assert!(input.len() < 500);
    let mut bomb = Bomb { seen: 0, body: () };
    let result = Options::new().limits(Limits::new().filtered_bytes(300_000)).parse_into(&mut bomb, &input);
    fails(result, ErrorKind::Limit, 0, "Bomb.body");
    assert_eq!(bomb.seen, 300_000);
}

#[test]
fn base64_takes_padding_blanks_and_line_ends() {
    let samples = [
        ("", ""),
        ("Zg==", "f"),
        ("Zm8=\r\n", "fo"),
        ("Zm9v", "foo"),
        (" Zm\r\n9vYg=\n=", "foob"),
        ("Pz8/Pj4+", "???>>>"),
    ];
    for (input, text) in samples {
        assert_eq!(testing::parse(input.as_bytes()), Ok(Encoded(text.into())), "{input}");
    }
    assert_eq!(Encoded::parse("Zm9v".repeat(200).as_bytes()), Ok(Encoded("foo".repeat(200).into())));
}

#[test]
fn bad_base64_is_an_error_at_its_byte() {
    for (input, offset) in
        [("Zm*v", 2), ("Z===", 1), ("Zm9v=", 4), ("Zg==Zg==", 4), ("Zg=g", 3), ("Pz8_", 3), ("Zm\u{e9}", 2)]
    {
        fails(testing::parse::<Encoded>(input.as_bytes()), ErrorKind::Conversion, offset, "Encoded.0");
    }
    for input in ["Z", "Zg", "Zg=", "Zm8"] {
        fails(testing::parse::<Encoded>(input.as_bytes()), ErrorKind::Truncated, input.len() as u64, "Encoded.0");
    }
}

#[test]
fn url_safe_base64_needs_no_padding() {
    #[derive(Unit, Debug, PartialEq)]
    struct Token(#[filter(Base64::url_safe())] String);

    assert_eq!(testing::parse(b"Pz8_Pj4-Zg"), Ok(Token("???>>>f".into())));
    fails(testing::parse::<Token>(b"Pz8_P"), ErrorKind::Truncated, 5, "Token.0");
}

#[test]
fn a_filter_runs_on_its_own() -> Result<(), Error> {
    let mut text = Vec::new();
    let mut keep = |bytes: &[u8]| {
        text.extend_from_slice(bytes);
        Ok(())
    };
    let (mut filter, mut output) = (Zlib::new(), Output::new(Limits::new(), &mut keep));
    for mut chunk in GZIP.chunks(5) {
        filter.feed(&mut chunk, &mut output)?;
    }
    filter.finish(&mut output)?;
    assert_eq!(text, TEXT);
    Ok(())
}
