//! The control packets of MQTT 3.1, 3.1.1 and 5.
//!
//! Only the client's `CONNECT` names the version, which decides the form of all later packets. So the parsers of
//! both directions share a [`Session`] as their context.
//!
//! ```
//! use parse_runtime::Parser;
//! use protocols::mqtt::{Body, Packet, Session, Version};
//!
//! let (mut client, mut server) = (Parser::<Packet>::new(), Parser::<Packet>::new());
//! let mut session = Session::default();
//! client.feed_with(&mut session, &mut &b"\x10\x0E\0\x04MQTT\x05\x02\0\x3C\0\0\x01c"[..])?;
//! assert_eq!(session.version, Some(Version::V5));
//!
//! let packet = server.feed_with(&mut session, &mut &b"\x30\x08\0\x03a/b\0on"[..])?.unwrap();
//! let Body::Publish(publish) = packet.body? else { panic!() };
//! assert_eq!((&*publish.topic, &*publish.payload), ("a/b", &b"on"[..]));
//! # Ok::<(), parse_runtime::Error>(())
//! ```

mod connect;
mod data;
pub mod loose;
mod message;
mod property;

use alloc::vec::Vec;
use core::fmt;

use parse_runtime::{Encode, Error, Unit};

pub use connect::{ConnAck, Connect, ConnectFlags, Will};
pub use data::{Binary, Number, QoS, Text};
pub use message::{Ack, Publish, Reason, SubAck, Subscribe, Subscription, Unsubscribe};
pub use property::{Properties, Property, PropertyValue};

/// A version of the protocol.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Version {
    /// 3.1, whose protocol name is `MQIsdp`.
    V3_1,
    /// 3.1.1.
    #[default]
    V3_1_1,
    /// 5.0, which adds properties and reason codes.
    V5,
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::V3_1 => "3.1",
            Self::V3_1_1 => "3.1.1",
            Self::V5 => "5",
        })
    }
}

/// What both directions of a connection know.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Session {
    /// Set by a `CONNECT` or, if that was missed, by a packet that only version 5 has. Until then packets are read
    /// as version 3.1, whose rules are the most lenient.
    pub version: Option<Version>,
}

impl Session {
    fn version_for(&mut self, kind: Kind, len: u32) -> Version {
        use Kind::{Auth, ConnAck, Disconnect, PubAck, PubComp, PubRec, PubRel, UnsubAck};

        match (self.version, kind, len) {
            // A server that lacks version 5 refuses it in the form that it knows.
            (Some(Version::V5), ConnAck, 2) => Version::V3_1_1,
            (Some(version), ..) => version,
            (None, ConnAck | PubAck | PubRec | PubRel | PubComp | UnsubAck, 3..)
            | (None, Disconnect, 1..)
            | (None, Auth, _) => *self.version.insert(Version::V5),
            (None, ..) => Version::V3_1,
        }
    }
}

/// The type of a packet.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot), derive(serde::Serialize, serde::Deserialize))]
#[repr(u8)]
#[allow(missing_docs, reason = "`Body` describes each")]
pub enum Kind {
    Connect = 1,
    ConnAck = 2,
    Publish = 3,
    PubAck = 4,
    PubRec = 5,
    PubRel = 6,
    PubComp = 7,
    Subscribe = 8,
    SubAck = 9,
    Unsubscribe = 10,
    UnsubAck = 11,
    PingReq = 12,
    PingResp = 13,
    Disconnect = 14,
    Auth = 15,
}

impl Kind {
    const fn allows(self, flags: u8, version: Version) -> bool {
        match (self, version) {
            (Self::Publish, _) | (_, Version::V3_1) => true,
            (Self::PubRel | Self::Subscribe | Self::Unsubscribe, _) => flags == 2,
            _ => flags == 0,
        }
    }
}

/// Each direction of a connection is a stream of these. `P` stores the payload of a `PUBLISH`, which may have
/// 256 MiB; a [`Span`](parse_runtime::Span) keeps only its place.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "MQTT control packet", port = 1883, context = Session)]
pub struct Packet<P = Vec<u8>> {
    /// Its type.
    #[bits(4)]
    pub kind: Kind,
    /// Fixed for each type but `PUBLISH`.
    #[bits(4)]
    #[encode(value = if let Ok(Body::Publish(publish)) = &self.body { publish.flags() } else { self.flags })]
    pub flags: u8,
    /// The length of the rest.
    #[convert(|len: Number| len.0)]
    #[encode(with = |len| Number(*len))]
    pub len: u32,
    #[value(cx.context().version_for(self.kind, self.len))]
    #[encode(stored)]
    version: Version,
    /// The rest, or why that is malformed. A client or server must then disconnect; an onlooker can go on.
    #[size(self.len)]
    #[switch(self.kind)]
    #[args(self.version, self.flags)]
    #[catch]
    #[requires(self.kind.allows(self.flags, self.version), "the flags are not those of this type of packet")]
    pub body: Result<Body<P>, Error>,
}

impl<P> Packet<P> {
    /// A packet to be written on a connection of this version. Its type and length are solved from its body.
    pub const fn new(version: Version, body: Body<P>) -> Self {
        let flags = if matches!(body, Body::PubRel(_) | Body::Subscribe(_) | Body::Unsubscribe(_)) { 2 } else { 0 };
        Self { kind: Kind::PingReq, flags, len: 0, version, body: Ok(body) }
    }
}

/// What follows the fixed header, by the packet's type.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(context = Session)]
#[params(version: Version, flags: u8)]
#[switch(selector = Kind)]
pub enum Body<P = Vec<u8>> {
    /// The client's first packet.
    #[case(Kind::Connect)]
    Connect(Connect),
    /// The server accepts or refuses the client.
    #[case(Kind::ConnAck)]
    ConnAck(#[args(version)] ConnAck),
    /// A message.
    #[case(Kind::Publish)]
    Publish(#[args(version, flags)] Publish<P>),
    /// A message of quality 1 has arrived.
    #[case(Kind::PubAck)]
    PubAck(#[args(version, Kind::PubAck)] Ack),
    /// A message of quality 2 has arrived.
    #[case(Kind::PubRec)]
    PubRec(#[args(version, Kind::PubRec)] Ack),
    /// Its sender will not repeat it.
    #[case(Kind::PubRel)]
    PubRel(#[args(version, Kind::PubRel)] Ack),
    /// Its identifier is free again.
    #[case(Kind::PubComp)]
    PubComp(#[args(version, Kind::PubComp)] Ack),
    /// The client asks for messages.
    #[case(Kind::Subscribe)]
    Subscribe(#[args(version)] Subscribe),
    /// The server grants or refuses each subscription.
    #[case(Kind::SubAck)]
    SubAck(#[args(version, Kind::SubAck)] SubAck),
    /// The client ends subscriptions.
    #[case(Kind::Unsubscribe)]
    Unsubscribe(#[args(version)] Unsubscribe),
    /// The server has ended them.
    #[case(Kind::UnsubAck)]
    UnsubAck(#[args(version, Kind::UnsubAck)] SubAck),
    /// The client is alive.
    #[case(Kind::PingReq)]
    PingReq,
    /// So is the server.
    #[case(Kind::PingResp)]
    PingResp,
    /// The last packet.
    #[case(Kind::Disconnect)]
    Disconnect(#[args(version, Kind::Disconnect)] Reason),
    /// A step of extended authentication.
    #[case(Kind::Auth)]
    #[requires(version == Version::V5, "only version 5 has AUTH")]
    Auth(#[args(version, Kind::Auth)] Reason),
}
