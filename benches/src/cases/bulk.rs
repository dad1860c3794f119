//! A million small records, and a million integers, into a `Vec`.

use std::hint::black_box;
use std::io::Cursor;

use binrw::BinRead;
use fastrand::Rng;
use parse_runtime::Unit;

use crate::contest::Contest;

const COUNT: u32 = 1_000_000;

#[derive(Unit, BinRead, Clone, Hash)]
struct Record {
    id: u32,
    kind: u8,
    flags: u8,
    reading: i16,
}

#[derive(Unit, BinRead)]
#[br(big)]
struct List<T: for<'a> BinRead<Args<'a> = ()> + 'static> {
    len: u32,
    #[count(self.len)]
    #[br(count = len)]
    items: Vec<T>,
}

fn by_hand<const SIZE: usize, T>(bytes: &[u8], item: impl Fn(&[u8; SIZE]) -> T) -> Option<Vec<T>> {
    let (len, bytes) = bytes.split_first_chunk()?;
    Some(bytes.as_chunks().0.get(..u32::from_be_bytes(*len) as usize)?.iter().map(item).collect())
}

macro_rules! contest {
    ($name:literal, $item:ty, $size:literal, $by_hand:expr) => {{
        let mut rng = Rng::with_seed(3);
        let bytes: &[u8] =
            COUNT.to_be_bytes().into_iter().chain((0..COUNT * $size).map(|_| rng.u8(..))).collect::<Vec<_>>().leak();
        Contest::new($name, COUNT as usize)
            .with("ours", move |answers| {
                answers.give(&List::<$item>::parse(black_box(bytes)).expect("a list").items, Clone::clone)
            })
            .with("by hand", move |answers| {
                answers.give(&by_hand::<$size, _>(black_box(bytes), $by_hand).expect("a list"), Clone::clone)
            })
            .with("binrw", move |answers| {
                answers.give(
                    &List::<$item>::read(&mut Cursor::new(black_box(bytes))).expect("a list").items,
                    Clone::clone,
                );
            })
    }};
}

pub fn contests() -> [Contest; 2] {
    let record = |bytes: &[u8; 8]| Record {
        id: u32::from_be_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
        kind: bytes[4],
        flags: bytes[5],
        reading: i16::from_be_bytes([bytes[6], bytes[7]]),
    };
    [
        contest!("A million records", Record, 8, record),
        contest!("A million u32", u32, 4, |bytes| u32::from_be_bytes(*bytes)),
    ]
}
