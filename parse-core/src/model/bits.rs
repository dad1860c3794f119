//! Groups of bit fields that are not read as one integer, and the tokens that bit fields make.

use std::rc::Rc;

use syn::Expr;

use super::{BitOrder, Case, Target};

/// One field of such a group. It consumes the bytes that it uses up, and leaves a byte that it shares to the next.
#[derive(Clone)]
pub(crate) struct Packed {
    /// The field, or the argument of its conversion. Each value of an array takes the width.
    pub target: Rc<Target>,
    pub width: u32,
    pub offset: BitOffset,
    pub order: BitOrder,
    /// That of the whole group, on its first field.
    pub token: Option<BitSetId>,
}

/// A number of bits that only constant evaluation can tell: the sum of these widths, for each value of their targets.
#[derive(Clone, Default)]
pub(crate) struct BitOffset(pub Vec<(u32, Rc<Target>)>);

#[derive(Clone, Copy)]
pub(crate) struct BitSetId(pub usize);

/// The bytes that a group may start with: those that pass each test.
pub(crate) struct BitSet<'a>(pub Vec<BitTest<'a>>);

/// The `#[matches]` of an unsigned integer or a `bool` that lies in the first byte of its group.
pub(crate) struct BitTest<'a> {
    pub shift: u32,
    pub width: u32,
    pub target: Rc<Target>,
    pub case: &'a Case,
    /// What a constant runs in place of the case's guard.
    pub guard: Option<Expr>,
}

/// Where a bit stream gets its order from, if no stream around it has one.
#[derive(Clone, Copy)]
pub(crate) enum StreamOrder {
    /// `None` if the item names none.
    OfItem(Option<BitOrder>),
    /// That of the stream which an `InBytes` outside has left.
    Continued,
}
