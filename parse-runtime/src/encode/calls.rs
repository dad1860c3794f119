//! The calls that write a whole value.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use super::buffer::{Buffer, InBuffer, InPlace};
use super::encoder::Encoder;
use super::output::Output;
use super::pass::{Checking, Halt, Pass, Producing, Reviewing, Step};
use super::review::{Watched, Watcher};
use super::stream::{Drain, Each, Nowhere, Stream};
use super::traits::Emit;
use crate::config::{ENCODES_IN_PLACE, ERROR_PATHS};
use crate::engine::{Scope, Text};
use crate::options::{Parts, Supply};
use crate::{ByteOrder, Error, ErrorKind, Grammar, LendContext, Limits, Options};

/// A value with all that it is written with.
pub(super) struct Call<'a, T, C, A> {
    pub(super) value: &'a T,
    pub(super) scope: Scope,
    pub(super) context: &'a C,
    pub(super) args: &'a A,
}

impl<T, C, A> Clone for Call<'_, T, C, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, C, A> Copy for Call<'_, T, C, A> {}

#[inline(always)]
pub(super) fn scope(limits: &Limits) -> Scope {
    Scope::new(limits.depth).ordered(limits.order)
}

fn no_room(offset: usize) -> Error {
    Error::with_text(ErrorKind::Capacity, offset as u64, Text::new("the buffer is too small"))
}

impl<T: Grammar + Emit<C, A>, C, A> Call<'_, T, C, A> {
    /// Runs a pass, and gives the length.
    #[inline(always)]
    pub(super) fn run<D: Drain, P: Pass>(self, stream: &mut Stream<D, P>) -> Step<usize>
    where
        Stream<D, P>: Output,
    {
        let outside = stream.open();
        let outcome = self.value.emit(stream, self.scope, self.context, self.args);
        stream.conclude(outside, outcome)
    }

    /// Makes every check, and gives the length.
    #[inline(never)]
    pub(super) fn review(self) -> Result<usize, Error> {
        let mut trap = 0;
        loop {
            let mut stream = Stream::<_, Reviewing>::new(Nowhere, 0);
            stream.review.0.trap = trap;
            if let Ok(len) = self.run(&mut stream) {
                return Ok(len);
            }
            let Watched(review, _) = stream.review;
            if !ERROR_PATHS || trap != 0 || review.culprit == 0 {
                let unexplained = || Error::with_text(ErrorKind::Inconsistent, 0, Text::NONE);
                return Err(review.failure.unwrap_or_else(unexplained).rooted(T::NAME));
            }
            trap = review.culprit;
        }
    }

    /// The length, by the quicker pass where that is enough.
    #[inline]
    pub(super) fn check(self) -> Result<usize, Error> {
        if ERROR_PATHS {
            let mut stream = Stream::<_, Checking>::new(Nowhere, 0);
            if let (Ok(len), false) = (self.run(&mut stream), stream.track.needs_review) {
                return Ok(len);
            }
        }
        self.review()
    }

    #[inline(always)]
    fn write(self, buffer: &mut [u8]) -> Result<usize, Error> {
        if const { ENCODES_IN_PLACE } { self.write_in_place(buffer) } else { self.write_quickly(buffer) }
    }

    /// One instance of the grammar is the least code.
    #[inline(always)]
    fn write_in_place(self, buffer: &mut [u8]) -> Result<usize, Error> {
        let room = buffer.len();
        let mut buffer = Buffer::new(buffer);
        let mut watcher = Watcher::new();
        let mut stream = InBuffer::new(InPlace(&mut buffer, &mut watcher), 0);
        self.run(&mut stream).map_err(|Halt| stream.review.failure.unwrap_or_else(|| no_room(room)))
    }

    #[inline(always)]
    fn write_quickly(self, buffer: &mut [u8]) -> Result<usize, Error> {
        let mut stream = Stream::<_, Checking>::new(&mut *buffer, 0);
        let outcome = self.run(&mut stream);
        if let (Ok(len), false) = (outcome, stream.track.needs_review) {
            return Ok(len);
        }
        // Apart, so that the call is not built in memory for the sake of this path.
        let Self { value, scope, context, args } = self;
        Self::conclude(value, (scope.order, scope.levels()), context, args, outcome.ok(), buffer)
    }

    /// Reviews a value that the quicker pass has `written`, or has given up on.
    #[cold]
    #[inline(never)]
    fn conclude(
        value: &T,
        (order, depth): (ByteOrder, u16),
        context: &C,
        args: &A,
        written: Option<usize>,
        mut buffer: &mut [u8],
    ) -> Result<usize, Error> {
        let call = Call { value, scope: Scope::new(depth).ordered(order), context, args };
        let len = call.review()?;
        let room = buffer.len();
        if written.is_none() && (len > room || call.produce(&mut |bytes| buffer.write(bytes, 0)).is_err()) {
            return Err(no_room(room).rooted(T::NAME));
        }
        Ok(len)
    }

    /// Hands the bytes of a value that has been checked to `put`.
    pub(super) fn produce(self, put: &mut dyn FnMut(&[u8]) -> Step) -> Step {
        self.run(&mut Stream::<_, Producing>::new(Each(put), 0)).map(drop)
    }

    #[cfg(feature = "alloc")]
    fn to_vec(self) -> Result<Vec<u8>, Error> {
        // The measure is that of any value that passes the checks.
        let mut measure = super::output::Measure::new(Nowhere, 0);
        let mut len = self.run(&mut measure).or_else(|Halt| self.review())?;
        if len > MOST_UNCHECKED {
            len = self.check()?;
        }
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(len).map_err(|_| no_room(0))?;
        bytes.resize(len, 0);
        let written = self.write(&mut bytes)?;
        bytes.truncate(written);
        Ok(bytes)
    }
}

