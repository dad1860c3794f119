//! The instances that one generic body of a unit is compiled to.

use core::marker::PhantomData;

use super::{BitCursor, InBits, Pos};
use crate::config::WHOLE_INSTANCE;

/// Selects one instance of a unit's body.
pub trait Mode: Sized + 'static {
    /// The instance for input that comes in pieces, whatever this one is.
    type Pushed: Mode;
    /// The instance for a part of the input whose end is searched for, so that none of it may be left out.
    type Unpaged: Mode;
    /// The instance for a `#[size(…, zero_extend)]`.
    type Extending: Mode;
    /// The instance for a bit stream, and that for a unit of bytes inside one.
    type InBits: Mode;
    type InBytes: Mode;
    /// No step suspends, so no state is kept.
    const WHOLE: bool;
    const OBSERVED: bool;
    /// The driver can fetch any part of the input; see `paging`.
    const PAGED: bool = false;
    /// It seldom runs, or an observer takes most of its time. So it is built of calls that all units share, which takes the least time to compile.
    const SELDOM_RUNS: bool = false;
    /// The cursor may stand inside a byte.
    const BITS: bool = false;
    /// Zeros follow the input.
    const EXTENDS: bool = false;
    const NEW: Self;

    /// Where the input ends and the zeros begin.
    #[inline(always)]
    fn real_end(&self) -> Pos {
        Pos::MAX
    }

    #[inline(always)]
    fn set_real_end(&mut self, _end: Pos) {}

    #[inline(always)]
    fn bit_cursor(&self) -> BitCursor {
        BitCursor::default()
    }

    #[inline(always)]
    fn set_bit_cursor(&mut self, _cursor: BitCursor) {}

    #[cfg_attr(fast, inline(always))]
    fn request(&mut self) -> Option<&mut Request> {
        None
    }
}

pub struct Instance<const WHOLE: bool, const OBSERVED: bool>;

impl<const WHOLE: bool, const OBSERVED: bool> Mode for Instance<WHOLE, OBSERVED> {
    type Pushed = Instance<false, OBSERVED>;
    type Unpaged = Self;
    type Extending = Extending<OBSERVED>;
    type InBits = InBits<Self>;
    type InBytes = Self;
    const WHOLE: bool = WHOLE;
    const OBSERVED: bool = OBSERVED;
    const SELDOM_RUNS: bool = OBSERVED;
    const NEW: Self = Self;
}

pub type Pushed = Instance<false, false>;
pub type Observed = Instance<false, true>;
pub type Whole = Instance<WHOLE_INSTANCE, false>;

/// What a suspended run asks of its driver.
pub struct Request {
    /// The oldest position that must stay in view.
    pub(crate) pinned: Pos,
    /// Where the run may be resumed, as nothing on the way there matters to it.
    pub(crate) target: Option<Pos>,
}

#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only `std` has a driver for it"))]
pub struct Paged<M>(pub(crate) Request, PhantomData<M>);

impl<M: Mode> Mode for Paged<M> {
    type Pushed = M::Pushed;
    type Unpaged = M::Pushed;
    type Extending = M::Extending;
    type InBits = InBits<M::Pushed>;
    type InBytes = Self;
    const WHOLE: bool = false;
    const OBSERVED: bool = M::OBSERVED;
    const PAGED: bool = true;
    const SELDOM_RUNS: bool = M::OBSERVED;
    const NEW: Self = Self(Request { pinned: Pos::MAX, target: None }, PhantomData);

    #[inline]
    fn request(&mut self) -> Option<&mut Request> {
        Some(&mut self.0)
    }
}

pub type PushedOf<M> = <M as Mode>::Pushed;

/// For whole input that the direct reader has given up on.
pub struct Fallback;

impl Mode for Fallback {
    type Pushed = Pushed;
    type Unpaged = Self;
    type Extending = Extending<false>;
    type InBits = InBits<Self>;
    type InBytes = Self;
    const WHOLE: bool = true;
    const OBSERVED: bool = false;
    const SELDOM_RUNS: bool = true;
    const NEW: Self = Self;
}

pub type UnpagedOf<M> = <M as Mode>::Unpaged;
pub type ExtendingOf<M> = <M as Mode>::Extending;

/// A step that needs more than the input has suspends, and is resumed with zeros. Any other sees the input's end.
pub struct Extending<const OBSERVED: bool> {
    real_end: Pos,
}

impl<const OBSERVED: bool> Mode for Extending<OBSERVED> {
    type Pushed = Instance<false, OBSERVED>;
    type Unpaged = Instance<false, OBSERVED>;
    type Extending = Self;
    type InBits = InBits<Self>;
    type InBytes = Self;
    const WHOLE: bool = false;
    const OBSERVED: bool = OBSERVED;
    const EXTENDS: bool = true;
    const SELDOM_RUNS: bool = OBSERVED;
    const NEW: Self = Self { real_end: Pos::MAX };

    #[inline(always)]
    fn real_end(&self) -> Pos {
        self.real_end
    }

    #[inline(always)]
    fn set_real_end(&mut self, end: Pos) {
        self.real_end = end;
    }
}

/// The body of a step in mode `M`. A mode that seldom runs calls one copy of it, where any other has it in line.
macro_rules! shareable {
    ($body:block) => {{
        $crate::config::if_tuned! {
            if M::SELDOM_RUNS {
                return $crate::engine::base::apart(|| $body);
            }
        }
        $body
    }};
}
pub(crate) use shareable;

#[inline(never)]
pub(crate) fn apart<R>(work: impl FnOnce() -> R) -> R {
    work()
}
