//! Writing through the inverse of a filter.

use super::buffer::{Stuffer, cobs, escape};
use super::output::{Measure, Output};
use super::pass::{Halt, Pass, Step};
use super::review::MaybeReview;
use super::stream::{Drain, Stream, emit_erased};
use super::traits::Emit;
use crate::config::ERROR_PATHS;
use crate::engine::{Bytes, FirstSet, Scope, Text};
use crate::filter::stuffing::{Stuff, Stuffing};
use crate::filter::{Chain, Invertible, Stage};
use crate::{Cobs, Filter, Hdlc, Rbsp, Slip};

/// Where an inverse writes.
pub trait Put {
    fn put_bytes(&mut self, bytes: &[u8]) -> Step;

    /// Fails because the data cannot pass the filter.
    fn refuse_data(&mut self, error: crate::Error) -> Halt;
}

impl<O: Output> Put for O {
    #[inline(always)]
    fn put_bytes(&mut self, bytes: &[u8]) -> Step {
        self.put(bytes)
    }

    fn refuse_data(&mut self, error: crate::Error) -> Halt {
        self.reject(error)
    }
}

/// The inverse of a filter at work.
pub trait Inverse {
    fn push(&mut self, bytes: &[u8], output: &mut impl Put) -> Step;

    fn finish(&mut self, output: &mut impl Put) -> Step;

    /// Whether the filter is known to read to the end of its window.
    fn takes_window(&self) -> bool {
        true
    }
}

#[diagnostic::on_unimplemented(
    message = "the filter `{Self}` has no inverse",
    note = "implement `filter::Invertible` for a filter of your own; compressing needs the `alloc` feature",
    note = "or add `#[encode(skip)]` to the field"
)]
pub trait HasInverse {
    type Inverse: Inverse;

    /// A byte that is not in the inverse's output, so that a frame need not look for it.
    const NEVER_WRITES: Option<u8> = None;
    /// The inverse as it works in place, if it never makes data shorter and takes its whole window.
    const STUFFER: Option<Stuffer> = None;
    /// It is not known whether the filter ends by itself, or reads to the end of its window.
    const HAS_UNKNOWN_END: bool = false;

    fn start_inverse(&self) -> Self::Inverse;

    /// Whether a filter that is lent reads the output of a new inverse after that of another.
    #[inline(always)]
    fn may_start_anew(&self) -> bool {
        false
    }
}

/// Comes before a filter that is lent. The parser keeps its state from one window to the next, and an inverse does not.
#[inline]
pub fn lend<F: HasInverse>(output: &mut impl Output, filter: &F) -> Step {
    let is_known = filter.may_start_anew() || !core::mem::replace(&mut output.track().has_lent, true);
    output.require(is_known, output.position(), "the state of the lent filter after an earlier field is not known")
}

/// Comes after a filter in a window that may be padded. One that may read on would take the padding for its input.
#[inline(always)]
pub fn after_filter<F: HasInverse>(output: &mut impl Output) -> Step {
    if F::HAS_UNKNOWN_END { output.must_end() } else { Ok(()) }
}

pub struct Own<F>(Stage<F>);

#[diagnostic::do_not_recommend]
impl<F: Invertible> HasInverse for F {
    type Inverse = Own<F::Inverse>;

    const HAS_UNKNOWN_END: bool = true;

    fn start_inverse(&self) -> Self::Inverse {
        Own(Stage::new(self.inverse()))
    }
}

impl<F: Filter> Own<F> {
    fn run(&mut self, mut bytes: &[u8], is_last: bool, output: &mut impl Put) -> Step {
        let stopped = || crate::Error::new(crate::ErrorKind::Stopped, 0, "");
        let mut outcome = Ok(());
        let result = self.0.run(&mut bytes, is_last, u64::MAX, &mut |made| {
            outcome = output.put_bytes(made);
            outcome.map_err(|Halt| stopped())
        });
        outcome?;
        result.map_err(|error| output.refuse_data(error))?;
        let ended =
            || crate::Error::new(crate::ErrorKind::Inconsistent, 0, "the filter's inverse ends before the data");
        if bytes.is_empty() { Ok(()) } else { Err(output.refuse_data(ended())) }
    }
}