/// A stale field may claim any amount of padding, so more room than this is made only after the checks.
#[cfg(feature = "alloc")]
const MOST_UNCHECKED: usize = if usize::BITS > 16 { usize::pow(2, 24) } else { usize::MAX };

/// Something that shows a context of type `C`: a `&C`, or whatever lends one. `Via` keeps the two apart.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not provide this unit's context, `{C}`",
    note = "give one with `Options::context`, or implement `Default` for `{C}`"
)]
pub trait ShowContext<C, Via> {
    fn show<R>(&mut self, encode: impl FnOnce(&C) -> R) -> R;
}

pub struct Lent;
pub struct Shared;

impl<C, L: LendContext<C>> ShowContext<C, Lent> for L {
    #[inline(always)]
    fn show<R>(&mut self, encode: impl FnOnce(&C) -> R) -> R {
        self.lend(|context| encode(context))
    }
}

impl<C> ShowContext<C, Shared> for &C {
    #[inline(always)]
    fn show<R>(&mut self, encode: impl FnOnce(&C) -> R) -> R {
        encode(self)
    }
}

#[allow(clippy::redundant_closure_for_method_calls, reason = "a method would have to take a call of any lifetime")]
impl<C, A, W> Options<C, A, W> {
    #[inline(always)]
    pub(super) fn call<T: Grammar, V, R>(self, value: &T, run: impl FnOnce(Call<'_, T, T::Context, A>) -> R) -> R
    where
        C: Supply<T::Context, Lender: ShowContext<T::Context, V>>,
    {
        let Parts { limits, context, args, .. } = self.into_parts();
        context.lender().show(|context| run(Call { value, scope: scope(&limits), context, args: &args }))
    }

    /// As [`Encode::encode`](crate::Encode::encode).
    ///
    /// # Errors
    ///
    /// If the value would not parse back, or the buffer is too small.
    #[inline]
    pub fn encode<T, V>(self, value: &T, buffer: &mut [u8]) -> Result<usize, Error>
    where
        T: Grammar + Emit<T::Context, A>,
        C: Supply<T::Context, Lender: ShowContext<T::Context, V>>,
    {
        self.call(value, |call| call.write(buffer))
    }

    /// As [`Encode::encoded_len`](crate::Encode::encoded_len).
    ///
    /// # Errors
    ///
    /// If the value would not parse back.
    #[inline]
    pub fn encoded_len<T, V>(self, value: &T) -> Result<usize, Error>
    where
        T: Grammar + Emit<T::Context, A>,
        C: Supply<T::Context, Lender: ShowContext<T::Context, V>>,
    {
        self.call(value, |call| call.check())
    }

    /// As [`Encode::encode_to_vec`](crate::Encode::encode_to_vec).
    ///
    /// # Errors
    ///
    /// If the value would not parse back.
    #[cfg(feature = "alloc")]
    pub fn encode_to_vec<T, V>(self, value: &T) -> Result<Vec<u8>, Error>
    where
        T: Grammar + Emit<T::Context, A>,
        C: Supply<T::Context, Lender: ShowContext<T::Context, V>>,
    {
        self.call(value, |call| call.to_vec())
    }

    /// As [`Encoder::new`].
    ///
    /// # Errors
    ///
    /// If the value would not parse back.
    pub fn encoder<T, V>(self, value: &T) -> Result<Encoder<'_, T, C::Lender, A, V>, Error>
    where
        T: Grammar + Emit<T::Context, A>,
        C: Supply<T::Context, Lender: ShowContext<T::Context, V>>,
    {
        let Parts { limits, context, args, .. } = self.into_parts();
        Encoder::assemble(value, scope(&limits), context.lender(), args)
    }
}
