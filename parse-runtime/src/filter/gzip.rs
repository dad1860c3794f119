//! What stands before and after the deflate data in a gzip member (RFC 1952).

use crc32fast::Hasher;

pub(super) const MAGIC: [u8; 2] = [0x1F, 0x8B];

const DEFLATE: u8 = 8;
const HEADER_CRC: u8 = 2;
const EXTRA: u8 = 4;
const NAME: u8 = 8;
const COMMENT: u8 = 16;
const RESERVED: u8 = 0xE0;

/// The header after its magic number. It is read byte by byte, and nothing of it is kept.
#[derive(Debug, Clone)]
pub(super) struct Header {
    part: Part,
    /// The optional parts that are still to come.
    flags: u8,
    crc: Hasher,
}

#[derive(Debug, Clone, Copy)]
enum Part {
    Method,
    Flags,
    Skipped(u16),
    ExtraLength(Option<u8>),
    Text,
    Crc(Option<u8>),
}

impl Header {
    pub(super) fn new() -> Self {
        let mut crc = Hasher::new();
        crc.update(&MAGIC);
        Self { part: Part::Method, flags: 0, crc }
    }

    /// Whether this was the header's last byte.
    pub(super) fn take(&mut self, byte: u8) -> Result<bool, &'static str> {
        if !matches!(self.part, Part::Crc(_)) {
            self.crc.update(&[byte]);
        }
        self.part = match self.part {
            Part::Method if byte == DEFLATE => Part::Flags,
            Part::Method => return Err("unknown gzip compression method"),
            Part::Flags if byte & RESERVED != 0 => return Err("reserved gzip flags are set"),
            Part::Flags => {
                self.flags = byte;
                // The time, the extra flags and the operating system.
                Part::Skipped(6)
            }
            Part::Skipped(left @ 2..) => Part::Skipped(left - 1),
            Part::ExtraLength(None) => Part::ExtraLength(Some(byte)),
            Part::ExtraLength(Some(low)) if [low, byte] != [0, 0] => Part::Skipped(u16::from_le_bytes([low, byte])),
            Part::Text if byte != 0 => Part::Text,
            Part::Crc(None) => Part::Crc(Some(byte)),
            Part::Crc(Some(low)) if self.crc.clone().finalize().to_le_bytes().starts_with(&[low, byte]) => {
                return Ok(true);
            }
            Part::Crc(Some(_)) => return Err("the checksum of the gzip header does not match"),
            Part::Skipped(_) | Part::ExtraLength(_) | Part::Text => {
                let optional = [
                    (EXTRA, Part::ExtraLength(None)),
                    (NAME, Part::Text),
                    (COMMENT, Part::Text),
                    (HEADER_CRC, Part::Crc(None)),
                ];
                let Some((flag, part)) = optional.into_iter().find(|(flag, _)| self.flags & flag != 0) else {
                    return Ok(true);
                };
                self.flags &= !flag;
                part
            }
        };
        Ok(false)
    }
}

/// The checksum and length of a member's output, which its trailer must repeat.
#[derive(Debug, Clone, Default)]
pub(super) struct Summary {
    crc: Hasher,
    len: u64,
}

impl Summary {
    pub(super) fn add(&mut self, bytes: &[u8]) {
        self.crc.update(bytes);
        self.len = self.len.wrapping_add(bytes.len() as u64);
    }

    pub(super) fn trailer(&self) -> [u8; 8] {
        (self.len << 32 | u64::from(self.crc.clone().finalize())).to_le_bytes()
    }
}
