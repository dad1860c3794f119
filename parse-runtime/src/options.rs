//! Giving a parse its limits, arguments, context and observer.

use crate::context::Fresh;
use crate::engine::user::Selector;
use crate::engine::{Allowed, Owned, Parse, Watcher};
#[cfg(feature = "alloc")]
use crate::observer::{Event, Observer, Observing, OnEvent};
use crate::root::{Call, lendable, whole};
use crate::{ByteOrder, Error, Grammar, LendContext, Limits, Parser};

/// The settings of a parse, for whole input or for a [`Parser`].
///
/// ```
/// use parse_runtime::{Limits, Options, Unit};
///
/// #[derive(Unit)]
/// #[params(width: u8)]
/// #[unit(context = u32)]
/// struct Row {
///     #[count(width)]
///     #[hook(*cx.context() += 1)]
///     cells: Vec<u16>,
/// }
///
/// let mut rows = 0;
/// let options = Options::new().limits(Limits::new().elements(100)).args((2,)).context(&mut rows);
/// let row: Row = options.parse(&[0, 1, 0, 2])?;
/// assert_eq!((row.cells, rows), (vec![1, 2], 1));
/// # Ok::<(), parse_runtime::Error>(())
/// ```
///
/// Bounds such as `T: Parse<…>` name [the derive's own traits](crate#traits-with-no-page). They hold for a unit that gets
/// the arguments and the context that it declares.
#[must_use]
#[derive(Clone)]
pub struct Options<C = Unset, A = (), W = ()> {
    limits: Limits,
    // Each is always `Some`. A `const fn` cannot take a generic struct apart, but it can empty an `Option`.
    context: Option<C>,
    args: Option<A>,
    watcher: Option<W>,
}

/// What an `Options` holds.
pub(crate) struct Parts<C, A, W> {
    pub limits: Limits,
    pub context: C,
    pub args: A,
    pub watcher: W,
}

/// Binds the parts of an `Options` to these names, in a `const fn` too.
macro_rules! take_apart {
    ($options:ident => $limits:ident, $context:ident, $args:ident, $watcher:ident) => {
        let mut options = $options;
        let $limits = options.limits;
        let $context = options.context.take().unwrap();
        let $args = options.args.take().unwrap();
        let $watcher = options.watcher.take().unwrap();
        core::mem::forget(options);
    };
}

impl<C, A, W> Options<C, A, W> {
    #[inline(always)]
    const fn of(limits: Limits, context: C, args: A, watcher: W) -> Self {
        Self { limits, context: Some(context), args: Some(args), watcher: Some(watcher) }
    }

    #[inline(always)]
    pub(crate) fn into_parts(self) -> Parts<C, A, W> {
        take_apart!(self => limits, context, args, watcher);
        Parts { limits, context, args, watcher }
    }
}

#[derive(Clone, Copy)]
pub struct Unset;

#[derive(Clone)]
pub struct Given<P>(Option<P>);

/// What an `Options` has in place of a context of type `C`.
pub trait Supply<C> {
    type Lender;

    fn lender(self) -> Self::Lender;
}

impl<C> Supply<C> for Unset {
    type Lender = Fresh<C>;

    #[inline]
    fn lender(self) -> Fresh<C> {
        Fresh(None)
    }
}

impl<C, P> Supply<C> for Given<P> {
    type Lender = P;

    #[inline]
    fn lender(self) -> P {
        self.0.unwrap()
    }
}

/// A tuple of arguments. Each is passed as an `Option`, because a field passes a value only when it starts.
#[diagnostic::on_unimplemented(message = "arguments are given as a tuple", note = "write `(value,)` for a single one")]
pub trait Arguments {
    type Passed;

    fn passed(self) -> Self::Passed;
}

