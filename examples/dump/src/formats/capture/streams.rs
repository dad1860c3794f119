//! Gives each TCP connection to the decoder for its server's port.

use std::ops::ControlFlow;

use parse_runtime::driver::{Cause, Output};
use parse_runtime::{Error, ErrorKind};
use protocols::flow::{End, Ends, Listener, Side};

use super::records::{BadStream, Flow, Origin, Stamp};
use crate::formats::applications::{Decoder, Records, Service};

/// The connection that a flow is part of and the side that sends it, if either port has a decoder. If both have,
/// the lower one is the server's.
pub fn place(Flow { source, destination }: Flow) -> Option<(Ends, Side)> {
    let is_from_server = match (Service::at_port(source.port()), Service::at_port(destination.port())) {
        (None, None) => return None,
        (Some(_), Some(_)) => (source.port(), source.ip()) < (destination.port(), destination.ip()),
        (from, _) => from.is_some(),
    };
    Some(if is_from_server {
        (Ends { client: destination, server: source }, Side::Server)
    } else {
        (Ends { client: source, server: destination }, Side::Client)
    })
}

/// A connection that is being decoded.
pub struct Decoding {
    parser: &'static str,
    decoder: Box<dyn Decoder>,
}

/// Runs the decoders during one packet.
pub struct Streams<'a> {
    pub stamp: Stamp,
    pub output: &'a mut Output,
}

impl Streams<'_> {
    fn records(&mut self, Ends { client, server }: Ends, side: Side) -> Records<'_> {
        let (source, destination) = if side == Side::Client { (client, server) } else { (server, client) };
        Records { origin: Some(Origin { stamp: self.stamp, flow: Flow { source, destination } }), output: self.output }
    }
}

impl Listener for Streams<'_> {
    type State = Option<Decoding>;

    fn open(&mut self, ends: Ends, midway: bool) -> Self::State {
        let service = Service::at_port(ends.server.port())?;
        let mut decoder = (service.start)();
        if midway {
            decoder.join_midway();
        }
        Some(Decoding { parser: service.about.name, decoder })
    }

    fn data(&mut self, state: &mut Self::State, ends: Ends, side: Side, data: &[u8]) -> ControlFlow<()> {
        let Some(Decoding { parser, decoder }) = state.as_mut().filter(|state| !state.decoder.is_done(side)) else {
            return ControlFlow::Break(());
        };
        let mut records = self.records(ends, side);
        match decoder.feed(side, data, &mut records) {
            Ok(()) if !decoder.is_done(side) => return ControlFlow::Continue(()),
            Ok(()) => {}
            Err(error) => records.emit(&BadStream { parser, cause: error.into() }),
        }
        ControlFlow::Break(())
    }

    fn end(&mut self, state: &mut Self::State, ends: Ends, side: Side, end: End) {
        let Some(Decoding { parser, decoder }) = state.as_mut().filter(|state| !state.decoder.is_done(side)) else {
            return;
        };
        let mut records = self.records(ends, side);
        let cause = match end {
            End::Fin => decoder.finish(side, &mut records).err().map(Cause::from),
            End::Gap { offset } => Some(Error::new(ErrorKind::Gap, offset, "data that the capture lacks").into()),
            End::Evicted => Some(Cause::new("too many connections are open, and this one has been idle longest")),
            End::Oversized => Some(Cause::new("unfinished messages take too much memory, and this one takes most")),
            _ => None,
        };
        if let Some(cause) = cause {
            records.emit(&BadStream { parser, cause });
        }
    }

    fn heap_bytes(&self, state: &Self::State) -> usize {
        state.as_ref().map_or(0, |state| state.decoder.heap_bytes())
    }
}
