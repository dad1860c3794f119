//! Reading a stream's units directly, and holding the start of one that a cut has split.
//!
//! This stands in front of the machine. Whatever it cannot read it hands over, with the bytes that it holds, as if
//! those had been a chunk. It holds only bytes on which the machine would have done nothing but go on waiting.

use super::machine::Machine;
use crate::config::{HOLDS_UNITS, Once};
use crate::engine::{
    Alphabet, Boundary, Direct, Field, FirstSet, FirstSetOf, Initial, Kind, Mode, Parse, Tail, Watcher, cold,
    is_direct, is_direct_in_place,
};
use crate::replay::Replayed;
use crate::{ByteOrder, Error, Grammar};

/// Room for a message with a one-byte length, and for its header and trailer.
const CAPACITY: usize = 272;
const ROOM: usize = if HOLDS_UNITS { CAPACITY } else { 0 };

/// A held unit is read again from its start after each wait. This bounds the time that takes.
const MOST_READS: u8 = 8;

/// Who gets the next chunk.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Route {
    /// The machine, unless it turns out to be idle.
    Machine,
    /// The machine is idle, and nothing is held.
    Direct,
    /// The machine is idle, and what is held comes at its position.
    Held,
}

/// Takes no room unless `T` has a direct reader.
pub(super) type MaybeWaiting<T> = <<T as Field<<T as Grammar>::Alphabet>>::Kind as Kind>::IfDirect<Waiting>;

pub(super) struct Waiting {
    route: Route,
    /// How often the held unit has been read.
    reads: u8,
    /// How many more bytes must come before it is read again. It is 0 unless the route is `Held`, and
    /// `len + wanted <= CAPACITY`.
    wanted: usize,
    len: usize,
    replayed: Once,
    bytes: [u8; ROOM],
}

impl Initial for Waiting {
    const INITIAL: Self =
        Self { route: Route::Machine, reads: 0, wanted: 0, len: 0, replayed: Once::new(), bytes: [0; ROOM] };
}

/// What became of a chunk.
pub(super) enum Fed<T> {
    Unit(T),
    AllTaken,
    /// It is left for `Waiting::advance`.
    Untouched,
}

