//! IPv4 (RFC 791).

use core::net::Ipv4Addr;

use parse_runtime::{Encode, Unit};

use super::{Protocol, REST, Transport};

/// An IPv4 packet.
#[derive(Unit, Encode, Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", unit(snapshot))]
#[unit(description = "IPv4 packet", diagram)]
pub struct Ipv4<B> {
    /// Always 4.
    #[bits(4)]
    #[requires(self.version == 4, "the IP version is not 4")]
    pub version: u8,
    /// The length of the header in 32-bit words.
    #[bits(4)]
    #[requires(self.header_words >= 5, "the header is shorter than 20 bytes")]
    pub header_words: u8,
    /// The differentiated services code point.
    #[bits(6)]
    pub dscp: u8,
    /// Explicit congestion notification.
    #[bits(2)]
    pub ecn: u8,
    /// The length of header and payload. Segmentation offload leaves it 0, which means the rest of the frame.
    pub total_len: u16,
    /// The same in all fragments of a datagram.
    pub identification: u16,
    /// The flag that must be clear.
    #[bits(1)]
    pub reserved: bool,
    /// Whether routers must not fragment it.
    #[bits(1)]
    pub dont_fragment: bool,
    /// Whether it is a fragment other than the last.
    #[bits(1)]
    pub more_fragments: bool,
    /// Where the payload belongs in its datagram, in units of 8 bytes.
    #[bits(13)]
    pub fragment_offset: u16,
    /// The time to live.
    pub ttl: u8,
    /// The protocol of the payload.
    pub protocol: Protocol,
    /// The header's checksum.
    pub checksum: u16,
    /// The sender.
    pub source: Ipv4Addr,
    /// The receiver.
    pub destination: Ipv4Addr,
    /// The options, with their padding.
    #[size(self.header_words * 4 - 20)]
    pub options: B,
    /// The payload.
    #[size(if self.total_len == 0 { REST } else { self.total_len - self.header_words * 4 })]
    #[eod]
    #[switch((!self.is_fragment()).then_some(self.protocol))]
    pub transport: Transport<B>,
}

impl<B> Ipv4<B> {
    /// Whether the payload is only a part of a datagram.
    #[inline]
    pub const fn is_fragment(&self) -> bool {
        self.more_fragments || self.fragment_offset != 0
    }

    /// The length of the payload as it was sent, if `total_len` tells it.
    #[inline]
    pub fn payload_len(&self) -> Option<u16> {
        self.total_len.checked_sub(u16::from(self.header_words) * 4)
    }
}