impl<F: Filter> Inverse for Own<F> {
    fn push(&mut self, bytes: &[u8], output: &mut impl Put) -> Step {
        self.run(bytes, false, output)
    }

    fn finish(&mut self, output: &mut impl Put) -> Step {
        self.run(&[], true, output)
    }

    fn takes_window(&self) -> bool {
        false
    }
}

impl HasInverse for () {
    type Inverse = ();

    fn start_inverse(&self) {}
}

impl Inverse for () {
    fn push(&mut self, bytes: &[u8], output: &mut impl Put) -> Step {
        output.put_bytes(bytes)
    }

    fn finish(&mut self, _: &mut impl Put) -> Step {
        Ok(())
    }
}

impl<F: HasInverse> HasInverse for Option<F> {
    type Inverse = Option<F::Inverse>;

    const HAS_UNKNOWN_END: bool = F::HAS_UNKNOWN_END;

    fn start_inverse(&self) -> Self::Inverse {
        self.as_ref().map(F::start_inverse)
    }

    fn may_start_anew(&self) -> bool {
        self.as_ref().is_none_or(F::may_start_anew)
    }
}

impl<I: Inverse> Inverse for Option<I> {
    fn push(&mut self, bytes: &[u8], output: &mut impl Put) -> Step {
        match self {
            Some(inverse) => inverse.push(bytes, output),
            None => output.put_bytes(bytes),
        }
    }

    fn finish(&mut self, output: &mut impl Put) -> Step {
        self.as_mut().map_or(Ok(()), |inverse| inverse.finish(output))
    }

    fn takes_window(&self) -> bool {
        self.as_ref().is_none_or(I::takes_window)
    }
}

impl<First: HasInverse, Second: HasInverse> HasInverse for Chain<First, Second> {
    type Inverse = (First::Inverse, Second::Inverse);

    const HAS_UNKNOWN_END: bool = First::HAS_UNKNOWN_END;

    fn start_inverse(&self) -> Self::Inverse {
        let (first, second) = self.filters();
        (first.start_inverse(), second.start_inverse())
    }

    fn may_start_anew(&self) -> bool {
        let (first, second) = self.filters();
        first.may_start_anew() && second.may_start_anew()
    }
}

/// The first is next to the raw bytes.
impl<First: Inverse, Second: Inverse> Inverse for (First, Second) {
    fn push(&mut self, bytes: &[u8], output: &mut impl Put) -> Step {
        self.1.push(bytes, &mut Inverting(&mut self.0, output))
    }

    fn finish(&mut self, output: &mut impl Put) -> Step {
        self.1.finish(&mut Inverting(&mut self.0, output))?;
        self.0.finish(output)
    }

    fn takes_window(&self) -> bool {
        self.0.takes_window()
    }
}

pub struct Stuffed<S>(S);

macro_rules! stuffing {
    ($($filter:ty: never_writes = $never_writes:expr, may_start_anew = $may_start_anew:expr;)*) => {$(
        impl HasInverse for $filter {
            type Inverse = Stuffed<<Self as Stuffing>::Stuffer>;

            const NEVER_WRITES: Option<u8> = $never_writes;
            const STUFFER: Option<Stuffer> = Some(escape::<<Self as Stuffing>::Stuffer>);

            #[inline(always)]
            fn start_inverse(&self) -> Self::Inverse {
                Stuffed(Stuff::NEW)
            }

            #[inline(always)]
            fn may_start_anew(&self) -> bool {
                $may_start_anew
            }
        }
    )*};
}
stuffing! {
    Slip: never_writes = Some(0xC0), may_start_anew = true;
    Hdlc: never_writes = Some(0x7E), may_start_anew = true;
    Rbsp: never_writes = None, may_start_anew = false;
}

/// The block of COBS data under way, with room for its code. Whole blocks take less time and code than single bytes.
#[repr(C)]
pub struct Block {
    /// The length so far, with that of the code.
    code: u8,
    /// Nothing has come since a full block, so no further one is needed to end the frame.
    follows_full_one: bool,
    bytes: [u8; 256],
}

