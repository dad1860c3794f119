//! Look-ahead, by one table that is merged from the candidates' first tokens in constant evaluation.

mod table;

use core::marker::PhantomData;

use super::tokens::Pace;
use super::{Cursor, Flow, Halt, Needs, Next, Scope, Sight};
use crate::engine::{Bytes, Candidates, Either, Facts, FirstSet, NONE, Only, Rules, count, flatten};
use crate::{ByteOrder, ErrorKind};
use table::{MOST_TOKENS, Table};

/// In place of a candidate: no token matches.
const NO_MATCH: u8 = u8::MAX;
/// The same, and the input ends where one might have.
const CUT: u8 = u8::MAX - 1;

/// The choice among `C`.
pub struct Choice<C>(PhantomData<C>);

/// The start of a table, in the shortest array that holds it. The length of an array cannot depend on a generic
/// constant, and only the one that is chosen gets linked.
macro_rules! shortest {
    ($table:expr) => {
        shortest!($table, 8 16 24 32 40 48 64 80 96 128 160 208 256)
    };
    ($table:expr, $($len:literal)*) => {
        match $table.len {
            $(len if len <= $len => {
                let bytes: &[u8] = &const { *$table.bytes.first_chunk::<$len>().unwrap() };
                bytes.split_at(len).0
            })*
            _ => &[],
        }
    };
}

#[allow(long_running_const_eval, reason = "the size of a table bounds it")]
impl<C: Candidates<Bytes>> Choice<C> {
    const FITS: bool =
        count(C::ALL) <= MOST_TOKENS && C::ALL.len() < CUT as usize && Facts::choice(C::ALL).ignoring.is_none();
    const FOR_BIG: Table = Self::table(ByteOrder::Big);
    const FOR_LITTLE: Table =
        if Self::FOR_BIG.depends_on_order { Self::table(ByteOrder::Little) } else { Self::FOR_BIG };
    const BIG: &'static [u8] = shortest!(Self::FOR_BIG);
    const LITTLE: &'static [u8] = shortest!(Self::FOR_LITTLE);
    const FALLBACK: Option<u8> = match C::FALLBACK {
        Some(NONE) => Some(NO_MATCH),
        Some(fallback) => Some(fallback as u8),
        None => None,
    };

    pub const NEEDS: Needs =
        Needs::that(Self::FITS && Self::FOR_BIG.fits() && Self::FOR_LITTLE.fits()).and(Needs::REAL_BYTES);

    /// The lowest and the highest byte that a token starts with.
    pub(crate) const FIRST_BYTES: (u8, u8) = {
        let (mut low, mut high) = (0, u8::MAX);
        while Self::NEEDS.are_met() && low < high && !Self::may_start_with(low) {
            low += 1;
        }
        while Self::NEEDS.are_met() && low < high && !Self::may_start_with(high) {
            high -= 1;
        }
        (low, high)
    };

    const fn may_start_with(byte: u8) -> bool {
        Rules(Self::BIG).step(0, byte) != Rules::DEAD || Rules(Self::LITTLE).step(0, byte) != Rules::DEAD
    }

    const fn table(order: ByteOrder) -> Table {
        let tokens = flatten::<MOST_TOKENS>(C::ALL, 0);
        Table::new(tokens.split_at(if Self::FITS { count(C::ALL) } else { 0 }).0, C::FALLBACK, order)
    }

    /// The candidate that comes next, or else `NO_MATCH` or `CUT`. It consumes nothing.
    #[inline(always)]
    fn next(input: &mut Cursor<'_>, scope: Scope) -> Flow<u8> {
        if let Some(candidate) = const { Self::FOR_BIG.for_the_end }
            && input.at_end(scope)?
        {
            return Ok(candidate);
        }
        let is_reversed = const { Self::FOR_BIG.depends_on_order } && scope.order == ByteOrder::Little;
        input
            .choose(Rules(if is_reversed { Self::LITTLE } else { Self::BIG }), scope.sight())
            .get()
            .map(|candidate| candidate.unwrap_or(NO_MATCH))
    }

