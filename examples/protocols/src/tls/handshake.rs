//! Handshake messages.

use alloc::vec::Vec;

use parse_runtime::{Encode, Error, ErrorKind, Options, U24, Unit};

use super::Version;
use super::extension::{Extension, ExtensionData, ProtocolName};

/// Bounds what one connection can make its decoder hold.
const MAX_CERTIFICATES_LEN: u32 = 256 << 10;

/// The `random` of a `ServerHello` that asks for another `ClientHello`: the SHA-256 of `HelloRetryRequest`.
const RETRY_RANDOM: &[u8; 32] = b"\xCF\x21\xAD\x74\xE5\x9A\x61\x11\xBE\x1D\x8C\x02\x1E\x65\xB8\x91\
    \xC2\xA2\x11\x16\x7A\xBB\x8C\x5E\x07\x9E\x09\xE2\xC8\xA8\x33\x9C";

/// A handshake message.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "TLS handshake message")]
pub struct Handshake {
    /// Its type.
    pub kind: u8,
    /// The length of its body.
    #[convert(from = U24)]
    #[encode(with = |len| U24(*len))]
    pub len: u32,
    /// Its body, or why that is malformed, which harms no later message. The offset of an error counts the bytes
    /// of handshake messages alone.
    #[size(self.len)]
    #[switch(self.kind)]
    #[catch]
    pub body: Result<Body, Error>,
}

/// The body of a handshake message, by its type.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(selector = u8)]
#[non_exhaustive]
pub enum Body {
    /// What the client offers.
    #[case(1)]
    ClientHello(ClientHello),
    /// What the server chooses.
    #[case(2)]
    ServerHello(ServerHello),
    /// The sender's chain of at most 256 KiB, its own certificate first. TLS 1.3 encrypts this.
    #[case(11)]
    Certificates(
        #[size(prefix = U24)]
        #[max_size(MAX_CERTIFICATES_LEN)]
        Vec<Certificate>,
    ),
    /// The server awaits the client's keys.
    #[case(14)]
    ServerHelloDone,
    /// Any other message, which is skipped in constant memory, and so cannot be written.
    #[case(_)]
    #[encode(never)]
    Other(#[eod] ()),
}

impl Body {
    /// Its extensions, if it is a hello.
    #[must_use]
    pub const fn extensions(&self) -> Option<&Extensions> {
        match self {
            Self::ClientHello(ClientHello { extensions, .. }) | Self::ServerHello(ServerHello { extensions, .. }) => {
                Some(extensions)
            }
            _ => None,
        }
    }
}

/// An X.509 certificate in DER.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Certificate(#[size(prefix = U24)] pub Vec<u8>);

/// The client's first message.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct ClientHello {
    /// The latest version that it offers, up to TLS 1.2.
    pub version: Version,
    /// Its share of the connection's randomness.
    pub random: [u8; 32],
    /// The session that it wants to resume.
    #[size(prefix = u8)]
    #[requires(self.session_id.len() <= 32, "a session ID has at most 32 bytes")]
    pub session_id: Vec<u8>,
    /// In the order of its preference, with GREASE and signalling values.
    #[size(prefix = u16)]
    pub cipher_suites: Vec<u16>,
    /// 0 is no compression.
    #[size(prefix = u8)]
    pub compression_methods: Vec<u8>,
    /// Its extensions.
    #[args(true)]
    pub extensions: Extensions,
}

/// The server's answer.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct ServerHello {
    /// The version, up to TLS 1.2; see [`chosen_version`](Self::chosen_version).
    pub version: Version,
    /// Its share of the connection's randomness.
    pub random: [u8; 32],
    /// The session that the connection belongs to.
    #[size(prefix = u8)]
    #[requires(self.session_id.len() <= 32, "a session ID has at most 32 bytes")]
    pub session_id: Vec<u8>,
    /// One of those offered.
    pub cipher_suite: u16,
    /// One of those offered.
    pub compression_method: u8,
    /// Its extensions.
    #[args(false)]
    pub extensions: Extensions,
}

impl ServerHello {
    /// The version of the connection.
    #[must_use]
    pub fn chosen_version(&self) -> Version {
        self.extensions.supported_versions().first().copied().unwrap_or(self.version)
    }

    /// Whether it only asks the client for another hello.
    #[must_use]
    pub fn is_retry_request(&self) -> bool {
        self.random == *RETRY_RANDOM
    }
}

/// The extensions that end a hello. Before TLS 1.3 even their length may be left out.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(from_client: bool)]
pub struct Extensions {
    #[encode(value = Self::len_of(&self.list, from_client)?.or(self.len.map(|_| 0)))]
    len: Option<u16>,
    /// In the order sent.
    #[size(self.len.unwrap_or(0))]
    #[args(from_client)]
    pub list: Vec<Extension>,
}

impl Extensions {
    /// `None` for no extensions.
    fn len_of(list: &Vec<Extension>, from_client: bool) -> Result<Option<u16>, Error> {
        let len = Options::new().args((from_client,)).encoded_len(list)?;
        let too_long = |_| Error::new(ErrorKind::Inconsistent, 0, "the extensions are longer than 64 KiB");
        (!list.is_empty()).then(|| u16::try_from(len).map_err(too_long)).transpose()
    }

    /// The host that the client asks for, which should be ASCII.
    #[must_use]
    pub fn server_name(&self) -> Option<&[u8]> {
        self.list.iter().find_map(|extension| match &extension.data {
            ExtensionData::ServerNames(names) => names.iter().find(|name| name.kind == 0).map(|name| &*name.name),
            _ => None,
        })
    }

    /// The application protocols that are offered, or the one that is chosen.
    #[must_use]
    pub fn protocols(&self) -> &[ProtocolName] {
        let found = self.list.iter().find_map(|extension| match &extension.data {
            ExtensionData::Protocols(names) => Some(&**names),
            _ => None,
        });
        found.unwrap_or_default()
    }

    /// The versions that are offered, or the one that is chosen. Empty unless the sender knows TLS 1.3.
    #[must_use]
    pub fn supported_versions(&self) -> &[Version] {
        let found = self.list.iter().find_map(|extension| match &extension.data {
            ExtensionData::OfferedVersions(versions) => Some(&**versions),
            ExtensionData::ChosenVersion(version) => Some(core::slice::from_ref(version)),
            _ => None,
        });
        found.unwrap_or_default()
    }
}
