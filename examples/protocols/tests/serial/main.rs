//! The decoders for serial lines: at every cut, with a carry that cannot grow, and with noise, damage and gaps.

mod commands;
mod crsf;
mod mavlink;
mod modbus;
mod sbus;

use std::fmt::Debug;

use parse_runtime::{Parser, Unit, testing};

/// The units of a line, which must be the same for all cuts.
#[track_caller]
fn units<T: Unit + PartialEq + Debug, const CARRY: usize>(parts: &[&[u8]]) -> Vec<T> {
    let (units, error) = testing::stream_with_carry::<T, CARRY>(&parts.concat());
    assert_eq!(error, None);
    units
}

/// What happens on the line between two parts.
#[derive(Clone, Copy)]
enum Break {
    Gap,
    Overrun,
    Idle,
}

/// The units of a line with a break between its parts, which must be the same for all sizes of chunk.
#[track_caller]
fn units_across<T: Unit + PartialEq + Debug, const CARRY: usize>(between: Break, parts: &[&[u8]]) -> Vec<T> {
    let run = |size| {
        let mut parser = Parser::<T, CARRY>::new();
        let mut units = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            for mut chunk in part.chunks(size) {
                units.extend(std::iter::from_fn(|| parser.feed(&mut chunk).unwrap()));
            }
            match if index + 1 == parts.len() { Break::Idle } else { between } {
                Break::Gap => parser.gap(3).unwrap(),
                Break::Overrun => parser.lost().unwrap(),
                Break::Idle => units.extend(std::iter::from_fn(|| parser.finish().unwrap())),
            }
        }
        units
    };
    let whole = run(usize::MAX);
    for size in [1, 2, 3, 7] {
        assert_eq!(run(size), whole, "in chunks of {size}");
    }
    whole
}

/// Checks that no change of one bit in `bad` is delivered, or costs one of the `good` frames around it.
#[track_caller]
fn assert_damage_is_skipped<T: Unit + PartialEq + Debug, const CARRY: usize>(bad: &[u8], good: &[u8]) {
    let expected = units::<T, CARRY>(&[good, good]);
    assert_eq!(expected.len(), 2);
    for bit in 0..bad.len() * 8 {
        let mut line = [good, bad, good].concat();
        line[good.len() + bit / 8] ^= 1 << (bit % 8);
        assert_eq!(units_across::<T, CARRY>(Break::Idle, &[&line]), expected, "bit {bit}");
    }
}

/// Checks that a break at any place inside `cut` costs that frame, and not the `good` ones around it.
#[track_caller]
fn assert_breaks_cost_one_frame<T: Unit + PartialEq + Debug, const CARRY: usize>(cut: &[u8], good: &[u8]) {
    let expected = units::<T, CARRY>(&[good, good]);
    assert_eq!(expected.len(), 2);
    for at in 1..cut.len() {
        let before = [good, &cut[..at]].concat();
        let after = [&cut[at..], good].concat();
        for between in [Break::Gap, Break::Overrun, Break::Idle] {
            assert_eq!(units_across::<T, CARRY>(between, &[&before, &after]), expected, "at {at}");
        }
    }
}

/// Sends `frame` 100 times among noise, and checks that each is found. It returns how often the parser allocated.
#[track_caller]
fn find_in_noise<T: Unit + PartialEq + Debug, const CARRY: usize>(frame: &[u8]) -> u64 {
    let expected = T::parse(frame).unwrap();
    let step = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    let noise: Vec<_> = std::iter::successors(Some(7), step).map(|state| state.to_be_bytes()[0]).take(30_000).collect();
    let line: Vec<_> = noise.chunks(300).flat_map(|noise| [noise, frame].concat()).collect();
    let mut parser = Parser::<T, CARRY>::new();
    let mut found = 0;
    let heap = allocation_counter::measure(|| {
        for mut chunk in line.chunks(61) {
            found += std::iter::from_fn(|| parser.feed(&mut chunk).unwrap()).filter(|unit| *unit == expected).count();
        }
        found += std::iter::from_fn(|| parser.finish().unwrap()).filter(|unit| *unit == expected).count();
    });
    assert_eq!(found, 100);
    heap.count_total
}

/// A CRC that takes the lowest bit first, worked out without the runtime.
fn reflected_crc16(polynomial: u16, bytes: &[u8]) -> [u8; 2] {
    let shift = |crc: u16, _| (crc >> 1) ^ ((crc & 1) * polynomial);
    bytes.iter().fold(0xFFFF, |crc, &byte| (0..8).fold(crc ^ u16::from(byte), shift)).to_le_bytes()
}

/// Channels that differ from each other, with both extremes.
const CHANNELS: [u16; 16] = [172, 992, 1811, 0, 2047, 1, 1024, 683, 1365, 300, 400, 500, 600, 700, 800, 1900];

/// [`CHANNELS`] with 11 bits each, the lowest first.
fn packed_channels() -> [u8; 22] {
    let bit = |index: usize| u8::from(CHANNELS[index / 11] >> (index % 11) & 1 == 1);
    std::array::from_fn(|byte| (0..8).map(|place| bit(byte * 8 + place) << place).sum())
}
