//! Where a pass puts its bytes.

use core::marker::PhantomData;

use super::buffer::{Buffer, Loan};
use super::memo::Memo;
use super::output::{Measure, Output};
use super::pass::{Halt, Pass, Step};
use super::review::{Event, MaybeReview, Review, Watcher, Watching};
use super::traits::Emit;
use crate::config::SMALL_CORE;
use crate::engine::{Bytes, FirstSet, Scope};

pub(super) const NO_END: usize = usize::MAX;
pub(super) const DEFERRED: usize = NO_END - 1;

/// What every pass knows about the bytes so far.
#[derive(Clone, Copy)]
pub struct Track {
    pub(super) position: usize,
    /// Where the window must end, since the parser reads something up to its end; or `NO_END`.
    pub(super) end: usize,
    /// Where the nearest `#[size]` window ends; `NO_END` if there is none, and `DEFERRED` if its size is written later.
    pub(super) limit: usize,
    /// Where the nearest `#[unit(origin)]` began, or `NO_END`.
    pub(super) origin: usize,
    /// The byte at `position` so far, and how many of its bits are written.
    pub(super) byte: u8,
    pub(super) used_bits: u8,
    /// Something depends on the bytes that follow it, which only a review tests.
    pub(super) needs_review: bool,
    /// A lent filter has been written whose state is no longer known.
    pub(super) has_lent: bool,
}

impl Track {
    #[inline(always)]
    fn new(position: usize) -> Self {
        Self {
            position,
            end: NO_END,
            limit: NO_END,
            origin: NO_END,
            byte: 0,
            used_bits: 0,
            needs_review: false,
            has_lent: false,
        }
    }

    /// That of a window which starts so many bytes on.
    #[inline(always)]
    pub(super) fn ahead(&self, distance: usize) -> Self {
        Self { origin: self.origin, ..Self::new(self.position.wrapping_add(distance)) }
    }
}

/// The end of a stream.
pub trait Drain {
    /// `buffer` gives one.
    const IS_BUFFER: bool = false;

    fn write(&mut self, bytes: &[u8], position: usize) -> Step;

    fn write_zeros(&mut self, count: usize, position: usize) -> Step {
        in_zeros(count, |zeros, done| self.write(zeros, position.wrapping_add(done)))
    }

    #[inline(always)]
    fn has_room(&self, _count: usize) -> bool {
        true
    }

    /// The parser decides something by whether there is a byte at this position.
    #[inline(always)]
    fn need_byte(&mut self, _position: usize) {}

    #[inline(always)]
    fn memo(&mut self) -> Option<&mut Memo> {
        None
    }

    #[inline(always)]
    fn buffer(&mut self) -> Option<Loan<'_>> {
        None
    }

    /// The watches over that buffer.
    #[inline(always)]
    fn watcher(&mut self) -> Option<(&mut Watcher, &Buffer<'_>)> {
        None
    }
}

/// Calls `put` with pieces that make up so many zeros, and the number of those before each.
pub(super) fn in_zeros(count: usize, mut put: impl FnMut(&[u8], usize) -> Step) -> Step {
    const ZEROS: &[u8] = &[0; if SMALL_CORE { 1 } else { 64 }];
    let mut done = 0;
    while done < count {
        let zeros = ZEROS.get(..count.wrapping_sub(done)).unwrap_or(ZEROS);
        put(zeros, done)?;
        done = done.wrapping_add(zeros.len());
    }
    Ok(())
}

pub struct Nowhere;

impl Drain for Nowhere {
    #[inline(always)]
    fn write(&mut self, _: &[u8], _: usize) -> Step {
        Ok(())
    }

    #[inline(always)]
    fn write_zeros(&mut self, _: usize, _: usize) -> Step {
        Ok(())
    }
}

/// What is left of a caller's buffer.
impl Drain for &mut [u8] {
    #[cfg_attr(fast, inline(always))]
    fn write(&mut self, bytes: &[u8], _: usize) -> Step {
        if SMALL_CORE {
            // A copy would link `memcpy`.
            for byte in bytes {
                *self.split_off_first_mut().ok_or(Halt)? = *byte;
            }
        } else {
            self.split_off_mut(..bytes.len()).ok_or(Halt)?.copy_from_slice(bytes);
        }
        Ok(())
    }

    #[inline(always)]
    fn has_room(&self, count: usize) -> bool {
        self.len() >= count
    }
}

/// Hands each piece to a function.
pub struct Each<F>(pub F);

impl<F: FnMut(&[u8]) -> Step> Drain for Each<F> {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8], _: usize) -> Step {
        self.0(bytes)
    }
}

/// The part of an `Output` that can be behind `dyn`.
pub trait Target {
    fn put(&mut self, bytes: &[u8]) -> Step;
    fn put_zeros(&mut self, count: usize) -> Step;
    fn position(&self) -> usize;
    fn has_room(&self, count: usize) -> bool;
    fn need_next_byte(&mut self);
    fn track(&mut self) -> &mut Track;
    fn review(&mut self) -> Option<&mut Review>;
    fn memo(&mut self) -> Option<&mut Memo>;
    /// The `Buffer` in which the bytes end, if they do.
    fn buffer(&mut self) -> Option<Loan<'_>>;
    fn watching(&mut self) -> Option<Watching<'_>>;
}

/// The bytes of a whole value, or those behind a filter.
#[repr(C)]
pub struct Stream<D, P: Pass> {
    pub(super) drain: D,
    pub(super) track: Track,
    pub(super) review: P::Review,
}

