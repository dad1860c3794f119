//! A million small records, and a million integers, into a `Vec`.

use std::hint::black_box;
use std::process::ExitCode;

use benches::Contest;
use fastrand::Rng;
use parse_runtime::Unit;

const COUNT: u32 = 1_000_000;

#[derive(Unit, Clone, Hash)]
#[cfg_attr(feature = "peers", derive(binrw::BinRead))]
struct Record {
    id: u32,
    kind: u8,
    flags: u8,
    reading: i16,
}

#[derive(Unit)]
struct List<T> {
    len: u32,
    #[count(self.len)]
    items: Vec<T>,
}

#[cfg(feature = "peers")]
#[binrw::binread]
#[br(big)]
struct BinrwList<T: for<'a> binrw::BinRead<Args<'a> = ()> + 'static> {
    #[br(temp)]
    len: u32,
    #[br(count = len)]
    items: Vec<T>,
}

fn by_hand<const SIZE: usize, T>(bytes: &[u8], item: impl Fn(&[u8; SIZE]) -> T) -> Option<Vec<T>> {
    let (len, bytes) = bytes.split_first_chunk()?;
    Some(bytes.as_chunks().0.get(..u32::from_be_bytes(*len) as usize)?.iter().map(item).collect())
}

macro_rules! contest {
    ($name:literal, $item:ty, $size:literal, $by_hand:expr) => {{
        let mut bytes = vec![0; 4 + COUNT as usize * $size];
        Rng::with_seed(3).fill(&mut bytes);
        bytes[..4].copy_from_slice(&COUNT.to_be_bytes());
        let bytes: &[u8] = bytes.leak();
        let contest = Contest::new($name, COUNT as usize)
            .with("ours", move |answers| {
                answers.give(&List::<$item>::parse(black_box(bytes)).expect("a list").items, Clone::clone)
            })
            .with("by hand", move |answers| {
                answers.give(&by_hand::<$size, _>(black_box(bytes), $by_hand).expect("a list"), Clone::clone)
            });
        #[cfg(feature = "peers")]
        let contest = contest.with("binrw", move |answers| {
            let list = <BinrwList<$item> as binrw::BinRead>::read(&mut std::io::Cursor::new(black_box(bytes)));
            answers.give(&list.expect("a list").items, Clone::clone);
        });
        contest
    }};
}

fn main() -> ExitCode {
    let record = |bytes: &[u8; 8]| Record {
        id: u32::from_be_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
        kind: bytes[4],
        flags: bytes[5],
        reading: i16::from_be_bytes([bytes[6], bytes[7]]),
    };
    benches::run([
        contest!("bulk/records", Record, 8, record),
        contest!("bulk/u32", u32, 4, |bytes| u32::from_be_bytes(*bytes)),
    ])
}
