//! Inputs that the tests share.

use miniz_oxide::deflate::{compress_to_vec, compress_to_vec_zlib};

pub const TEXT: &[u8] = b"a parser, a parser, a parser for a stream\n";
/// `TEXT` as the zlib library compresses it.
pub const ZLIB: &[u8] =
    b"\x78\x9c\x4b\x54\x28\x48\x2c\x2a\x4e\x2d\xd2\x51\x48\xc4\x60\x29\xa4\xe5\x17\x01\x39\xc5\x25\x45\xa9\x89\xb9\x5c\x00\x35\xe2\x0e\x61";
pub const GZIP: &[u8] = b"\x1f\x8b\x08\0\0\0\0\0\x02\x03\x4b\x54\x28\x48\x2c\x2a\x4e\x2d\xd2\x51\x48\xc4\x60\x29\xa4\xe5\x17\x01\x39\xc5\x25\x45\xa9\x89\xb9\x5c\x00\x8b\xf8\xd2\x89\x2a\0\0\0";

pub fn deflate(data: &[u8]) -> Vec<u8> {
    compress_to_vec(data, 6)
}

pub fn zlib(data: &[u8]) -> Vec<u8> {
    compress_to_vec_zlib(data, 6)
}

pub fn gzip(data: &[u8]) -> Vec<u8> {
    let len = u32::try_from(data.len()).unwrap();
    [&GZIP[..10], &deflate(data), &crc32fast::hash(data).to_le_bytes(), &len.to_le_bytes()].concat()
}

/// A xorshift generator.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        usize::try_from(self.0 >> 33).unwrap() % bound
    }

    pub fn bytes(&mut self, len: usize, alphabet: usize) -> Vec<u8> {
        (0..len).map(|_| u8::try_from(self.below(alphabet)).unwrap()).collect()
    }
}
