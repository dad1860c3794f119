//! Base64, as in RFC 4648.

use super::{Filter, Output, Progress};
use crate::{Error, ErrorKind};

const BLANK: u8 = 64;
const PAD: u8 = 65;
const BAD: u8 = 66;

const fn table(last_two: [u8; 2]) -> [u8; 256] {
    let mut table = [BAD; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = match byte {
            b'A'..=b'Z' => byte - b'A',
            b'a'..=b'z' => byte - b'a' + 26,
            b'0'..=b'9' => byte - b'0' + 52,
            b' ' | b'\t' | b'\r' | b'\n' => BLANK,
            b'=' => PAD,
            _ => BAD,
        };
        byte += 1;
    }
    table[last_two[0] as usize] = 62;
    table[last_two[1] as usize] = 63;
    table
}

static STANDARD: [u8; 256] = table(*b"+/");
static URL_SAFE: [u8; 256] = table(*b"-_");

/// Decodes Base64, up to the end of its input or window. Blanks and line ends are skipped.
#[derive(Debug, Clone, Default)]
pub struct Base64 {
    taken: u64,
    bits: u16,
    /// The place in the current group of four characters.
    place: u8,
    padded: bool,
    pub(crate) url_safe: bool,
    pub(crate) padding_is_optional: bool,
}

impl Base64 {
    /// The standard alphabet, with `+` and `/`. The last group must be padded with `=`.
    #[must_use]
    pub const fn new() -> Self {
        Self { taken: 0, bits: 0, place: 0, padded: false, url_safe: false, padding_is_optional: false }
    }

    /// The standard alphabet. Padding may be left out.
    #[must_use]
    pub const fn unpadded() -> Self {
        Self { padding_is_optional: true, ..Self::new() }
    }

    /// The alphabet with `-` and `_`. Padding may be left out.
    #[must_use]
    pub const fn url_safe() -> Self {
        Self { url_safe: true, ..Self::unpadded() }
    }

    /// Decodes into `decoded`, which is as long as `text`. Returns the bytes made, and what stopped it.
    fn decode(&mut self, text: &[u8], decoded: &mut [u8]) -> (usize, Result<(), Error>) {
        let table = if self.url_safe { &URL_SAFE } else { &STANDARD };
        let mut len = 0;
        for &character in text {
            let refuse = |message| (len, Err(Error::new(ErrorKind::Conversion, self.taken, message)));
            match table[usize::from(character)] {
                BLANK => {}
                BAD => return refuse("not a Base64 character"),
                PAD if self.place < 2 => return refuse("misplaced Base64 padding"),
                PAD => (self.padded, self.place) = (true, (self.place + 1) % 4),
                _ if self.padded => return refuse("Base64 goes on after its padding"),
                digit => {
                    self.bits = self.bits << 6 | u16::from(digit);
                    if let (1.., Some(byte)) = (self.place, decoded.get_mut(len)) {
                        [*byte, _] = (self.bits >> (6 - 2 * self.place)).to_le_bytes();
                        len += 1;
                    }
                    self.place = (self.place + 1) % 4;
                }
            }
            self.taken += 1;
        }
        (len, Ok(()))
    }
}

impl Filter for Base64 {
    fn feed(&mut self, input: &mut &[u8], output: &mut Output<'_>) -> Result<Progress, Error> {
        let mut decoded = [0; 256];
        for text in core::mem::take(input).chunks(decoded.len()) {
            let (len, result) = self.decode(text, &mut decoded);
            output.write(decoded.get(..len).unwrap_or_default())?;
            result?;
        }
        Ok(Progress::More)
    }

    fn finish(&mut self, _: &mut Output<'_>) -> Result<(), Error> {
        match self.place {
            0 => Ok(()),
            2.. if self.padding_is_optional && !self.padded => Ok(()),
            1 => Err(Error::new(ErrorKind::Truncated, self.taken, "the rest of a Base64 group")),
            _ => Err(Error::new(ErrorKind::Truncated, self.taken, "Base64 padding (`=`)")),
        }
    }
}