impl HasInverse for Cobs {
    type Inverse = Block;

    const NEVER_WRITES: Option<u8> = Some(0);
    const STUFFER: Option<Stuffer> = Some(cobs);

    #[inline(always)]
    fn start_inverse(&self) -> Block {
        Block { code: 1, follows_full_one: false, bytes: [0; _] }
    }
}

impl Block {
    #[inline(always)]
    fn add(&mut self, byte: u8, output: &mut impl Put) -> Step {
        if let (1.., Some(place)) = (byte, self.bytes.get_mut(usize::from(self.code))) {
            *place = byte;
            self.code = self.code.wrapping_add(1);
        }
        self.follows_full_one = self.code == u8::MAX;
        if byte != 0 && !self.follows_full_one {
            return Ok(());
        }
        let code = core::mem::replace(&mut self.code, 1);
        let [first, ..] = &mut self.bytes;
        *first = code;
        output.put_bytes(self.bytes.get(..code.into()).unwrap_or_default())
    }
}

impl Inverse for Block {
    #[inline]
    fn push(&mut self, bytes: &[u8], output: &mut impl Put) -> Step {
        for &byte in bytes {
            self.add(byte, output)?;
        }
        Ok(())
    }

    /// A zero that is not written ends the last block.
    #[inline(always)]
    fn finish(&mut self, output: &mut impl Put) -> Step {
        if self.follows_full_one { Ok(()) } else { self.push(&[0], output) }
    }
}

impl<S: Stuff> Stuffed<S> {
    fn send(&mut self, output: &mut impl Put) -> Step {
        while let Some(byte) = self.0.pop() {
            output.put_bytes(&[byte])?;
        }
        Ok(())
    }
}

impl<S: Stuff> Inverse for Stuffed<S> {
    #[inline]
    fn push(&mut self, bytes: &[u8], output: &mut impl Put) -> Step {
        for &byte in bytes {
            self.0.push(byte);
            self.send(output)?;
        }
        Ok(())
    }

    #[inline]
    fn finish(&mut self, output: &mut impl Put) -> Step {
        self.0.end();
        self.send(output)
    }
}

/// An inverse, and where it writes.
pub struct Inverting<'a, I, O>(&'a mut I, &'a mut O);

impl<I: Inverse, O: Put> Put for Inverting<'_, I, O> {
    #[inline(always)]
    fn put_bytes(&mut self, bytes: &[u8]) -> Step {
        self.0.push(bytes, self.1)
    }

    fn refuse_data(&mut self, error: crate::Error) -> Halt {
        self.1.refuse_data(error)
    }
}

impl<I: Inverse, O: Put> Drain for Inverting<'_, I, O> {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8], _: usize) -> Step {
        self.put_bytes(bytes)
    }
}

impl<I: Inverse, O: Put, P: Pass> Output for Stream<Inverting<'_, I, O>, P> {
    type Pass = P;
    type Hole = Measure;

    #[inline]
    fn emit_held<Follow: FirstSet<Bytes>, T: Emit<C, A> + ?Sized, C, A>(
        &mut self,
        value: &T,
        scope: Scope,
        context: &C,
        args: &A,
    ) -> Step {
        emit_erased::<Self, Follow, T, C, A>(value, self, scope, context, args)
    }
}

/// The output of a filter, of which a resumed pass keeps a long one.
pub struct Keeping<'a, O> {
    output: &'a mut O,
    #[cfg(feature = "alloc")]
    kept: Option<alloc::vec::Vec<u8>>,
}

impl<O: Output> Put for Keeping<'_, O> {
    #[inline(always)]
    fn put_bytes(&mut self, bytes: &[u8]) -> Step {
        #[cfg(feature = "alloc")]
        if let Some(kept) = &mut self.kept {
            kept.extend_from_slice(bytes);
            return Ok(());
        }
        self.output.put(bytes)
    }

    fn refuse_data(&mut self, error: crate::Error) -> Halt {
        self.output.reject(error)
    }
}

