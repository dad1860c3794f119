//! What stands at the far end of a sink.

use super::Event;
use crate::Error;

/// Takes what a sink delivers: a [`UnitReceiver`](super::UnitReceiver), a tuple or `Option` of them, or a type of
/// your own.
pub trait Receiver<C = ()> {
    /// The next bytes, after the filters.
    fn data(&mut self, context: &mut C, data: &[u8]);

    /// Any [`Event`] but `Data`.
    fn trouble(&mut self, context: &mut C, event: Event<'_>) {
        let _ = (context, event);
    }

    /// So many sequence numbers will never be delivered: a skip or trim has passed them, or the sink is being closed
    /// while it waits for them. It comes after the events for that, and before any further data.
    fn lost(&mut self, context: &mut C, len: u64) {
        let _ = (context, len);
    }

    /// No more data will come. It is told when the sink is closed, and before that if a filter ends or fails.
    fn end(&mut self, context: &mut C, failure: Option<&Error>) {
        let _ = (context, failure);
    }

    /// Passes on what is left of the writer's nesting depth, since a unit's sink may hold that unit again.
    #[doc(hidden)]
    fn limit_depth(&mut self, _levels: u16) {}
}

impl<C, R: Receiver<C>> Receiver<C> for Option<R> {
    fn data(&mut self, context: &mut C, data: &[u8]) {
        if let Some(receiver) = self {
            receiver.data(context, data);
        }
    }

    fn trouble(&mut self, context: &mut C, event: Event<'_>) {
        if let Some(receiver) = self {
            receiver.trouble(context, event);
        }
    }

    fn lost(&mut self, context: &mut C, len: u64) {
        if let Some(receiver) = self {
            receiver.lost(context, len);
        }
    }

    fn end(&mut self, context: &mut C, failure: Option<&Error>) {
        if let Some(receiver) = self {
            receiver.end(context, failure);
        }
    }

    fn limit_depth(&mut self, levels: u16) {
        if let Some(receiver) = self {
            receiver.limit_depth(levels);
        }
    }
}

/// Drops everything.
impl<C> Receiver<C> for () {
    fn data(&mut self, _: &mut C, _: &[u8]) {}
}

macro_rules! tuples {
    ($(($($name:ident $index:tt),*))*) => {$(
        impl<C, $($name: Receiver<C>),*> Receiver<C> for ($($name,)*) {
            fn data(&mut self, context: &mut C, data: &[u8]) {
                $(self.$index.data(context, data);)*
            }

            fn trouble(&mut self, context: &mut C, event: Event<'_>) {
                $(self.$index.trouble(context, event);)*
            }

            fn lost(&mut self, context: &mut C, len: u64) {
                $(self.$index.lost(context, len);)*
            }

            fn end(&mut self, context: &mut C, failure: Option<&Error>) {
                $(self.$index.end(context, failure);)*
            }

            fn limit_depth(&mut self, levels: u16) {
                $(self.$index.limit_depth(levels);)*
            }
        }
    )*};
}
tuples! { (P 0, Q 1) (P 0, Q 1, R 2) (P 0, Q 1, R 2, S 3) }
