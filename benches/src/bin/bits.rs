//! A bit stream like RTCM's: fields of odd widths, a count, a width from the input, an option and a Golomb code.

use std::hint::black_box;
use std::process::ExitCode;

use benches::{Answers, Contest};
use fastrand::Rng;
use parse_runtime::Unit;

const COUNT: usize = 4096;

#[derive(Unit, Clone, Hash)]
#[unit(bits)]
struct Report {
    #[bits(12)]
    station: u16,
    #[bits(30)]
    time: u32,
    smoothed: bool,
    #[bits(5)]
    width: u8,
    #[bits(self.width)]
    mask: u32,
    #[count(prefix = u8, bits = 4)]
    #[bits(20)]
    ranges: heapless::Vec<i32, 15>,
    #[when(self.smoothed)]
    #[golomb]
    interval: Option<u32>,
}

/// As a person would write it for speed: one load of eight bytes for each field.
struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl BitReader<'_> {
    /// The next 57 bits or more, from the top.
    fn peek(&self) -> Option<u64> {
        let rest = self.bytes.get(self.position / 8..)?;
        let word = rest.first_chunk().copied().unwrap_or_else(|| std::array::from_fn(|at| *rest.get(at).unwrap_or(&0)));
        Some(u64::from_be_bytes(word) << (self.position % 8))
    }

    #[allow(clippy::cast_possible_truncation, reason = "the width is at most 32")]
    fn read(&mut self, width: u32) -> Option<u32> {
        let value = (self.peek()? >> 1 >> (63 - width)) as u32;
        self.position += width as usize;
        (self.position <= 8 * self.bytes.len()).then_some(value)
    }

    fn golomb(&mut self) -> Option<u32> {
        let zeros = self.peek()?.leading_zeros();
        self.read(Some(zeros).filter(|zeros| *zeros < 32)?)?;
        Some(self.read(zeros + 1)? - 1)
    }
}

fn by_hand(bytes: &[u8]) -> Option<(Report, &[u8])> {
    let mut bits = BitReader { bytes, position: 0 };
    let station = bits.read(12)?.try_into().ok()?;
    let time = bits.read(30)?;
    let smoothed = bits.read(1)? == 1;
    let width = bits.read(5)?;
    let mask = bits.read(width)?;
    let mut ranges = heapless::Vec::new();
    for _ in 0..bits.read(4)? {
        ranges.push(bits.read(20)?.cast_signed() << 12 >> 12).ok()?;
    }
    let interval = if smoothed { Some(bits.golomb()?) } else { None };
    let report = Report { station, time, smoothed, width: width.try_into().ok()?, mask, ranges, interval };
    Some((report, &bytes[bits.position.div_ceil(8)..]))
}

#[cfg(feature = "peers")]
mod peers {
    use bitstream_io::{BigEndian, BitRead, BitReader};
    use deku::DekuContainerRead;

    use super::Report;

    pub fn bitstream_io(mut bytes: &[u8]) -> Option<(Report, &[u8])> {
        let mut bits = BitReader::endian(&mut bytes, BigEndian);
        let station = bits.read::<12, u16>().ok()?;
        let time = bits.read::<30, u32>().ok()?;
        let smoothed = bits.read_bit().ok()?;
        let width = bits.read::<5, u8>().ok()?;
        let mask = bits.read_var(width.into()).ok()?;
        let mut ranges = heapless::Vec::new();
        for _ in 0..bits.read::<4, u8>().ok()? {
            ranges.push(bits.read::<20, i32>().ok()?).ok()?;
        }
        let mut interval = None;
        if smoothed {
            let zeros = bits.read_unary::<1>().ok().filter(|zeros| *zeros < 32)?;
            interval = Some((1 << zeros) - 1 + bits.read_var::<u32>(zeros).ok()?);
        }
        Some((Report { station, time, smoothed, width, mask, ranges, interval }, bytes))
    }

    #[derive(deku::DekuRead)]
    #[deku(endian = "big")]
    struct DekuReport {
        #[deku(bits = 12)]
        station: u16,
        #[deku(bits = 30)]
        time: u32,
        #[deku(bits = 1)]
        smoothed: bool,
        #[deku(bits = 5)]
        width: u8,
        #[deku(bits = "usize::from(*width)")]
        mask: u32,
        #[deku(bits = 4)]
        count: u8,
        #[deku(count = "count", bits = 20)]
        ranges: Vec<i32>,
        // deku has no Golomb codes.
        #[deku(cond = "*smoothed", bits = 1, until = "|bit: &bool| *bit")]
        unary: Vec<bool>,
        #[deku(cond = "unary.len() > 1", bits = "unary.len() - 1")]
        rest: u32,
    }

    pub fn deku(bytes: &[u8]) -> Option<(Report, &[u8])> {
        let ((rest, bit), read) = DekuReport::from_bytes((bytes, 0)).ok()?;
        let DekuReport { station, time, smoothed, width, mask, count, .. } = read;
        let ranges = heapless::Vec::from_slice(&read.ranges[..count.into()]).ok()?;
        let interval = smoothed.then(|| (1 << (read.unary.len() - 1)) - 1 + read.rest);
        Some((Report { station, time, smoothed, width, mask, ranges, interval }, &rest[usize::from(bit > 0)..]))
    }
}

fn stream() -> &'static [u8] {
    let mut rng = Rng::with_seed(1);
    let mut stream = Vec::new();
    for _ in 0..COUNT {
        let smoothed = rng.bool();
        let width = rng.u32(1..32);
        let count = rng.u32(4..16);
        let mut fields = vec![
            (rng.u32(..), 12),
            (rng.u32(..), 30),
            (smoothed.into(), 1),
            (width, 5),
            (rng.u32(..), width),
            (count, 4),
        ];
        fields.extend((0..count).map(|_| (rng.u32(..), 20)));
        let code = rng.u32(1..600);
        fields.extend(smoothed.then(|| (code, 2 * code.ilog2() + 1)));
        let bits: Vec<_> =
            fields.iter().flat_map(|&(value, width)| (0..width).rev().map(move |at| value >> at & 1 == 1)).collect();
        stream.extend(
            bits.chunks(8).map(|byte| byte.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit)) << (8 - byte.len())),
        );
    }
    stream.leak()
}

fn all(mut input: &[u8], answers: &mut Answers, parse: impl Fn(&[u8]) -> Option<(Report, &[u8])>) {
    while !input.is_empty() {
        let (report, rest) = parse(black_box(input)).expect("a report");
        answers.give(&report, Clone::clone);
        input = rest;
    }
}

fn main() -> ExitCode {
    let stream = stream();
    let contest = Contest::new("bits/whole", COUNT)
        .with("ours", move |answers| all(stream, answers, |input| Report::parse_prefix(input).ok()))
        .with("by hand", move |answers| all(stream, answers, by_hand));
    #[cfg(feature = "peers")]
    let contest = contest
        .with("bitstream-io", move |answers| all(stream, answers, peers::bitstream_io))
        .with("deku", move |answers| all(stream, answers, peers::deku));
    benches::run([contest])
}
