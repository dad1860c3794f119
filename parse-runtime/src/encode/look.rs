//! The decisions that the parser makes by look-ahead, as expectations about the bytes that follow.
//!
//! Each function mirrors the method of `Input` that it is named after, and is told the answer that it must give.

use super::output::Output;
use super::pass::Step;
use super::watch::{Choice, Wanted, Watch};
use crate::ByteOrder;
use crate::engine::{
    Bytes, Candidates, Describe, Either, Excluded, FirstSet, Full, NONE, Only, Scope, Table, Text, Variants,
};

const NOT_READ: &str = "the parser would not read this here";
const READ_ON: &str = "the parser would take what follows for more of this";

/// Expects something of the bytes that follow, for a value that starts at `offset`.
#[inline(always)]
pub(super) fn watch(output: &mut impl Output, offset: usize, why: &'static str, watch: impl FnOnce() -> Watch) -> Step {
    output.track().needs_review = true;
    output.need_next_byte();
    output.watching().map_or(Ok(()), |watching| watching.watch(watch(), offset, Text::new(why)))
}

#[inline(always)]
fn choose<C: Candidates<Bytes>>(
    output: &mut impl Output,
    order: ByteOrder,
    (wanted, at_end): (Wanted, Option<bool>),
    why: &'static str,
) -> Step {
    watch(output, output.position(), why, || {
        Watch::Choice(Choice::new(Table::<Bytes, C>::LOOKAHEAD, wanted, at_end, order))
    })
}

const fn answer(candidate: u16, is_chosen: bool) -> (Wanted, &'static str) {
    if is_chosen { (Wanted::Candidate(candidate), NOT_READ) } else { (Wanted::AnyBut(candidate), READ_ON) }
}

#[inline(always)]
pub fn variant<T: Describe<Bytes, Full>>(output: &mut impl Output, scope: Scope, index: u16) -> Step {
    let why = "look-ahead would pick another variant";
    choose::<Variants<T>>(output, scope.order, (Wanted::Candidate(index), None), why)
}

#[inline(always)]
pub fn sees<L: FirstSet<Bytes>>(output: &mut impl Output, scope: Scope, sees: bool) -> Step {
    let (wanted, why) = answer(0, sees);
    choose::<Only<L>>(output, scope.order, (wanted, None), why)
}

#[inline(always)]
pub fn guard<L: FirstSet<Bytes>>(output: &mut impl Output, scope: Scope, sees: bool, why: &'static str) -> Step {
    if const { L::FACTS.nullable } {
        return output.require(sees, output.position(), why);
    }
    choose::<Only<L>>(output, scope.order, (answer(0, sees).0, None), why)
}

#[inline(always)]
pub fn more<Element: FirstSet<Bytes>, Follow: FirstSet<Bytes>>(
    output: &mut impl Output,
    scope: Scope,
    more: bool,
) -> Step {
    if const { Follow::FACTS.reads } {
        let (wanted, why) = answer(1, more);
        choose::<Either<Follow, Element>>(output, scope.order, (wanted, Some(!more)), why)
    } else {
        goes_on::<Element>(output, more)
    }
}

#[inline(always)]
pub fn more_of_anything<Element: FirstSet<Bytes>, Follow: FirstSet<Bytes>>(
    output: &mut impl Output,
    scope: Scope,
    more: bool,
) -> Step {
    if const { Follow::FACTS.reads } {
        let why = answer(0, more).1;
        choose::<Only<Follow>>(output, scope.order, (answer(0, !more).0, Some(!more)), why)
    } else {
        goes_on::<Element>(output, more)
    }
}

/// The window goes on with an `Element`, or ends here.
#[inline(always)]
fn goes_on<Element: FirstSet<Bytes>>(output: &mut impl Output, goes_on: bool) -> Step {
    if !goes_on {
        output.must_end()
    } else if const { Element::FACTS.consumes } {
        output.need_next_byte();
        Ok(())
    } else {
        watch(output, output.position(), NOT_READ, || Watch::Byte)
    }
}

#[inline(always)]
pub fn starts<Element: FirstSet<Bytes>, Follow: FirstSet<Bytes>>(
    output: &mut impl Output,
    scope: Scope,
    starts: bool,
) -> Step {
    // Where one starts, its own guard tests those tokens.
    if const { !Element::FACTS.excluded.is_empty() } && !starts {
        return watch(output, output.position(), READ_ON, || {
            Watch::Choice(absent_or_excluded::<Element, Follow>(scope))
        });
    }
    if const { has_no_token::<Element>() } {
        more::<Element, Follow>(output, scope, starts)
    } else {
        sees::<Element>(output, scope, starts)
    }
}

const fn has_no_token<Element: FirstSet<Bytes>>() -> bool {
    Element::FACTS.first_unknown || Element::FACTS.tokens == 0
}

/// No `Element` starts here, if only because its `#[not]` refuses what comes.
fn absent_or_excluded<Element: FirstSet<Bytes>, Follow: FirstSet<Bytes>>(scope: Scope) -> Choice {
    let excluded = Table::<Bytes, Only<Excluded<Element>>>::LOOKAHEAD;
    let (lookahead, wanted, at_end) = if const { !has_no_token::<Element>() } {
        (Table::<Bytes, Only<Element>>::LOOKAHEAD, Wanted::AnyBut(0), None)
    } else if const { Follow::FACTS.reads } {
        (Table::<Bytes, Either<Follow, Element>>::LOOKAHEAD, Wanted::AnyBut(1), Some(true))
    } else {
        (excluded, Wanted::Candidate(0), Some(true))
    };
    let mut choice = Choice::new(lookahead, wanted, at_end, scope.order);
    choice.unless = Some(excluded);
    choice
}

/// A run that the parser reads up to the first token of `Follow`, or to the end of the window.
#[inline(always)]
pub fn run_before<Follow: FirstSet<Bytes>>(output: &mut impl Output, scope: Scope, bytes: &[u8]) -> Step {
    units_before::<Follow>(output, scope, bytes, 1)
}

/// The same where a token counts only at a multiple of `unit` bytes.
#[inline(always)]
pub fn units_before<Follow: FirstSet<Bytes>>(
    output: &mut impl Output,
    scope: Scope,
    mut bytes: &[u8],
    unit: usize,
) -> Step {
    if const { !Follow::FACTS.reads } {
        output.put(bytes)?;
        return output.must_end();
    }
    let start = output.position();
    if output.review().is_some() {
        let lookahead = Table::<Bytes, Only<Follow>>::LOOKAHEAD;
        let skips_blanks = const { Follow::FACTS.ignoring.is_some() };
        let may_start = |byte: &u8| skips_blanks || lookahead.starter::<Bytes>(0, byte, scope.order) != NONE;
        while let Some((plain, [byte, rest @ ..])) =
            bytes.iter().position(may_start).and_then(|at| bytes.split_at_checked(at))
        {
            output.put(plain)?;
            if output.position().wrapping_sub(start).is_multiple_of(unit) {
                watch(output, start, "it holds the token that follows it", || {
                    Watch::Choice(Choice::new(lookahead, Wanted::AnyBut(0), None, scope.order))
                })?;
            }
            output.put(&[*byte])?;
            bytes = rest;
        }
    }
    output.put(bytes)?;
    more_of_anything::<Follow, Follow>(output, scope, false)
}
