//! The check of an encoder.

use alloc::vec;
use alloc::vec::Vec;

use crate::engine::{Allowed, Owned, Parse};
use crate::{Encode, Encoder, Error, ErrorKind, Grammar, Options};

#[track_caller]
fn expect<T>(result: Result<T, Error>, what: &str) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{what}: {error}"),
    }
}

/// Parses a sample, encodes it through buffers of every size, and returns the bytes.
///
/// They differ from the sample where the format has several spellings.
///
/// ```
/// use parse_runtime::{Encode, Unit, testing};
///
/// #[derive(Unit, Encode)]
/// struct Number(#[radix(16)] u16);
///
/// assert_eq!(testing::round_trip::<Number>(b"00FF"), b"ff");
/// ```
///
/// # Panics
///
/// If the sample does not parse or encode, two ways of encoding it differ, the bytes do not parse, or the value that
/// they give encodes to other bytes.
#[track_caller]
#[allow(clippy::must_use_candidate, reason = "the checks are reason enough to call it")]
pub fn round_trip<T>(sample: &[u8]) -> Vec<u8>
where
    T: Encode + Grammar<Borrows: Allowed<Owned>> + Parse<'static, T::Alphabet, T::Context>,
{
    let value: T = expect(Options::new().parse_owned(sample), "the sample does not parse");
    let bytes = expect(value.encode_to_vec(), "the sample does not encode");
    assert_eq!(value.encoded_len(), Ok(bytes.len()), "`encoded_len` is not the number of the bytes");
    for size in 0..=bytes.len() + 1 {
        let mut buffer = vec![0xA5; size];
        let written = value.encode(&mut buffer).map(|len| &buffer[..len]).map_err(|error| error.kind());
        let wanted = if size < bytes.len() { Err(ErrorKind::Capacity) } else { Ok(&bytes[..]) };
        assert_eq!(written, wanted, "`encode` differs with a buffer of {size}");
        let mut encoder = expect(Encoder::new(&value), "`Encoder::new` refuses the sample");
        let mut pieces = Vec::new();
        while let count @ 1.. = encoder.fill(&mut buffer) {
            pieces.extend_from_slice(&buffer[..count]);
        }
        assert!(size == 0 || pieces == bytes, "`fill` gives {pieces:?} with a buffer of {size}, and not {bytes:?}");
    }
    let again: T = expect(Options::new().parse_owned(&bytes), "what was encoded does not parse");
    assert_eq!(again.encode_to_vec().as_ref(), Ok(&bytes), "what was encoded parses as another value");
    bytes
}
