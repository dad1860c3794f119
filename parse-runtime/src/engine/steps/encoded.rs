//! The character sets of the `encoding_rs` crate.

use encoding_rs::{Decoder, DecoderResult, Encoding, ISO_2022_JP, UTF_16BE, UTF_16LE};

use super::{Charset, Decoded, Decoding, Memory, TextBuffer, ascii_prefix};
use crate::ByteOrder;

const ESCAPE: u8 = 0x1B;

/// A decoder of `encoding_rs`, and the bytes that bring a new one into the same state.
#[derive(Default)]
pub struct Encoded {
    decoder: LiveDecoder,
    split: Memory,
    /// The last escape sequence of ISO-2022-JP, the one encoding with modes.
    escape: Option<[u8; 3]>,
    /// No character has followed that sequence, so another would be an error.
    is_after_escape: bool,
}
saved!(Encoded as "Encoded" { decoder, split, escape, is_after_escape });

/// A snapshot leaves it out, and `using` makes it again.
#[derive(Default)]
pub(crate) struct LiveDecoder(Option<Decoder>);

impl Decoding<Encoded> {
    /// Names the encoding, before each piece. The first one that is named holds for the whole run.
    #[inline]
    pub fn using(&mut self, encoding: &'static Encoding) {
        if self.charset.decoder.0.is_none() {
            self.charset.decoder.0 = Some(self.charset.replayed(encoding));
        }
    }
}

impl Encoded {
    fn replayed(&self, encoding: &'static Encoding) -> Decoder {
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let mut replay = |bytes: &[u8]| _ = decoder.decode_to_utf8_without_replacement(bytes, &mut [0; 16], false);
        if let Some(escape) = &self.escape {
            replay(escape);
            if !self.is_after_escape {
                // These are whole characters in each mode.
                replay(b"!!");
            }
        }
        replay(self.split.split_with(0).get(..self.split_len().into()).unwrap_or_default());
        decoder
    }

    fn encoding(&self) -> Option<&'static Encoding> {
        self.decoder.0.as_ref().map(Decoder::encoding)
    }
}

impl Charset for Encoded {
    const UNIT: usize = 1;

    #[inline]
    fn unit(&self) -> usize {
        if [Some(UTF_16BE), Some(UTF_16LE)].contains(&self.encoding()) { 2 } else { 1 }
    }

    #[inline]
    fn split_len(&self) -> u8 {
        self.split.split_len()
    }

    #[inline]
    fn ascii<'a>(&self, bytes: &'a [u8], _: ByteOrder, _: &'a mut TextBuffer) -> &'a [u8] {
        if self.encoding().is_some_and(Encoding::is_ascii_compatible) { ascii_prefix(bytes) } else { &[] }
    }

    /// The decoder gets one byte at a time, since it does not say where its characters start. It is never told of
    /// the end, which is an error just if a character is split.
    fn push<'a>(&mut self, byte: u8, _: ByteOrder, buffer: &'a mut TextBuffer) -> Decoded<'a> {
        let Some(decoder) = &mut self.decoder.0 else { return Decoded::Malformed };
        let (DecoderResult::InputEmpty, _, len) = decoder.decode_to_utf8_without_replacement(&[byte], buffer, false)
        else {
            return Decoded::Malformed;
        };
        if let Some(text @ [_, ..]) = buffer.get(..len) {
            self.split.forget_split();
            self.is_after_escape = false;
            return Decoded::Text(text);
        }
        match self.split.split_with(byte) {
            [ESCAPE, second, third, _] if self.split.split_len() == 2 && decoder.encoding() == ISO_2022_JP => {
                self.split.forget_split();
                self.escape = Some([ESCAPE, second, third]);
                self.is_after_escape = true;
            }
            _ => self.split.extend_split(byte),
        }
        Decoded::Nothing
    }
}
