//! The protocols that run over TCP. To add one, implement [`Application`] in a module, list it in [`APPLICATIONS`]
//! to have it found by port in a capture, and list its [`Raw`] among the formats to have it run by name.

pub mod dns;
pub mod http;
pub mod mqtt;
mod raw;
pub mod resp;
pub mod tls;

use std::fmt::{self, Display, Formatter};

use parse_runtime::Error;
use parse_runtime::driver::{About, Failure, Hex, Output};
use protocols::flow::Side;
use serde::Serialize;

use super::capture::Origin;
pub use raw::Raw;

const APPLICATIONS: &[Service] = &[
    Service::of::<dns::Dns>(),
    Service::of::<http::Http>(),
    Service::of::<mqtt::Mqtt>(),
    Service::of::<resp::Resp>(),
    Service::of::<tls::Tls>(),
];

/// A [`Decoder`] that `Default` starts, for one connection.
pub trait Application: Decoder + Default + 'static {
    /// Its name, and the units whose ports are those of its servers.
    const ABOUT: About;

    /// The side that a raw stream is taken to come from.
    const RAW_SIDE: Side = Side::Client;

    /// As `Format::recognises`, for a raw stream.
    fn recognises(_head: &[u8]) -> bool {
        false
    }

    /// As `Format::hex`, for a raw stream.
    fn hex(hex: &Hex<'_>) -> Result<(), Failure>;
}

/// Decodes the two streams of one connection. After an error it is told nothing more of that side.
pub trait Decoder {
    /// Takes the next bytes from one side, and emits the records that end in them.
    fn feed(&mut self, side: Side, data: &[u8], records: &mut Records<'_>) -> Result<(), Error>;

    /// One side has closed, and all that it sent has been fed. It is not called for a stream that breaks off.
    fn finish(&mut self, side: Side, records: &mut Records<'_>) -> Result<(), Error>;

    /// About how much heap its messages under way take. It keeps no buffer of an earlier message.
    fn heap_bytes(&self) -> usize;

    /// Whether the rest of this side is of no use, such as encrypted data. It is then neither put in order nor fed.
    fn is_done(&self, _side: Side) -> bool {
        false
    }

    /// Tells it, before any data, that the start of the connection was not captured.
    fn join_midway(&mut self) {}
}

/// An [`Application`] without its type.
pub struct Service {
    pub about: About,
    pub start: fn() -> Box<dyn Decoder>,
}

impl Service {
    const fn of<A: Application>() -> Self {
        Self { about: A::ABOUT, start: || Box::new(A::default()) }
    }

    /// The first that has a unit which declares this port.
    pub fn at_port(port: u16) -> Option<&'static Self> {
        APPLICATIONS.iter().find(|service| service.about.units.iter().any(|unit| unit.ports.contains(&port)))
    }
}

/// Where a decoder's records go. In a capture each gets the keys of its packet and flow.
pub struct Records<'a> {
    pub origin: Option<Origin>,
    pub output: &'a mut Output,
}

impl Records<'_> {
    /// As [`Output::emit`].
    pub fn emit(&mut self, record: &(impl Serialize + Display)) {
        match &self.origin {
            Some(origin) => self.output.emit(&Placed { record, origin }),
            None => self.output.emit(record),
        }
    }
}

#[derive(Serialize)]
struct Placed<'a, R> {
    #[serde(flatten)]
    record: &'a R,
    #[serde(flatten)]
    origin: &'a Origin,
}

impl<R: Display> Display for Placed<'_, R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.origin.stamp, self.origin.flow, self.record)
    }
}
