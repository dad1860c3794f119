//! The push parser.

mod current;
mod embedded;
#[cfg(feature = "alloc")]
mod heap;
mod lean;
mod machine;
mod resumable;
#[cfg(feature = "serde")]
mod snapshot;
mod waiting;

use core::fmt;

use crate::config::if_lean;
use crate::context::Fresh;
use crate::engine::{Allowed, Owned, Parse, Watcher};
use crate::{Error, Grammar, LendContext, Limits};
pub(crate) use machine::Machine;
#[cfg(feature = "testing")]
pub(crate) use machine::least_carry;

if_lean! {
    use lean::Core;
    use resumable::Core;
}

/// Where a call gets its context `X`, given the parser's own lender `C`.
trait Source<C, X> {
    fn lend<R>(self, own: &mut C, parse: impl FnOnce(&mut X) -> R) -> R;
}

/// From that lender.
struct Own;

impl<C: LendContext<X>, X> Source<C, X> for Own {
    #[inline(always)]
    fn lend<R>(self, own: &mut C, parse: impl FnOnce(&mut X) -> R) -> R {
        own.lend(parse)
    }
}

impl<C, X> Source<C, X> for &mut X {
    #[inline(always)]
    fn lend<R>(self, _: &mut C, parse: impl FnOnce(&mut X) -> R) -> R {
        parse(self)
    }
}

/// Holds any number, and the look-ahead of most grammars.
pub(crate) const CARRY: usize = 32;

/// Parses a stream of `T`s from chunks that are cut anywhere.
///
/// ```
/// use parse_runtime::{Parser, Unit};
///
/// #[derive(Unit)]
/// struct Line(#[until("\n")] String);
///
/// let mut parser = Parser::<Line>::new();
/// let mut lines = Vec::new();
/// for mut chunk in [&b"one\nt"[..], b"wo\n"] {
///     while let Some(Line(line)) = parser.feed(&mut chunk)? {
///         lines.push(line);
///     }
/// }
/// assert!(parser.finish()?.is_none());
/// assert_eq!(lines, ["one", "two"]);
/// # Ok::<(), parse_runtime::Error>(())
/// ```
///
/// `CARRY` is how many symbols it holds inline when a cut splits a number, a look-ahead or an alternative. With
/// `alloc` it moves to the heap beyond that; without, needing more is a [`Capacity`](crate::ErrorKind::Capacity)
/// error.
///
/// The other parameters come from [`Options`](crate::Options): `C` is what `context` was given, `A` has an `Option` for
/// each of the `args`, and `W` is `Observing` of the observer. To write such a type out, give a context, if only `()`:
///
/// ```
/// use parse_runtime::{Options, Parser, Unit};
///
/// #[derive(Unit)]
/// #[params(len: u8)]
/// struct Name(#[size(len)] String);
///
/// let parser: Parser<Name, 32, (), (Option<u8>,)> = Options::new().context(()).args((8,)).parser();
/// ```
///
/// Bounds such as `T: Parse<…>` name [the derive's own traits](crate#traits-with-no-page). They hold for a unit that gets
/// the arguments and the context that it declares.
pub struct Parser<T: Grammar, const CARRY: usize = 32, C = Fresh<<T as Grammar>::Context>, A = (), W = ()> {
    core: Core<T, CARRY, C, A, W>,
}

// The bound is on each function, because only there does the compiler show its message.
impl<T: Grammar, const CARRY: usize> Parser<T, CARRY> {
    /// A parser with the default limits.
    #[must_use]
    pub const fn new() -> Self
    where
        T::Borrows: Allowed<Owned>,
    {
        Self::with_limits(Limits::new())
    }

    /// A parser with other limits.
    #[must_use]
    pub const fn with_limits(limits: Limits) -> Self
    where
        T::Borrows: Allowed<Owned>,
    {
        Self::assemble(limits, Fresh(None), (), ())
    }
}

