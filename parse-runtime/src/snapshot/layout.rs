//! The fingerprint of a grammar: a digest of the shape of all that is saved, and of each unit's declaration.
//!
//! It is the same in every build. Stored snapshots fix what each format puts into it, so whatever format 1 did not
//! have goes through `since_2`.

use alloc::vec::Vec;

use super::{CRC, Format, Saved};
use crate::engine::Spelling;

pub struct Layout {
    format: Format,
    digest: crc::Digest<'static, u64>,
    /// The units met so far. The compiler's name for a type serves only to tell instances of a generic one apart.
    units: Vec<(&'static str, u64)>,
}

impl Layout {
    pub(crate) fn fingerprint(format: Format, describe: fn(&mut Self)) -> u64 {
        let mut layout = Self { format, digest: CRC.digest(), units: Vec::new() };
        describe(&mut layout);
        layout.digest.finalize()
    }

    pub fn number(&mut self, number: u64) -> &mut Self {
        self.digest.update(&number.to_le_bytes());
        self
    }

    pub(super) fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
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

    /// What the fingerprint of format 1 leaves out.
    pub fn since_2(&mut self, describe: impl FnOnce(&mut Self)) -> &mut Self {
        if self.format != Format::One {
            describe(self);
        }
        self
    }

    /// A type that cannot describe itself, by the names and numbers in it. Its module paths, lifetimes and
    /// punctuation are left out, which is where compilers differ.
    pub fn named<T: ?Sized>(&mut self) -> &mut Self {
        self.names_in(core::any::type_name::<T>())
    }

    fn names_in(&mut self, type_name: &str) -> &mut Self {
        self.since_2(|layout| {
            let paths = type_name.split(|mark: char| !mark.is_alphanumeric() && !"_:'".contains(mark));
            for name in paths.filter_map(|path| path.rsplit(':').next()) {
                if !name.is_empty() && !name.starts_with('\'') {
                    layout.word(name);
                }
            }
            layout.word("end");
        })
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

    /// A derived type with the digests of its declaration for formats 1 and 2. Only its first mention lists its parts,
    /// which is what ends a recursive one.
    pub fn derived<T>(&mut self, digests: [u64; 2], parts: fn(&mut Self)) {
        self.unit(core::any::type_name::<T>(), digests, parts);
    }

    fn unit(&mut self, name: &'static str, [written, meaning]: [u64; 2], parts: fn(&mut Self)) {
        let declaration = if self.format == Format::One { written } else { meaning };
        if let Some(index) = self.units.iter().position(|unit| *unit == (name, declaration)) {
            self.word("again").number(index as u64);
        } else {
            self.units.push((name, declaration));
            parts(self.word("unit").number(declaration));
            self.word("end");
        }
    }
}