macro_rules! arguments {
    ($(($($name:ident $index:tt),*))*) => {$(
        impl<$($name),*> Arguments for ($($name,)*) {
            type Passed = ($(Option<$name>,)*);

            #[inline]
            fn passed(self) -> Self::Passed {
                ($(Some(self.$index),)*)
            }
        }
    )*};
}
arguments! {
    (A 0) (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4) (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6) (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}

impl Options {
    /// The default limits, and nothing else.
    pub const fn new() -> Self {
        Self::of(Limits::new(), Unset, (), ())
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl<C, A, W> core::fmt::Debug for Options<C, A, W> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Options").field("limits", &self.limits).finish_non_exhaustive()
    }
}

impl<C, W> Options<C, (), W> {
    /// The values of the unit's `#[params]`, as a tuple.
    pub fn args<A: Arguments>(self, args: A) -> Options<C, A::Passed, W> {
        let Parts { limits, context, watcher, .. } = self.into_parts();
        Options::of(limits, context, args.passed(), watcher)
    }
}

macro_rules! one_more_argument {
    ($(($($name:ident $index:tt),*))*) => {$(
        impl<C, W, $($name: Copy),*> Options<C, ($(Option<$name>,)*), W> {
            /// The value of the next of the unit's `#[params]`. Unlike `args`, this can be called in a `const`.
            #[allow(unused_variables, clippy::type_complexity)]
            pub const fn arg<V: Copy>(self, value: V) -> Options<C, ($(Option<$name>,)* Option<V>,), W> {
                take_apart!(self => limits, context, args, watcher);
                Options::of(limits, context, ($(args.$index,)* Some(value),), watcher)
            }
        }
    )*};
}
one_more_argument! {
    () (V0 0) (V0 0, V1 1) (V0 0, V1 1, V2 2) (V0 0, V1 1, V2 2, V3 3) (V0 0, V1 1, V2 2, V3 3, V4 4)
    (V0 0, V1 1, V2 2, V3 3, V4 4, V5 5) (V0 0, V1 1, V2 2, V3 3, V4 4, V5 5, V6 6)
}

#[cfg(feature = "alloc")]
impl<C, A> Options<C, A> {
    /// An observer, or a `&mut` to one, that hears what the parse does.
    pub fn observer<O: Observer>(self, observer: O) -> Options<C, A, Observing<O>> {
        let Parts { limits, context, args, .. } = self.into_parts();
        Options::of(limits, context, args, Observing::new(observer))
    }

    /// A closure as the [`observer`](Self::observer), which hears events of every name.
    pub fn on_event<F>(self, hear: F) -> Options<C, A, Observing<OnEvent<F>>>
    where
        F: FnMut(&Event<'_>) -> core::ops::ControlFlow<()>,
    {
        self.observer(OnEvent(hear))
    }
}

impl<C, A, W: Watcher> Options<C, A, W> {
    /// Replaces the default limits.
    pub const fn limits(mut self, limits: Limits) -> Self {
        self.limits = Limits { order: self.limits.order, ..limits };
        self
    }

    /// The byte order in force at the top, in place of big-endian.
    pub const fn byte_order(mut self, order: ByteOrder) -> Self {
        self.limits.order = order;
        self
    }

    /// The unit's context, or something that [lends](LendContext) it. Without one it is made by `Default`.
    pub fn context<P>(self, context: P) -> Options<Given<P>, A, W> {
        let Parts { limits, args, watcher, .. } = self.into_parts();
        Options::of(limits, Given(Some(context)), args, watcher)
    }

    /// [`context`](Self::context), for a `const`.
    pub const fn const_context<P: Copy>(self, context: P) -> Options<Given<P>, A, W>
    where
        C: Copy,
    {
        take_apart!(self => limits, _replaced, args, watcher);
        Options::of(limits, Given(Some(context)), args, watcher)
    }

    /// The value that picks the variant of a `#[switch(selector = …)]` enum. Give it after any `args`.
    pub const fn selector<S>(self, selector: S) -> Options<C, Selector<S, A>, W> {
        take_apart!(self => limits, context, args, watcher);
        Options::of(limits, context, Selector(Some(selector), args), watcher)
    }

    #[inline]
    fn run<'i, T>(self, value: &mut T, input: &[T::Symbol], loan: &'i [u8], exact: bool) -> Result<usize, Error>
    where
        T: Grammar + Parse<'i, T::Alphabet, T::Context, A>,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        let Parts { limits, context, mut args, mut watcher } = self.into_parts();
        watcher.limit(&limits);
        let args = &mut args;
        let watcher = &mut watcher;
        context.lender().lend(|context| whole(value, input, loan, Call { limits, context, args, watcher, exact }))
    }

    /// As [`Unit::parse`](crate::Unit::parse).
    ///
    /// # Errors
    ///
    /// If the input is not a `T`, or any of it is left over.
    #[inline]
    pub fn parse<'i, T>(self, input: &'i [T::Symbol]) -> Result<T, Error>
    where
        T: Grammar + Parse<'i, T::Alphabet, T::Context, A>,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        let mut value = T::blank();
        self.run(&mut value, input, lendable::<T>(input), true)?;
        Ok(value)
    }

    /// [`parse`](Self::parse) with nothing borrowed from the input, for code that only knows that `T` is a
    /// [`Unit`](crate::Unit).
    ///
    /// # Errors
    ///
    /// As for `parse`.
    #[inline]
    pub fn parse_owned<T>(self, input: &[T::Symbol]) -> Result<T, Error>
    where
        T: Grammar<Borrows: Allowed<Owned>> + Parse<'static, T::Alphabet, T::Context, A>,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        let mut value = T::blank();
        self.run(&mut value, input, &[], true)?;
        Ok(value)
    }

    /// As [`Unit::parse_prefix`](crate::Unit::parse_prefix).
    ///
    /// # Errors
    ///
    /// If the input does not start with a `T`.
    #[inline]
    pub fn parse_prefix<'i, T>(self, input: &'i [T::Symbol]) -> Result<(T, &'i [T::Symbol]), Error>
    where
        T: Grammar + Parse<'i, T::Alphabet, T::Context, A>,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        let mut value = T::blank();
        let used = self.run(&mut value, input, lendable::<T>(input), false)?;
        Ok((value, input.get(used..).unwrap_or_default()))
    }

    /// As [`Unit::parse_into`](crate::Unit::parse_into).
    ///
    /// # Errors
    ///
    /// If the input does not start with a `T`.
    #[inline]
    pub fn parse_into<'i, T>(self, value: &mut T, input: &'i [T::Symbol]) -> Result<usize, Error>
    where
        T: Grammar + Parse<'i, T::Alphabet, T::Context, A>,
        C: Supply<T::Context, Lender: LendContext<T::Context>>,
    {
        value.reset();
        self.run(value, input, lendable::<T>(input), false)
    }

    /// `parser_with_carry`, for code that is generic over the context.
    #[cfg(feature = "testing")]
    pub(crate) fn any_parser<T, const CARRY: usize>(self) -> Parser<T, CARRY, C::Lender, A, W>
    where
        T: Grammar<Borrows: Allowed<Owned>>,
        C: Supply<T::Context>,
    {
        let Parts { limits, context, args, watcher } = self.into_parts();
        Parser::assemble(limits, context.lender(), args, watcher)
    }

    /// Has a parser fail where its inline carry is full, as one with no allocator does.
    #[cfg(feature = "testing")]
    pub(crate) fn with_fixed_carry(mut self) -> Self {
        self.limits.carry.is_held_inline = true;
        self
    }
}

