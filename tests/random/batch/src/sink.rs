//! Sinks with a unit connected to them.

use std::fmt::{self, Debug};
use std::marker::PhantomData;

use parse_runtime::sink::{Connection, UnitReceiver};
use parse_runtime::{Sink, Unit};

use crate::prelude::Failure;

/// A sink that parses one `T`.
#[must_use]
pub fn connected<T: Unit>() -> Sink
where
    UnitReceiver<T>: Connection,
{
    let mut sink = Sink::new();
    sink.connect::<T>();
    sink
}

/// A sink that parses one `T` after another.
#[must_use]
pub fn connected_to_stream<T: Unit>() -> Sink
where
    UnitReceiver<T>: Connection,
{
    let mut sink = Sink::new();
    sink.connect_stream::<T>();
    sink
}

/// Shows the first `T` that a sink has parsed, and its error.
pub struct Received<'a, T>(&'a Sink, PhantomData<T>);

impl<'a, T> Received<'a, T> {
    /// Those of this sink.
    #[must_use]
    pub fn by(sink: &'a Sink) -> Self {
        Self(sink, PhantomData)
    }
}

impl<T: Unit + Debug + 'static> Debug for Received<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.value::<T>()).entries(self.0.errors().cloned().map(Failure::from)).finish()
    }
}
