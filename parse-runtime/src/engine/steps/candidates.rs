//! What a look-ahead chooses among.

use core::marker::PhantomData;

use crate::engine::base::Alphabet;
use crate::engine::facts::{Facts, NONE, expected_variant};
use crate::engine::field::{Describe, Field, FirstSet, Full, fields_start};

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

impl<T> Variants<T> {
    /// The words for a failure to find any.
    #[inline(always)]
    pub fn expected<U: Alphabet>() -> &'static str
    where
        T: Describe<U, Full> + Field<U>,
    {
        const { const { &expected_variant(T::NAME, T::FACTS.body()) }.as_str() }
    }
}

pub(crate) const fn fallback(variants: &[Facts]) -> Option<u16> {
    let mut index = 0;
    let mut empty = None;
    while index < variants.len() {
        if variants[index].first_unknown {
            return Some(index as u16);
        }
        if variants[index].nullable && empty.is_none() {
            empty = Some(index as u16);
        }
        index += 1;
    }
    empty
}

/// Whether `L` starts here: 0 or `NONE`.
pub struct Only<L>(PhantomData<L>);

impl<U: Alphabet, L: FirstSet<U>> Candidates<U> for Only<L> {
    const ALL: &'static [Facts] = &[L::FACTS];
    const FALLBACK: Option<u16> = Some(NONE);

    #[inline]
    fn starts(_: usize, symbol: &U::Symbol) -> bool {
        L::starts(symbol)
    }
}

/// Whether what follows starts here (0) or another element does (1).
pub struct Either<Follow, Element>(PhantomData<(Follow, Element)>);

impl<U: Alphabet, Follow: FirstSet<U>, Element: FirstSet<U>> Candidates<U> for Either<Follow, Element> {
    const ALL: &'static [Facts] = &[Follow::FACTS, Element::FACTS];
    const FALLBACK: Option<u16> = if Element::FACTS.first_unknown {
        Some(1)
    } else if Follow::FACTS.nullable {
        Some(0)
    } else {
        None
    };

    #[inline]
    fn starts(index: usize, symbol: &U::Symbol) -> bool {
        if index == 0 { Follow::starts(symbol) } else { Element::starts(symbol) }
    }
}
