//! The extensions of a hello.

use alloc::vec::Vec;

use parse_runtime::{Encode, Unit};

use super::Version;

/// One extension.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(from_client: bool)]
pub struct Extension {
    /// Its type.
    pub kind: u16,
    /// Its data.
    #[size(prefix = u16)]
    #[switch((self.kind, from_client))]
    pub data: ExtensionData,
}

/// The data of an extension. The selector is its type, and whether the client sent it.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(selector = (u16, bool))]
#[non_exhaustive]
pub enum ExtensionData {
    /// The server that the client wants (RFC 6066).
    #[case((0, true))]
    ServerNames(#[size(prefix = u16)] Vec<ServerName>),
    /// The groups that the client can exchange keys in.
    #[case((10, true))]
    SupportedGroups(#[size(prefix = u16)] Vec<u16>),
    /// The signatures that the client can verify.
    #[case((13, true))]
    SignatureAlgorithms(#[size(prefix = u16)] Vec<u16>),
    /// Application protocols (RFC 7301).
    #[case((16, _))]
    Protocols(#[size(prefix = u16)] Vec<ProtocolName>),
    /// The client's `supported_versions`.
    #[case((43, true))]
    OfferedVersions(#[size(prefix = u8)] Vec<Version>),
    /// The server's `supported_versions`.
    #[case((43, false))]
    ChosenVersion(Version),
    /// Any other, as sent.
    #[case(_)]
    Other(Vec<u8>),
}

/// A name of the server.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct ServerName {
    /// 0 for a host name, the only kind defined.
    pub kind: u8,
    /// The name.
    #[size(prefix = u16)]
    pub name: Vec<u8>,
}

/// The name of an application protocol, such as `h2`.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct ProtocolName(#[size(prefix = u8)] pub Vec<u8>);
