//! Units that are connected at run time.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt;

use super::{Entry, Event, Receiver, Registry, Sink, UnitReceiver, WithContext};
use crate::engine::Watcher;
use crate::filter::{BoxedFilter, Chain, IntoFilter};
use crate::reassembly::Buffer;
use crate::{Error, Grammar, Metadata, Options};

/// A [`UnitReceiver`] of any unit.
pub trait Connection<C = ()>: Receiver<C> + Send + 'static {
    /// What the unit says about itself.
    fn metadata(&self) -> Metadata;

    /// As [`UnitReceiver::error`].
    fn error(&self) -> Option<&Error>;

    /// As [`UnitReceiver::has_ended`].
    fn has_ended(&self) -> bool;

    /// As [`UnitReceiver::value`].
    fn value(&self) -> Option<&dyn Any>;

    /// As [`UnitReceiver::heap_bytes`].
    fn heap_bytes(&self) -> usize;

    /// If `slot` is an `Option` of the unit's type, moves the oldest value there.
    #[doc(hidden)]
    fn take_into(&mut self, slot: &mut dyn Any);
}

impl<T: Grammar, C, A, W: Watcher> Connection<C> for UnitReceiver<T, C, A, W>
where
    Self: Receiver<C> + Send + 'static,
{
    fn metadata(&self) -> Metadata {
        Metadata::of::<T>()
    }

    fn error(&self) -> Option<&Error> {
        self.error()
    }

    fn has_ended(&self) -> bool {
        self.has_ended()
    }

    fn value(&self) -> Option<&dyn Any> {
        self.value().map(|value| value as &dyn Any)
    }

    fn heap_bytes(&self) -> usize {
        self.heap_bytes()
    }

    fn take_into(&mut self, slot: &mut dyn Any) {
        if let Some(slot) = slot.downcast_mut::<Option<T>>() {
            *slot = self.take();
        }
    }
}

impl<Unused, R: Connection<C>, C, L> Connection<Unused> for WithContext<R, C, L>
where
    Self: Receiver<Unused> + Send + 'static,
{
    fn metadata(&self) -> Metadata {
        self.receiver.metadata()
    }

    fn error(&self) -> Option<&Error> {
        self.receiver.error()
    }

    fn has_ended(&self) -> bool {
        self.receiver.has_ended()
    }

    fn value(&self) -> Option<&dyn Any> {
        self.receiver.value()
    }

    fn heap_bytes(&self) -> usize {
        self.receiver.heap_bytes()
    }

    fn take_into(&mut self, slot: &mut dyn Any) {
        self.receiver.take_into(slot);
    }
}

/// The units of a [`Sink`], in the order in which they were connected.
pub struct Units<C = ()> {
    connections: Vec<Box<dyn Connection<C>>>,
    /// Their stream has ended, and they stay only to be read.
    detached: bool,
}

impl<C> Default for Units<C> {
    fn default() -> Self {
        Self { connections: Vec::new(), detached: false }
    }
}

impl<C: 'static> Units<C> {
    /// Each connected unit. Those of a closed sink stay until the next is connected.
    #[must_use]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &dyn Connection<C>> {
        self.connections.iter().map(|connection| &**connection)
    }

    fn attached(&mut self) -> &mut Vec<Box<dyn Connection<C>>> {
        if core::mem::take(&mut self.detached) {
            self.connections.clear();
        }
        &mut self.connections
    }
}

impl<C: 'static> Receiver<C> for Units<C> {
    fn data(&mut self, context: &mut C, data: &[u8]) {
        self.connections.iter_mut().for_each(|connection| connection.data(context, data));
    }

    fn trouble(&mut self, context: &mut C, event: Event<'_>) {
        self.connections.iter_mut().for_each(|connection| connection.trouble(context, event));
    }

    fn lost(&mut self, context: &mut C, len: u64) {
        self.connections.iter_mut().for_each(|connection| connection.lost(context, len));
    }

    fn end(&mut self, context: &mut C, failure: Option<&Error>) {
        self.connections.iter_mut().for_each(|connection| connection.end(context, failure));
        self.detached = true;
    }

    fn limit_depth(&mut self, levels: u16) {
        self.connections.iter_mut().for_each(|connection| connection.limit_depth(levels));
    }
}

impl<C: 'static> fmt::Debug for Units<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(|connection| connection.metadata().name)).finish()
    }
}

impl<C: 'static, F, B> Sink<C, Units<C>, F, B> {
    /// Connects a unit that parses one `T` from the data that is delivered from now on.
    pub fn connect<T: Grammar>(&mut self)
    where
        UnitReceiver<T, C>: Connection<C>,
    {
        self.connect_entry(&Entry::once::<T>());
    }

    /// Connects a unit that parses one `T` after another.
    pub fn connect_stream<T: Grammar>(&mut self)
    where
        UnitReceiver<T, C>: Connection<C>,
    {
        self.connect_receiver(UnitReceiver::<T, C>::stream().options(Options::new().limits(self.pipe.limits)));
    }

    /// Connects a [`UnitReceiver`] of your own making: one with arguments, a handler or its own context.
    pub fn connect_receiver(&mut self, receiver: impl Connection<C>) {
        self.pipe.units.attached().push(Box::new(receiver));
    }

    /// Connects the unit that a [`Registry`] has found.
    pub fn connect_entry(&mut self, entry: &Entry<C>) {
        self.pipe.units.attached().push(entry.connection(self.pipe.limits));
    }

    /// Connects each unit that [`Registry::by_mime_type`] finds and that is not connected yet. Returns how many.
    pub fn connect_mime_type(&mut self, registry: &Registry<'_, C>, mime_type: impl AsRef<[u8]>) -> usize {
        let connections = self.pipe.units.attached();
        let before = connections.len();
        for entry in registry.by_mime_type(&mime_type) {
            if !connections.iter().any(|other| !other.has_ended() && other.metadata() == entry.metadata()) {
                connections.push(entry.connection(self.pipe.limits));
            }
        }
        connections.len() - before
    }

    /// Takes the oldest `T` from the first unit that has one.
    pub fn take<T: 'static>(&mut self) -> Option<T> {
        self.pipe.units.connections.iter_mut().find_map(|connection| {
            let mut slot = None;
            connection.take_into(&mut slot);
            slot
        })
    }

    /// The value that [`take`](Self::take) would give.
    pub fn value<T: 'static>(&self) -> Option<&T> {
        self.pipe.units.iter().find_map(|connection| connection.value()?.downcast_ref())
    }

    /// The error of each unit that has failed. Its path starts with the unit's name.
    pub fn errors(&self) -> impl Iterator<Item = &Error> {
        self.pipe.units.iter().filter_map(Connection::error)
    }
}

impl<C, R: Receiver<C>, B: Buffer> Sink<C, R, Option<BoxedFilter>, B> {
    /// Adds a filter behind those that are connected already.
    ///
    /// # Errors
    ///
    /// Once data has been delivered.
    pub fn connect_filter(&mut self, filter: impl IntoFilter<Filter: Send + 'static>) -> Result<(), Error> {
        let filters = self.unused_filter()?;
        *filters = Some(match filters.take() {
            Some(earlier) => Box::new(Chain::new(earlier, filter)),
            None => Box::new(filter.into_filter()),
        });
        Ok(())
    }
}