impl<D, P: Pass> Stream<D, P> {
    #[inline(always)]
    pub(super) fn new(drain: D, position: usize) -> Self {
        Self { drain, track: Track::new(position), review: P::Review::new() }
    }
}

impl<D: Drain, P: Pass> Stream<D, P> {
    #[inline(always)]
    fn put_unwatched(&mut self, bytes: &[u8]) -> Step {
        self.drain.write(bytes, self.track.position)?;
        self.track.position = self.track.position.wrapping_add(bytes.len());
        Ok(())
    }

    #[cfg_attr(fast, inline(always))]
    fn put_watched(&mut self, bytes: &[u8]) -> Step {
        if let Some(watching) = self.review.watching() {
            watching.tell(Event::Bytes(bytes))?;
        }
        self.put_unwatched(bytes)
    }
}

impl<D: Drain, P: Pass> Target for Stream<D, P> {
    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) -> Step {
        if D::IS_BUFFER { self.put_unwatched(bytes) } else { self.put_watched(bytes) }
    }

    #[inline]
    fn put_zeros(&mut self, mut count: usize) -> Step {
        while count > 0 && self.review.watching().is_some_and(|watching| watching.is_waiting()) {
            self.put(&[0])?;
            count = count.wrapping_sub(1);
        }
        self.drain.write_zeros(count, self.track.position)?;
        self.track.position = self.track.position.wrapping_add(count);
        Ok(())
    }

    #[inline(always)]
    fn position(&self) -> usize {
        self.track.position
    }

    #[inline(always)]
    fn has_room(&self, count: usize) -> bool {
        self.drain.has_room(count)
    }

    #[inline(always)]
    fn need_next_byte(&mut self) {
        self.drain.need_byte(self.track.position);
    }

    #[inline(always)]
    fn track(&mut self) -> &mut Track {
        &mut self.track
    }

    #[inline(always)]
    fn review(&mut self) -> Option<&mut Review> {
        self.review.get()
    }

    #[inline(always)]
    fn memo(&mut self) -> Option<&mut Memo> {
        self.drain.memo()
    }

    #[inline(always)]
    fn buffer(&mut self) -> Option<Loan<'_>> {
        self.drain.buffer()
    }

    #[inline(always)]
    fn watching(&mut self) -> Option<Watching<'_>> {
        match self.drain.watcher() {
            Some((watcher, buffer)) => Some(Watching { review: self.review.get()?, watcher, buffer: Some(buffer) }),
            None => self.review.watching(),
        }
    }
}

/// The methods of `Target` that a wrapper leaves to the output in its field `0`.
macro_rules! forward {
    () => {
        forward!(but room);

        #[inline(always)]
        fn has_room(&self, count: usize) -> bool {
            self.0.has_room(count)
        }
    };
    (but room) => {
        #[inline(always)]
        fn position(&self) -> usize {
            self.0.position()
        }

        #[inline(always)]
        fn need_next_byte(&mut self) {
            self.0.need_next_byte();
        }

        #[inline(always)]
        fn track(&mut self) -> &mut $crate::encode::stream::Track {
            self.0.track()
        }

        #[inline(always)]
        fn review(&mut self) -> Option<&mut $crate::encode::review::Review> {
            self.0.review()
        }

        #[inline(always)]
        fn memo(&mut self) -> Option<&mut $crate::encode::memo::Memo> {
            self.0.memo()
        }

        #[inline(always)]
        fn buffer(&mut self) -> Option<$crate::encode::buffer::Loan<'_>> {
            self.0.buffer()
        }

        #[inline(always)]
        fn watching(&mut self) -> Option<$crate::encode::review::Watching<'_>> {
            self.0.watching()
        }
    };
}

/// Makes a `Target` that wraps an `O` an output of the same pass.
macro_rules! wrapper {
    ([$($generics:tt)*] $type:ty, is_buffer = $is_buffer:expr) => {
        impl<O: Output, $($generics)*> Output for $type {
            type Pass = O::Pass;
            type Hole = $crate::encode::output::Measure;

            const IS_BUFFER: bool = $is_buffer;

            #[inline]
            fn emit_held<Follow: $crate::engine::FirstSet<$crate::engine::Bytes>, T: $crate::encode::traits::Emit<C, A> + ?Sized, C, A>(
                &mut self,
                value: &T,
                scope: $crate::engine::Scope,
                context: &C,
                args: &A,
            ) -> Step {
                $crate::encode::stream::emit_erased::<Self, Follow, T, C, A>(value, self, scope, context, args)
            }
        }
    };
}

/// Any output of a pass. A recursive value is written through one, or the types of its outputs would nest for ever.
pub struct Erased<'a, P>(&'a mut dyn Target, PhantomData<P>);

/// Writes a value that is held through a pointer to an output that wraps another.
#[inline]
pub(super) fn emit_erased<O: Output, Follow: FirstSet<Bytes>, T: Emit<C, A> + ?Sized, C, A>(
    value: &T,
    output: &mut O,
    scope: Scope,
    context: &C,
    args: &A,
) -> Step {
    value.emit_before::<_, Follow>(&mut Erased::<O::Pass>(output, PhantomData), scope, context, args)
}

impl<P> Target for Erased<'_, P> {
    forward!();

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Step {
        self.0.put(bytes)
    }

    #[inline]
    fn put_zeros(&mut self, count: usize) -> Step {
        self.0.put_zeros(count)
    }
}

impl<P: Pass> Output for Erased<'_, P> {
    type Pass = P;
    type Hole = Measure;
}
