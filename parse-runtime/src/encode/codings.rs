//! The inverses of `Base64`, `Deflate` and `Zlib`.

use super::filters::{HasInverse, Inverse, Put};
use super::pass::Step;
use crate::Base64;

pub struct Base64Encoder {
    is_url_safe: bool,
    is_padded: bool,
    /// Those that no character has taken yet are the lowest `count`.
    bits: u16,
    count: u8,
}

impl HasInverse for Base64 {
    type Inverse = Base64Encoder;

    fn start_inverse(&self) -> Base64Encoder {
        Base64Encoder { is_url_safe: self.url_safe, is_padded: !self.padding_is_optional, bits: 0, count: 0 }
    }
}

impl Base64Encoder {
    fn character(&self, bits: u16) -> u8 {
        match (bits as u8 & 63, self.is_url_safe) {
            (digit @ 0..26, _) => b'A' + digit,
            (digit @ 26..52, _) => b'a' + (digit - 26),
            (digit @ 52..62, _) => b'0' + (digit - 52),
            (62, false) => b'+',
            (62, true) => b'-',
            (_, false) => b'/',
            (_, true) => b'_',
        }
    }
}

impl Inverse for Base64Encoder {
    fn push(&mut self, bytes: &[u8], output: &mut impl Put) -> Step {
        for &byte in bytes {
            self.bits = self.bits << 8 | u16::from(byte);
            self.count += 8;
            while let Some(count) = self.count.checked_sub(6) {
                self.count = count;
                output.put_bytes(&[self.character(self.bits >> count)])?;
            }
        }
        Ok(())
    }

    fn finish(&mut self, output: &mut impl Put) -> Step {
        if self.count == 0 {
            return Ok(());
        }
        output.put_bytes(&[self.character(self.bits << (6 - self.count))])?;
        match (self.is_padded, self.count) {
            (false, _) => Ok(()),
            (true, 2) => output.put_bytes(b"=="),
            (true, _) => output.put_bytes(b"="),
        }
    }
}

#[cfg(feature = "alloc")]
mod compression {
    use alloc::vec::Vec;

    use miniz_oxide::deflate::core::{
        CompressorOxide, TDEFLFlush, compress_to_output, create_comp_flags_from_zip_params,
    };

    use super::{HasInverse, Inverse, Put, Step};
    use crate::filter::zlib::Formats;
    use crate::{Deflate, Zlib};

    const LEVEL: i32 = 6;
    const WINDOW_BITS: i32 = 15;
    /// No name, no time, and an unknown system.
    const GZIP_HEADER: [u8; 10] = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];
    /// What ends a sync flush. WebSocket (RFC 7692) leaves it out.
    const FLUSH_MARKER: [u8; 4] = [0, 0, 0xFF, 0xFF];

    #[derive(Clone, Copy, PartialEq, Eq)]
    enum Format {
        Raw,
        /// It refers to nothing before it, so it may follow any earlier data of a lent filter.
        Flushed,
        Zlib,
        Gzip,
    }

    /// It gathers the data first, so that the result does not depend on how a pass cuts that.
    pub struct Compressor {
        format: Format,
        data: Vec<u8>,
    }

    impl HasInverse for Deflate {
        type Inverse = Compressor;

        fn start_inverse(&self) -> Compressor {
            Compressor { format: if self.may_end_at_flush() { Format::Flushed } else { Format::Raw }, data: Vec::new() }
        }

        fn may_start_anew(&self) -> bool {
            self.may_end_at_flush()
        }
    }

    impl HasInverse for Zlib {
        type Inverse = Compressor;

        fn start_inverse(&self) -> Compressor {
            let format = if self.accepts == Formats::GzipMember { Format::Gzip } else { Format::Zlib };
            Compressor { format, data: Vec::new() }
        }
    }

    impl Inverse for Compressor {
        fn push(&mut self, bytes: &[u8], _: &mut impl Put) -> Step {
            self.data.extend_from_slice(bytes);
            Ok(())
        }

        fn finish(&mut self, output: &mut impl Put) -> Step {
            let window_bits = if self.format == Format::Zlib { WINDOW_BITS } else { -WINDOW_BITS };
            let flush = if self.format == Format::Flushed { TDEFLFlush::Sync } else { TDEFLFlush::Finish };
            let mut compressor = CompressorOxide::new(create_comp_flags_from_zip_params(LEVEL, window_bits, 0));
            let mut bytes = Vec::new();
            compress_to_output(&mut compressor, &self.data, flush, |piece| {
                bytes.extend_from_slice(piece);
                true
            });
            match self.format {
                Format::Raw | Format::Zlib => output.put_bytes(&bytes),
                Format::Flushed => output.put_bytes(bytes.strip_suffix(&FLUSH_MARKER).unwrap_or(&bytes)),
                Format::Gzip => {
                    output.put_bytes(&GZIP_HEADER)?;
                    output.put_bytes(&bytes)?;
                    output.put_bytes(&crc32fast::hash(&self.data).to_le_bytes())?;
                    output.put_bytes(&(self.data.len() as u32).to_le_bytes())
                }
            }
        }

        fn takes_window(&self) -> bool {
            self.format == Format::Flushed
        }
    }
}