    /// The index of the variant that comes next. An index past the last stands for the fallback.
    #[inline(always)]
    pub fn variant(input: &mut Cursor<'_>, scope: Scope) -> Flow<u8> {
        match (Self::next(input, scope)?, Self::FALLBACK) {
            (CUT | NO_MATCH, Some(fallback)) => Ok(fallback),
            (CUT, None) => Err(input.fail_at_edge(Halt::END, scope.sight())),
            (NO_MATCH, None) => Err(Halt::of(ErrorKind::NoVariant)),
            (variant, _) => Ok(variant),
        }
    }
}

impl Cursor<'_> {
    /// Runs a table of `Rules` in which the candidate of an accepting state stands after its rules.
    #[inline(never)]
    fn choose(&mut self, rules: Rules<'_>, sight: Sight) -> Next {
        // Above its state, the scratch has how many bytes it has seen.
        let start = self.at;
        self.at = start.wrapping_add((self.line.scratch >> 8) as usize);
        let consumable = (self.bounds.data, self.bounds.edge);
        if let Some(further) = self.bounds.further(sight) {
            (self.bounds.data, self.bounds.edge) = further;
        }
        let flow = self.follow(rules, Pace::Choice, Sight::Same).flow();
        if sight == Sight::Further {
            (self.bounds.data, self.bounds.edge) = consumable;
        }
        let seen = core::mem::replace(&mut self.at, start).wrapping_sub(start);
        let state = core::mem::take(&mut self.line.scratch) & 0xFF;
        match flow {
            Err(Halt::WAIT) => {
                self.line.scratch = (seen as u32) << 8 | state;
                Next::halt(Halt::WAIT)
            }
            Ok(()) => Next::byte(rules.after_accepting(state as usize).unwrap_or(NO_MATCH)),
            Err(Halt::END) => Next::byte(CUT),
            Err(halt) if halt == Halt::of(ErrorKind::Mismatch) => Next::byte(NO_MATCH),
            Err(halt) => Next::halt(self.fail_at_edge(halt, sight)),
        }
    }

    /// The input may end past a maximum size.
    #[inline(always)]
    fn fail_at_edge(&mut self, halt: Halt, sight: Sight) -> Halt {
        let end = match self.bounds.further(sight) {
            Some((ahead, _)) if halt.kind() == ErrorKind::Truncated => ahead.len(),
            _ => self.bounds.data.len(),
        };
        self.distance = end.wrapping_sub(self.at) as u32;
        halt
    }
}

/// A question that look-ahead answers.
pub trait Question {
    const NEEDS: Needs;

    fn ask(input: &mut Cursor<'_>, scope: Scope) -> Flow<bool>;
}

/// Whether the token that `L` starts with comes next.
pub struct Sees<L>(PhantomData<L>);

impl<L: FirstSet<Bytes>> Question for Sees<L> {
    const NEEDS: Needs = Choice::<Only<L>>::NEEDS;

    #[inline(always)]
    fn ask(input: &mut Cursor<'_>, scope: Scope) -> Flow<bool> {
        Ok(Choice::<Only<L>>::next(input, scope)? == 0)
    }
}

/// Whether another element comes before the end of the window, or before what follows.
pub struct More<Element, Follow>(PhantomData<(Element, Follow)>);

impl<Element: FirstSet<Bytes>, Follow: FirstSet<Bytes>> Question for More<Element, Follow> {
    const NEEDS: Needs = Choice::<Either<Follow, Element>>::NEEDS.only_if(Follow::FACTS.reads);