impl<T: Grammar<Borrows: Allowed<Owned>>, const CARRY: usize> Default for Parser<T, CARRY> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Grammar, const CARRY: usize, C, A, W: Watcher> Parser<T, CARRY, C, A, W> {
    pub(crate) const fn assemble(limits: Limits, context: C, args: A, watcher: W) -> Self {
        Self { core: Core::new(limits, context, args, watcher) }
    }

    /// Sets the chunk that `Bytes` fields may share, which is the next to be fed.
    #[cfg(feature = "bytes")]
    pub(crate) fn share(&mut self, chunk: Option<bytes::Bytes>) {
        let offset = self.core.machine.offset(self.core.machine.stream.fed);
        self.core.machine.unit.chunk = chunk.map(|bytes| crate::engine::Chunk { bytes, offset });
    }

    /// Whether each call repeats an error.
    #[cfg(feature = "std")]
    pub(crate) fn has_failed(&self) -> bool {
        self.core.machine.unit.phase == current::Phase::Failed
    }

    #[cfg(feature = "tokio-util")]
    pub(crate) fn limits(&self) -> &Limits {
        self.core.machine.limits()
    }

    /// After a unit, hands what is carried to `take` and forgets it. The caller must feed it again.
    #[cfg(feature = "tokio-util")]
    pub(crate) fn give_back(&mut self, take: impl FnOnce(&[T::Symbol])) {
        let Machine { stream, gap, .. } = &mut self.core.machine;
        // What lies before a gap must not be joined to what follows it.
        if stream.carry.len() > 0 && <T::Recovery as crate::engine::Recovery>::len(*gap) == 0 {
            take(stream.carry.as_slice());
            stream.restart_at(stream.position());
        }
    }

    /// The symbols that were taken from earlier chunks and not consumed. After a unit, they come before what is
    /// left of the caller's chunk.
    pub fn carried(&self) -> &[T::Symbol] {
        self.core.carried()
    }

    /// The stream offset that the parse has reached.
    pub fn position(&self) -> u64 {
        self.core.position()
    }

    /// The unit under way, or the one that failed, as far as it is parsed.
    pub fn partial(&self) -> Option<&T> {
        self.core.partial()
    }

    /// How many symbols the item's `#[synchronize]` has passed over since the last [`reset`](Self::reset), wrapping.
    /// These are the ones that arrived and belong to no unit that was delivered.
    pub fn skipped(&self) -> u32 {
        self.core.skipped()
    }

    /// About how much heap the unit under way takes: what counts against [`Limits::stored_bytes`], and the carry.
    /// Sum it over many parsers to bound them together. Spare capacity and what a sink holds are left out.
    #[cfg(feature = "alloc")]
    pub fn heap_bytes(&self) -> usize {
        self.core.machine.heap_bytes() + self.core.replayed().map_or(0, |(_, replayed)| replayed.stored_bytes)
    }

    /// Starts a new stream at offset 0, and clears an error. The context, arguments and buffers stay.
    pub fn reset(&mut self) {
        self.core.reset();
    }

    /// Calls `look` with the parser's context.
    pub fn with_context<R>(&mut self, look: impl FnOnce(&mut T::Context) -> R) -> R
    where
        C: LendContext<T::Context>,
    {
        self.core.context.lend(look)
    }
}

#[cfg(feature = "alloc")]
impl<T: Grammar, const CARRY: usize, C, A, O> Parser<T, CARRY, C, A, crate::Observing<O>> {
    /// The observer that [`Options::observer`](crate::Options::observer) gave it.
    pub fn observer(&self) -> &O {
        &self.core.machine.unit.watcher.observer
    }

    /// The same, to change it or to take what it has gathered.
    pub fn observer_mut(&mut self) -> &mut O {
        &mut self.core.machine.unit.watcher.observer
    }
}

