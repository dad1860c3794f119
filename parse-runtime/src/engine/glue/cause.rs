//! Keeping the user's own error as the source of ours, which takes one that borrows nothing.

#[cfg(feature = "alloc")]
use core::any::Any;
use core::marker::PhantomData;
use core::ops::Deref;

use crate::Error;

/// What a hook or conversion has failed with, if that is known to borrow nothing. Method lookup cannot tell whether
/// a type is `'static`, so for any other `Cause` would not compile where it does borrow.
pub struct Cause<T>(pub T);

/// The same for one that may borrow.
pub struct BorrowingCause<T>(pub T);

#[cfg(feature = "alloc")]
type BoxedError = alloc::boxed::Box<dyn core::error::Error + Send + Sync>;

#[cfg(feature = "alloc")]
impl<T: Into<BoxedError> + Any> Cause<T> {
    #[cold]
    pub fn keep_in(self, error: Error) -> Error {
        // One of the runtime's own has become `error` itself, and a string is only words.
        let cause: &dyn Any = &self.0;
        if cause.is::<Error>() || cause.is::<&str>() || cause.is::<alloc::string::String>() {
            return error;
        }
        error.caused_by(self.0)
    }
}

#[cfg(feature = "alloc")]
impl BorrowingCause<BoxedError> {
    #[cold]
    pub fn keep_in(self, error: Error) -> Error {
        error.caused_by(self.0)
    }
}

pub trait NoSource: Sized {
    #[inline]
    fn keep_in(self, error: Error) -> Error {
        error
    }
}

impl<T> NoSource for Cause<T> {}
impl<T> NoSource for BorrowingCause<T> {}

/// A function that is given one reference, to be looked at by autoref. Method lookup can tell whether the type of its
/// error depends on that reference's lifetime, since one `E` must then serve for all lifetimes.
pub struct Called<'f, F>(pub &'f F);

pub trait OwnsCause<A: ?Sized> {
    #[inline]
    fn cause<E>(&self, cause: E) -> Cause<E> {
        Cause(cause)
    }
}

impl<A: ?Sized, T, E, F: Fn(&A) -> Result<T, E>> OwnsCause<A> for &&Called<'_, F> {}

pub trait OwnsCauseOfMut<A: ?Sized> {
    #[inline]
    fn cause<E>(&self, cause: E) -> Cause<E> {
        Cause(cause)
    }
}

impl<A: ?Sized, T, E, F: Fn(&mut A) -> Result<T, E>> OwnsCauseOfMut<A> for &Called<'_, F> {}

pub trait MayLendCause {
    #[inline]
    fn cause<E>(&self, cause: E) -> BorrowingCause<E> {
        BorrowingCause(cause)
    }
}

impl<F> MayLendCause for Called<'_, F> {}

/// Tells `Cause` from `BorrowingCause` in a constant.
pub trait Ownership {
    const IS_OWNED: bool;
}

impl<T> Ownership for Cause<T> {
    const IS_OWNED: bool = true;
}

impl<T> Ownership for BorrowingCause<T> {
    const IS_OWNED: bool = false;
}

/// Asks the same as `Called` of a method of `A`, where no trait is in scope. Each step derefs to the next.
pub struct Methods<A>(PhantomData<A>);
pub struct MethodByRef<A, F>(MethodByMut<A, F>);
pub struct MethodByMut<A, F>(OtherMethod, PhantomData<(A, F)>);
pub struct OtherMethod;

impl<A> Methods<A> {
    pub fn of<F>(_: &F) -> MethodByRef<A, F> {
        MethodByRef(MethodByMut(OtherMethod, PhantomData))
    }

    /// Whether the closure, which is never called, gives a `Cause`.
    pub const fn gives_owned<R: Ownership>(_: &impl FnOnce() -> R) -> bool {
        R::IS_OWNED
    }
}

impl<A, T, E, F: Fn(&A) -> Result<T, E>> MethodByRef<A, F> {
    pub fn cause(&self) -> Cause<()> {
        Cause(())
    }
}

impl<A, F> Deref for MethodByRef<A, F> {
    type Target = MethodByMut<A, F>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<A, T, E, F: Fn(&mut A) -> Result<T, E>> MethodByMut<A, F> {
    pub fn cause(&self) -> Cause<()> {
        Cause(())
    }
}

impl<A, F> Deref for MethodByMut<A, F> {
    type Target = OtherMethod;

    fn deref(&self) -> &OtherMethod {
        &self.0
    }
}

impl OtherMethod {
    pub fn cause(&self) -> BorrowingCause<()> {
        BorrowingCause(())
    }
}

/// Makes the one or the other by such a constant.
pub struct OwnedIf<const IS_OWNED: bool>;

impl OwnedIf<true> {
    #[inline]
    pub fn cause<E>(cause: E) -> Cause<E> {
        Cause(cause)
    }
}

impl OwnedIf<false> {
    #[inline]
    pub fn cause<E>(cause: E) -> BorrowingCause<E> {
        BorrowingCause(cause)
    }
}