    #[inline(always)]
    fn ask(input: &mut Cursor<'_>, scope: Scope) -> Flow<bool> {
        if input.at_end(scope)? {
            return Ok(false);
        }
        if const { !Follow::FACTS.reads } {
            return Ok(true);
        }
        Ok(match Choice::<Either<Follow, Element>>::next(input, scope)? {
            CUT | NO_MATCH => Choice::<Either<Follow, Element>>::FALLBACK == Some(1),
            candidate => candidate == 1,
        })
    }
}

/// A `#[not]` at the start of an element would make two look-aheads of one question.
const fn excludes_nothing<Element: FirstSet<Bytes>>() -> Needs {
    Needs::that(Element::FACTS.excluded.is_empty())
}

/// Whether an `Element` starts here. One that has no first token starts wherever `Follow` does not.
pub struct Starts<Element, Follow>(PhantomData<(Element, Follow)>);

impl<Element: FirstSet<Bytes>, Follow: FirstSet<Bytes>> Starts<Element, Follow> {
    const HAS_TOKENS: bool = !Element::FACTS.first_unknown && Element::FACTS.tokens > 0;
}

impl<Element: FirstSet<Bytes>, Follow: FirstSet<Bytes>> Question for Starts<Element, Follow> {
    const NEEDS: Needs = if Self::HAS_TOKENS { Sees::<Element>::NEEDS } else { More::<Element, Follow>::NEEDS }
        .and(excludes_nothing::<Element>());

    #[inline(always)]
    fn ask(input: &mut Cursor<'_>, scope: Scope) -> Flow<bool> {
        if Self::HAS_TOKENS { Sees::<Element>::ask(input, scope) } else { More::<Element, Follow>::ask(input, scope) }
    }
}

/// Whether a list with a separator has a first element. With `IS_GREEDY` it has a range for its count.
pub struct Opens<Element, Separator, Follow, const IS_GREEDY: bool>(PhantomData<(Element, Separator, Follow)>);

impl<Element: FirstSet<Bytes>, Separator, Follow: FirstSet<Bytes>, const IS_GREEDY: bool>
    Opens<Element, Separator, Follow, IS_GREEDY>
{
    /// Where a token must follow the list, a first element that is begun reports its own failure.
    const IS_CLOSED: bool = !IS_GREEDY && Follow::FACTS.consumes && !Follow::FACTS.first_unknown;
}

impl<Element: FirstSet<Bytes>, Separator: FirstSet<Bytes>, Follow: FirstSet<Bytes>, const IS_GREEDY: bool> Question
    for Opens<Element, Separator, Follow, IS_GREEDY>
{
    const NEEDS: Needs = match (Element::FACTS.nullable, Self::IS_CLOSED) {
        (true, _) => Starts::<crate::engine::OneOf<Element, Separator>, Follow>::NEEDS,
        (false, true) => More::<Element, Follow>::NEEDS,
        (false, false) => Starts::<Element, Follow>::NEEDS,
    }
    .and(excludes_nothing::<Element>());

    #[inline(always)]
    fn ask(input: &mut Cursor<'_>, scope: Scope) -> Flow<bool> {
        match const { (Element::FACTS.nullable, Self::IS_CLOSED) } {
            (true, _) => Starts::<crate::engine::OneOf<Element, Separator>, Follow>::ask(input, scope),
            (false, true) => More::<Element, Follow>::ask(input, scope),
            (false, false) => Starts::<Element, Follow>::ask(input, scope),
        }
    }
}

/// The next byte of a run that ends before the first token of `Follow`, or at the end. The caller consumes it.
#[inline(always)]
pub fn byte_before<Follow: FirstSet<Bytes>>(input: &mut Cursor<'_>, scope: Scope) -> Flow<Option<u8>> {
    if const { Follow::FACTS.reads } && Sees::<Follow>::ask(input, scope)? {
        return Ok(None);
    }
    input.byte_or_end(scope)
}

pub const fn needs_before<Follow: FirstSet<Bytes>>() -> Needs {
    Sees::<Follow>::NEEDS.only_if(Follow::FACTS.reads)
}
