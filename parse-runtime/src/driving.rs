//! How a `Parser` runs a top-level unit, as a type, so that it has room only for what that takes.

#![allow(missing_docs, clippy::missing_errors_doc, reason = "hidden from users")]

use core::marker::PhantomData;

use crate::Grammar;
use crate::engine::{Bytes, Facts, Field, FirstSet, FirstSetOf, Initial, Only, Pos, Recovers, Recovery, Rules};
use crate::search::Search;
use crate::small::{self, Alone, Choice, Cursor, Flow, Halt, Kept, Line, Needs, Phase, Run, Settings, Steps, Terms};

pub trait Driver<T: Grammar>: Recovery {
    /// How many symbols a search has passed over.
    type Skipped: Counter;
    type Route: Route<T>;
}

impl<T: Grammar, const MAY: bool> Driver<T> for Recovers<MAY>
where
    Self: Recovery,
{
    type Skipped = ();
    type Route = Small<false, ()>;
}

/// That of an item with `#[synchronize]`.
pub struct Searches;

impl Recovery for Searches {
    type Gap = Pos;
    const NONE: Pos = 0;

    #[inline]
    fn len(gap: Pos) -> Pos {
        gap
    }

    #[inline]
    fn gap(len: Pos) -> Pos {
        len
    }
}

impl<T: Grammar> Driver<T> for Searches {
    type Skipped = Search;
    type Route = Small<false, ()>;
}

/// The driver `D` of the resumable machine, and the route that a lean `Parser` takes.
pub struct Routed<D, R>(PhantomData<(D, R)>);

impl<D: Recovery, R> Recovery for Routed<D, R> {
    type Gap = D::Gap;
    const NONE: D::Gap = D::NONE;

    #[inline(always)]
    fn len(gap: D::Gap) -> Pos {
        D::len(gap)
    }

    #[inline(always)]
    fn gap(len: Pos) -> D::Gap {
        D::gap(len)
    }
}

impl<T: Grammar, D: Driver<T>, R: Route<T>> Driver<T> for Routed<D, R> {
    type Skipped = D::Skipped;
    type Route = R;
}

/// The memory of a search, or nothing where there never is one.
pub trait Counter: Initial {
    fn search(&self) -> Option<&Search>;
    fn search_mut(&mut self) -> Option<&mut Search>;

    /// How many symbols have been passed over.
    #[inline(always)]
    fn get(&self) -> u32 {
        self.search().map_or(0, |search| search.skipped)
    }
}

impl Counter for () {
    #[inline(always)]
    fn search(&self) -> Option<&Search> {
        None
    }

    #[inline(always)]
    fn search_mut(&mut self) -> Option<&mut Search> {
        None
    }
}

impl Counter for Search {
    #[inline(always)]
    fn search(&self) -> Option<&Search> {
        Some(self)
    }

    #[inline(always)]
    fn search_mut(&mut self) -> Option<&mut Search> {
        Some(self)
    }
}

/// Which machine a lean `Parser` has. The parts of the other one take no room.
pub trait Route<T: Grammar> {
    const IS_SMALL: bool;
    /// An `Option` of the resumable machine.
    type IfResumable<X>;
    type Recovery: small::Recovery;
    /// The unit under way, and what its steps remember.
    type Slot;
    type Carry<const CARRY: usize>: Initial + AsRef<[u8]> + AsMut<[u8]>;
    const EMPTY: Self::Slot;
    /// The same as `IfResumable`, for a `const fn`.
    type Vacant<X>: Vacant<Self::IfResumable<X>>;

    fn resumable<X>(machine: &Self::IfResumable<X>) -> Option<&X>;
    fn resumable_mut<X>(machine: &mut Self::IfResumable<X>) -> Option<&mut Option<X>>;
    fn value(slot: &Self::Slot) -> Option<&T>;
    fn value_mut(slot: &mut Self::Slot) -> Option<&mut T>;
    fn take(slot: &mut Self::Slot) -> Option<T>;

    /// Has the small machine take a chunk, or the end or a gap.
    fn drive(
        parts: Parts<'_, Self::Recovery, Self::Slot>,
        context: &mut T::Context,
        event: Event<'_, '_, T::Symbol>,
    ) -> Flow;
}

