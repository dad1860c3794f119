//! Running a top-level unit.

#![allow(missing_docs, clippy::missing_errors_doc, clippy::must_use_candidate, reason = "hidden from users")]
#![allow(clippy::needless_pass_by_value, reason = "a call is used up by being made")]
#![allow(clippy::unnecessary_cast, reason = "`Pos` is narrower in a compact build")]
#![allow(clippy::cast_possible_truncation, reason = "a distance within a view fits both `usize` and `Pos`")]

use crate::config::{FAST_PATHS, RELATIVE_POSITIONS};
use crate::engine::{
    Allowed, Alphabet, Borrowed, Budget, Direct, Events, FirstSet, FirstSetOf, Initial, Input, Kind, Last, MarkedAs,
    Mode, Nested, Owned, Parse, Pos, Scope, Session, Shared, Step, TOO_FAR, Tail, View, Watcher, clear, demand,
    is_heavy, step, step_in_full, widen,
};
use crate::error::{Site, Text};
use crate::search::{Candidate, Search, skip_delimiters};
use crate::{ByteOrder, Error, ErrorKind, Grammar, Limits};

#[cfg_attr(fast, inline(always))]
pub(crate) fn run<'i, T: Grammar + Parse<'i, T::Alphabet, C, A>, M: Mode, C, A>(
    value: &mut T,
    nested: &mut Nested<T::Alphabet, T>,
    input: &mut Input<'_, 'i, T::Symbol, M>,
    context: &mut C,
    args: &mut A,
    limits: &Limits,
) -> Step {
    run_searching(value, nested, input, context, args, limits, None)
}

/// The same, where `search` is what a synchronizing parser keeps between runs.
#[cfg_attr(any(fast, lean), inline(always))]
pub(crate) fn run_searching<'i, T: Grammar + Parse<'i, T::Alphabet, C, A>, M: Mode, C, A>(
    value: &mut T,
    nested: &mut Nested<T::Alphabet, T>,
    input: &mut Input<'_, 'i, T::Symbol, M>,
    context: &mut C,
    args: &mut A,
    limits: &Limits,
    search: Option<&mut Search>,
) -> Step {
    let scope = Scope::new(limits.depth).ordered(limits.order);
    if !T::SYNCHRONIZES {
        skip_delimiters::<T, M>(input, limits, scope)?;
        // A call would add to the cost of each chunk.
        if const { FAST_PATHS && !M::SELDOM_RUNS && is_heavy::<T::Alphabet, T>() } {
            return step_in_full::<T::Alphabet, T, Last, M, _, _>(value, nested, input, context, scope, args);
        }
        return step::<T::Alphabet, T, Last, M, _, _>(value, nested, input, context, scope, args);
    }
    let mut fresh = Search::INITIAL;
    search.unwrap_or(&mut fresh).run::<T, M>(input, (limits, scope), &mut Root { value, nested, context, args })
}

struct Root<'a, T: Grammar, C, A> {
    value: &'a mut T,
    nested: &'a mut Nested<T::Alphabet, T>,
    context: &'a mut C,
    args: &'a mut A,
}

impl<'i, T: Grammar + Parse<'i, T::Alphabet, C, A>, M: Mode, C, A> Candidate<'i, T::Symbol, M> for Root<'_, T, C, A> {
    #[inline(always)]
    fn step(&mut self, input: &mut Input<'_, 'i, T::Symbol, M>, scope: Scope) -> Step {
        step::<T::Alphabet, T, Last, M, _, _>(self.value, self.nested, input, self.context, scope, self.args)
    }

    #[inline(always)]
    fn forget(&mut self) {
        clear::<T::Alphabet, T>(self.value);
        *self.nested = Nested::default();
    }
}

/// The failure of a run, as the caller gets it.
#[cold]
#[cfg_attr(not(lean), inline(never))]
pub(crate) fn conclude(error: Option<Error>, name: Site, end: u64, events: Option<&mut dyn Events>) -> Error {
    let error = error.unwrap_or(Error::new(ErrorKind::Truncated, end, "")).rooted(name);
    if let Some(events) = events {
        events.end_skip(end);
        events.error(&error);
    }
    error
}