pub type Filtered<'a, 'b, I, O> = Stream<Inverting<'a, I, Keeping<'b, O>>, <<O as Output>::Pass as Pass>::Filtered>;

/// Writes what `body` does through the inverse of `filter`.
#[inline(always)]
pub fn filtered<F: HasInverse, O: Output>(
    output: &mut O,
    filter: &F,
    body: impl FnOnce(&mut Filtered<'_, '_, F::Inverse, O>) -> Step,
) -> Step {
    let laps = output.start_laps();
    if laps.done > 0 {
        return Ok(());
    }
    #[cfg(feature = "alloc")]
    let keeps = match output.memo().map(|memo| memo.take_filtered(&laps)) {
        Some(Ok(kept)) => return send_kept(output, &laps, kept),
        Some(Err(is_worth_keeping)) => is_worth_keeping,
        None => false,
    };
    let mut inverse = filter.start_inverse();
    let mut keeping = Keeping {
        output,
        #[cfg(feature = "alloc")]
        kept: keeps.then(alloc::vec::Vec::new),
    };
    let outcome = run_filter(&mut inverse, &mut keeping, body);
    #[cfg(feature = "alloc")]
    match (keeping.kept, outcome) {
        (Some(bytes), Ok(())) => {
            let kept = super::memo::Kept { bytes, takes_window: inverse.takes_window() };
            return send_kept(output, &laps, kept);
        }
        (None, Err(work)) => output.memo().into_iter().for_each(|memo| memo.note_filtered(&laps, work)),
        _ => {}
    }
    outcome.map_err(|_| Halt)?;
    if inverse.takes_window() {
        output.must_end()?;
    }
    output.lap(&laps, 0);
    Ok(())
}

#[cfg(feature = "alloc")]
fn send_kept(output: &mut impl Output, laps: &super::memo::Laps, kept: super::memo::Kept) -> Step {
    if output.put(&kept.bytes).is_err() {
        output.memo().map(|memo| memo.keep_filtered(laps, kept)).ok_or(Halt)?;
        return Err(Halt);
    }
    if kept.takes_window {
        output.must_end()?;
    }
    output.lap(laps, 0);
    Ok(())
}

/// A halt gives the number of bytes that went into the inverse before it.
#[inline(always)]
fn run_filter<I: Inverse, O: Output>(
    inverse: &mut I,
    keeping: &mut Keeping<'_, O>,
    body: impl FnOnce(&mut Filtered<'_, '_, I, O>) -> Step,
) -> Result<(), usize> {
    let start = keeping.output.position();
    let has_lent = keeping.output.track().has_lent;
    let numbering = keeping.output.review().map(|review| (review.serial, review.trap));
    let mut stream = Filtered::<I, O>::new(Inverting(inverse, keeping), start);
    stream.track.has_lent = has_lent;
    if let (true, Some((review, numbering))) = (ERROR_PATHS, stream.review.get().zip(numbering)) {
        (review.serial, review.trap) = numbering;
    }
    let outside = stream.open();
    let outcome = body(&mut stream);
    let outcome = stream.conclude(outside, outcome);
    let Stream { drain: Inverting(inverse, keeping), track, review } = &mut stream;
    let outcome = outcome.and_then(|_| inverse.finish(*keeping));
    keeping.output.track().needs_review |= track.needs_review;
    keeping.output.track().has_lent = track.has_lent;
    if let Some((outer, inner)) = keeping.output.review().zip(review.get()) {
        if ERROR_PATHS {
            outer.serial = inner.serial;
            outer.culprit = outer.culprit.max(inner.culprit);
        }
        // An offset among the bytes behind the filter would mislead.
        if ERROR_PATHS {
            outer.failure = inner.failure.take().map(|error| error.at(start as u64)).or(outer.failure.take());
        } else if let Some(error) = &inner.failure {
            // Moving the error would link `memcpy`.
            outer.fail(error.kind(), start, Text::NONE);
        }
    }
    outcome.map_err(|Halt| track.position.max(keeping.output.position()).wrapping_sub(start))
}
