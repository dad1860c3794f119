//! The ways in which a caller can hand a parser its context.

use core::cell::RefCell;

/// Something that lends a context of type `C`: the context itself, a `&mut C`, or a `RefCell<C>` or `Mutex<C>`
/// behind a reference, `Rc` or `Arc`, which is how the two directions of a connection share one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not provide this unit's context, `{C}`",
    note = "give one with `Options::context` or `Parser::feed_with`, or implement `Default` for `{C}`"
)]
pub trait LendContext<C> {
    /// Calls `parse` with the context.
    fn lend<R>(&mut self, parse: impl FnOnce(&mut C) -> R) -> R;
}

impl<C> LendContext<C> for C {
    #[cfg_attr(fast, inline(always))]
    fn lend<R>(&mut self, parse: impl FnOnce(&mut C) -> R) -> R {
        parse(self)
    }
}

impl<C> LendContext<C> for &mut C {
    #[cfg_attr(fast, inline(always))]
    fn lend<R>(&mut self, parse: impl FnOnce(&mut C) -> R) -> R {
        parse(self)
    }
}

/// Panics if the cell is borrowed during a call.
impl<C> LendContext<C> for &RefCell<C> {
    fn lend<R>(&mut self, parse: impl FnOnce(&mut C) -> R) -> R {
        parse(&mut self.borrow_mut())
    }
}

#[cfg(feature = "alloc")]
impl<C> LendContext<C> for alloc::rc::Rc<RefCell<C>> {
    fn lend<R>(&mut self, parse: impl FnOnce(&mut C) -> R) -> R {
        parse(&mut self.borrow_mut())
    }
}

#[cfg(feature = "std")]
impl<C> LendContext<C> for &std::sync::Mutex<C> {
    fn lend<R>(&mut self, parse: impl FnOnce(&mut C) -> R) -> R {
        parse(&mut self.lock().unwrap_or_else(std::sync::PoisonError::into_inner))
    }
}

#[cfg(feature = "std")]
impl<C> LendContext<C> for alloc::sync::Arc<std::sync::Mutex<C>> {
    fn lend<R>(&mut self, parse: impl FnOnce(&mut C) -> R) -> R {
        LendContext::<C>::lend(&mut &**self, parse)
    }
}

/// The context of a parser that was given none: made by `Default` when it is first needed.
pub struct Fresh<C>(pub(crate) Option<C>);

#[diagnostic::do_not_recommend]
impl<C: Default> LendContext<C> for Fresh<C> {
    #[cfg_attr(fast, inline(always))]
    fn lend<R>(&mut self, parse: impl FnOnce(&mut C) -> R) -> R {
        // One that has no content is the same each time, so a small core need not ask whether it was made.
        if crate::config::SMALL_CORE && size_of::<C>() == 0 && !core::mem::needs_drop::<C>() {
            return parse(&mut C::default());
        }
        parse(self.0.get_or_insert_default())
    }
}
