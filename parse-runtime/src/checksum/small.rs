//! The sum of a range of the input.

#![allow(missing_docs, clippy::missing_errors_doc, clippy::must_use_candidate, reason = "hidden from users")]
#![allow(clippy::cast_possible_truncation, reason = "the small machine counts in 32 bits")]

use super::glue::{State, SumField, Summing};
use crate::ByteOrder;
use crate::small::{Cursor, Flow, Mark, Scope, waits};

/// The sum so far, for a field of type `F`. In a top-level unit that is held whole, it has a `Mark` of one half and
/// is never suspended.
pub struct SmallRange<F: SumField, const HALVES: usize = 2, const SUSPENDS: usize = 1> {
    sum: State<F>,
    /// How far the sum has come.
    seen: Mark<HALVES>,
    reach: [Reach; SUSPENDS],
}

/// Where the cursor stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Outside,
    Inside,
    /// The bytes of the field itself count as zeros.
    InField,
}

impl<F: SumField, const HALVES: usize, const SUSPENDS: usize> Default for SmallRange<F, HALVES, SUSPENDS> {
    #[inline(always)]
    fn default() -> Self {
        Self { sum: State::<F>::BLANK, seen: Mark::default(), reach: [Reach::Outside; SUSPENDS] }
    }
}

impl<F: SumField, const HALVES: usize, const SUSPENDS: usize> SmallRange<F, HALVES, SUSPENDS> {
    #[inline(always)]
    pub fn begin<S: Summing<Field = F>>(&mut self, input: &Cursor<'_>) {
        self.sum = S::start();
        self.reach = [Reach::Inside; SUSPENDS];
        self.catch_up(input);
    }

    /// Adds bytes that are not in the input, at the range's start or end.
    #[inline(always)]
    pub fn add<S: Summing<Field = F>>(&mut self, bytes: &[u8]) {
        S::update(&mut self.sum, bytes);
    }

    #[inline(always)]
    pub fn prepend<S: Summing<Field = F>>(&mut self, bytes: &[u8]) {
        S::prepend(&mut self.sum, bytes);
    }

    /// Notes that the sum has come to the cursor.
    #[inline(always)]
    fn catch_up(&mut self, input: &Cursor<'_>) {
        let index = if HALVES == 1 { (input.at as u16).into() } else { input.at as u32 };
        input.mark_index(&mut self.seen, index);
    }

    /// The bytes from where the sum has come up to an index.
    #[inline(always)]
    fn unseen<'a>(&self, input: &Cursor<'a>, end: usize) -> &'a [u8] {
        input.bounds.data.get(input.index_of(&self.seen) as usize..end).unwrap_or_default()
    }

    #[inline(always)]
    pub fn enter_field<S: Summing<Field = F>>(&mut self, input: &Cursor<'_>) {
        self.end::<S>(input);
        self.reach = [Reach::InField; SUSPENDS];
        self.catch_up(input);
    }

    #[inline(always)]
    pub fn leave_field<S: Summing<Field = F>>(&mut self, input: &Cursor<'_>) {
        let len = self.unseen(input, input.at).len();
        S::zeros(&mut self.sum, len);
        self.reach = [Reach::Inside; SUSPENDS];
        self.catch_up(input);
    }

    #[inline(always)]
    pub fn end<S: Summing<Field = F>>(&mut self, input: &Cursor<'_>) {
        self.add::<S>(self.unseen(input, input.at));
        self.reach = [Reach::Outside; SUSPENDS];
    }

    /// Adds what no step can come back to, before the driver drops it.
    #[inline(always)]
    pub fn suspend<S: Summing<Field = F>>(&mut self, input: &Cursor<'_>, flow: Flow, scope: Scope) {
        let (Some(&reach @ (Reach::Inside | Reach::InField)), true) = (self.reach.first(), waits(flow)) else { return };
        if scope.is_held() {
            return;
        }
        let bytes = self.unseen(input, input.at.saturating_sub(input.pinned));
        let index = input.index_of(&self.seen).wrapping_add(bytes.len() as u32);
        input.mark_index(&mut self.seen, index);
        if reach == Reach::InField { S::zeros(&mut self.sum, bytes.len()) } else { self.add::<S>(bytes) }
    }

    #[inline(always)]
    pub fn is<S: Summing<Field = F>>(&self, value: &F, order: ByteOrder) -> bool {
        S::verify(self.sum, value, order)
    }
}
