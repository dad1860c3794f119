//! `#[sink]`, and closing the sinks that a unit holds.
//!
//! A sink's units get the context of the unit that writes, if they have one at all. Which it is goes by method
//! lookup: the inherent methods of `Lending` come first, then `LendShared`, then `NoSink`.

#![allow(missing_docs, clippy::missing_errors_doc, clippy::must_use_candidate, reason = "hidden from users")]

use crate::engine::{Input, Mode, Pos, Scope, Step, Stop};
use crate::filter::Output;
use crate::reassembly::Buffer;
pub use crate::sink::Event;
use crate::sink::{Receiver, Sink};
use crate::{Error, Filter};

/// Where a field that goes to a sink starts, and the sequence number of its next byte.
#[derive(Default)]
pub struct Sinking(Option<(Pos, Option<u64>)>);

impl Sinking {
    #[inline]
    pub fn is_new(&self) -> bool {
        self.0.is_none()
    }

    #[inline]
    pub fn begin(&mut self, start: Pos, seq: Option<u64>) {
        self.0 = Some((start, seq));
    }

    #[inline]
    pub fn start(&self) -> Pos {
        self.0.map_or(0, |(start, _)| start)
    }

    /// The number of a piece of this length.
    #[inline]
    pub fn advance(&mut self, len: usize) -> Option<u64> {
        let seq = self.0.as_mut()?.1.as_mut()?;
        Some(core::mem::replace(seq, seq.wrapping_add(len as u64)))
    }
}

/// Takes anything that coerces to a sink.
#[inline]
pub fn sink<C, R, F, B>(sink: &mut Sink<C, R, F, B>) -> &mut Sink<C, R, F, B> {
    sink
}

pub struct Lending<'a, S, C>(pub &'a mut S, pub &'a mut C);

impl<C, R: Receiver, F: Filter + Default, B: Buffer> Lending<'_, Sink<(), R, F, B>, C> {
    #[inline]
    pub fn write_to_sink(self, seq: Option<u64>, data: &[u8], scope: Scope) -> Result<(), Error> {
        LendShared::write_to_sink(Lending(self.0, &mut ()), seq, data, scope)
    }

    #[inline]
    pub fn close_sink(self) -> Result<(), Error> {
        self.0.close()
    }
}

impl<C, R, F, B> Lending<'_, Sink<C, R, F, B>, ()> {
    #[inline]
    pub fn nest_sink(self, scope: Scope) {
        self.0.nest(scope.levels());
    }
}

pub trait LendShared {
    fn write_to_sink(self, seq: Option<u64>, data: &[u8], scope: Scope) -> Result<(), Error>;
    fn close_sink(self) -> Result<(), Error>;
}

impl<C, R: Receiver<C>, F: Filter + Default, B: Buffer> LendShared for Lending<'_, Sink<C, R, F, B>, C> {
    #[inline]
    fn write_to_sink(self, seq: Option<u64>, data: &[u8], scope: Scope) -> Result<(), Error> {
        self.0.nest(scope.levels());
        let seq = seq.unwrap_or(self.0.sequence_number());
        self.0.with(self.1).write_at(seq, data)
    }

    #[inline]
    fn close_sink(self) -> Result<(), Error> {
        self.0.with(self.1).close()
    }
}

#[diagnostic::on_unimplemented(
    message = "the units of this sink need a context that this unit cannot lend",
    note = "give this unit the same `#[unit(context = …)]` and keep the sink outside the context, or write from `#[chunked]` with `sink.with(…)`"
)]
pub trait Lendable {}

pub trait NoSink {
    #[inline]
    fn write_to_sink(&self, _: Option<u64>, _: &[u8], _: Scope) -> Result<(), Error>
    where
        Self: Lendable,
    {
        Ok(())
    }

    #[cfg_attr(fast, inline(always))]
    fn nest_sink(&self, _: Scope) {}

    #[cfg_attr(any(fast, lean), inline(always))]
    fn close_sink(&self) -> Result<(), Error> {
        Ok(())
    }
}

impl<S, C> NoSink for Lending<'_, S, C> {}

impl<S, M: Mode> Input<'_, '_, S, M> {
    /// An offset into the sink's stream would mislead, so a failed write takes that of the field.
    #[inline]
    pub fn wrote_to_sink(&mut self, state: &Sinking, result: Result<(), Error>) -> Step {
        result.map_err(|error| self.raise(error.at(self.offset(state.start()))))
    }

    /// The outcome of a unit that has closed a sink. Its own failure comes first.
    #[cfg_attr(any(fast, lean), inline(always))]
    pub fn closed(&mut self, outcome: Step, result: Result<(), Error>) -> Step {
        match result {
            Err(error) if outcome != Err(Stop::Fail) => Err(self.raise(error.at(self.offset(self.position())))),
            _ => outcome,
        }
    }
}

/// The context of a `#[unit(filter)]`.
#[diagnostic::on_unimplemented(
    message = "a `#[unit(filter)]` can only be part of another filter",
    note = "put `#[unit(filter)]` on the unit that holds it too, or use it with `#[filter(…)]`"
)]
pub trait Forward {
    fn forward(&mut self, bytes: impl AsRef<[u8]>);

    /// Nothing more will be taken, so the unit is to stop.
    #[inline]
    fn is_refused(&self) -> bool {
        false
    }
}

impl Forward for Output<'_> {
    #[inline]
    fn forward(&mut self, bytes: impl AsRef<[u8]>) {
        // The output keeps a refusal, and its owner looks at it when this run is over.
        let _ = self.write(bytes.as_ref());
    }

    #[inline]
    fn is_refused(&self) -> bool {
        self.status().is_err()
    }
}

/// A filter unit that is parsed on its own.
impl Forward for () {
    #[inline]
    fn forward(&mut self, _: impl AsRef<[u8]>) {}
}

impl<C, R, F: Filter + Default, B: Buffer> crate::small::Variable<Sink<C, R, F, B>> {
    pub const IS_SINK: bool = true;
}
