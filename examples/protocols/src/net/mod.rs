//! A captured frame, from its link header to its TCP or UDP payload.
//!
//! The parameter `B` is what holds options and payloads. With `&[u8]` nothing is copied or allocated; for a
//! [`Parser`](parse_runtime::Parser), take `Vec<u8>`, `heapless::Vec<u8, N>` or `Span`.
//!
//! No checksum is verified. A payload that is shorter than its header says, as a capture's snap length leaves it,
//! is given as far as it goes; a header that is cut short is an error.
//!
//! ```
//! use protocols::net::{Frame, LinkType, Transport};
//!
//! let bytes = b"\x45\0\0\x1E\0\0\0\0\x40\x11\0\0\xC0\0\x02\x01\xC0\0\x02\x02\x30\x39\0\x07\0\x0A\0\0hi";
//! let frame = Frame::decode(LinkType::RAW, bytes)?;
//! let Some(Transport::Udp(udp)) = frame.network.transport() else { panic!("not UDP") };
//! assert_eq!((udp.destination_port, udp.payload), (7, &b"hi"[..]));
//! # Ok::<(), parse_runtime::Error>(())
//! ```

mod ipv4;
mod ipv6;
mod link;
mod nflog;
mod ppp;
mod rare;
mod transport;
pub mod tunnel;
mod wifi;
mod writing;

use core::net::IpAddr;

use parse_runtime::{Encode, Error, Options, Unit};

pub use ipv4::Ipv4;
pub use ipv6::{Extension, Fragment, Ipv6, Ipv6Payload};
pub use link::{EtherType, Ethernet, Link, LinkType, LinuxCooked, LinuxCooked2, VlanTag};
pub use nflog::Nflog;
pub use ppp::{Ppp, Pppoe};
pub use rare::{RareFrame, RareLink};
pub use transport::{Protocol, Tcp, TcpFlags, Transport, Udp};
pub use wifi::{Radiotap, Subframe, Wifi};
pub use writing::set_checksums;

/// The size of a window whose length field is 0, which means the rest of the frame.
const REST: u32 = u32::MAX;

/// One frame of the given link type. Some further types need a [`RareFrame`].
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "Link header, IPv4 or IPv6, and TCP or UDP")]
#[params(link_type: LinkType)]
pub struct Frame<B> {
    /// The link header.
    #[switch(link_type)]
    pub link: Link,
    /// What follows the link header and all VLAN tags.
    #[value(self.link.ether_type())]
    #[encode(value = self.vlan_tags.last().map_or(self.link.ether_type(), |tag| tag.ether_type))]
    pub ether_type: EtherType,
    /// The outermost VLAN tags. Any further ones are stepped over.
    #[take_while(self.ether_type.is_vlan())]
    #[foreach(|tag| self.ether_type = tag.ether_type)]
    #[truncate]
    #[encode(bytes = writing::vlan_tags(&self.link, &self.vlan_tags)?)]
    pub vlan_tags: heapless::Vec<VlanTag, 2>,
    /// The network layer.
    #[switch(self.ether_type)]
    pub network: Network<B>,
    /// Link padding, or a frame check sequence.
    #[eod]
    #[encode(skip)]
    trailer: (),
}

impl<'a> Frame<&'a [u8]> {
    /// Decodes a whole frame, borrowing from it.
    ///
    /// # Errors
    ///
    /// If the link type is not [known](LinkType::is_known), or a header is malformed or cut short.
    #[inline]
    pub fn decode(link_type: LinkType, bytes: &'a [u8]) -> Result<Self, Error> {
        Options::new().args((link_type,)).parse(bytes)
    }

    /// Encodes it with its checksums computed, and returns the length. `Encode` alone writes the stored ones, since
    /// the grammar does not verify them; [`set_checksums`] then does the rest.
    ///
    /// # Errors
    ///
    /// If it would not decode again, or the buffer is too small.
    pub fn write(&self, link_type: LinkType, buffer: &mut [u8]) -> Result<usize, Error> {
        let len = Options::new().args((link_type,)).encode(self, buffer)?;
        set_checksums(link_type, &mut buffer[..len])?;
        Ok(len)
    }
}

/// What a frame carries.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(selector = EtherType)]
#[non_exhaustive]
pub enum Network<B> {
    /// An IPv4 packet.
    #[case(EtherType::IPV4)]
    Ipv4(Ipv4<B>),
    /// An IPv6 packet.
    #[case(EtherType::IPV6)]
    Ipv6(Ipv6<B>),
    /// Anything else, such as ARP.
    #[case(_)]
    Other(#[eod] B),
}

impl<B> Network<B> {
    /// The source and the destination of an IP packet.
    #[inline]
    pub fn addresses(&self) -> Option<(IpAddr, IpAddr)> {
        match self {
            Self::Ipv4(ip) => Some((ip.source.into(), ip.destination.into())),
            Self::Ipv6(ip) => Some((ip.source.into(), ip.destination.into())),
            Self::Other(_) => None,
        }
    }

    /// The protocol that an IP packet carries, after any extension headers.
    #[inline]
    pub fn protocol(&self) -> Option<Protocol> {
        match self {
            Self::Ipv4(ip) => Some(ip.protocol),
            Self::Ipv6(ip) => Some(ip.payload.protocol),
            Self::Other(_) => None,
        }
    }

    /// The payload of an IP packet.
    #[inline]
    pub fn transport(&self) -> Option<&Transport<B>> {
        match self {
            Self::Ipv4(ip) => Some(&ip.transport),
            Self::Ipv6(ip) => Some(&ip.payload.transport),
            Self::Other(_) => None,
        }
    }
}

impl<'a> Network<&'a [u8]> {
    /// Decodes the packet at the start of `bytes`, such as the payload of a [tunnel], borrowing from it.
    ///
    /// # Errors
    ///
    /// If a header is malformed or cut short.
    pub fn decode(ether_type: EtherType, bytes: &'a [u8]) -> Result<Self, Error> {
        Ok(Options::new().selector(ether_type).parse_prefix(bytes)?.0)
    }

    /// Whether the payload of a TCP segment or a fragment is shorter than the IP header says.
    #[inline]
    #[must_use]
    pub fn is_cut(&self) -> bool {
        let captured = match self.transport() {
            Some(Transport::Tcp(tcp)) => usize::from(tcp.header_words) * 4 + tcp.payload.len(),
            Some(Transport::Fragment(payload)) => payload.len(),
            _ => return false,
        };
        match self {
            Self::Ipv4(ip) => ip.payload_len().is_some_and(|sent| captured < sent.into()),
            Self::Ipv6(ip) => (captured as u64) + ip.payload.extensions_len < ip.payload_len.into(),
            Self::Other(_) => false,
        }
    }
}
