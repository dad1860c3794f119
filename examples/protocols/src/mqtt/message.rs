//! The packets that publish, subscribe and acknowledge.

use alloc::vec::Vec;
use core::num::NonZeroU16;

use parse_runtime::{Encode, Unit};

use super::property::Holder;
use super::{Kind, Properties, QoS, Text, Version};

/// The body of a `PUBLISH`, with the flags of its fixed header.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(version: Version, flags: u8)]
pub struct Publish<P = Vec<u8>> {
    /// Whether it may have been sent before.
    #[value(flags & 8 != 0)]
    pub duplicate: bool,
    /// How often it is delivered.
    #[value(QoS::of_publish(flags)?)]
    pub qos: QoS,
    /// Whether the server keeps it for later subscribers.
    #[value(flags & 1 != 0)]
    pub retain: bool,
    /// Where it goes. Empty if a topic alias among the properties says that.
    #[requires(!self.topic.contains(['+', '#']), "the topic of a message has no wildcards")]
    pub topic: Text,
    /// What acknowledgments refer to.
    #[when(self.qos != QoS::AtMostOnce)]
    pub id: Option<NonZeroU16>,
    /// Those of the message.
    #[args(version, Holder::Packet(Kind::Publish))]
    pub properties: Properties,
    /// What it says.
    #[eod]
    pub payload: P,
}

impl<P> Publish<P> {
    /// Those of its fixed header.
    pub(super) fn flags(&self) -> u8 {
        u8::from(self.duplicate) << 3 | (self.qos as u8) << 1 | u8::from(self.retain)
    }
}

/// The body of a `PUBACK`, `PUBREC`, `PUBREL` or `PUBCOMP`.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(version: Version, kind: Kind)]
pub struct Ack {
    /// That of the message.
    pub id: NonZeroU16,
    /// The outcome.
    #[args(version, kind)]
    pub reason: Reason,
}

/// An outcome. A packet may end before either part, and before version 5 it always does.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(version: Version, kind: Kind)]
pub struct Reason {
    /// 0 for success, and from 0x80 on a failure.
    #[when(version == Version::V5, otherwise = 0)]
    #[convert(|code: Option<u8>| code.unwrap_or(0))]
    #[encode(with = |code| (*code != 0 || self.goes_on || !self.properties.list.is_empty()).then_some(*code))]
    pub code: u8,
    #[peek]
    #[convert(|next: Option<u8>| next.is_some())]
    #[encode(value = self.goes_on || !self.properties.list.is_empty())]
    goes_on: bool,
    /// The details.
    #[when(self.goes_on)]
    #[args(version, Holder::Packet(kind))]
    pub properties: Properties,
}

impl Reason {
    /// An outcome with no details.
    #[must_use]
    pub const fn new(code: u8) -> Self {
        Self { code, goes_on: false, properties: Properties::new(Vec::new()) }
    }
}

/// The body of a `SUBSCRIBE`.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(version: Version)]
pub struct Subscribe {
    /// What the `SUBACK` refers to.
    pub id: NonZeroU16,
    /// Those of all its subscriptions.
    #[args(version, Holder::Packet(Kind::Subscribe))]
    pub properties: Properties,
    /// What the client asks for.
    #[args(version)]
    #[requires(!self.subscriptions.is_empty(), "it has no topic filter")]
    pub subscriptions: Vec<Subscription>,
}

/// A topic filter and its options. Before version 5 the only option is `qos`.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(version: Version)]
#[requires(self.reserved == 0 && self.retain_handling < 3, "reserved options are set")]
#[requires(
    version == Version::V5 || (self.retain_handling == 0 && !self.retain_as_published && !self.no_local),
    "only version 5 has these options"
)]
pub struct Subscription {
    /// The topics, where `+` stands for one level and `#` for all further ones.
    pub filter: Text,
    #[bits(2)]
    reserved: u8,
    /// Whether retained messages are sent: 0 always, 1 for a new subscription, 2 never.
    #[bits(2)]
    pub retain_handling: u8,
    /// Whether messages keep their `retain` flag.
    #[bits(1)]
    pub retain_as_published: bool,
    /// Whether the client's own messages are left out.
    #[bits(1)]
    pub no_local: bool,
    /// The highest quality that the client wants.
    #[bits(2)]
    pub qos: QoS,
}

impl Subscription {
    /// One with none of the options of version 5.
    #[must_use]
    pub const fn new(filter: Text, qos: QoS) -> Self {
        Self { filter, reserved: 0, retain_handling: 0, retain_as_published: false, no_local: false, qos }
    }
}

/// The body of an `UNSUBSCRIBE`.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(version: Version)]
pub struct Unsubscribe {
    /// What the `UNSUBACK` refers to.
    pub id: NonZeroU16,
    /// User properties.
    #[args(version, Holder::Packet(Kind::Unsubscribe))]
    pub properties: Properties,
    /// Those of the subscriptions to end.
    #[requires(!self.filters.is_empty(), "it has no topic filter")]
    pub filters: Vec<Text>,
}

/// The body of a `SUBACK` or `UNSUBACK`.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(version: Version, kind: Kind)]
pub struct SubAck {
    /// That of the request.
    pub id: NonZeroU16,
    /// The details.
    #[args(version, Holder::Packet(kind))]
    pub properties: Properties,
    /// The outcome for each filter: in a `SUBACK` the quality granted, and from 0x80 on a failure. An `UNSUBACK`
    /// has none before version 5.
    #[when(kind == Kind::SubAck || version == Version::V5)]
    #[requires(!self.codes.is_empty(), "it has no reason code")]
    pub codes: Vec<u8>,
}