pub enum Event<'a, 'b, S> {
    Chunk(&'a mut &'b [S]),
    End,
    Gap(u64),
}

pub trait Vacant<X> {
    const VACANT: X;
}

impl Vacant<()> for () {
    const VACANT: () = ();
}

impl<X> Vacant<Option<X>> for Option<X> {
    const VACANT: Self = None;
}

impl<const N: usize> Initial for [u8; N] {
    const INITIAL: Self = [0; N];
}

/// The parts of a small machine. A parser holds them side by side, so that none is padded.
pub struct Parts<'a, R, S> {
    pub(crate) line: &'a mut Line,
    pub(crate) settings: &'a Settings,
    pub(crate) recovery: &'a mut R,
    pub(crate) slot: &'a mut S,
    pub(crate) carry: &'a mut [u8],
}

/// The small machine with the recovery `R` if it is `TAKEN`, and else the resumable one.
pub struct Small<const TAKEN: bool, R>(PhantomData<R>);

impl<T: Grammar, R> Route<T> for Small<false, R> {
    const IS_SMALL: bool = false;
    type IfResumable<X> = Option<X>;
    type Recovery = ();
    type Slot = ();
    type Carry<const CARRY: usize> = [u8; 0];
    const EMPTY: () = ();
    type Vacant<X> = Option<X>;

    #[inline(always)]
    fn resumable<X>(machine: &Option<X>) -> Option<&X> {
        machine.as_ref()
    }

    #[inline(always)]
    fn resumable_mut<X>(machine: &mut Option<X>) -> Option<&mut Option<X>> {
        Some(machine)
    }

    fn value((): &()) -> Option<&T> {
        None
    }

    fn value_mut((): &mut ()) -> Option<&mut T> {
        None
    }

    fn take((): &mut ()) -> Option<T> {
        None
    }

    fn drive(_: Parts<'_, (), ()>, _: &mut T::Context, _: Event<'_, '_, T::Symbol>) -> Flow {
        Err(Halt::WAIT)
    }
}

/// An `Option` whose `None` is all zeros, whatever it would hold.
#[repr(u8)]
pub enum Slot<T: Alone, R: small::Recovery> {
    Empty,
    Full(R::Kept<T::Memory>, T),
}

struct Running<'a, T: Alone, R: small::Recovery, C> {
    slot: &'a mut Slot<T, R>,
    context: &'a mut C,
    settings: &'a Settings,
}

impl<T: Grammar + Steps<C, ()>, R: small::Recovery, C> Running<'_, T, R, C> {
    const FACTS: Facts = <FirstSetOf<T> as FirstSet<Bytes>>::FACTS;
    /// The range of the bytes at which a search makes an attempt.
    const FIRST_BYTES: (u8, u8) = if T::SYNCHRONIZES && Self::FACTS.can_skip_to_first() && !Self::FACTS.first_unknown {
        Choice::<Only<FirstSetOf<T>>>::FIRST_BYTES
    } else {
        (0, u8::MAX)
    };
}

impl<T: Grammar + Steps<C, ()>, R: small::Recovery, C> Run for Running<'_, T, R, C> {
    #[inline]
    fn may_start_with(&self, byte: u8) -> bool {
        let (low, high) = Self::FIRST_BYTES;
        (low..=high).contains(&byte)
    }

    #[inline]
    fn run(&mut self, input: &mut Cursor<'_>) -> Flow {
        if input.line.phase == Phase::Between || matches!(self.slot, Slot::Empty) {
            input.line.phase = Phase::Begun;
            *self.slot = Slot::Full(Default::default(), <T as Field<Bytes>>::blank());
        }
        let Slot::Full(memory, value) = self.slot else { return Err(input.broken_state()) };
        let scope = R::SCOPE.ordered(self.settings.order());
        let flow = memory.lend(|memory| {
            if const { R::WAITS } {
                value.steps::<true>(memory, input, self.context, scope, &mut ())
            } else {
                value.steps::<false>(memory, input, self.context, scope, &mut ())
            }
        });
        if const { Self::FACTS.consumes || !R::WAITS } {
            return flow;
        }
        match input.line.phase {
            Phase::Begun if input.index() > input.pinned => input.line.phase = Phase::Within,
            Phase::Begun if flow.is_ok() => return Err(Halt::STALLED),
            _ => {}
        }
        flow
    }
}

