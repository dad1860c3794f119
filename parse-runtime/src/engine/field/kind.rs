//! The properties of a type that decide the layout of its state, as a type.

use super::{AnyState, Boxed, Field, FirstSet, FirstSetOf, Inline, MaybeAnyState, Slot};
use crate::config::FAST_PATHS;
use crate::engine::base::{Alphabet, Fallback, Mode, Whole};

pub trait Kind {
    /// Where an interrupted element is parked.
    type Slot<X>: Slot<X>;
    type Explorer<T>: MaybeAnyState<T>;
    /// Where the state `S` of the type lies.
    type Home<S: Default>: Default;
    /// An `X` if the type is a unit with a direct reader, and else nothing.
    type IfDirect<X: Initial>: Initial;
    /// The mode in which the machine reads whole input that no direct reader has read.
    type Whole: Mode;
    /// The kind of a type that holds this one by value.
    type Held: Kind;
    /// The kind of a pair.
    type With<Other: Kind>: Kind;
    const EXPLORES: bool;
    const DEEP: bool;
    const DIRECT: bool;

    fn state<S: Default>(home: &mut Self::Home<S>) -> &mut S;
    /// `None` for a state that nothing has asked for yet.
    fn peek_state<S: Default>(home: &Self::Home<S>) -> Option<&S>;
    fn if_direct<X: Initial>(value: &Self::IfDirect<X>) -> Option<&X>;
    fn if_direct_mut<X: Initial>(value: &mut Self::IfDirect<X>) -> Option<&mut X>;
}

/// `Default`, for a `const fn`. With these bounds, one adds no condition to the auto traits of what holds it.
pub trait Initial: Send + Sync {
    const INITIAL: Self;
}

impl Initial for () {
    const INITIAL: Self = ();
}

impl Initial for bool {
    const INITIAL: Self = false;
}

/// It may hold itself, so its elements are parked behind a pointer.
const RECURSIVE: u8 = 1;
/// It is or settles a `#[switch(any)]`.
const EXPLORES: u8 = 2;
/// See `Facts::height`.
const DEEP: u8 = 4;
/// It has a direct reader, which it cannot have with `RECURSIVE` or `EXPLORES`.
const DIRECT: u8 = 8;

pub struct KindOf<const PROPERTIES: u8>;
pub type Flat = KindOf<0>;
/// That of a unit which has a direct reader and holds no other.
pub type FlatUnit = KindOf<{ property(FAST_PATHS, DIRECT) }>;

const fn property(holds: bool, property: u8) -> u8 {
    if holds { property } else { 0 }
}

/// The state `S` of a unit that may be deep.
pub struct Housed<K: Kind, S: Default>(pub(crate) K::Home<S>);

impl<K: Kind, S: Default> Default for Housed<K, S> {
    #[cfg_attr(any(fast, lean), inline(always))]
    fn default() -> Self {
        Self(Default::default())
    }
}

/// The state itself. On whole input, which is never resumed, a deep one is `local` and takes no allocation.
#[cfg_attr(any(fast, lean), inline(always))]
pub fn housed<'a, M: Mode, K: Kind, S: Default>(state: &'a mut Housed<K, S>, local: &'a mut Option<S>) -> &'a mut S {
    if const { M::WHOLE && K::DEEP } { local.insert(S::default()) } else { K::state(&mut state.0) }
}

/// The same for a state that may have been resumed.
#[inline]
pub fn at_home<K: Kind, S: Default>(state: &mut Housed<K, S>) -> &mut S {
    K::state(&mut state.0)
}

pub const fn kind<U: Alphabet, T: Field<U>>() -> u8 {
    let facts = <FirstSetOf<T> as FirstSet<U>>::FACTS;
    let others = property(facts.recursive, RECURSIVE) | property(facts.explores || facts.undecided, EXPLORES);
    others | property(facts.is_deep(), DEEP) | property(FAST_PATHS && !facts.needs_machine && others == 0, DIRECT)
}

/// That of a generic unit, whose facts are not known where its state is declared.
pub const fn generic_kind(explores: bool) -> u8 {
    RECURSIVE | property(explores, EXPLORES)
}

macro_rules! recursion {
    (flat) => {
        type Slot<X> = Inline<X>;
        type Held = Flat;
        type With<Other: Kind> = Other::Held;
    };
    (recursive) => {
        type Slot<X> = Boxed<X>;
        type Held = KindOf<RECURSIVE>;
        type With<Other: Kind> = KindOf<RECURSIVE>;
    };
}

macro_rules! home {
    (shallow) => {
        type Home<S: Default> = S;
        const DEEP: bool = false;

        #[cfg_attr(any(fast, lean), inline(always))]
        fn state<S: Default>(home: &mut S) -> &mut S {
            home
        }

        fn peek_state<S: Default>(home: &S) -> Option<&S> {
            Some(home)
        }
    };
    (deep) => {
        type Home<S: Default> = Boxed<S>;
        const DEEP: bool = true;

        #[inline]
        fn state<S: Default>(home: &mut Boxed<S>) -> &mut S {
            home.place().get_or_insert_default()
        }

        fn peek_state<S: Default>(home: &Boxed<S>) -> Option<&S> {
            home.peek()
        }
    };
}

macro_rules! reader {
    (machine) => {
        type IfDirect<X: Initial> = ();
        type Whole = Whole;
        const DIRECT: bool = false;

        #[inline(always)]
        fn if_direct<X: Initial>((): &()) -> Option<&X> {
            None
        }

        #[inline(always)]
        fn if_direct_mut<X: Initial>((): &mut ()) -> Option<&mut X> {
            None
        }
    };
    (direct) => {
        type IfDirect<X: Initial> = X;
        type Whole = Fallback;
        const DIRECT: bool = true;

        #[inline(always)]
        fn if_direct<X: Initial>(value: &X) -> Option<&X> {
            Some(value)
        }

        #[inline(always)]
        fn if_direct_mut<X: Initial>(value: &mut X) -> Option<&mut X> {
            Some(value)
        }
    };
}

macro_rules! kinds {
    ($($properties:expr => $recursion:ident, $any:ty, $reader:ident;)*) => {$(
        kinds!(@one $properties, $recursion, $any, $reader, shallow);
        kinds!(@one $properties | DEEP, $recursion, $any, $reader, deep);
    )*};
    (@one $properties:expr, $recursion:ident, $any:ty, $reader:ident, $home:ident) => {
        impl Kind for KindOf<{ $properties }> {
            type Explorer<T> = $any;
            const EXPLORES: bool = !matches!($properties & EXPLORES, 0);

            recursion!($recursion);
            home!($home);
            reader!($reader);
        }
    };
}

kinds! {
    0 => flat, (), machine;
    DIRECT => flat, (), direct;
    EXPLORES => flat, AnyState<T>, machine;
    RECURSIVE => recursive, (), machine;
    RECURSIVE | EXPLORES => recursive, AnyState<T>, machine;
}