// A `const fn` cannot ask `Supply` for the lender, so each kind of context has these two of its own.
impl<A, W: Watcher> Options<Unset, A, W> {
    /// A push parser with these settings.
    pub const fn parser<T>(self) -> Parser<T, { crate::parser::CARRY }, Fresh<T::Context>, A, W>
    where
        T: Grammar<Borrows: Allowed<Owned>>,
    {
        self.parser_with_carry()
    }

    /// The same, with an inline carry of `CARRY` symbols.
    pub const fn parser_with_carry<T, const CARRY: usize>(self) -> Parser<T, CARRY, Fresh<T::Context>, A, W>
    where
        T: Grammar<Borrows: Allowed<Owned>>,
    {
        take_apart!(self => limits, _unset, args, watcher);
        Parser::assemble(limits, Fresh(None), args, watcher)
    }
}

impl<P, A, W: Watcher> Options<Given<P>, A, W> {
    /// A push parser with these settings.
    pub const fn parser<T>(self) -> Parser<T, { crate::parser::CARRY }, P, A, W>
    where
        T: Grammar<Borrows: Allowed<Owned>>,
    {
        self.parser_with_carry()
    }

    /// The same, with an inline carry of `CARRY` symbols.
    #[allow(clippy::missing_panics_doc, reason = "the context is always there")]
    pub const fn parser_with_carry<T, const CARRY: usize>(self) -> Parser<T, CARRY, P, A, W>
    where
        T: Grammar<Borrows: Allowed<Owned>>,
    {
        take_apart!(self => limits, given, args, watcher);
        let mut given = given;
        let context = given.0.take().unwrap();
        core::mem::forget(given);
        Parser::assemble(limits, context, args, watcher)
    }
}
