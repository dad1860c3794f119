//! The field types that hold others: `Option`, arrays, collections and tuples.

use crate::engine::{Bytes, Field, FirstSet, FirstSetOf, Item, Last, Shape, Then};
use crate::small::{
    Advance, Before, Cursor, Flow, Mark, MemoryOf, More, Needs, Question, Scope, Starts, Temporary, take, waits,
};
use crate::{Collection, Discard, ErrorKind};

impl<T: Before<Follow>, Follow: FirstSet<Bytes>> Before<Follow> for Option<T> {
    type Memory = T::Memory;
    const NEEDS: Needs = T::NEEDS.and(Starts::<FirstSetOf<T>, Follow>::NEEDS);
}

impl<T: Advance<Follow, C, A>, Follow: FirstSet<Bytes>, C, A> Advance<Follow, C, A> for Option<T> {
    /// It starts as `None`, so being `Some` is all the memory that it needs.
    #[inline]
    fn advance<const WAITS: bool>(
        &mut self,
        memory: &mut T::Memory,
        input: &mut Cursor<'_>,
        context: &mut C,
        scope: Scope,
        args: &mut A,
    ) -> Flow {
        if self.is_none() && !Starts::<FirstSetOf<T>, Follow>::ask(input, scope)? {
            return Ok(());
        }
        self.get_or_insert_with(T::blank).advance::<WAITS>(memory, input, context, scope, args)
    }
}

impl<T: Before<Last>, const N: usize, Follow> Before<Follow> for [T; N] {
    type Memory = (u16, T::Memory);
    const NEEDS: Needs = T::NEEDS.and(Needs::that(N <= u16::MAX as usize));
}

impl<T: Advance<Last, C, A>, const N: usize, Follow, C, A> Advance<Follow, C, A> for [T; N] {
    #[inline]
    fn advance<const WAITS: bool>(
        &mut self,
        (index, memory): &mut (u16, T::Memory),
        input: &mut Cursor<'_>,
        context: &mut C,
        scope: Scope,
        args: &mut A,
    ) -> Flow {
        let mut flow = Ok(());
        while let (Ok(()), Some(item)) = (flow, self.get_mut(usize::from(*index))) {
            flow = item.advance::<WAITS>(memory, input, context, scope, args);
            *index = index.wrapping_add(flow.is_ok().into());
        }
        if !waits(flow) {
            *index = 0;
        }
        flow
    }
}

/// The memory of a collection with no attribute but a count.
pub struct Elements<T: Before<Last>> {
    is_within: bool,
    start: Mark,
    item: Temporary<T>,
    inner: T::Memory,
}

impl<T: Before<Last>> Default for Elements<T> {
    #[inline(always)]
    fn default() -> Self {
        Self { is_within: false, start: Mark::default(), item: Temporary::default(), inner: Default::default() }
    }
}

impl<T: Before<Last>> Elements<T> {
    /// Elements that consume nothing have rules and limits of their own.
    pub const NEEDS: Needs = T::NEEDS.and(Needs::that(<FirstSetOf<T> as FirstSet<Bytes>>::FACTS.consumes));

