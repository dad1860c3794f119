//! How types name one another's facts.
//!
//! A macro sees one item only, so facts cross types as associated constants. rustc refuses a constant that
//! names itself, even in a branch not taken. Each `Box`, `Vec` and `Discard` therefore uses up one level of
//! `Depth` when it asks for its element's facts, and with none left answers `Facts::UNKNOWN`.

use core::marker::PhantomData;

use super::{Arity, Field, arity};
use crate::engine::base::{Alphabet, VARIABLE};
use crate::engine::facts::{Facts, Node, Sizes};

/// The members of a sequence, cut down to what leads to its first tokens unless a unit asks about itself.
///
/// For incremental builds rustc hashes a constant along every path through its pointers. A recursive grammar has
/// exponentially many, so no facts may have two pointers to one place, or any that is not needed.
pub const fn leading<F: Depth, const N: usize>(mut parts: [Facts; N]) -> [Facts; N] {
    let mut index = 0;
    let mut leads = true;
    while index < N && !F::WHOLE {
        if !leads {
            parts[index].parts = &[];
            parts[index].excluded = &[];
            parts[index].node = Node::None;
        }
        leads &= parts[index].nullable;
        index += 1;
    }
    parts
}

pub(crate) const fn size_or_variable(size: Option<u32>) -> usize {
    match size {
        Some(size) if (size as u64) < VARIABLE as u64 => size as usize,
        _ => VARIABLE,
    }
}

/// A size that is worked out as a type's argument. In a `const` block rustc would do that anew for each generic function
/// that it optimises, with all the facts that it rests on.
#[inline(always)]
pub const fn settled<const SIZE: usize>() -> usize {
    SIZE
}

/// The size of a run of fields, or `VARIABLE` unless all of them are plain.
pub const fn run_size<U: Alphabet, T: Describe<U, Full>>(variant: usize, start: usize, end: usize) -> usize {
    let mut members = T::FACTS.fields(variant).split_at(end).0.split_at(start).1;
    let mut total = 0_usize;
    while let [member, rest @ ..] = members {
        total = total.saturating_add(size_or_variable(member.plain));
        members = rest;
    }
    total
}

/// A part of a unit.
#[derive(Clone, Copy)]
pub enum Part {
    Unit,
    Atom(usize),
    /// By its variant and its index there.
    Field(usize, usize),
}

pub trait Describe<U: Alphabet, F: Depth> {
    /// Pieces of fields that look-ahead needs by themselves: an element, a suffix.
    const ATOMS: &'static [Facts] = &[];
    /// One constant for all of it, because rustc limits how deeply constants may name one another.
    const FACTS: Facts;
    const SIZES: Sizes = Sizes::of(&Self::FACTS);
    const CHECKS: () = ();
    /// It names the same constant of each type whose blank is part of this one's, and a pointer's `blank` evaluates it.
    /// So the compiler refuses a blank with no end that is too long a cycle for `Facts`. Its message shows this name.
    const HOLDS_ITSELF_SO_WRITE_OPTION_BOX: () = ();

    /// Whether a part starts with this symbol. Tokens of a user's own symbol type cannot be data, so for
    /// those look-ahead calls this instead.
    #[inline]
    fn starts(_part: Part, _symbol: &U::Symbol) -> bool {
        false
    }
}

/// How many more times a recursive type is unrolled.
pub trait Depth: 'static {
    /// The facts keep all their parts, for a unit's questions about its own fields.
    const WHOLE: bool = false;
    /// The depth for the types of its fields.
    type Inner: Depth;
    /// The facts of `T`, at the cost of one level.
    type Descend<U: Alphabet, T: Field<U>>: FirstSet<U>;
}

pub struct Empty;
pub struct More<F>(PhantomData<F>);
type Three = More<More<More<Empty>>>;
pub struct Full;

impl Depth for Full {
    const WHOLE: bool = true;
    type Inner = More<Three>;
    type Descend<U: Alphabet, T: Field<U>> = FirstSetOf<T, Three>;
}

impl Depth for Empty {
    type Inner = Self;
    type Descend<U: Alphabet, T: Field<U>> = Empty;
}

impl<F: Depth> Depth for More<F> {
    type Inner = Self;
    type Descend<U: Alphabet, T: Field<U>> = FirstSetOf<T, F>;
}

/// A type that stands for the first tokens of something, with its other facts, so that tables can be computed from
/// them at compile time.
pub trait FirstSet<U: Alphabet> {
    const FACTS: Facts;
    /// Only those of a whole type are known.
    const SIZES: Sizes = Sizes::UNKNOWN;
    /// An attribute gives the field an end, so that even `()` reads up to it.
    const BOUNDED: bool = false;