/// A unit and the symbols after it, or else how many more symbols it wants: 0 if it needs the machine.
#[inline(always)]
fn read<'r, T, const CARRY: usize, A, W: Watcher>(
    machine: &mut Machine<T, CARRY, A, W>,
    symbols: &'r [T::Symbol],
    tail: Tail,
) -> Result<(T, &'r [T::Symbol]), usize>
where
    T: Grammar + Parse<'static, T::Alphabet, T::Context, A>,
{
    if tail == Tail::Unknown {
        crate::root::may_be_here::<T>(symbols).ok_or(0_usize)?;
    }
    let offset = machine.offset(machine.stream.fed);
    let mut input = Direct::new(symbols, tail, &[], &machine.unit.limits).at_offset(offset);
    let value = T::read_directly(&mut input, ByteOrder::Big, &mut machine.unit.args).ok_or(input.wanted())?;
    let len = symbols.len() - input.rest().len();
    // A unit that consumes nothing is an error.
    if const { !<FirstSetOf<T> as FirstSet<T::Alphabet>>::FACTS.consumes } && len == 0 {
        return Err(0);
    }
    machine.pass(len);
    Ok((value, input.rest()))
}

impl Waiting {
    fn held<T: Grammar>(&self) -> &[T::Symbol] {
        <T::Alphabet as Alphabet>::symbols(self.bytes.get(..self.len).unwrap_or_default()).unwrap_or_default()
    }

    /// The held symbols and what the machine would have made of them, if any are held.
    pub fn replayed<T: Grammar, const CARRY: usize, A, W>(
        &self,
        machine: &Machine<T, CARRY, A, W>,
    ) -> Option<(&[T::Symbol], &Replayed<T>)> {
        let held = Some(self.held::<T>()).filter(|held| !held.is_empty())?;
        Some((held, T::REPLAY.run(held, &machine.unit.limits, &self.replayed)?))
    }

    /// Forgets what is held, and whatever it knew of the machine.
    #[inline]
    pub fn clear(&mut self) {
        self.route = Route::Machine;
        self.reads = 0;
        self.wanted = 0;
        self.len = 0;
        self.replayed.clear();
    }

    /// Adds as many of the symbols as there is room for, and returns all that is held.
    #[inline(always)]
    fn append<T: Grammar>(&mut self, symbols: &[T::Symbol]) -> &[T::Symbol] {
        self.replayed.clear();
        let bytes = <T::Alphabet as Alphabet>::bytes(symbols).unwrap_or_default();
        if let ([byte], Some(place)) = (bytes, self.bytes.get_mut(self.len)) {
            // Serial input comes so, and a call of `memcpy` would be most of the work.
            *place = *byte;
            self.len += 1;
        } else if let Some(room) = self.bytes.get_mut(self.len..) {
            let len = bytes.len().min(room.len());
            room[..len].copy_from_slice(&bytes[..len]);
            self.len += len;
        }
        self.held::<T>()
    }

    /// The common cases, for the caller's own code: a unit that lies in the chunk, and a chunk that ends no wait.
    #[inline(always)]
    fn feed<T, const CARRY: usize, A, W: Watcher>(
        &mut self,
        machine: &mut Machine<T, CARRY, A, W>,
        chunk: &mut &[T::Symbol],
    ) -> Fed<T>
    where
        T: Grammar + Parse<'static, T::Alphabet, T::Context, A>,
    {
        if self.route == Route::Direct || self.finds_idle(machine) {
            if let Ok((value, rest)) = read(machine, chunk, Tail::Unknown) {
                *chunk = rest;
                return Fed::Unit(value);
            }
            if chunk.is_empty() || self.begin_wait(machine, chunk) {
                *chunk = &[];
                return Fed::AllTaken;
            }
            return Fed::Untouched;
        }
        if chunk.len() >= self.wanted {
            return Fed::Untouched;
        }
        self.append::<T>(chunk);
        self.wanted -= chunk.len();
        *chunk = &[];
        Fed::AllTaken
    }

    /// Takes the direct route if the machine allows it, as it does in a new parser and after each unit of its own.
    #[inline(always)]
    fn finds_idle<T: Grammar, const CARRY: usize, A, W: Watcher>(&mut self, machine: &Machine<T, CARRY, A, W>) -> bool {
        if self.route != Route::Machine {
            return false;
        }
        // So that the direct route is the first to be tested.
        cold();
        let is_idle = machine.is_idle();
        if is_idle {
            self.route = Route::Direct;
        }
        is_idle
    }

    /// Any other case. Returns whether a unit ended, which is then in the machine, and how much of the chunk was taken.
    ///
    /// It takes the chunk by value and returns two scalars, so that the caller can keep its own in registers.
    #[inline(never)]
    fn advance<T, const CARRY: usize, A, W: Watcher>(
        &mut self,
        machine: &mut Machine<T, CARRY, A, W>,
        context: &mut T::Context,
        chunk: &[T::Symbol],
    ) -> (bool, usize)
    where
        T: Grammar + Parse<'static, T::Alphabet, T::Context, A>,
    {
        if self.route != Route::Held {
            return self.hand_over(machine, context, chunk);
        }
        let before = self.len;
        let held = self.append::<T>(chunk);
        let wanted = match read(machine, held, Tail::Awaited) {
            Ok((value, rest)) => {
                // The unit did not end in what was held.
                let taken = (held.len() - rest.len()).wrapping_sub(before);
                machine.unit.value = Some(value);
                (self.route, self.reads, self.wanted, self.len) = (Route::Direct, 0, 0, 0);
                return (true, taken);
            }
            Err(wanted) => wanted,
        };
        if self.wait(before + chunk.len(), wanted) {
            return (false, chunk.len());
        }
        self.len = before;
        self.hand_over(machine, context, chunk)
    }

    /// Holds a chunk that the direct reader has given up on, if that is only for want of more.
    ///
    /// Nothing here needs the unit's value, so the optimiser leaves only the reader's checks.
    #[inline(never)]
    fn begin_wait<T, const CARRY: usize, A, W: Watcher>(
        &mut self,
        machine: &mut Machine<T, CARRY, A, W>,
        chunk: &[T::Symbol],
    ) -> bool
    where
        T: Grammar + Parse<'static, T::Alphabet, T::Context, A>,
    {
        if !T::REPLAY.is_possible() || chunk.len() >= CAPACITY {
            self.route = Route::Machine;
            return false;
        }
        let mut input = Direct::new(chunk, Tail::Awaited, &[], &machine.unit.limits);
        _ = T::read_directly(&mut input, ByteOrder::Big, &mut machine.unit.args);
        let waits = self.wait(chunk.len(), input.wanted());
        if waits {
            self.append::<T>(chunk);
        }
        waits
    }

    /// Starts a wait for `wanted` more symbols after `len`, or else leaves the unit to the machine.
    #[inline(always)]
    fn wait(&mut self, len: usize, wanted: usize) -> bool {
        let waits = wanted > 0 && wanted <= CAPACITY.saturating_sub(len) && self.reads < MOST_READS;
        (self.route, self.wanted) = if waits { (Route::Held, wanted) } else { (Route::Machine, 0) };
        self.reads += 1;
        waits
    }

    /// Gives the machine what is held, and then the chunk.
    #[inline(never)]
    fn hand_over<T, const CARRY: usize, A, W: Watcher>(
        &mut self,
        machine: &mut Machine<T, CARRY, A, W>,
        context: &mut T::Context,
        chunk: &[T::Symbol],
    ) -> (bool, usize)
    where
        T: Grammar + Parse<'static, T::Alphabet, T::Context, A>,
    {
        self.release(machine, context);
        let mut rest = chunk;
        let ended = machine.advance_apart(context, &mut rest);
        (ended, chunk.len() - rest.len())
    }

    /// Hands what is held to the machine, which can only go on waiting.
    #[inline]
    fn release<T, const CARRY: usize, A, W: Watcher>(
        &mut self,
        machine: &mut Machine<T, CARRY, A, W>,
        context: &mut T::Context,
    ) where
        T: Grammar + Parse<'static, T::Alphabet, T::Context, A>,
    {
        if self.len > 0 {
            let ended = machine.advance_apart(context, &mut self.held::<T>());
            debug_assert!(!ended && machine.failure().is_none());
        }
        self.clear();
    }
}

/// The calls of a `Parser`, with its waiting in front of them.
impl<T, const CARRY: usize, A, W: Watcher> Machine<T, CARRY, A, W>
where
    T: Grammar + Parse<'static, T::Alphabet, T::Context, A>,
{
    /// An observer must see each field.
    const READS_DIRECTLY: bool =
        <T::Kind as Kind>::DIRECT && is_direct::<T::Alphabet, T>() && !<W::Pushed as Mode>::OBSERVED;

    /// The waiting, if it takes part in a call. A unit that may have buffers to reuse is left to the machine.
    #[inline(always)]
    fn in_use<const IN_PLACE: bool>(waiting: &mut MaybeWaiting<T>) -> Option<&mut Waiting> {
        let is_used = const { Self::READS_DIRECTLY && (!IN_PLACE || is_direct_in_place::<T::Alphabet, T>()) };
        <T::Kind as Kind>::if_direct_mut(waiting).filter(|_| is_used)
    }

    /// The first part of a `feed`, which needs no context.
    #[inline(always)]
    pub(super) fn feed_quickly<const IN_PLACE: bool>(
        &mut self,
        waiting: &mut MaybeWaiting<T>,
        chunk: &mut &[T::Symbol],
    ) -> Fed<T> {
        if const { Self::READS_DIRECTLY }
            && let Some(waiting) = Self::in_use::<IN_PLACE>(waiting)
        {
            return waiting.feed(self, chunk);
        }
        Fed::Untouched
    }

    /// The second part, for a chunk that the first left untouched. Returns whether a unit ended.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub(super) fn feed_on<const IN_PLACE: bool>(
        &mut self,
        waiting: &mut MaybeWaiting<T>,
        context: &mut T::Context,
        chunk: &mut &[T::Symbol],
    ) -> bool {
        if const { Self::READS_DIRECTLY }
            && let Some(waiting) = Self::in_use::<IN_PLACE>(waiting)
        {
            let (ended, taken) = waiting.advance(self, context, chunk);
            *chunk = chunk.get(taken..).unwrap_or_default();
            return ended;
        }
        self.released(waiting, context).advance(context, chunk, Boundary::More)
    }

    #[cfg_attr(lean, inline(always))]
    pub(super) fn finish(
        &mut self,
        waiting: &mut MaybeWaiting<T>,
        context: &mut T::Context,
    ) -> Result<Option<T>, Error> {
        let ended = self.released(waiting, context).advance(context, &mut &[][..], Boundary::End);
        self.take(ended)
    }

    /// The machine, once it has been given all that was held.
    #[inline(always)]
    pub(super) fn released(&mut self, waiting: &mut MaybeWaiting<T>, context: &mut T::Context) -> &mut Self {
        if const { <T::Kind as Kind>::DIRECT }
            && let Some(waiting) = <T::Kind as Kind>::if_direct_mut(waiting)
        {
            waiting.release(self, context);
        }
        self
    }

    #[inline(never)]
    fn advance_apart(&mut self, context: &mut T::Context, chunk: &mut &[T::Symbol]) -> bool {
        self.advance(context, chunk, Boundary::More)
    }
}
