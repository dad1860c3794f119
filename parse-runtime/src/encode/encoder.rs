//! Writing a value piece by piece.

use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

use super::Encode;
use super::calls::{Call, Lent, ShowContext};
use super::memo::Memo;
use super::output::{Measure, Output};
use super::pass::{Halt, Resuming, Step};
use super::stream::{Drain, Stream};
use super::traits::Emit;
use crate::context::Fresh;
use crate::engine::Scope;
use crate::{Error, Grammar, Options};

/// A smaller buffer is filled from so many bytes that are made ahead, since each run has a cost of its own.
const AHEAD: usize = 32;

/// Gives out the bytes of a value in pieces of any size. It needs no allocator.
///
/// ```
/// use parse_runtime::{Encode, Encoder, Unit};
///
/// #[derive(Unit, Encode)]
/// struct Text(#[size(prefix = u8)] String);
///
/// let text = Text("hello".into());
/// let mut encoder = Encoder::new(&text)?;
/// let mut fifo = [0; 4];
/// let mut sent = Vec::new();
/// while let count @ 1.. = encoder.fill(&mut fifo) {
///     sent.push(fifo[..count].to_vec());
/// }
/// assert_eq!(sent, [&b"\x05hel"[..], b"lo"]);
/// # Ok::<(), parse_runtime::Error>(())
/// ```
pub struct Encoder<'a, T: Grammar, C = Fresh<<T as Grammar>::Context>, A = (), V = Lent> {
    source: Source<'a, T, C, A, V>,
    ahead: Ahead,
    unsent: Range<usize>,
}

/// Room for the bytes that are made ahead.
struct Ahead {
    inline: [u8; AHEAD],
    #[cfg(feature = "alloc")]
    grown: alloc::vec::Vec<u8>,
}

impl Ahead {
    fn new() -> Self {
        Self {
            inline: [0; AHEAD],
            #[cfg(feature = "alloc")]
            grown: alloc::vec::Vec::new(),
        }
    }

    fn room(&mut self) -> &mut [u8] {
        #[cfg(feature = "alloc")]
        if !self.grown.is_empty() {
            return &mut self.grown;
        }
        &mut self.inline
    }

    /// A run that makes as many bytes as it does work again keeps the time linear.
    #[cfg(feature = "alloc")]
    fn outweigh(&mut self, redone: usize) {
        let more = redone.saturating_sub(self.grown.len());
        if redone >= super::memo::WORTH_THE_HEAP && more > 0 && self.grown.try_reserve(more).is_ok() {
            self.grown.resize(redone, 0);
        }
    }
}

/// What makes the bytes.
struct Source<'a, T, C, A, V> {
    value: &'a T,
    scope: Scope,
    context: C,
    args: A,
    memo: Memo,
    /// The offsets of the bytes that are not made yet.
    left: Range<usize>,
    via: PhantomData<fn() -> V>,
}

/// Takes the bytes from an offset on, until its buffer is full.
pub struct Resumed<'a> {
    from: usize,
    buffer: &'a mut [u8],
    memo: &'a mut Memo,
}

impl Resumed<'_> {
    /// Takes the room for what is new of `count` bytes, and gives that with the number of those before it.
    #[inline]
    fn room(&mut self, count: usize, position: usize) -> (usize, &mut [u8]) {
        let old = self.from.saturating_sub(position).min(count);
        let new = count.wrapping_sub(old).min(self.buffer.len());
        (old, self.buffer.split_off_mut(..new).unwrap_or_default())
    }

    #[inline]
    fn go_on(&self) -> Step {
        if self.buffer.is_empty() { Err(Halt) } else { Ok(()) }
    }
}

impl Drain for Resumed<'_> {
    fn write(&mut self, bytes: &[u8], position: usize) -> Step {
        let (old, room) = self.room(bytes.len(), position);
        room.iter_mut().zip(bytes.get(old..).unwrap_or_default()).for_each(|(to, from)| *to = *from);
        self.go_on()
    }

    fn write_zeros(&mut self, count: usize, position: usize) -> Step {
        self.room(count, position).1.fill(0);
        self.go_on()
    }

    #[inline(always)]
    fn memo(&mut self) -> Option<&mut Memo> {
        Some(self.memo)
    }
}

