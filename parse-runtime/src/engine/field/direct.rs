//! Calling a type's direct reader. See `Direct` for what that is.

use super::{Describe, Field, FirstSet, FirstSetOf, Full, Kind, Nested, Parse, Present, Shape};
use crate::ByteOrder;
use crate::config::FAST_PATHS;
use crate::engine::base::{Alphabet, Bytes, Mode};
use crate::engine::cursor::{Boundary, Direct, Input, Tail};

/// A larger value is not worth building in locals, if it has a place to be parsed into.
const MOVABLE_VALUE: usize = 256;
const VALUE_IN_REGISTERS: usize = 32;

/// Whether this build reads a `T` directly wherever a new one is wanted.
pub const fn is_direct<U: Alphabet, T: Field<U>>() -> bool {
    FAST_PATHS && !<FirstSetOf<T> as FirstSet<U>>::FACTS.needs_machine
}

/// Whether it also does so in place of a `T` that is there already, which then has no buffers to lose.
pub const fn is_direct_in_place<U: Alphabet, T: Field<U>>() -> bool {
    is_direct::<U, T>() && !core::mem::needs_drop::<T>() && size_of::<T>() <= MOVABLE_VALUE
}

const fn has_variants_with_fields<U: Alphabet, T: Field<U>>() -> bool {
    <FirstSetOf<T> as FirstSet<U>>::FACTS.keeps_variant && size_of::<T>() > 1
}

/// Whether `parse_into` does so. With no variants the machine runs the same straight line on whole input. And it stores
/// each field at once, where a new value of many fields waits on the stack.
pub const fn is_direct_into<U: Alphabet, T: Field<U>>() -> bool {
    is_direct_in_place::<U, T>() && (has_variants_with_fields::<U, T>() || size_of::<T>() <= VALUE_IN_REGISTERS)
}

/// Whether the machine tries that for a unit inside another. Where that unit is a flat list of fields and checks, the
/// machine's own code is as quick, and on whole input also where it has windows. And only the machine tells the attempts
/// around it of a `#[commit]`, or a search that a frame has ended.
pub const fn is_direct_when_nested<U: Alphabet, T: Field<U>, M: Mode>() -> bool {
    let facts = <FirstSetOf<T> as FirstSet<U>>::FACTS;
    let is_worth_trying =
        facts.plain.is_some() || (facts.has_bounds && !M::WHOLE) || has_variants_with_fields::<U, T>();
    <T::Kind as Kind>::DIRECT
        && is_direct_in_place::<U, T>()
        && is_worth_trying
        && !facts.commits
        && facts.frame.is_none()
}

/// The size of the members from `start` on, up to `end` or the first that is not plain.
pub const fn plain_prefix<T: Describe<Bytes, Full>>(variant: usize, start: usize, end: usize) -> usize {
    let mut members = T::FACTS.fields(variant).split_at(end).0.split_at(start).1;
    let mut total = 0_usize;
    while let [member, rest @ ..] = members
        && let Some(size) = member.plain
    {
        total = total.saturating_add(size as usize);
        members = rest;
    }
    total
}

/// It may be `VARIABLE`.
pub const fn variant_width<T: Describe<Bytes, Full>>(variant: usize) -> usize {
    super::size_or_variable(T::FACTS.body()[variant].width)
}

/// `Some` of a value if `T` is an `Option`, and else the value itself.
#[inline(always)]
pub fn wrap<U: Alphabet, T: Field<U>>(value: Present<U, T>) -> T {
    T::Shape::wrap(value)
}

/// The inverse of `wrap`.
#[inline(always)]
pub fn unwrap<U: Alphabet, T: Field<U>>(value: &T) -> Option<&Present<U, T>> {
    T::Shape::unwrap(value)
}

/// Lets the machine read a unit directly, if it has not begun on it and all of it is in view. False if it is left to
/// the machine, which is then never asked again.
#[inline(always)]
pub fn read_in_place<'i, U: Alphabet, T: Parse<'i, U, C, A>, M: Mode, C, A>(
    value: &mut T,
    nested: &mut Nested<U, T>,
    input: &mut Input<'_, 'i, U::Symbol, M>,
    order: ByteOrder,
    args: &mut A,
) -> bool {
    let Some(begun) = <T::Kind as Kind>::if_direct_mut(&mut nested.begun) else { return false };
    if !M::WHOLE && core::mem::replace(begun, true) {
        return false;
    }
    let tail = if input.boundary == Boundary::End { Tail::Nothing } else { Tail::Unknown };
    let offset = input.offset(input.position());
    let mut direct = Direct::within(input.rest, tail, input.session.loan, input.session.budget).at_offset(offset);
    let Some(read) = T::read_directly(&mut direct, order, args) else {
        crate::engine::base::cold();
        return false;
    };
    direct.settle(input.session.budget);
    input.rest = direct.rest();
    *value = read;
    true
}
