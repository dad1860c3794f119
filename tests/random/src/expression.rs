//! The expressions and hooks of the model.

/// `atom * times + plus`, which the derive widens and checks.
#[derive(Clone, Copy)]
pub struct Amount {
    pub atom: Atom,
    pub times: u8,
    pub plus: i8,
}

/// An expression of type `u8`.
#[derive(Clone, Copy, PartialEq)]
pub enum Atom {
    Constant(u8),
    Field(usize),
    /// The digest of a field of any type.
    Digest(usize),
    Param,
    /// What a `&mut` parameter points to.
    Shared,
    Binding,
    Context,
    /// The lowest byte of `cx.offset()`.
    Offset,
    /// That of `cx.remaining()`, or 1.
    Remaining,
    /// That of `cx.origin_offset()`, or 1.
    OriginOffset,
}

impl Atom {
    /// Whether a `&mut` parameter may point to it. The unit that takes it can reach the context by itself.
    pub fn can_be_lent(self) -> bool {
        matches!(self, Self::Field(_) | Self::Shared)
    }

    /// Whether it changes as the input is read.
    pub fn is_position(self) -> bool {
        matches!(self, Self::Offset | Self::Remaining | Self::OriginOffset)
    }
}

#[derive(Clone, Copy)]
pub enum Condition {
    Even(Atom),
    Below(Atom, u8),
    Not(Atom, u8),
}

impl Condition {
    pub fn atom(self) -> Atom {
        let (Self::Even(atom) | Self::Below(atom, _) | Self::Not(atom, _)) = self;
        atom
    }
}

/// Notes that it ran, and then has its effect.
#[derive(Clone, Copy)]
pub struct Hook {
    pub id: u32,
    pub effect: Effect,
}

#[derive(Clone, Copy)]
pub enum Effect {
    None,
    /// Adds 1 to this place.
    Bump(Atom),
    FailUnless(Condition),
    FinishUnless(Condition),
    /// Ends the repetition at an element whose digest is 1.
    Break,
}