impl Output for Stream<Resumed<'_>, Resuming> {
    type Pass = Resuming;
    type Hole = Measure;
}

impl<T: Grammar + Emit<T::Context, A>, C: ShowContext<T::Context, V>, A, V> Source<'_, T, C, A, V> {
    fn make(&mut self, buffer: &mut [u8]) -> usize {
        let wanted = buffer.len().min(self.left.len());
        let Some(buffer @ [_, ..]) = buffer.get_mut(..wanted) else { return 0 };
        self.memo.rewind();
        let mut stream = Stream::<_, Resuming>::new(Resumed { from: self.left.start, buffer, memo: &mut self.memo }, 0);
        let (value, scope, args) = (self.value, self.scope, &self.args);
        // It halts when the buffer is full. The checks have ruled out any other halt.
        let _ = self.context.show(|context| Call { value, scope, context, args }.run(&mut stream));
        let made = wanted.wrapping_sub(stream.drain.buffer.len());
        self.left.start = if made == wanted { self.left.start.wrapping_add(made) } else { self.left.end };
        made
    }
}

impl<'a, T: Encode> Encoder<'a, T> {
    /// Makes every check, so that [`fill`](Self::fill) cannot fail. [`Options::encoder`] takes more settings.
    ///
    /// # Errors
    ///
    /// If the value would not parse back.
    pub fn new(value: &'a T) -> Result<Self, Error> {
        Options::new().encoder::<T, Lent>(value)
    }
}

impl<'a, T: Grammar + Emit<T::Context, A>, C: ShowContext<T::Context, V>, A, V> Encoder<'a, T, C, A, V> {
    pub(super) fn assemble(value: &'a T, scope: Scope, mut context: C, args: A) -> Result<Self, Error> {
        let len = context.show(|context| Call { value, scope, context, args: &args }.check())?;
        let source = Source { value, scope, context, args, memo: Memo::new(), left: 0..len, via: PhantomData };
        Ok(Self { source, ahead: Ahead::new(), unsent: 0..0 })
    }

    /// Writes the next bytes to the start of `buffer`, and returns their number.
    ///
    /// It fills the buffer unless the value ends first. So 0 means that all is written, or that the buffer is empty.
    pub fn fill(&mut self, buffer: &mut [u8]) -> usize {
        let sent = self.send_ahead(buffer);
        let rest = buffer.get_mut(sent..).unwrap_or_default();
        #[cfg(feature = "alloc")]
        if (1..self.source.memo.redone).contains(&rest.len()) {
            self.ahead.outweigh(self.source.memo.redone);
        }
        if rest.len() >= self.ahead.room().len() || rest.is_empty() {
            return sent.wrapping_add(self.source.make(rest));
        }
        self.unsent = 0..self.source.make(self.ahead.room());
        sent.wrapping_add(self.send_ahead(rest))
    }

    fn send_ahead(&mut self, buffer: &mut [u8]) -> usize {
        let unsent = self.ahead.room().get(self.unsent.clone()).unwrap_or_default();
        let sent = buffer.iter_mut().zip(unsent).map(|(to, from)| *to = *from).count();
        self.unsent.start = self.unsent.start.wrapping_add(sent);
        sent
    }
}

impl<T: Grammar, C, A, V> Encoder<'_, T, C, A, V> {
    /// How many bytes [`fill`](Self::fill) has still to give.
    #[must_use]
    pub fn remaining(&self) -> usize {
        self.source.left.len().wrapping_add(self.unsent.len())
    }
}

impl<T: Grammar, C, A, V> fmt::Debug for Encoder<'_, T, C, A, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("remaining", &self.remaining()).finish_non_exhaustive()
    }
}
