//! TCP segments (RFC 9293) and UDP datagrams (RFC 768).

use core::fmt::{self, Write};

use parse_runtime::{Encode, Unit};

use super::REST;

/// An IP protocol number, which in IPv6 also names an extension header.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", unit(snapshot))]
pub struct Protocol(pub u8);

impl Protocol {
    /// IPv6 hop-by-hop options.
    pub const HOP_BY_HOP: Self = Self(0);
    /// An IPv4 packet in another IP packet.
    pub const IPV4: Self = Self(4);
    /// TCP.
    pub const TCP: Self = Self(6);
    /// UDP.
    pub const UDP: Self = Self(17);
    /// An IPv6 packet in another IP packet.
    pub const IPV6: Self = Self(41);
    /// An IPv6 routing header.
    pub const ROUTING: Self = Self(43);
    /// An IPv6 fragment header.
    pub const FRAGMENT: Self = Self(44);
    /// Generic routing encapsulation.
    pub const GRE: Self = Self(47);
    /// An authentication header.
    pub const AUTHENTICATION: Self = Self(51);
    /// IPv6 destination options.
    pub const DESTINATION_OPTIONS: Self = Self(60);
    /// MPLS in an IP packet.
    pub const MPLS: Self = Self(137);

    #[inline]
    pub(super) const fn is_extension(self) -> bool {
        matches!(
            self,
            Self::HOP_BY_HOP | Self::ROUTING | Self::FRAGMENT | Self::AUTHENTICATION | Self::DESTINATION_OPTIONS
        )
    }
}

/// The payload of an IP packet. The selector is its protocol, or `None` for a fragment.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[switch(selector = Option<Protocol>)]
pub enum Transport<B> {
    /// A TCP segment.
    #[case(Some(Protocol::TCP))]
    Tcp(Tcp<B>),
    /// A UDP datagram.
    #[case(Some(Protocol::UDP))]
    Udp(Udp<B>),
    /// Another protocol, such as ICMP.
    #[case(Some(_))]
    Other(#[eod] B),
    /// A part of a datagram, which means nothing until it is joined to the others.
    #[case(None)]
    Fragment(#[eod] B),
}

/// A UDP datagram.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "UDP datagram")]
pub struct Udp<B> {
    /// The sender's port.
    pub source_port: u16,
    /// The receiver's port.
    pub destination_port: u16,
    /// The length of header and payload; 0 in a jumbogram, where it means the rest of the packet.
    #[requires(self.len == 0 || self.len >= 8, "the length is less than the header's")]
    pub len: u16,
    /// The checksum.
    pub checksum: u16,
    /// The data.
    #[size(self.len.checked_sub(8).map_or(REST, u32::from))]
    #[eod]
    pub payload: B,
}

/// A TCP segment.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "TCP segment", diagram)]
pub struct Tcp<B> {
    /// The sender's port.
    pub source_port: u16,
    /// The receiver's port.
    pub destination_port: u16,
    /// The sequence number of the SYN, or else of the first byte of the payload.
    pub sequence: u32,
    /// The next sequence number that the sender expects.
    pub acknowledgment: u32,
    /// The length of the header in 32-bit words.
    #[bits(4)]
    #[requires(self.header_words >= 5, "the header is shorter than 20 bytes")]
    pub header_words: u8,
    /// The bits between the length and the flags.
    #[bits(4)]
    pub reserved: u8,
    /// The control bits.
    pub flags: TcpFlags,
    /// The receive window, before scaling.
    pub window: u16,
    /// The checksum.
    pub checksum: u16,
    /// The urgent pointer.
    pub urgent_pointer: u16,
    /// The options, with their padding.
    #[size(self.header_words * 4 - 20)]
    pub options: B,
    /// The data.
    #[eod]
    pub payload: B,
}

/// The control bits of a TCP segment. They print as `SYN,ACK`.
#[derive(Unit, Encode, Debug, Default, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[allow(clippy::struct_excessive_bools, reason = "the protocol has these eight flags")]
pub struct TcpFlags {
    /// Congestion window reduced.
    #[bits(1)]
    pub cwr: bool,
    /// Congestion was experienced.
    #[bits(1)]
    pub ece: bool,
    /// The urgent pointer is valid.
    #[bits(1)]
    pub urg: bool,
    /// The acknowledgment is valid.
    #[bits(1)]
    pub ack: bool,
    /// Push the data to the application.
    #[bits(1)]
    pub psh: bool,
    /// Reset the connection.
    #[bits(1)]
    pub rst: bool,
    /// The start of this direction.
    #[bits(1)]
    pub syn: bool,
    /// The end of this direction.
    #[bits(1)]
    pub fin: bool,
}

impl fmt::Display for TcpFlags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = [
            (self.syn, "SYN"),
            (self.fin, "FIN"),
            (self.rst, "RST"),
            (self.psh, "PSH"),
            (self.ack, "ACK"),
            (self.urg, "URG"),
            (self.ece, "ECE"),
            (self.cwr, "CWR"),
        ];
        for (index, (_, name)) in flags.into_iter().filter(|(set, _)| *set).enumerate() {
            if index > 0 {
                f.write_char(',')?;
            }
            f.write_str(name)?;
        }
        Ok(())
    }
}