impl<T: Grammar<Symbol = u8> + Steps<T::Context, ()>, R: small::Recovery> Route<T> for Small<true, R> {
    const IS_SMALL: bool = {
        assert!(
            T::NEEDS.are_met(),
            "this unit cannot be parsed with these const arguments in a build with no allocator"
        );
        true
    };
    type IfResumable<X> = ();
    type Recovery = R;
    type Slot = Slot<T, R>;
    type Carry<const CARRY: usize> = [u8; CARRY];
    const EMPTY: Slot<T, R> = Slot::Empty;
    type Vacant<X> = ();

    #[inline(always)]
    fn resumable<X>((): &()) -> Option<&X> {
        None
    }

    #[inline(always)]
    fn resumable_mut<X>((): &mut ()) -> Option<&mut Option<X>> {
        None
    }

    #[inline(always)]
    fn value(slot: &Slot<T, R>) -> Option<&T> {
        if let Slot::Full(_, value) = slot { Some(value) } else { None }
    }

    #[inline(always)]
    fn value_mut(slot: &mut Slot<T, R>) -> Option<&mut T> {
        if let Slot::Full(_, value) = slot { Some(value) } else { None }
    }

    #[inline(always)]
    fn take(slot: &mut Slot<T, R>) -> Option<T> {
        if let Slot::Full(_, value) = core::mem::replace(slot, Slot::Empty) { Some(value) } else { None }
    }

    #[inline(always)]
    fn drive(parts: Parts<'_, R, Slot<T, R>>, context: &mut T::Context, event: Event<'_, '_, u8>) -> Flow {
        let Parts { line, settings, recovery, slot, carry } = parts;
        match event {
            Event::Chunk(chunk) => {
                let may_skip = const { T::NEEDS.has(Needs::SKIPS) };
                recovery.feed(line, carry, chunk, may_skip, move |recovery, line, carry, edge| {
                    wake(line, recovery, slot, edge, context, carry, settings)
                })
            }
            _ if line.phase == Phase::Failed => Err(line.failure()),
            Event::End => run_to_edge(Parts { line, settings, recovery, slot, carry }, context, Halt::END),
            Event::Gap(len) => match u32::try_from(len) {
                Ok(len) => recovery.gap(line, len, move |recovery, line| {
                    run_to_edge(Parts { line, settings, recovery, slot, carry }, context, Halt::GAP)
                }),
                Err(_) => small::refuse_gap(line),
            },
        }
    }
}

/// Runs the machine until a unit ends or fails, or all that is held has been looked at.
#[inline]
fn run_to_edge<T: Grammar + Steps<C, ()>, R: small::Recovery, C>(
    parts: Parts<'_, R, Slot<T, R>>,
    context: &mut C,
    edge: Halt,
) -> Flow {
    let Parts { line, settings, recovery, slot, carry } = parts;
    loop {
        let flow = wake(line, recovery, slot, edge, context, carry, settings);
        if !small::waits(flow) || line.phase != Phase::Ended {
            return flow;
        }
    }
}

/// Out of line, so that a byte which is only stored costs none of its setting up.
#[allow(clippy::trivially_copy_pass_by_ref, reason = "the address of a `static` parser is a constant")]
#[inline(never)]
fn wake<T: Grammar + Steps<C, ()>, R: small::Recovery, C>(
    line: &mut Line,
    recovery: &mut R,
    slot: &mut Slot<T, R>,
    edge: Halt,
    context: &mut C,
    carry: &mut [u8],
    settings: &Settings,
) -> Flow {
    let terms = Terms {
        settings,
        after: T::AFTER.map(Rules),
        within: T::SEARCH_WITHIN.map(|most| u32::try_from(most).unwrap_or(u32::MAX)),
    };
    recovery.run(line, carry, edge, &mut Running { slot, context, settings }, terms)
}

/// Whether a `Parser` of `T` runs the small machine, for tests that compare the two.
#[must_use]
pub const fn is_taken<T: Grammar>() -> bool {
    <<T::Recovery as Driver<T>>::Route as Route<T>>::IS_SMALL
}
