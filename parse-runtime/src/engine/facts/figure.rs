//! What `#[unit(diagram)]` records of a unit's layout.

/// The title of a struct or variant, and its cells in the order of the input.
pub type Figure = (&'static str, &'static [Cell]);

#[diagnostic::on_unimplemented(message = "`{Self}` has no diagram", note = "put `#[unit(diagram)]` on it")]
pub trait Drawn {
    const FIGURES: &'static [Figure];
}

/// A field, token or stretch of padding. One of no bits has only its note.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cell {
    pub label: &'static str,
    /// `None` if that depends on the input.
    pub bits: Option<u64>,
    pub note: &'static str,
}

impl Cell {
    pub const fn bytes(label: &'static str, bytes: Option<u32>, note: &'static str) -> Self {
        let bits = match bytes {
            Some(bytes) => Some(bytes as u64 * 8),
            None => None,
        };
        Self { label, bits, note }
    }

    pub const fn noted_bits(label: &'static str, bits: Option<u32>, note: &'static str) -> Self {
        Self { label, bits: if let Some(bits) = bits { Some(bits as u64) } else { None }, note }
    }

    pub const fn bits(label: &'static str, bits: u32) -> Self {
        Self { label, bits: Some(bits as u64), note: "" }
    }
}