/// All that a whole-input call is given beside the input.
pub struct Call<'a, C, A, W> {
    pub(crate) limits: Limits,
    pub(crate) context: &'a mut C,
    pub(crate) args: &'a mut A,
    pub(crate) watcher: &'a mut W,
    /// Input left over is an error.
    pub(crate) exact: bool,
}

/// Parses into a blank value, and returns how many symbols that used.
#[cfg_attr(fast, inline(always))]
pub(crate) fn whole<'i, T: Grammar + Parse<'i, T::Alphabet, T::Context, A>, A, W: Watcher>(
    value: &mut T,
    symbols: &[T::Symbol],
    loan: &'i [u8],
    call: Call<'_, T::Context, A, W>,
) -> Result<usize, Error> {
    whole_shared(value, symbols, (loan, Shared::NONE), call)
}

/// `whole`, for input that fields may share.
#[cfg_attr(fast, inline(always))]
pub(crate) fn whole_shared<'i, T: Grammar + Parse<'i, T::Alphabet, T::Context, A>, A, W: Watcher>(
    value: &mut T,
    symbols: &[T::Symbol],
    (loan, shared): (&'i [u8], Shared<'_>),
    call: Call<'_, T::Context, A, W>,
) -> Result<usize, Error> {
    whole_in::<T, W::Whole, A, W>(value, symbols, (loan, shared), call)
}

#[cfg_attr(fast, inline(always))]
fn whole_in<'i, T: Grammar + Parse<'i, T::Alphabet, T::Context, A>, M: Mode, A, W: Watcher>(
    value: &mut T,
    symbols: &[T::Symbol],
    (loan, shared): (&'i [u8], Shared<'_>),
    call: Call<'_, T::Context, A, W>,
) -> Result<usize, Error> {
    if RELATIVE_POSITIONS && symbols.len() >= Pos::MAX as usize {
        return Err(Error::with_text(ErrorKind::Limit, 0, TOO_FAR));
    }
    let mut error = None;
    let mut budget = Budget::new(&call.limits, 0).spanning(symbols.len(), &call.limits);
    let session =
        Session { error: &mut error, budget: &mut budget, events: call.watcher.events(), loan, shared, base_offset: 0 };
    let mut input = Input::<_, M>::new(View::whole(symbols), 0, session);
    let mut outcome = run(value, &mut Nested::default(), &mut input, call.context, call.args, &call.limits);
    if call.exact && outcome.is_ok() && !input.rest.is_empty() {
        outcome = Err(input.fail(ErrorKind::Trailing, Text::new("the end of the input")));
    }
    #[cfg(feature = "std")]
    if let (Err(_), Some(error)) = (outcome, &mut *input.session.error) {
        error.malformed = !input.view.ends_within(input.bounds);
    }
    let used = input.position();
    match outcome {
        Ok(()) => Ok(used as usize),
        Err(_) => Err(conclude(error, T::NAME, widen(used), call.watcher.events())),
    }
}

/// A whole-input parse with every default.
pub trait Plainly<B>: Grammar {
    fn parse_plainly(&mut self, symbols: &[Self::Symbol], loan: B, exact: bool) -> Result<usize, Error>;

    /// The same in a tuned build, after the direct reader if there is one.
    fn parse_again(&mut self, symbols: &[Self::Symbol], loan: B, exact: bool) -> Result<usize, Error>;

    /// The same by the direct reader, with the symbols that are left.
    fn read_plainly(symbols: &[Self::Symbol], loan: B) -> Option<(Self, &[Self::Symbol])>;
}

/// All that makes a generic type a `Unit`. Its type arguments settle `B`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not known to be a unit here: add `where {Self}: Unit` to this function",
    note = "`T: Unit` on a type argument is not enough, since a `T` with a context would be a unit too",
    note = "for a concrete type, put `#[derive(Unit)]` on each of its arguments"
)]
pub trait Ready<B>:
    Grammar<Symbol = u8, Context: Default, Borrows: Allowed<B>> + Parse<'static, Self::Alphabet, Self::Context> + Plainly<B>
{
}

