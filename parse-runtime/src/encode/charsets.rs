//! Text in another encoding than UTF-8, and runs whose padding the parser drops.

use super::output::Output;
use super::pass::Step;
use super::small::Small;
use super::windows::spare;
use crate::engine::Text;
use crate::{ByteOrder, ErrorKind};

/// The most bytes of such a text without `alloc`.
const INLINE: usize = 256;

const NO_SUCH_CHARACTER: &str = "its `#[charset]` cannot express it";

pub struct Transcoded(Small<u8, INLINE>);

impl Transcoded {
    #[inline]
    pub fn bytes(&mut self) -> &[u8] {
        self.0.items()
    }

    fn extend(&mut self, output: &mut impl Output, bytes: &[u8]) -> Step {
        if bytes.iter().all(|&byte| self.0.push(byte)) {
            return Ok(());
        }
        Err(output.fail(ErrorKind::Capacity, Text::new("the text is too long to encode without `alloc`")))
    }
}

#[inline]
pub fn utf8<'a>(output: &mut impl Output, bytes: &'a [u8]) -> Step<&'a str> {
    output.need(str::from_utf8(bytes).ok(), "it is not UTF-8")
}

pub fn latin1(output: &mut impl Output, text: &str) -> Step<Transcoded> {
    let mut bytes = Transcoded(Small::new());
    for character in text.chars() {
        let byte = output.need(u8::try_from(character).ok(), NO_SUCH_CHARACTER)?;
        bytes.extend(output, &[byte])?;
    }
    Ok(bytes)
}

pub fn utf16(output: &mut impl Output, text: &str, order: ByteOrder) -> Step<Transcoded> {
    let mut bytes = Transcoded(Small::new());
    for unit in text.encode_utf16() {
        bytes.extend(output, &if order == ByteOrder::Big { unit.to_be_bytes() } else { unit.to_le_bytes() })?;
    }
    Ok(bytes)
}

#[cfg(feature = "encoding_rs")]
pub fn in_encoding(output: &mut impl Output, text: &str, encoding: &'static encoding_rs::Encoding) -> Step<Transcoded> {
    use encoding_rs::{DecoderResult, EncoderResult, UTF_16BE, UTF_16LE};

    // The crate has no encoder for these.
    if [UTF_16BE, UTF_16LE].contains(&encoding) {
        return utf16(output, text, if encoding == UTF_16BE { ByteOrder::Big } else { ByteOrder::Little });
    }
    let mut bytes = Transcoded(Small::new());
    let (mut encoder, mut decoder) = (encoding.new_encoder(), encoding.new_decoder_without_bom_handling());
    for (at, character) in text.char_indices() {
        let end = at.wrapping_add(character.len_utf8());
        let character = text.get(at..end).unwrap_or_default();
        let (mut raw, mut again) = ([0; 16], [0; 16]);
        let (result, _, len) = encoder.encode_from_utf8_without_replacement(character, &mut raw, end == text.len());
        let raw = raw.get(..len).unwrap_or_default();
        // Some encoders write a character that only looks alike.
        let (reading, _, len) = decoder.decode_to_utf8_without_replacement(raw, &mut again, false);
        let is_faithful = (result, reading) == (EncoderResult::InputEmpty, DecoderResult::InputEmpty)
            && again.get(..len) == Some(character.as_bytes());
        output.require(is_faithful, output.position(), NO_SUCH_CHARACTER)?;
        bytes.extend(output, raw)?;
    }
    Ok(bytes)
}

/// Checks a run from whose end the parser drops `padding`, in units of so many bytes.
#[inline]
pub fn before_padding(output: &mut impl Output, bytes: &[u8], padding: u8, unit: usize) -> Step {
    let last = bytes.get(bytes.len().wrapping_sub(unit)..);
    let is_clear = !last.is_some_and(|last| last.iter().all(|&byte| byte == padding));
    output.require(is_clear, output.position(), "it ends with its padding byte")
}

/// Writes a run that goes on into its padding, and so must leave whole units for that.
#[inline]
pub fn up_to_padding(output: &mut impl Output, bytes: &[u8], unit: usize) -> Step {
    let is_whole = spare(output).and_then(|spare| spare.checked_rem(unit)).is_none_or(|odd| odd == 0);
    output.require(is_whole, output.position(), "its window ends inside a code unit")?;
    output.put(bytes)
}
