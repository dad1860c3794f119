//! The records at an archive's end, which say where its central directory is.

use alloc::vec::Vec;

use parse_runtime::Unit;

const LOCATOR_SIZE: u64 = 20;
/// With no extensible data, which only an encrypted directory has.
const ZIP64_END_SIZE: u64 = 56;

/// The end record. Its signature may also turn up in a comment or in a stored archive, so a candidate counts
/// only if the rest of the input bears it out.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(origin: u64)]
#[prefix(b"PK\x05\x06")]
pub(super) struct End {
    #[convert(|narrow: Narrow| narrow.widen(cx.position() - cx.offset() - origin))]
    pub directory: Directory,
    #[size(prefix = u16)]
    pub comment: Vec<u8>,
    #[when(self.directory.end >= LOCATOR_SIZE + ZIP64_END_SIZE)]
    #[parse_at(from_origin = self.directory.end - LOCATOR_SIZE)]
    #[args(origin, self.directory.end)]
    #[hook(if let Some(Locator::Present { record, .. }) = &self.zip64 { self.directory = record.directory(); })]
    zip64: Option<Locator>,
    #[parse_at(from_origin = self.directory.start()?)]
    #[requires(if self.directory.size == 0 { self.directory.entries == 0 } else { self.first_record == *b"PK\x01\x02" })]
    first_record: [u8; 4],
    #[parse_at(from_origin = 0)]
    first_bytes: [u8; 4],
    /// An archive that starts within another's entries and ends before the input does is one of those entries.
    #[requires(self.first_bytes != *b"PK\x03\x04" || self.directory.shift()? == 0 || self.after == After::Nothing)]
    after: After,
}

#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
enum After {
    #[prefix(end)]
    Nothing,
    #[case(_)]
    More,
}

/// Where the central directory is, and what it holds.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Directory {
    pub disk: u32,
    entries: u64,
    pub size: u64,
    /// Its offset as written, which leaves out data put before the archive later.
    offset: u64,
    /// Where the record after it was found.
    end: u64,
}

impl Directory {
    pub fn start(&self) -> Result<u64, &'static str> {
        self.end.checked_sub(self.size).ok_or("the central directory is larger than the archive")
    }

    /// What must be added to each offset that the archive states.
    pub fn shift(&self) -> Result<i128, &'static str> {
        Ok(i128::from(self.start()?) - i128::from(self.offset))
    }

    /// Writers that lack ZIP64 let the count wrap, or stop it, at 16 bits.
    pub fn counts(&self, entries: usize) -> bool {
        let entries = entries as u64;
        [entries, entries & 0xFFFF, entries.min(0xFFFF)].contains(&self.entries)
    }
}

#[derive(Unit)]
#[cfg_attr(feature = "serde", unit(snapshot))]
struct Narrow {
    disk: u16,
    #[skip(4)]
    entries: u16,
    size: u32,
    offset: u32,
}

impl Narrow {
    fn widen(&self, end: u64) -> Directory {
        let Self { disk, entries, size, offset } = *self;
        Directory { disk: disk.into(), entries: entries.into(), size: size.into(), offset: offset.into(), end }
    }
}

/// What stands just before the end record.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(origin: u64, end: u64)]
enum Locator {
    #[case(_)]
    Absent,
    #[prefix(b"PK\x06\x07")]
    Present {
        #[skip(4)]
        offset: u64,
        #[args(origin, end, self.offset)]
        record: Located,
    },
}

/// The locator's offset is wrong after data is put before the archive, so the usual place is tried first.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(origin: u64, end: u64, offset: u64)]
#[switch(first)]
enum Located {
    Adjacent(
        #[parse_at(from_origin = end - LOCATOR_SIZE - ZIP64_END_SIZE)]
        #[args(origin)]
        Zip64End,
    ),
    Stated(
        #[parse_at(from_origin = offset)]
        #[args(origin)]
        Zip64End,
    ),
}

impl Located {
    fn directory(&self) -> Directory {
        let (Self::Adjacent(record) | Self::Stated(record)) = self;
        let Zip64End { at, disk, entries, size, offset } = *record;
        Directory { disk, entries, size, offset, end: at }
    }
}

#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(origin: u64)]
#[prefix(b"PK\x06\x06")]
struct Zip64End {
    #[value(cx.position() - cx.offset() - origin)]
    at: u64,
    // After the record's size and two versions.
    #[skip(12)]
    disk: u32,
    // After the directory's first disk and this disk's share of the entries.
    #[skip(12)]
    entries: u64,
    size: u64,
    offset: u64,
}