    #[inline]
    fn starts(_symbol: &U::Symbol) -> bool {
        false
    }
}

impl<U: Alphabet> FirstSet<U> for Empty {
    const FACTS: Facts = Facts::UNKNOWN;
}

pub struct FirstSetOf<T, F = More<Three>>(PhantomData<(T, F)>);

impl<U: Alphabet, T: Field<U>, F: Depth> FirstSet<U> for FirstSetOf<T, F> {
    const FACTS: Facts = <T::At<F> as Describe<U, F>>::FACTS;
    const SIZES: Sizes = <T::At<F> as Describe<U, F>>::SIZES;

    #[inline]
    fn starts(symbol: &U::Symbol) -> bool {
        <T::At<F> as Describe<U, F>>::starts(Part::Unit, symbol)
    }
}

/// Nothing follows.
pub struct Last<const BOUNDED: bool = false>;

impl<U: Alphabet, const BOUNDED: bool> FirstSet<U> for Last<BOUNDED> {
    const FACTS: Facts = Facts::NOTHING;
    const BOUNDED: bool = BOUNDED;
}

pub struct FirstSetOfAtom<T, const INDEX: usize>(PhantomData<T>);

impl<U: Alphabet, T: Describe<U, Full>, const INDEX: usize> FirstSet<U> for FirstSetOfAtom<T, INDEX> {
    const FACTS: Facts = T::ATOMS[INDEX];

    #[inline]
    fn starts(symbol: &U::Symbol) -> bool {
        T::starts(Part::Atom(INDEX), symbol)
    }
}

/// The fields of a variant from `START` on.
pub struct Fields<T, const VARIANT: usize, const START: usize>(PhantomData<T>);

impl<U: Alphabet, T: Describe<U, Full>, const VARIANT: usize, const START: usize> FirstSet<U>
    for Fields<T, VARIANT, START>
{
    const FACTS: Facts = Facts::sequence(T::FACTS.fields(VARIANT).split_at(START).1);

    #[inline]
    fn starts(symbol: &U::Symbol) -> bool {
        fields_start::<U, Full, T>(VARIANT, START, symbol)
    }
}

#[inline]
pub fn fields_start<U: Alphabet, F: Depth, T: Describe<U, F>>(
    variant: usize,
    start: usize,
    symbol: &U::Symbol,
) -> bool {
    for (index, field) in T::FACTS.fields(variant).iter().enumerate().skip(start) {
        if field.tokens > 0 && T::starts(Part::Field(variant, index), symbol) {
            return true;
        }
        if !field.nullable {
            break;
        }
    }
    false
}

pub struct Then<A, B>(PhantomData<(A, B)>);

impl<U: Alphabet, A: FirstSet<U>, B: FirstSet<U>> FirstSet<U> for Then<A, B> {
    const FACTS: Facts = Facts::sequence(&[A::FACTS, B::FACTS]);

    #[inline]
    fn starts(symbol: &U::Symbol) -> bool {
        A::starts(symbol) || (A::FACTS.nullable && B::starts(symbol))
    }
}

/// One of two. If `B` reads nothing, the end of the window will do too.
pub struct OneOf<A, B>(PhantomData<(A, B)>);

impl<U: Alphabet, A: FirstSet<U>, B: FirstSet<U>> FirstSet<U> for OneOf<A, B> {
    const FACTS: Facts = Facts { consumes: A::FACTS.consumes, ..Facts::choice(&[A::FACTS, B::FACTS]) };

    #[inline]
    fn starts(symbol: &U::Symbol) -> bool {
        A::starts(symbol) || B::starts(symbol)
    }
}

/// What follows an element of `T`: `Follow` if `T` is its one element, and else nothing that is known.
pub struct IfSingle<T, Follow>(PhantomData<(T, Follow)>);

impl<U: Alphabet, T: Field<U>, Follow: FirstSet<U>> FirstSet<U> for IfSingle<T, Follow> {
    const FACTS: Facts = if matches!(arity::<U, T>(), Arity::One) { Follow::FACTS } else { Facts::NOTHING };
    const BOUNDED: bool = Follow::BOUNDED && matches!(arity::<U, T>(), Arity::One);

    #[inline]
    fn starts(symbol: &U::Symbol) -> bool {
        Follow::starts(symbol)
    }
}

/// The tokens that `#[not]` refuses where an `L` starts.
pub struct Excluded<L>(PhantomData<L>);

impl<U: Alphabet, L: FirstSet<U>> FirstSet<U> for Excluded<L> {
    const FACTS: Facts =
        Facts { order: L::FACTS.excluded_order, ignoring: L::FACTS.ignoring, ..Facts::choice(L::FACTS.excluded) };
}
