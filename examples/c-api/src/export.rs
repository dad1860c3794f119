//! Start, feed and end for any unit, over a state that the C caller owns.

use core::ffi::c_void;

use parse_runtime::{Error, Parser, Unit};

/// How a call ended.
#[repr(C)]
pub enum Status {
    /// All input was taken, and no unit has ended.
    More,
    /// A unit has ended and its result is written.
    Done,
    /// The input is bad; so is all input until the next start.
    Failed,
}

/// A C function that hooks call, with the caller's pointer.
pub type Hook<Argument> = Option<unsafe extern "C" fn(user: *mut c_void, argument: *const Argument)>;

/// The context through which a hook calls C.
pub struct Callback<Argument>(Hook<Argument>, *mut c_void);

impl<Argument> Default for Callback<Argument> {
    fn default() -> Self {
        Self(None, core::ptr::null_mut())
    }
}

impl<Argument> Callback<Argument> {
    pub fn call(&self, argument: &Argument) {
        if let Some(hook) = self.0 {
            // SAFETY: whoever called `start` has promised that the hook may be called with its pointer.
            unsafe { hook(self.1, argument) }
        }
    }
}

/// What lives in the caller's memory. C never drops it, so the unit should own no heap memory.
pub struct State<T: Unit> {
    parser: Parser<T>,
    error_offset: u64,
}

impl<T: Unit<Context = Callback<Argument>>, Argument> State<T> {
    pub fn new(hook: Hook<Argument>, user: *mut c_void) -> Self {
        let mut parser = Parser::<T>::new();
        parser.with_context(|callback| *callback = Callback(hook, user));
        Self { parser, error_offset: 0 }
    }

    /// # Safety
    ///
    /// `*start..end` is readable, or both are null; `result` is writable.
    pub unsafe fn feed<R: for<'a> From<&'a T>>(
        &mut self,
        start: &mut *const u8,
        end: *const u8,
        result: *mut R,
    ) -> Status {
        let len = end.addr().saturating_sub(start.addr());
        // SAFETY: the caller's promise; an empty range may be null, which a slice may not.
        let mut chunk = if len == 0 { &[] } else { unsafe { core::slice::from_raw_parts(*start, len) } };
        let outcome = self.parser.feed_in_place(&mut chunk).map(|unit| unit.map(|unit| R::from(unit)));
        *start = start.wrapping_add(len - chunk.len());
        // SAFETY: the caller's promise.
        unsafe { self.report(outcome, result) }
    }

    /// # Safety
    ///
    /// `result` is writable.
    pub unsafe fn end<R: for<'a> From<&'a T>>(&mut self, result: *mut R) -> Status {
        let outcome = self.parser.finish().map(|unit| unit.as_ref().map(R::from));
        // SAFETY: the caller's promise.
        unsafe { self.report(outcome, result) }
    }

    pub fn error_offset(&self) -> u64 {
        self.error_offset
    }

    unsafe fn report<R>(&mut self, outcome: Result<Option<R>, Error>, result: *mut R) -> Status {
        match outcome {
            Ok(None) => Status::More,
            Ok(Some(value)) => {
                // SAFETY: the caller's promise.
                unsafe { result.write(value) };
                Status::Done
            }
            Err(error) => {
                self.error_offset = error.offset();
                Status::Failed
            }
        }
    }
}

/// Defines the C functions for a unit whose context is a `Callback`. The size is the one in the header, and the
/// build fails if the state does not fit it.
macro_rules! export {
    ($unit:ty => $result:ty, hook $argument:ty, state $size:literal bytes, as $start:ident, $feed:ident, $end:ident, $offset:ident) => {
        const _: () = {
            type State = $crate::export::State<$unit>;

            #[unsafe(no_mangle)]
            unsafe extern "C" fn $start(
                state: *mut State,
                hook: $crate::export::Hook<$argument>,
                user: *mut core::ffi::c_void,
            ) {
                // SAFETY: the header asks for a state of its type.
                unsafe { state.write(State::new(hook, user)) }
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn $feed(
                state: &mut State,
                start: &mut *const u8,
                end: *const u8,
                result: *mut $result,
            ) -> $crate::export::Status {
                // SAFETY: the header asks what `feed` does.
                unsafe { state.feed(start, end, result) }
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn $end(state: &mut State, result: *mut $result) -> $crate::export::Status {
                // SAFETY: the header asks what `end` does.
                unsafe { state.end(result) }
            }

            #[unsafe(no_mangle)]
            extern "C" fn $offset(state: &State) -> u64 {
                state.error_offset()
            }

            assert!(
                size_of::<State>() <= $size && align_of::<State>() <= align_of::<u64>(),
                "the header's state is too small"
            );
        };
    };
}
pub(crate) use export;
