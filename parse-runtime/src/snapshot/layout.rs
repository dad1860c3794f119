//! The fingerprint of a grammar: a digest of the shape of all that is saved, and of each unit's declaration.
//!
//! Nothing that the compiler chooses goes into it, so it is the same in every build.

use alloc::vec::Vec;

use super::{CRC, Saved};
use crate::engine::Spelling;

pub struct Layout {
    digest: crc::Digest<'static, u64>,
    /// The units met so far. The compiler's name for a type serves only to tell instances of a generic one apart.
    units: Vec<(&'static str, u64)>,
}

impl Layout {
    pub(crate) fn fingerprint(describe: impl FnOnce(&mut Self)) -> u64 {
        let mut layout = Self { digest: CRC.digest(), units: Vec::new() };
        describe(&mut layout);
        layout.digest.finalize()
    }

    pub fn number(&mut self, number: u64) -> &mut Self {
        self.digest.update(&number.to_le_bytes());
        self
    }

    fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.number(bytes.len() as u64).digest.update(bytes);
        self
    }

    pub(crate) fn word(&mut self, word: &str) -> &mut Self {
        self.bytes(word.as_bytes())
    }

    pub fn part<T: Saved>(&mut self) -> &mut Self {
        T::describe(self);
        self
    }

    /// A part whose type is that of a field.
    pub(crate) fn member<S, T: Saved>(&mut self, _field: fn(&S) -> &T) -> &mut Self {
        self.part::<T>()
    }

    /// The value of a constant that serves as a token.
    pub fn token(&mut self, spelling: &Spelling) -> &mut Self {
        match spelling {
            Spelling::Bytes(bytes) => self.bytes(bytes),
            Spelling::Number(bytes, len) => self.bytes(bytes).number((*len).into()),
            Spelling::Scalar(scalar) => self.number((*scalar).into()),
        }
    }

    /// A derived type with the digest of its declaration. Only its first mention lists its parts, which is what
    /// ends a recursive one.
    pub fn derived<T>(&mut self, declaration: u64, parts: impl FnOnce(&mut Self)) {
        let key = (core::any::type_name::<T>(), declaration);
        if let Some(index) = self.units.iter().position(|unit| *unit == key) {
            self.word("again").number(index as u64);
        } else {
            self.units.push(key);
            parts(self.word("unit").number(declaration));
            self.word("end");
        }
    }
}