#[diagnostic::do_not_recommend]
impl<T, B> Ready<B> for T where
    T: Grammar<Symbol = u8, Context: Default, Borrows: Allowed<B>, Holds: MarkedAs<B>>
        + Parse<'static, T::Alphabet, T::Context>
        + Plainly<B>
{
}

#[cfg_attr(fast, inline(always))]
fn plainly<'i, T>(value: &mut T, symbols: &[T::Symbol], loan: &'i [u8], exact: bool) -> Result<usize, Error>
where
    T: Grammar<Context: Default> + Parse<'i, T::Alphabet, T::Context>,
{
    let context = &mut T::Context::default();
    whole(value, symbols, loan, Call { limits: Limits::new(), context, args: &mut (), watcher: &mut (), exact })
}

#[inline(always)]
fn again<'i, T>(value: &mut T, symbols: &[T::Symbol], loan: &'i [u8], exact: bool) -> Result<usize, Error>
where
    T: Grammar<Context: Default> + Parse<'i, T::Alphabet, T::Context>,
{
    let context = &mut T::Context::default();
    let call = Call { limits: Limits::new(), context, args: &mut (), watcher: &mut (), exact };
    whole_in::<T, <T::Kind as Kind>::Whole, (), ()>(value, symbols, (loan, Shared::NONE), call)
}

/// One check for the least size of a `T`. The optimiser then drops those of the fields before its first of a variable size.
#[inline(always)]
pub(crate) fn may_be_here<T: Grammar>(symbols: &[T::Symbol]) -> Option<()> {
    demand(symbols.len() as u64 >= const { <FirstSetOf<T> as FirstSet<T::Alphabet>>::SIZES.least })
}

#[inline(always)]
fn read_plainly<'r, 'i, T>(symbols: &'r [T::Symbol], loan: &'i [u8]) -> Option<(T, &'r [T::Symbol])>
where
    T: Grammar + Parse<'i, T::Alphabet, T::Context>,
{
    may_be_here::<T>(symbols)?;
    let mut input = Direct::new(symbols, Tail::Nothing, loan, &Limits::new());
    let value = T::read_directly(&mut input, ByteOrder::Big, &mut ())?;
    Some((value, input.rest()))
}

impl<T: Grammar<Context: Default> + Parse<'static, T::Alphabet, T::Context>> Plainly<Owned> for T {
    #[cfg_attr(fast, inline(always))]
    fn parse_plainly(&mut self, symbols: &[T::Symbol], _: Owned, exact: bool) -> Result<usize, Error> {
        plainly(self, symbols, &[], exact)
    }

    #[inline(always)]
    fn parse_again(&mut self, symbols: &[T::Symbol], _: Owned, exact: bool) -> Result<usize, Error> {
        again(self, symbols, &[], exact)
    }

    #[inline(always)]
    fn read_plainly(symbols: &[T::Symbol], _: Owned) -> Option<(T, &[T::Symbol])> {
        read_plainly(symbols, &[])
    }
}

impl<'i, T: Grammar<Context: Default> + Parse<'i, T::Alphabet, T::Context>> Plainly<Borrowed<'i>> for T {
    #[cfg_attr(fast, inline(always))]
    fn parse_plainly(&mut self, symbols: &[T::Symbol], loan: Borrowed<'i>, exact: bool) -> Result<usize, Error> {
        plainly(self, symbols, loan.0, exact)
    }

    #[inline(always)]
    fn parse_again(&mut self, symbols: &[T::Symbol], loan: Borrowed<'i>, exact: bool) -> Result<usize, Error> {
        again(self, symbols, loan.0, exact)
    }

    #[inline(always)]
    fn read_plainly<'r>(symbols: &'r [T::Symbol], loan: Borrowed<'i>) -> Option<(T, &'r [T::Symbol])> {
        read_plainly(symbols, loan.0)
    }
}

#[cfg_attr(fast, inline(always))]
pub(crate) fn lendable<T: Grammar>(symbols: &[T::Symbol]) -> &[u8] {
    <T::Alphabet as Alphabet>::bytes(symbols).unwrap_or_default()
}
