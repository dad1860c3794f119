//! The calls that move data through a sink.

use super::nesting::Level;
use super::{Event, Receiver, Sink};
use crate::filter::Stage;
use crate::reassembly::Buffer;
use crate::{Error, ErrorKind, Filter, Limits, Reassembler};

/// All of a sink that lies behind its reassembler.
pub(super) struct Pipe<R, F> {
    pub(super) units: R,
    pub(super) stage: Stage<F>,
    pub(super) limits: Limits,
    /// What is left of the depth of the unit that it belongs to.
    pub(super) depth: Option<u16>,
    pub(super) size: u64,
    /// The filter has had input.
    pub(super) fed: bool,
    pub(super) failure: Option<Error>,
}

impl<R, F: Filter> Pipe<R, F> {
    fn filter<C>(&mut self, context: &mut C, mut data: &[u8], last: bool)
    where
        R: Receiver<C>,
    {
        if self.stage.ended || self.failure.is_some() {
            return;
        }
        self.fed = true;
        let result = self.stage.run(&mut data, last, self.limits.filtered_bytes.get(), &mut |data| {
            self.size = self.size.wrapping_add(data.len() as u64);
            self.units.data(context, data);
            Ok(())
        });
        self.failure = result.err();
        if !last && (self.stage.ended || self.failure.is_some()) {
            self.units.end(context, self.failure.as_ref());
        }
    }

    #[inline]
    fn lose<C>(&mut self, context: &mut C, len: u64)
    where
        R: Receiver<C>,
    {
        if len > 0 {
            self.units.lost(context, len);
        }
    }

    /// Goes one level deeper for the length of a call, since a unit's sink may hold that unit again.
    #[inline]
    fn descend<C>(&mut self) -> Result<Level, Error>
    where
        R: Receiver<C>,
    {
        if let Some(levels) = self.depth {
            self.units.limit_depth(levels.saturating_sub(1));
        }
        Level::enter(self.limits.depth)
            .filter(|_| self.depth != Some(0))
            .ok_or_else(|| Error::new(ErrorKind::Limit, 0, "nesting depth (`Limits::depth`)"))
    }

    fn status(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)
    }
}

/// A [`Sink`] together with the context of its units; see [`Sink::with`].
///
/// The failure of a connected unit is no error here: the unit keeps it, and the others go on. The failure of a
/// filter fails all units, and every call repeats it until the sink is closed.
#[derive(Debug)]
pub struct Writer<'a, C, R, F, B: Buffer> {
    pub(super) sink: &'a mut Sink<C, R, F, B>,
    pub(super) context: &'a mut C,
}

impl<C, R: Receiver<C>, F: Filter + Default, B: Buffer> Writer<'_, C, R, F, B> {
    /// `lost` is how many numbers the call passes over.
    #[inline]
    fn run(
        &mut self,
        mut lost: u64,
        call: impl FnOnce(&mut Reassembler<B>, &mut dyn FnMut(Event<'_>)) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Sink { reassembler, pipe, .. } = self.sink;
        pipe.status()?;
        let _level = pipe.descend::<C>()?;
        call(reassembler, &mut |event| match event {
            Event::Data { data, .. } => {
                pipe.lose(self.context, core::mem::take(&mut lost));
                pipe.filter(self.context, data, false);
            }
            trouble => pipe.units.trouble(self.context, trouble),
        })?;
        pipe.lose(self.context, lost);
        pipe.status()
    }

    /// Writes `data` at the current sequence number.
    ///
    /// # Errors
    ///
    /// If a filter fails, sinks nest deeper than [`Limits::depth`], or as for [`Reassembler::write_at`].
    pub fn write(&mut self, data: &[u8]) -> Result<(), Error> {
        self.write_at(self.sink.sequence_number(), data)
    }

    /// Writes `data` at `seq`.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn write_at(&mut self, seq: u64, data: &[u8]) -> Result<(), Error> {
        self.write_spanning(seq, data.len() as u64, data)
    }

    /// Writes `data`, which takes up `len` sequence numbers from `seq` on.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn write_spanning(&mut self, seq: u64, len: u64, data: &[u8]) -> Result<(), Error> {
        self.run(0, |reassembler, report| reassembler.write_spanning(seq, len, data, report))
    }

    /// As [`Reassembler::gap`].
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn gap(&mut self, seq: u64, len: u64) -> Result<(), Error> {
        self.run(0, |reassembler, report| reassembler.gap(seq, len, report))
    }

    /// As [`Reassembler::skip`]. A unit with `#[synchronize]` takes what is passed as a gap, and goes on after it. Any
    /// other reads the bytes on both sides as if they were joined.
    ///
    /// # Errors
    ///
    /// If a filter fails.
    pub fn skip(&mut self, seq: u64) -> Result<(), Error> {
        self.run(self.sink.reassembler.distance_to(seq), |reassembler, report| {
            reassembler.skip(seq, report);
            Ok(())
        })
    }

    /// As [`Reassembler::trim`]. If that moves delivery, the units read on as after a [`skip`](Self::skip).
    ///
    /// # Errors
    ///
    /// If a filter fails.
    pub fn trim(&mut self, seq: u64) -> Result<(), Error> {
        self.run(self.sink.reassembler.distance_to(seq), |reassembler, report| {
            reassembler.trim(seq, report);
            Ok(())
        })
    }

    /// Flushes the filters, ends the input of each unit, and drops what is still waiting. The sink then starts
    /// again at 0 with no filter, and the values and errors of its units can still be read.
    ///
    /// # Errors
    ///
    /// If a filter has failed, or its input is cut short. The sink is closed all the same.
    pub fn close(&mut self) -> Result<(), Error> {
        let Sink { reassembler, pipe, .. } = self.sink;
        let level = pipe.descend::<C>();
        // A filter that was never used is not cut short, so closing twice is harmless.
        if pipe.fed && level.is_ok() {
            pipe.filter(self.context, &[], true);
        }
        if level.is_ok() && pipe.failure.is_none() {
            // The stream went on, so this is no end at which a record could be whole.
            pipe.lose(self.context, reassembler.awaited());
        }
        pipe.units.end(self.context, pipe.failure.as_ref().or(level.as_ref().err()));
        reassembler.reset();
        pipe.stage = Stage::default();
        pipe.size = 0;
        pipe.fed = false;
        pipe.failure.take().map_or(Ok(()), Err)
    }
}
