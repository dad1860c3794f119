//! Storing UTF-8 that comes in pieces, which may split a character.

use super::{Memory, Place, Refusal};
use crate::ErrorKind;

/// Hands whole characters to `push`, which returns how many bytes of them it took.
#[cfg_attr(fast, inline(always))]
pub(crate) fn put_text(
    memory: &mut Memory,
    bytes: &[u8],
    place: Place<'_>,
    mut push: impl FnMut(&str) -> usize,
) -> Result<(), Refusal> {
    let mut at = 0;
    if memory.is_fresh()
        && let Ok(text) = str::from_utf8(bytes)
    {
        at = push(text);
        if at >= bytes.len() {
            return Ok(());
        }
    }
    // A copy, so that the caller's state need not be in memory for the sake of this path.
    let mut copy = core::mem::take(memory);
    let result = put_broken_text(&mut copy, bytes, at, place, &mut push);
    *memory = copy;
    result
}

#[inline(never)]
fn put_broken_text(
    memory: &mut Memory,
    bytes: &[u8],
    mut at: usize,
    place: Place<'_>,
    push: &mut dyn FnMut(&str) -> usize,
) -> Result<(), Refusal> {
    while let Some(rest @ [_, ..]) = bytes.get(at..) {
        if memory.split_len() == 0 {
            let valid = rest.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            at += if memory.is_full() { valid.len() } else { push(valid) };
        }
        // One character, byte by byte: it is cut, or invalid, or does not fit.
        while let Some(&byte) = bytes.get(at) {
            let back = memory.split_len();
            match str::from_utf8(&memory.split_with(byte)[..=usize::from(back)]) {
                Ok(text) => {
                    let stored = !memory.is_full() && push(text) == text.len();
                    if !stored && !place.truncate {
                        return Err(Refusal { kind: ErrorKind::Capacity, at, back });
                    }
                    if stored {
                        memory.forget_split();
                    } else {
                        memory.set_full();
                    }
                    at += 1;
                    break;
                }
                Err(error) if error.error_len().is_some() => return Err(Refusal { kind: ErrorKind::Utf8, at, back }),
                Err(_) => {
                    memory.extend_split(byte);
                    at += 1;
                }
            }
        }
    }
    match memory.split_len() {
        back @ 1.. if place.last => Err(Refusal { kind: ErrorKind::Utf8, at, back }),
        _ => Ok(()),
    }
}

/// The same in little code: one character at a time, to a `push` that says whether it took it.
#[cfg(feature = "heapless")]
#[inline]
pub(crate) fn put_chars(
    memory: &mut Memory,
    bytes: &[u8],
    place: Place<'_>,
    mut push: impl FnMut(char) -> bool,
) -> Result<(), Refusal> {
    for (at, &byte) in bytes.iter().enumerate() {
        let back = memory.split_len();
        match decode(memory.split_with(byte), back.into()) {
            Decoded::Invalid => return Err(Refusal { kind: ErrorKind::Utf8, at, back }),
            Decoded::Begun => memory.extend_split(byte),
            Decoded::Whole(next) if !memory.is_full() && push(next) => memory.forget_split(),
            Decoded::Whole(_) if place.truncate => memory.set_full(),
            Decoded::Whole(_) => return Err(Refusal { kind: ErrorKind::Capacity, at, back }),
        }
    }
    match memory.split_len() {
        back @ 1.. if place.last => Err(Refusal { kind: ErrorKind::Utf8, at: bytes.len(), back }),
        _ => Ok(()),
    }
}

#[cfg(any(feature = "heapless", test))]
#[derive(Debug, PartialEq, Eq)]
enum Decoded {
    Invalid,
    Begun,
    Whole(char),
}

/// The bytes up to the index `last`, of which the earlier ones are the valid start of a character.
#[cfg(any(feature = "heapless", test))]
#[inline(never)]
fn decode(sequence: [u8; 4], last: usize) -> Decoded {
    let [first, ..] = sequence;
    let len = match first {
        0..=0x7F => return Decoded::Whole(first.into()),
        0xC2..=0xDF => 2,
        0xE0..=0xEF => 3,
        0xF0..=0xF4 => 4,
        _ => return Decoded::Invalid,
    };
    if last == 0 {
        return Decoded::Begun;
    }
    // The second byte settles whether the code is overlong, a surrogate or too large, so any ending stands for all.
    let mut code = u32::from(first & (0x7F >> len));
    for index in 1..len {
        let byte = sequence.get(index).filter(|_| index <= last).map_or(0x80, |&byte| byte);
        if byte & 0xC0 != 0x80 {
            return Decoded::Invalid;
        }
        code = code << 6 | u32::from(byte & 0x3F);
    }
    match char::from_u32(code).filter(|next| next.len_utf8() == len) {
        Some(next) if last + 1 == len => Decoded::Whole(next),
        Some(_) => Decoded::Begun,
        None => Decoded::Invalid,
    }
}

#[cfg(test)]
mod tests {
    use super::{Decoded, decode};

    /// Tries each next byte after a valid start, and goes on from those at the ends of the valid ranges.
    fn compare(mut sequence: [u8; 4], last: usize) {
        for byte in 0..=u8::MAX {
            sequence[last] = byte;
            let expected = match str::from_utf8(&sequence[..=last]) {
                Ok(text) => Decoded::Whole(text.chars().next().unwrap()),
                Err(error) if error.error_len().is_some() => Decoded::Invalid,
                Err(_) => Decoded::Begun,
            };
            assert_eq!(decode(sequence, last), expected, "{sequence:02X?}, {last}");
            if expected == Decoded::Begun && (last == 0 || matches!(byte & 0xF, 0 | 0xF)) {
                compare(sequence, last + 1);
            }
        }
    }

    #[test]
    fn characters_are_decoded_as_the_standard_library_does() {
        compare([0; 4], 0);
    }
}
