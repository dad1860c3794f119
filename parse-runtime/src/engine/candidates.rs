//! What a look-ahead chooses among, and the first tokens of each candidate.

use core::marker::PhantomData;

use super::describe::{Describe, Full, Lead, fields_start};
use super::facts::{Facts, Node};
use super::{Alphabet, Token};
use crate::ByteOrder;

/// No candidate.
pub const NONE: u16 = u16::MAX;
/// No candidate, and the input ends where one might have matched.
pub const CUT: u16 = u16::MAX - 1;
pub(super) const MOST_TOKENS: usize = 2048;

pub trait Candidates<U: Alphabet> {
    const ALL: &'static [Facts];
    /// What is taken when no token matches. It may be `NONE`, where that is no error.
    const FALLBACK: Option<u16>;

    fn starts(index: usize, symbol: &U::Symbol) -> bool;
}

/// An enum's variants. The first that need not start with a token is the fallback.
pub struct Variants<T>(PhantomData<T>);

impl<U: Alphabet, T: Describe<U, Full>> Candidates<U> for Variants<T> {
    const ALL: &'static [Facts] = T::FACTS.body();
    const FALLBACK: Option<u16> = fallback(T::FACTS.body());

    #[inline]
    fn starts(index: usize, symbol: &U::Symbol) -> bool {
        T::FACTS.body().get(index).is_some_and(|variant| variant.tokens > 0)
            && fields_start::<U, Full, T>(index, 0, symbol)
    }
}

pub(super) const fn fallback(variants: &[Facts]) -> Option<u16> {
    let (mut index, mut empty) = (0, None);
    while index < variants.len() {
        if variants[index].opaque {
            return Some(index as u16);
        }
        if variants[index].empty && empty.is_none() {
            empty = Some(index as u16);
        }
        index += 1;
    }
    empty
}

/// Whether `L` starts here: 0 or `NONE`.
pub struct Only<L>(PhantomData<L>);

impl<U: Alphabet, L: Lead<U>> Candidates<U> for Only<L> {
    const ALL: &'static [Facts] = &[L::FACTS];
    const FALLBACK: Option<u16> = Some(NONE);

    #[inline]
    fn starts(_: usize, symbol: &U::Symbol) -> bool {
        L::starts(symbol)
    }
}

/// Whether what follows starts here (0) or another element does (1).
pub struct Either<Follow, Element>(PhantomData<(Follow, Element)>);

impl<U: Alphabet, Follow: Lead<U>, Element: Lead<U>> Candidates<U> for Either<Follow, Element> {
    const ALL: &'static [Facts] = &[Follow::FACTS, Element::FACTS];
    const FALLBACK: Option<u16> = if Element::FACTS.opaque {
        Some(1)
    } else if Follow::FACTS.empty {
        Some(0)
    } else {
        None
    };

    #[inline]
    fn starts(index: usize, symbol: &U::Symbol) -> bool {
        if index == 0 { Follow::starts(symbol) } else { Element::starts(symbol) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub token: &'static Token<'static>,
    pub candidate: u16,
    /// The byte order, where a unit on the way to the token sets one.
    pub order: Option<ByteOrder>,
}

const UNUSED: Entry = Entry { token: &Token::new(super::Pattern::End, ""), candidate: NONE, order: None };

pub(super) const fn count(candidates: &[Facts]) -> usize {
    let (mut total, mut left) = (0_usize, candidates);
    while let [candidate, rest @ ..] = left {
        (total, left) = (total.saturating_add(candidate.tokens as usize), rest);
    }
    total
}

/// The first tokens of all candidates, in order, if there are more than `least` and at most `N`.
pub(super) const fn flatten<const N: usize>(candidates: &[Facts], least: usize) -> [Entry; N] {
    const fn gather(facts: &Facts, template: Entry, entries: &mut [Entry], len: &mut usize) {
        let template = if facts.order.is_some() { Entry { order: facts.order, ..template } } else { template };
        match facts.node {
            _ if facts.tokens == 0 => {}
            Node::None => {}
            Node::Token(token) => (entries[*len], *len) = (Entry { token, ..template }, *len + 1),
            Node::Sequence | Node::Choice => {
                let mut parts = facts.parts;
                while let [part, rest @ ..] = parts {
                    gather(part, template, entries, len);
                    parts = if part.empty || matches!(facts.node, Node::Choice) { rest } else { &[] };
                }
            }
        }
    }

    let (mut entries, mut len, mut index) = ([UNUSED; N], 0, 0);
    let total = count(candidates);
    while total > least && total <= N && index < candidates.len() {
        gather(&candidates[index], Entry { candidate: index as u16, ..UNUSED }, &mut entries, &mut len);
        index += 1;
    }
    entries
}
