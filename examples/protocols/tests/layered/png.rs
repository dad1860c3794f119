use miniz_oxide::deflate::compress_to_vec_zlib;
use parse_runtime::{Error, Unit, testing};
use protocols::png::{Body, ColorType, Png};

use crate::{assert_fails, damaged, flipped, sized};

const SAMPLE: &[u8] = include_bytes!("../../../samples/gradient.png");

fn chunk(kind: &str, body: &[u8]) -> Vec<u8> {
    let (len, checked) = (&sized(4, body)[..4], [kind.as_bytes(), body].concat());
    [len, &checked, &crc32fast::hash(&checked).to_be_bytes()].concat()
}

/// `form` is the bit depth, the colour type and the three methods.
fn header(width: u32, height: u32, form: [u8; 5]) -> Vec<u8> {
    chunk("IHDR", &[&width.to_be_bytes()[..], &height.to_be_bytes(), &form].concat())
}

fn data(rows: &[u8]) -> Vec<u8> {
    chunk("IDAT", &compress_to_vec_zlib(rows, 6))
}

fn parse(chunks: &[Vec<u8>]) -> Result<Png, Error> {
    testing::parse(&[&b"\x89PNG\r\n\x1A\n"[..], &chunks.concat(), &chunk("IEND", b"")].concat())
}

/// One pixel, with chunks of these types after the header.
fn with_order(color_type: u8, kinds: &str) -> Result<Png, Error> {
    let rest = kinds.split_whitespace().map(|kind| if kind == "IDAT" { data(&[0; 5]) } else { chunk(kind, b"abc") });
    parse(&[header(1, 1, [8, color_type, 0, 0, 0])].into_iter().chain(rest).collect::<Vec<_>>())
}

#[test]
fn image_data_is_inflated_across_chunks_of_any_length() {
    let rows = [0, 1, 2, 4, 3, 4];
    let mut chunks = vec![header(2, 2, [8, 3, 0, 0, 0]), chunk("PLTE", b"rgbRGB"), chunk("IDAT", b"")];
    chunks.extend(compress_to_vec_zlib(&rows, 6).chunks(1).map(|byte| chunk("IDAT", byte)));
    chunks.push(chunk("IDAT", b""));
    let png = parse(&chunks).unwrap();
    assert_eq!((png.image_data.len, png.image_data.crc32), (6, crc32fast::hash(&rows)));
    assert_eq!((png.header.color_type, png.chunks.len()), (ColorType::Indexed, chunks.len() + 1));
    assert_eq!(png.chunks[1].body, Body::Palette(vec![*b"rgb", *b"RGB"]));
}

#[test]
fn an_ancillary_chunk_is_found_by_its_span() {
    let Body::Ancillary(gamma) = testing::parse::<Png>(SAMPLE).unwrap().chunks[1].body else { panic!() };
    assert_eq!(SAMPLE[gamma.range()], 45_455_u32.to_be_bytes());
}

#[test]
fn the_header_says_how_much_image_data_there_must_be() {
    // The last three are interlaced: only the first pass; all seven, in 15 rows; passes 1, 4, 5, 6 and 7.
    for (width, height, form, len) in [
        (9, 2, [1, 0, 0, 0, 0], 2 * (1 + 2)),
        (2, 1, [16, 6, 0, 0, 0], 1 + 16),
        (1, 1, [8, 4, 0, 0, 1], 1 + 2),
        (8, 8, [8, 0, 0, 0, 1], 15 + 64),
        (3, 3, [8, 0, 0, 0, 1], 6 + 9),
    ] {
        let image = |len| parse(&[header(width, height, form), data(&vec![0; len])]);
        assert_eq!(image(len).unwrap().image_data.len, len as u64);
        assert_eq!(image(len + 1).unwrap().image_data.len, len as u64 + 1);
        assert_fails(image(len - 1), "bad image data");
    }
    assert_fails(parse(&[header(0x7FFF_FFFF, 0x7FFF_FFFF, [16, 6, 0, 0, 1]), data(&[0; 9])]), "ends too early");
}

