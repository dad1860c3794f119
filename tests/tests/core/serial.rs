//! What a `Parser` offers for serial lines.

use parse_runtime::{ByteOrder, ErrorKind, Limits, Options, Parser, Unit, testing};

#[derive(Unit, Debug, PartialEq)]
#[synchronize]
#[prefix(b"\xAA\x55")]
struct Sample(u16);

/// Feeds the bytes in two chunks, and adds the units.
fn feed<T: Unit>(parser: &mut Parser<T>, bytes: &[u8], cut: usize, units: &mut Vec<T>) {
    for mut chunk in <[_; 2]>::from(bytes.split_at(cut.min(bytes.len()))) {
        while let Some(unit) = parser.feed(&mut chunk).unwrap() {
            units.push(unit);
        }
    }
}

#[test]
fn lost_drops_the_unit_under_way_and_leaves_the_offsets_alone() {
    for cut in 0..8 {
        let mut parser = Parser::<Sample>::new();
        let mut units = Vec::new();
        feed(&mut parser, b"\xAA\x55\0\x01\xAA\x55\0", cut, &mut units);
        parser.lost().unwrap();
        parser.lost().unwrap();
        feed(&mut parser, b"\x02\xAA\x55\0\x03", cut, &mut units);
        assert_eq!(units, [Sample(1), Sample(3)]);
        assert_eq!((parser.position(), parser.skipped()), (12, 4));
    }
}

#[test]
fn lost_waits_behind_a_unit_that_it_uncovers() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    #[prefix("<")]
    struct Block(#[count(prefix = u8)] Vec<u8>);

    for cut in 0..9 {
        let mut parser = Parser::<Block>::new();
        let mut units = Vec::new();
        feed(&mut parser, b"<\x20<\x01a<\x01", cut, &mut units);
        parser.lost().unwrap();
        feed(&mut parser, b"x<\x01b", cut, &mut units);
        assert_eq!(units, [Block(b"a".into()), Block(b"b".into())]);
        assert_eq!((parser.position(), parser.skipped()), (11, 5));
    }
}

#[test]
fn lost_is_an_error_where_nothing_recovers() {
    let mut parser = Parser::<u32>::new();
    assert_eq!(parser.feed(&mut &[1][..]), Ok(None));
    let error = parser.lost_with(&mut ()).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Gap, 1));
}

#[test]
fn skipped_counts_what_arrived_and_no_unit_has() {
    for cut in 0..10 {
        let mut parser = Parser::<Sample>::new();
        let mut units = Vec::new();
        feed(&mut parser, b"ab\xAA\xAA\x55\0\x01c\xAA", cut, &mut units);
        assert_eq!(parser.skipped(), 4);
        parser.gap(100).unwrap();
        feed(&mut parser, b"d\xAA\x55", cut, &mut units);
        assert_eq!(parser.finish(), Ok(None));
        assert_eq!((units, parser.skipped()), (vec![Sample(1)], 8));
        parser.reset();
        assert_eq!(parser.skipped(), 0);
    }
}

#[test]
fn a_new_unit_starts_after_finish() {
    for cut in 0..8 {
        let mut parser = Parser::<Sample>::new();
        let mut units = Vec::new();
        for burst in [&b"\xAA\x55\0\x01\xAA\x55\0"[..], b"\x02", b"\xAA\x55\0\x03"] {
            feed(&mut parser, burst, cut, &mut units);
            assert_eq!(parser.finish(), Ok(None));
        }
        assert_eq!((units, parser.position()), (vec![Sample(1), Sample(3)], 12));
    }
}

#[test]
fn noise_at_the_end_is_no_empty_unit() {
    #[derive(Unit, Debug, PartialEq)]
    #[synchronize]
    struct Pairs(Vec<u16>);

    assert_eq!(testing::stream::<Pairs>(b"x"), (vec![], None));
}

#[test]
fn the_byte_order_at_the_top_is_an_option() {
    #[derive(Unit, Debug, PartialEq)]
    struct Mixed(u16, #[byte_order(big)] u16);

    const LITTLE: Options = Options::new().byte_order(ByteOrder::Little).limits(Limits::new().depth(4));
    assert_eq!(testing::with(|| LITTLE).parse(&[1, 0, 0, 2]), Ok(Mixed(1, 2)));
}

#[test]
fn a_parser_with_settings_is_made_in_a_const() {
    #[derive(Unit, Debug, PartialEq)]
    #[unit(context = u8)]
    #[params(factor: u8, offset: u8)]
    struct Scaled(#[convert(|raw: u8| raw * factor + offset + *cx.context())] u8);

    let mut parser = const { Options::new().arg(2_u8).arg(1_u8).const_context(10_u8).parser::<Scaled>() };
    assert_eq!(parser.feed(&mut &[3][..]), Ok(Some(Scaled(17))));
}

#[test]
fn the_kit_fails_where_a_fixed_carry_does() {
    #[derive(Unit, Debug, PartialEq)]
    struct Word(
        #[until(";")]
        #[convert(|text: &str| text.len())]
        usize,
    );

    let (words, error) = testing::stream_with_carry::<Word, 4>(b"abc;defg;");
    assert_eq!(
        (words, error.map(|error| (error.kind(), error.offset()))),
        (vec![Word(3)], Some((ErrorKind::Capacity, 8)))
    );
    assert_eq!(testing::stream_with_carry::<Sample, 4>(b"\xAA\x55\0\x01"), (vec![Sample(1)], None));
    assert_eq!(testing::stream_with_carry::<Sample, 3>(b"\xAA\x55\0\x01").0, []);
    assert_eq!(testing::stream_with_carry::<Sample, 1>(b"\xAA").1.map(|error| error.kind()), Some(ErrorKind::Capacity));
}
