//! The packets that open a connection.

use parse_runtime::{Encode, Unit};

use super::property::Holder;
use super::{Binary, Kind, Properties, QoS, Session, Text, Version};

/// The body of a `CONNECT`.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(context = Session)]
pub struct Connect {
    /// The version of the connection.
    #[try_convert(|(name, level): (Text, u8)| version_of(&name, level))]
    #[encode(with = |version| name_and_level(*version))]
    #[hook(cx.context().version = Some(self.version))]
    pub version: Version,
    /// What the rest holds.
    #[requires(self.flags.suit(self.version), "these flags do not go together")]
    pub flags: ConnectFlags,
    /// The longest silence of the client in seconds, or 0 for any.
    pub keep_alive: u16,
    /// Those of the connection.
    #[args(self.version, Holder::Packet(Kind::Connect))]
    pub properties: Properties,
    /// Empty if the server is to choose one.
    pub client_id: Text,
    /// The message to publish if the client vanishes.
    #[when(self.flags.will)]
    #[args(self.version)]
    pub will: Option<Will>,
    /// Who connects.
    #[when(self.flags.user_name)]
    pub user_name: Option<Text>,
    /// The proof of that.
    #[when(self.flags.password)]
    pub password: Option<Binary>,
}

pub(super) fn version_of(name: &str, level: u8) -> Result<Version, &'static str> {
    // A broker that connects as a bridge sets the top bit.
    match (name, level & 0x7F) {
        ("MQIsdp", 3) => Ok(Version::V3_1),
        ("MQTT", 4) => Ok(Version::V3_1_1),
        ("MQTT", 5) => Ok(Version::V5),
        _ => Err("not the protocol name and level of MQTT 3.1, 3.1.1 or 5"),
    }
}

fn name_and_level(version: Version) -> (Text, u8) {
    let (name, level) = match version {
        Version::V3_1 => ("MQIsdp", 3),
        Version::V3_1_1 => ("MQTT", 4),
        Version::V5 => ("MQTT", 5),
    };
    (Text(name.into()), level)
}

/// The flags of a `CONNECT`. Those that say which fields it has are solved when it is written.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[allow(clippy::struct_excessive_bools, reason = "the protocol has these flags")]
pub struct ConnectFlags {
    #[bits(1)]
    pub(super) user_name: bool,
    #[bits(1)]
    pub(super) password: bool,
    /// Whether the will is to be retained.
    #[bits(1)]
    pub will_retain: bool,
    /// The quality of service of the will.
    #[bits(2)]
    pub will_qos: QoS,
    #[bits(1)]
    pub(super) will: bool,
    /// Whether the server is to forget an earlier session.
    #[bits(1)]
    pub clean_start: bool,
    #[bits(1)]
    reserved: bool,
}

impl ConnectFlags {
    /// Those of a clean start, with a will that is neither retained nor acknowledged.
    pub const CLEAN: Self = Self {
        user_name: false,
        password: false,
        will_retain: false,
        will_qos: QoS::AtMostOnce,
        will: false,
        clean_start: true,
        reserved: false,
    };

    pub(super) fn suit(self, version: Version) -> bool {
        let sound = !self.reserved && (self.will || (!self.will_retain && self.will_qos == QoS::AtMostOnce));
        match version {
            Version::V3_1 => true,
            Version::V3_1_1 => sound && (self.user_name || !self.password),
            Version::V5 => sound,
        }
    }
}

/// The message that the server publishes for a client that vanishes.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(version: Version)]
pub struct Will {
    /// Those of the message.
    #[args(version, Holder::Will)]
    pub properties: Properties,
    /// Where it goes.
    pub topic: Text,
    /// What it says.
    pub payload: Binary,
}

/// The body of a `CONNACK`.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(version: Version)]
pub struct ConnAck {
    /// Whether the server resumes an earlier session.
    pub session_present: bool,
    /// 0 if the client is accepted.
    pub code: u8,
    /// Those of the connection.
    #[args(version, Holder::Packet(Kind::ConnAck))]
    pub properties: Properties,
}