impl<T, const CARRY: usize, C, A, W: Watcher> Parser<T, CARRY, C, A, W>
where
    T: Grammar + Parse<'static, T::Alphabet, T::Context, A>,
{
    /// Parses on, and advances `chunk` past what it took.
    ///
    /// `None` means that all of it was taken. `Some` is a unit that ended; call again, even with an empty chunk,
    /// until there is none.
    ///
    /// # Errors
    ///
    /// If the input is not a stream of `T`s. Every later call gives the same error, until [`reset`](Self::reset).
    #[cfg_attr(fast, inline(always))]
    #[cfg_attr(not(fast), inline)]
    pub fn feed(&mut self, chunk: &mut &[T::Symbol]) -> Result<Option<T>, Error>
    where
        C: LendContext<T::Context>,
    {
        self.core.feed(Own, chunk)
    }

    /// Like [`feed`](Self::feed), but the unit stays in the parser, and the next one reuses its buffers.
    ///
    /// # Errors
    ///
    /// As for `feed`.
    #[inline]
    pub fn feed_in_place(&mut self, chunk: &mut &[T::Symbol]) -> Result<Option<&mut T>, Error>
    where
        C: LendContext<T::Context>,
    {
        self.core.feed_in_place(Own, chunk)
    }

    /// Ends the input. Call it until it returns `None`, as what was carried may hold several units.
    ///
    /// After that `None`, [`feed`](Self::feed) starts a new unit, and offsets go on. So this also tells of an idle line
    /// or of the end of a datagram.
    ///
    /// # Errors
    ///
    /// If a unit is cut short, or as for [`feed`](Self::feed).
    pub fn finish(&mut self) -> Result<Option<T>, Error>
    where
        C: LendContext<T::Context>,
    {
        self.core.finish(Own)
    }

    /// Tells the parser that `len` symbols of the stream were lost.
    ///
    /// # Errors
    ///
    /// Unless a `#[synchronize]` recovers.
    pub fn gap(&mut self, len: u64) -> Result<(), Error>
    where
        C: LendContext<T::Context>,
    {
        self.core.gap(Own, Some(len))
    }

    /// Tells the parser that an unknown number of symbols were lost, as after an overrun. It is like
    /// [`gap`](Self::gap), and offsets go on as if nothing were missing.
    ///
    /// # Errors
    ///
    /// As for `gap`.
    pub fn lost(&mut self) -> Result<(), Error>
    where
        C: LendContext<T::Context>,
    {
        self.core.gap(Own, None)
    }

    /// [`feed`](Self::feed) with this context in place of the parser's own.
    ///
    /// # Errors
    ///
    /// As for `feed`.
    #[cfg_attr(fast, inline(always))]
    #[cfg_attr(not(fast), inline)]
    pub fn feed_with(&mut self, context: &mut T::Context, chunk: &mut &[T::Symbol]) -> Result<Option<T>, Error> {
        self.core.feed(context, chunk)
    }

    /// [`finish`](Self::finish) with this context in place of the parser's own.
    ///
    /// # Errors
    ///
    /// As for `finish`.
    pub fn finish_with(&mut self, context: &mut T::Context) -> Result<Option<T>, Error> {
        self.core.finish(context)
    }

    /// [`gap`](Self::gap) with this context in place of the parser's own.
    ///
    /// # Errors
    ///
    /// As for `gap`.
    pub fn gap_with(&mut self, context: &mut T::Context, len: u64) -> Result<(), Error> {
        self.core.gap(context, Some(len))
    }

    /// [`lost`](Self::lost) with this context in place of the parser's own.
    ///
    /// # Errors
    ///
    /// As for `gap`.
    pub fn lost_with(&mut self, context: &mut T::Context) -> Result<(), Error> {
        self.core.gap(context, None)
    }
}

impl<T: Grammar, const CARRY: usize, C, A, W: Watcher> fmt::Debug for Parser<T, CARRY, C, A, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("unit", T::NAME)
            .field("phase", &self.core.phase())
            .field("position", &self.position())
            .finish_non_exhaustive()
    }
}
