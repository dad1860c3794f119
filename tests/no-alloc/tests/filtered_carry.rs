//! How much can be carried behind a filter.

use parse_runtime::{ErrorKind, Hdlc, Limits, Parser, Unit, carry_size};

#[derive(Unit)]
struct Length(#[convert(|bytes: &[u8]| bytes.len())] usize);

#[derive(Unit)]
struct Stuffed(
    #[frame(0x7E)]
    #[filter(Hdlc::new())]
    Length,
);

/// Parses a frame of `len` bytes in chunks of every size, which must all agree.
fn parse<T: Unit, const CARRY: usize>(limits: Limits, len: usize) -> Result<T, ErrorKind> {
    let frame = [vec![1; len], vec![0x7E]].concat();
    let in_chunks_of = |size| {
        let mut parser = Parser::<T, CARRY>::with_limits(limits);
        let mut results = frame.chunks(size).filter_map(|mut chunk| parser.feed(&mut chunk).transpose());
        results.next().expect("the frame ends").map_err(|error| error.kind())
    };
    let whole = in_chunks_of(frame.len());
    for size in 1..frame.len() {
        assert_eq!(in_chunks_of(size).err(), whole.as_ref().err().copied(), "in chunks of {size}");
    }
    whole
}

fn length<const CARRY: usize>(len: usize) -> Result<usize, ErrorKind> {
    parse::<Stuffed, CARRY>(Limits::new(), len).map(|stuffed| stuffed.0.0)
}

#[test]
fn in_any_build_a_grammar_with_no_bound_has_the_parsers_carry() {
    assert_eq!([length::<100>(99), length::<100>(101)], [Ok(99), Err(ErrorKind::Capacity)]);
    assert_eq!([length::<4>(31), length::<4>(33)], [Ok(31), Err(ErrorKind::Capacity)]);
    assert_eq!([length::<999>(255), length::<999>(257)], [Ok(255), Err(ErrorKind::Capacity)]);
}

#[test]
fn in_any_build_a_lower_limit_on_the_carry_is_met_first() {
    assert_eq!(parse::<Stuffed, 100>(Limits::new().carried_bytes(50), 60).err(), Some(ErrorKind::Limit));
}

#[test]
fn in_any_build_a_bound_holds_whatever_the_parsers_carry_is() {
    #[derive(Unit)]
    #[max_size(300)]
    struct Long(Length);

    #[derive(Unit)]
    #[max_size(100)]
    struct Short(Length);

    #[derive(Unit)]
    struct Concrete(
        #[frame(0x7E)]
        #[filter(Hdlc::new())]
        Long,
    );

    #[derive(Unit)]
    struct Generic<T>(
        #[frame(0x7E)]
        #[filter(Hdlc::new())]
        T,
    );

    assert_eq!(parse::<Concrete, 4>(Limits::new(), 300).map(|frame| frame.0.0.0), Ok(300));
    assert_eq!(parse::<Generic<Short>, 4>(Limits::new(), 100).map(|frame| frame.0.0.0), Ok(100));
    assert_eq!(parse::<Generic<Length>, 64>(Limits::new(), 63).map(|frame| frame.0.0), Ok(63));
}

#[test]
fn in_any_build_a_parser_accepts_the_carry_size_of_a_filtered_number() {
    #[derive(Unit)]
    #[frame(0x7E)]
    #[filter(Hdlc::new())]
    struct Number(u32);

    let number = parse::<Number, { carry_size::<Number>().unwrap() }>(Limits::new(), 4);
    assert_eq!(number.map(|number| number.0), Ok(0x0101_0101));
}
