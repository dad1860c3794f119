//! The block that starts each entry.

use alloc::vec::Vec;

use parse_runtime::{Unit, checksum};

/// The type of GNU tar's sparse files.
const SPARSE: u8 = b'S';

/// A header with a right checksum. Its text has no stated encoding, unless it comes from pax, where it is UTF-8.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[on_done(self.tail.complete(&mut self.path))]
pub struct Header {
    /// The whole path.
    #[size(100, padded)]
    #[until(0)]
    pub path: Vec<u8>,
    /// The permission bits.
    #[size(8)]
    #[try_convert(|number: Number| number.get())]
    pub mode: u32,
    /// The owner's number.
    #[size(8)]
    #[try_convert(|number: Number| number.get())]
    pub uid: u64,
    /// The group's number.
    #[size(8)]
    #[try_convert(|number: Number| number.get())]
    pub gid: u64,
    /// The length of the data in bytes.
    #[size(12)]
    #[try_convert(|number: Number| number.get())]
    pub size: u64,
    /// When it was last changed, in whole seconds since 1970.
    #[size(12)]
    #[try_convert(|number: Number| number.get())]
    pub modified: i64,
    // The sum takes its own field for spaces.
    #[size(8, padded)]
    #[radix(8)]
    #[checksum(checksum::SUM, from = path, to = tail, then = [b' '; 8])]
    checksum: u32,
    /// What it is.
    pub kind: Kind,
    /// The target, if it is a link.
    #[size(100, padded)]
    #[until(0)]
    pub link: Vec<u8>,
    magic: [u8; 6],
    version: [u8; 2],
    /// The owner's name.
    #[size(32, padded)]
    #[until(0)]
    pub user: Vec<u8>,
    /// The group's name.
    #[size(32, padded)]
    #[until(0)]
    pub group: Vec<u8>,
    device_numbers: [u8; 16],
    #[size(167, padded)]
    #[switch(self.magic)]
    tail: Tail,
}

impl Header {
    pub(super) const fn is_extension(&self) -> bool {
        matches!(self.kind, Kind::Other(b'K' | b'L' | b'x'))
    }

    pub(super) const fn has_sparse_blocks(&self) -> bool {
        matches!((self.kind, &self.tail), (Kind::Other(SPARSE), Tail::Gnu { is_extended: 1.. }))
    }
}

/// The type of an entry.
#[derive(Unit, Debug, Clone, Copy, PartialEq, Eq)]
#[switch(tag = u8)]
#[non_exhaustive]
pub enum Kind {
    /// A regular file.
    #[case(0 | b'0' | b'7')]
    File,
    /// Another name of an earlier entry.
    #[case(b'1')]
    HardLink,
    /// A symbolic link.
    #[case(b'2')]
    SymbolicLink,
    /// A character device.
    #[case(b'3')]
    CharacterDevice,
    /// A block device.
    #[case(b'4')]
    BlockDevice,
    /// A directory.
    #[case(b'5')]
    Directory,
    /// A named pipe.
    #[case(b'6')]
    Fifo,
    /// Any other type, such as `g` for a global pax header.
    #[case(flag)]
    Other(#[value(flag)] u8),
}

/// The end of a header, which each dialect uses in its own way.
#[derive(Unit, Debug, Clone, PartialEq, Eq)]
#[switch(selector = [u8; 6])]
enum Tail {
    #[case([b'u', b's', b't', b'a', b'r', 0])]
    Ustar {
        #[size(155, padded)]
        #[until(0)]
        directory: Vec<u8>,
    },
    #[case([b'u', b's', b't', b'a', b'r', b' '])]
    Gnu {
        #[skip(137)]
        is_extended: u8,
    },
    #[case(_)]
    #[blank]
    Unused,
}

impl Tail {
    fn complete(&self, path: &mut Vec<u8>) {
        if let Self::Ustar { directory } = self
            && !directory.is_empty()
        {
            *path = [directory, &b"/"[..], path].concat();
        }
    }
}

/// Octal digits or, where those would not fit, GNU tar's two's complement after a byte that gives the sign.
#[derive(Unit)]
enum Number {
    #[prefix(0x80)]
    Positive(#[bytes(cx.remaining()?)] u128),
    #[prefix(0xFF)]
    Negative(#[bytes(cx.remaining()?)] i128),
    #[case(_)]
    Octal(
        #[prefix(regex(" *"))]
        #[suffix(regex(r"[ \x00]*"))]
        Option<Digits>,
    ),
}

#[derive(Unit)]
struct Digits(#[radix(8)] u64);

impl Number {
    fn get<T: TryFrom<i128>>(self) -> Result<T, &'static str> {
        let value = match self {
            Self::Positive(value) => value.try_into().ok(),
            Self::Negative(value) => Some(value).filter(|value| value.is_negative()),
            Self::Octal(digits) => Some(digits.map_or(0, |digits| digits.0.into())),
        };
        value.and_then(|value| value.try_into().ok()).ok_or("the number is out of range")
    }
}
