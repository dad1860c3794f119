//! IPv6 and its extension headers (RFC 8200).

use core::net::Ipv6Addr;

use parse_runtime::{Encode, Unit};

use super::{Protocol, REST, Transport};

/// An IPv6 packet.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "IPv6 packet")]
pub struct Ipv6<B> {
    /// Always 6.
    #[bits(4)]
    #[requires(self.version == 6, "the IP version is not 6")]
    pub version: u8,
    /// The differentiated services code point and explicit congestion notification.
    #[bits(8)]
    pub traffic_class: u8,
    /// The flow label.
    #[bits(20)]
    pub flow_label: u32,
    /// The length of all after this header. A jumbogram or segmentation offload leaves it 0, which means the rest
    /// of the frame.
    pub payload_len: u16,
    /// The first extension header, or the protocol of the payload.
    pub next_header: Protocol,
    /// The hop limit.
    pub hop_limit: u8,
    /// The sender.
    pub source: Ipv6Addr,
    /// The receiver.
    pub destination: Ipv6Addr,
    /// The extension headers and what they lead to.
    #[size(if self.payload_len == 0 { REST } else { self.payload_len })]
    #[eod]
    #[args(self.next_header)]
    pub payload: Ipv6Payload<B>,
}

/// What follows the fixed header. Joined fragments have this form too.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[params(next_header: Protocol)]
pub struct Ipv6Payload<B> {
    /// What follows the extension headers.
    #[value(next_header)]
    #[encode(value = self.extensions.last().map_or(next_header, Extension::next_header))]
    pub protocol: Protocol,
    /// The fragment header, if this is only a part of a datagram.
    #[var]
    #[encode(value = self.extensions.last().and_then(Extension::partial_fragment))]
    pub fragment: Option<Fragment>,
    /// The first extension headers. Any further ones are stepped over.
    #[take_while(self.fragment.is_none() && self.protocol.is_extension())]
    #[switch(self.protocol)]
    #[foreach(|extension| (self.protocol, self.fragment) = (extension.next_header(), extension.partial_fragment()))]
    #[truncate]
    #[encode(bytes = super::writing::extensions(next_header, &self.extensions)?)]
    pub extensions: heapless::Vec<Extension, 4>,
    /// The length of all extension headers.
    #[value(cx.offset())]
    pub extensions_len: u64,
    /// The payload.
    #[switch(self.fragment.is_none().then_some(self.protocol))]
    pub transport: Transport<B>,
}

/// An extension header.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(selector = Protocol)]
#[non_exhaustive]
pub enum Extension {
    /// A fragment header.
    #[case(Protocol::FRAGMENT)]
    Fragment(Fragment),
    /// Hop-by-hop options, a routing header, destination options or an authentication header.
    #[case(kind)]
    #[encode(never)]
    Other {
        /// Which of them it is.
        #[value(kind)]
        kind: Protocol,
        /// What follows.
        next_header: Protocol,
        /// Its length in bytes. An authentication header counts in smaller units than the others (RFC 4302).
        #[convert(|units: u8| 8 + u16::from(units) * if self.kind == Protocol::AUTHENTICATION { 4 } else { 8 })]
        len: u16,
        /// The rest, which is not kept.
        #[size(self.len - 2)]
        data: (),
    },
}

impl Extension {
    /// What follows it.
    #[must_use]
    #[inline]
    pub const fn next_header(&self) -> Protocol {
        match self {
            Self::Fragment(Fragment { next_header, .. }) | Self::Other { next_header, .. } => *next_header,
        }
    }

    /// A fragment that is both first and last is a whole datagram (RFC 6946).
    #[inline]
    pub(super) const fn partial_fragment(&self) -> Option<Fragment> {
        match self {
            Self::Fragment(fragment) if fragment.more || fragment.offset != 0 => Some(*fragment),
            _ => None,
        }
    }
}

/// A fragment header.
#[derive(Unit, Encode, Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Fragment {
    /// What the joined fragments start with.
    pub next_header: Protocol,
    #[bits(8)]
    reserved: (),
    /// Where the payload belongs in its datagram, in units of 8 bytes.
    #[bits(13)]
    pub offset: u16,
    #[bits(2)]
    reserved_flags: (),
    /// Whether it is a fragment other than the last.
    #[bits(1)]
    pub more: bool,
    /// The same in all fragments of a datagram.
    pub identification: u32,
}
