//! The character sets of `#[charset]`, each a decoder to UTF-8 that can stop after any byte.

use super::Memory;
use crate::ByteOrder;

/// Where decoded text waits on its way to a store.
pub type TextBuffer = [u8; 64];

/// What one more byte, or the end of the run, comes to.
pub enum Decoded<'a> {
    /// No character yet.
    Nothing,
    Text(&'a [u8]),
    /// The text stands for the bytes before this one, which must be given again.
    TextBefore(&'a [u8]),
    Malformed,
}

/// The state of a decoder between pieces.
pub trait Charset: Default {
    /// The bytes in a code unit.
    const UNIT: usize;
    /// It leaves the bytes as they are, and its methods are not called.
    const IS_RAW: bool = false;

    /// `UNIT`, for a character set that is chosen at run time too.
    #[inline]
    fn unit(&self) -> usize {
        Self::UNIT
    }

    /// How many bytes it holds of a character that is not yet whole.
    #[inline]
    fn split_len(&self) -> u8 {
        0
    }

    /// Some of the ASCII characters that `bytes` starts with, each of which takes `UNIT` bytes. It is called only
    /// between characters.
    #[inline]
    fn ascii<'a>(&self, bytes: &'a [u8], _order: ByteOrder, _buffer: &'a mut TextBuffer) -> &'a [u8] {
        ascii_prefix(bytes)
    }

    fn push<'a>(&mut self, byte: u8, order: ByteOrder, buffer: &'a mut TextBuffer) -> Decoded<'a>;

    #[inline]
    fn finish(&self) -> Decoded<'static> {
        if self.split_len() == 0 { Decoded::Nothing } else { Decoded::Malformed }
    }
}

#[inline]
pub(super) fn ascii_prefix(bytes: &[u8]) -> &[u8] {
    let (blocks, _) = bytes.as_chunks::<8>();
    let sure = 8 * blocks.iter().take_while(|block| block.is_ascii()).count();
    let more = bytes.iter().skip(sure).take_while(|byte| byte.is_ascii()).count();
    bytes.get(..sure + more).unwrap_or_default()
}

#[inline]
fn encoded(character: char, buffer: &mut TextBuffer) -> Decoded<'_> {
    Decoded::Text(character.encode_utf8(buffer).as_bytes())
}

/// No decoding.
#[derive(Default)]
pub struct Raw {}

impl Charset for Raw {
    const UNIT: usize = 1;
    const IS_RAW: bool = true;

    #[inline]
    fn push<'a>(&mut self, byte: u8, _: ByteOrder, [first, ..]: &'a mut TextBuffer) -> Decoded<'a> {
        *first = byte;
        Decoded::Text(core::slice::from_ref(first))
    }
}

/// Each byte is the code point of that number.
#[derive(Default)]
pub struct Latin1 {}

impl Charset for Latin1 {
    const UNIT: usize = 1;

    #[inline]
    fn push<'a>(&mut self, byte: u8, _: ByteOrder, buffer: &'a mut TextBuffer) -> Decoded<'a> {
        encoded(byte.into(), buffer)
    }
}

/// UTF-16 in the byte order in force.
#[derive(Default)]
pub struct Utf16 {
    split: Memory,
}
saved!(Utf16 as "Utf16" { split });

#[inline]
fn code_unit(bytes: [u8; 2], order: ByteOrder) -> u16 {
    match order {
        ByteOrder::Big => u16::from_be_bytes(bytes),
        ByteOrder::Little => u16::from_le_bytes(bytes),
    }
}

impl Charset for Utf16 {
    const UNIT: usize = 2;

    #[inline]
    fn split_len(&self) -> u8 {
        self.split.split_len()
    }

    #[inline]
    fn ascii<'a>(&self, bytes: &'a [u8], order: ByteOrder, buffer: &'a mut TextBuffer) -> &'a [u8] {
        let units = bytes.as_chunks().0.iter().map(|&unit| code_unit(unit, order));
        let mut len = 0;
        for (place, unit) in buffer.iter_mut().zip(units.take_while(|&unit| unit < 0x80)) {
            *place = unit as u8;
            len += 1;
        }
        buffer.get(..len).unwrap_or_default()
    }

    #[inline]
    fn push<'a>(&mut self, byte: u8, order: ByteOrder, buffer: &'a mut TextBuffer) -> Decoded<'a> {
        let [first, second, third, fourth] = self.split.split_with(byte);
        let leading = code_unit([first, second], order);
        let trailing = code_unit([third, fourth], order);
        let character = match (self.split.split_len(), leading) {
            (0 | 2, _) | (1, 0xD800..0xDC00) => {
                self.split.extend_split(byte);
                return Decoded::Nothing;
            }
            (1, _) => char::from_u32(leading.into()),
            _ => char::decode_utf16([leading, trailing]).next().and_then(Result::ok),
        };
        self.split.forget_split();
        character.map_or(Decoded::Malformed, |character| encoded(character, buffer))
    }
}

/// UTF-8, with U+FFFD for each longest start of a character that goes wrong, as in `String::from_utf8_lossy`.
#[derive(Default)]
pub struct Lossy {
    split: Memory,
}
saved!(Lossy as "Lossy" { split });

const REPLACEMENT: &[u8] = "\u{FFFD}".as_bytes();

impl Charset for Lossy {
    const UNIT: usize = 1;

    #[inline]
    fn split_len(&self) -> u8 {
        self.split.split_len()
    }

    #[inline]
    fn push<'a>(&mut self, byte: u8, _: ByteOrder, buffer: &'a mut TextBuffer) -> Decoded<'a> {
        let held = usize::from(self.split.split_len());
        [buffer[0], buffer[1], buffer[2], buffer[3]] = self.split.split_with(byte);
        let sequence = buffer.get(..=held).unwrap_or_default();
        let decoded = match str::from_utf8(sequence) {
            Ok(_) => Decoded::Text(sequence),
            Err(error) if error.error_len().is_none() => {
                self.split.extend_split(byte);
                return Decoded::Nothing;
            }
            Err(_) if held == 0 => Decoded::Text(REPLACEMENT),
            Err(_) => Decoded::TextBefore(REPLACEMENT),
        };
        self.split.forget_split();
        decoded
    }

    #[inline]
    fn finish(&self) -> Decoded<'static> {
        if self.split_len() == 0 { Decoded::Nothing } else { Decoded::Text(REPLACEMENT) }
    }
}
