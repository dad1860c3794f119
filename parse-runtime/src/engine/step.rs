//! The vocabulary of the state machine: how a step ends, what it inherits, and how it is remembered.

use crate::ByteOrder;

/// A stream offset. A compact build counts from the start of the top-level unit instead.
#[cfg(not(feature = "compact"))]
pub type Pos = u64;
#[cfg(feature = "compact")]
pub type Pos = u32;

/// A distance within the carry.
#[cfg(not(feature = "compact"))]
pub type Len = u32;
#[cfg(feature = "compact")]
pub type Len = u16;

/// A place in a grammar: `"Unit.field"` or `"Unit.Variant.field"`, behind a thin pointer.
pub type Site = &'static &'static str;

/// Why a step returned early. The details of a failure wait in the input's fault.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(lean, repr(usize))]
pub enum Stop {
    /// Success is then 0, the cheapest to test for.
    Pending = 1,
    Fail,
    /// A hook ended its unit; this never leaves that unit.
    Finish,
    /// A repetition ends; this never leaves that repetition.
    Break,
}

pub type Step<T = ()> = Result<T, Stop>;

/// Selects one instance of a unit's body.
pub trait Mode: Sized + 'static {
    /// The instance for input that comes in pieces, whatever this one is.
    type Pushed: Mode;
    /// No step suspends, so no state is kept.
    const WHOLE: bool;
    const OBSERVED: bool;
    /// The driver can fetch any part of the input; see `paging`.
    const PAGED: bool = false;
    /// The grammar may have windows or maximum sizes.
    const NARROWS: bool = true;
    const NEW: Self;

    #[cfg_attr(fast, inline(always))]
    fn request(&mut self) -> Option<&mut super::paging::Request> {
        None
    }
}

pub struct Instance<const WHOLE: bool, const OBSERVED: bool>;

impl<const WHOLE: bool, const OBSERVED: bool> Mode for Instance<WHOLE, OBSERVED> {
    type Pushed = Instance<false, OBSERVED>;
    const WHOLE: bool = WHOLE;
    const OBSERVED: bool = OBSERVED;
    const NEW: Self = Self;
}

/// The one instance, in a lean build, of a grammar that always sees all that is in view.
#[cfg(lean)]
pub struct Unbounded;

#[cfg(lean)]
impl Mode for Unbounded {
    type Pushed = Pushed;
    const WHOLE: bool = false;
    const OBSERVED: bool = false;
    const NARROWS: bool = false;
    const NEW: Self = Self;
}

pub type Pushed = Instance<false, false>;
pub type Observed = Instance<false, true>;
/// A compact build has one instance of each body.
pub type Whole = Instance<{ !cfg!(feature = "compact") }, false>;

/// What a field inherits from the units around it.
#[derive(Clone, Copy)]
pub struct Scope {
    pub order: ByteOrder,
    /// Something outside will go on from an error's offset, so a value that may yet be refused keeps its start.
    pub recovering: bool,
    /// The store or collection that is read next drops what does not fit. It does not pass that on.
    pub truncating: bool,
    /// Levels of recursion left.
    pub depth: Depth,
}

/// A lean scope fits a register. No small device has the stack for more levels.
#[cfg(lean)]
type Depth = u8;
#[cfg(not(lean))]
type Depth = u16;

impl Scope {
    /// That of a top-level unit.
    #[inline]
    #[allow(clippy::unnecessary_cast, reason = "`Depth` is narrower in a lean build, and so is the limit")]
    pub(crate) fn new(depth: u16) -> Self {
        Self { order: ByteOrder::Big, recovering: false, truncating: false, depth: depth as Depth }
    }

    #[inline]
    #[allow(clippy::useless_conversion, reason = "`Depth` is narrower in a lean build")]
    pub(crate) fn levels(self) -> u16 {
        self.depth.into()
    }

    #[inline]
    pub const fn ordered(self, order: ByteOrder) -> Self {
        Self { order, ..self }
    }

    #[inline]
    pub const fn truncating<U: super::Alphabet, T: super::Field<U>>(self) -> Self {
        Self { truncating: T::BOUNDED, ..self }
    }

    #[inline]
    pub const fn recovering(self) -> Self {
        Self { recovering: true, ..self }
    }
}

/// The words of an error, which a compact build leaves out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Text(#[cfg(not(feature = "compact"))] &'static str);

impl Text {
    pub const NONE: Self = Self::new("");

    #[inline(always)]
    #[cfg_attr(feature = "compact", allow(unused_variables))]
    pub const fn new(text: &'static str) -> Self {
        Self(
            #[cfg(not(feature = "compact"))]
            text,
        )
    }

    #[cfg_attr(feature = "compact", allow(clippy::unused_self))]
    pub const fn as_str(self) -> &'static str {
        #[cfg(not(feature = "compact"))]
        return self.0;
        #[cfg(feature = "compact")]
        ""
    }
}

#[derive(Clone, Copy)]
pub enum Never {}

macro_rules! at {
    ($first:ident $($step:ident)*) => {
        /// The step that a unit is at, with that step's own memory. Longer sequences nest.
        #[repr(u8)]
        pub enum At<$first, $($step = Never),*> {
            $first($first),
            $($step($step)),*
        }

        impl<$first: Default, $($step),*> Default for At<$first, $($step),*> {
            #[cfg_attr(fast, inline(always))]
            fn default() -> Self {
                Self::$first($first::default())
            }
        }
    };
}
at!(S0 S1 S2 S3 S4 S5 S6 S7 S8 S9 S10 S11 S12 S13 S14 S15);

/// A position or count that is settled once, when its step starts.
#[derive(Clone, Copy)]
#[cfg_attr(lean, repr(C, packed))]
pub struct Mark(pub(super) Pos);
saved!(Mark { 0 });

impl Default for Mark {
    #[cfg_attr(fast, inline(always))]
    fn default() -> Self {
        Self(Pos::MAX)
    }
}

impl Mark {
    #[cfg_attr(fast, inline(always))]
    pub fn get(self) -> Option<Pos> {
        (self.0 != Pos::MAX).then_some(self.0)
    }

    /// Remembers `value` for the next run, and returns it.
    #[cfg_attr(fast, inline(always))]
    pub fn set(&mut self, value: Pos) -> Pos {
        self.0 = value;
        value
    }

    #[cfg_attr(fast, inline(always))]
    #[cfg_attr(lean, inline(never))]
    pub fn or(&mut self, value: Pos) -> Pos {
        match self.get() {
            Some(value) => value,
            None => self.set(value),
        }
    }
}

/// A count or offset in the width of a position. One too large for that can never be reached.
#[cfg_attr(fast, inline(always))]
pub fn narrow(value: u64) -> Pos {
    Pos::try_from(value).unwrap_or(Pos::MAX)
}

#[cfg_attr(fast, inline(always))]
#[allow(clippy::useless_conversion, reason = "`Pos` is narrower in a compact build")]
pub fn widen(value: Pos) -> u64 {
    value.into()
}

/// A number in a state. A lean build does not align it, since each step around it would be padded to match.
#[derive(Default, Clone, Copy)]
#[cfg_attr(lean, repr(C, packed))]
pub struct Packed<T: Copy>(pub T);