    /// Reads elements for as long as `has_more` says.
    #[inline(always)]
    pub fn repeat<L: Collection<Item = T>, C, A, const WAITS: bool>(
        &mut self,
        list: &mut L,
        input: &mut Cursor<'_>,
        (context, scope, args): (&mut C, Scope, &mut A),
        mut has_more: impl FnMut(&mut Cursor<'_>) -> Flow<bool>,
    ) -> Flow
    where
        T: Advance<Last, C, A>,
    {
        // An element that does not fit is an error at its start. A number is consumed whole, and needs no mark for that.
        let size = const { size_if_number::<T>() };
        let marks = L::KEEPS && size.is_none();
        loop {
            if !self.is_within {
                if !has_more(input)? {
                    return Ok(());
                }
                self.item = Temporary::default();
                if marks {
                    input.mark_start(&mut self.start, scope);
                }
            }
            let inside = if marks { scope.watched() } else { scope };
            let flow = self.item.0.advance::<WAITS>(&mut self.inner, input, context, inside, args);
            self.is_within = waits(flow);
            if marks {
                input.pin_start(flow, &self.start, scope);
            }
            flow?;
            if !list.push(take(&mut self.item.0)) {
                return Err(match size {
                    Some(size) => input.refuse_last(ErrorKind::Capacity, size),
                    None => input.refuse(ErrorKind::Capacity, input.start(&self.start, scope)),
                });
            }
        }
    }
}

const fn size_if_number<T: Field<Bytes>>() -> Option<usize> {
    let facts = <FirstSetOf<T> as FirstSet<Bytes>>::FACTS;
    match facts.plain {
        Some(size) if size == facts.carry => Some(size as usize),
        _ => None,
    }
}

/// A collection of bytes, which needs no memory.
#[inline(always)]
pub fn push_bytes<L: Collection<Item: Field<Bytes>>>(
    list: &mut L,
    input: &mut Cursor<'_>,
    scope: Scope,
    mut has_more: impl FnMut(&mut Cursor<'_>) -> Flow<bool>,
) -> Flow {
    while has_more(input)? {
        let mut item = L::Item::blank();
        item.load(&[input.next_byte()?], scope.order);
        input.pass();
        if !list.push(item) {
            return Err(input.refuse_last(ErrorKind::Capacity, 1));
        }
    }
    Ok(())
}

/// Whether a count has more to come, of which one is then taken.
#[inline(always)]
pub fn count_down(left: &mut Mark) -> Flow<bool> {
    let has_more = left.get() > 0;
    if has_more {
        left.count_down();
    }
    Ok(has_more)
}

macro_rules! collection {
    ([$($generics:tt)*] $type:ty) => {
        impl<T: Before<Last>, Follow: FirstSet<Bytes>, $($generics)*> Before<Follow> for $type {
            type Memory = Elements<T>;
            const NEEDS: Needs = Elements::<T>::NEEDS.and(More::<FirstSetOf<T>, Follow>::NEEDS);
        }

        impl<T: Advance<Last, C, A>, Follow: FirstSet<Bytes>, C, A, $($generics)*> Advance<Follow, C, A> for $type {
            #[inline]
            fn advance<const WAITS: bool>(&mut self, memory: &mut Elements<T>, input: &mut Cursor<'_>, context: &mut C, scope: Scope, args: &mut A) -> Flow {
                let has_more = |input: &mut Cursor<'_>| More::<FirstSetOf<T>, Follow>::ask(input, scope);
                if T::SYMBOL {
                    let flow = push_bytes(self, input, scope, has_more);
                    if const { !Follow::FACTS.reads } {
                        input.gather(flow, u32::MAX, self.room(), scope);
                    }
                    return flow;
                }
                memory.repeat::<_, _, _, WAITS>(self, input, (context, scope, args), has_more)
            }

            #[inline]
            fn advance_counted<const WAITS: bool>(
                &mut self,
                memory: &mut Elements<T>,
                input: &mut Cursor<'_>,
                context: &mut C,
                scope: Scope,
                args: &mut A,
                left: &mut Mark,
            ) -> Flow {
                if T::SYMBOL {
                    let flow = push_bytes(self, input, scope, |input| Ok(input.counted_byte(left)?.is_some()));
                    input.gather(flow, left.get(), self.room(), scope);
                    return flow;
                }
                memory.repeat::<_, _, _, WAITS>(self, input, (context, scope, args), |_| count_down(left))
            }
        }
    };
}

collection!([] Discard<T>);
#[cfg(feature = "heapless")]
collection!([const N: usize, L: heapless::LenType] heapless::Vec<T, N, L>);

/// What follows a tuple's member: the members after it, and then what follows the tuple.
macro_rules! follow {
    () => { Follow };
    ($first:ident $($rest:ident)*) => { Then<FirstSetOf<$first>, follow!($($rest)*)> };
}

macro_rules! tuples {
    ($(($($type:ident $index:tt [$($later:ident)*])*))*) => {$(
        impl<Follow: FirstSet<Bytes>, $($type),*> Before<Follow> for ($($type,)*)
        where
            $($type: Before<follow!($($later)*)>,)*
        {
            type Memory = (u8, ($(MemoryOf<$type, follow!($($later)*)>,)*));
            const NEEDS: Needs = Needs::all(&[$(<$type as Before<follow!($($later)*)>>::NEEDS),*]);
        }

        impl<Follow: FirstSet<Bytes>, C, $($type),*> Advance<Follow, C, ()> for ($($type,)*)
        where
            $($type: Advance<follow!($($later)*), C, ()>,)*
        {
            #[inline]
            fn advance<const WAITS: bool>(
                &mut self,
                (step, members): &mut Self::Memory,
                input: &mut Cursor<'_>,
                context: &mut C,
                scope: Scope,
                (): &mut (),
            ) -> Flow {
                let mut flow = Ok(());
                $(if flow.is_ok() && *step <= $index {
                    *step = $index;
                    flow = self.$index.advance::<WAITS>(&mut members.$index, input, context, scope, &mut ());
                })*
                if !waits(flow) {
                    *step = 0;
                }
                flow
            }
        }
    )*};
}

tuples! {
    (T0 0 [])
    (T0 0 [T1] T1 1 [])
    (T0 0 [T1 T2] T1 1 [T2] T2 2 [])
    (T0 0 [T1 T2 T3] T1 1 [T2 T3] T2 2 [T3] T3 3 [])
    (T0 0 [T1 T2 T3 T4] T1 1 [T2 T3 T4] T2 2 [T3 T4] T3 3 [T4] T4 4 [])
    (T0 0 [T1 T2 T3 T4 T5] T1 1 [T2 T3 T4 T5] T2 2 [T3 T4 T5] T3 3 [T4 T5] T4 4 [T5] T5 5 [])
    (T0 0 [T1 T2 T3 T4 T5 T6] T1 1 [T2 T3 T4 T5 T6] T2 2 [T3 T4 T5 T6] T3 3 [T4 T5 T6] T4 4 [T5 T6] T5 5 [T6] T6 6 [])
    (
        T0 0 [T1 T2 T3 T4 T5 T6 T7] T1 1 [T2 T3 T4 T5 T6 T7] T2 2 [T3 T4 T5 T6 T7] T3 3 [T4 T5 T6 T7] T4 4 [T5 T6 T7]
        T5 5 [T6 T7] T6 6 [T7] T7 7 []
    )
}

/// Moves an element into a `T`. False if there is no room.
#[inline(always)]
pub fn add<T: Field<Bytes>>(target: &mut T, index: u32, item: &mut Item<Bytes, T>) -> bool {
    T::Shape::put(target, index as usize, take(item))
}

pub const fn may_fill<T: Field<Bytes>>() -> bool {
    T::Shape::FILLS
}
