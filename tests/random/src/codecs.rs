//! Checksums and byte stuffing, each computed in the plainest way.

use crate::forms::{Algorithm, Crc, Stuffing};

pub const CRCS: &[Crc] = &[
    Crc { name: "CRC_8_SMBUS", width: 8, polynomial: 0x07, initial: 0, is_reflected: false, last_xor: 0 },
    Crc { name: "CRC_16_MODBUS", width: 16, polynomial: 0x8005, initial: 0xFFFF, is_reflected: true, last_xor: 0 },
    Crc { name: "CRC_16_XMODEM", width: 16, polynomial: 0x1021, initial: 0, is_reflected: false, last_xor: 0 },
    Crc {
        name: "CRC_24_OPENPGP",
        width: 24,
        polynomial: 0x86_4CFB,
        initial: 0xB7_04CE,
        is_reflected: false,
        last_xor: 0,
    },
    Crc { name: "CRC_32_ISO_HDLC", width: 32, polynomial: 0x04C1_1DB7, initial: !0, is_reflected: true, last_xor: !0 },
];

impl Crc {
    fn of(&self, bytes: &[u8]) -> u32 {
        let mut register = self.initial;
        for byte in bytes {
            let byte = if self.is_reflected { byte.reverse_bits() } else { *byte };
            for index in (0..8).rev() {
                let divides = (register >> (self.width - 1) ^ u32::from(byte) >> index) & 1 == 1;
                register = register << 1 ^ if divides { self.polynomial } else { 0 };
            }
        }
        let spare = 32 - self.width;
        let aligned = register << spare;
        self.last_xor ^ if self.is_reflected { aligned.reverse_bits() } else { aligned >> spare }
    }
}

impl Algorithm {
    /// The sum as a number of `width` bytes. That of `Fletcher` is its two bytes, read in this byte order.
    pub fn of(self, bytes: &[u8], width: usize, little: bool) -> u128 {
        let word = |pair| u128::from(if little { u16::from_le_bytes(pair) } else { u16::from_be_bytes(pair) });
        let sum = match self {
            Self::Crc(crc) => crc.of(bytes).into(),
            Self::Sum => bytes.iter().copied().map(u128::from).sum(),
            Self::Xor => bytes.iter().fold(0, |sum, byte| sum ^ byte).into(),
            Self::Fletcher => word(bytes.iter().fold([0_u8; 2], |[first, second], byte| {
                let first = first.wrapping_add(*byte);
                [first, second.wrapping_add(first)]
            })),
            Self::Internet => {
                let words = bytes.chunks(2).map(|pair| word([pair[0], pair.get(1).copied().unwrap_or(0)]));
                0xFFFF - words.fold(0, |sum, word| (sum + word) % 0x1_0000 + (sum + word) / 0x1_0000)
            }
        };
        sum % (1 << (8 * width))
    }
}

impl Stuffing {
    /// The byte that its output never has.
    pub fn delimiter(self) -> &'static [u8] {
        match self {
            Self::Cobs => b"\0",
            Self::Slip => b"\xC0",
            Self::Hdlc => b"~",
            Self::Rbsp => b"\0\0\x01",
        }
    }

    /// A COBS block is never full, since inputs are shorter than one.
    pub fn encode(self, bytes: &[u8]) -> Vec<u8> {
        let mut output = Vec::new();
        if self == Self::Cobs {
            for block in bytes.split(|byte| *byte == 0) {
                output.push(u8::try_from(block.len() + 1).unwrap_or(u8::MAX));
                output.extend(block);
            }
            return output;
        }
        for &byte in bytes {
            match (self, byte) {
                (Self::Slip, 0xC0) => output.extend([0xDB, 0xDC]),
                (Self::Slip, 0xDB) => output.extend([0xDB, 0xDD]),
                // A sender may escape control characters too.
                (Self::Hdlc, 1 | 0x7D | 0x7E) => output.extend([0x7D, byte ^ 0x20]),
                (Self::Rbsp, 0..=3) if output.ends_with(&[0, 0]) => output.extend([3, byte]),
                _ => output.push(byte),
            }
        }
        if self == Self::Rbsp && output.ends_with(&[0, 0]) {
            output.push(3);
        }
        output
    }

    /// `None` if no sender writes these bytes.
    pub fn decode(self, mut bytes: &[u8]) -> Option<Vec<u8>> {
        let mut output = Vec::new();
        if self == Self::Cobs && (bytes.is_empty() || bytes.contains(&0)) {
            return None;
        }
        while let [first, rest @ ..] = bytes {
            let (decoded, len): (&[u8], _) = match (self, bytes) {
                (Self::Cobs, _) => (rest.get(..usize::from(*first) - 1)?, usize::from(*first)),
                (Self::Slip, [0xDB, 0xDC, ..]) => (&[0xC0], 2),
                (Self::Slip, [0xDB, 0xDD, ..]) => (&[0xDB], 2),
                (Self::Slip, [0xDB | 0xC0, ..])
                | (Self::Hdlc, [0x7D] | [0x7D, 0x7E, ..])
                | (Self::Rbsp, [0, 0, 0..=2, ..]) => return None,
                (Self::Hdlc, [0x7D, escaped, ..]) => (&[escaped ^ 0x20], 2),
                (Self::Rbsp, [0, 0, 3, ..]) => (&[0, 0], 3),
                _ => (&[*first], 1),
            };
            output.extend(decoded);
            bytes = &bytes[len..];
            if self == Self::Cobs && !bytes.is_empty() {
                output.push(0);
            }
        }
        Some(output)
    }
}