#[test]
fn bad_image_data_is_named() {
    let stream = compress_to_vec_zlib(&[0, 7], 6);
    for (body, words) in [
        (compress_to_vec_zlib(&[5, 7], 6), "filter_type"),
        (flipped(&stream, stream.len() - 1, 1), "checksum"),
        (stream[..stream.len() - 1].to_vec(), "the rest of the compressed data"),
        (b"\x1F\x8B\x08".to_vec(), "not a zlib stream"),
        (vec![], "ends too early"),
    ] {
        assert_fails(parse(&[header(1, 1, [8, 0, 0, 0, 0]), chunk("IDAT", &body)]), words);
    }
}

#[test]
fn a_bad_header_is_refused() {
    for (width, height, form, field) in [
        (0, 1, [8, 0, 0, 0, 0], "width"),
        (1, 1 << 31, [8, 0, 0, 0, 0], "height"),
        (1, 1, [8, 1, 0, 0, 0], "color_type"),
        (1, 1, [3, 0, 0, 0, 0], "bit depth"),
        (1, 1, [4, 2, 0, 0, 0], "bit depth"),
        (1, 1, [16, 3, 0, 0, 0], "bit depth"),
        (1, 1, [8, 0, 1, 0, 0], "compression_method"),
        (1, 1, [8, 0, 0, 1, 0], "filter_method"),
        (1, 1, [8, 0, 0, 0, 2], "interlaced"),
    ] {
        assert_fails(parse(&[header(width, height, form)]), field);
    }
    assert_fails(parse(&[chunk("gAMA", b"")]), "first chunk");
    assert_fails(parse(&[chunk("CgBI", b"")]), "Apple");
}

#[test]
fn chunks_keep_the_order_of_the_specification() {
    with_order(3, "gAMA sPLT sPLT PLTE tRNS hIST pHYs tEXt IDAT tEXt tIME prVt prVt").unwrap();
    with_order(2, "tRNS bKGD IDAT").unwrap();
    with_order(6, "PLTE IDAT eXIf").unwrap();
    for (color_type, kinds, words) in [
        (0, "", "no IDAT"),
        (0, "IHDR", "only one"),
        (0, "gAMA gAMA", "only one"),
        (0, "IDAT tEXt IDAT", "not consecutive"),
        (0, "IDAT pHYs", "before IDAT"),
        (2, "IDAT PLTE", "before IDAT"),
        (3, "IDAT", "no PLTE"),
        (3, "PLTE sRGB", "before PLTE"),
        (3, "tRNS PLTE", "PLTE must come before"),
        (4, "PLTE", "grey"),
        (2, "hIST", "after PLTE"),
        (6, "tRNS", "alpha"),
        (0, "NEWS", "unknown"),
        (0, "te5t", "four letters"),
        (0, "IDAT IEND", "left over"),
    ] {
        assert_fails(with_order(color_type, kinds), words);
    }
}

#[test]
fn a_palette_has_whole_colours_that_an_index_can_reach() {
    for (len, words) in [(0, "empty"), (4, "ends too early"), (9, "maximum size")] {
        assert_fails(parse(&[header(1, 1, [1, 3, 0, 0, 0]), chunk("PLTE", &vec![0; len])]), words);
    }
}

#[test]
fn a_wrong_crc_and_converted_line_ends_are_named() {
    let error = testing::parse::<Png>(&flipped(SAMPLE, 42, 1)).unwrap_err();
    assert_eq!((error.offset(), error.path().to_string()), (45, "Png.chunks[1].crc32".into()));
    assert_fails(testing::parse::<Png>(&[&SAMPLE[..4], &SAMPLE[5..]].concat()), "line ends");
}

#[test]
fn all_damage_is_noticed() {
    let good = [&SAMPLE[..8], &header(1, 1, [8, 0, 0, 0, 0]), &data(&[0, 7]), &chunk("IEND", b"")].concat();
    Png::parse(&good).unwrap();
    for input in damaged(&good) {
        assert!(testing::parse::<Png>(&input).is_err(), "{input:02x?}");
    }
}
