//! The properties of version 5.

use alloc::vec::Vec;
use core::num::{NonZeroU16, NonZeroU32};

use parse_runtime::{Encode, Unit};

use super::{Binary, Kind, Number, Text, Version};

const SUBSCRIPTION_IDENTIFIER: u8 = 0x0B;
const USER_PROPERTY: u8 = 0x26;

/// What a list of properties belongs to.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Holder {
    Packet(Kind),
    #[default]
    Will,
}

impl Holder {
    /// Whether it may have the property with this identifier, which is then below 64.
    pub(super) const fn allows(self, id: u8) -> bool {
        use Kind::{Auth, ConnAck, Connect, Disconnect, Publish, Subscribe, Unsubscribe};

        match (self, id) {
            (_, USER_PROPERTY)
            | (Self::Will | Self::Packet(Publish), 0x01..=0x03 | 0x08 | 0x09)
            | (Self::Will, 0x18)
            | (Self::Packet(Publish), 0x23)
            | (Self::Packet(Publish | Subscribe), SUBSCRIPTION_IDENTIFIER)
            | (Self::Packet(Connect | ConnAck | Disconnect), 0x11)
            | (Self::Packet(Connect | ConnAck | Auth), 0x15 | 0x16)
            | (Self::Packet(Connect | ConnAck), 0x21 | 0x22 | 0x27)
            | (Self::Packet(Connect), 0x17 | 0x19)
            | (Self::Packet(ConnAck), 0x12 | 0x13 | 0x1A | 0x24 | 0x25 | 0x28..=0x2A)
            | (Self::Packet(ConnAck | Disconnect), 0x1C) => true,
            (Self::Packet(kind), 0x1F) => !matches!(kind, Connect | Publish | Subscribe | Unsubscribe),
            _ => false,
        }
    }

    pub(super) const fn may_repeat(self, id: u8) -> bool {
        matches!((self, id), (_, USER_PROPERTY) | (Self::Packet(Kind::Publish), SUBSCRIPTION_IDENTIFIER))
    }
}

/// A list of properties. Before version 5 it is empty, and takes no bytes.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(version: Version, holder: Holder)]
pub struct Properties {
    #[when(version == Version::V5)]
    pub(super) len: Number,
    /// A bit for each identifier so far.
    #[var]
    #[encode(value = none_repeated(&self.list, holder).map(|()| 0)?)]
    pub(super) seen: u64,
    /// In the order sent.
    #[size(self.len.0)]
    #[args(holder, self.seen)]
    #[foreach(|property| self.seen |= 1 << property.id)]
    pub list: Vec<Property>,
}

impl Properties {
    /// These properties, to be written.
    #[must_use]
    pub const fn new(list: Vec<Property>) -> Self {
        Self { len: Number(0), seen: 0, list }
    }
}

/// What the hook on the list checks when it is read.
fn none_repeated(list: &[Property], holder: Holder) -> Result<(), &'static str> {
    let mut seen = Vec::new();
    for property in list.iter().filter(|property| !is_repeatable(&property.value, holder)) {
        let kind = core::mem::discriminant(&property.value);
        if seen.contains(&kind) {
            return Err("a property is repeated");
        }
        seen.push(kind);
    }
    Ok(())
}

/// It goes by the value, since the identifier is solved from that.
const fn is_repeatable(value: &PropertyValue, holder: Holder) -> bool {
    match value {
        PropertyValue::UserProperty(..) => holder.may_repeat(USER_PROPERTY),
        PropertyValue::SubscriptionIdentifier(_) => holder.may_repeat(SUBSCRIPTION_IDENTIFIER),
        _ => false,
    }
}

/// A property that its packet may have.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(holder: Holder, seen: u64)]
pub struct Property {
    /// Its identifier.
    #[requires(holder.allows(self.id), "this packet has no such property")]
    #[requires(seen >> self.id & 1 == 0 || holder.may_repeat(self.id), "the property is repeated")]
    pub id: u8,
    /// Its meaning and value.
    #[switch(self.id)]
    pub value: PropertyValue,
}

/// A property, by its identifier. Intervals are in seconds.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(selector = u8)]
pub enum PropertyValue {
    /// Whether the payload is UTF-8.
    #[case(0x01)]
    PayloadFormatIndicator(bool),
    /// How long the message may wait for delivery.
    #[case(0x02)]
    MessageExpiryInterval(u32),
    /// What the payload is, often as a MIME type.
    #[case(0x03)]
    ContentType(Text),
    /// Where an answer is to go.
    #[case(0x08)]
    ResponseTopic(Text),
    /// What ties an answer to its request.
    #[case(0x09)]
    CorrelationData(Binary),
    /// The client's number for a subscription.
    #[case(SUBSCRIPTION_IDENTIFIER)]
    SubscriptionIdentifier(#[requires(self.0.0 != 0, "a subscription identifier is not 0")] Number),
    /// How long the session outlives the connection.
    #[case(0x11)]
    SessionExpiryInterval(u32),
    /// The name that the server chose for the client.
    #[case(0x12)]
    AssignedClientIdentifier(Text),
    /// The keep-alive that replaces the client's.
    #[case(0x13)]
    ServerKeepAlive(u16),
    /// The scheme of extended authentication.
    #[case(0x15)]
    AuthenticationMethod(Text),
    /// A step of that scheme.
    #[case(0x16)]
    AuthenticationData(Binary),
    /// Whether the client wants failures explained.
    #[case(0x17)]
    RequestProblemInformation(bool),
    /// How long the server waits before it publishes the will.
    #[case(0x18)]
    WillDelayInterval(u32),
    /// Whether the client wants `ResponseInformation`.
    #[case(0x19)]
    RequestResponseInformation(bool),
    /// What the client may build response topics from.
    #[case(0x1A)]
    ResponseInformation(Text),
    /// Another server to use.
    #[case(0x1C)]
    ServerReference(Text),
    /// The outcome in words.
    #[case(0x1F)]
    ReasonString(Text),
    /// How many unacknowledged messages the sender takes.
    #[case(0x21)]
    ReceiveMaximum(NonZeroU16),
    /// The highest alias that the sender takes.
    #[case(0x22)]
    TopicAliasMaximum(u16),
    /// A number that stands for the topic.
    #[case(0x23)]
    TopicAlias(NonZeroU16),
    /// The highest quality that the server takes.
    #[case(0x24)]
    MaximumQoS(#[matches(0 | 1)] u8),
    /// Whether the server retains messages.
    #[case(0x25)]
    RetainAvailable(bool),
    /// A name and a value of the application's own.
    #[case(USER_PROPERTY)]
    UserProperty(Text, Text),
    /// The longest packet that the sender takes.
    #[case(0x27)]
    MaximumPacketSize(NonZeroU32),
    /// Whether filters may have wildcards.
    #[case(0x28)]
    WildcardSubscriptionAvailable(bool),
    /// Whether subscriptions may have identifiers.
    #[case(0x29)]
    SubscriptionIdentifiersAvailable(bool),
    /// Whether clients may share a subscription.
    #[case(0x2A)]
    SharedSubscriptionAvailable(bool),
}
