//! Encoding takes time in proportion to size times depth, and no allocator.

use std::cell::Cell;

use parse_runtime::{Base64, Cobs, Encode, Encoder, ErrorKind, Limits, Options, Unit};

use crate::in_pieces;

thread_local! {
    static VISITS: Cell<usize> = const { Cell::new(0) };
}

/// Counts how often a pass comes by.
#[derive(Unit, Encode)]
struct Probe(#[encode(value = { VISITS.set(VISITS.get() + 1); self.0 })] u8);

fn visits(run: impl FnOnce()) -> usize {
    VISITS.set(0);
    run();
    VISITS.get()
}

fn probes(count: usize) -> Vec<Probe> {
    (0..=250).cycle().take(count).map(Probe).collect()
}

#[derive(Unit, Encode)]
struct Nest {
    len: u16,
    #[size(self.len)]
    inner: Vec<Nest>,
    #[size(prefix = u16)]
    probes: Vec<Probe>,
}

fn nest(depth: usize, width: usize) -> Nest {
    let level = |inner| Nest { len: 0, inner, probes: probes(width) };
    (1..depth).fold(level(Vec::new()), |inner, _| level(vec![inner]))
}

#[test]
fn each_level_measures_what_it_holds_once() {
    let value = nest(30, 1);
    assert!(visits(|| _ = value.encode(&mut [0; 200]).unwrap()) <= 2 * 30 * 30);
}

#[test]
fn filling_byte_by_byte_does_not_start_again() {
    let value = nest(3, 10_000);
    let whole = value.encode_to_vec().unwrap();
    assert!(visits(|| assert_eq!(in_pieces(&value, 1), whole)) <= 10 * 30_000);
}

#[test]
fn a_long_filtered_value_is_not_filtered_for_each_byte() {
    #[derive(Unit, Encode)]
    struct Coded(
        #[size(prefix = u32)]
        #[filter(Base64::new())]
        Vec<Probe>,
        u8,
    );
    let value = Coded(probes(50_000), 1);
    let whole = value.encode_to_vec().unwrap();
    assert!(visits(|| assert_eq!(in_pieces(&value, 1), whole)) <= 15 * 50_000);
}

#[test]
fn depth_is_limited() {
    let encode = |depth| Options::new().limits(Limits::new().depth(5)).encoded_len(&nest(depth, 0));
    assert_eq!(encode(6), Ok(24));
    assert_eq!(encode(7).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn an_encoder_allocates_nothing() {
    #[derive(Unit, Encode)]
    struct Command(
        #[radix(10)] u8,
        #[prefix(" ")]
        #[size(prefix = u16)]
        #[filter(Cobs::new())]
        heapless::Vec<u16, 300>,
    );
    let command = Command(1, (0..300).collect());
    let allocations = allocation_counter::measure(|| {
        let mut encoder = Encoder::new(&command).unwrap();
        while encoder.fill(&mut [0]) > 0 {}
        command.encode(&mut [0; 700]).unwrap();
    });
    assert_eq!(allocations.count_total, 0);
}

#[test]
fn a_long_converted_value_is_not_converted_for_each_piece() {
    #[derive(Unit, Encode)]
    struct Long(
        #[convert(|raw: Vec<u8>| raw.len())]
        #[encode(with = |len| { VISITS.set(VISITS.get() + 1); vec![7; *len] })]
        usize,
    );
    let conversions = visits(|| assert_eq!(in_pieces(&Long(100_000), 1), vec![7; 100_000]));
    assert!(conversions < 10, "{conversions}");
}
